"""The library, `Client` and `AsyncClient` behind one blocking interface, so that one suite tests them all."""

import asyncio
import inspect
import threading

import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc

from equicore_client import AsyncClient
from equicore_wire.v1.service_pb2_grpc import EquicoreServiceStub

# A reader with these options lets the server send little ahead of what it has read.
NARROW_WINDOW = ("grpc.http2.bdp_probe", 0), ("grpc.http2.lookahead_bytes", 1024)


class Blocking:
    """Runs an async object's methods, and its iteration, on a loop in another thread."""

    def __init__(self, target, loop):
        self._target, self._loop = target, loop

    def _wait(self, work):
        async def run():
            result = work()
            return await result if inspect.isawaitable(result) else result

        result = asyncio.run_coroutine_threadsafe(run(), self._loop).result()
        return Blocking(result, self._loop) if hasattr(result, "__anext__") else result

    def __getattr__(self, name):
        found = getattr(self._target, name, None) or getattr(self._target, f"a{name}")
        return (lambda *args, **options: self._wait(lambda: found(*args, **options))) if callable(found) else found

    def __iter__(self):
        return self

    def __next__(self):
        item = self._wait(lambda: anext(self._target, None))
        if item is None:
            raise StopIteration
        return item

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


_loop = asyncio.new_event_loop()
threading.Thread(target=_loop.run_forever, daemon=True).start()


def blocking_async_client(*args, **options):
    return Blocking(Blocking(None, _loop)._wait(lambda: AsyncClient(*args, **options)), _loop)


def raw_channel(address, *options):
    return grpc.insecure_channel(
        address, [("grpc.max_receive_message_length", -1), ("grpc.use_local_subchannel_pool", 1), *options]
    )


def raw_stub(address, *options):
    return EquicoreServiceStub(raw_channel(address, *options))


def health_of(server):
    answer = health_pb2_grpc.HealthStub(raw_channel(server.address)).Check(health_pb2.HealthCheckRequest())
    return answer.ServingStatus.Name(answer.status)


def until_finished(deliveries):
    """What a subscription gives, up to the end of the next run."""
    taken = []
    for each in deliveries:
        taken.append(each)
        if each.kind in ("finished", "run-aborted"):
            return taken
    raise AssertionError(f"the subscription ended after {taken}")


def runs_in(deliveries):
    """By label, in the order in which they began."""
    runs = {}
    for each in deliveries:
        runs.setdefault(each.run, []).append(each)
    return runs
