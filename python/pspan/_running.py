"""Runs a command on a caller's inputs, and turns what it says into warnings and errors."""

import os
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, Self

from pspan import _binary
from pspan._binary import Outcome
from pspan._errors import PspanError, PspanHint, PspanWarning
from pspan._inputs import Gathered
from pspan._options import flags
from pspan._pattern import Patterns
from pspan._record import RunRecord


class LimitError(PspanError):
    """The run stopped at its time or memory limit, so its result is partial."""

    patterns: Patterns
    """The patterns found until then, each with its exact support. Empty after `count` or with `complete_only`."""

    count: int
    """How many patterns were found until then."""

    @property
    def complete_to(self) -> int | None:
        """After `mine` or `count`, the least support from which up no pattern is missing, if one is known."""
        return None if self.stats is None else self.stats.complete_to

    @classmethod
    def _of(cls, outcome: Outcome, patterns: Patterns, count: int) -> Self:
        error = cls(outcome.message)
        error.patterns, error.count, error.stats = patterns, count, outcome.stats
        return error


def run(command: list[str], options: Mapping[str, Any], gathered: Gathered, *, records: bool = True) -> Outcome:
    """Call this straight from a public function, so that a warning points at that function's caller.

    `options` must be `checked`. If the command `records` its run, the outcome and any error carry the record.
    """
    arguments = [*command, *flags(options)]
    with ExitStack() as stack:
        record = options.get("stats") or None
        if records and record is None and (record := stack.enter_context(_scratch_file())):
            arguments.append(f"--stats={record}")
        before = _identity(record)
        try:
            outcome = _binary.run([*arguments, "--quiet", "--hints", *gathered.arguments()], gathered.nets)
        except PspanError as error:
            error.stats = _new_record(record, before)
            raise
        outcome = outcome._replace(stats=_new_record(record, before))
    if outcome.message and not outcome.partial:
        warnings.warn(outcome.message, PspanWarning, stacklevel=3)
    for hint in outcome.hints:
        warnings.warn(hint, PspanHint, stacklevel=3)
    return outcome


@contextmanager
def _scratch_file() -> Iterator[Path | None]:
    """None if there is no folder for temporary files, which is no reason to fail."""
    with ExitStack() as stack:
        path = None
        with suppress(OSError):
            path = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="pspan-")), "run.json")
        yield path


def _identity(path: str | os.PathLike[str] | None) -> int | None:
    """Changes when a file is replaced, as a record always is."""
    with suppress(OSError):
        if path is not None and Path(path).is_file():
            return Path(path).stat().st_ino
    return None


def _new_record(path: str | os.PathLike[str] | None, before: int | None) -> RunRecord | None:
    return None if path is None or _identity(path) in (None, before) else RunRecord.read(path)
