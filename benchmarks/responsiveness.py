"""The longest that a health check waits while the server takes in, solves and answers a huge request."""

import time

import numpy as np
from grpc_health.v1 import health_pb2, health_pb2_grpc

from benchmarks.timing import print_table, show
from equicore_wire import SERVICE
from equicore_wire.v1 import service_pb2 as messages
from tests.support.clients import raw_channel
from tests.support.servers import Server

_PIECE = 100_000


def _request(**game):
    return messages.SolveRequest(game=game).SerializeToString()


def _teams(count):
    """Joined requests merge into one."""
    for first in range(0, count, _PIECE):
        yield _request(
            teams=[
                {"left": f"l{at // 3}", "right": f"r{at // 9 * 3 + at % 3}", "weight": str(at % 997 + 1)}
                for at in range(first, first + _PIECE)
            ]
        )


def _as_one_game(requests):
    """As a client would send it: in one field."""
    return messages.SolveRequest.FromString(b"".join(requests)).SerializeToString()


def _dense(side, field, spell):
    row = [spell(each) for each in np.random.default_rng(0).integers(1, 10**6, side * 50 + 1).tolist()]
    piece = _request(dense={"weights": {field: row[1:]}})
    return _as_one_game([_request(dense={"rows": side, "columns": side}), *[piece] * (side // 50)])


def _names(count):
    diagonal = {"packed": np.arange(count, dtype="<u4").tobytes()}
    matrix = {"rows": count, "columns": count, "row_indices": diagonal, "column_indices": diagonal}
    names = [f"agent {at}" for at in range(count)]
    return _request(left=names, right=names, sparse=matrix | {"weights": {"integers": range(1, count + 1)}})


REQUESTS = {  # each near the most that the default limits admit
    "11 million `teams`": lambda: _as_one_game(_teams(11_000_000)),
    "49 million `integers`": lambda: _dense(7000, "integers", int),
    "25 million `texts`": lambda: _dense(5000, "texts", str),
    "4 million names a side, in the response too": lambda: _names(4_000_000),
}


def _row(server, name, request):
    check = health_pb2_grpc.HealthStub(raw_channel(server.address)).Check
    send, waits = raw_channel(server.address).unary_unary(f"/{SERVICE}/Solve"), []
    started, call = time.perf_counter(), send.future(request)
    while not call.done():
        began = time.perf_counter()
        check(health_pb2.HealthCheckRequest())
        waits.append(time.perf_counter() - began)
        time.sleep(0.02)
    sizes = (f"{len(each) / 1e6:,.0f} MB" for each in (request, call.result()))
    return name, *sizes, show(time.perf_counter() - started), show(max(waits))


def run(scratch):
    with Server(scratch, fresh=True) as server:
        rows = (_row(server, name, make()) for name, make in REQUESTS.items())
        print_table("Health checks beside a huge call", ["Request", "Size", "Response", "Call", "Slowest check"], rows)
