"""Keyword options, and the flags that they stand for."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypedDict


class ReadOptions(TypedDict, total=False):
    """The options of every call that reads nets. Each is the flag of the same name."""

    labels: Literal["all", "transitions", "places", "none"]
    relabel: Iterable[tuple[str, str]] | Mapping[str, str]
    ignore_case: bool
    skip_invalid: bool
    threads: int | None


class RunOptions(ReadOptions, total=False):
    """The options of every call that looks for patterns."""

    label_map: str | os.PathLike[str] | None
    similar_labels: bool
    where: bool
    examples: int | None
    time_limit: float | None
    max_memory: int | str | None
    progress: float | None
    stats: str | os.PathLike[str] | None


def flags(options: Mapping[str, Any], known: frozenset[str]) -> list[str]:
    """The flags for `options`, which must all be `known`."""
    words = []
    for name, value in options.items():
        if name not in known:
            raise TypeError(f"unexpected option {name!r}; choose from {', '.join(sorted(known))}")
        flag = "--" + name.replace("_", "-")
        if value is None or value is False:
            continue
        if name == "relabel":
            for rule in value.items() if isinstance(value, Mapping) else value:
                if isinstance(rule, str) or len(rule) != 2:
                    raise TypeError("relabel takes a list of (regex, text) pairs")
                words += [flag, *rule]
        elif name in ("label_map", "stats"):
            # Not `-`, as standard input and output carry the nets and the result.
            path = os.fspath(value)
            words.append(f"{flag}={'./-' if path == '-' else path}")
        else:
            words.append(flag if value is True else f"{flag}={value}")
    return words
