"""What every call goes through: a request id, the token, its errors, one log line and the metrics."""

import asyncio
import os
import re
import time
import traceback
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any

import grpc

import equicore_wire
from equicore import InvalidGame
from equicore.runtime.lazy import lazy
from equicore_server import refusal
from equicore_server.admission.jobs import Admission
from equicore_server.admission.quotas import SHORT_MESSAGE, Reservation
from equicore_server.admission.uploads import Uploads
from equicore_server.security import Tokens, token_digest
from equicore_server.telemetry import Metrics, describe_failure
from equicore_server.tracing import Stages, Tracing, trace_id
from equicore_wire import status

_REQUEST_ID = re.compile(equicore_wire.REQUEST_ID_PATTERN)
_CANCEL_SECONDS = 0.05  # gRPC ends the read of a cancelled call just before it tells us why


class Call:
    def __init__(self, context: Any, gate: "Gate") -> None:
        self.context, self._gate = context, gate
        self.headers: dict[str, Any] = dict(context.invocation_metadata() or ())
        given = self.headers.get(equicore_wire.REQUEST_ID, "")
        self.id: str = given if _REQUEST_ID.fullmatch(given) else os.urandom(8).hex()
        self.topic_prefixes: tuple[str, ...] = ()
        self.facts: dict[str, Any] = {}  # for the log
        if (trace := trace_id(self.headers)) is not None:
            self.facts["trace_id"] = trace
        if (digest := token_digest(self.headers.get("authorization", ""))) is not None:
            self.facts["token_digest"] = digest
        self.stages = None if gate.tracing is None else Stages()
        self._topic: str | None = None
        self._tokens_version = -1

    def authenticate(self) -> None:
        """Also later in a stream, so that a revoked token hears no more."""
        tokens = self._gate.tokens
        if self._tokens_version != tokens.version:
            self.topic_prefixes = tokens.authenticate(self.headers.get("authorization", ""))
            self._tokens_version = tokens.version
            if self._topic is not None:
                self.check_topic(self._topic)

    @lazy
    def prefix(self) -> str:
        """The one whose share the call uses: its token's shortest. It stays the same if the tokens change."""
        return min(sorted(self.topic_prefixes), key=len)

    @lazy
    def reservation(self) -> Reservation:
        return Reservation(self._gate.admission.memory, self.prefix)

    async def write(self, message: bytes) -> None:
        self.authenticate()
        if len(message) <= SHORT_MESSAGE:
            await self.context.write(message)
            return
        self.reservation.resize(message=len(message))
        try:
            await self.context.write(message)
        finally:
            self.reservation.resize(message=0)

    def assure_response(self) -> None:
        """Before the call has any effect. Whatever would refuse its response does so now, or not at all."""
        self.authenticate()
        self.reservation.assure_response()

    def respond(self, message: bytes) -> bytes:
        """The one response of a call, which counts until gRPC has sent it."""
        if not self.reservation.is_assured:
            self.authenticate()
        if len(message) > SHORT_MESSAGE:
            self.reservation.resize(message=len(message))
            self.context.add_done_callback(lambda _: self.reservation.resize(message=0))
        return message

    async def read_next(self, is_last: bool = False) -> bytes | None:
        return await self._gate.uploads.read(self.context, self.prefix, is_last)

    async def read(self, is_last: bool) -> bytes:
        if (data := await self.read_next(is_last)) is None:
            await asyncio.sleep(_CANCEL_SECONDS)
            message = "request: it did not arrive whole and in time"
            raise refusal.Refusal(grpc.StatusCode.INVALID_ARGUMENT, status.NO_REQUEST, message)
        self.facts["request_bytes"] = len(data)
        if len(data) > SHORT_MESSAGE and self.context.time_remaining() == 0:
            raise asyncio.CancelledError  # gRPC would tell us too, but only after the parser had begun to copy it
        return data

    def check_topic(self, topic: str) -> None:
        self._topic = topic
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


@dataclass(frozen=True)
class Gate:
    tokens: Tokens
    admission: Admission
    uploads: Uploads
    metrics: Metrics
    log: Any
    tracing: Tracing | None

    def guard(self, method: str, handler: Handler) -> Callable[[Any, Any], Awaitable[bytes | None]]:
        """Wrap a handler for grpc.aio. It reads the request itself, so a stranger's is never buffered."""

        async def serve(_: Any, context: Any) -> bytes | None:
            call, began, code = Call(context, self), time.perf_counter(), grpc.StatusCode.OK
            trailers = ((equicore_wire.REQUEST_ID, call.id),)
            context.set_trailing_metadata(trailers)
            try:
                call.authenticate()
                response = await handler(call)
                return None if response is None else call.respond(response)
            except (asyncio.CancelledError, grpc.aio.InternalError):
                remaining = context.time_remaining()
                timed_out = remaining is not None and remaining < 0.05
                code = grpc.StatusCode.DEADLINE_EXCEEDED if timed_out else grpc.StatusCode.CANCELLED
                raise asyncio.CancelledError from None
            except Exception as error:
                refused = refusal.from_error(error, call.id)
                code, call.facts["reason"] = refused.code, refused.details.reason
                call.facts |= refused.facts
                failure = status.to_status(code, str(refused), refused.details, call.id)
                if code == grpc.StatusCode.INTERNAL:
                    call.facts |= describe_failure(error)
                _let_go(error)
            finally:
                # After this turn of the loop, so that the response does not wait for the log.
                asyncio.get_running_loop().call_soon(self._report, method, call, code, time.perf_counter() - began)
            response = None  # the abort's traceback would keep it
            await context.abort(code, failure.details, (*trailers, *failure.trailing_metadata))
            return None

        return serve

    def _report(self, method: str, call: Call, code: grpc.StatusCode, seconds: float) -> None:
        self.metrics.record(method, code.name, seconds, call.facts)
        write = self.log.error if code == grpc.StatusCode.INTERNAL else self.log.info
        write("call", method=method, code=code.name, seconds=round(seconds, 6), request_id=call.id, **call.facts)
        if self.tracing is not None and call.stages is not None:
            self.tracing.record(method, code.name, call.headers, call.stages, call.facts | {"request_id": call.id})
