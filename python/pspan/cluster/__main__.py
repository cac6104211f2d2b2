"""Joins the coordinator to a cluster, and ends as the coordinator does."""

import asyncio
import gc
import logging
import signal
import sys
import warnings
from contextlib import AsyncExitStack
from typing import TYPE_CHECKING

from pspan._errors import PspanError
from pspan.cluster._arguments import Arguments, parse
from pspan.cluster._coordinator import Coordinator

if TYPE_CHECKING:
    from pspan.cluster._rounds import Rounds

SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def main() -> int:
    """Runs the command and gives its exit status."""
    # Dask logs every failure with a traceback, even those it recovers from. Those that matter arrive as exceptions.
    logging.disable()
    warnings.simplefilter("ignore")
    try:
        return asyncio.run(_run(parse(sys.argv[1:])))
    except PspanError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 128 + signal.SIGINT


async def _run(arguments: Arguments) -> int:
    loop = asyncio.get_running_loop()
    received: asyncio.Queue[int] = asyncio.Queue()
    for number in SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:
            loop.add_signal_handler(number, received.put_nowait, number)

    coordinator = Coordinator(arguments.mine)
    # It draws its sample while Dask loads, and it reports whatever goes wrong, in its record too.
    await coordinator.start()
    async with AsyncExitStack() as cluster:
        serving = asyncio.create_task(_serve(arguments, coordinator, cluster))
        interrupted, ended = asyncio.create_task(received.get()), asyncio.create_task(coordinator.ended())
        await asyncio.wait([interrupted, ended], return_when=asyncio.FIRST_COMPLETED)
        serving.cancel()
        await asyncio.gather(serving, return_exceptions=True)
        if interrupted.done():
            await coordinator.interrupt(interrupted.result())
            return 128 + interrupted.result()
        return await ended


async def _serve(arguments: Arguments, coordinator: Coordinator, cluster: AsyncExitStack) -> None:
    try:
        rounds = await _connect(arguments, cluster)
        while request := await coordinator.request():
            cost = await rounds.run(request, coordinator.reply)
            if arguments.stats:
                print(cost, file=sys.stderr)
    except Exception as error:
        await coordinator.fail(str(error) if isinstance(error, PspanError) else f"{type(error).__name__}: {error}")


async def _connect(arguments: Arguments, cluster: AsyncExitStack) -> "Rounds":
    # Modules hold no garbage, and searching them for it takes a quarter of the time that Dask needs to load and leave.
    gc.disable()
    try:
        from pspan.cluster._connection import check_scheduler, connect
        from pspan.cluster._rounds import Rounds
    except ImportError as error:
        raise PspanError(f"{error}: install Dask with pip install 'pspan[cluster]'") from error
    gc.freeze()
    gc.enable()
    client = await connect(arguments, cluster)
    await check_scheduler(client)
    return Rounds(client, arguments)


if __name__ == "__main__":
    sys.exit(main())
