"""Reads networkx's graphs by their attributes, so that networkx is never imported."""

from collections.abc import Mapping
from typing import Any, Protocol, runtime_checkable

from pspan._ids import claim_id


@runtime_checkable
class Graph(Protocol):
    """What is read of a graph or multigraph, directed or not."""

    @property
    def name(self) -> object: ...
    @property
    def nodes(self) -> Any: ...
    @property
    def edges(self) -> Any: ...
    def is_directed(self) -> bool: ...


def to_dict(graph: Graph, name: str) -> dict[str, Any]:
    """The graph as an object of JSON Lines. As in gSpan text, a node is a place and an edge a transition."""
    taken: set[str] = set()
    ids = {node: claim_id(str(node), taken) for node in graph.nodes}
    places = [{"id": ids[node], "label": _label(attributes)} for node, attributes in graph.nodes(data=True)]
    transitions, arcs = [], []
    for first, second, attributes in graph.edges(data=True):
        edge = claim_id(f"{first}-{second}", taken)
        transitions.append({"id": edge, "label": _label(attributes)})
        arcs.append({"source": ids[first], "target": edge})
        source, target = (edge, ids[second]) if graph.is_directed() else (ids[second], edge)
        arcs.append({"source": source, "target": target})
    return {"name": name, "places": places, "transitions": transitions, "arcs": arcs}


def _label(attributes: Mapping[str, object]) -> str:
    label = attributes.get("label")
    return "" if label is None else str(label)
