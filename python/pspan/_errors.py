"""What can go wrong. Messages are those of the `pspan` command."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pspan._pattern import Patterns


class PspanError(Exception):
    """Bad input, a failure to read or write, or no `pspan` command to run."""


class UsageError(PspanError, ValueError):
    """The options ask for something impossible."""


class LimitError(PspanError):
    """The run stopped at its time or memory limit, so its result is partial."""

    patterns: "Patterns"
    """The patterns found until then, each with its exact support. Empty after `count`."""

    count: int
    """How many patterns were found until then."""


class PspanWarning(UserWarning):
    """The run succeeded, but something was skipped or guessed."""
