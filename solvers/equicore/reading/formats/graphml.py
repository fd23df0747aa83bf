"""GraphML. networkx's reader skips nested and further graphs and rounds numbers, so the elements are read here."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import networkx
from defusedxml import DefusedXmlException, ElementTree

from equicore.reading.context import Reading
from equicore.runtime.errors import InvalidGame, quote


def read(data: bytes, reading: Reading) -> Any:
    try:
        return _Document(ElementTree.fromstring(data), reading.options.exact).as_graph()
    except DefusedXmlException:
        raise InvalidGame("it declares XML entities, which can inflate without limit") from None
    except (ParseError, LookupError, ValueError) as error:
        if isinstance(error, InvalidGame):
            raise
        raise InvalidGame(f"it is not valid GraphML: {error}") from None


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
            if node.attrib["id"] in ends or not any(True for _ in _children(node, "graph")):  # else it is a mere folder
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
