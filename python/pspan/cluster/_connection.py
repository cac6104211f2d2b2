"""Reaches a cluster or starts one, and checks that it can run pspan."""

import asyncio
from contextlib import AsyncExitStack, suppress

import dask.config
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster

from pspan._errors import PspanError
from pspan.cluster import _worker
from pspan.cluster._arguments import Arguments

_LOOPBACK = "127.0.0.1"
_CLOSING_SECONDS = 2
ADVICE = "install one version of pspan[cluster] on the scheduler and on every worker"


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


async def check_scheduler(client: Client) -> None:
    """Fails unless the scheduler can load the tasks."""
    try:
        await client.run_on_scheduler(_worker.hold, b"")
    except Exception as error:
        raise PspanError(f"the scheduler cannot load pspan ({error}); {ADVICE}") from error
