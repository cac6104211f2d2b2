"""pm4py's nets. They are read by their attributes, so that pm4py is imported only to make one."""

from collections.abc import Collection
from functools import cache
from typing import Any, Protocol, TypeGuard

from pspan._errors import PspanError
from pspan._ids import unique_ids
from pspan._text import Parts

_ARC_CLASSES = {"InhibitorArc": "inhibitor", "ResetArc": "reset"}
_PLACE_LABEL = "place_name_tag"
# Begins the key of a property that holds what pm4py has no field for.
_OWN = "pspan_"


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


def is_net(item: object) -> TypeGuard[PetriNet]:
    """Whether it has those attributes. `isinstance` on a protocol would cost a tenth of sending a net."""
    return hasattr(item, "places") and hasattr(item, "transitions") and hasattr(item, "arcs") and hasattr(item, "name")


def parts(net: PetriNet, name: str) -> Parts:
    """The time goes with the calls for each node and arc, so there are few. `name` is for messages."""
    # pm4py keeps nodes in sets, whose order differs between runs, and lets names repeat.
    transitions = sorted([(str(one.name), _text(one.label), id(one), None) for one in net.transitions])
    places = sorted(map(_place, net.places))
    nodes = transitions + places
    ids = dict(zip([node[2] for node in nodes], unique_ids([node[0] for node in nodes]), strict=True))
    return Parts(
        [(ids[key], label, capacity) for _, label, key, capacity in places],
        [(ids[key], label) for _, label, key, _ in transitions],
        _arcs(net, name, ids),
        _properties(net).get(_OWN + "label_options"),
    )


def _text(label: object) -> str:
    return "" if label is None else str(label)


def _place(place: Any) -> tuple[str, str, int, Any]:
    """Its name, label, identity and capacity."""
    properties = _properties(place)
    # A place read from PNML has its id as its name, and its name among its properties.
    label = _text(properties.get(_PLACE_LABEL, place.name))
    return str(place.name), label, id(place), properties.get(_OWN + "capacity")


def _arcs(net: PetriNet, name: str, ids: dict[int, str]) -> list[tuple[str, str, Any, str]]:
    """`ids` has the id of each node, by its identity."""
    has_special_class = any(map(_kind_of_class, set(map(type, net.arcs))))
    arcs = []
    for arc in net.arcs:
        # Any other kind of number goes as text, and the command judges it.
        weight = arc.weight if type(arc.weight) is int else str(arc.weight)
        kind = _kind(arc) if has_special_class or getattr(arc, "properties", None) else "normal"
        try:
            arcs.append((ids[id(arc.source)], ids[id(arc.target)], weight, kind))
        except KeyError:
            raise PspanError(f"{name}: the arc {arc} ends at a node that is not in the net") from None
    return arcs


def from_dict(record: dict[str, Any]) -> tuple[Any, Any, Any]:
    """The net of a pattern's `to_dict()`, and two empty markings."""
    try:
        from pm4py.objects.petri_net.obj import Marking, PetriNet, ResetInhibitorNet
    except ImportError as error:
        raise ImportError("to_pm4py needs pm4py: install it") from error
    classes = {kind: getattr(ResetInhibitorNet, name) for name, kind in _ARC_CLASSES.items()}
    net_class = ResetInhibitorNet if any(arc["kind"] in classes for arc in record["arcs"]) else PetriNet
    net = net_class(record["name"], properties=_to_keep(record, "label_options"))
    places = {
        place["id"]: PetriNet.Place(
            place["id"], properties={_PLACE_LABEL: place["label"]} | _to_keep(place, "capacity")
        )
        for place in record["places"]
    }
    transitions = {one["id"]: PetriNet.Transition(one["id"], one["label"] or None) for one in record["transitions"]}
    net.places.update(places.values())
    net.transitions.update(transitions.values())
    nodes = places | transitions
    for arc in record["arcs"]:
        properties = {} if arc["kind"] == "normal" else {"arctype": arc["kind"]}
        arc_class = classes.get(arc["kind"], PetriNet.Arc)
        made = arc_class(nodes[arc["source"]], nodes[arc["target"]], arc["weight"], properties)
        net.arcs.add(made)
        made.source.out_arcs.add(made)
        made.target.in_arcs.add(made)
    return net, Marking(), Marking()


def _to_keep(record: dict[str, Any], field: str) -> dict[str, Any]:
    return {_OWN + field: record[field]} if record.get(field) else {}


def _properties(element: object) -> dict[str, Any]:
    return getattr(element, "properties", None) or {}


def _kind(arc: object) -> str:
    """pm4py marks an arc by its class, by a property or by both."""
    arc_class: type = type(arc)
    marked = _kind_of_class(arc_class) or _properties(arc).get("arctype")
    return "normal" if marked in (None, "stochastic_arc") else str(marked)


@cache
def _kind_of_class(arc_class: type) -> str | None:
    return next(filter(None, (_ARC_CLASSES.get(ancestor.__name__) for ancestor in arc_class.__mro__)), None)
