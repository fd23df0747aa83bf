"""Conversions between games and networkx graphs."""

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from equicore.inputs.bare_weights import from_edges
from equicore.inputs.stated import Stated
from equicore.model.rules import Rules
from equicore.model.units import QUANTITIES
from equicore.reading.layouts.graphs import split_graph
from equicore.runtime.errors import InvalidGame, quote


def from_graph(
    graph: Any, left: Iterable[Hashable] | None, weight: str | None, keywords: Mapping[str, Any], rules: Rules
) -> Stated:
    """The caller's quantities, if it gives any, replace the graph's."""
    if not hasattr(graph, "is_directed"):
        raise InvalidGame(f"expected a networkx graph, got {quote(graph)}")
    found = split_graph(graph, left, weight)
    if found.quantities is not None and all(keywords[place] is None for place in QUANTITIES):
        keywords = {**keywords, **dict(zip(QUANTITIES, found.quantities, strict=True))}
    return from_edges(found.edges, found.sides[0], found.sides[1], keywords, rules, found.locate)


def to_graph(
    left: Iterable[Hashable],
    right: Iterable[Hashable],
    edges: Iterable[tuple[Any, Any, Any]],
    quantities: tuple[Mapping[Hashable, Fraction], ...] | None,
) -> Any:
    import networkx

    tagged = not set(left).isdisjoint(right)

    def node(side: str, agent: Hashable) -> Hashable:
        return (side, agent) if tagged else agent

    graph = networkx.Graph(tagged_by_side=tagged)
    graph.add_nodes_from((node("left", agent) for agent in left), bipartite=0)
    graph.add_nodes_from((node("right", agent) for agent in right), bipartite=1)
    graph.add_weighted_edges_from(
        (node("left", one), node("right", other), _plain(weight)) for one, other, weight in edges
    )
    if quantities is not None:
        graph.graph["has_quantities"] = True
        for side, by_agent in zip(("left", "right"), quantities, strict=True):
            graph.add_nodes_from((node(side, agent), {"quantity": _plain(each)}) for agent, each in by_agent.items())
    return graph


def _plain(number: Fraction | float) -> Fraction | float:
    return int(number) if isinstance(number, Fraction) and number.denominator == 1 else number
