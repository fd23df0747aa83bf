"""What every call goes through: a request id, the token, its errors, one log line and the metrics."""

import asyncio
import re
import secrets
import time
import traceback
from collections.abc import Awaitable, Callable
from typing import Any

import grpc

import equicore_wire
from equicore import InvalidGame
from equicore_server import refusal
from equicore_server.security import Tokens
from equicore_server.telemetry import Metrics, describe_failure
from equicore_wire import status

_REQUEST_ID = re.compile(equicore_wire.REQUEST_ID_PATTERN)


class Call:
    def __init__(self, context: Any) -> None:
        self.context = context
        self.headers: dict[str, Any] = dict(context.invocation_metadata() or ())
        given = self.headers.get(equicore_wire.REQUEST_ID, "")
        self.id: str = given if _REQUEST_ID.fullmatch(given) else secrets.token_hex(8)
        self.topic_prefixes: tuple[str, ...] = ()
        self.facts: dict[str, Any] = {}  # for the log

    async def read(self, seconds: float) -> bytes:
        try:
            async with asyncio.timeout(seconds):
                data = await self.context.read()
        except TimeoutError:
            data = None
        if not isinstance(data, bytes):
            message = "request: it did not arrive whole and in time"
            raise refusal.Refusal(grpc.StatusCode.INVALID_ARGUMENT, status.NO_REQUEST, message)
        self.facts["request_bytes"] = len(data)
        return data

    def check_topic(self, topic: str) -> None:
        if not status.check_topic(topic).startswith(self.topic_prefixes):
            raise refusal.Refusal(
                grpc.StatusCode.PERMISSION_DENIED, status.WRONG_TOPIC, "the token does not open this topic"
            )
        if equicore_wire.LEASE in self.headers and self.headers.get(equicore_wire.TOPIC) != topic:
            raise InvalidGame(f"topic: behind this balancer, send it as the header {equicore_wire.TOPIC} too")

    @property
    def lease_seconds(self) -> int | None:
        given = self.headers.get(equicore_wire.LEASE, "")
        return max(int(given), 1) if re.fullmatch("[0-9]{1,6}", given) else None


Handler = Callable[[Call], Awaitable[bytes | None]]


def _let_go(error: BaseException | None) -> None:
    """A traceback holds the request, in a cycle that only a full collection would free."""
    while error is not None:
        traceback.clear_frames(error.__traceback__)
        error.__traceback__, error = None, error.__context__


class Gate:
    def __init__(self, tokens: Tokens, metrics: Metrics, log: Any) -> None:
        self._tokens, self._metrics, self._log = tokens, metrics, log

    def guard(self, method: str, handler: Handler) -> Callable[[Any, Any], Awaitable[bytes | None]]:
        """Wrap a handler for grpc.aio. It reads the request itself, so a stranger's is never buffered."""

        async def serve(_: Any, context: Any) -> bytes | None:
            call, began, code = Call(context), time.perf_counter(), grpc.StatusCode.OK
            trailers = ((equicore_wire.REQUEST_ID, call.id),)
            context.set_trailing_metadata(trailers)
            try:
                call.topic_prefixes = self._tokens.authenticate(call.headers.get("authorization", ""))
                return await handler(call)
            except (asyncio.CancelledError, grpc.aio.InternalError):
                remaining = context.time_remaining()
                timed_out = remaining is not None and remaining < 0.05
                code = grpc.StatusCode.DEADLINE_EXCEEDED if timed_out else grpc.StatusCode.CANCELLED
                raise asyncio.CancelledError from None
            except Exception as error:
                refused = refusal.from_error(error, call.id)
                code, call.facts["reason"] = refused.code, refused.details.reason
                failure = status.to_status(code, str(refused), refused.details, call.id)
                if code == grpc.StatusCode.INTERNAL:
                    call.facts |= describe_failure(error)
                _let_go(error)
            finally:
                # After this turn of the loop, so that the response does not wait for the log.
                asyncio.get_running_loop().call_soon(self._report, method, call, code, time.perf_counter() - began)
            await context.abort(code, failure.details, (*trailers, *failure.trailing_metadata))
            return None

        return serve

    def _report(self, method: str, call: Call, code: grpc.StatusCode, seconds: float) -> None:
        self._metrics.record(method, code.name, seconds, call.facts)
        write = self._log.error if code == grpc.StatusCode.INTERNAL else self._log.info
        write("call", method=method, code=code.name, seconds=round(seconds, 6), request_id=call.id, **call.facts)
