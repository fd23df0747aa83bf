"""Release 0.1, installed from its commit, beside today's code. These run only with `make test-install`."""

import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path

import pytest

import equicore
from benchmarks import markets
from equicore_client import Client, ServiceError
from tests.support.games import freight, houses
from tests.support.servers import Server
from tests.support.tools import ROOT, run

pytestmark = [pytest.mark.install, pytest.mark.timeout(900), pytest.mark.xdist_group("release")]

COMMIT = "84ab3b3"
PROGRAM = Path(__file__).with_name("sdk_program.py")


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    """The variables that put the release ahead of today's code on the path."""
    folder = tmp_path_factory.mktemp("release")
    run("git", "archive", "--output", folder / "source.tar", "--prefix", "source/", COMMIT, cwd=ROOT)
    pip = sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation"
    run(*pip, "--target", folder / "site", folder / "source.tar")
    variables = {"PYTHONPATH": str(folder / "site")}
    assert str(folder) in run(sys.executable, "-c", "import equicore; print(equicore.__file__)", env=variables)
    return variables


@pytest.fixture(scope="module")
def released_server(released, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server"), released) as running:
        yield running


def test_the_released_sdk_works_with_todays_server(released, server):
    assert run(sys.executable, PROGRAM, server.address, env=released).strip() == "0.1.0"


def test_todays_sdk_works_with_the_released_server(released_server):
    assert run(sys.executable, PROGRAM, released_server.address).strip() == version("equicore")


def test_todays_sdk_raises_where_the_released_server_would_skip_a_field(released_server):
    doubled = equicore.Game.from_matrix([[3, 1]], left_quantities=2)
    with Client(released_server.address) as client, client.subscribe("new") as subscription:
        calls = [
            lambda: client.solve(houses(), options={"cap": 1}),
            lambda: client.solve(houses(), options={"cap": 1}, topic="new"),
            lambda: next(client.stream_events(houses(), options={"cap": 1})),
            lambda: client.solve(houses(), topic="new", idempotency_key="order-1"),
            lambda: client.solve(doubled),
            lambda: client.solve(doubled, topic="new"),
            lambda: client.solve(freight(), topic="new"),
            lambda: client.classify(doubled),
            lambda: client.verify(doubled, equicore.solve(doubled)),
            lambda: client.explain(doubled, equicore.solve(doubled), left=0),
            lambda: next(client.stream_events(doubled)),
            lambda: client.solve(freight()),
        ]
        for call in calls:
            with pytest.raises(ServiceError, match="UNIMPLEMENTED: the server is too old"):
                call()
        with pytest.raises(equicore.InvalidGame):  # it finds no weights
            next(client.stream_events(freight()))
        assert client.solve(houses(), topic="new").run == next(subscription).run  # nothing was published before it


def test_todays_sdk_does_not_retry_publishing_on_the_released_server(released, start_server):
    server = start_server(released)
    slow = equicore.Game.from_matrix(markets.make("spatial", 1500))
    with Client(server.address, retries=10_000) as client, ThreadPoolExecutor(1) as thread:
        with client.subscribe("rides") as subscription:
            publishing = thread.submit(client.solve, slow, "nucleolus", topic="rides")
            assert next(subscription).kind == "started"
        server.stop(signal.SIGKILL)
        assert publishing.exception(60).code == "UNAVAILABLE"
