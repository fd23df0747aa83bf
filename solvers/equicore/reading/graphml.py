"""GraphML. networkx's reader skips nested and further graphs and rounds numbers, so the elements are read here."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import networkx
from defusedxml import DefusedXmlException, ElementTree

from equicore.model.agents import Agents
from equicore.reading import headings
from equicore.reading.cells import Cells
from equicore.reading.context import Reading
from equicore.reading.draft import Draft, Extra
from equicore.reading.graphs import split_graph
from equicore.reading.numbering import number_edges
from equicore.runtime.errors import InvalidGame, quote

_MARKS = {"false", "true", "0", "1"}


def read(data: bytes, reading: Reading) -> Draft:
    try:
        graph = _Document(ElementTree.fromstring(data), reading.options.exact).as_graph()
    except DefusedXmlException:
        raise InvalidGame("it declares XML entities, which can inflate without limit") from None
    except (ParseError, LookupError, ValueError) as error:
        if isinstance(error, InvalidGame):
            raise
        raise InvalidGame(f"it is not valid GraphML: {error}") from None
    _mark_sides(graph, reading)
    reading.form, weight = "a graph", _weight_attribute(graph, reading)
    if not graph.graph["has_quantities"] and networkx.get_node_attributes(graph, "quantity"):
        reading.guesses.append("did not use the nodes' 'quantity', as the graph's 'has_quantities' is not true")
    found = split_graph(graph, None, weight)
    sides, rows, columns, numbers = number_edges(found.edges, found.sides[0], found.sides[1], found.locate)
    extras = [
        Extra("quantity", side, Cells(cells, lambda at, side=side: f"node {quote(sides[side].ids[at])}"), "quantity")  # type: ignore[misc]
        for side, cells in enumerate(found.quantities or ())
        if headings.may_guess("quantity", side, reading.options)
    ]
    named = _with_names(graph, sides[0]), _with_names(graph, sides[1])
    return Draft(named, (rows, columns), Cells(list(numbers), found.locate), weight, extras=extras)


class _Document:
    """All its graphs count as one, as GraphML gives their nodes distinct ids."""

    def __init__(self, root: Element, exact: bool) -> None:
        self._root, self._exact = root, exact
        self._keys = {key.attrib["id"]: key for key in _children(root, "key")}

    def as_graph(self) -> Any:
        graphs = [element for element in self._root.iter() if _tag(element) == "graph"]
        if not graphs or any(_tag(element) == "hyperedge" for element in self._root.iter()):
            raise ValueError("it holds a hyperedge" if graphs else "it holds no graph")
        edges = [
            (edge, edge.get("directed", str(each.get("edgedefault") == "directed")).lower() == "true")
            for each in graphs
            for edge in _children(each, "edge")
        ]
        is_directed = all(directed for _, directed in edges) if edges else graphs[0].get("edgedefault") == "directed"
        graph = networkx.MultiDiGraph() if is_directed else networkx.MultiGraph()
        graph.graph["has_quantities"] = str(self._data(graphs[0]).get("has_quantities")).lower() == "true"
        ends = {edge.attrib[end] for edge, _ in edges for end in ("source", "target")}
        for node in (node for each in graphs for node in _children(each, "node")):
            if node.attrib["id"] in graph:
                raise InvalidGame(f"two nodes have the id {quote(node.attrib['id'])}; save each graph by itself")
            if node.attrib["id"] in ends or not any(True for _ in _children(node, "graph")):  # else it is a mere group
                graph.add_nodes_from([(node.attrib["id"], self._data(node))])
        graph.add_edges_from((edge.attrib["source"], edge.attrib["target"], self._data(edge)) for edge, _ in edges)
        return graph

    def _data(self, element: Element) -> dict[str, Any]:
        keys = [key for key in self._keys.values() if key.get("for", "all") in (_tag(element), "all")]
        given = [(key, default) for key in keys for default in _children(key, "default")]
        given += [(self._keys[datum.attrib["key"]], datum) for datum in _children(element, "data")]
        return {
            key.get("attr.name", key.attrib["id"]): self._value(key, (datum.text or "").strip()) for key, datum in given
        }

    def _value(self, key: Element, text: str) -> Any:
        return float(text) if text and key.get("attr.type") in ("float", "double") and not self._exact else text


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _children(element: Element, tag: str) -> Iterator[Element]:
    return (child for child in element if _tag(child) == tag)


def _mark_sides(graph: Any, reading: Reading) -> None:
    """igraph calls the side `type`."""
    if networkx.get_node_attributes(graph, "bipartite"):
        return
    types = {node: str(mark).lower() for node, mark in graph.nodes(data="type")}
    if set(types.values()) <= _MARKS and all(types[one] != types[other] for one, other in graph.edges()):
        networkx.set_node_attributes(graph, types, "bipartite")
    elif not graph.is_directed():
        reading.guesses.append(
            "no node has the attribute 'bipartite' or 'type', so the first of each connected part was put on the left"
        )


def _weight_attribute(graph: Any, reading: Reading) -> str:
    names = {name for *_, attributes in graph.edges(data=True) for name in attributes}
    usual = [name for name in names if headings.role_of(name) in headings.AMOUNT_ROLES]
    if names and not reading.options.weight and "weight" not in names and len(usual) != 1:
        raise InvalidGame(f"its edges have no 'weight' attribute; choose one of {quote(sorted(names))} with --weight")
    return str(reading.options.weight or (usual[0] if len(usual) == 1 else "weight"))


def _with_names(graph: Any, agents: Agents) -> Agents:
    """igraph numbers the nodes, and keeps their ids as `name`."""
    names = tuple(graph.nodes[node].get("name") for node in agents.ids)
    are_numbered = all(re.fullmatch("n[0-9]+", str(node)) for node in graph)
    return Agents(names) if are_numbered and all(names) and len(set(names)) == len(names) else agents
