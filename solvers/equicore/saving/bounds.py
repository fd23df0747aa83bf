"""Stated deals, held against a game's limits, minimums and fixed deals; and the split that their own prices make."""

from fractions import Fraction

import numpy as np

from equicore.model.bulk import Numbers
from equicore.model.cells import cells_of, find_pairs
from equicore.model.columns import OwnColumns
from equicore.model.constraints import UNLIMITED
from equicore.model.game_data import GameData
from equicore.proof.wording import figure
from equicore.results.columns import columns_of
from equicore.results.imputation import Details, Imputation, from_split, gains_in, imputation_of, to_split
from equicore.runtime.errors import quote
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import widened
from equicore.saving.ledger import Ledger, first
from equicore.saving.statements import Falsehood


def check_bounds(ledger: Ledger) -> None:
    """Of deals without quantities, it can tell only that a fixed one is missing."""
    game = ledger.game
    if game.constraints is None:
        return
    fixed = game.constraints.fixed
    is_missing = (fixed.lots > 0) & ~np.isin(cells_of(fixed.left, fixed.right), ledger.cells)
    if (at := first(is_missing)) is not None:
        pair = f"{ledger.name(0, int(fixed.left[at]))} and {ledger.name(1, int(fixed.right[at]))}"
        raise Falsehood(f"the fixed deal of {pair}, for {figure(int(fixed.lots[at]) * game.lot)}, is missing")
    if not ledger.knows_units:
        return
    if len(fixed.lots):
        agreed = Numbers(fixed.lots[find_pairs(fixed[:2], ledger.agents)[0]], game.lot)
        is_changed = ledger.exceed(ledger.of_pair, agreed) | ledger.exceed(agreed, ledger.of_pair)
        if (at := first(ledger.is_fixed & is_changed)) is not None:
            raise Falsehood(f"{_trading(ledger, at)}, but their fixed deal is for {figure(agreed.at(at))}")
    limits = Numbers(game.constraints.limits_at(*ledger.agents), game.lot)
    if (at := first(ledger.exceed(ledger.of_pair, limits))) is not None:
        raise Falsehood(f"{_trading(ledger, at)}, above their limit of {figure(limits.at(at))}")
    for side in (0, 1):
        sold, minimums = ledger.sold(side), Numbers(game.constraints.minimums[side], game.lot)
        if (agent := first(ledger.exceed(minimums, sold))) is not None:
            name, least = ledger.name(side, agent), figure(minimums.at(agent))
            raise Falsehood(f"{name} trades {figure(sold.at(agent))}, below its minimum of {least}")


def _trading(ledger: Ledger, at: int) -> str:
    return f"{ledger.locate(at)}: {ledger.pair(at)} trade {figure(ledger.of_pair.at(at))}"


def check_losses(ledger: Ledger, side: int, margins: Numbers) -> None:
    """Only its minimum keeps an agent in a deal at a loss."""
    game = ledger.game
    if game.constraints is None or not ledger.knows_units:
        return
    sold, minimums = ledger.sold(side), Numbers(game.constraints.minimums[side], game.lot)
    losses = Numbers(-margins.numerators, margins.unit)
    if (agent := first(losses.exceed(ledger.allowance) & ledger.exceed(sold, minimums))) is not None:
        raise Falsehood(
            f"{ledger.name(side, agent)} loses {figure(losses.at(agent))} on a unit, but trades "
            f"{figure(sold.at(agent))} where its minimum is {figure(minimums.at(agent))}"
        )


def check_fixed_prices(ledger: Ledger, imputation: Imputation) -> None:
    """For deals whose amounts agree with each other."""
    if not ledger.is_fixed.any():
        return
    true = gains_in(imputation, *ledger.agents)
    left, right = (ledger.gains[side].replaced(ledger.is_fixed, true[side]) for side in (0, 1))
    ledger.check_amounts((left, right), "the rule for a fixed deal")


def check_margins(ledger: Ledger, imputation: Imputation) -> None:
    """A deal at its limit may pay more than a margin, but never less."""
    for side, profits in enumerate((imputation.left, imputation.right)):
        margins, gains = columns_of(profits).numbers.take(ledger.agents[side]), ledger.gains[side]
        if (at := first(ledger.is_at_limit & margins.minus(gains).exceed(2 * ledger.allowance))) is not None:
            raise Falsehood(
                f"{ledger.locate(at)}: the deal of {ledger.pair(at)} pays "
                f"{ledger.name(side, int(ledger.agents[side][at]))} {figure(gains.at(at))} a unit, "
                f"below what is given as its least gain, {figure(margins.at(at))}"
            )


def with_stated_prices(
    game: GameData, margins: Imputation, ledger: Ledger | None, rounded_to: Fraction | None
) -> Imputation:
    """Each deal at its limit keeps the price that is stated for it, and each fixed deal gets its true one."""
    own = None
    if ledger is not None:
        chosen = np.flatnonzero(ledger.is_at_limit)
        chosen = chosen[np.unique(ledger.cells[chosen], return_index=True)[1]]
        left, right = (agents[chosen] for agents in ledger.agents)
        gains = ledger.gains[0].take(chosen), ledger.gains[1].take(chosen)
        own = OwnColumns(left, right, gains, np.zeros(len(chosen), bool), ledger.units.take(chosen))
    stated = imputation_of(columns_of(margins.left), columns_of(margins.right), Details(own))
    return from_split(game, to_split(game, stated, "imputation"), None, rounded_to)


def implied_rounding(game: GameData, ledger: Ledger) -> Fraction | None:
    """A table need not say that it was rounded, which gives the right side a fixed deal's odd unit.

    That unit must then divide every weight and every gain.
    """
    if game.terms is not None or not ledger.is_fixed.any():
        return None
    odd = ledger.gains[1].minus(ledger.gains[0]).take(np.flatnonzero(ledger.is_fixed)).divisor()
    weights = Numbers(widened(game.stated_teams("checking the deals")[2]), game.unit)
    return odd if odd and all(each.divisor() % odd == 0 for each in (weights, *ledger.gains)) else None


def finite_quantities(game: GameData, side: int) -> Numbers:
    """An unlimited agent has just more than it could trade."""
    if game.constraints is None:
        return game.quantities_of(side)
    lots: Array = game.lots(side) + game.constraints.fixed.sold(side, len(game.sides[side]))
    return Numbers(lots, game.lot)


def check_unlimited(game: GameData, side: int, agents: Array, are_said_to_be: Array) -> None:
    is_unlimited = game.stated_lots(side)[agents] == UNLIMITED
    if (at := first(is_unlimited != are_said_to_be)) is not None:
        said = "is not given as unlimited, but it is" if is_unlimited[at] else "is given as unlimited, but it is not"
        raise Falsehood(f"for {quote(game.sides[side].ids[agents[at]])}, 'quantity' {said}")
