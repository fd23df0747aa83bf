"""Channels and headers."""

import re
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any
from weakref import WeakSet

import grpc

from equicore_client._errors import closed
from equicore_wire import REQUEST_ID, REQUEST_ID_PATTERN, SERVICE, TOPIC

Headers = tuple[tuple[str, str], ...]

_OPTIONS = (
    ("grpc.max_receive_message_length", -1),
    ("grpc.max_send_message_length", -1),
    ("grpc.enable_retries", 0),  # gRPC's own stop at 256 KiB and at the first response
    ("grpc.use_local_subchannel_pool", 1),
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1_000),
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.keepalive_timeout_ms", 20_000),
    ("grpc.http2.max_pings_without_data", 0),
)
_UNARY = ("Classify", "Solve", "Verify", "Explain", "ListSolvers")


@dataclass(frozen=True)
class Tls:
    """Paths of PEM files. Without `ca`, the usual public authorities are trusted."""

    ca: str | PathLike[str] | None = None
    cert: str | PathLike[str] | None = None
    """The client's certificate, for mutual TLS."""
    key: str | PathLike[str] | None = None


class Connection:
    """`flavour` is `grpc` or `grpc.aio`. Methods take and give bytes."""

    def __init__(self, flavour: Any, target: str, token: str | None, tls: Tls | bool, retries: int) -> None:
        if token is not None and not re.fullmatch("[!-~]+", token):
            raise ValueError("a token is printable ASCII without spaces")
        self._authorization: Headers = () if token is None else (("authorization", f"Bearer {token}"),)
        if tls:
            self.channel = flavour.secure_channel(
                target, _credentials(tls if isinstance(tls, Tls) else Tls()), _OPTIONS
            )
        else:
            self.channel = flavour.insecure_channel(target, _OPTIONS)
        self.unary = {name: self.channel.unary_unary(f"/{SERVICE}/{name}") for name in _UNARY}
        self.stream = self.channel.unary_stream(f"/{SERVICE}/StreamEvents")
        self.retries = retries
        self.closed = False
        self.honours_keys = False  # whether the server has confirmed that publishing is safe to repeat
        self.open_calls: WeakSet[Any] = WeakSet()

    def check_open(self) -> None:
        if self.closed:
            raise closed() from None

    def headers(self, topic: str | None, request_id: str | None) -> Headers:
        if request_id is not None and not re.fullmatch(REQUEST_ID_PATTERN, request_id):
            raise ValueError("a request id is 1 to 128 letters, digits and any of . _ : -")
        given = ((TOPIC, topic), (REQUEST_ID, request_id))
        return self._authorization + tuple((name, value) for name, value in given if value)


def _credentials(tls: Tls) -> grpc.ChannelCredentials:
    if (tls.cert is None) != (tls.key is None):
        raise ValueError("mutual TLS needs both a certificate and its key")
    ca, key, cert = (None if path is None else Path(path).read_bytes() for path in (tls.ca, tls.key, tls.cert))
    return grpc.ssl_channel_credentials(ca, key, cert)
