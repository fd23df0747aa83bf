"""Breadth-first search in a graph that is given as a list of arcs."""

from typing import NamedTuple

from equicore.runtime.kernels import NONE, Counts, Index, entry, fill, kernel, prefetch
from equicore.runtime.kernels.grouping import group_by, take
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_index

_LOOKAHEAD = 8


class Adjacency(NamedTuple):
    start: Counts
    head: Index
    arc: Index  # each entry's position in the list of arcs


class Reach(NamedTuple):
    source: Index  # by node: the first of the sources that reaches it, or NONE
    via: Index  # by node: the arc that it was reached along
    reached: Index  # the nodes as they were reached


@entry
def search_from(work: Workspace, tails: Index, heads: Index, nodes: int, source: int) -> Reach:
    return search(work, adjacency(work, tails, heads, nodes), fill(new_index(work, 1), source))


@kernel
def adjacency(work: Workspace, tails: Index, heads: Index, nodes: int) -> Adjacency:
    start, order = group_by(work, tails, nodes)
    return Adjacency(start, take(work, heads, order), order)


@kernel
def search(work: Workspace, arcs: Adjacency, sources: Index) -> Reach:
    """Search from each source in turn, through the nodes that no earlier one reached."""
    nodes, done, count = len(arcs.start) - 1, 0, 0
    source, via, order = fill(new_index(work, nodes), NONE), new_index(work, nodes), new_index(work, nodes)
    for turn in range(len(sources)):
        if turn + 2 * _LOOKAHEAD < len(sources):
            prefetch(arcs.start, sources[turn + 2 * _LOOKAHEAD])
            prefetch(source, sources[turn + 2 * _LOOKAHEAD])
            prefetch(arcs.head, arcs.start[sources[turn + _LOOKAHEAD]])
        if source[sources[turn]] == NONE:
            source[sources[turn]] = order[count] = sources[turn]
            count += 1
        while done < count:
            node, done = order[done], done + 1
            count_steps(work, 4 + 2 * (arcs.start[node + 1] - arcs.start[node]))
            for at in range(arcs.start[node], arcs.start[node + 1]):
                head = arcs.head[at]
                if source[head] == NONE:
                    source[head], via[head], order[count], count = source[node], arcs.arc[at], head, count + 1
    return Reach(source, via, order[:count])
