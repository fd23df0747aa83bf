"""The order in which arcs are priced.

A *round* visits every block, and then again those that gave a pivot, until none does or it has done as much again.
"""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.transport.arcs import Arcs
from equicore.algorithms.transport.paths import scattered
from equicore.model.constraints import UNLIMITED
from equicore.runtime.kernels import NONE, Counts, inline
from equicore.runtime.tuning import tuning

_NODE_COST = 4  # pricing a node's own arcs takes about as long as so many teams
_VISITED, _QUEUED = range(2)


class Blocks(NamedTuple):
    """Block b has the teams from `team[b]` to `team[b + 1]`, and likewise its share of the nodes that are no rows."""

    team: Counts  # a long sparse row spans several blocks
    row: Counts  # the first that begins in the block
    node: Counts
    order: Counts
    queue: Counts  # this round's: the order, and then those to revisit
    state: Counts  # how many of the queue are _VISITED and _QUEUED


def new_blocks(arcs: Arcs, has_hub: bool) -> Blocks:
    """Beside a hub they are scattered, though that costs cache misses: in a sorted input's order its price creeps."""
    start, is_dense = arcs.rows.start, arcs.rows.step != 0
    rows, size = len(start) - 1, tuning.dense_block if is_dense else tuning.sparse_block
    cost = start + np.arange(0, _NODE_COST * (rows + 1), _NODE_COST)
    count = max(min(int(cost[-1]) + _NODE_COST * arcs.first_row, rows * size if is_dense else UNLIMITED) // size, 1)
    numbers = np.arange(count + 1)
    marks = numbers * int(cost[-1]) // count
    row = cost.searchsorted(marks)
    team = start[row]
    if not is_dense:
        team = np.minimum(np.maximum(marks - _NODE_COST * row, start[row - (row > 0)]), team)
    order = scattered(count).astype(np.int64) if has_hub else numbers[:-1]
    queue = np.concatenate((order, order))
    return Blocks(team, row, numbers * (arcs.first_row - 1) // count, order, queue, np.array([0, count]))


@inline
def start_round(blocks: Blocks) -> None:
    blocks.state[_VISITED], blocks.state[_QUEUED] = 0, len(blocks.order)


@inline
def next_block(blocks: Blocks) -> int:
    """NONE at the end of a round."""
    if blocks.state[_VISITED] == blocks.state[_QUEUED]:
        return NONE
    blocks.state[_VISITED] += 1
    return int(blocks.queue[blocks.state[_VISITED] - 1])


@inline
def revisit(blocks: Blocks, block: int) -> None:
    if blocks.state[_QUEUED] < len(blocks.queue):
        blocks.queue[blocks.state[_QUEUED]] = block
        blocks.state[_QUEUED] += 1


@inline
def revisits(blocks: Blocks) -> int:
    """In this round. There are none only if no block gave a pivot."""
    return int(blocks.state[_QUEUED] - len(blocks.order))
