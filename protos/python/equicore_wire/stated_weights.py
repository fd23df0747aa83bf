"""The weights from which a server rebuilds a game with constraints just as it is stored.

Among tied matchings, which one is found depends on whether the teams are stored densely, and on the bonus. Both were
settled before the *closed* pairs were taken out: those that a limit of 0, a fixed deal or a lack of units bars. So
closed pairs are sent too, with a weight that has the same effect.
"""

import numpy as np

from equicore.model.constraints import Constraints
from equicore.model.game_data import GameData
from equicore.model.split import find_pairs
from equicore.model.teams import TeamList
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import compact, times, widened
from equicore_wire.numbers import STAGE


def stated_weights(game: GameData) -> tuple[TeamList, bool]:
    """Also whether they may travel as a matrix, with 0 for the rest. Beside a minimum, a 0 would be a team."""
    teams, constraints = game.stated_teams(STAGE), game.constraints
    if constraints is None or not constraints.has_minimums or not game.teams.is_dense:
        return teams, game.teams.is_dense
    is_missing = np.ones(game.teams.shape, bool)
    is_missing[teams.left, teams.right] = False
    left, right = np.nonzero(is_missing)
    is_obliged = (game.minimums(0)[left] > 0) | (game.minimums(1)[right] > 0)
    is_closed = _are_closed(constraints, left, right)
    fillers = 1 - times(is_obliged[is_closed].astype(np.int64), game.bonus)
    weights = compact(np.concatenate((widened(teams.weight), fillers)))
    listed = TeamList(np.append(teams.left, left[is_closed]), np.append(teams.right, right[is_closed]), weights)
    return listed, not (is_obliged & ~is_closed).any()


def _are_closed(constraints: Constraints, left: Array, right: Array) -> Array:
    left_lots, right_lots, _ = constraints.open_quantities
    is_closed: Array = (left_lots[left] == 0) | (right_lots[right] == 0) | (constraints.limits_at(left, right) == 0)
    if len(constraints.fixed.lots):
        is_closed |= find_pairs(constraints.fixed[:2], (left, right))[1]
    return is_closed
