"""Text as the command reads and writes it."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from json.encoder import encode_basestring_ascii as quote
from typing import Any

# Control characters, marks of direction and the backslash, as in `\u{1b}`.
_ESCAPE = re.compile(r"\\u\{(1?[0-9a-f]|5c|7f|[89][0-9a-f]|202[89a-e]|206[6-9]|fff[ef])\}")
_encode = json.JSONEncoder(separators=(",", ":")).encode
_LISTS = ("places", "transitions", "arcs")


def unescaped(text: str) -> str:
    """The text with the characters that were spelt out."""
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)


def json_lines(records: Iterable[dict[str, Any]]) -> bytes:
    """Nets as input for the command."""
    return b"".join(map(_line, records))


def _line(record: dict[str, Any]) -> bytes:
    """The name and the lists come first, which is the order that the command reads fastest."""
    fields = [f'"name":{_encode(record["name"])}']
    fields += [f'"{key}":{_objects(record[key])}' for key in _LISTS if key in record]
    if others := {key: value for key, value in record.items() if key != "name" and key not in _LISTS}:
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
