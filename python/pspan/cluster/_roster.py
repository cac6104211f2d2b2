"""The workers of a cluster, which may come, go and freeze while a run lasts."""

import asyncio
from typing import NamedTuple

from distributed import Client

from pspan import _binary
from pspan._errors import PspanError
from pspan.cluster._connection import ADVICE

_POLL_SECONDS = 0.25


class Workers(NamedTuple):
    """The workers at one moment."""

    threads: dict[str, int]
    """Of each one that is known to run this version."""
    silent: list[str]
    """Those that the scheduler lists, but that do not answer."""


class Roster:
    """Asks each worker for its version, once, when it is first seen."""

    def __init__(self, client: Client, wait: int) -> None:
        self._client = client
        self._wait = wait
        self._version = asyncio.create_task(asyncio.to_thread(_binary.version))
        self._answers: dict[str, asyncio.Task[object]] = {}

    async def survey(self) -> Workers:
        """There may be none: a cluster that scales on demand starts its first worker only for a task."""
        threads = await self._listed()
        asked = {address: asyncio.create_task(self._ask(address)) for address in threads.keys() - self._answers}
        self._answers |= asked
        if asked:
            await asyncio.wait(asked.values(), timeout=self._wait)
        silent = [address for address in threads if not self._answers[address].done()]
        if silent and len(silent) == len(threads):
            raise PspanError(f"no worker has answered within {self._wait} s, such as {silent[0]}; restart them")
        fit = {
            address: count for address, count in threads.items() if address not in silent and await self._fits(address)
        }
        return Workers(fit, silent)

    async def watch(self) -> None:
        """Never returns, and raises once the cluster can no longer make progress. Dask would wait for ever."""
        seconds_without = 0.0
        while seconds_without < self._wait:
            await asyncio.sleep(_POLL_SECONDS)
            is_silent = [
                address in self._answers and not self._answers[address].done() for address in await self._listed()
            ]
            seconds_without = seconds_without + _POLL_SECONDS if all(is_silent) else 0
        raise PspanError(f"the cluster has had no workers for {self._wait} s; start some, or raise --wait")

    async def _listed(self) -> dict[str, int]:
        try:
            # A scheduler that is passing on a large message answers late.
            threads: dict[str, int] = await asyncio.wait_for(self._client.nthreads(), 6 * self._wait)
        except (OSError, AttributeError) as error:
            raise PspanError("lost the connection to the Dask scheduler") from error
        return threads

    async def _ask(self, address: str) -> object:
        """The worker's version, or the exception that took its place."""
        try:
            answers = await self._client.run(_binary.version, workers=[address], on_error="return")
        except OSError as error:
            return error
        return answers[address]

    async def _fits(self, address: str) -> bool:
        theirs = self._answers[address].result()
        if isinstance(theirs, OSError):
            return False  # It has just died, which Dask makes up for.
        if isinstance(theirs, BaseException):
            raise PspanError(f"worker {address} cannot run pspan ({theirs}); {ADVICE}")
        if theirs != (ours := await self._version):
            raise PspanError(f"worker {address} has pspan {theirs}, and this is {ours}; {ADVICE}")
        return True
