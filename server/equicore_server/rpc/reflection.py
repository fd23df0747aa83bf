"""Standard server reflection, behind the same gate as every other call."""

from collections.abc import AsyncIterator
from typing import Any

import grpc
from google.protobuf.message import DecodeError
from google.rpc import error_details_pb2  # noqa: F401  (so that tools can look up our errors' details)
from grpc_reflection.v1alpha import reflection, reflection_pb2

from equicore import GameTooLarge
from equicore_server.admission.request_size import malformed
from equicore_server.rpc import health
from equicore_server.rpc.calls import Call, Gate
from equicore_wire import SERVICE

_MOST_BYTES = 4096
# The two versions differ only in name.
_NAMES = (reflection.SERVICE_NAME, "grpc.reflection.v1.ServerReflection")


def handlers(gate: Gate) -> list[Any]:
    servicer = reflection.aio.ReflectionServicer([SERVICE, health.NAME, reflection.SERVICE_NAME])

    async def requests(call: Call) -> AsyncIterator[Any]:
        while (data := await call.read_next()) is not None:
            if len(data) > _MOST_BYTES:
                raise GameTooLarge(f"request: reflection takes at most {_MOST_BYTES:,} bytes")
            try:
                yield reflection_pb2.ServerReflectionRequest.FromString(data)
            except DecodeError:
                raise malformed(reflection_pb2.ServerReflectionRequest.DESCRIPTOR) from None

    async def serve(call: Call) -> None:
        async for response in servicer.ServerReflectionInfo(requests(call), None):
            await call.write(response.SerializeToString())

    method: Any = grpc.stream_stream_rpc_method_handler(gate.guard("ServerReflectionInfo", serve))
    return [grpc.method_handlers_generic_handler(name, {"ServerReflectionInfo": method}) for name in _NAMES]
