"""Finds and runs the `pspan` command."""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pspan._errors import PspanError, UsageError
from pspan._record import RunRecord

USAGE_STATUS = 2
LIMIT_STATUS = 3
_HINT = b"hint: "
# Well within what any system allows for one argument, and for all of them.
_LONGEST_COMMAND_LINE = 20_000


def find() -> str:
    """The command named by PSPAN, or else the one installed with this package, or else the one on PATH."""
    if chosen := os.environ.get("PSPAN"):
        found, fault = shutil.which(chosen), f"PSPAN is set to {chosen}, which is not a program"
    else:
        found, fault = _installed() or shutil.which("pspan"), "cannot find the pspan command: reinstall it or set PSPAN"
    if found is None:
        raise PspanError(fault)
    return found


@cache
def _installed() -> str | None:
    """Where the wheel put the command, which is not on PATH unless its environment is activated."""
    from importlib import metadata  # Slow to import.

    site = Path(__file__).parent.parent
    wheels = metadata.distributions(name="pspan", path=[str(site)])
    recorded = [file.locate() for wheel in wheels for file in wheel.files or () if file.name == "pspan"]
    # `pip install --target` moves the command after it has written the record.
    return next(filter(None, (shutil.which(str(path)) for path in [site / "bin/pspan", *recorded])), None)


def version() -> str:
    """The version of the `pspan` command that this package runs."""
    return run(["--version"]).output.decode().strip().removeprefix("pspan ")


class Outcome(NamedTuple):
    """A run that gave results."""

    output: bytes
    message: str
    hints: list[str]
    partial: bool
    stats: RunRecord | None = None


def run(arguments: Sequence[str], stdin: bytes = b"") -> Outcome:
    """Runs the command, and raises unless it finished or stopped at a limit."""
    program = find()
    lines: list[bytes] = []
    ours, theirs = os.pipe()
    listener = threading.Thread(target=_listen, args=(ours, lines), daemon=True)
    listener.start()
    try:
        with _command_line(arguments) as words:
            done = subprocess.run([program, *words], input=stdin, stdout=subprocess.PIPE, stderr=theirs, check=False)
    except OSError as error:
        raise PspanError(f"cannot run {program}: {error.strerror}") from error
    finally:
        os.close(theirs)
    listener.join()
    hints = [line.removeprefix(_HINT).decode(errors="replace").strip() for line in lines if line.startswith(_HINT)]
    said = message(b"".join(line for line in lines if not line.startswith(_HINT)), done.returncode)
    if done.returncode not in (0, LIMIT_STATUS):
        raise (UsageError if done.returncode == USAGE_STATUS else PspanError)(said)
    return Outcome(done.stdout, said, hints, partial=done.returncode == LIMIT_STATUS)


@contextmanager
def _command_line(arguments: Sequence[str]) -> Iterator[Sequence[str]]:
    """The arguments, or if they are long, the name of a file that holds them."""
    if any("\0" in argument for argument in arguments):
        raise UsageError("a path, a name or an option holds a zero byte")
    if sum(len(argument) + 1 for argument in arguments) <= _LONGEST_COMMAND_LINE:
        yield arguments
        return
    with tempfile.NamedTemporaryFile(prefix="pspan-arguments-") as file:
        file.writelines(os.fsencode(argument) + b"\0" for argument in arguments)
        file.flush()
        yield [f"@{file.name}"]


def _listen(descriptor: int, lines: list[bytes]) -> None:
    """Passes lines of progress on as they come, and keeps all others."""
    with os.fdopen(descriptor, "rb") as stderr:
        for line in stderr:
            if line.startswith(b"progress: "):
                print(line.decode(), end="", file=sys.stderr, flush=True)
            else:
                lines.append(line)


def message(stderr: bytes, status: int) -> str:
    """What the command said, without the parts that only make sense in a shell."""
    text = re.sub(r"(?m)^(pspan: )?(error|warning): ", "", stderr.decode(errors="replace"))
    text = re.split(r"\n+(?:Usage:|For more information)", text)[0].strip()
    # After Ctrl-C the command says that it was interrupted, and then dies by the signal.
    if status < 0 and not (status == -signal.SIGINT and text):
        return f"{text}\npspan was ended by signal {-status} ({signal.strsignal(-status)})".lstrip()
    return text or (f"pspan ended with status {status}" if status else "")
