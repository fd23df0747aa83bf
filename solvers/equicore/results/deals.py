"""A solution in its users' terms: who deals with whom, how many, at what price and with what gain."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from equicore.model.agents import SIDES
from equicore.model.bulk import Numbers
from equicore.presentation.figures import figure
from equicore.presentation.tables import Table, name
from equicore.presentation.words import Words, counted
from equicore.results.columns import columns_of
from equicore.results.imputation import Imputation
from equicore.results.trades import Pairs, prices_of
from equicore.runtime.kernels import Array

if TYPE_CHECKING:
    from equicore.results.solution import Solution


def has_quantities(imputation: Imputation) -> bool:
    return columns_of(imputation.left).quantities is not None


def unit_gains(matching: Pairs, imputation: Imputation, side: int) -> Numbers:
    """By trade."""
    profits = columns_of(imputation.right if side else imputation.left).numbers
    return profits.take(columns_of(matching).trades.agents(side))


def deal_columns(matching: Pairs, imputation: Imputation) -> dict[str, Numbers]:
    """By trade. A gain is for the whole trade, and a price for each unit."""
    quantities, prices = columns_of(matching).quantities, prices_of(matching, imputation)
    gains = {f"{SIDES[side]}_gain": unit_gains(matching, imputation, side).times(quantities) for side in (0, 1)}
    return {"quantity": quantities} | ({} if prices is None else {"price": prices}) | gains


def deals_table(matching: Pairs, imputation: Imputation, words: Words) -> Table:
    given, in_units = deal_columns(matching, imputation), has_quantities(imputation)
    columns = {"quantity": given["quantity"]} if in_units else {}
    if "price" in given:
        columns["unit price" if in_units else "price"] = given["price"]
    else:
        columns["surplus"] = given["left_gain"].plus(given["right_gain"])
    in_all = " in all" if in_units else ""
    columns |= {f"{words.of(side)} gains{in_all}": given[f"{SIDES[side]}_gain"] for side in (0, 1)}
    amounts = list(columns.values())
    return Table(
        [*words[:2], *columns], 2, len(matching), lambda at: [*matching[at], *(each.at(at) for each in amounts)]
    )


def totals_table(matching: Pairs, imputation: Imputation, side: int, words: Words) -> Table | None:
    """None for a side whose agents each have one unit, as their deals say it all."""
    agents, per_unit, quantities = columns_of(imputation.right if side else imputation.left)
    if quantities is None or not len(agents) or (quantities.at(0) == 1 and np.ptp(quantities.numerators) == 0):
        return None
    sold = Numbers(columns_of(matching).trades.sold(side, len(agents)), columns_of(matching).lot)
    amounts = quantities, sold, per_unit, per_unit.times(quantities)
    headings = [words.of(side), "quantity", "traded", "gain per unit", "in all"]
    return Table(headings, 1, len(agents), lambda at: [agents.ids[at], *(each.at(at) for each in amounts)])


def headline(solution: "Solution") -> str:
    deals, units = len(solution.matching), columns_of(solution.matching).quantities.total()
    if not deals:
        return "No deal gains anything, so nobody is matched."
    traded = counted(deals, "deal") + ("" if units == deals else f" for {figure(units)} units")
    if solution.assumed_value is not None and solution.cost is not None:
        return f"{traded} {'costs' if deals == 1 else 'cost'} {figure(solution.cost)} in all, the least possible."
    cost = f", after costs of {figure(solution.cost)}" if solution.cost else ""
    return f"{traded} {'gains' if deals == 1 else 'gain'} {figure(solution.worth)} in all{cost}."


def cautions(solution: "Solution", words: Words, is_one_of_several: bool = False) -> Iterator[str]:
    """What a reader must know to trust the figures."""
    if solution.assumed_value is not None:
        value = figure(solution.assumed_value)
        yield (
            f"Each unit is assumed to be worth {value}, so that as many as possible trade. "
            "The buyers' gains depend on that, and the prices may."
        )
    if solution.unique and len(solution.matching):
        yield "Competition alone fixes this split, so every concept agrees."
    if solution.approximate:
        standing = "proved" if solution.gap_proved else "said, but not proved,"
        which = f"{name(solution.concept)} split" if is_one_of_several else "split"
        yield f"The {which} is approximate: its objective is {standing} to be within {solution.gap:.1e} of the best."
    if solution.rounded_to is not None:
        yield f"Gains are rounded to multiples of {figure(solution.rounded_to)}, so that still nobody would leave."
    if solution.moved_by_rounding:
        under = f"Under {name(solution.concept)}, rounding" if is_one_of_several else "Rounding"
        kept = solution.imputation.left_total
        share = "all that they would gain" if not kept else f"of {figure(kept + solution.moved_by_rounding)}"
        yield (
            f"{under} moved {figure(solution.moved_by_rounding)} from the {words.all(0)} ({share}) "
            f"to the {words.all(1)}."
        )


def summary(matching: Pairs, imputation: Imputation, words: Words, most_named: int | None = 10) -> Iterator[str]:
    if not len(matching):
        return
    totals = figure(imputation.left_total), figure(imputation.right_total)
    yield f"The {words.all(0)} gain {totals[0]} in all, and the {words.all(1)} {totals[1]}."
    powerless = list(_powerless(matching, imputation, words, most_named)) if imputation.least else []
    yield from powerless
    each = f"Every {'other ' if powerless else ''}gain{' per unit' if has_quantities(imputation) else ''}"
    if imputation.least == imputation.greatest:
        yield f"{each} is {figure(imputation.least)}."
    elif imputation.least is not None:
        yield f"{each} is between {figure(imputation.least)} and {figure(imputation.greatest)}."


def _powerless(matching: Pairs, imputation: Imputation, words: Words, most_named: int | None) -> Iterator[str]:
    """Why some who have a deal gain less than the least gain, which counts only the essential agents."""
    for side in (0, 1):
        is_unpaid = unit_gains(matching, imputation, side).numerators == 0
        if len(unpaid := np.unique(columns_of(matching).trades.agents(side)[is_unpaid])):
            spared = "one of their units" if has_quantities(imputation) else "any one of them"
            spared = spared if len(unpaid) > 1 or has_quantities(imputation) else "them"
            who = _some_names(matching, side, unpaid, words, most_named)
            yield f"The gain is 0 for {who}: another matching does as well without {spared}, so they cannot bargain."


def left_out(matching: Pairs, words: Words, most_named: int | None = 10) -> Iterator[str]:
    columns = columns_of(matching)
    for side, agents in enumerate(columns.sides):
        single = np.flatnonzero(columns.trades.sold(side, len(agents)) == 0)
        if len(single):
            yield f"No deal, and so no gain, for {_some_names(matching, side, single, words, most_named)}."


def _some_names(matching: Pairs, side: int, positions: Array, words: Words, most: int | None) -> str:
    ids = columns_of(matching).sides[side].ids
    shown = [name(ids[at]) for at in positions[:most].tolist()]
    if len(positions) == 1:
        return words.naming(side, shown[0], 1)
    last = f"{len(positions) - len(shown):,} more" if len(shown) < len(positions) else shown.pop()
    return words.naming(side, f"{', '.join(shown)} and {last}", len(positions))
