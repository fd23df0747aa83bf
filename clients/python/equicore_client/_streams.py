"""What the blocking and the asyncio client both keep of a stream."""

from functools import partial
from typing import Any

from equicore_client._connection import Connection
from equicore_client._readers import Reader
from equicore_client._retries import Attempts


class StreamState:
    """One stream's reader, tries and call in flight, which outlive each connection."""

    def __init__(self, connection: Connection, reader: Reader, timeout: float | None, request_id: str | None) -> None:
        self._connection, self._reader = connection, reader
        self._headers = partial(connection.headers, reader.topic, request_id)
        self._attempts = Attempts(connection.retries, timeout, connection.proxy, reader.game)
        self._cancelled = False
        self._call: Any = None

    def is_over(self) -> bool:
        return self._cancelled or (self._connection.closed and self._reader.endless)

    def cancel(self) -> None:
        self._cancelled = True
        if self._call is not None:
            self._call.cancel()
