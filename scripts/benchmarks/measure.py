"""Runs commands in turns, and prints what they took."""

import json
import os
import re
import resource
import shlex
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

Words = Sequence[str | Path]
LIMIT_STATUS = 3
ABSENT = "-"


@dataclass(frozen=True)
class Command:
    words: Words
    threads: int
    runs: int
    has_record: bool = False
    """Whether it takes `--stats`."""
    address_space: int | None = None
    prepare: Callable[[], object] | None = None
    """Called before each run, outside its time."""


@dataclass(frozen=True)
class Measurement:
    seconds: float
    peak: int
    heap: int
    stdout: str
    stderr: str
    failure: str | None
    record: dict[str, Any] = field(default_factory=dict)

    @property
    def patterns(self) -> int | None:
        """From the run record, or else from what `--count` or Gaston printed last."""
        if self.failure:
            return None
        if self.record:
            return int(self.record["patterns"])
        printed = re.findall(r"(?m)^(?:Frequent cyclic graphs: .* total: )?(\d+)$", self.stdout)
        return int(printed[-1]) if printed else None


def watch(pid: int, deadline: float, done: threading.Event, heap: list[int]) -> None:
    """Samples anonymous memory, which leaves out mapped shards, and ends the process at the deadline."""
    with suppress(OSError):
        while not done.wait(0.02):
            found = re.search(r"RssAnon:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
            heap[0] = max(heap[0], int(found[1]) << 10 if found else 0)
            if time.perf_counter() > deadline:
                os.kill(pid, signal.SIGKILL)


def measure(command: Command, timeout: float) -> Measurement:
    if command.prepare:
        command.prepare()
    threads = str(command.threads)
    environment = os.environ | {"OMP_NUM_THREADS": threads, "RAYON_NUM_THREADS": threads}
    with tempfile.TemporaryDirectory(prefix="pspan-") as scratch:
        out, err, stats = (Path(scratch, name) for name in ("out", "err", "run.json"))
        words = [*command.words, *[f"--stats={stats}"] * command.has_record]
        done, heap = threading.Event(), [0]
        with out.open("w") as stdout, err.open("w") as stderr:
            start = time.perf_counter()
            process = subprocess.Popen(words, stdout=stdout, stderr=stderr, env=environment)
        if command.address_space:
            resource.prlimit(process.pid, resource.RLIMIT_AS, (command.address_space, command.address_space))
        watcher = threading.Thread(target=watch, args=(process.pid, start + timeout, done, heap))
        watcher.start()
        # It is reaped only once the watcher has stopped, so that its id cannot pass to another process.
        os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
        seconds = time.perf_counter() - start
        done.set()
        watcher.join()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        record = json.loads(stats.read_text()) if stats.exists() else {}
        printed, said = (path.read_text(errors="replace") for path in (out, err))

    failure = None
    if process.returncode == -signal.SIGKILL and seconds > timeout:
        failure = f"over {timeout:g} s"
    elif process.returncode == LIMIT_STATUS:
        failure = f"stopped at the {record.get('stopped_by') or 'set'} limit"
        if record.get("complete_to"):
            failure += f" after {seconds:.1f} s, complete down to {record['complete_to']:,}"
    elif process.returncode:
        failure = f"failed with status {process.returncode}"
        print(f"{shlex.join(map(str, words))} {failure}:\n{said}", file=sys.stderr)
    return Measurement(
        seconds, usage.ru_maxrss << 10, record.get("peak_memory") or heap[0], printed, said, failure, record
    )


def in_turns(commands: Sequence[Command | None], timeout: float) -> list[Measurement | None]:
    """Each command's median time and greatest memory. They take turns, so that all meet the same load."""
    taken: list[list[Measurement]] = [[] for _ in commands]
    for turn in range(max(command.runs for command in commands if command)):
        for command, earlier in zip(commands, taken, strict=True):
            if command and turn < command.runs and not (earlier and earlier[-1].failure):
                earlier.append(measure(command, timeout))
    return [combined(same) if same else None for same in taken]


def combined(same: Sequence[Measurement]) -> Measurement:
    seconds = statistics.median(one.seconds for one in same)
    return replace(same[-1], seconds=seconds, peak=max(one.peak for one in same), heap=max(one.heap for one in same))


def table(title: str, *columns: str) -> Callable[..., None]:
    """Prints the head of a Markdown table, and gives the function that prints a row."""

    def row(*cells: object) -> None:
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)

    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))
    return row


def megabytes(size: int) -> str:
    return f"{size / 1e6:,.0f} MB"


def took(result: Measurement | None) -> str:
    if result is None:
        return ABSENT
    return result.failure or f"{result.seconds:.{2 if result.seconds >= 1 else 3}f} s"


def with_peak(result: Measurement | None) -> str:
    return f"{took(result)}, {megabytes(result.peak)}" if result else ABSENT


def with_heap(result: Measurement | None) -> str:
    return f"{took(result)}, {megabytes(result.heap)}" if result else ABSENT


def ratio(dividend: Measurement | None, divisor: Measurement | None) -> str:
    if not dividend or not divisor or dividend.failure or divisor.failure:
        return ABSENT
    return f"{dividend.seconds / divisor.seconds:.2f}x"


def agreed_patterns(*results: Measurement | None) -> str:
    """The number of patterns. A faster program that finds others has solved another problem."""
    counts = {result.patterns for result in results if result and result.patterns is not None}
    if len(counts) > 1:
        sys.exit(f"the programs find different numbers of patterns: {sorted(counts)}")
    return f"{counts.pop():,}" if counts else ABSENT
