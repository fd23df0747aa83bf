"""The database as the event loop sees it: operations that are timed and counted, and whether it is available."""

import asyncio
import time
from collections.abc import Callable
from typing import Any

from equicore_server.refusal import unavailable
from equicore_server.telemetry import Metrics
from equicore_server.topics.databases.base import Away, Cause, Database, Operation, Session, T
from equicore_wire import status

RETRY_SECONDS = 0.25


class Access:
    def __init__(self, database: Database, metrics: Metrics, logger: Any, on_change: Callable[[], object]) -> None:
        self.database, self._metrics, self._logger, self._on_change = database, metrics, logger, on_change
        self._problem: str | None = None  # as last logged
        self.is_available = self.was_ever_available = self.closed = False

    async def run(self, operation: Operation, work: Callable[[Session], T]) -> T:
        """Raises Away, which the caller counts. It waits for its turn for as long as that takes."""
        threads, began = self.database.threads[operation], time.perf_counter()
        result = await asyncio.wrap_future(threads.submit(self.database.run, work))
        self._metrics.record_history(operation, time.perf_counter() - began)
        return result

    async def run_within(self, seconds: float, operation: Operation, work: Callable[[Session], T]) -> T:
        try:
            return await asyncio.wait_for(self.run(operation, work), seconds)
        except TimeoutError:
            raise Away(Cause.TIMEOUT, "it did not answer in time") from None

    async def keep_trying(
        self, operation: Operation, work: Callable[[Session], T], on_failure: Callable[[], object]
    ) -> T:
        """It waits for a database that is away."""
        logged = None
        while True:
            try:
                return await self.run(operation, work)
            except Away as error:
                self._metrics.record_history_failure(operation)
                on_failure()
                if self.is_available and str(error) != logged:
                    logged = str(error)
                    self._logger.warning("topic not read", cause=error.cause, problem=logged)
            await asyncio.sleep(RETRY_SECONDS)
            while not (self.is_available or self.closed):
                await asyncio.sleep(RETRY_SECONDS)
            self.check_open()

    def check_open(self) -> None:
        if self.closed:
            raise unavailable(status.DRAINING, "the server is shutting down; subscribe again with your cursor")

    def note(self, failure: Away | None) -> None:
        """How the last round of upkeep went."""
        problem = None if failure is None else str(failure)
        if problem != self._problem:
            if failure is None:
                self._logger.info("history available")
            else:
                self._logger.warning("history unavailable", cause=failure.cause, problem=problem)
        self._problem = problem
        if self.is_available != (failure is None):
            self.is_available = failure is None
            self.was_ever_available = True
            self._on_change()
