"""The full classification: every agent's and team's role, and the unique-imputation components."""

import numpy as np

from equicore.algorithms.classification.components import Fundamentals
from equicore.algorithms.classification.cycles import STAGE, connected_leaders
from equicore.algorithms.classification.rerouting import find_forced
from equicore.algorithms.classification.structure import Structure
from equicore.algorithms.picking import pick_teams
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.teams import Teams
from equicore.results.classification import ESSENTIAL, SUBPAR, VIABLE
from equicore.runtime.checkpoints import checkpoint, slices
from equicore.runtime.kernels import NONE, Array, Index
from equicore.runtime.kernels.arithmetic import filled
from equicore.runtime.lazy import lazy

_PIECE = 1 << 20


class Roles:
    """Each pair of arrays is left, then right."""

    def __init__(self, game: GameData, structure: Structure) -> None:
        teams, (trades, base, _, _), fundamentals, is_full, is_at_minimum = structure
        self._game, self._trades, self._arithmetic = game, trades, teams.arithmetic(1)
        self._exchangeable = self.usable = _tight_inside_components(teams, base, fundamentals)
        """The teams that some best matching uses. The full pairs come last, after those that are exchangeable."""
        if base.own is not None and is_full is not None:
            self._exchangeable = _followed_by(self.usable, base.own, ~is_full)
            self.usable = _followed_by(self._exchangeable, base.own, is_full)
        # Best matchings differ in how much an agent trades only if its margin is always 0.
        left, right = (
            (fundamentals.of(side)[:count] != NONE) | (base.of(side)[:count] != 0)
            for side, count in enumerate(teams.shape)
        )
        self._is_steady = self._must_sell = left, right
        if is_at_minimum is not None:
            left, right = (
                np.where(is_at_minimum[side], game.minimums(side) == game.lots(side), self._is_steady[side])
                for side in (0, 1)
            )
            self._must_sell = left, right

    def of_agents(self, side: int) -> Array:
        may_trade = np.where(self._degrees[side] > 0, VIABLE, SUBPAR)
        return np.where(self._must_sell[side], ESSENTIAL, may_trade).astype(np.uint8)

    def of_teams(self) -> Array:
        """By usable team. It is essential if an agent that must sell has no other; one to one, only then."""
        left, right = self._exchangeable
        has_no_choice = [self._must_sell[side] & (self._degrees[side] == 1) for side in (0, 1)]
        is_forced = np.ones(len(self.usable[0]), bool)
        for part in slices(len(left), _PIECE, STAGE):
            is_forced[part] = has_no_choice[0][left[part]] | has_no_choice[1][right[part]]
        if self._game.multiples is not None:
            is_forced[: len(left)] |= find_forced(
                self._game, (left, right), self._trades, self._is_steady, self._arithmetic
            )
        return np.where(is_forced, np.uint8(ESSENTIAL), np.uint8(VIABLE))

    def number_components(self, fundamentals: Fundamentals) -> tuple[Index, Index]:
        """By agent. The unique-imputation components, which exchangeable teams connect, follow the fundamental ones."""
        (left, right), (left_count, right_count) = self._exchangeable, map(len, self._must_sell)
        component = np.concatenate((fundamentals.left[:left_count], fundamentals.right[:right_count]))
        fixed = component == NONE
        among_fixed = fixed[left]
        one, other = left[among_fixed], right[among_fixed] + np.int32(left_count)
        checkpoint(STAGE)
        leader = connected_leaders(one, other, len(fixed), self._arithmetic)
        number = (fixed & (leader == np.arange(len(fixed)))).cumsum(dtype=np.int32) + (fundamentals.count - 1)
        component[fixed] = number[leader[fixed]]
        return component[:left_count], component[left_count:]

    @lazy
    def _degrees(self) -> list[Array]:
        degrees = [np.zeros(len(side), np.int64) for side in self._must_sell]
        for degree, agents in zip(degrees, self.usable, strict=True):
            for part in slices(len(agents), 2 * _PIECE, STAGE):
                degree += np.bincount(agents[part], minlength=len(degree))
        return degrees


def _followed_by(teams: tuple[Index, Index], others: tuple[Index, Index], chosen: Array) -> tuple[Index, Index]:
    return np.concatenate((teams[0], others[0][chosen])), np.concatenate((teams[1], others[1][chosen]))


def _tight_inside_components(teams: Teams, base: Split, fundamentals: Fundamentals) -> tuple[Index, Index]:
    everyone_apart = filled(teams.shape[0], 0), filled(teams.shape[1], 1)
    tight = pick_teams(teams, base, everyone_apart, STAGE, max_slack=0)
    lefts, rights = [tight.left[:0]], [tight.right[:0]]
    for part in slices(len(tight.left), _PIECE, STAGE):
        left, right = tight.left[part], tight.right[part]
        inside = fundamentals.left[left] == fundamentals.right[right]
        lefts.append(left[inside])
        rights.append(right[inside])
    return np.concatenate(lefts), np.concatenate(rights)
