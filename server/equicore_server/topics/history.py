"""The topics as the event loop sees them: publishing, following, and the upkeep that runs beside both."""

import asyncio
import secrets
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from equicore_server.refusal import history_unavailable, unavailable
from equicore_server.settings import SettingError, Settings
from equicore_server.telemetry import Metrics
from equicore_server.topics.databases import open_database
from equicore_server.topics.databases.base import Away, Session, T
from equicore_server.topics.entries import Entry, Head, Page, Point
from equicore_server.topics.feeds import Cache, Feed
from equicore_server.topics.log import DEAD_SECONDS, Attempts, Log
from equicore_server.topics.publication import Publication
from equicore_server.topics.runs import Attempt, RunLost
from equicore_wire import status

_UPKEEP_SECONDS, _RETRY_SECONDS, _FORGET_SECONDS = 1, 0.25, 30
# An operation is given up after this long, and a second more for so many bytes.
_PATIENCE_SECONDS, _BYTES_A_SECOND = 10, 5 << 20


class Topics:
    def __init__(self, settings: Settings, metrics: Metrics, logger: Any) -> None:
        self._metrics, self._logger = metrics, logger
        self._database = open_database(settings.history_url)
        self._feeds: dict[str, Feed] = {}
        self._cache = Cache(settings.history_bytes)
        self._running: set[int] = set()
        self._next_attempt = 0
        self._upkeep_wanted = asyncio.Event()
        self._available_since = self._forgot_at = time.monotonic()
        self._problem: str | None = None
        self.log = Log(settings, lambda: set(self._feeds))
        self.closed = self.is_available = False

    async def start(self) -> None:
        """Raises SettingError if the tables are too new. A database that is away does not stop the server."""
        with suppress(Away, TimeoutError):
            checking = asyncio.wrap_future(self._database.readers.submit(self._database.run, lambda _: None))
            await asyncio.wait_for(checking, _PATIENCE_SECONDS)
        loop = asyncio.get_running_loop()
        self._database.listen(lambda name: loop.call_soon_threadsafe(self._notify, name))

    @contextmanager
    def publishing(self, name: str, key: str, digest: str) -> Iterator[Publication]:
        """If it ends in an error, the next upkeep aborts the run."""
        number, self._next_attempt = self._next_attempt, self._next_attempt + 1
        self._running.add(number)
        try:
            yield Publication(
                Attempt(name, key or secrets.token_hex(16), digest, self.log.replica, number), self._append
            )
        except BaseException:
            if self.is_available:
                self._upkeep_wanted.set()
            raise
        finally:
            self._running.remove(number)

    async def _append(self, attempt: Attempt, entries: Sequence[Entry]) -> str:
        seconds = _PATIENCE_SECONDS + sum(entry.size for entry in entries) / _BYTES_A_SECOND
        try:
            return await self._run("append", partial(self.log.append, attempt=attempt, entries=entries), seconds)
        except Away:
            raise history_unavailable("the topics' database is unavailable, so the run may not be published") from None
        except RunLost:
            raise history_unavailable("the run was aborted before it was wholly published") from None

    @contextmanager
    def following(self, name: str) -> Iterator[Feed]:
        if name not in self._feeds:
            self._feeds[name] = Feed(self._cache, partial(self._read, name))
        feed = self._feeds[name]
        feed.subscribers += 1
        try:
            yield feed
        finally:
            feed.subscribers -= 1
            if not feed.subscribers:
                self._feeds.pop(name).close()

    async def head(self, name: str) -> Head:
        """Of a topic that is being followed. It waits for a database that is away."""
        return await self._keep_trying("open", partial(self.log.hold, name=name))

    async def _read(self, name: str, point: Point) -> Page:
        return await self._keep_trying("read", partial(self.log.read, name=name, point=point))

    async def _keep_trying(self, operation: str, work: Callable[[Session], T]) -> T:
        while True:
            with suppress(Away):
                return await self._run(operation, work, None)
            await asyncio.sleep(_RETRY_SECONDS)
            while not (self.is_available or self.closed):
                await asyncio.sleep(_RETRY_SECONDS)
            self.check_open()

    def check_open(self) -> None:
        if self.closed:
            raise unavailable(status.DRAINING, "the server is shutting down; subscribe again with your cursor")

    def _notify(self, name: str) -> None:
        if (feed := self._feeds.get(name)) is not None:
            feed.notify()

    async def _run(self, operation: str, work: Callable[[Session], T], seconds: float | None) -> T:
        threads = self._database.writers if operation == "append" else self._database.readers
        began = time.perf_counter()
        try:
            async with asyncio.timeout(seconds):
                result = await asyncio.wrap_future(threads.submit(self._database.run, work))
        except (Away, SettingError, TimeoutError) as error:
            self._metrics.record_history_failure(operation)
            raise Away(str(error) or "it did not answer in time") from None
        self._metrics.record_history(operation, time.perf_counter() - began)
        return result

    async def keep_up(self) -> None:
        while True:
            self._upkeep_wanted.clear()
            await self._upkeep()
            self._cache.tidy()
            with suppress(TimeoutError):
                async with asyncio.timeout(_UPKEEP_SECONDS if self.is_available else _RETRY_SECONDS):
                    await self._upkeep_wanted.wait()

    async def _upkeep(self, seconds: float = _PATIENCE_SECONDS) -> None:
        """It polls too, because notifications are lost while a connection is down."""
        work = partial(self._chores, attempts=Attempts(frozenset(self._running), self._next_attempt))
        try:
            ends = await self._run("upkeep", work, seconds)
        except Away as error:
            self._note_problem(str(error))
            return
        self._note_problem(None)
        for name, end in ends.items():
            if name in self._feeds and not self._feeds[name].ends_at(end):
                self._notify(name)

    def _chores(self, session: Session, attempts: Attempts) -> dict[str, Point | None]:
        ends, now = self.log.report(session, attempts), time.monotonic()
        # After an outage, every replica looks dead until it has had time to report.
        if self.is_available and now > self._available_since + DEAD_SECONDS:
            self.log.bury_the_dead(session)
            if now > self._forgot_at + _FORGET_SECONDS:
                self.log.forget(session)
                self._forgot_at = now
        self.log.expire(session)
        return ends

    def _note_problem(self, problem: str | None) -> None:
        if not self.is_available:
            self._available_since = time.monotonic()
        self.is_available = problem is None
        if problem is None and self._problem is not None:
            self._logger.info("history available")
        elif problem != self._problem:
            self._logger.warning("history unavailable", problem=problem)
        self._problem = problem

    async def end_subscriptions(self) -> None:
        """Subscribers first hear of the runs that were stopped."""
        await self._upkeep(_UPKEEP_SECONDS)
        self.closed = True
        self.wake_subscribers()

    def wake_subscribers(self) -> None:
        for feed in self._feeds.values():
            feed.wake()

    def close(self) -> None:
        self._database.close()
