"""GraphML, through networkx."""

import io
import re
from xml.etree.ElementTree import ParseError

import networkx

from equicore.inputs.building import Parts
from equicore.inputs.formats.reading import Reading
from equicore.inputs.graphs import from_graph
from equicore.runtime.errors import InvalidGame


def read(data: bytes, reading: Reading) -> Parts:
    if re.search(rb"<\0?!\0?E\0?N\0?T\0?I\0?T\0?Y", data):
        raise InvalidGame("it declares XML entities, which can inflate without limit")
    try:
        graph = networkx.read_graphml(io.BytesIO(data))
    except (ParseError, networkx.NetworkXError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InvalidGame(f"it is not valid GraphML: {error}") from None
    weight = str(reading.options.weight or "weight")
    graph.graph.pop("tagged_by_side", None)  # the tags have become part of the nodes' text
    for attribute, default in graph.graph.get("node_default", {}).items():
        for _, attributes in graph.nodes(data=True):
            attributes.setdefault(attribute, default)
    if weight in (defaults := graph.graph.get("edge_default", {})):
        for _, _, attributes in graph.edges(data=True):
            attributes.setdefault(weight, defaults[weight])
    if not graph.is_directed() and not networkx.get_node_attributes(graph, "bipartite"):
        reading.guesses.append(
            "no node has the attribute 'bipartite', so the first of each connected part was put on the left"
        )
    reading.form = "a graph"
    parts = from_graph(graph, None, weight, reading.rules)
    reading.count_ignored(parts.weights)
    return parts
