"""A solution in tables: who deals with whom, how many, at what price and with what gain."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

import numpy as np

from equicore.model.agents import SIDES, Agents
from equicore.model.bulk import Numbers
from equicore.model.columns import SplitColumns
from equicore.model.units import UNLIMITED_TEXT
from equicore.presentation.figures import figure
from equicore.presentation.outcomes import Outcome
from equicore.presentation.tables import Table, listed
from equicore.presentation.words import Words

NOTE, SHARES = "note", "Unit shares"  # a heading, and the start of a title, which a saved workbook is read by


def deals_table(outcome: Outcome, label: str) -> Table:
    split, words = outcome.splits[label], outcome.words
    amounts, costs = split.amounts, split.matching.costs
    unit, in_all = ("unit ", " in all") if split.has_quantities else ("", "")
    columns = {"quantity": amounts["quantity"]} if split.has_quantities else {}
    if costs is None:
        columns["surplus"] = amounts["left_gain"].plus(amounts["right_gain"])
    else:
        if outcome.buyers is not None and costs.numerators.any():
            columns[f"{unit}cost"] = costs
        columns[f"{unit}price"] = amounts["price"]
        if split.has_quantities and len(outcome.earning_sides) == 1:
            columns["paid in all"] = amounts["price"].times(amounts["quantity"])
    columns |= {f"{words.of(side)} gains{in_all}": amounts[f"{SIDES[side]}_gain"] for side in outcome.earning_sides}
    table = _by_deal(split, words, columns)
    if not split.has_own_prices and not split.has_loss:
        return table
    return Table([*table.headings, NOTE], 2, len(split), lambda at: [*table.row(at), _note(outcome, split, at)])


def _note(outcome: Outcome, split: SplitColumns, at: int) -> str:
    """Why a deal has a price of its own, and who loses in it."""
    losers = [side for side in outcome.earning_sides if split.gains[side].numerators[at] < 0]
    if len(losers) == 2:
        loss = "both lose"
    else:
        loss = f"{outcome.words.of(losers[0])} loses" if losers else ""
    return ", ".join(filter(None, (split.own_price(at), loss)))


def totals_table(outcome: Outcome, label: str, side: int) -> Table | None:
    """None for a side whose agents each have one unit, as their deals say it all."""
    split = outcome.splits[label]
    agents, quantities = split.matching.sides[side], split.quantities(side)
    if not len(agents) or (quantities.at(0) == 1 and np.ptp(quantities.numerators) == 0):
        return None
    columns = {"quantity": quantities, "traded": split.sold(side)}
    if side in outcome.earning_sides:
        margin = "least gain" if split.has_own_prices else "gain per unit"
        columns |= {margin: split.profits[side].numbers, "in all": split.totals[side]}
    elif split.prices is not None:
        paid = split.prices.times(split.matching.quantities)
        columns["paid in all"] = paid.added_up(split.matching.trades.agents(side), len(agents))
    table, is_unlimited = _by_agent(agents, outcome.words.of(side), columns), split.is_unlimited(side)

    def row(at: int) -> list[object]:
        agent, quantity, *others = table.row(at)
        return [agent, UNLIMITED_TEXT if is_unlimited[at] else quantity, *others]

    return table._replace(row=row)


def tables_of(outcome: Outcome, label: str) -> dict[str, Table]:
    """By title."""
    totals = {outcome.words.all(side): totals_table(outcome, label, side) for side in (0, 1)}
    return {"deals": deals_table(outcome, label)} | {title: each for title, each in totals.items() if each is not None}


def comparison_tables(outcome: Outcome, splits: Mapping[str, SplitColumns]) -> Iterator[tuple[str, Table]]:
    """Several splits of the outcome's matching, side by side."""
    first, words = next(iter(splits.values())), outcome.words
    briefs = {label: in_brief(outcome, each) for label, each in splits.items()}
    headings = ["split", *next(iter(briefs.values()))]
    yield "Splits", listed(headings, 1, [[label, *each.values()] for label, each in briefs.items()])
    if prices := {label: each.prices for label, each in splits.items() if each.prices is not None}:
        yield "Prices", _by_deal(first, words, prices)
    if first.has_own_prices and len(outcome.earning_sides) == 2:
        shares = {label: each.gains[0] for label, each in splits.items()}
        yield f"{SHARES} of {words.all(0)}", _by_deal(first, words, shares)
    for side in outcome.earning_sides:
        gains = "Least gains" if first.has_own_prices else "Gains per unit" if first.has_quantities else "Gains"
        title = f"{gains} of {words.all(side)}"
        columns = {label: each.profits[side].numbers for label, each in splits.items()}
        yield title, _by_agent(first.matching.sides[side], words.of(side), columns)


def in_brief(outcome: Outcome, split: SplitColumns) -> dict[str, Fraction]:
    """The few figures that tell a split from the others."""
    brief = {}
    if len(outcome.earning_sides) == 2 and split.least is not None and split.greatest is not None:
        least = f"least gain{' per unit' if split.has_quantities else ''}"
        brief = {least: split.least, "greatest": split.greatest, "gap": split.greatest - split.least}
    brief |= {f"all {outcome.words.all(side)}": split.totals[side].total() for side in outcome.earning_sides}
    return brief | ({} if split.paid is None else {"paid in all": split.paid})


def margin_tables(ends: Outcome, prices_units: bool) -> tuple[str, list[Table]]:
    """What one more and one fewer unit of each agent is worth, from the core's two ends; with a sentence on it.

    Where limits or minimums may bind, the ends do not tell that.
    """
    if not prices_units:
        return _least_gain_tables(ends)
    tables, (one, other) = [], ends.splits.values()
    for side in (0, 1):
        highest, lowest = (each.profits[side].numbers for each in ((other, one) if side else (one, other)))
        if ends.assumed_value is None:
            columns = {"one more unit adds": lowest, "one fewer takes away": highest}
        elif side in ends.earning_sides:
            columns = {"one more unit saves": lowest, "one fewer costs": highest}
        else:
            value = Numbers.from_fractions([ends.assumed_value])
            columns = {"one more unit costs": value.minus(lowest), "one fewer saves": value.minus(highest)}
        taking_part = np.flatnonzero(_open_quantities(one, side).numerators > 0)
        agents = Agents(tuple(one.matching.sides[side].ids[at] for at in taking_part.tolist()))
        tables.append(
            _by_agent(agents, ends.words.of(side), {key: each.take(taking_part) for key, each in columns.items()})
        )
    if ends.assumed_value is None:
        return "Each figure is the change in what all the deals gain together, for a small enough change.", tables
    return (
        "Each figure is the change in the least total cost, for a small enough change. A unit that goes unserved "
        f"counts as costing the assumed value, {figure(ends.assumed_value)}."
    ), tables


def _least_gain_tables(ends: Outcome) -> tuple[str, list[Table]]:
    tables, (one, other) = [], ends.splits.values()
    for side in ends.earning_sides:
        highest, lowest = (each.profits[side].numbers for each in ((other, one) if side else (one, other)))
        tables.append(_by_agent(one.matching.sides[side], ends.words.of(side), {"lowest": lowest, "highest": highest}))
    floor = ", and in which nobody loses more than under leximin" if one.has_loss else ""
    return (
        f"Each figure is an end of someone's least gain for a unit, over the splits that nobody would leave{floor}. "
        "With limits or minimums, that need not be what one more unit adds."
    ), tables


def _open_quantities(split: SplitColumns, side: int) -> Numbers:
    """Without the units of fixed deals. An unlimited one is not above 0."""
    return split.take(np.flatnonzero(split.is_fixed).tolist()).unsold(side)


def _by_deal(split: SplitColumns, words: Words, columns: Mapping[str, Numbers]) -> Table:
    def row(at: int) -> list[object]:
        return [*split.pair(at), *(each.at(at) for each in columns.values())]

    return Table([words.left, words.right, *columns], 2, len(split), row)


def _by_agent(agents: Agents, word: str, columns: Mapping[str, Numbers]) -> Table:
    def row(at: int) -> list[object]:
        return [agents.ids[at], *(each.at(at) for each in columns.values())]

    return Table([word, *columns], 1, len(agents), row)
