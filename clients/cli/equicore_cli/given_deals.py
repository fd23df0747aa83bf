"""Turns a table of deals, such as buyer, house and price, into each agent's profit.

An agent's profit is that of its worst-off unit, and an unsold unit has 0. If its units do not all gain alike, some
deal is then underpaid, and rightly so: its two agents' worst-off units would both do better together.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore import Game, Imputation, InvalidGame
from equicore.inputs.formats import headings
from equicore.inputs.formats.amounts import is_number
from equicore.inputs.formats.cells import CellReader, Cells
from equicore.inputs.formats.reading import Reading
from equicore.inputs.formats.tables.rows import Row, as_name, place
from equicore.inputs.game import data_of
from equicore.model.agents import SIDES
from equicore.model.game_data import GameData
from equicore.model.numbers import to_fraction, write_number
from equicore.runtime.errors import quote
from equicore_cli.output import spreadsheet_text

_PRICES = {"price", "rent", "wage", "salary", "fee", "payment", "paid"}
_NOT_PAID = {"asking", "list", "listed", "reserve", "guide"}
_COUNTS = {"quantity", "qty", "units", "volume"}


class Deal(NamedTuple):
    row: int
    agents: tuple[int, int]
    quantity: Fraction
    gains: tuple[Fraction, Fraction]  # for each unit


def find_price_column(top: Row) -> int | None:
    """Deals of a game without prices are saved with their gains instead."""
    words = {column: set(headings.words_of(top.cells[column])) for column in top.filled}
    found = [
        column
        for column in top.filled
        if words[column] & _PRICES and not words[column] & _NOT_PAID and headings.role_of(top.cells[column]) is None
    ]
    found = [column for column in found if len(words[column]) == 1] or found
    found = found or [column for column in top.filled if top.cells[column] == "right_gain"]
    return found[0] if len(found) == 1 else None


class _Columns(NamedTuple):
    agents: tuple[int, int]
    price: int
    quantity: int | None
    label: int | None


def read_deals(rows: list[Row], price_column: int, game: Game, reading: Reading) -> dict[str, Imputation]:
    """By the name in any column called "split". A row with one agent and no price says that it is unmatched."""
    top, data = rows[0], data_of(game)
    positions = [_positions(agents.ids) for agents in data.sides]
    columns = _find_columns(top, rows[1:], price_column, positions, reading)
    body = [row for row in rows[1:] if row.get(price_column) != "" or "" not in map(row.get, columns.agents)]
    prices = _numbers(body, price_column, reading)
    quantities = [Fraction(1)] * len(body) if columns.quantity is None else _numbers(body, columns.quantity, reading)
    is_gain, payer = top.cells[price_column] == "right_gain", _payer(top, columns, data, reading)
    is_for_all_units = is_gain or "total" in headings.words_of(top.cells[price_column])
    splits: dict[str, list[Deal]] = defaultdict(list, {} if body else {"deals": []})
    for row, price, quantity in zip(body, prices, quantities, strict=True):
        if quantity < 0:
            raise InvalidGame(f"{place(row.number, columns.quantity or 0)}: a quantity cannot be negative")
        left, right = (_position(row, columns.agents[side], positions[side], SIDES[side]) for side in (0, 1))
        gains = _gains(data, left, right, price / (quantity or 1) if is_for_all_units else price, payer, row)
        label = "deals" if columns.label is None else str(row.get(columns.label))
        splits[label].append(Deal(row.number, (left, right), quantity, gains))
    return {label: Imputation(*(_profits(data, deals, side) for side in (0, 1))) for label, deals in splits.items()}


def _find_columns(top: Row, body: list[Row], price: int, positions: list[dict[str, int]], reading: Reading) -> _Columns:
    counts = [column for column in top.filled if not _COUNTS.isdisjoint(headings.words_of(top.cells[column]))]
    counts = counts or [column for column in top.filled if headings.role_of(top.cells[column]) == "quantity"]
    quantity = next((column for column in counts if column != price), None)
    label = next((column for column in top.filled if top.cells[column] == "split"), None)
    agents = _agent_columns(top, body, positions, {price, quantity, label})
    for column in sorted(set(top.filled) - {*agents, price, quantity, label}):
        is_known = top.cells[column] in ("left_gain", "right_gain") or headings.is_id(top.cells[column])
        if not is_known and any(is_number(str(row.get(column))) for row in body[:10]):
            reading.guesses.append(
                f"took {quote(top.cells[price])} as the price, and did not use {quote(top.cells[column])}"
            )
    return _Columns(agents, price, quantity, label)


def _payer(top: Row, columns: _Columns, game: GameData, reading: Reading) -> int | None:
    """For bare weights, which count as that side's values; None if the game's own terms say."""
    if top.cells[columns.price] == "right_gain":
        return 0
    if game.terms is not None:
        return None
    payer = headings.buyers_named_in([top.cells[column] for column in columns.agents]) or 0
    reading.guesses.append(
        f"took the market's weights as what each deal is worth to {quote(top.cells[columns.agents[payer]])}, who pays"
    )
    return payer


def _positions(ids: Sequence[Hashable]) -> dict[str, int]:
    return {spell(agent): at for spell in (spreadsheet_text, str) for at, agent in enumerate(ids)}


def _agent_columns(
    top: Row, body: list[Row], positions: list[dict[str, int]], taken: set[int | None]
) -> tuple[int, int]:
    """The two columns that name most left and most right agents. Their headings, and then their order, break a tie."""
    free = [column for column in top.filled if column not in taken]

    def fit(pair: tuple[int, int]) -> tuple[int, int, bool]:
        known = sum(as_name(row.get(pair[side])) in positions[side] for row in body for side in (0, 1))
        return known, sum(headings.role_of(top.cells[pair[side]]) == SIDES[side] for side in (0, 1)), pair[0] < pair[1]

    if len(free) < 2:
        raise InvalidGame(f"row {top.number}: a table of deals needs a column for each side")
    return max(((one, other) for one in free[:8] for other in free[:8] if one != other), key=fit)


def _numbers(rows: list[Row], column: int, reading: Reading) -> list[Fraction]:
    numbers = CellReader(reading).numbers(
        Cells([row.get(column) for row in rows], lambda at: place(rows[at].number, column))
    )
    if None in numbers:
        raise InvalidGame(f"{place(rows[numbers.index(None)].number, column)}: the number is missing")
    return [to_fraction(number or 0) for number in numbers]


def _position(row: Row, column: int, positions: dict[str, int], side: str) -> int:
    if (name := as_name(row.get(column))) not in positions:
        raise InvalidGame(f"{place(row.number, column)}: {quote(name)} is not a {side} agent of the market")
    return positions[name]


def _gains(
    game: GameData, left: int, right: int, price: Fraction, payer: int | None, row: Row
) -> tuple[Fraction, Fraction]:
    """With a `payer`, the price is all that the other side gains."""
    terms, pair = game.terms, (np.array([left]), np.array([right]))
    if not (game.weight_at(left, right) if terms is None else terms.allows(*pair)[0]):
        names = f"{quote(game.left.ids[left])} and {quote(game.right.ids[right])}"
        raise InvalidGame(f"row {row.number}: {names} cannot trade in this market")
    if terms is None or payer is not None:
        rest = game.weight_at(left, right) - price
        return (price, rest) if payer else (rest, price)
    buyer, seller = terms.values_at(*pair).at(0) - price, price - terms.costs_at(*pair).at(0)
    return (seller, buyer) if terms.buyers else (buyer, seller)


def _profits(game: GameData, deals: list[Deal], side: int) -> dict[Hashable, Fraction]:
    ids, unsold = game.sides[side].ids, [count * game.lot for count in game.lots(side).tolist()]
    least: dict[int, Fraction] = {}
    for deal in (each for each in deals if each.quantity):
        agent = deal.agents[side]
        least[agent] = min(least.get(agent, deal.gains[side]), deal.gains[side])
        unsold[agent] -= deal.quantity
        if unsold[agent] < 0:
            quantity = write_number(int(game.lots(side)[agent]) * game.lot)
            raise InvalidGame(f"row {deal.row}: {quote(ids[agent])} trades more than its quantity of {quantity}")
    gains = [least.get(at, Fraction(0)) for at in range(len(ids))]
    return {
        agent: min(gain, Fraction(0)) if left_over else gain
        for agent, gain, left_over in zip(ids, gains, unsold, strict=True)
    }
