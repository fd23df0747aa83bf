"""A TCP relay on loopback, for links that are slow or that fall silent."""

import asyncio
import re
import threading
import time
from contextlib import suppress

_loop = asyncio.new_event_loop()
threading.Thread(target=_loop.run_forever, daemon=True).start()


def _on_the_loop(work):
    return asyncio.run_coroutine_threadsafe(work, _loop).result()


class Link:
    """One connection. While it is silent nothing crosses it, not even the news that one end has closed."""

    def __init__(self, is_silent):
        self.outward, self.back = asyncio.Event(), asyncio.Event()  # each is set while bytes flow that way
        self.was_answered = True
        if not is_silent:
            self.resume()

    def silence(self):
        self.outward.clear()
        self.back.clear()

    def resume(self):
        self.outward.set()
        self.back.set()


class Relay:
    """`target` is an address or a database's URL, and `address` is the same by way of the relay."""

    def __init__(self, target, round_trip_seconds=0):
        found = re.search(r"(127\.[\d.]+):(\d+)", target)
        self._target, self._delay = (found[1], int(found[2])), round_trip_seconds / 2
        self._links, self._tasks, self._is_cut = [], set(), False
        self._is_refusing = False
        self.connections = self.round_trips = self.bytes_sent = 0  # by the callers
        self._server = _on_the_loop(asyncio.start_server(self._connect, "127.0.0.1", 0, limit=1 << 22))
        self.address = target.replace(found[0], f"127.0.0.1:{self._server.sockets[0].getsockname()[1]}")

    def stall(self):
        """The open connections fall silent, as behind a hung pooler. New ones work."""
        self._change(Link.silence, is_cut=False)

    def cut(self):
        """New connections are silent too."""
        self._change(Link.silence, is_cut=True)

    def refuse(self):
        """Connections are closed, as by a database that has stopped."""

        async def close_all():
            self._is_refusing = True
            for task in self._tasks:
                task.cancel()

        _on_the_loop(close_all())

    def hold_answers(self):
        self._change(lambda link: link.back.clear(), is_cut=False)

    def resume(self):
        self._is_refusing = False
        self._change(Link.resume, is_cut=False)

    def _change(self, change, is_cut):
        async def apply():
            self._change_now(change, is_cut)

        _on_the_loop(apply())

    def _change_now(self, change, is_cut):
        self._is_cut = is_cut
        for link in self._links:
            change(link)

    async def _connect(self, caller_reader, caller_writer):
        if self._is_refusing:
            caller_writer.close()
            return
        self.connections += 1
        self._tasks.add(asyncio.current_task())
        self._links.append(link := Link(self._is_cut))
        writers = [caller_writer]
        try:
            with suppress(OSError, asyncio.CancelledError):
                reader, writer = await asyncio.open_connection(*self._target, limit=1 << 22)
                writers.append(writer)
                await asyncio.gather(
                    self._carry(self._requests(caller_reader, link), writer, link.outward),
                    self._carry(self._answers(reader, link), caller_writer, link.back),
                )
        finally:
            self._links.remove(link)
            self._tasks.remove(asyncio.current_task())
            for each in writers:
                each.close()

    async def _requests(self, reader, link):
        while data := await reader.read(1 << 20):
            self.bytes_sent += len(data)
            self.round_trips += link.was_answered
            link.was_answered = False
            yield data

    async def _answers(self, reader, link):
        while data := await reader.read(1 << 20):
            link.was_answered = True
            yield data

    async def _carry(self, pieces, writer, flowing):
        """Each piece is written after the delay, so the delay does not limit the bandwidth."""
        with suppress(OSError, asyncio.IncompleteReadError):
            async for data in pieces:
                await flowing.wait()
                if self._delay:
                    _loop.call_at(time.monotonic() + self._delay, self._write, writer, data)
                else:
                    self._write(writer, data)
                await writer.drain()
        await flowing.wait()
        await asyncio.sleep(self._delay)
        writer.close()

    @staticmethod
    def _write(writer, data):
        if not writer.is_closing():
            writer.write(data)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.refuse()
        _loop.call_soon_threadsafe(self._server.close)


class PacedRelay(Relay):
    """Carries a few megabytes for each turn of the servers' event loops, however long other programs delay those.

    A server's bound on its memory holds only while its loop gets the processor, and this keeps that true under load.
    """

    _BYTES_A_TURN = 16 << 20

    def __init__(self, target, *servers):
        super().__init__(target)
        self._metrics_addresses = [each.addresses["metrics_address"].split(":") for each in servers]
        self._allowed, self._lock = 0, asyncio.Lock()

    async def _requests(self, reader, link):
        async for data in super()._requests(reader, link):
            async with self._lock:
                if self._allowed < len(data):
                    await self._await_a_turn()
                    self._allowed = self._BYTES_A_TURN
                self._allowed -= len(data)
            yield data

    async def _await_a_turn(self):
        for address in self._metrics_addresses:
            reader, writer = await asyncio.open_connection(*address)
            writer.write(b"GET /metrics HTTP/1.0\r\n\r\n")
            await reader.read()
            writer.close()
