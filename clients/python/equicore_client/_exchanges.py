"""The steps of a unary call, with its retries. Each client only sends and sleeps as it is told."""

from collections.abc import Generator
from typing import Any, NamedTuple, TypeVar

import grpc

from equicore import Infeasible, InvalidGame
from equicore_client._connection import Connection, Headers
from equicore_client._errors import check_understood, translate
from equicore_client._requests import Request
from equicore_client._retries import Attempts, never_began
from equicore_wire.v1 import service_pb2 as messages

T = TypeVar("T")


class Send(NamedTuple):
    method: str
    data: bytes
    timeout: float | None
    headers: Headers


# A step is something to send, or the seconds to sleep. A Send is answered with the response or the error.
Steps = Generator[Send | float, bytes | grpc.RpcError | None, T]


class Exchange:
    def __init__(
        self, connection: Connection, request: Request[Any], timeout: float | None, request_id: str | None
    ) -> None:
        self._connection, self._request, self._request_id = connection, request, request_id
        self._attempts = Attempts(connection.retries, timeout, connection.proxy, request.game)

    def steps(self) -> Steps[bytes]:
        """An older server would publish the wrong run, or a run twice, so it is first asked what it understands."""
        connection, request = self._connection, self._request
        if request.topic is not None and (request.features or not connection.honours_keys):
            check_understood(request.features, (yield from self._ask()))
        try:
            return (yield from self._send(request.method, request.data, request.topic))
        except Infeasible:
            raise
        except InvalidGame:
            if request.features and request.topic is None:  # the refusal may be an older server's misreading
                check_understood(request.features, (yield from self._ask()))
            raise

    def _ask(self) -> Steps[Any]:
        answer = messages.ListSolversResponse.FromString((yield from self._send("ListSolvers", b"", None)))
        self._connection.honours_keys = messages.FEATURE_IDEMPOTENCY_KEY in answer.understood
        return answer

    def _send(self, method: str, data: bytes, topic: str | None) -> Steps[bytes]:
        connection, attempts = self._connection, self._attempts
        is_repeatable = topic is None or connection.honours_keys
        while True:
            connection.check_open()
            outcome = yield Send(method, data, attempts.time_left(), connection.headers(topic, self._request_id))
            if isinstance(outcome, bytes):
                return outcome
            connection.check_open()
            yield attempts.delay_after(outcome, is_repeatable)
            if topic is not None and is_repeatable and not never_began(outcome):
                yield from self._ask()  # the server may have been replaced by an older one
                if not connection.honours_keys:
                    raise translate(outcome)
