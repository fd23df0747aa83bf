"""Quantities, minimums, limits on pairs and fixed deals, in the shapes that Python's callers give."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from equicore.inputs.by_agent import in_agents_order, is_keyed, is_single, position_of
from equicore.inputs.quantities import read_cells, read_one
from equicore.model.agents import Sides
from equicore.model.rules import Rules
from equicore.model.units import KEYWORDS, Keyword, StatedUnits, Units, UnitsNoun
from equicore.reading.sheets import frames, matrices
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array


def read_keywords(given: Mapping[str, Any], sides: Sides, rules: Rules) -> StatedUnits:
    """Anything else that is `given` is passed over."""
    return {
        name: read_keyword(given[name], keyword, sides, name, rules)
        for name, keyword in KEYWORDS.items()
        if given.get(name) is not None
    }


def read_keyword(given: Any, keyword: Keyword, sides: Sides, place: str, rules: Rules) -> Units | str:
    """By agent, those that a mapping leaves out have a quantity of 1 and no minimum."""
    noun, side = keyword
    if side is None and noun == "quantity":
        return _read_deals(given, sides, place, rules)
    if is_single(given):
        return read_one(given, keyword, sides, place, rules)
    if side is None:
        return _read_limits(given, sides, place, rules)
    return read_cells(*in_agents_order(given, sides[side], place, missing=int(noun == "quantity")), rules, noun)


def _read_limits(given: Any, sides: Sides, place: str, rules: Rules) -> Units:
    """A matrix, or a mapping by (left, right). A blank is no limit."""
    if frames.is_frame(given):
        return _limits_of_frame(given, sides, place, rules)
    if is_keyed(given) and not matrices.is_sparse(given):
        return _by_pair(list(given.items()), sides, place, rules, "limit")
    try:
        matrix = given if matrices.is_sparse(given) else matrices.as_array(given, sides[1].ids)
    except InvalidGame as error:
        raise InvalidGame(f"{place}: {error}") from None
    if matrix.shape != (len(sides[0]), len(sides[1])):
        shape = "×".join(map(str, matrix.shape))
        raise InvalidGame(f"{place}: a {shape} matrix for {len(sides[0]):,} left and {len(sides[1]):,} right agents")
    if matrices.is_sparse(matrix):
        entries = matrices.canonical_rows(matrix).tocoo()
        return _listed(entries.row, entries.col, entries.data, sides, place, rules, "limit")

    def locate(cell: int) -> str:
        return f"{place}, {matrices.name_cell(sides, *divmod(cell, len(sides[1])))}"

    return read_cells(matrix.ravel(), locate, rules, "limit")


def _limits_of_frame(frame: Any, sides: Sides, place: str, rules: Rules) -> Units:
    """It is aligned by its labels, where it has any."""
    columns, rows, cells, _ = frames.as_matrix(frame)
    if frames.runs_across((rows, columns), (sides[0].ids, sides[1].ids)):
        rows, columns, cells = columns, rows, cells.T
    if rows is None and columns is None:
        return _read_limits(cells, sides, place, rules)
    left, right = (
        np.array([position_of(agent, sides[side], place) for agent in ids or sides[side].ids[:count]], np.int64)
        for side, (ids, count) in enumerate(zip((rows, columns), cells.shape, strict=True))
    )
    if (len(left), len(right)) != cells.shape:
        raise InvalidGame(f"{place}: the frame has more rows or columns than there are agents")
    return _listed(left.repeat(len(right)), np.tile(right, len(left)), cells.ravel(), sides, place, rules, "limit")


def _read_deals(given: Any, sides: Sides, place: str, rules: Rules) -> Units:
    """A mapping from (left, right) to units; or rows, or a frame, that begin with those three."""
    if frames.is_frame(given):
        given = zip(*(column.tolist() for column in frames.columns_of(given)[1]), strict=True)
    if is_single(given):
        raise InvalidGame(f"{place}: expected a mapping from (left, right) to a quantity, got {quote(given)}")
    items = list(given.items()) if is_keyed(given) else [_as_item(row, place) for row in given]
    return _by_pair(items, sides, place, rules, "quantity")


def _as_item(row: Any, place: str) -> tuple[Any, Any]:
    if not isinstance(row, list | tuple) or len(row) < 3:
        raise InvalidGame(f"{place}: expected (left, right, quantity), got {quote(row)}")
    return (row[0], row[1]), row[2]


def _by_pair(items: list[tuple[Any, Any]], sides: Sides, place: str, rules: Rules, noun: UnitsNoun) -> Units:
    for pair, _ in items:
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise InvalidGame(f"{place}: expected a pair (left, right), got {quote(pair)}")
    left, right = (
        np.array([position_of(pair[side], sides[side], f"{place}[{quote(pair)}]") for pair, _ in items], np.int64)
        for side in (0, 1)
    )
    return _listed(left, right, [units for _, units in items], sides, place, rules, noun)


def _listed(left: Array, right: Array, cells: Any, sides: Sides, place: str, rules: Rules, noun: UnitsNoun) -> Units:
    def locate(entry: int) -> str:
        return f"{place}[{quote(sides[0].ids[left[entry]])}, {quote(sides[1].ids[right[entry]])}]"

    return read_cells(cells, locate, rules, noun)._replace(pairs=(left, right))
