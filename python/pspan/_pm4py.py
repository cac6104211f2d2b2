"""Reads pm4py's nets by their attributes, so that pm4py is never imported."""

from collections.abc import Collection
from typing import Any, Protocol, runtime_checkable

from pspan._errors import PspanError

_ARC_CLASSES = {"InhibitorArc": "inhibitor", "ResetArc": "reset"}


@runtime_checkable
class PetriNet(Protocol):
    """What is read of a `pm4py.PetriNet`."""

    @property
    def name(self) -> object: ...
    @property
    def places(self) -> Collection[Any]: ...
    @property
    def transitions(self) -> Collection[Any]: ...
    @property
    def arcs(self) -> Collection[Any]: ...


def to_dict(net: PetriNet, name: str) -> dict[str, Any]:
    """The net as an object of JSON Lines."""
    ids: dict[int, str] = {}
    taken: set[str] = set()

    def describe(nodes: list[tuple[Any, object]]) -> list[dict[str, str]]:
        # pm4py keeps nodes in sets, whose order differs between runs, and lets names repeat.
        records = []
        for node, label in sorted(nodes, key=lambda pair: (str(pair[0].name), str(pair[1]))):
            unique = str(node.name)
            if not unique or unique in taken:
                unique = f"{unique}#{len(taken)}"
            while unique in taken:
                unique += "'"
            taken.add(unique)
            ids[id(node)] = unique
            records.append({"id": unique, "label": "" if label is None else str(label)})
        return records

    transitions = describe([(transition, transition.label) for transition in net.transitions])
    # A place read from PNML has its id as its name, and its name among its properties.
    places = describe([(place, _properties(place).get("place_name_tag", place.name)) for place in net.places])
    arcs = []
    for arc in net.arcs:
        if id(arc.source) not in ids or id(arc.target) not in ids:
            raise PspanError(f"{name}: the arc {arc} ends at a node that is not in the net")
        # The weight goes as text, whatever kind of number it is, and the command judges it.
        ends = {"source": ids[id(arc.source)], "target": ids[id(arc.target)]}
        arcs.append(ends | {"weight": str(arc.weight), "kind": _kind(arc)})
    return {"name": name, "places": places, "transitions": transitions, "arcs": arcs}


def _properties(element: object) -> dict[str, Any]:
    return getattr(element, "properties", None) or {}


def _kind(arc: object) -> str:
    """pm4py marks an arc by its class, by a property or by both."""
    for ancestor in type(arc).__mro__:
        if kind := _ARC_CLASSES.get(ancestor.__name__):
            return kind
    marked = _properties(arc).get("arctype")
    return "normal" if marked in (None, "stochastic_arc") else str(marked)
