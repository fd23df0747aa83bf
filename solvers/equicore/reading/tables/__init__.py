"""Tables from text files and workbooks.

`framing` takes off what stands around a table. `plans` lists the ways to read the rest, `evidence` holds each
against the cells, and `drafting` follows the one that stands.
"""
