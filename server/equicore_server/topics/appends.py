"""This replica's appends. Those to one topic take turns, so a topic that is locked ties up at most one connection."""

import asyncio
import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from equicore_server.topics.access import Access
from equicore_server.topics.databases.base import BYTES_A_SECOND, Away, Cause, Locked
from equicore_server.topics.entries import Entry
from equicore_server.topics.log import Log
from equicore_server.topics.runs import Attempt, RunLost
from equicore_server.topics.timeouts import timeouts

_FIRST_PAUSE, _LONGEST_PAUSE = 0.02, 0.5  # seconds between tries at a lock


@dataclass
class _Queue:
    turn: asyncio.Lock = field(default_factory=asyncio.Lock)
    length: int = 0
    pause: float = 0  # after the last try; it grows for as long as the topic is locked


class Appends:
    def __init__(self, access: Access, log: Log, max_calls: int) -> None:
        self._access, self._log = access, log
        self._most_blocked = max(max_calls // 4, 1)
        self._queues: dict[str, _Queue] = {}
        self._blocked: dict[str, _Queue] = {}  # those whose topic has been locked for long

    async def append(self, attempt: Attempt, entries: Sequence[Entry]) -> str:
        """Returns the run's label. Raises Away."""
        name = attempt.topic
        if name in self._blocked and sum(each.length for each in self._blocked.values()) >= self._most_blocked:
            raise Locked  # or those who wait would take the places of all other calls
        queue = self._queues.setdefault(name, _Queue())
        queue.length += 1
        try:
            async with asyncio.timeout(timeouts.patience + sum(each.size for each in entries) / BYTES_A_SECOND):
                async with queue.turn:
                    return await self._keep_trying(queue, attempt, entries)
        except TimeoutError:
            raise Locked() if queue.pause else Away(Cause.TIMEOUT, "it did not answer in time") from None
        except RunLost:
            raise Away(Cause.ABORTED, "the run was aborted, or the database lost part of it") from None
        finally:
            queue.length -= 1
            if not queue.length:
                del self._queues[name]
                self._blocked.pop(name, None)

    async def _keep_trying(self, queue: _Queue, attempt: Attempt, entries: Sequence[Entry]) -> str:
        while True:
            try:
                label = await self._access.run("append", partial(self._log.append, attempt=attempt, entries=entries))
            except Locked:
                queue.pause = min(max(2 * queue.pause, _FIRST_PAUSE), _LONGEST_PAUSE)
                if queue.pause == _LONGEST_PAUSE:
                    self._blocked[attempt.topic] = queue
                await asyncio.sleep(queue.pause * random.uniform(0.5, 1))
            else:
                queue.pause = 0
                self._blocked.pop(attempt.topic, None)
                return label
