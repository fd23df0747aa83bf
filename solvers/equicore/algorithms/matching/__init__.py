"""A maximum-weight matching, with whole prices that prove it.

Problem
    Choose teams, no two with an agent in common, of the greatest total weight. Any agent may stay single.
    For the weights [[70, 110], [0, 100]], the diagonal is worth 170, and the prices (70, 60) and (0, 40) prove it.

Definitions
    price       An agent's dual variable. Outside this package, the final prices are called *base profits*.
    gain        What a team leaves an agent after the other's price: weight − other price.
    slack       Of a team: price + other price − weight. The team is *tight* if that is 0.
    forward     The side that owns the game's rows, and looks for partners first.
    reverse     The pass in which the other side matches each priced, unmatched agent, or lowers its price to 0.

Invariant
    Matched teams are tight, and no team of an agent who has been served has a negative slack. Once nobody waits
    and every unmatched agent has the price 0, the prices add up to the matching's weight, so both are optimal.

Method and running time
    Shortest augmenting paths take O(nm log n) steps at worst, for n agents and m teams, and nearly O(m) on easy
    markets. So they get a *patience* of about m steps. A dense game then tries them once more, from each agent's
    best weight. When patience runs out in any of these passes, an auction with a shrinking ε finds rough prices,
    in O(nm log W) steps at worst for weights up to W, and paths finish from those. Every choice counts steps,
    never time, so a game always gets the same matching and prices.

References
    R. Jonker and A. Volgenant, "A shortest augmenting path algorithm for dense and sparse linear assignment
    problems", 1987. D. P. Bertsekas, "The auction algorithm: a distributed relaxation method for the assignment
    problem", 1988.
"""

from equicore.algorithms.matching.bidding import find_rough_prices
from equicore.algorithms.matching.paths import ROOT, new_search, run_searches
from equicore.algorithms.matching.side import WAITING, Side
from equicore.algorithms.matching.sides import STAGE, Sides
from equicore.model.split import Split
from equicore.model.teams import Teams
from equicore.model.trades import Matching, Trades
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import NONE
from equicore.runtime.kernels.arithmetic import Arithmetic
from equicore.runtime.tuning import tuning

_ENDLESS = 1 << 62  # the patience of the paths that finish what the auction began


def match(teams: Teams) -> Matching:
    sides = Sides(teams)
    # From prices of 0, the forward pass prices only agents that it matches, so no reverse pass is needed.
    if not _search(sides.forward, sides.arithmetic, _patience(teams)):
        sides = _from_best_weights(teams) or _after_auction(sides)
    forward = sides.forward
    left, right = teams.orient(forward.price, forward.other_price)
    return Matching(Trades.from_partners(teams.orient(forward.mate, forward.other_mate)[0]), Split(left, right, 1))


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
    # A search that has begun is always finished, so that the prices are left consistent.
    while search.state[ROOT] != NONE or (side.state[WAITING] and patience > 0):
        checkpoint(STAGE)
        patience -= arithmetic.kernel(run_searches)(side, search, patience, arithmetic.budget)
    return not side.state[WAITING]
