"""Bounds the memory of requests that are still arriving.

gRPC tells nothing of a message until all of it is here, and cannot be given a budget from Python. Reserving the
largest size for each read would let a few slow callers shut out the rest. So all read at once, and the process's own
memory is watched: when it has grown too much, unfinished reads are refused, and gRPC frees what they held.
"""

import asyncio
import ctypes
import logging
import time
from collections import Counter
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

import psutil
from grpc import StatusCode

from equicore_server.refusal import Refusal, busy
from equicore_server.settings import MIB, Settings
from equicore_wire import status

_LOOK_SECONDS, _MEASURE_SECONDS = 0.005, 1
_STRANGER_BYTES, _STRANGER_LOOKS = 16 * MIB, 4  # what callers without a token may take, and for how long
_LEAST_ALLOWANCE = 48 * MIB  # less is the allocator's noise
_READS_FOR_EACH_CALL, _LEAST_READS = 4, 1024


@dataclass(eq=False)
class _Read:
    timeout: asyncio.Timeout  # it is set off by a look, which spares each call a timer
    deadline: float
    prefix: str | None  # None for a caller without a token
    looks: int = 0  # that it has lasted; a short request arrives within one or two
    is_refused: bool = False
    is_too_long: bool = False


_current_read: ContextVar[_Read | None] = ContextVar("read", default=None)


def _notice_long_message(line: object, *_: object, **__: object) -> None:
    """gRPC refuses a message that is too long by itself, and tells us so only in a line of its debugging log."""
    if str(line).startswith("Failed to receive any message") and (read := _current_read.get()) is not None:
        read.is_too_long = True


class Uploads:
    def __init__(self, settings: Settings) -> None:
        self._seconds = settings.upload_seconds
        self._allowance = max(settings.max_memory_bytes * 2 // 5, _LEAST_ALLOWANCE)
        self._most_reads = max(_READS_FOR_EACH_CALL * settings.max_calls, _LEAST_READS)
        self._reads: dict[_Read, None] = {}  # oldest first
        self._process = psutil.Process()
        self._floor = self._resident()  # the least resident memory since a measure found no reads
        self._is_watching = False
        # Turning that log on would make a record of several lines for every call.
        logging.getLogger("grpc._cython.cygrpc").debug = _notice_long_message  # type: ignore[method-assign, assignment]

    def __len__(self) -> int:
        return len(self._reads)

    async def read(self, context: Any, prefix: str | None, is_last: bool = False) -> bytes | None:
        """None if no message came in time. Raises a Refusal if it had to give way, or was too long for gRPC.

        A call that lasts must see its request end, with `is_last`: gRPC would buffer a window of whatever followed.
        """
        read = _Read(asyncio.Timeout(None), time.monotonic() + self._seconds, prefix)
        _current_read.set(read)
        try:
            async with read.timeout:
                self._enter(read)
                data = await context.read()
                if is_last and isinstance(data, bytes) and isinstance(await context.read(), bytes):
                    raise Refusal(StatusCode.INVALID_ARGUMENT, status.BAD_REQUEST, "request: send only one message")
        except TimeoutError:
            if read.is_refused:
                raise busy("requests that are still arriving") from None
            return None
        finally:
            self._reads.pop(read, None)
        if read.is_too_long:
            raise Refusal(StatusCode.RESOURCE_EXHAUSTED, status.TOO_LARGE, "request: it is longer than the limit")
        if not isinstance(data, bytes):
            return None
        if len(data) > min(_STRANGER_BYTES, self._allowance // 16):  # a small server has less room for what lingers
            _return_freed_memory()
        return data

    async def keep_measuring(self) -> None:
        while True:
            await asyncio.sleep(_MEASURE_SECONDS)
            self.measure()

    def measure(self) -> None:
        if self._resident() > self._floor + _STRANGER_BYTES:
            _return_freed_memory()
        if not self._reads:
            self._floor = self._resident()

    def _resident(self) -> int:
        return int(self._process.memory_info().rss)

    def _enter(self, read: _Read) -> None:
        if len(self._reads) >= self._most_reads:
            oldest = _of_the_busiest_prefix(list(self._reads))[0]
            if oldest.looks >= _STRANGER_LOOKS:
                self._refuse(oldest)
        self._reads[read] = None
        if not self._is_watching:
            self._is_watching = True
            asyncio.get_running_loop().call_later(_LOOK_SECONDS, self._look)

    def _refuse(self, read: _Read) -> None:
        read.is_refused = True
        self._end(read)

    def _end(self, read: _Read) -> None:
        del self._reads[read]
        read.timeout.reschedule(0)

    def _look(self) -> None:
        if not self._reads:
            self._is_watching = False
            return
        resident = self._resident()
        self._floor = min(self._floor, resident)
        now = time.monotonic()
        for read in list(self._reads):
            read.looks += 1
            if read.deadline <= now:
                self._end(read)
        if unwanted := self._unwanted(resident - self._floor):
            for read in unwanted:
                self._refuse(read)
            _return_freed_memory()
        asyncio.get_running_loop().call_later(_LOOK_SECONDS, self._look)

    def _unwanted(self, growth: int) -> list[_Read]:
        """The younger half of one prefix's, so that some large requests still finish; and any that has no token."""
        if growth <= _STRANGER_BYTES:
            return []
        strangers = [read for read in self._reads if read.prefix is None and read.looks >= _STRANGER_LOOKS]
        lasting = [read for read in self._reads if read.prefix is not None and read.looks > 1]
        if growth <= self._allowance or not lasting:
            return strangers
        suspects = _of_the_busiest_prefix(lasting)
        return strangers + suspects[len(suspects) // 2 :]


def _of_the_busiest_prefix(reads: list[_Read]) -> list[_Read]:
    ((busiest, _),) = Counter(read.prefix for read in reads).most_common(1)
    return [read for read in reads if read.prefix == busiest]


def _return_freed_memory() -> None:
    """glibc keeps gRPC's small buffers for reuse, where they would still count."""
    with suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)
