"""Reads a table with a row for each agent or each deal: the CSV that `solve` saves, or anyone's own."""

from collections import defaultdict
from collections.abc import Collection, Hashable
from fractions import Fraction

from equicore.model.agents import SIDES
from equicore.model.game_data import GameData
from equicore.model.numbers import to_fraction
from equicore.reading.context import Reading
from equicore.reading.layouts.deal_tables import GAINS, DealColumns, priced_columns
from equicore.reading.meaning import headings
from equicore.reading.meaning.numbers import CellReader
from equicore.reading.sheets.cells import cells_down
from equicore.reading.sheets.rows import Row, as_name, place
from equicore.results.documents import OWN_PRICE
from equicore.runtime.errors import InvalidGame, quote
from equicore.saving.names import by_spelling
from equicore.saving.statements import StatedDeals, StatedSplit, Statement, by_agent

_BETWEEN_PARTNERS = "; "


def read_table(rows: list[Row], game: GameData | None, reading: Reading) -> Statement:
    """Without the game, it must have the headings that `solve` gives it."""
    titles = [str(cell).lower() for cell in rows[0].cells]
    columns = [at for at, title in enumerate(titles) if title not in ("side", "agent", "partner", "")]
    if "side" in titles and "agent" in titles and columns:
        return _read_agents(rows, titles, columns, reading)
    if {*SIDES, *GAINS} <= set(titles):
        kinds = {kind: titles.index(kind) for kind in ("quantity", "price", "surplus", *GAINS) if kind in titles}
        label = titles.index("split") if "split" in titles else None
        own_price = titles.index(OWN_PRICE) if OWN_PRICE in titles else None
        agents = titles.index("left"), titles.index("right")
        return Statement(_read_deals(rows, DealColumns(agents, kinds, label), reading, own_price))
    known = [] if game is None else [*map(by_spelling, game.sides)]
    if game is None or (priced := priced_columns(rows, known, game.multiples is not None, reading)) is None:
        wanted = (
            "both sides and a price, headed 'price', with any 'quantity'"
            if game
            else "left, right, left_gain and right_gain"
        )
        raise InvalidGame(f"row {rows[0].number}: expected the columns side, agent and profit; or {wanted}")
    return _read_own_deals(rows, priced, game, reading)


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


def _read_deals(
    rows: list[Row], columns: DealColumns, reading: Reading, own_price: int | None = None
) -> dict[str, StatedSplit]:
    """By the name in any column called "split"."""
    body = columns.deals_in(rows[1:])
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
        if own_price is not None:
            deals = deals._replace(own_prices=[str(body[at].get(own_price)) for at in chosen])
        return StatedSplit(deals=[deals])

    return {label: split_of(chosen) for label, chosen in by_label.items()}


def numbers_in(rows: list[Row], column: int, reading: Reading, lack: str = "the number is missing") -> list[Fraction]:
    cells = cells_down(rows, column)
    numbers = CellReader(reading).numbers(cells)
    if None in numbers:
        raise InvalidGame(f"{cells.locate(numbers.index(None))}: {lack}")
    return [to_fraction(number or 0) for number in numbers]


def _read_own_deals(rows: list[Row], columns: DealColumns, game: GameData, reading: Reading) -> Statement:
    """A table such as buyer, house and price."""
    splits, kind = _read_deals(rows, columns, reading), next(iter(columns.amounts))
    if game.terms is None and kind != "right_gain":
        sides = [rows[0].cells[column] for column in columns.agents]
        payer = headings.buyers_named_in(sides) or 0
        reading.doubt(f"took the market's weights as what each deal is worth to {quote(sides[payer])}, who pays")
        for split in splits.values():
            stated = split.deals[0].amounts
            paid = stated.pop(kind)
            stated[GAINS[1 - payer]] = paid if kind == "paid" else paid.times(stated["quantity"])
    return Statement(splits, is_saved=False)
