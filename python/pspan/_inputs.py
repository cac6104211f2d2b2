"""Turns the paths and nets that a caller gives into the command's inputs."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeAlias, cast

from pspan import _pm4py
from pspan._errors import UsageError
from pspan._fragment import Fragment
from pspan._options import path_argument
from pspan._pattern import Pattern, json_lines
from pspan._pm4py import PetriNet

Net: TypeAlias = Pattern | Fragment | PetriNet | tuple[PetriNet, Any, Any]
Input: TypeAlias = str | os.PathLike[str] | Net
Inputs: TypeAlias = Input | Iterable[Input] | Mapping[str, Input]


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


def listed(inputs: Inputs) -> list[Input] | Mapping[str, Input]:
    """One input or many, in a form that can be read twice."""
    if isinstance(inputs, Mapping):
        return inputs
    single = isinstance(inputs, str | bytes) or _is_triple(inputs)
    return list(inputs) if isinstance(inputs, Iterable) and not single else [cast(Input, inputs)]


def gather(inputs: Inputs) -> Gathered:
    """Sorts one input or many into paths and nets."""
    given = listed(inputs)
    if not given:
        raise UsageError("no nets were given")
    items = list(given.values()) if isinstance(given, Mapping) else given
    paths = {index: path_argument(item) for index, item in enumerate(items) if isinstance(item, str | os.PathLike)}
    nets = {index: _net(item) for index, item in enumerate(items) if index not in paths}
    if isinstance(given, Mapping):
        keys = [str(key) for key in given]
        net_names, path_names = [keys[index] for index in nets], dict(enumerate(keys[index] for index in paths))
    else:
        net_names, path_names = _names(nets), {}
    return Gathered(list(paths.values()), json_lines(map(_to_dict, nets.values(), net_names)), path_names)


def _is_triple(item: object) -> bool:
    """Whether this is a net with its initial and final markings, as pm4py returns them."""
    return (
        isinstance(item, tuple | list)
        and len(item) == 3
        and isinstance(item[0], PetriNet)
        and all(marking is None or isinstance(marking, Mapping) for marking in item[1:])
    )


def _net(item: Any) -> PetriNet:
    net = item[0] if _is_triple(item) else item
    if not isinstance(net, PetriNet):
        raise TypeError(f"expected a pm4py net, a (net, im, fm) triple, a pattern or a path, not {type(item).__name__}")
    return net


def _names(nets: dict[int, PetriNet]) -> list[str]:
    """Each net's own name, with its position added where that alone would not lead back to it."""
    names = {index: str(net.name or "") for index, net in nets.items()}
    uses = Counter(names.values())
    return [name if name and uses[name] == 1 else f"{name}#{index}" for index, name in names.items()]


def _to_dict(net: PetriNet, name: str) -> dict[str, Any]:
    return net.to_dict() | {"name": name} if isinstance(net, Pattern | Fragment) else _pm4py.to_dict(net, name)
