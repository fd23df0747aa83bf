"""Opens topics for subscribers, as many at a time as have gathered."""

import asyncio
from functools import partial
from itertools import islice

from equicore_server.topics.access import Access
from equicore_server.topics.databases.base import MOST_NAMES
from equicore_server.topics.entries import Head
from equicore_server.topics.feeds import Feed
from equicore_server.topics.log import Log


class Openings:
    def __init__(self, access: Access, log: Log) -> None:
        self._access, self._log = access, log
        self._waiting: dict[Feed, set[asyncio.Future[Head]]] = {}
        self._task: asyncio.Task[None] | None = None

    def head(self, feed: Feed) -> "asyncio.Future[Head]":
        """As it is at some moment after this call. Cancel it if it is no longer wanted."""
        head: asyncio.Future[Head] = asyncio.get_running_loop().create_future()
        self._waiting.setdefault(feed, set()).add(head)
        head.add_done_callback(partial(self._withdraw, feed))
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._open_all())
        return head

    def _withdraw(self, feed: Feed, head: "asyncio.Future[Head]") -> None:
        if feed in self._waiting:
            self._waiting[feed].discard(head)
            if not self._waiting[feed]:
                del self._waiting[feed]

    async def _open_all(self) -> None:
        while self._waiting:
            await self._open({feed: self._waiting.pop(feed) for feed in list(islice(self._waiting, MOST_NAMES))})

    async def _open(self, batch: dict[Feed, set["asyncio.Future[Head]"]]) -> None:
        def note_failure() -> None:
            for feed in batch:
                feed.note_failure()

        names, notifications = list({feed.name for feed in batch}), {feed: feed.notifications for feed in batch}
        outcomes: dict[str, Head | Exception] = {}
        try:
            outcomes |= await self._access.keep_trying("open", partial(self._log.open, names=names), note_failure)
        except Exception as error:
            outcomes = dict.fromkeys(names, error)
        for feed, heads in batch.items():
            outcome = outcomes[feed.name]
            if isinstance(outcome, Head):
                feed.note_end(outcome.newest, notifications[feed])
            for head in (each for each in heads if not each.cancelled()):
                if isinstance(outcome, Head):
                    head.set_result(outcome)
                else:
                    head.set_exception(outcome)
