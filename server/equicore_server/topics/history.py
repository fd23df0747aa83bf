"""The topics as calls see them: publishing, following, and the upkeep that runs beside both."""

import asyncio
import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from equicore_server.refusal import history_unavailable
from equicore_server.settings import SettingError, Settings
from equicore_server.shares import Shares
from equicore_server.telemetry import Metrics
from equicore_server.topics import rows
from equicore_server.topics.access import RETRY_SECONDS, Access
from equicore_server.topics.appends import Appends
from equicore_server.topics.databases import open_database
from equicore_server.topics.databases.base import Away, Cause
from equicore_server.topics.entries import Entry, Head, Page, Point
from equicore_server.topics.feeds import Cache, Feed
from equicore_server.topics.log import Log
from equicore_server.topics.openings import Openings
from equicore_server.topics.publication import Publication
from equicore_server.topics.replica import Attempts
from equicore_server.topics.runs import Attempt
from equicore_server.topics.timeouts import timeouts


class Topics:
    def __init__(self, settings: Settings, shares: Shares, metrics: Metrics, logger: Any) -> None:
        self._metrics, self._logger = metrics, logger
        try:
            self.access = Access(open_database(settings.history_url), metrics, logger, self.wake_subscribers)
        except Away as mistake:
            raise _bad_url(mistake) from None
        self._feeds: dict[str, Feed] = {}
        self.log = Log(settings, shares, lambda: set(self._feeds), self._note_abort)
        self._appends = Appends(self.access, self.log, settings.max_calls)
        self._openings = Openings(self.access, self.log)
        self._cache = Cache(settings.history_bytes)
        self._largest_entry = min(settings.history_bytes, rows.LARGEST_ENTRY)
        self._running: set[int] = set()
        self._next_attempt = 0
        self._upkeep_wanted = asyncio.Event()

    async def start(self) -> None:
        """Raises SettingError for a mistake that waiting cannot cure, but not for a database that is away."""
        try:
            await self.access.run_within(timeouts.patience, "upkeep", self.log.replica.beat)
        except Away as error:
            self._check_curable(error)
        else:
            self.access.note(None)
        self.access.database.listen(partial(self._notify_soon, asyncio.get_running_loop()), self.log.replica.beat)

    def _check_curable(self, error: Away) -> None:
        """Once the database has worked, a server that can still solve is worth more than one that has stopped."""
        if error.cause is Cause.MISCONFIGURED and not self.access.was_ever_available:
            raise _bad_url(error) from None

    @contextmanager
    def publishing(self, name: str, key: str, digest: str) -> Iterator[Publication]:
        """If it ends in an error, the next upkeep aborts the run."""
        number, self._next_attempt = self._next_attempt, self._next_attempt + 1
        self._running.add(number)
        try:
            attempt = Attempt(name, key or secrets.token_hex(16), digest, self.log.replica.id, number)
            yield Publication(attempt, self._append, self._largest_entry)
        except BaseException:
            if self.access.is_available:
                self._upkeep_wanted.set()
            raise
        finally:
            self._running.remove(number)

    async def _append(self, attempt: Attempt, entries: Sequence[Entry]) -> str:
        try:
            return await self._appends.append(attempt, entries)
        except Away as error:
            self._metrics.record_failed_append(error.cause)
            if error.cause is Cause.ABORTED:
                message = "the run was aborted before it was wholly published"
            else:
                self._metrics.record_history_failure("append")
                message = "the topics' database is unavailable, so the run may not be published"
            raise history_unavailable(message, cause=error.cause, problem=str(error)) from None

    def _note_abort(self, run: str, cause: str) -> None:
        """In one of the database's threads."""
        self._metrics.record_abort(cause)
        self._logger.warning("run aborted", run=run, cause=cause)

    @contextmanager
    def following(self, name: str) -> Iterator[Feed]:
        if name not in self._feeds:
            self._feeds[name] = Feed(name, self._cache, self._read)
        feed = self._feeds[name]
        feed.subscribers += 1
        try:
            yield feed
        finally:
            feed.subscribers -= 1
            if not feed.subscribers:
                self._feeds.pop(name).close()

    def head(self, feed: Feed) -> "asyncio.Future[Head]":
        """It waits for a database that is away."""
        return self._openings.head(feed)

    async def _read(self, feed: Feed, point: Point) -> Page:
        is_open = feed.was_read
        while True:
            if not is_open and (head := await self.head(feed)).newest == point:
                return Page(head, [], False)
            with suppress(rows.NoSuchTopic):
                read = partial(rows.read_page, name=feed.name, point=point)
                return await self.access.keep_trying("read", read, feed.note_failure)
            is_open = False

    def note_loss(self, reason: str, **facts: object) -> None:
        self._metrics.record_loss(reason)
        self._logger.warning("history lost", reason=reason, **facts)

    def _notify_soon(self, loop: asyncio.AbstractEventLoop, name: str) -> None:
        if name in self._feeds and not self.access.closed:
            loop.call_soon_threadsafe(self._notify, name)

    def _notify(self, name: str) -> None:
        if (feed := self._feeds.get(name)) is not None:
            feed.notify()

    async def keep_up(self) -> None:
        """Raises SettingError like `start`, if the database was away until now."""
        while True:
            self._upkeep_wanted.clear()
            await self._upkeep(timeouts.patience)
            self._cache.tidy()
            with suppress(TimeoutError):
                async with asyncio.timeout(timeouts.beat if self.access.is_available else RETRY_SECONDS):
                    await self._upkeep_wanted.wait()

    async def _upkeep(self, seconds: float) -> None:
        """It polls too, because notifications are lost while a connection is down."""
        polled = [feed for feed in self._feeds.values() if feed.was_read]  # the others' first reads are on their way
        work = partial(self.log.keep_up, attempts=Attempts(frozenset(self._running), self._next_attempt))
        try:
            ends, is_behind = await self.access.run_within(seconds, "upkeep", work)
        except Away as error:
            self._check_curable(error)
            self._metrics.record_history_failure("upkeep")
            self.access.note(error)
            return
        self.access.note(None)
        if is_behind:
            self._upkeep_wanted.set()
        for feed in polled:
            if feed.name in ends and not feed.ends_at(ends[feed.name]):
                feed.notify()

    async def end_subscriptions(self) -> None:
        """Subscribers first hear of the runs that were stopped."""
        if self.access.was_ever_available:
            await self._upkeep(timeouts.beat)
        self.access.closed = True
        self.wake_subscribers()

    def wake_subscribers(self) -> None:
        for feed in self._feeds.values():
            feed.wake()

    def close(self) -> None:
        self.access.closed = True
        self.access.database.close()


def _bad_url(mistake: Away) -> SettingError:
    return SettingError(f"--history-url: {mistake}")
