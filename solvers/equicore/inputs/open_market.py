"""Takes the fixed deals out of a game, and leaves the open market that the algorithms see."""

from fractions import Fraction

import numpy as np

from equicore.inputs import storing
from equicore.inputs.counting import Contradiction
from equicore.inputs.outline import Outline
from equicore.inputs.quantities import MAX_LOTS
from equicore.model.agents import SIDES
from equicore.model.bulk import Numbers
from equicore.model.constraints import UNLIMITED, Constraints
from equicore.model.game_data import GameData
from equicore.model.teams import Teams
from equicore.model.terms import Terms
from equicore.model.trades import NO_LOTS, Quantities
from equicore.runtime.errors import GameTooLarge, InvalidGame, quote
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import total, widened

_STAGE = "applying limits"


def open_market(
    outline: Outline, teams: Teams, unit: Fraction, grid: Fraction | None, terms: Terms | None = None
) -> GameData:
    """For teams in which no agent of quantity 0 has any. Without `terms`, every fixed deal must be one of them.

    How teams are stored steers the matcher among ties. So what is left is stored in a way that depends on it alone.
    """
    constraints, quantities, fixed_weights = outline.constraints, outline.quantities, NO_LOTS
    if constraints is not None:
        fixed_weights = _weights_of_fixed_deals(outline, constraints, teams, unit, terms)
        teams = _without_closed_pairs(teams, constraints)
        quantities = _made_finite(outline, teams, constraints)
    teams, fixed_weights, unit = storing.in_own_unit(teams, fixed_weights, unit)
    terms, given = None if outline.is_bare else terms, (outline.units, outline.given_limits)
    return GameData(
        *outline.agents, storing.laid_out(teams), unit, grid, quantities, terms, constraints, fixed_weights, *given
    )


def _without_closed_pairs(teams: Teams, constraints: Constraints) -> Teams:
    """Those that have a fixed deal, a limit of 0, or an agent with no units left."""
    if not constraints.closes_pairs:
        return teams
    teams, (left_lots, right_lots, _) = teams.taking_out(*constraints.fixed[:2])[0], constraints.open_quantities
    left, right, _ = teams.listed(_STAGE)
    is_closed = (left_lots[left] == 0) | (right_lots[right] == 0) | (constraints.limits_at(left, right) == 0)
    return storing.with_tight_bounds(teams.taking_out(left[is_closed], right[is_closed])[0])


def _weights_of_fixed_deals(
    outline: Outline, constraints: Constraints, teams: Teams, unit: Fraction, terms: Terms | None
) -> Array:
    """In the weights' unit. One may be negative."""
    left, right, lots = constraints.fixed
    if not len(lots):
        return NO_LOTS
    if terms is None:
        return widened(teams.weights_at(left, right)[0] * (lots > 0))
    if (is_barred := ~terms.allows(left, right) & (lots > 0)).any():
        at = int(is_barred.argmax())
        fault = f"{_pair(outline, left[at], right[at])} are barred, so they cannot have a fixed deal"
        raise Contradiction("fixed", fault, {0: int(left[at]), 1: int(right[at])})
    weights, left, right = np.zeros(len(lots), object), left[lots > 0], right[lots > 0]
    weights[lots > 0] = terms.values_at(left, right).minus(terms.costs_at(left, right)).in_unit(unit)
    return widened(weights)


def _pair(outline: Outline, left: int, right: int) -> str:
    return f"{quote(outline.agents[0].ids[left])} and {quote(outline.agents[1].ids[right])}"


def _made_finite(outline: Outline, teams: Teams, constraints: Constraints) -> Quantities:
    """An unlimited agent gets one lot more than its partners could take, or than its minimum."""
    sides, lot = constraints.open_quantities[:2], constraints.lot
    if not any((lots == UNLIMITED).any() for lots in sides):
        return constraints.open_quantities
    left, right, _ = teams.listed(_STAGE)
    most = np.minimum(constraints.limits_at(left, right), np.minimum(sides[0][left], sides[1][right]))
    if (most == UNLIMITED).any():
        at = int(most.argmax())
        pair = _pair(outline, left[at], right[at])
        raise InvalidGame(
            f"{pair} are both unlimited, and would trade without end; give one a quantity, or a limit to the pair"
        )
    finite = []
    for side, (lots, agents) in enumerate(zip(sides, (left, right), strict=True)):
        reach = np.maximum(Numbers(most, lot).added_up(agents, len(lots)).numerators, constraints.open_minimums[side])
        finite.append(np.where(lots == UNLIMITED, reach + 1, lots))
        if total(finite[-1]) > MAX_LOTS:
            raise GameTooLarge(f"{SIDES[side]}_quantities: the unlimited ones could add up to more than 10^18 lots")
    return Quantities(finite[0].astype(np.int64), finite[1].astype(np.int64), lot)
