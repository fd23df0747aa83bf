"""Maximum-weight matching with exact prices.

Shortest augmenting paths finish easy markets by themselves. When they prove slow, an auction with a
shrinking ε finds rough prices, and the paths finish from those. Every choice counts steps, never time,
so a game always gets the same matching and prices.
"""

from typing import NamedTuple

from equicore.algorithms.matching.bidding import find_rough_prices
from equicore.algorithms.matching.paths import ROOT, new_search, run_searches
from equicore.algorithms.matching.side import WAITING, Side
from equicore.algorithms.matching.sides import STAGE, Sides
from equicore.model.split import Split
from equicore.model.teams import Teams
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import NONE, Index
from equicore.runtime.kernels.arithmetic import Arithmetic
from equicore.runtime.tuning import tuning

_ENDLESS = 1 << 62  # the patience of the paths that finish what the auction began


class Matching(NamedTuple):
    """A best matching. Its prices are whole, and are the *base* profits: a split that is in the core."""

    left_mate: Index
    right_mate: Index
    base: Split


def match(teams: Teams) -> Matching:
    sides = Sides(teams)
    # From prices of 0, the forward pass prices only agents that it matches, so no reverse pass is needed.
    if not _search(sides.forward, sides.arithmetic, _patience(teams)):
        sides = _from_best_weights(teams) or _after_auction(sides)
    forward = sides.forward
    left, right = teams.orient(forward.price, forward.other_price)
    return Matching(*teams.orient(forward.mate, forward.other_mate), Split(left, right, 1))


def _from_best_weights(teams: Teams) -> Sides | None:
    """A second try for a dense game, which succeeds if its rows are much alike."""
    if not teams.is_dense:
        return None
    sides = Sides(teams)
    sides.price_by_best_weights()
    return sides if _search_both_ways(sides, _patience(teams) // 2) else None


def _after_auction(sides: Sides) -> Sides:
    if not sides.teams.is_dense:
        # Paths leave uncontested prices at 0, and an agent with many teams would bid them up one by one.
        sides = Sides(sides.teams)
    find_rough_prices(sides)
    sides.unseat(0)
    _search_both_ways(sides, _ENDLESS)
    return sides


def _search_both_ways(sides: Sides, patience: int) -> bool:
    """The forward pass, then the reverse pass. Returns False if either runs out of `patience`."""
    if not _search(sides.forward, sides.arithmetic, patience):
        return False
    backward = sides.turn_round()
    return backward is None or _search(backward, sides.arithmetic, patience)


def _patience(teams: Teams) -> int:
    """The steps that paths get before the auction is called: about what its first round would take."""
    if teams.is_dense:
        return tuning.path_patience * (100 * min(teams.shape) + teams.size // 4)
    return tuning.path_patience * (min(100 * teams.shape[0], 10_000) + teams.size)


def _search(side: Side, arithmetic: Arithmetic, patience: int) -> bool:
    """Serve the waiting agents exactly. Returns False if `patience` ran out with some still waiting."""
    search = new_search(side, arithmetic)
    while search.state[ROOT] != NONE or (side.state[WAITING] and patience > 0):
        checkpoint(STAGE)
        patience -= arithmetic.kernel(run_searches)(side, search, patience, arithmetic.budget)
    return not side.state[WAITING]
