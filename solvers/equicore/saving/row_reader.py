"""Deals that a program holds: a frame, or rows."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from equicore.model.game_data import GameData
from equicore.reading.context import Reading
from equicore.reading.meaning.amounts import is_number
from equicore.reading.sheets import frames
from equicore.reading.sheets.rows import Row
from equicore.results.trades import Trade
from equicore.runtime.errors import InvalidGame, quote
from equicore.saving.statements import DIGITS, Statement
from equicore.saving.table_reader import read_table
from equicore.saving.workbook_reader import as_meant

_BY_LENGTH = {3: ["left", "right", "price"], 4: ["left", "right", "quantity", "price"]}
_EXPECTED = "expected an Imputation, a Solution, or a frame or rows of deals"


def read_rows(given: Any, game: GameData, reading: Reading) -> Statement:
    """Rows are mappings by heading; or trades; or (left, right, price), with any quantity before the price."""
    table = _table_of_frame(given) if frames.is_frame(given) else _table_of_rows(given)
    rows = [Row(number, [*map(_cell, cells)]) for number, cells in enumerate(table)]
    statement = read_table(rows, game, reading)
    floats = [abs(cell) for row in rows[1:] for cell in row.cells if isinstance(cell, float)]
    if all(float(f"{each:.{DIGITS}g}") == each for each in floats):
        return statement
    for split in statement.splits.values():
        split.deals = [
            each._replace(amounts={kind: as_meant(numbers) for kind, numbers in each.amounts.items()})
            for each in split.deals
        ]
    return replace(statement, slack=Fraction(max(floats)) / 10 ** (DIGITS - 1))


def _table_of_frame(frame: Any) -> list[Any]:
    index = getattr(frame, "index", None)
    has_names = index is not None and any(name is not None for name in index.names)
    names, columns = frames.columns_of(frame.reset_index() if has_names else frame)
    return [[*map(str, names)], *zip(*columns, strict=True)]


def _table_of_rows(given: Any) -> list[Any]:
    if not isinstance(given, Iterable) or isinstance(given, Mapping | bytes):
        raise InvalidGame(f"{_EXPECTED}, got {quote(given)}")
    rows = list(given)
    if rows and all(isinstance(row, Mapping) for row in rows):
        keys = list(dict.fromkeys(key for row in rows for key in row))
        return [[*map(str, keys)], *([row.get(key) for key in keys] for row in rows)]
    if rows and all(isinstance(row, Trade) and row.left_gain is not None for row in rows):
        kinds = [
            kind for kind in (*Trade._fields, "left_gain", "right_gain") if kind != "price" or rows[0].price is not None
        ]
        return [kinds, *([getattr(row, kind) for kind in kinds] for row in rows)]
    for at, row in enumerate(rows):
        if not isinstance(row, list | tuple | np.ndarray) or len(row) != len(rows[0]):
            raise InvalidGame(f"{_EXPECTED}; row {at + 1} is {quote(row)}")
    if rows and all(isinstance(cell, str) and not is_number(cell) for cell in rows[0]):
        return rows
    if rows and len(rows[0]) not in _BY_LENGTH:
        raise InvalidGame(f"{_EXPECTED}, such as (left, right, price); got {quote(rows[0])}")
    return [_BY_LENGTH[len(rows[0]) if rows else 3], *rows]


def _cell(value: Any) -> Any:
    """As a file's reader gives it."""
    if isinstance(value, np.floating):
        value = float(str(value))
    elif isinstance(value, np.generic):
        value = value.item()
    if value is None or value != value:
        return ""
    return value.strip() if isinstance(value, str) else value
