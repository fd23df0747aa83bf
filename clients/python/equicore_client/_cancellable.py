"""An interceptor, such as OpenTelemetry's, may give a stream as a plain generator, which cannot be cancelled."""

import contextvars
import queue
import threading
from collections.abc import Generator, Iterator
from typing import Any


def cancellable(call: Any) -> Any:
    return call if hasattr(call, "cancel") else _Relay(call)


class _Relay:
    """A thread reads the generator, one message on demand. After a cancel, it lets go at the next message."""

    def __init__(self, messages: Iterator[bytes]) -> None:
        self._wanted = threading.Semaphore(0)
        self._outcomes: queue.SimpleQueue[bytes | Exception] = queue.SimpleQueue()
        self._is_cancelled = False
        threading.Thread(target=contextvars.copy_context().run, args=(self._read, messages), daemon=True).start()

    def _read(self, messages: Iterator[bytes]) -> None:
        try:
            while self._wanted.acquire() and not self._is_cancelled:
                self._outcomes.put(next(messages))
        except Exception as error:  # StopIteration too
            self._outcomes.put(error)
        if isinstance(messages, Generator):
            messages.close()

    def __iter__(self) -> "_Relay":
        return self

    def __next__(self) -> bytes:
        self._wanted.release()
        if isinstance(outcome := self._outcomes.get(), Exception):
            raise outcome
        return outcome

    def cancel(self) -> None:
        self._is_cancelled = True
        self._wanted.release()
        self._outcomes.put(StopIteration())
