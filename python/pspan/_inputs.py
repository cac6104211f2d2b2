"""Turns the paths and nets that a caller gives into the command's inputs."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeAlias

from pspan import _networkx, _pm4py
from pspan._errors import UsageError
from pspan._fragment import Fragment
from pspan._networkx import Graph
from pspan._options import path_argument
from pspan._pattern import Pattern
from pspan._pm4py import PetriNet
from pspan._text import Parts, parts_line, record_line

Net: TypeAlias = Pattern | Fragment | Mapping[str, Any] | Graph | PetriNet | tuple[PetriNet, Any, Any]
Input: TypeAlias = str | os.PathLike[str] | Net
Inputs: TypeAlias = Input | Iterable[Input] | Mapping[str, Input]

_ACCEPTED = (
    "a path, a pm4py net or (net, im, fm) triple, a networkx graph, or a pattern or its to_dict(), "
    "alone or in an iterable, a dict or a Series"
)


class Gathered(NamedTuple):
    """Paths, and the nets that were given as objects, in JSON Lines."""

    paths: list[str]
    nets: bytes
    names: dict[int, str]
    """For the positions of some paths, what replaces them in the names of their nets."""

    def arguments(self) -> list[str]:
        """The inputs of a command that has `nets` on standard input."""
        names = [f"--input-name={position}={name}" for position, name in self.names.items()]
        return [*names, *self.paths, *(["-"] if self.nets else [])]

    def with_nets_in(self, file: Path) -> Self:
        """The same inputs, which leave standard input free."""
        if not self.nets:
            return self
        file.write_bytes(self.nets)
        return self._replace(paths=[*self.paths, str(file)], nets=b"")

    def followed_by(self, other: Self) -> Self:
        """Both in one. Only `other` may have nets."""
        names = self.names | {len(self.paths) + position: name for position, name in other.names.items()}
        return other._replace(paths=self.paths + other.paths, names=names)


class _Keyed(list[Input]):
    """Inputs with a name for each. Unlike a dict's keys, an index may repeat one."""

    def __init__(self, source: Any) -> None:
        pairs = list(source.items())
        super().__init__(item for _, item in pairs)
        self.names = [str(key) for key, _ in pairs]


def listed(inputs: Any) -> list[Input]:
    """One input or many, in a form that can be read twice."""
    if isinstance(inputs, _Keyed):
        return inputs
    # A DataFrame would give the names of its columns, which would be taken for paths.
    is_table = getattr(inputs, "ndim", 1) != 1
    if isinstance(inputs, str | bytes) or is_table or _is_net(inputs) or not isinstance(inputs, Iterable):
        return [inputs]
    # A Series is no `Mapping`, but has its `items`.
    return _Keyed(inputs) if hasattr(inputs, "items") and not _is_column_of_paths(inputs) else list(inputs)


def gather(inputs: Inputs) -> Gathered:
    """Sorts one input or many into paths and nets."""
    items = listed(inputs)
    if not items:
        raise UsageError("no nets were given")
    paths = {index: path_argument(item) for index, item in enumerate(items) if isinstance(item, str | os.PathLike)}
    nets = {index: _net(item) for index, item in enumerate(items) if index not in paths}
    if isinstance(items, _Keyed):
        net_names = [items.names[index] for index in nets]
        path_names = dict(enumerate(items.names[index] for index in paths))
    else:
        net_names, path_names = _names(nets), {}
    return Gathered(list(paths.values()), b"".join(map(_line, nets.values(), net_names)), path_names)


def _is_column_of_paths(inputs: Any) -> bool:
    """Whether this is a Series of paths whose index only numbers them. The paths are then the better names."""
    return not isinstance(inputs, Mapping) and all(
        isinstance(key, Integral) and isinstance(item, str | os.PathLike) for key, item in inputs.items()
    )


def _is_net(item: object) -> bool:
    # A pattern has the attributes of a pm4py net.
    return _pm4py.is_net(item) or _is_record(item) or _is_triple(item) or isinstance(item, Graph)


def _is_record(item: object) -> bool:
    """Whether this is a net as JSON Lines has it. No input is a list of dicts, so it is no dict of inputs."""
    nodes = item.get("transitions", item.get("places")) if isinstance(item, Mapping) else None
    return isinstance(nodes, list | tuple) and all(issubclass(kind, Mapping) for kind in set(map(type, nodes)))


def _is_triple(item: object) -> bool:
    """Whether this is a net with its initial and final markings, as pm4py returns them."""
    return (
        isinstance(item, tuple | list)
        and len(item) == 3
        and _pm4py.is_net(item[0])
        and all(marking is None or isinstance(marking, Mapping) for marking in item[1:])
    )


def _net(item: Any) -> Any:
    if not _is_net(item):
        raise TypeError(f"expected {_ACCEPTED}, not {type(item).__name__}")
    return item[0] if _is_triple(item) else item


def _names(nets: dict[int, Any]) -> list[str]:
    """Each net's own name, with its position added where that alone would not lead back to it."""
    names = {
        index: str((net.get("name") if isinstance(net, Mapping) else net.name) or "") for index, net in nets.items()
    }
    uses = Counter(names.values())
    return [name if name and uses[name] == 1 else f"{name}#{index}" for index, name in names.items()]


def _line(net: Any, name: str) -> bytes:
    if isinstance(net, Pattern | Fragment):
        return parts_line(Parts(net.places, net.transitions, net.arcs, net.label_options), name)
    if isinstance(net, Mapping):
        return record_line({**net, "name": name})
    return parts_line(_pm4py.parts(net, name) if _pm4py.is_net(net) else _networkx.parts(net), name)
