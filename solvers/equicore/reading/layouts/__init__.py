"""Which cells are what: from a book, a frame, a JSON document or a graph, to a draft.

`finding` finds the table on its sheet. If the caller points at its amounts, `stated` takes the cells as they are.
Otherwise `framing` takes off what stands around it, `candidates` lists the layouts that the rest may have, `evidence`
holds each against the cells, and `drafting` follows the best. `blocks` and `proposals` look at the whole sheet, for
what the table left out and for ranges that would read it.
"""
