"""One round: a request goes to every part as a Dask task, and the replies come back in order."""

import asyncio
import time
import uuid
from collections import Counter, deque
from collections.abc import Awaitable, Callable
from concurrent.futures import CancelledError
from dataclasses import dataclass
from itertools import cycle, islice
from typing import TypeAlias

from distributed import Client, Future, KilledWorker

from pspan._errors import PspanError
from pspan.cluster import _worker
from pspan.cluster._arguments import Arguments
from pspan.cluster._connection import watch
from pspan.cluster._coordinator import number

# A request of up to this size is copied into each task, which saves a step.
_INLINE_BYTES = 1 << 14
_REPLIES_IN_FLIGHT = 4
# Dask runs the tasks of a dead worker again by itself. These retries are for a `pspan part` that is killed.
_RETRIES = 2

_Reply: TypeAlias = "Future[bytes]"


@dataclass
class Cost:
    """The time and bytes of a round."""

    number: int
    sent: int
    received: int = 0
    seconds: float = 0

    def __str__(self) -> str:
        traffic = f"{self.sent} bytes sent to each worker, {self.received} received"
        return f"round {self.number}: {self.seconds:.3f} s, {traffic}"


def assign(threads: dict[str, int], parts: int | None) -> list[tuple[str, int]]:
    """The worker and the threads of each part.

    Parts are of one size and every one adds traffic, so the smallest worker gets one, and others in proportion.
    """
    least = min(threads.values())
    turns = sorted((turn, worker) for worker, count in threads.items() for turn in range(count // least))
    homes = [worker for _, worker in islice(cycle(turns), parts or len(turns))]
    load = Counter(homes)
    return [(worker, -(-threads[worker] // load[worker])) for worker in homes]


class Rounds:
    """The rounds of one run. Parts keep nothing between them."""

    def __init__(self, client: Client, arguments: Arguments, threads: dict[str, int]) -> None:
        homes = assign(threads, arguments.parts)
        self._parts = [
            (worker, _worker.Part(arguments.reservoir, index, len(homes), share))
            for index, (worker, share) in enumerate(homes)
        ]
        self._client = client
        self._wait = arguments.wait
        self._rounds = 0

    async def run(self, request: bytes, deliver: Callable[[bytes], Awaitable[None]]) -> Cost:
        """Has every part answer `request`, and delivers the replies in order."""
        self._rounds += 1
        cost, start = Cost(self._rounds, sent=len(request)), time.perf_counter()
        collecting = asyncio.create_task(self._collect(self._submit(request), deliver, cost))
        tasks = [collecting, asyncio.create_task(watch(self._client, self._wait))]
        try:
            done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        finally:
            for task in tasks:
                task.cancel()
        done.pop().result()
        cost.seconds = time.perf_counter() - start
        return cost

    def _submit(self, request: bytes) -> deque[_Reply]:
        client, token = self._client, uuid.uuid4().hex
        shared: bytes | Future[bytes] = request
        if len(request) > _INLINE_BYTES:
            shared = client.submit(_worker.hold, request, key=f"request-{token}")
        return deque(
            client.submit(
                _worker.answer,
                part,
                shared,
                key=f"answer-{token}-{part.number}",
                workers=[worker],
                allow_other_workers=True,
                retries=_RETRIES,
            )
            for worker, part in self._parts
        )

    async def _collect(self, replies: deque[_Reply], deliver: Callable[[bytes], Awaitable[None]], cost: Cost) -> None:
        fetching: deque[asyncio.Task[bytes]] = deque()
        try:
            while replies or fetching:
                while replies and len(fetching) < _REPLIES_IN_FLIGHT:
                    fetching.append(asyncio.create_task(_fetch(replies.popleft())))
                reply = await fetching.popleft()
                cost.received += len(reply)
                await deliver(number(len(replies) + len(fetching) + 1) + reply)
        finally:
            for task in fetching:
                task.cancel()


async def _fetch(reply: _Reply) -> bytes:
    try:
        result: bytes = await reply
    except KilledWorker as error:
        cause = f"workers kept dying on one part, last {error.last_worker.address}"
        raise PspanError(f"{cause}; if they ran out of memory, raise --parts") from error
    except CancelledError as error:
        raise PspanError("lost the connection to the Dask scheduler, or it cancelled the run") from error
    return result
