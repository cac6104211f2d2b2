"""Text as the command reads and writes it."""

import json
import re
from collections.abc import Iterable
from typing import Any

# Control characters, marks of direction and the backslash, as in `\u{1b}`.
_ESCAPE = re.compile(r"\\u\{(1?[0-9a-f]|5c|7f|[89][0-9a-f]|202[89a-e]|206[6-9]|fff[ef])\}")


def unescaped(text: str) -> str:
    """The text with the characters that were spelt out."""
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)


def json_lines(records: Iterable[dict[str, Any]]) -> bytes:
    """Nets as input for the command."""
    return "".join(json.dumps(record) + "\n" for record in records).encode()
