"""What runs on the workers."""

import subprocess
import threading
from contextlib import suppress
from typing import NamedTuple

from dask.typing import Key
from distributed import Worker, get_worker
from distributed.core import Status

from pspan import _binary
from pspan._errors import PspanError
from pspan.cluster._coordinator import LENGTH_BYTES

_WATCH_SECONDS = 0.1


class Part(NamedTuple):
    """A share of a reservoir's shards, and the threads to work on it with."""

    reservoir: str
    number: int
    of: int
    threads: int


def hold(request: bytes) -> bytes:
    """Makes a request the result of a task, which unlike scattered data can be made again when its worker dies."""
    return request


def answer(part: Part, request: bytes) -> bytes:
    """Runs `pspan part` on a request."""
    worker = get_worker()
    command = [_binary.find(), "part", part.reservoir, f"--index={part.number}", f"--of={part.of}"]
    command += [f"--threads={part.threads}", "--quiet"]
    pipe, finished = subprocess.PIPE, threading.Event()
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as process:
        assert process.stdin and process.stdout and process.stderr
        threading.Thread(target=_watch, args=(process, worker, worker.get_current_task(), finished)).start()
        try:
            # It reads all of its input before it writes, and says why if it stops reading.
            with suppress(BrokenPipeError), process.stdin:
                process.stdin.write(request)
            header = process.stdout.read(LENGTH_BYTES)
            reply = header + process.stdout.read(int.from_bytes(header, "little"))
            said = process.stderr.read()
        finally:
            finished.set()
    if process.returncode != 0:
        raise PspanError(f"worker {worker.address}: {_binary.message(said, process.returncode)}")
    if len(reply) != LENGTH_BYTES + int.from_bytes(header, "little"):
        raise PspanError(f"worker {worker.address}: the reply of {command[0]} is cut off")
    return reply


def _watch(process: subprocess.Popen[bytes], worker: Worker, key: Key, finished: threading.Event) -> None:
    """Ends the process once nobody wants its answer, because Dask cannot stop a running task."""
    while not finished.wait(_WATCH_SECONDS):
        task = worker.state.tasks.get(key)
        if task is None or task.state == "cancelled" or worker.status in (Status.closing, Status.closed):
            process.kill()
