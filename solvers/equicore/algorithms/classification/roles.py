"""The full classification: every agent's and team's role, and the unique-imputation components."""

import numpy as np

from equicore.algorithms.classification.components import Fundamentals
from equicore.algorithms.classification.cycles import STAGE, connected_leaders
from equicore.algorithms.classification.rerouting import find_forced
from equicore.algorithms.picking import pick_teams
from equicore.model.split import Split
from equicore.model.teams import Teams
from equicore.model.trades import Quantities
from equicore.results.classification import ESSENTIAL, SUBPAR, VIABLE
from equicore.runtime.checkpoints import checkpoint, slices
from equicore.runtime.kernels import NONE, Array, Index
from equicore.runtime.kernels.arithmetic import Arithmetic, filled
from equicore.runtime.lazy import lazy

_PIECE = 1 << 20


class Roles:
    """Each pair of arrays is left, then right."""

    def __init__(self, teams: Teams, base: Split, fundamentals: Fundamentals, multiples: Quantities | None) -> None:
        self._teams, self._fundamentals, self._multiples = teams, fundamentals, multiples
        self.usable = _usable_teams(teams, base, fundamentals)
        """The teams that some best matching uses."""
        # Every best matching sells all of an agent's lots exactly when some core split pays it.
        self._must_sell = (fundamentals.left != NONE) | (base.left > 0), (fundamentals.right != NONE) | (base.right > 0)

    def of_agents(self, side: int) -> Array:
        may_trade = np.where(self._degrees[side] > 0, VIABLE, SUBPAR)
        return np.where(self._must_sell[side], ESSENTIAL, may_trade).astype(np.uint8)

    def of_teams(self) -> Array:
        """By usable team. It is essential if an agent that must sell has no other; one to one, only then."""
        left, right = self.usable
        has_no_choice = [self._must_sell[side] & (self._degrees[side] == 1) for side in (0, 1)]
        is_forced = np.empty(len(left), bool)
        for part in slices(len(left), _PIECE, STAGE):
            is_forced[part] = has_no_choice[0][left[part]] | has_no_choice[1][right[part]]
        if self._multiples is not None:
            trades, arithmetic = self._fundamentals.trades, self._teams.arithmetic(1)
            is_forced |= find_forced(self.usable, trades, self._multiples, self._must_sell, arithmetic)
        return np.where(is_forced, np.uint8(ESSENTIAL), np.uint8(VIABLE))

    @lazy
    def components(self) -> tuple[Index, Index]:
        return number_components(self.usable, self._fundamentals, self._teams.arithmetic(1))

    @lazy
    def _degrees(self) -> list[Array]:
        degrees = [np.zeros(count, np.int64) for count in self._teams.shape]
        for degree, agents in zip(degrees, self.usable, strict=True):
            for part in slices(len(agents), 2 * _PIECE, STAGE):
                degree += np.bincount(agents[part], minlength=len(degree))
        return degrees


def number_components(
    teams: tuple[Index, Index], fundamentals: Fundamentals, arithmetic: Arithmetic
) -> tuple[Index, Index]:
    """Number the unique-imputation components, which the usable teams connect, after the fundamental ones."""
    (left, right), left_count = teams, len(fundamentals.left)
    component = np.concatenate((fundamentals.left, fundamentals.right))
    fixed = component == NONE
    among_fixed = fixed[left]
    one, other = left[among_fixed], right[among_fixed] + np.int32(left_count)
    checkpoint(STAGE)
    leader = connected_leaders(one, other, len(fixed), arithmetic)
    number = (fixed & (leader == np.arange(len(fixed)))).cumsum(dtype=np.int32) + (fundamentals.count - 1)
    component[fixed] = number[leader[fixed]]
    return component[:left_count], component[left_count:]


def _usable_teams(teams: Teams, base: Split, fundamentals: Fundamentals) -> tuple[Index, Index]:
    """The tight teams inside one strongly connected component."""
    everyone_apart = filled(teams.shape[0], 0), filled(teams.shape[1], 1)
    tight = pick_teams(teams, base, everyone_apart, STAGE, max_slack=0)
    lefts, rights = [tight.left[:0]], [tight.right[:0]]
    for part in slices(len(tight.left), _PIECE, STAGE):
        left, right = tight.left[part], tight.right[part]
        inside = fundamentals.left[left] == fundamentals.right[right]
        lefts.append(left[inside])
        rights.append(right[inside])
    return np.concatenate(lefts), np.concatenate(rights)
