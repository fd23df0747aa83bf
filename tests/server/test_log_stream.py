"""A log that nobody reads never stops the server."""

import json
import os
import signal
from concurrent.futures import ThreadPoolExecutor

from equicore_client import Client
from equicore_server.log_stream import LogStream
from equicore_wire import SERVICE
from tests.support import forks
from tests.support.clients import raw_channel
from tests.support.games import houses
from tests.support.servers import metrics_at, wait_for

DROPPED = "equicore_log_lines_dropped_total"


def test_unread_lines_are_dropped_and_counted_and_the_log_then_says_so(tmp_path):
    def flood():
        """Returns the number of calls."""
        before, count = metrics_at(listening["metrics_address"])[DROPPED], 0
        while metrics_at(listening["metrics_address"])[DROPPED] == before:
            calls = [method.future(b"", metadata=labels, timeout=60) for _ in range(200)]
            assert {call.code().name for call in calls} == {"OK"}
            count += len(calls)
        return count

    os.mkfifo(path := tmp_path / "log")
    flags = ["serve", "--listen=127.0.0.1:0", "--metrics-listen=127.0.0.1:0"]
    server = forks.Forked(flags, dict(os.environ), stderr=path)
    try:
        with path.open() as log:
            listening, labels = json.loads(next(log)), [("x-request-id", "x" * 128)]
            method = raw_channel(listening["address"]).unary_unary(f"/{SERVICE}/ListSolvers")
            calls = flood()
            events = []
            while (line := json.loads(next(log)))["event"] != "log lines dropped":
                events.append(line["event"])
            assert events.count("call") + line["lines"] == calls
            assert line["lines"] == metrics_at(listening["metrics_address"])[DROPPED]
        assert flood()  # now the pipe is closed
        with Client(listening["address"]) as client:
            assert client.solve(houses()).worth == 170
        server.send_signal(signal.SIGTERM)
        assert server.wait(30) == 0
    finally:
        server.send_signal(signal.SIGKILL)


def test_a_line_that_is_cut_short_does_not_run_into_the_next():
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    stream = LogStream(writer)
    print("x" * 2_000_000, "and more", file=stream)
    stream.wait_until_written(0.01)
    assert (stream.is_idle, stream.dropped) == (False, 1)
    with os.fdopen(reader) as log, ThreadPoolExecutor(1) as thread:
        lines = thread.submit(list, log)
        wait_for(lambda: stream.is_idle)
        print("next", file=stream)
        wait_for(lambda: stream.is_idle)
        os.close(writer)
        assert lines.result() == ["x" * 2_000_000 + "\n", "next\n"]
