"""Channels and headers."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias, TypeVar
from weakref import WeakSet

import grpc

from equicore_client._errors import closed
from equicore_client._proxies import proxy_for
from equicore_wire import REQUEST_ID, REQUEST_ID_PATTERN, SERVICE, TOPIC

T = TypeVar("T")
Headers = tuple[tuple[str, str | bytes], ...]
KeyValues: TypeAlias = Mapping[str, T] | Iterable[tuple[str, T]]
Token: TypeAlias = str | Callable[[], str] | None

_OPTIONS = {
    "grpc.max_receive_message_length": -1,
    "grpc.max_send_message_length": -1,
    "grpc.enable_retries": 0,  # gRPC's own stop at 256 KiB and at the first response
    "grpc.use_local_subchannel_pool": 1,
    "grpc.lb_policy_name": "round_robin",
    "grpc.initial_reconnect_backoff_ms": 100,
    "grpc.max_reconnect_backoff_ms": 1_000,
    # A frozen server is noticed by a ping, then by a new connection that takes too long, and the retries run out.
    "grpc.keepalive_time_ms": 7_000,
    "grpc.keepalive_timeout_ms": 8_000,
    "grpc.http2.ping_timeout_ms": 8_000,
    "grpc.http2.max_pings_without_data": 0,
    "grpc.min_reconnect_backoff_ms": 5_000,
}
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

    def __init__(
        self,
        flavour: Any,
        target: str,
        token: Token,
        tls: Tls | bool,
        retries: int,
        metadata: KeyValues[str | bytes],
        options: KeyValues[int | str],
        interceptors: Sequence[Any],
        channel: Any,
    ) -> None:
        self._token, self._metadata = token if callable(token) else _checked(token), _listed(metadata)
        self.owns_channel = channel is None
        if channel is not None and (tls or options or interceptors):
            raise ValueError("a ready channel has its own TLS, options and interceptors")
        settings = _OPTIONS | dict(_listed(options))
        self.channel = _open(flavour, target, tls, settings, interceptors) if channel is None else channel
        self.proxy = proxy_for(target, settings) if channel is None else None
        self.unary = {name: self.channel.unary_unary(f"/{SERVICE}/{name}") for name in _UNARY}
        self.stream = self.channel.unary_stream(f"/{SERVICE}/StreamEvents")
        self.retries = retries
        self.closed = False
        self.honours_keys = False  # whether the server has confirmed that publishing is safe to repeat
        self.open_calls: WeakSet[Any] = WeakSet()

    def check_open(self) -> None:
        if self.closed:
            raise closed() from None

    def cancel_calls(self) -> None:
        self.closed = True
        for call in list(self.open_calls):
            call.cancel()

    def headers(self, topic: str | None, request_id: str | None) -> Headers:
        """For one try, as the token may have changed."""
        if request_id is not None and not re.fullmatch(REQUEST_ID_PATTERN, request_id):
            raise ValueError("a request id is 1 to 128 letters, digits and any of . _ : -")
        token = _checked(self._token()) if callable(self._token) else self._token
        given = ("authorization", token and f"Bearer {token}"), (TOPIC, topic), (REQUEST_ID, request_id)
        return *self._metadata, *((name, value) for name, value in given if value)


def _listed(pairs: KeyValues[T]) -> tuple[tuple[str, T], ...]:
    return tuple(pairs.items() if isinstance(pairs, Mapping) else pairs)


def _checked(token: str | None) -> str | None:
    if token is not None and not (isinstance(token, str) and re.fullmatch("[!-~]+", token)):
        raise ValueError("a token is printable ASCII without spaces")
    return token


def _open(flavour: Any, target: str, tls: Tls | bool, options: dict[str, Any], interceptors: Sequence[Any]) -> Any:
    more = {"interceptors": list(interceptors)} if interceptors and flavour is grpc.aio else {}
    if tls:
        credentials = _credentials(tls if isinstance(tls, Tls) else Tls())
        channel = flavour.secure_channel(target, credentials, list(options.items()), **more)
    else:
        channel = flavour.insecure_channel(target, list(options.items()), **more)
    return grpc.intercept_channel(channel, *interceptors) if interceptors and not more else channel


def _credentials(tls: Tls) -> grpc.ChannelCredentials:
    if (tls.cert is None) != (tls.key is None):
        raise ValueError("mutual TLS needs both a certificate and its key")
    ca, key, cert = (None if path is None else Path(path).read_bytes() for path in (tls.ca, tls.key, tls.cert))
    return grpc.ssl_channel_credentials(ca, key, cert)
