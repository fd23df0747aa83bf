"""A draft from the graph that a file holds."""

import re
from functools import partial
from typing import Any

import networkx

from equicore.model.agents import Agents
from equicore.reading.context import Reading
from equicore.reading.layouts.graphs import split_graph
from equicore.reading.meaning import headings
from equicore.reading.meaning.draft import Attribute, Draft
from equicore.reading.notes import Remedy
from equicore.reading.sheets.cells import Cells
from equicore.reading.sheets.numbering import number_edges
from equicore.runtime.errors import quote

_MARKS = {"false", "true", "0", "1"}


def draft_graph(graph: Any, reading: Reading) -> Draft:
    _mark_sides(graph, reading)
    reading.form, weight = "a graph", _weight_attribute(graph, reading)
    if not graph.graph["has_quantities"] and networkx.get_node_attributes(graph, "quantity"):
        reading.doubt("did not use the nodes' 'quantity', as the graph's 'has_quantities' is not true")
    found = split_graph(graph, None, weight)
    sides, rows, columns, numbers = number_edges(found.edges, found.sides[0], found.sides[1], found.locate)
    attributes = [
        Attribute("quantity", side, Cells(cells, partial(_name_node, sides[side])), "quantity")
        for side, cells in enumerate(found.quantities or ())
        if headings.may_guess("quantity", side, reading.options)
    ]
    named = _with_names(graph, sides[0]), _with_names(graph, sides[1])
    return Draft(named, (rows, columns), Cells(list(numbers), found.locate), weight or "", attributes=attributes)


def _name_node(agents: Agents, position: int) -> str:
    return f"node {quote(agents.ids[position])}"


def _mark_sides(graph: Any, reading: Reading) -> None:
    """igraph calls the side `type`."""
    if networkx.get_node_attributes(graph, "bipartite"):
        return
    types = {node: str(mark).lower() for node, mark in graph.nodes(data="type")}
    if set(types.values()) <= _MARKS and all(types[one] != types[other] for one, other in graph.edges()):
        networkx.set_node_attributes(graph, types, "bipartite")
    elif not graph.is_directed():
        reading.doubt(
            "no node has the attribute 'bipartite' or 'type', so the first of each connected part was put on the left"
        )


def _weight_attribute(graph: Any, reading: Reading) -> str | None:
    """None if each edge is to count as 1. An attribute with parts, such as `graphics`, only says how it is drawn."""
    if headings.is_off(reading.options.weight):
        return None
    attributes = (each for *_, edge in graph.edges(data=True) for each in edge.items())
    names = {name for name, value in attributes if not isinstance(value, dict)}
    usual = [name for name in names if headings.role_of(name) in headings.AMOUNT_ROLES]
    if graph.number_of_edges() and not reading.options.weight and "weight" not in names and len(usual) != 1:
        others = f", only {quote(sorted(names))}" if names else ""
        raise reading.refusal(
            f"its edges have no 'weight' attribute{others}",
            *(Remedy(f"to use {quote(name)}", {"weight": name}) for name in sorted(names)[:8]),
            Remedy("to count each edge as 1, and so match as many as possible", {"weight": "none"}),
        )
    return str(reading.options.weight or (usual[0] if len(usual) == 1 else "weight"))


def _with_names(graph: Any, agents: Agents) -> Agents:
    """igraph numbers the nodes, and keeps their ids as `name`."""
    names = tuple(graph.nodes[node].get("name") for node in agents.ids)
    are_numbered = all(re.fullmatch("n[0-9]+", str(node)) for node in graph)
    return Agents(names) if are_numbered and all(names) and len(set(names)) == len(names) else agents
