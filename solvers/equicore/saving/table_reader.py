"""Reads a table with a row for each agent or each deal: the CSV that `solve` saves, or anyone's own."""

from collections import defaultdict
from collections.abc import Collection, Hashable
from fractions import Fraction
from typing import NamedTuple

from equicore.model.agents import SIDES
from equicore.model.game_data import GameData
from equicore.model.numbers import to_fraction
from equicore.reading.context import Reading
from equicore.reading.meaning import headings, lexicon
from equicore.reading.meaning.amounts import is_number
from equicore.reading.meaning.numbers import CellReader
from equicore.reading.sheets.cells import Cells
from equicore.reading.sheets.rows import Row, as_name, place
from equicore.results.documents import OWN_PRICE
from equicore.runtime.errors import InvalidGame, quote
from equicore.saving.names import by_spelling
from equicore.saving.statements import StatedDeals, StatedSplit, Statement, by_agent

_GAINS = ("left_gain", "right_gain")
_BETWEEN_PARTNERS = "; "


def read_table(rows: list[Row], game: GameData | None, reading: Reading) -> Statement:
    """Without the game, it must have the headings that `solve` gives it."""
    titles = [str(cell).lower() for cell in rows[0].cells]
    columns = [at for at, title in enumerate(titles) if title not in ("side", "agent", "partner", "")]
    if "side" in titles and "agent" in titles and columns:
        return _read_agents(rows, titles, columns, reading)
    if {*SIDES, *_GAINS} <= set(titles):
        kinds = {kind: titles.index(kind) for kind in ("quantity", "price", "surplus", *_GAINS) if kind in titles}
        label = titles.index("split") if "split" in titles else None
        own_price = titles.index(OWN_PRICE) if OWN_PRICE in titles else None
        agents = titles.index("left"), titles.index("right")
        return Statement(_read_deals(rows, _Columns(agents, kinds, label, own_price), reading))
    if game is None or (price := _find_price_column(rows[0])) is None:
        wanted = (
            "both sides and a price, headed 'price', with any 'quantity'"
            if game
            else "left, right, left_gain and right_gain"
        )
        raise InvalidGame(f"row {rows[0].number}: expected the columns side, agent and profit; or {wanted}")
    return _read_own_deals(rows, price, game, reading)


def _read_agents(rows: list[Row], titles: list[str], columns: list[int], reading: Reading) -> Statement:
    sides: tuple[dict[Hashable, Row], dict[Hashable, Row]] = {}, {}
    for row in rows[1:]:
        side, agent = str(row.get(titles.index("side"))).lower(), as_name(row.get(titles.index("agent")))
        if side not in SIDES:
            where = place(row.number, titles.index("side"))
            raise InvalidGame(f"{where}: the side is {quote(side)}, not left or right")
        if sides[SIDES.index(side)].setdefault(agent, row) is not row:
            raise InvalidGame(f"{place(row.number, columns[0])}: {quote(agent)} is listed twice")
    deals = [_partners(sides, side, titles.index("partner")) for side in (0, 1)] if "partner" in titles else []
    deals = [each for each in deals if len(each.agents[0])]  # a person may fill in one side's partners, or none
    splits = {}
    for column in columns:
        amounts = iter(numbers_in([*sides[0].values(), *sides[1].values()], column, reading, "it has no profit"))
        left, right = (by_agent({agent: next(amounts) for agent in side}) for side in sides)
        splits[titles[column]] = StatedSplit((left, right), deals)
    return Statement(splits)


def _partners(sides: tuple[dict[Hashable, Row], ...], side: int, column: int) -> StatedDeals:
    """The deals as one side's rows give them."""
    pairs, numbers = [], []
    for agent, row in sides[side].items():
        for partner in _names_in(as_name(row.get(column)), sides[1 - side]):
            pairs.append((partner, agent) if side else (agent, partner))
            numbers.append(row.number)
    return StatedDeals.of(pairs, {}, lambda at: f"row {numbers[at]}")


def _names_in(cell: str, known: Collection[Hashable]) -> list[str]:
    """A name may hold the separator too. Only the first in a cell is marked as text, where that is needed."""

    def spelled(name: str) -> str | None:
        return next((each for each in (name, f"'{name}") if each in known), None)

    if cell == "" or cell in known:
        return [cell] if cell else []
    names: list[str] = []
    pending: list[str] = []
    for piece in cell.split(_BETWEEN_PARTNERS):
        pending.append(piece)
        if (name := spelled(_BETWEEN_PARTNERS.join(pending))) is not None:
            names, pending = [*names, name], []
    return [*names, _BETWEEN_PARTNERS.join(pending)] if pending else names


class _Columns(NamedTuple):
    agents: tuple[int, int]
    amounts: dict[str, int]  # by the kinds that `StatedDeals` has
    label: int | None
    own_price: int | None = None


def _read_deals(rows: list[Row], columns: _Columns, reading: Reading) -> dict[str, StatedSplit]:
    """By the name in any column called "split". A row with one agent and no amount says that it is unmatched."""
    amounts = [column for kind, column in columns.amounts.items() if kind != "quantity"]
    body = [row for row in rows[1:] if row.get(amounts[0]) != "" or "" not in map(row.get, columns.agents)]
    numbers = {kind: numbers_in(body, column, reading) for kind, column in columns.amounts.items()}
    numbers.setdefault("quantity", [Fraction(1)] * len(body))
    by_label: dict[str, list[int]] = defaultdict(list, {} if body else {"deals": []})
    for at, row in enumerate(body):
        by_label["deals" if columns.label is None else str(row.get(columns.label))].append(at)

    def split_of(chosen: list[int]) -> StatedSplit:
        left, right = columns.agents
        pairs = [(as_name(body[at].get(left)), as_name(body[at].get(right))) for at in chosen]
        own = {kind: [column[at] for at in chosen] for kind, column in numbers.items()}
        deals = StatedDeals.of(pairs, own, lambda at: f"row {body[chosen[at]].number}")
        if columns.own_price is not None:
            deals = deals._replace(own_prices=[str(body[at].get(columns.own_price)) for at in chosen])
        return StatedSplit(deals=[deals])

    return {label: split_of(chosen) for label, chosen in by_label.items()}


def numbers_in(rows: list[Row], column: int, reading: Reading, lack: str = "the number is missing") -> list[Fraction]:
    cells = Cells([row.get(column) for row in rows], lambda at: place(rows[at].number, column))
    numbers = CellReader(reading).numbers(cells)
    if None in numbers:
        raise InvalidGame(f"{cells.locate(numbers.index(None))}: {lack}")
    return [to_fraction(number or 0) for number in numbers]


def _find_price_column(top: Row) -> int | None:
    words = {column: set(headings.words_of(top.cells[column])) for column in top.filled}
    found = [
        column
        for column in top.filled
        if words[column] & lexicon.PRICES
        and not words[column] & lexicon.NOT_PAID
        and headings.role_of(top.cells[column]) is None
    ]
    found = [column for column in found if len(words[column]) == 1] or found
    found = found or [column for column in top.filled if top.cells[column] == "right_gain"]
    found = found or [column for column in top.filled if "rate" in words[column]]
    return found[0] if len(found) == 1 else None


def _read_own_deals(rows: list[Row], price: int, game: GameData, reading: Reading) -> Statement:
    """A table such as buyer, house and price."""
    top, positions = rows[0], [by_spelling(agents) for agents in game.sides]
    counts = [column for column in top.filled if not lexicon.UNITS.isdisjoint(headings.words_of(top.cells[column]))]
    counts = counts or [column for column in top.filled if headings.role_of(top.cells[column]) == "quantity"]
    quantity = next((column for column in counts if column != price), None)
    label = next((column for column in top.filled if top.cells[column] == "split"), None)
    agents = _agent_columns(top, rows[1:], positions, {price, quantity, label})
    is_for_all_units = "total" in headings.words_of(top.cells[price])
    kind = "right_gain" if top.cells[price] == "right_gain" else "paid" if is_for_all_units else "price"
    amounts = {kind: price} | {gain: top.cells.index(gain) for gain in _GAINS if gain in top.cells}
    for column in sorted(set(top.filled) - {*agents, *amounts.values(), quantity, label}):
        if not headings.is_id(top.cells[column]) and any(is_number(str(row.get(column))) for row in rows[1:11]):
            unused = quote(top.cells[column])
            may_be_units = quantity is None and game.multiples is not None
            advice = "; if it holds each deal's units, head it 'quantity'" if may_be_units else ""
            reading.guesses.append(f"took {quote(top.cells[price])} as the price, and did not use {unused}{advice}")
    for row in rows[1:]:
        for side, column in enumerate(agents):
            name, is_deal = as_name(row.get(column)), row.get(price) != "" or "" not in map(row.get, agents)
            if is_deal and name not in positions[side]:
                where = place(row.number, column)
                raise InvalidGame(f"{where}: {quote(name)} is not a {SIDES[side]} agent of the market")
    columns = _Columns(agents, amounts | ({} if quantity is None else {"quantity": quantity}), label)
    splits = _read_deals(rows, columns, reading)
    if game.terms is None and kind != "right_gain":
        payer = headings.buyers_named_in([top.cells[column] for column in agents]) or 0
        reading.guesses.append(
            f"took the market's weights as what each deal is worth to {quote(top.cells[agents[payer]])}, who pays"
        )
        for split in splits.values():
            stated = split.deals[0].amounts
            paid = stated.pop(kind)
            stated[_GAINS[1 - payer]] = paid if is_for_all_units else paid.times(stated["quantity"])
    return Statement(splits, is_saved=False)


def _agent_columns(
    top: Row, body: list[Row], positions: list[dict[Hashable, int]], taken: set[int | None]
) -> tuple[int, int]:
    """The two columns that name most left and most right agents. Their headings, and then their order, break a tie."""
    free = [column for column in top.filled if column not in taken]

    def fit(pair: tuple[int, int]) -> tuple[int, int, bool]:
        known = sum(as_name(row.get(pair[side])) in positions[side] for row in body for side in (0, 1))
        return known, sum(headings.role_of(top.cells[pair[side]]) == SIDES[side] for side in (0, 1)), pair[0] < pair[1]

    if len(free) < 2:
        raise InvalidGame(f"row {top.number}: a table of deals needs a column for each side")
    return max(((one, other) for one in free[:8] for other in free[:8] if one != other), key=fit)
