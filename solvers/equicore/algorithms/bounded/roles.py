"""Every agent's and team's role, where bounds hold some of them."""

import numpy as np

from equicore.algorithms.bounded.structure import Moving, Standing
from equicore.algorithms.classification.components import Fundamentals
from equicore.algorithms.classification.rerouting import find_forced
from equicore.algorithms.classification.roles import Roles
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.results.classification import ESSENTIAL, VIABLE
from equicore.runtime.kernels import NONE, Array


class BoundedRoles(Roles):
    """`groups` are those of all stable splits, whatever their floors."""

    def __init__(self, game: GameData, deals: Standing, base: Split, groups: Moving, is_full: Array) -> None:
        stored = Split(base.left + deals.bonus[0], base.right + deals.bonus[1], 1)
        super().__init__(deals.teams, stored, Fundamentals(groups.count, groups.left, groups.right, deals.trades), None)
        self._game, self._deals = game, deals
        self.is_full = np.concatenate((np.zeros(len(self.usable[0]), bool), is_full))  # by usable team
        self.usable = (
            np.concatenate((self.usable[0], deals.at_limit.left)),
            np.concatenate((self.usable[1], deals.at_limit.right)),
        )
        # Best matchings differ in how much an agent trades only if its margin is always 0.
        self._varies = (groups.left == NONE) & (base.left == 0), (groups.right == NONE) & (base.right == 0)
        left, right = (~deals.has_spare[side] & (~self._varies[side] | deals.is_at_minimum[side]) for side in (0, 1))
        self._must_sell = left, right

    def of_teams(self) -> Array:
        game, deals = self._game, self._deals
        assert game.quantities is not None
        spares = game.lots(0) - game.minimums(0), game.lots(1) - game.minimums(1)
        is_steady, arithmetic = (~self._varies[0], ~self._varies[1]), deals.teams.arithmetic(1)
        others, is_forced = (self.usable[0][~self.is_full], self.usable[1][~self.is_full]), self.is_full.copy()
        bounds = game.limits_at(*others), *spares
        is_forced[~self.is_full] = find_forced(others, deals.trades, game.quantities, is_steady, arithmetic, bounds)
        return np.where(is_forced, np.uint8(ESSENTIAL), np.uint8(VIABLE))
