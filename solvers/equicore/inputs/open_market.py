"""Takes the fixed deals out of a game, and leaves the open market that the algorithms see."""

import numpy as np

from equicore.inputs.counting import Contradiction, Units
from equicore.inputs.quantities import MAX_LOTS
from equicore.inputs.storing import Parts
from equicore.model.agents import SIDES
from equicore.model.bulk import Numbers
from equicore.model.constraints import UNLIMITED, Constraints
from equicore.model.teams import Teams
from equicore.model.trades import Quantities
from equicore.runtime.errors import GameTooLarge, InvalidGame, quote
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import peak, total, widened

_STAGE = "applying limits"


def with_units(parts: Parts, units: Units) -> Parts:
    """For parts whose agents of quantity 0 have no teams."""
    constraints = units.constraints
    if constraints is None:
        return parts if units.quantities is None else parts._replace(quantities=units.quantities)
    fixed_weights, teams = _weights_of_fixed_deals(parts, constraints), parts.teams
    left, right, _ = constraints.open_quantities
    limits = constraints.limits
    if len(constraints.fixed.lots) or (limits is not None and not limits.lots.all()):
        teams = teams.without(*constraints.fixed[:2])
        own, other, _ = teams.listed(_STAGE)
        is_closed = (left[own] == 0) | (right[other] == 0) | (constraints.limits_at(own, other) == 0)
        teams = teams.without(own[is_closed], other[is_closed])
        teams = _with_tight_bound(teams, parts.teams.weights_at(*constraints.fixed[:2])[constraints.fixed.lots > 0])
    quantities = _made_finite(parts, teams, constraints)
    return parts._replace(teams=teams, quantities=quantities, constraints=constraints, fixed_weights=fixed_weights)


def _with_tight_bound(teams: Teams, fixed: Array) -> Teams:
    """The largest weight steers the simplex among ties, so a barred pair's, which is not saved, must not be it."""
    weights = teams.rows.weight
    return teams if weights.dtype == object else Teams(teams.rows, teams.flipped, max(peak(weights), peak(fixed)))


def _weights_of_fixed_deals(parts: Parts, constraints: Constraints) -> Array:
    """In the weights' unit. With values and costs, one may be negative."""
    (left, right, lots), terms = constraints.fixed, parts.terms
    stored = widened(parts.teams.weights_at(left, right))
    is_barred = (stored == 0 if terms is None else ~terms.allows(left, right)) & (lots > 0)
    if is_barred.any():
        at = int(is_barred.argmax())
        pair = f"{quote(parts.left.ids[left[at]])} and {quote(parts.right.ids[right[at]])}"
        cause = "have no weight above 0" if terms is None else "are barred"
        agents = {0: int(left[at]), 1: int(right[at])}
        raise Contradiction("fixed", f"{pair} {cause}, so they cannot have a fixed deal", agents)
    weights = np.zeros(len(lots), object)
    left, right = left[lots > 0], right[lots > 0]
    if terms is None:
        bonuses = [widened(parts.bonus * (side > 0).astype(object)) for side in constraints.open_minimums]
        weights[lots > 0] = stored[lots > 0] - bonuses[0][left] - bonuses[1][right]
    else:
        weights[lots > 0] = terms.values_at(left, right).minus(terms.costs_at(left, right)).in_unit(parts.weights.unit)
    return widened(weights)


def _made_finite(parts: Parts, teams: Teams, constraints: Constraints) -> Quantities:
    """An unlimited agent gets one lot more than its partners could take, or than its minimum."""
    sides, lot = constraints.open_quantities[:2], constraints.lot
    if not any((lots == UNLIMITED).any() for lots in sides):
        return constraints.open_quantities
    left, right, _ = teams.listed(_STAGE)
    most = np.minimum(constraints.limits_at(left, right), np.minimum(sides[0][left], sides[1][right]))
    if (most == UNLIMITED).any():
        at = int(most.argmax())
        pair = f"{quote(parts.left.ids[left[at]])} and {quote(parts.right.ids[right[at]])}"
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
