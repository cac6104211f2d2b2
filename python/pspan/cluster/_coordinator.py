"""`pspan mine` as a child process that asks for rounds through a socket on its standard input."""

import asyncio
import socket
from contextlib import suppress

from pspan import _binary
from pspan._errors import PspanError

LENGTH_BYTES = 8
"""Every message starts with its length, in little-endian order."""


def number(value: int) -> bytes:
    """A length, or the number of replies that a round has left."""
    return value.to_bytes(LENGTH_BYTES, "little")


class Coordinator:
    """It shares this process's standard output and error, so the bytes there are its own."""

    def __init__(self, arguments: list[str]) -> None:
        self._arguments = arguments

    async def start(self) -> None:
        """Starts the run."""
        program = _binary.find()
        ours, theirs = socket.socketpair()
        with theirs:
            self._reader, self._writer = await asyncio.open_connection(sock=ours, limit=1 << 22)
            try:
                command = [program, "mine", "--cluster", *self._arguments]
                self._process = await asyncio.create_subprocess_exec(*command, stdin=theirs.fileno())
            except OSError as error:
                raise PspanError(f"cannot run {program}: {error.strerror}") from error

    async def request(self) -> bytes | None:
        """The next request, or None if there will be no more."""
        try:
            length = int.from_bytes(await self._reader.readexactly(LENGTH_BYTES), "little")
            return await self._reader.readexactly(length)
        except (asyncio.IncompleteReadError, ConnectionError):
            return None

    async def reply(self, frame: bytes) -> None:
        """Hands over the next part's reply."""
        # If the coordinator has left, it has said why.
        with suppress(ConnectionError):
            self._writer.write(frame)
            await self._writer.drain()

    async def ended(self) -> int:
        """Waits for the run to end, and gives its status as a shell would."""
        status = await self._process.wait()
        return status if status >= 0 else 128 - status

    async def fail(self, cause: str) -> None:
        """Makes the round in hand fail, or else the next, so that the run says why and leaves no output."""
        await self.reply(number(0) + number(len(cause.encode())) + cause.encode())
        while await self.request():
            pass

    async def interrupt(self, signal: int) -> None:
        """Passes a signal on, and waits for the run to clean up."""
        with suppress(ProcessLookupError):
            self._process.send_signal(signal)
        await self.ended()
