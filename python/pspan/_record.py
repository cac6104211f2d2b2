"""The run record of `--stats`."""

import json
import os
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Literal, Self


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
    """For `mine` and `count`, the threshold as a number of nets."""
    patterns: int
    seconds: dict[str, float]
    """The "total", and the time of each phase that ran."""
    peak_memory: int | None
    """In bytes, measured as `max_memory` is."""

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Self:
        """The record in a file that `--stats` or `stats=` has written."""
        record = json.loads(Path(path).read_bytes())
        return cls(**{field.name: record[field.name] for field in fields(cls)})
