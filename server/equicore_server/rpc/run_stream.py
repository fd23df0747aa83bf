"""One reader following one run."""

import asyncio
from collections.abc import Iterator
from functools import partial
from typing import Any

from equicore_server.admission.jobs import Job
from equicore_server.refusal import unavailable
from equicore_server.rpc import frames
from equicore_server.rpc.calls import Call
from equicore_server.settings import Settings
from equicore_wire import status


class RunStream:
    """The engine works only between writes, so a slow reader holds no slot and builds no backlog."""

    def __init__(self, call: Call, job: Job, run: Iterator[bytes], understood: list[Any], settings: Settings) -> None:
        self._call, self._job, self._settings = call, job, settings
        self._run: Iterator[bytes] | None = run
        self._opened = frames.opened(settings.heartbeat_seconds, understood)

    async def send(self) -> None:
        frame: bytes | None = self._opened
        while frame is not None:
            await self._write(frame)
            assert self._run is not None
            step = self._job.start(partial(next, self._run, None))
            while not (await asyncio.wait([step], timeout=self._settings.heartbeat_seconds))[0]:
                await self._write(frames.HEARTBEAT)
            frame = step.result()

    async def _write(self, frame: bytes) -> None:
        stall = asyncio.get_running_loop().call_later(self._settings.stall_seconds, self._let_go)
        try:
            await self._call.write(frame)
        finally:
            stall.cancel()
        if self._run is None:
            raise unavailable(status.STALLED, "the run was dropped while its reader stalled; resume with `after`")

    def _let_go(self) -> None:
        """gRPC cannot take a write back, so the frame still counts. The stream's place is free for another."""
        self._run = None
        self._job.close()
