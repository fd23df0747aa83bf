"""Standard error that never blocks. A thread does the writing, and lines that have no room to wait are dropped."""

import io
import os
import select
import threading
import time

_MOST_WAITING = 1 << 20  # characters
_GATHER_SECONDS = 0.02  # between writes; waking for every line would slow small calls by a tenth


class LogStream(io.TextIOBase):
    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._waiting: list[str] = []
        self._size = 0  # of what is waiting or being written
        self._is_inside_a_line = False
        self._changed = threading.Condition()
        self.dropped = 0  # lines
        threading.Thread(target=self._keep_writing, name="log", daemon=True).start()

    @property
    def is_idle(self) -> bool:
        return not self._size

    def fileno(self) -> int:
        return self._descriptor

    def isatty(self) -> bool:
        return os.isatty(self._descriptor)

    def writable(self) -> bool:
        return True

    def write(self, text: str) -> int:
        with self._changed:
            if self._size < _MOST_WAITING:
                self._add(text)
            else:
                self.dropped += text.count("\n")
                if self._is_inside_a_line:  # or the next line would run on from it
                    self._add("\n")
        return len(text)

    def _add(self, text: str) -> None:
        if text:
            self._waiting.append(text)
            self._size += len(text)
            self._is_inside_a_line = not text.endswith("\n")
            self._changed.notify_all()

    def wait_until_written(self, seconds: float) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self.is_idle, seconds)

    def _keep_writing(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting)
                text = "".join(self._waiting)
                self._waiting.clear()
            unwritten = self._send(text.encode(errors="backslashreplace"))
            with self._changed:
                self.dropped += unwritten.count(b"\n")
                self._size -= len(text)
                self._changed.notify_all()
            time.sleep(_GATHER_SECONDS)

    def _send(self, data: bytes) -> bytes:
        """Returns what a closed pipe or a full disk did not take."""
        while data:
            try:
                data = data[os.write(self._descriptor, data) :]
            except BlockingIOError:
                select.select([], [self._descriptor], [])
            except OSError:
                break
        return data
