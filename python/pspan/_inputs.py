"""Turns the paths and nets that a caller gives into the command's inputs."""

import json
import os
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from pspan import _binary, _pm4py
from pspan._errors import PspanError, PspanWarning, UsageError
from pspan._fragment import Fragment
from pspan._pattern import Pattern, json_lines
from pspan._pm4py import PetriNet

Net: TypeAlias = Pattern | Fragment | PetriNet | tuple[PetriNet, Any, Any]
Input: TypeAlias = str | os.PathLike[str] | Net
Inputs: TypeAlias = Input | Iterable[Input] | Mapping[str, Input]


class Gathered(NamedTuple):
    """Paths, and the nets that were given as objects, in JSON Lines."""

    paths: list[str]
    nets: bytes

    def arguments(self) -> list[str]:
        """The inputs of a command that has `nets` on standard input."""
        return [*self.paths, "-"] if self.nets else self.paths


def gather(inputs: Inputs, *, skip_invalid: bool = False) -> Gathered:
    """Sorts one input or many into paths and nets."""
    if isinstance(inputs, Mapping):
        named = (net for name, item in inputs.items() for net in _named(item, str(name), skip_invalid))
        gathered = Gathered([], json_lines(named))
    else:
        single = isinstance(inputs, str | bytes) or _is_triple(inputs)
        items = list(inputs) if isinstance(inputs, Iterable) and not single else [inputs]
        paths = [_path(item) for item in items if isinstance(item, str | os.PathLike)]
        nets = {index: _net(item) for index, item in enumerate(items) if not isinstance(item, str | os.PathLike)}
        gathered = Gathered(paths, json_lines(map(_to_dict, nets.values(), _names(nets))))
    if not gathered.arguments():
        raise UsageError("no nets were given")
    return gathered


def _named(item: Input, name: str, skip_invalid: bool) -> list[dict[str, Any]]:
    """The nets of one value of a dict. Its key takes the place of the path in their names."""
    if not isinstance(item, str | os.PathLike):
        return [_to_dict(_net(item), name)]
    path = _path(item)
    nets = _read(path, skip_invalid)
    for net in nets:
        rest = net["name"].removeprefix(path.rstrip("/"))
        if rest != net["name"] and rest[:1] in "/#:":
            net["name"] = name + rest
        else:
            net["name"] = name if len(nets) == 1 else f"{name}/{net['name']}"
    return nets


def _read(path: str, skip_invalid: bool) -> list[dict[str, Any]]:
    flags = ["--skip-invalid"] if skip_invalid else []
    try:
        outcome = _binary.run(["convert", "--format=jsonl", "--quiet", *flags, path])
    except PspanError as error:
        # The command fails when it is left with no net, but other paths may have some.
        if not (skip_invalid and Path(path).exists()):
            raise
        outcome = _binary.Outcome(b"", f"skipped {error}", partial=False)
    if outcome.message:
        warnings.warn(outcome.message, PspanWarning, stacklevel=2)
    return [json.loads(line) for line in outcome.output.splitlines()]


def _path(path: str | os.PathLike[str]) -> str:
    """A path that cannot be taken for an option or for standard input."""
    text = os.fspath(path)
    return f"./{text}" if text.startswith("-") else text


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
