"""When to try a call again."""

import math
import random
import time
from typing import Any

from grpc import StatusCode

from equicore.model.game_data import GameData
from equicore_client._errors import timed_out, translate
from equicore_wire import status
from equicore_wire.v1.service_pb2 import StreamEventsResponse

_FIRST_DELAY, _LONGEST_DELAY = 0.05, 2.0
_FOR_EVER = 1e9  # seconds; gRPC overflows on a deadline that is much further off
# How a lost connection shows, directly or through a proxy, when the status is not the server's own.
_CONNECTION_LOST = (StatusCode.UNAVAILABLE, StatusCode.INTERNAL, StatusCode.UNKNOWN, StatusCode.CANCELLED)


def never_began(error: Any) -> bool:
    return status.details_of(error).reason in (status.BUSY, status.DRAINING, status.NO_REQUEST)


class Deadline:
    def __init__(self, timeout: float | None) -> None:
        self._deadline = None if timeout is None or timeout > _FOR_EVER else time.monotonic() + timeout

    def time_left(self) -> float | None:
        if self._deadline is None:
            return None
        if (left := self._deadline - time.monotonic()) <= 0:
            raise timed_out()
        return left


class Attempts(Deadline):
    """One call's tries, all within its one deadline."""

    def __init__(self, retries: int, timeout: float | None, proxy: str | None, game: GameData | None) -> None:
        super().__init__(timeout)
        self._retries: float = retries
        self._proxy, self._game = proxy, game
        self._failures = 0

    def saw(self, frame: StreamEventsResponse, endless: bool) -> None:
        """A stream that makes progress gets its tries back. A confirmed subscription never runs out."""
        if endless and frame.HasField("opened"):
            self._retries = math.inf
        if endless or frame.HasField("batch"):
            self._failures = 0

    def delay_after(self, error: Any, is_repeatable: bool = True) -> float:
        """How long to wait before the next try. Raises the SDK's error if there is to be none."""
        details = status.details_of(error)
        was_cut = error.code() in (_CONNECTION_LOST[:1] if details.reason else _CONNECTION_LOST)
        backoff = min(_FIRST_DELAY * 2 ** min(self._failures, 10), _LONGEST_DELAY)
        delay = (details.retry_seconds or 0) + backoff * random.uniform(0.5, 1)
        too_late = self._deadline is not None and time.monotonic() + delay >= self._deadline
        self._failures += 1
        if self._failures > self._retries or too_late or not (never_began(error) or (was_cut and is_repeatable)):
            raise translate(error, self._proxy, self._game) from None
        return delay
