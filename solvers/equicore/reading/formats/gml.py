"""GML, as networkx, igraph and Gephi write it."""

import re
from typing import Any

import networkx

from equicore.reading.context import Reading
from equicore.reading.formats.guards import reading_a
from equicore.reading.formats.source import decode

_TEXT_OR_REAL = re.compile(
    r'"[^"]*"|(?<=\s)([-+]?(?:[0-9]*\.[0-9]+|[0-9]+\.|[0-9]+(?=[eE]))(?:[eE][-+]?[0-9]+)?)(?![^\s\]])'
)


def read(data: bytes, reading: Reading) -> Any:
    # networkx would round a real to a double, and take 1e5 for a number and a key. As text, each is read whole.
    text = _TEXT_OR_REAL.sub(lambda match: f'"{match[1]}"' if match[1] else match[0], decode(data, reading))
    with reading_a("GML file"):
        graph = networkx.parse_gml(text, label=None)
    for key in ("label", "name", None):
        names = {node: attributes.get(key) if key else node for node, attributes in graph.nodes(data=True)}
        if None not in names.values() and len({*map(str, names.values())}) == len(names):
            break
    graph.graph["has_quantities"] = str(graph.graph.get("has_quantities")).lower() in ("1", "true")
    return networkx.relabel_nodes(graph, {node: str(name) for node, name in names.items()})
