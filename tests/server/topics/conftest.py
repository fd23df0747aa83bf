"""Here, the servers' fixtures run a test on each store."""

from contextlib import ExitStack
from functools import partial

import pytest

from equicore_client import Client
from tests.support.clients import blocking_async_client
from tests.support.servers import WITH_FAULTY_PLUGINS, Server


@pytest.fixture(
    scope="module",
    params=[pytest.param(each, marks=pytest.mark.xdist_group(each)) for each in ("memory", "sqlite", "postgres")],
)
def store(request):
    return request.param


@pytest.fixture(scope="module")
def new_url(store, request, tmp_path_factory):
    if store == "postgres":
        return request.getfixturevalue("postgres").new_database
    return lambda: "" if store == "memory" else f"sqlite://{tmp_path_factory.mktemp('history')}/topics.db"


@pytest.fixture(scope="module")
def server(new_url, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server"), WITH_FAULTY_PLUGINS, history_url=new_url()) as running:
        yield running


@pytest.fixture
def url(new_url):
    return new_url()


@pytest.fixture
def start_server(start_server, url):
    """Those of one test share a database."""
    return partial(start_server, history_url=url)


@pytest.fixture
def connect(store):
    """The stores take turns with the kinds of client."""
    kind = blocking_async_client if store == "sqlite" else Client
    with ExitStack() as stack:
        yield lambda server, **options: stack.enter_context(kind(server.address, **options))
