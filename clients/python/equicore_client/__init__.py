"""The Python SDK: the library's calls and result types, answered by a server."""

from equicore import Replay
from equicore_client._async_client import AsyncClient, AsyncSubscription
from equicore_client._client import Client, Subscription
from equicore_client._connection import Tls
from equicore_client._errors import ServiceError
from equicore_client._notices import HistoryLost, RunAborted

__all__ = [
    "AsyncClient",
    "AsyncSubscription",
    "Client",
    "HistoryLost",
    "Replay",
    "RunAborted",
    "ServiceError",
    "Subscription",
    "Tls",
]
