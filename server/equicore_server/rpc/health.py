"""Standard health checks. The stock servicer buffers any request whole, and its watchers lose each other."""

import asyncio
from typing import Any

import grpc
from google.protobuf.message import DecodeError
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse

from equicore_server.admission.uploads import Uploads
from equicore_server.refusal import Refusal
from equicore_wire import SERVICE

NAME = "grpc.health.v1.Health"
_MOST_BYTES, _MOST_WATCHERS = 1024, 1000
_SERVING, _NOT_SERVING, _UNKNOWN = (
    bytes(HealthCheckResponse(status=status).SerializeToString())
    for status in ("SERVING", "NOT_SERVING", "SERVICE_UNKNOWN")
)


class Health:
    def __init__(self, uploads: Uploads) -> None:
        self._uploads = uploads
        self._is_serving = self._is_over = False
        self._changed = asyncio.Event()
        self._watchers = 0

    def handler(self) -> Any:
        methods: dict[str, Any] = {
            "Check": grpc.stream_unary_rpc_method_handler(self._check),
            "Watch": grpc.stream_stream_rpc_method_handler(self._watch),
        }
        return grpc.method_handlers_generic_handler(NAME, methods)

    def report(self, is_serving: bool) -> None:
        self._is_serving = is_serving
        self._changed.set()
        self._changed = asyncio.Event()

    def end_watches(self) -> None:
        """Each is told NOT_SERVING first."""
        self._is_over = True
        self.report(False)

    async def _is_known(self, context: Any, is_watch: bool) -> bool:
        """Whether the request names the server or its service."""
        try:
            data = await self._uploads.read(context, prefix=None, is_last=is_watch)
            if data is not None and len(data) <= _MOST_BYTES:
                return HealthCheckRequest.FromString(data).service in ("", SERVICE)
        except (Refusal, DecodeError):
            pass
        data = None  # the abort's traceback would keep it
        await context.abort(grpc.StatusCode.RESOURCE_EXHAUSTED, "a health check is one short message, sent at once")
        return False

    async def _check(self, _: Any, context: Any) -> bytes:
        if not await self._is_known(context, is_watch=False):
            await context.abort(grpc.StatusCode.NOT_FOUND, "there is no such service")
        return _SERVING if self._is_serving else _NOT_SERVING

    async def _watch(self, _: Any, context: Any) -> None:
        is_known, told = await self._is_known(context, is_watch=True), None
        if self._watchers >= _MOST_WATCHERS:
            await context.abort(grpc.StatusCode.RESOURCE_EXHAUSTED, "the server is at its limit of health watchers")
        self._watchers += 1
        try:
            while True:
                status = _UNKNOWN if not is_known else _SERVING if self._is_serving else _NOT_SERVING
                if status != told:
                    await context.write(told := status)
                elif self._is_over:
                    return
                else:
                    await self._changed.wait()
        finally:
            self._watchers -= 1
