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


class Deal(NamedTuple):
    row: int
    agents: tuple[int, int]
    quantity: Fraction
    gains: tuple[Fraction, Fraction]  # for each unit


def find_price_column(top: Row) -> int | None:
    """Deals of a game without prices are saved with their gains instead."""
    found = [
        column
        for column in top.filled
        if _PRICES & set(headings.words_of(top.cells[column])) and headings.role_of(top.cells[column]) is None
    ]
    found = found or [column for column in top.filled if top.cells[column] == "right_gain"]
    return found[0] if len(found) == 1 else None


def read_deals(rows: list[Row], price_column: int, game: Game, reading: Reading) -> dict[str, Imputation]:
    """By the name in any column called "split"."""
    top, body, data = rows[0], rows[1:], data_of(game)
    counts = [column for column in top.filled if headings.role_of(top.cells[column]) == "quantity"]
    labels = [column for column in top.filled if top.cells[column] == "split"]
    positions = [_positions(agents.ids) for agents in data.sides]
    columns = _agent_columns(top, body, positions, {price_column, *counts, *labels})
    prices = _numbers(body, price_column, reading)
    quantities = _numbers(body, counts[0], reading) if counts else [Fraction(1)] * len(body)
    splits: dict[str, list[Deal]] = defaultdict(list, {} if body else {"deals": []})
    for row, price, quantity in zip(body, prices, quantities, strict=True):
        if quantity < 0:
            raise InvalidGame(f"{place(row.number, counts[0])}: a quantity cannot be negative")
        left, right = (_position(row, columns[side], positions[side], SIDES[side]) for side in (0, 1))
        is_gain = top.cells[price_column] == "right_gain"
        gains = _gains(data, left, right, price / (quantity or 1) if is_gain else price, is_gain, row)
        splits[str(row.get(labels[0])) if labels else "deals"].append(Deal(row.number, (left, right), quantity, gains))
    return {label: Imputation(*(_profits(data, deals, side) for side in (0, 1))) for label, deals in splits.items()}


def _positions(ids: Sequence[Hashable]) -> dict[str, int]:
    return {spell(agent): at for spell in (spreadsheet_text, str) for at, agent in enumerate(ids)}


def _agent_columns(top: Row, body: list[Row], positions: list[dict[str, int]], taken: set[int]) -> tuple[int, int]:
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
    game: GameData, left: int, right: int, price: Fraction, is_gain: bool, row: Row
) -> tuple[Fraction, Fraction]:
    """Bare weights count as the left side's values, with no costs, so the price is the right agent's gain."""
    terms, pair = game.terms, (np.array([left]), np.array([right]))
    if not (game.weight_at(left, right) if terms is None else terms.allows(*pair)[0]):
        names = f"{quote(game.left.ids[left])} and {quote(game.right.ids[right])}"
        raise InvalidGame(f"row {row.number}: {names} cannot trade in this market")
    if terms is None or is_gain:
        return game.weight_at(left, right) - price, price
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
