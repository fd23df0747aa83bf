from contextlib import ExitStack

import pytest

from equicore_client import Client
from tests.support.clients import blocking_async_client


@pytest.fixture(params=[Client, blocking_async_client], ids=["sync", "async"])
def connect(request):
    """Runs a test with each kind of client."""
    with ExitStack() as stack:
        yield lambda server, **options: stack.enter_context(request.param(server.address, **options))


@pytest.fixture
def client(connect, server):
    return connect(server)
