"""The DIMACS assignment format: `p asn NODES ARCS`, then `n NODE` for each left agent, and `a LEFT RIGHT COST`."""

from collections.abc import Iterator

from equicore.reading.context import MAX_FILE_AGENTS, Reading
from equicore.reading.formats.source import decode
from equicore.reading.meaning.draft import Draft
from equicore.reading.sheets.cells import Cells
from equicore.reading.sheets.numbering import number_edges
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.errors import GameTooLarge, InvalidGame, quote

_SHAPES = {"p": "p asn NODES ARCS", "n": "n NODE", "a": "a LEFT RIGHT COST"}


def read(data: bytes, reading: Reading) -> Draft:
    lines = _lines(decode(data, reading))
    node_count, arc_count = _sizes(*next(lines, (1, ["c"])))
    if node_count > MAX_FILE_AGENTS:
        raise GameTooLarge(f"it declares {node_count:,} nodes, and the limit is {MAX_FILE_AGENTS:,}")
    if node_count > max(len(data), 1 << 16):
        raise InvalidGame(f"it declares {node_count:,} nodes, and is too short to be about them")
    left: dict[str, None] = {}
    arcs, rows = [], []
    for row, words in lines:
        if words[0] == "p":
            raise InvalidGame(f"row {row}: a second problem begins here")
        nodes = [_node(word, node_count, row) for word in words[1:3]]
        if words[0] == "n":
            left[nodes[0]] = None
        else:
            arcs.append((*nodes, words[3]))
            rows.append(row)
    if len(arcs) != arc_count:
        raise InvalidGame(f"it declares {arc_count:,} arcs, and has {len(arcs):,}")

    def locate(arc: int) -> str:
        return f"row {rows[arc]}"

    right = [node for node in map(str, range(1, node_count + 1)) if node not in left]
    sides, tails, heads, costs = number_edges(arcs, list(left), right, locate)
    reading.form = "a DIMACS assignment problem"
    return Draft(sides, (tails, heads), Cells(list(costs), locate), "cost")


def _lines(text: str) -> Iterator[tuple[int, list[str]]]:
    for row, line in enumerate(text.split("\n"), 1):
        if row % 4096 == 0:
            checkpoint("reading rows")
        if (words := line.split()) and not words[0].startswith("c"):
            if len(words) != len(_SHAPES.get(words[0], "").split()):
                expected = _SHAPES.get(words[0], "a line that begins with c, p, n or a")
                raise InvalidGame(f"row {row}: expected {expected}, not {quote(line)}")
            yield row, words


def _sizes(row: int, words: list[str]) -> tuple[int, int]:
    if words[0] == "p" and words[1] != "asn":
        raise InvalidGame(f"row {row}: it is a DIMACS {quote(words[1])} problem, and only 'asn' is supported")
    if words[0] != "p" or not all(map(_is_count, words[2:])):
        raise InvalidGame(f"row {row}: expected {_SHAPES['p']}")
    return int(words[2]), int(words[3])


def _is_count(word: str) -> bool:
    return word.isascii() and word.isdecimal() and len(word) < 19


def _node(word: str, count: int, row: int) -> str:
    if not _is_count(word) or not 0 < int(word) <= count:
        raise InvalidGame(f"row {row}: {quote(word)} is not a node from 1 to {count:,}")
    return str(int(word))
