"""Admits calls within bounds of count and memory, and runs their work in threads that can be stopped."""

import asyncio
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

from equicore import GameTooLarge
from equicore.runtime.checkpoints import Interrupted, Watcher, watching
from equicore_server.admission.slots import FREE_SECONDS, Slots, priority_level
from equicore_server.refusal import Refusal, busy, unavailable
from equicore_server.settings import MIB, Settings
from equicore_wire import status

T = TypeVar("T")

CALLS, STREAMS = "calls", "streams"
_SMALL_BYTES = MIB  # a job this small is bounded by the count alone
_LOOK_SECONDS = 0.01
_LOOP_SECONDS = 0.01
NEEDS_THREAD = "needs a thread"  # leave the event loop: the plugin that comes next may never reach a checkpoint


class Admission:
    """Except for `charge`, it is used from the event loop only."""

    def __init__(self, settings: Settings) -> None:
        self._limits = {CALLS: settings.max_calls, STREAMS: settings.max_streams}
        self._max_bytes = settings.max_memory_bytes
        self._lock = threading.Lock()
        self.slots = Slots(settings.workers)
        self.threads = ThreadPoolExecutor(sum(self._limits.values()), "equicore")
        self._turn_ends: float | None = None
        self.jobs: set[Job] = set()
        self.counts: Counter[str] = Counter()
        self.bytes = 0
        self.closed = False

    def check_room(self, lane: str) -> None:
        if self.closed:
            raise unavailable(status.DRAINING, "the server is shutting down")
        self._check_count(lane)

    def _check_count(self, lane: str) -> None:
        if self.counts[lane] >= self._limits[lane]:
            raise busy(lane)

    def admit(self, lane: str, on_stage: Watcher | None = None) -> "Job":
        self.check_room(lane)
        self.counts[lane] += 1
        self.jobs.add(job := Job(self, lane, on_stage))
        return job

    def move(self, job: "Job", lane: str) -> None:
        self._check_count(lane)
        self.counts[lane] += 1
        self.counts[job.lane] -= 1
        job.lane = lane

    def has_time_this_turn(self) -> bool:
        """Whether more work may run on the event loop before it next attends to everything else."""
        if self._turn_ends is None:
            self._turn_ends = time.monotonic() + _LOOP_SECONDS
            asyncio.get_running_loop().call_soon(self._end_turn)
        return time.monotonic() < self._turn_ends

    def _end_turn(self) -> None:
        self._turn_ends = None

    def charge(self, held: int, wanted: int) -> int:
        """Raise a job's share of the memory from `held` to `wanted`, and return what it now holds."""
        if wanted > self._max_bytes:
            raise GameTooLarge(
                f"game: it needs about {wanted:,} bytes of memory, over the limit of {self._max_bytes:,}"
            )
        if wanted <= max(held, _SMALL_BYTES):
            return held
        with self._lock:
            if self.bytes - held + wanted > self._max_bytes:
                raise busy("memory")
            self.bytes += wanted - held
        return wanted

    def hold(self, size: int) -> None:
        """Count a message on its way out, which gRPC keeps for as long as its reader stalls. `refund` ends that."""
        with self._lock:
            if self.bytes and self.bytes + size > self._max_bytes:
                raise busy("memory")
            self.bytes += size

    def refund(self, amount: int) -> None:
        with self._lock:
            self.bytes -= amount

    def release(self, job: "Job", held: int) -> None:
        self.jobs.remove(job)
        self.counts[job.lane] -= 1
        self.refund(held)


class Job:
    """One admitted call. Its share is given back when the call has ended and its thread has too."""

    def __init__(self, admission: Admission, lane: str, on_stage: Watcher | None) -> None:
        self.lane, self._on_stage = lane, on_stage
        self._admission, self._slots = admission, admission.slots
        self._arrival = next(admission.slots.arrivals)
        self._bytes = 0
        self._stopped = self._working = self._closed = self._has_slot = False
        self._spent = 0.0  # processor seconds in earlier steps
        self._step_began = self._next_look = 0.0

    def charge(self, estimated_bytes: int) -> None:
        self._bytes = self._admission.charge(self._bytes, estimated_bytes)

    def shrink(self, estimated_bytes: int) -> None:
        if not self._working and estimated_bytes < self._bytes:
            self._admission.refund(self._bytes - estimated_bytes)
            self._bytes = estimated_bytes

    async def run(self, work: Callable[[], T], is_small: bool) -> T:
        """Run work that has no side effects. Small work begins on the event loop, and again in a thread if it is long.

        For a small game, handing over to a thread and sharing the GIL with others costs more than the solving.
        """
        if is_small:
            while not self._admission.has_time_this_turn():
                await asyncio.sleep(0)
            self._next_look = time.monotonic() + _LOOP_SECONDS
            with suppress(Interrupted), watching(self._watch_on_the_loop):
                return work()
        return await self.start(work)

    def _watch_on_the_loop(self, stage: str) -> None:
        if stage == NEEDS_THREAD or self._bytes or self._stopped or time.monotonic() > self._next_look:
            raise Interrupted
        if self._on_stage is not None:
            self._on_stage(stage)

    def start(self, work: Callable[[], T]) -> "asyncio.Future[T]":
        """Run one step of the call's work in a thread."""
        loop = asyncio.get_running_loop()
        done: asyncio.Future[T] = loop.create_future()
        self._working = True
        self._admission.threads.submit(lambda: loop.call_soon_threadsafe(self._finish, done, *self._step(work)))
        return done

    def stop(self) -> None:
        """End the work at its next checkpoint."""
        self._stopped = True
        if self._working:
            self._slots.wake()

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self.stop()
            if not self._working:
                self._admission.release(self, self._bytes)

    def _finish(self, done: "asyncio.Future[Any]", result: object, error: Exception | None) -> None:
        self._working = False
        if self._closed:
            self._admission.release(self, self._bytes)
        elif not done.cancelled():
            done.set_result(result) if error is None else done.set_exception(error)

    def _step(self, work: Callable[[], object]) -> tuple[object, Exception | None]:
        self._step_began = time.thread_time()
        self._next_look = time.monotonic() + _LOOK_SECONDS if self._spent < FREE_SECONDS else 0.0
        try:
            with watching(self._watch):
                return work(), None
        except Interrupted:
            return None, stopped()
        except Exception as error:
            return None, error
        except BaseException as error:  # a plugin that calls sys.exit must not leave its caller waiting
            return None, RuntimeError(type(error).__name__)
        finally:
            self._spent += time.thread_time() - self._step_began
            self._leave_slot()

    def _watch(self, stage: str) -> None:
        if self._on_stage is not None and stage != NEEDS_THREAD:
            self._on_stage(stage)
        if not self._stopped and time.monotonic() >= self._next_look:
            spent = self._spent + time.thread_time() - self._step_began
            level = priority_level(spent)
            if self._has_slot and self._slots.is_wanted_below(level):
                self._leave_slot()
            if level and not self._has_slot:
                self._has_slot = self._slots.take((level, self._arrival), lambda: self._stopped)
            self._next_look = time.monotonic() + _LOOK_SECONDS
        if self._stopped:
            raise Interrupted

    def _leave_slot(self) -> None:
        if self._has_slot:
            self._has_slot = False
            self._slots.give_back()


def stopped() -> Refusal:
    return unavailable(status.STOPPED, "the server shut down before the call had finished")
