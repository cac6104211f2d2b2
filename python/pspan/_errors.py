"""What can go wrong. Messages are those of the `pspan` command."""

from pspan._record import RunRecord


class PspanError(Exception):
    """Bad input, a failure to read or write, or no `pspan` command to run."""

    stats: RunRecord | None = None
    """The record of the run, if it came so far as to write one."""


class UsageError(PspanError, ValueError):
    """The options ask for something impossible."""


class PspanWarning(UserWarning):
    """The run succeeded, but something was skipped or guessed."""


class PspanHint(PspanWarning):
    """The result is right for the options given, but others would likely say more."""
