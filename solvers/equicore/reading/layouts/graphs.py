"""Finds the two sides of a networkx graph."""

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

from equicore.runtime.errors import InvalidGame, quote

_SIDE_MARKS = {
    "0": True,
    "0.0": True,
    "false": True,
    "left": True,
    "1": False,
    "1.0": False,
    "true": False,
    "right": False,
}


class Bipartite(NamedTuple):
    """A graph's edges as (left id, right id, weight), each side's ids, and each side's quantities if it has any."""

    edges: list[tuple[Hashable, Hashable, Any]]
    sides: list[list[Hashable]]
    quantities: list[list[Any]] | None

    def locate(self, edge: int) -> str:
        return f"edge ({quote(self.edges[edge][0])}, {quote(self.edges[edge][1])})"


def split_graph(graph: Any, left: Iterable[Hashable] | None, weight: str | None) -> Bipartite:
    on_left = _sides(graph, left)
    tagged = graph.graph.get("tagged_by_side", False)
    name = {node: node[1] if tagged else node for node in graph}
    edges = []
    for one, other, data in graph.edges(data=True):
        place = f"edge ({quote(one)}, {quote(other)})"
        if on_left[one] == on_left[other]:
            raise InvalidGame(f"{place} joins two agents of one side")
        if weight is not None and weight not in data:
            raise InvalidGame(f"{place} has no {quote(weight)} attribute")
        ends = (one, other) if on_left[one] else (other, one)
        edges.append((name[ends[0]], name[ends[1]], 1 if weight is None else data[weight]))
    nodes = [[node for node in graph if on_left[node] == side] for side in (True, False)]
    quantities = [[graph.nodes[node].get("quantity", 1) for node in side] for side in nodes]
    sides = [[name[node] for node in side] for side in nodes]
    return Bipartite(edges, sides, quantities if graph.graph.get("has_quantities", False) else None)


def _sides(graph: Any, left: Iterable[Hashable] | None) -> dict[Hashable, bool]:
    """For each node, whether it is on the left."""
    if left is not None:
        chosen = set(left)
        if strangers := [node for node in chosen if node not in graph]:
            raise InvalidGame(f"left: {quote(strangers[0])} is not in the graph")
        return {node: node in chosen for node in graph}
    marks = dict(graph.nodes(data="bipartite"))
    if any(mark is not None for mark in marks.values()):
        return {node: _read_mark(node, mark) for node, mark in marks.items()}
    if graph.is_directed():
        return {node: graph.in_degree(node) == 0 for node in graph}
    return _colour(graph)


def _read_mark(node: Hashable, mark: object) -> bool:
    if str(mark).lower() not in _SIDE_MARKS:
        raise InvalidGame(f"node {quote(node)}: 'bipartite' must be 0 or 1, not {quote(mark)}")
    return _SIDE_MARKS[str(mark).lower()]


def _colour(graph: Any) -> dict[Hashable, bool]:
    """The first node of each connected part goes left, and sides alternate from there."""
    import networkx

    on_left: dict[Hashable, bool] = {}
    for first in graph:
        if first not in on_left:
            on_left[first] = True
            for reached_from, node in networkx.bfs_edges(graph, first):
                on_left[node] = not on_left[reached_from]
    return on_left
