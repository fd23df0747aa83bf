"""One side of the market while it is being matched, with each agent's shortlist."""

from typing import NamedTuple

from equicore.algorithms.scan import Scan, new_scan, scan_cost, take_best, write_gains
from equicore.model.teams import BestTeams, Rows, dense_row, is_dense
from equicore.runtime.kernels import NONE, Counts, Index, Values, Weights, copy_into, fill, inline, kernel
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_counts, new_index, new_values, new_weights

HEAD, WAITING, SCALE = range(3)


class Duals(NamedTuple):
    potential: Values
    mate: Index


class Shortlists(NamedTuple):
    """Agent a's are the entries from `first[a]` to `end[a]`. A sparse row is its own shortlist."""

    first: Counts
    end: Counts
    other: Index
    weight: Weights


class Side(NamedTuple):
    """The side whose agents look for partners. While they do, the other side's potentials only rise.

    So a team that was too poor for an agent's shortlist stays below `bound`, and a dense row needs a
    new scan only once its whole shortlist has fallen below that.
    """

    rows: Rows
    short: Shortlists
    bound: Values  # no team off the shortlist has a higher gain; at least 0, the gain of staying single
    potential: Values
    mate: Index
    other_potential: Values
    other_mate: Index
    queue: Index  # a ring of the agents that wait for their turn
    state: Counts  # HEAD and WAITING of the queue; potentials count 1/SCALE of the weights' unit
    scan: Scan
    line: Weights  # a row that does not lie in one piece is gathered here


@kernel
def new_side(work: Workspace, rows: Rows, own: Duals, others: Duals, shortlist: int, infinity: int) -> Side:
    """Nobody waits yet."""
    count, width = len(own.mate), rows.width if is_dense(rows) else 0
    short = Shortlists(rows.start, rows.start[1:], rows.other, rows.weight)
    if is_dense(rows):
        first, room = new_counts(work, count + 1), min(2 * shortlist, 2 * width)
        for agent in range(count + 1):
            first[agent] = agent * room
        end = copy_into(new_counts(work, count), first[:count])
        short = Shortlists(first, end, new_index(work, count * room), new_weights(work, count * room, rows.weight))
    bound, state = fill(new_values(work, count if is_dense(rows) else 0), infinity), fill(new_counts(work, 3), 0)
    state[SCALE] = 1
    queue, scan, line = new_index(work, count), new_scan(work, width, infinity), new_weights(work, width, rows.weight)
    return Side(rows, short, bound, own.potential, own.mate, others.potential, others.mate, queue, state, scan, line)


@kernel
def start_afresh(side: Side) -> None:
    """Nobody has a partner or a potential, and all of this side wait."""
    fill(side.potential, 0)
    fill(side.other_potential, 0)
    fill(side.mate, NONE)
    fill(side.other_mate, NONE)
    fill(side.bound, side.scan.infinity)
    for agent in range(len(side.queue)):
        side.queue[agent] = agent
    side.state[HEAD], side.state[WAITING] = 0, len(side.queue)


@kernel
def turn_round(forward: Side, backward: Side) -> None:
    """Queue the other side's agents that are unmatched but priced."""
    backward.state[WAITING], backward.state[SCALE] = 0, forward.state[SCALE]
    for agent in range(len(backward.mate)):
        if backward.mate[agent] == NONE and backward.potential[agent] > 0:
            enqueue(backward, agent)
    if backward.state[WAITING]:
        # A side's moves lower its own potentials, which voids the other side's bounds.
        fill(forward.bound, forward.scan.infinity)
        fill(backward.bound, forward.scan.infinity)


@inline
def enqueue(side: Side, agent: int) -> None:
    side.queue[queue_index(side, side.state[WAITING])] = agent
    side.state[WAITING] += 1


@inline
def dequeue(side: Side) -> int:
    agent: int = side.queue[side.state[HEAD]]
    side.state[HEAD] = queue_index(side, 1)
    side.state[WAITING] -= 1
    return agent


@inline
def queue_index(side: Side, ahead: int) -> int:
    index: int = side.state[HEAD] + ahead
    return index - len(side.queue) if index >= len(side.queue) else index


@inline
def bound_of(side: Side, agent: int) -> int:
    bound: int = side.bound[agent] if is_dense(side.rows) else 0
    return bound


@inline
def gain_of(side: Side, at: int, scale: int) -> int:
    """The gain of entry `at` of the shortlists."""
    gain: int = side.short.weight[at] * scale - side.other_potential[side.short.other[at]]
    return gain


@inline
def best_offer(work: Workspace, side: Side, agent: int, enough: int) -> tuple[int, int, int]:
    """The best entry on the shortlist, its gain, and a bound on any other team's. Gains are at least 0.

    It rescans the row when a team off the shortlist might be better, and gain more than `enough`.
    """
    scale = side.state[SCALE]
    while True:
        best_at, best, second = NONE, 0, 0
        for at in range(side.short.first[agent], side.short.end[agent]):
            gain = gain_of(side, at, scale)
            second = max(second, min(best, gain))
            best_at = at if gain > best else best_at
            best = max(best, gain)
        count_steps(work, 1 + side.short.end[agent] - side.short.first[agent])
        bound = bound_of(side, agent)
        if bound <= max(best, enough):
            return best_at, best, max(second, bound)
        renew_shortlist(side, agent, scan_row(work, side, agent))


@kernel
def scan_row(work: Workspace, side: Side, agent: int) -> Weights:
    """Write a dense row's gains into the scan, and return its weights."""
    rows, weights = side.rows, side.line
    count_steps(work, scan_cost(rows.width))
    if rows.step == 1:
        weights = dense_row(rows, agent)
    else:
        count_steps(work, rows.width >> 1)
        for other in range(rows.width):
            weights[other] = rows.weight[agent + other * rows.step]
    write_gains(side.scan, weights, side.other_potential, side.state[SCALE])
    return weights


@kernel
def renew_shortlist(side: Side, agent: int, weights: Weights) -> None:
    """Move the best teams of the row that was just scanned onto its shortlist."""
    short, first = side.short, side.short.first[agent]
    count, side.bound[agent] = take_best(side.scan, short.other[first : short.first[agent + 1]], 0, agent)
    short.end[agent] = first + count
    for at in range(first, first + count):
        short.weight[at] = weights[short.other[at]]


@kernel
def unseat(work: Workspace, side: Side, epsilon: int) -> None:
    """Unmatch the agents who could gain more than `epsilon`, and let just those wait."""
    side.state[WAITING] = 0
    for agent in range(len(side.mate)):
        enough = side.potential[agent] + epsilon
        if best_offer(work, side, agent, enough)[1] > enough:
            if side.mate[agent] != NONE:
                side.other_mate[side.mate[agent]] = NONE
                side.mate[agent] = NONE
            enqueue(side, agent)


@kernel
def hand_on_shortlists(work: Workspace, side: Side, best: BestTeams, largest: int) -> None:
    """For later stages, once the potentials are final. A subsidy may have listed pairs that are no teams."""
    short, count = side.short, 0
    for agent in range(len(best.bound)):
        count_steps(work, 1 + short.end[agent] - short.first[agent])
        for at in range(short.first[agent], short.end[agent]):
            best.rows.other[count], best.rows.weight[count] = short.other[at], short.weight[at]
            count += short.weight[at] > 0
        best.rows.start[agent + 1], best.bound[agent] = count, min(side.bound[agent], largest)
