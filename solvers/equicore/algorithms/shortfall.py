"""Names a small set of agents whose minimums cannot all be met."""

from collections.abc import Sequence

import numpy as np

from equicore.model.game_data import GameData
from equicore.model.shortfall import Shortfall
from equicore.runtime.checkpoints import checkpoint, slices
from equicore.runtime.errors import Infeasible
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import peak, total

_STAGE = "checking minimums"
_TRIED_ONE_BY_ONE = 200  # larger sets shrink only by their last members


class _Needs:
    """What some agents of one side need, and the most that each partner could give each of them."""

    def __init__(self, game: GameData, side: int, agents: Array) -> None:
        self.game, self.side = game, side
        minimums = game.minimums(side)
        agents = agents[minimums[agents] > 0]
        self.agents = agents[np.argsort(-minimums[agents], kind="stable")]
        self._needed, self._lots = minimums[self.agents], game.lots(1 - side)
        rank = np.full(len(minimums), -1)
        rank[self.agents] = np.arange(len(self.agents))
        teams = _teams_of(game, side, self.agents, rank)
        self._member, self._partner = rank[teams[side]], teams[1 - side]
        self._most = np.minimum(game.limits_at(*teams), self._lots[self._partner])

    def balance(self, chosen: Array) -> tuple[int, int]:
        """What the chosen members need, and what is available to them."""
        checkpoint(_STAGE)
        kept = chosen[self._member]
        offered = np.zeros(len(self._lots), np.int64 if peak(self._lots) * len(chosen) < 2**62 else object)
        np.add.at(offered, self._partner[kept], self._most[kept].astype(offered.dtype))
        return total(self._needed[chosen]), total(np.minimum(offered, self._lots))

    def falls_short(self, chosen: Array) -> bool:
        needed, available = self.balance(chosen)
        return needed > available

    def shrunk(self) -> Array:
        """Fewer members, who still fall short. All of them must."""
        count = len(self.agents)
        alone = np.zeros(count)
        np.add.at(alone, self._member, self._most)
        for member in np.flatnonzero(alone < self._needed)[:1]:
            if self.falls_short(np.arange(count) == member):
                return np.asarray(np.arange(count) == member)
        low, high = 0, count
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self.falls_short(np.arange(count) < middle) else (middle, high)
        chosen = np.arange(count) < high
        for member in range(high if high <= _TRIED_ONE_BY_ONE else 0):
            chosen[member] = False
            chosen[member] = not self.falls_short(chosen)
        return chosen


def _teams_of(game: GameData, side: int, agents: Array, rank: Array) -> tuple[Array, Array]:
    if game.teams.is_dense:
        matrix = game.teams.matrix.T if side else game.teams.matrix
        pieces = [(np.zeros(0, int), np.zeros(0, int))]
        for part in slices(len(agents), (1 << 20) // (matrix.shape[1] + 1) + 1, _STAGE):
            member, partner = matrix[agents[part]].nonzero()
            pieces.append((agents[part][member], partner))
        own, partners = map(np.concatenate, zip(*pieces, strict=True))
        return (partners, own) if side else (own, partners)
    teams = game.teams.listed(_STAGE)
    is_theirs = rank[teams[side]] >= 0
    return teams.left[is_theirs], teams.right[is_theirs]


def check_at_a_glance(game: GameData) -> None:
    """The commonest cause needs no matching: a side needs more than the whole other side has."""
    for side in (0, 1) if game.has_minimums else ():
        minimums, supply = game.minimums(side), total(game.lots(1 - side))
        if total(minimums) <= supply:
            continue
        order = np.argsort(-minimums, kind="stable")
        agents = order[: int(np.searchsorted(minimums[order].cumsum(), supply, side="right")) + 1]
        if len(agents) > _TRIED_ONE_BY_ONE and _may_trade_freely(game, side, agents):
            raise _refusal(game, side, np.sort(agents), total(minimums[agents]), supply)
        refuse_any_shortfall(game, [agents[:0], agents] if side else [agents, agents[:0]])


def _may_trade_freely(game: GameData, side: int, agents: Array) -> bool:
    """Whether every partner could give all that it has to these agents, as a few of them show."""
    few = _Needs(game, side, agents[: 4 + 2 * peak(game.lots(1 - side))])
    return few.balance(np.ones(len(few.agents), bool))[1] == total(game.lots(1 - side))


def refuse_any_shortfall(game: GameData, suspects: Sequence[Array]) -> None:
    """`suspects` are some agents of each side."""
    for side, agents in enumerate(suspects):
        needs = _Needs(game, side, agents)
        if needs.falls_short(np.ones(len(needs.agents), bool)):
            chosen = needs.shrunk()
            raise _refusal(game, side, np.sort(needs.agents[chosen]), *needs.balance(chosen))


def _refusal(game: GameData, side: int, agents: Array, needed: int, available: int) -> Infeasible:
    assert game.constraints is not None
    fixed = total(game.constraints.fixed.sold(side, len(game.sides[side]))[agents])
    wanted, at_most = (needed + fixed) * game.lot, (available + fixed) * game.lot
    return Shortfall(side, agents.tolist(), len(agents), wanted, at_most).refusal(game.sides)
