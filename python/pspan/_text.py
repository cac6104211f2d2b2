"""Text as the command reads and writes it."""

import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from json.encoder import encode_basestring_ascii as quote
from typing import Any, NamedTuple

# Control characters, marks of direction and the backslash, as in `\u{1b}`.
_ESCAPE = re.compile(r"\\u\{(1?[0-9a-f]|5c|7f|[89][0-9a-f]|202[89a-e]|206[6-9]|fff[ef])\}")
_encode = json.JSONEncoder(separators=(",", ":")).encode
_LISTS = ("places", "transitions", "arcs")


class Parts(NamedTuple):
    """A net whose nodes and arcs have the fields of `Place`, `Transition` and `Arc`."""

    places: Iterable[tuple[str, str, Any]]
    transitions: Iterable[tuple[str, str]]
    arcs: Iterable[tuple[str, str, Any, str]]
    label_options: Mapping[str, Any] | None


def unescaped(text: str) -> str:
    """The text with the characters that were spelt out."""
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)


def json_lines(records: Iterable[dict[str, Any]]) -> bytes:
    """Nets as input for the command."""
    return b"".join(map(record_line, records))


def record_line(record: dict[str, Any]) -> bytes:
    """A net that is an object of JSON Lines already."""
    lists = {key: _objects(record[key]) for key in _LISTS if key in record}
    others = {key: value for key, value in record.items() if key != "name" and key not in _LISTS}
    return _line(record["name"], lists, others)


def parts_line(net: Parts, name: str) -> bytes:
    """Only a place or an arc with more than the usual fields goes through the encoder."""
    places = [
        f'{{"id":{quote(id)},"label":{quote(label)}}}'
        if capacity is None
        else _encode({"id": id, "label": label, "capacity": capacity})
        for id, label, capacity in net.places
    ]
    transitions = [f'{{"id":{quote(id)},"label":{quote(label)}}}' for id, label in net.transitions]
    arcs = [
        f'{{"source":{quote(source)},"target":{quote(target)}}}'
        if weight == 1 and kind == "normal"
        else _encode({"source": source, "target": target, "weight": weight, "kind": kind})
        for source, target, weight, kind in net.arcs
    ]
    lists = {"places": _joined(places), "transitions": _joined(transitions), "arcs": _joined(arcs)}
    return _line(name, lists, {"label_options": dict(net.label_options)} if net.label_options else {})


def _line(name: str, lists: dict[str, str], others: dict[str, Any]) -> bytes:
    """The name and the lists come first, which is the order that the command reads fastest."""
    fields = [f'"name":{_encode(name)}', *(f'"{key}":{text}' for key, text in lists.items())]
    if others:
        fields.append(_encode(others)[1:-1])
    return f"{{{','.join(fields)}}}\n".encode()


def _objects(items: Any) -> str:
    """A list as JSON. Where all nodes or arcs have just the usual fields, formatting takes half the encoder's time."""
    with suppress(LookupError, TypeError):
        sizes = set(map(len, items)) if isinstance(items, list | tuple) else None
        if sizes == {1}:
            return _joined([f'{{"id":{quote(node["id"])}}}' for node in items])
        if sizes == {2} and "id" in items[0]:
            return _joined([f'{{"id":{quote(node["id"])},"label":{quote(node["label"])}}}' for node in items])
        if sizes == {2}:
            return _joined([f'{{"source":{quote(arc["source"])},"target":{quote(arc["target"])}}}' for arc in items])
    return _encode(items)


def _joined(objects: list[str]) -> str:
    return f"[{','.join(objects)}]"
