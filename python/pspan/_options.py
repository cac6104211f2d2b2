"""Keyword options, and the flags that they stand for."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias, TypedDict

from pspan._errors import UsageError

FilePath: TypeAlias = str | os.PathLike[str]

_PATHS = {"changes", "groups", "label_map", "nets_from", "output", "since", "state", "stats"}


class InputOptions(TypedDict, total=False):
    """The options of every call that reads nets. Each is the flag of the same name."""

    sbml_labels: Literal["names", "ids", "compartments"]
    directed: bool
    skip_invalid: bool
    threads: int | None


class ReadOptions(InputOptions, total=False):
    """The options of every call that compares labels."""

    nets: str | Iterable[str] | None
    nets_from: FilePath | None
    labels: Literal["all", "transitions", "places", "none"]
    relabel: Iterable[tuple[str, str]] | Mapping[str, str]
    ignore_case: bool


class MatchOptions(ReadOptions, total=False):
    """The options of every call that looks for patterns."""

    label_map: FilePath | None
    similar_labels: bool
    time_limit: float | None
    max_memory: int | str | None
    complete_only: bool
    progress: float | None
    stats: FilePath | None


class RunOptions(MatchOptions, total=False):
    """The options of every call that returns patterns."""

    where: bool
    examples: int | None
    output: FilePath | None
    format: str | None


def checked(options: Mapping[str, Any], kind: type) -> dict[str, Any]:
    """The options that are set, in a plain form. All must be keys of the `TypedDict` that `kind` is."""
    known = kind.__annotations__
    plain: dict[str, Any] = {}
    for name, value in options.items():
        if name not in known:
            raise TypeError(f"unexpected option {name!r}; choose from {', '.join(sorted(known))}")
        if known[name] is bool and value in (0, 1):
            value = bool(value)
        if value is None:
            continue
        if name == "relabel" and value is not False:
            value = tuple(value.items() if isinstance(value, Mapping) else value)
            if any(isinstance(rule, str) or len(rule) != 2 for rule in value):
                raise TypeError("relabel takes a list of (regex, text) pairs")
        if name == "nets":
            value = (value,) if isinstance(value, str) else tuple(value)
            if not value:
                raise UsageError("nets is empty, and so keeps no net")
        plain[name] = value
    return plain


def with_json_lines(options: dict[str, Any]) -> dict[str, Any]:
    """`checked` options, and those that have the command print JSON Lines, whatever it writes to an `output`."""
    if "output" in options:
        return options | {"echo": True}
    if "format" in options:
        raise UsageError("format is that of output, which is not given")
    return options | {"format": "jsonl"}


def flags(options: Mapping[str, Any]) -> list[str]:
    """The flags for `checked` options."""
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is False:
            continue
        if name == "relabel":
            words += [word for rule in value for word in (flag, *rule)]
        elif name == "nets":
            words += [f"{flag}={glob}" for glob in value]
        elif name in _PATHS:
            words.append(f"{flag}={path_argument(value)}")
        else:
            words.append(flag if value is True else f"{flag}={value}")
    return words


def path_argument(path: FilePath) -> str:
    """A path that cannot be taken for an option, or for standard input or output."""
    text = os.fspath(path)
    return f"./{text}" if text.startswith("-") else text
