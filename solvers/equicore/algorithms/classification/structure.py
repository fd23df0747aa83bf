"""What all best matchings have in common, from one of them.

A deal at its limit has gains of its own, each at least its agent's margin. If every best matching fills it, it is a
*full pair*, and a component by itself. An agent at its minimum may lose.
"""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.classification.components import Fundamentals, find_fundamentals
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.teams import Teams
from equicore.model.trades import Matching
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import peak, widened


class Structure(NamedTuple):
    teams: Teams  # those below their limits
    matching: Matching  # with gains for each deal at its limit
    fundamentals: Fundamentals
    is_full: Array | None  # by deal at its limit; None if there is none
    is_at_minimum: tuple[Array, Array] | None  # by agent; None if nobody is


def find_structure(game: GameData, teams: Teams, matching: Matching) -> Structure:
    teams, matching = _with_own_gains(game, teams, matching)
    is_at_minimum, floors = _who_is_at_minimum(game, matching), None
    if is_at_minimum is not None:
        floors = loose_floors(matching.base, is_at_minimum)
        teams = with_room_for(teams, matching.base, floors)
    fundamentals = find_fundamentals(teams, matching, game.multiples, floors)
    return Structure(teams, matching, fundamentals, _are_full(matching.base, fundamentals), is_at_minimum)


def _with_own_gains(game: GameData, teams: Teams, matching: Matching) -> tuple[Teams, Matching]:
    """A deal at its limit starts as near an equal split as its margins allow, where most fair splits leave it."""
    trades, base = matching.trades, matching.base
    if (is_at_limit := game.are_at_limit(trades)) is None:
        return teams, matching
    left, right = trades.left[is_at_limit], trades.right[is_at_limit]
    teams, weights = teams.taking_out(left, right)
    on_left = np.minimum(np.maximum(weights // 2, base.left[left]), weights - base.right[right])
    base = base.with_own((left, right), (on_left, weights - on_left))
    return teams, matching._replace(base=base, is_at_limit=is_at_limit.astype(np.int32))


def _who_is_at_minimum(game: GameData, matching: Matching) -> tuple[Array, Array] | None:
    if not game.has_minimums:
        return None
    sold = (matching.trades.sold(side, len(game.sides[side])) for side in (0, 1))
    left, right = ((lots == game.minimums(side)) & (lots > 0) for side, lots in enumerate(sold))
    return (left, right) if left.any() or right.any() else None


def loose_floors(base: Split, is_at_minimum: tuple[Array, Array]) -> Split:
    """Leximin goes no lower than the least of any stable split, so these floors do not hold it."""
    low = min(int(base.left.min(initial=0)), int(base.right.min(initial=0))) - 1
    floors = base.each(lambda gains: widened(np.full(len(gains), low, object if low < -(2**60) else np.int64)))
    for side in (0, 1):
        floors.margins.of(side)[~is_at_minimum[side]] = 0
    return floors


def with_room_for(teams: Teams, *splits: Split) -> Teams:
    """Beside a loss, a gain may be far beyond the weights."""
    return teams.bounded_by(teams.largest + sum(max(peak(each.left), peak(each.right)) for each in splits))


def _are_full(base: Split, fundamentals: Fundamentals) -> Array | None:
    """A deal at its limit is full unless it pays both margins, and is in one component with them."""
    if base.own is None:
        return None
    (left, right), component = base.own, fundamentals.left[len(base.margins.left) :]
    pays_more = (base.own_gains(0) != base.left[left]) | (base.own_gains(1) != base.right[right])
    is_full: Array = pays_more | (fundamentals.left[left] != component) | (fundamentals.right[right] != component)
    return is_full
