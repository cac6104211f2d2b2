"""The run record of `--stats`."""

import json
import os
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Literal, NamedTuple, Self


class Group(NamedTuple):
    """One side of a comparison."""

    name: str
    nets: int


@dataclass(frozen=True, slots=True)
class RunRecord:
    """The facts of one run of the command."""

    version: str
    arguments: list[str]
    threads: int
    status: int
    """0 if it finished, 1 if it failed, 3 if it stopped at a limit."""
    error: str | None
    stopped_by: Literal["time", "memory"] | None
    nets: int
    skipped: int
    """The bad inputs that were passed over."""
    min_support: int | None
    """For `mine`, `count` and `compare`, the threshold as a number of nets."""
    patterns: int
    seconds: dict[str, float]
    """The "total", and the time of each phase that ran."""
    peak_memory: int | None
    """In bytes, measured as `max_memory` is."""
    complete_to: int | None = None
    """For `mine` and `count`, the least support from which up no pattern is missing, if one is known."""
    counted: int | None = None
    """For `mine` and `count`, the nets that this run had to count. With `state`, the others' counts were kept."""
    groups: tuple[Group, ...] | None = None
    """For `compare`, the two groups."""
    tested: int | None = None
    """For `compare`, the number of patterns tested."""
    output: str | None = None
    """The file that took the result, if one did."""
    started: str | None = None
    """In UTC, as in RFC 3339."""
    added: int | None = None
    """For `pack`, the nets that it added; and likewise those `dropped` and `kept`."""
    dropped: int | None = None
    kept: int | None = None
    files_read: int | None = None
    """For `pack`, the files that it had to open."""

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Self:
        """The record in a file that `--stats` or `stats=` has written."""
        record = json.loads(Path(path).read_bytes())
        if record.get("groups"):
            record["groups"] = tuple(Group(group["name"], group["nets"]) for group in record["groups"])
        # A record of an earlier release lacks some fields.
        return cls(**{field.name: record[field.name] for field in fields(cls) if field.name in record})
