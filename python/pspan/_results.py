"""Reads the command's results. The entries of `nets` can be millions, so they stay text until they are read."""

import json
from collections.abc import Callable, Iterator
from typing import Any

# A string has its quotes escaped, so these can only be the last two fields of a result.
_NETS = b',"nets":'
_LABEL_OPTIONS = b',"label_options":'


class UnreadList:
    """A list, as JSON."""

    def __init__(self, text: bytes) -> None:
        self.text = text


def records(output: bytes) -> Iterator[dict[str, Any]]:
    """Each line as a dict, whose `nets` is an `UnreadList`."""
    start = 0
    while (end := output.find(b"\n", start)) >= 0:
        before = output.find(_NETS, start, end)
        if before < 0:
            yield json.loads(output[start:end])
        else:
            after = output.rfind(_LABEL_OPTIONS, before, end)
            after = end - 1 if after < 0 else after
            nets = UnreadList(output[before + len(_NETS) : after])
            yield json.loads(output[start:before] + output[after:end]) | {"nets": nets}
        start = end + 1


def read_on_first_use(cls: type, name: str, read_item: Callable[[dict[str, Any]], object]) -> None:
    """Lets a slot of `cls` be given an `UnreadList`. Whoever looks at it finds a tuple of the items."""
    slot = getattr(cls, name)

    def get(owner: object) -> object:
        value = slot.__get__(owner)
        if isinstance(value, UnreadList):
            # Each dict is gone before the next is made, so the garbage collector never has to scan them.
            value = tuple(json.loads(value.text, object_hook=read_item))
            slot.__set__(owner, value)
        return value

    setattr(cls, name, property(get, slot.__set__))
