"""One round: a request goes to every part as a Dask task, and the replies come back in order."""

import asyncio
import sys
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
from pspan.cluster._coordinator import number
from pspan.cluster._roster import Roster, Workers

# A request of up to this size is copied into each task, which saves a step.
_INLINE_BYTES = 1 << 14
_REPLIES_IN_FLIGHT = 4
# Dask runs the tasks of a dead worker again by itself. These retries are for a `pspan part` that is killed.
_RETRIES = 2
_LEAST_PARTS_ON_DEMAND = 16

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


def share_out(threads: int, parts: int | None) -> list[int]:
    """The threads of each part in a cluster that grows on demand, and now has so many.

    Dask asks for more workers only while there are more tasks than threads, so by default there always are.
    """
    parts = parts or max(_LEAST_PARTS_ON_DEMAND, 2 * threads)
    return [max(1, threads // parts)] * parts


class Rounds:
    """The rounds of one run. Parts keep nothing between them, so each round is split anew among the workers."""

    def __init__(self, client: Client, arguments: Arguments) -> None:
        self._client = client
        self._arguments = arguments
        self._roster = Roster(client, arguments.wait)
        self._grows_on_demand = False
        self._reported_silent: set[str] = set()
        self._rounds = 0

    async def run(self, request: bytes, deliver: Callable[[bytes], Awaitable[None]]) -> Cost:
        """Has every part answer `request`, and delivers the replies in order."""
        self._rounds += 1
        cost, start = Cost(self._rounds, sent=len(request)), time.perf_counter()
        workers = await self._roster.survey()
        for address in sorted(set(workers.silent) - self._reported_silent):
            print(f"warning: worker {address} does not answer, and gets no part until it does", file=sys.stderr)
        self._reported_silent.update(workers.silent)
        collecting = asyncio.create_task(self._collect(self._submit(request, workers), deliver, cost))
        tasks = [collecting, asyncio.create_task(self._roster.watch())]
        try:
            done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        finally:
            for task in tasks:
                task.cancel()
        done.pop().result()
        cost.seconds = time.perf_counter() - start
        return cost

    def _plan(self, workers: Workers) -> list[tuple[list[str] | None, int]]:
        """For each part, the workers that are to get it, if that matters, and its threads."""
        self._grows_on_demand |= not workers.threads
        if self._grows_on_demand:
            shares = share_out(sum(workers.threads.values()), self._arguments.parts)
            plan: list[tuple[list[str] | None, int]] = [(None, threads) for threads in shares]
        else:
            plan = [([home], threads) for home, threads in assign(workers.threads, self._arguments.parts)]
        # A silent worker looks idle to Dask, which would hand it the parts that wait elsewhere.
        return [(list(workers.threads), threads) for _, threads in plan] if workers.silent else plan

    def _submit(self, request: bytes, workers: Workers) -> deque[_Reply]:
        client, token = self._client, uuid.uuid4().hex
        shared: bytes | Future[bytes] = request
        if len(request) > _INLINE_BYTES:
            holders = list(workers.threads) if workers.silent else None
            shared = client.submit(_worker.hold, request, key=f"request-{token}", workers=holders)
        plan = self._plan(workers)
        return deque(
            client.submit(
                _worker.answer,
                _worker.Part(self._arguments.reservoir, index, len(plan), threads),
                shared,
                key=f"answer-{token}-{index}",
                workers=homes,
                allow_other_workers=homes is not None and not workers.silent,
                retries=_RETRIES,
            )
            for index, (homes, threads) in enumerate(plan)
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
