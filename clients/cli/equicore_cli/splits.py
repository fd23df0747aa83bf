"""Reads a split back: the JSON or CSV that `solve` writes, anyone's in the same shape, or a table of deals."""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from equicore import Game, Imputation, InvalidGame
from equicore.inputs.formats.reading import Options, Reading
from equicore.inputs.formats.source import decode, detect_format, load, name_of
from equicore.inputs.formats.tables.rows import Row, as_name, place
from equicore.inputs.game import data_of
from equicore.results.imputation import to_split
from equicore.runtime.errors import printable, quote
from equicore_cli.output import note, spreadsheet_text
from equicore_cli.solutions import FORMAT_VERSION, TRADES_FORMAT_VERSION

Profits = dict[str, dict[str, Any]]  # by side, then by name


class Saved(NamedTuple):
    imputations: dict[str, Imputation]
    keeps_claims: bool  # False if rounding for payment may have moved them off their concept's optimum


def read_splits(file: str, game: Game, decimal: str | None) -> Saved:
    reading = Reading(printable(name_of(file)), Options(decimal=decimal))
    try:
        data = load(file)
        is_json = detect_format(data, reading) == "json" or data.lstrip().startswith(b"{")
        saved = _from_json(decode(data, reading), game) if is_json else _from_table(data, game, reading)
        reading.stop_if_asking()
        for guess in reading.guesses:
            note(f"{reading.name}: warning: {guess}")
        return saved
    except InvalidGame as error:
        raise InvalidGame(f"{reading.name}: {'. Also, '.join(reading.questions) or error}") from None


def read_start(file: str | None, game: Game, decimal: str | None) -> Imputation | None:
    return None if file is None else next(iter(read_splits(file, game, decimal).imputations.values()))


def _from_json(text: str, game: Game) -> Saved:
    from equicore.inputs.formats.json_game import load_json

    document = load_json(text)
    if not isinstance(document, dict):
        document = {}
    if (version := document.get("format_version", FORMAT_VERSION)) not in (FORMAT_VERSION, TRADES_FORMAT_VERSION):
        raise InvalidGame(f"its format version is {quote(version)}, and this release reads 1 and 2; upgrade Equicore")
    found = document.get("imputations", {"split": document})
    if not isinstance(found, dict) or not found or not all(map(_has_both_sides, found.values())):
        raise InvalidGame('expected a saved solution, or {"left": {name: profit}, "right": {name: profit}}')
    return Saved({label: _for_game(each, game, str) for label, each in found.items()}, not document.get("rounded_to"))


def _has_both_sides(profits: object) -> bool:
    return isinstance(profits, dict) and all(isinstance(profits.get(side), dict) for side in ("left", "right"))


def _from_table(data: bytes, game: Game, reading: Reading) -> Saved:
    from equicore.inputs.formats.side_tables import read_plain_table
    from equicore_cli.given_deals import find_price_column, read_deals

    rows = read_plain_table(data, reading)
    headings = [str(cell).lower() for cell in rows[0].cells]
    columns = [at for at, heading in enumerate(headings) if heading not in ("side", "agent", "partner", "")]
    if "side" in headings and "agent" in headings and columns:
        found = {headings[at]: _profit_column(rows[1:], headings, at, reading) for at in columns}
        return Saved({label: _for_game(each, game, spreadsheet_text) for label, each in found.items()}, False)
    if (price_column := find_price_column(rows[0])) is None:
        raise InvalidGame(
            f"row {rows[0].number}: expected the columns side, agent and profit; or both sides and a price"
        )
    return Saved(read_deals(rows, price_column, game, reading), False)


def _profit_column(rows: list[Row], headings: list[str], column: int, reading: Reading) -> Profits:
    from equicore.inputs.formats.cells import CellReader, Cells

    amounts = CellReader(reading).numbers(
        Cells([row.get(column) for row in rows], lambda at: place(rows[at].number, column))
    )
    profits: Profits = {"left": {}, "right": {}}
    for row, amount in zip(rows, amounts, strict=True):
        side, agent = str(row.get(headings.index("side"))).lower(), as_name(row.get(headings.index("agent")))
        if side not in profits:
            raise InvalidGame(
                f"{place(row.number, headings.index('side'))}: the side is {quote(side)}, not left or right"
            )
        if agent in profits[side] or amount is None:
            fault = "has no profit" if amount is None else "is listed twice"
            raise InvalidGame(f"{place(row.number, column)}: {quote(agent)} {fault}")
        profits[side][agent] = amount
    return profits


def _for_game(profits: Profits, game: Game, spell: Callable[[Hashable], str]) -> Imputation:
    sides = []
    for side in ("left", "right"):
        ids = {written(agent): agent for written in (str, spell) for agent in getattr(game, side)}
        sides.append({ids.get(agent, agent): amount for agent, amount in profits[side].items()})
    imputation = Imputation(*sides)
    to_split(data_of(game), imputation, "split")  # so that a missing agent is reported with the file's name
    return imputation
