"""Admits calls within bounds of count and memory, and runs their work in threads that can be stopped."""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

from equicore.runtime.checkpoints import Interrupted, Watcher, watching
from equicore.runtime.kernels import loader
from equicore_server.admission.quotas import Quota, Reservation
from equicore_server.admission.slots import FREE_SECONDS, Slots, priority_level
from equicore_server.refusal import Refusal, unavailable
from equicore_server.settings import Settings
from equicore_server.shares import Shares
from equicore_wire import status

T = TypeVar("T")

_LOOK_SECONDS = 0.01
_LOOP_SECONDS = 0.01
_KERNEL_LOOK_SECONDS = 0.05


class NeedsThread(BaseException):
    """Ends work that began on the event loop, to begin again in a thread. No plugin swallows it."""


class Admission:
    """There is a quota for each kind of call, and one for memory. It is used from the event loop only."""

    def __init__(self, settings: Settings, shares: Shares) -> None:
        self.calls = Quota("calls", settings.max_calls, shares)
        self.streams = Quota("streams", settings.max_streams, shares)
        self.subscribers = Quota("subscribers", settings.max_subscribers, shares)
        self.memory = Quota("memory", settings.max_memory_bytes, shares)
        self.slots = Slots(settings.workers)
        self.threads = ThreadPoolExecutor(settings.max_calls + settings.max_streams, "equicore")
        self._turn_ends: float | None = None
        self.jobs: set[Job] = set()
        self.closed = False

    def check_room(self, prefix: str) -> None:
        self._check_open()
        self.calls.check(prefix)

    def _check_open(self) -> None:
        if self.closed:
            raise unavailable(status.DRAINING, "the server is shutting down")

    def admit(self, prefix: str, reservation: Reservation, on_stage: Watcher | None) -> "Job":
        self._check_open()
        self.calls.add(prefix, 1)
        self.jobs.add(job := Job(self, prefix, reservation, on_stage))
        return job

    def has_time_this_turn(self) -> bool:
        """Whether more work may run on the event loop before it next attends to everything else."""
        if self._turn_ends is None:
            self._turn_ends = time.monotonic() + _LOOP_SECONDS
            asyncio.get_running_loop().call_soon(self._end_turn)
        return time.monotonic() < self._turn_ends

    def _end_turn(self) -> None:
        self._turn_ends = None


class Job:
    """One admitted call. It gives back its place and its work's memory when both it and its thread have ended."""

    def __init__(self, admission: Admission, prefix: str, reservation: Reservation, on_stage: Watcher | None) -> None:
        self._admission, self._slots = admission, admission.slots
        self._prefix, self._reservation, self._on_stage = prefix, reservation, on_stage
        self._kind = admission.calls  # the quota in which it has a place
        self._arrival = next(admission.slots.arrivals)
        self._stopped = self._working = self._closed = self._has_slot = False
        self._spent = 0.0  # processor seconds in earlier steps
        self._step_began = self._next_look = 0.0

    def become_stream(self) -> None:
        self._admission.streams.add(self._prefix, 1)
        self._kind.add(self._prefix, -1)
        self._kind = self._admission.streams

    async def run(self, work: Callable[[], T], is_small: bool) -> T:
        """Run work that has no side effects. Small work begins on the event loop, and again in a thread if it is long.

        For a small game, handing over to a thread and sharing the GIL with others costs more than the solving.
        """
        if is_small:
            while not self._admission.has_time_this_turn():
                await asyncio.sleep(0)
            self._next_look = time.monotonic() + _LOOP_SECONDS
            with suppress(NeedsThread), watching(self._watch_on_the_loop):
                return work()
        return await self.start(work)

    def require_thread(self) -> None:
        """Call it from the work, before a part that may never reach a checkpoint."""
        if not self._working:
            raise NeedsThread

    def _watch_on_the_loop(self, stage: str) -> None:
        if self._reservation.has_large_work or self._stopped or time.monotonic() > self._next_look:
            raise NeedsThread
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
                self._release()

    def _release(self) -> None:
        self._admission.jobs.remove(self)
        self._kind.add(self._prefix, -1)
        self._reservation.resize(work=0)

    def _finish(self, done: "asyncio.Future[Any]", result: object, error: Exception | None) -> None:
        self._working = False
        if self._closed:
            self._release()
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
        if self._on_stage is not None:
            self._on_stage(stage)
        if loader.is_held_back() and self._reservation.has_large_work:
            self._wait_for_kernels()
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

    def _wait_for_kernels(self) -> None:
        """Uncompiled, large work would take longer than the wait. A server that is closing will never have them."""
        self._leave_slot()
        while loader.is_held_back():
            if self._stopped or self._admission.closed:
                raise Interrupted
            time.sleep(_KERNEL_LOOK_SECONDS)

    def _leave_slot(self) -> None:
        if self._has_slot:
            self._has_slot = False
            self._slots.give_back()


def stopped() -> Refusal:
    return unavailable(status.STOPPED, "the server shut down before the call had finished")
