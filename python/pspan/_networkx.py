"""Reads networkx's graphs by their attributes, so that networkx is never imported."""

from collections.abc import Mapping
from typing import Any, Protocol, runtime_checkable

from pspan._ids import claim_id
from pspan._text import Parts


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


def parts(graph: Graph) -> Parts:
    """As in gSpan text, a node is a place and an edge a transition."""
    taken: set[str] = set()
    ids = {node: claim_id(str(node), taken) for node in graph.nodes}
    places = [(ids[node], _label(attributes), None) for node, attributes in graph.nodes(data=True)]
    transitions, arcs = [], []
    for first, second, attributes in graph.edges(data=True):
        edge = claim_id(f"{first}-{second}", taken)
        transitions.append((edge, _label(attributes)))
        arcs.append((ids[first], edge, 1, "normal"))
        source, target = (edge, ids[second]) if graph.is_directed() else (ids[second], edge)
        arcs.append((source, target, 1, "normal"))
    return Parts(places, transitions, arcs, None)


def _label(attributes: Mapping[str, object]) -> str:
    label = attributes.get("label")
    return "" if label is None else str(label)
