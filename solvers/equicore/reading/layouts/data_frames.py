"""DataFrames and Arrow tables, by the rules of files: columns by name, and no margins as agents."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from equicore.model.agents import SIDES, Agents, Ids
from equicore.reading.context import Reading
from equicore.reading.layouts.columns import EdgeColumns, assign_columns
from equicore.reading.layouts.edge_lists import draft_edges
from equicore.reading.layouts.margins import buyers_shown_by, split_off_margins
from equicore.reading.layouts.totals import Block, ends_in_total
from equicore.reading.meaning import headings
from equicore.reading.meaning.amounts import is_text
from equicore.reading.meaning.draft import Draft
from equicore.reading.meaning.headings import EDGE_ROLES
from equicore.reading.sheets import frames, matrices
from equicore.reading.sheets.cells import Cells
from equicore.reading.sheets.numbering import number_edges
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array

_LOOKED_AT = 100


def draft_matrix(frame: Any, ids: tuple[Ids, Ids], reading: Reading) -> Draft:
    """Where the caller gives ids, the frame is taken as it stands."""
    names, labels, matrix, title = frames.as_matrix(frame, _heads_ids)
    given = [own if each is None else each for each, own in zip(ids, (labels, names), strict=True)]
    whole = Agents.checked(given[0], "left", matrix.shape[0]), Agents.checked(given[1], "right", matrix.shape[1])
    for side, (named, own) in enumerate(zip(whole, (labels, names), strict=True)):
        if ids[side] is not None and _are_misplaced(named, own, labels if side else names):
            reading.doubt(
                f"took the frame's {'columns' if side else 'rows'} in order as the {SIDES[side]} ids, though its own "
                "labels put some of those elsewhere; leave the ids out, or reorder the frame"
            )
    is_as_given = ids[0] is not None or ids[1] is not None
    block = Block(
        (None, None) if is_as_given else (_last_level(labels), _last_level(names)),
        matrix.shape,
        lambda row, column: matrix[row, column],
        _banner(names),
    )
    kept, attributes, _ = split_off_margins(block, lambda row, column: matrices.name_cell(whole, row, column), reading)
    sides = _only(whole[0], kept[0]), _only(whole[1], kept[1])
    inner = matrix if (len(kept[0]), len(kept[1])) == matrix.shape else matrix[np.ix_(kept[0], kept[1])]

    def locate(cell: int) -> str:
        return matrices.name_cell(whole, kept[0][cell // len(kept[1])], kept[1][cell % len(kept[1])])

    reading.form, buyers = "a matrix", buyers_shown_by(attributes, [title])
    return Draft(sides, None, Cells(inner.ravel(), locate), block.heading, attributes=attributes, buyers=buyers)


def _are_misplaced(ids: Agents, own: Sequence[Hashable] | None, across: Sequence[Hashable] | None) -> bool:
    """Whether the ids that rename a frame's rows or columns are its own labels in another order, or the others'."""
    given = set(ids.ids)
    return tuple(ids.ids) != tuple(own or ()) and len(given) > 1 and given in (set(own or ()), set(across or ()))


def _heads_ids(names: Sequence[Hashable]) -> bool:
    """Whether the first of these columns is named as the left side is, and the second is not."""
    first, second = (isinstance(name, str) and name != "" and headings.is_corner(name) for name in names[:2])
    return first and not second and headings.role_of(names[0]) != "right"


def _banner(names: Sequence[Hashable] | None) -> object:
    """What the upper level of a pivot's columns calls the cells."""
    uppers = {name[0] if isinstance(name, tuple) and len(name) > 1 else "" for name in names or [""]}
    return uppers.pop() if len(uppers) == 1 else ""


def _last_level(labels: Sequence[Hashable] | None) -> Sequence[object] | None:
    """pandas calls a margin ("All", "") or ("surplus", "All")."""
    return labels and [
        next((each for each in label[::-1] if each != ""), "") if isinstance(label, tuple) else label
        for label in labels
    ]


def _only(agents: Agents, kept: list[int]) -> Agents:
    return agents if len(kept) == len(agents) else Agents(tuple(agents.ids[at] for at in kept))


def is_edge_list(frame: Any) -> bool:
    """Whether two of its columns hold names, by their headings or by their text, as no matrix's do."""
    if len(frame.columns) < 3:
        return False
    names, columns = frames.columns_of(frame[:_LOOKED_AT])
    roles = [headings.role_of(name) if isinstance(name, str) and len(name) > 1 else None for name in names]
    if roles.count("left") == roles.count("right") == 1 and not set(roles).isdisjoint(headings.AMOUNT_ROLES):
        return True
    return all(len(column) > 0 and all(map(is_text, column.tolist())) for column in columns[:2])


def draft_frame_of_edges(frame: Any, ids: tuple[Ids, Ids], reading: Reading) -> Draft:
    names, columns = frames.columns_of(frame)
    chosen = _choose_columns(names, columns, ids[0] is not None or ids[1] is not None, reading)
    left, right = (_as_ids(columns[chosen[side]]) for side in SIDES)
    named = [[*side[:-1], _blank(side[-1])] for side in (left, right) if side]
    if left and ends_in_total(columns[chosen["weight"]], named, "the last row", reading):
        left, right, columns = left[:-1], right[:-1], [column[:-1] for column in columns]
    locate = "edge {}".format
    sides, rows, others, _ = number_edges(zip(left, right, range(len(left)), strict=True), *ids, locate)
    found = EdgeColumns.chosen(names, chosen)
    return draft_edges(found, sides, (rows, others), lambda column: Cells(columns[column], locate), reading)


def _as_ids(column: Array) -> list[Any]:
    """A missing one is NaN, which is refused as an id."""
    return [math.nan if cell is None else cell for cell in column.tolist()]


def _blank(name: object) -> object:
    return "" if name != name else name


def _choose_columns(names: list[Hashable], columns: list[Array], has_ids: bool, reading: Reading) -> dict[str, int]:
    """By name; and those that no name settles, in order."""
    telling = ["" if len(names) == 3 and len(str(name)) == 1 else name for name in names]  # w may be a worker
    chosen = assign_columns(telling, reading)
    in_order = dict(zip(EDGE_ROLES, range(3), strict=True))
    is_text_last = len(columns) == 3 and any(map(is_text, columns[2][:_LOOKED_AT].tolist()))
    if len(names) == 3 and chosen.get("weight", 2) == 2 and not is_text_last:
        is_swapped = (chosen.get("left"), chosen.get("right")) == (1, 0)
        if not is_swapped or (has_ids and names[:2] != ["right", "left"]):
            return in_order
        if names[:2] != ["right", "left"]:
            reading.doubt(f"took {quote(names[1])} as the left side, by the columns' names")
        return in_order | {"left": 1, "right": 0}
    free = [
        at
        for at, name in enumerate(names)
        if at not in chosen.values() and headings.role_of(name) not in headings.COUNT_ROLES
    ]
    numeric = [at for at in free if columns[at].dtype != object]
    if "weight" not in chosen and len(numeric) == 1:
        chosen["weight"] = free.pop(free.index(numeric[0]))
    missing = [role for role in EDGE_ROLES if role not in chosen]
    if missing and len(free) != len(missing):
        raise InvalidGame(f"edges: which of the columns {quote(names)} is the {missing[0]} one? Call it {missing[0]!r}")
    return chosen | dict(zip(missing, free, strict=False))
