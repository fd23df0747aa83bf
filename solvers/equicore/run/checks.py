"""Claims that rest on evidence, as checks for `Answer.claim`. The proof trusts none of the evidence."""

from collections.abc import Hashable, Mapping
from fractions import Fraction

import numpy as np

from equicore.inputs.game import data_of
from equicore.proof.ends import Ends, check_midpoint
from equicore.proof.welfare import Multipliers, check_welfare
from equicore.run.market import Market, matched_game
from equicore.run.steps import Check


def midpoint_check(market: Market) -> Check:
    """Proves that a split is midway between the left-optimal and the right-optimal one."""
    ends = _ends(market)
    return lambda game, imputation: check_midpoint(data_of(game), imputation, ends)


def nash_welfare_check(market: Market, multipliers: Mapping[tuple[Hashable, ...], Fraction | float]) -> Check:
    """Proves a `gap`: how far the logarithm of a split's product of profits can be below the greatest.

    `multipliers` are Lagrange multipliers for the slacks of any teams, given by their ids. Better ones prove more.
    With "left" or "right" after a full pair's ids, one is for that side's gain being at least its margin.
    """
    ends, data = _ends(market), data_of(market.game)
    left, right = (np.array([data.sides[side].position(team[side]) for team in multipliers], int) for side in (0, 1))
    left, right = (
        np.where([team[2:] == (side,) for team in multipliers], ~agents, agents)
        for side, agents in (("left", left), ("right", right))
    )
    evidence = Multipliers(left, right, [Fraction(each) * data.unit for each in multipliers.values()])
    return lambda game, imputation: check_welfare(data_of(game), imputation, ends, evidence)


def _ends(market: Market) -> Ends:
    core, matched = market.core, matched_game(market)
    return Ends(core.imputation(core.highest), core.imputation(core.lowest), matched.trades, matched.least_loss)
