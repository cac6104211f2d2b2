"""Reaches a cluster or starts one, and checks that it can run pspan."""

import asyncio
from contextlib import AsyncExitStack, suppress

import dask.config
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster

from pspan import _binary
from pspan._errors import PspanError
from pspan.cluster import _worker
from pspan.cluster._arguments import Arguments

_LOOPBACK = "127.0.0.1"
_POLL_SECONDS = 0.25
_CLOSING_SECONDS = 2
_ADVICE = "install one version of pspan[cluster] on the scheduler and on every worker"


async def connect(arguments: Arguments, stack: AsyncExitStack) -> Client:
    """A client of the cluster that the arguments name. Leaving `stack` closes all that was opened."""
    address = arguments.scheduler or await _start_local(arguments, stack)
    try:
        client = Client(address, asynchronous=True, timeout=arguments.wait, name="pspan")
        # Dask's own timeout does not cover every step of the greeting.
        await asyncio.wait_for(client, arguments.wait)
    except (OSError, ValueError) as error:
        cause = error if isinstance(error, ValueError) else f"no answer within {arguments.wait} s"
        raise PspanError(f"cannot reach a Dask scheduler at {address}: {cause}") from error
    stack.push_async_callback(_close, client)
    return client


async def _start_local(arguments: Arguments, stack: AsyncExitStack) -> str:
    assert arguments.workers
    dask.config.set({"distributed.worker.profile.enabled": False})
    # Workers only wait for `pspan part`, so they share this process, and none has to load Dask again.
    cluster = await LocalCluster(
        n_workers=arguments.workers,
        threads_per_worker=arguments.worker_threads or max(1, CPU_COUNT // arguments.workers),
        processes=False,
        memory_limit=0,
        protocol="tcp",
        host=_LOOPBACK,
        dashboard_address=f"{_LOOPBACK}:8787",
        asynchronous=True,
    )
    stack.push_async_callback(_close, cluster)
    return str(cluster.scheduler_address)


async def _close(opened: Client | LocalCluster) -> None:
    """The run is over by now, so a scheduler that does not answer must neither delay nor fail it."""
    with suppress(OSError):
        if closing := opened.close():
            await asyncio.wait_for(closing, _CLOSING_SECONDS)


async def survey(client: Client, wait: int) -> dict[str, int]:
    """The number of threads of each worker, once all are known to run this version."""
    threads = await _workers(client, wait)
    on_scheduler, on_workers, ours = await asyncio.gather(
        client.run_on_scheduler(_worker.hold, b""),
        client.run(_binary.version, on_error="return"),
        asyncio.to_thread(_binary.version),
        return_exceptions=True,
    )
    if isinstance(ours, BaseException):
        raise ours
    if isinstance(on_scheduler, BaseException):
        raise PspanError(f"the scheduler cannot load pspan ({on_scheduler}); {_ADVICE}")
    if isinstance(on_workers, BaseException):
        raise on_workers
    for address, theirs in on_workers.items():
        if isinstance(theirs, OSError):
            continue  # It has just died, which Dask makes up for.
        if isinstance(theirs, BaseException):
            raise PspanError(f"worker {address} cannot run pspan ({theirs}); {_ADVICE}")
        if theirs != ours:
            raise PspanError(f"worker {address} has pspan {theirs}, and this is {ours}; {_ADVICE}")
    return threads


async def watch(client: Client, wait: int) -> None:
    """Never returns, and raises once the cluster can no longer make progress. Dask would wait for ever."""
    while True:
        await asyncio.sleep(1)
        await _workers(client, wait)


async def _workers(client: Client, wait: int) -> dict[str, int]:
    for _ in range(round(wait / _POLL_SECONDS)):
        try:
            # A scheduler that is passing on a large message answers late.
            threads: dict[str, int] = await asyncio.wait_for(client.nthreads(), 6 * wait)
        except (OSError, AttributeError) as error:
            raise PspanError("lost the connection to the Dask scheduler") from error
        if threads:
            return threads
        await asyncio.sleep(_POLL_SECONDS)
    raise PspanError(f"the cluster has had no workers for {wait} s; start some, or raise --wait")
