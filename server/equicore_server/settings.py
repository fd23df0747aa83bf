"""The server's settings. Each field is a flag of `equicore serve` and an `EQUICORE_*` variable."""

import math
from dataclasses import dataclass, field, fields
from typing import Any

from equicore_server.machine import usable_cores

MIB = 1 << 20


class SettingError(Exception):
    """The server cannot start as configured. The message is one line."""


def _setting(default: Any, meaning: str, least: float = 1) -> Any:
    return field(default=default, metadata={"help": meaning, "least": least})


@dataclass(frozen=True)
class Settings:
    listen: str = _setting("127.0.0.1:50051", "HOST:PORT to serve on. Port 0 takes a free one.")
    health_listen: str = _setting("", "HOST:PORT for plaintext health checks alone.")
    metrics_listen: str = _setting("", "HOST:PORT for Prometheus metrics over HTTP.")

    tls_cert: str = _setting("", "PEM file with the server's certificate chain.")
    tls_key: str = _setting("", "PEM file with its private key.")
    tls_client_ca: str = _setting("", "PEM file of authorities; clients must show a certificate from one.")
    token_file: str = _setting("", "Bearer tokens, one to a line, each with an optional topic prefix.")
    allow_plaintext: bool = _setting(False, "Listen beyond loopback without TLS.")
    accept_compression: bool = _setting(False, "Take compressed requests, which may inflate a thousandfold.")

    workers: int = _setting(usable_cores(), "Long computations that run at once; by default, the cores or their quota.")
    max_calls: int = _setting(256, "Calls admitted at once, running or waiting.")
    max_streams: int = _setting(256, "Streams of single runs open at once.")
    max_subscribers: int = _setting(10_000, "Topic subscriptions open at once.")
    max_memory_bytes: int = _setting(8192 * MIB, "Estimated memory for all admitted games together.")

    max_message_bytes: int = _setting(512 * MIB, "Bytes in a request, after decompression.")
    upload_seconds: float = _setting(120.0, "How long an admitted call may take to send its request.", 0.001)
    max_agents: int = _setting(4_000_000, "Agents on each side of a game.")
    max_teams: int = _setting(50_000_000, "Weights in a game; every cell of a dense matrix counts.")
    max_name_length: int = _setting(1_000, "Characters in an agent's name.")
    max_digits: int = _setting(1_000, "Digits in a number, or in a game's common denominator.", 20)
    max_topics: int = _setting(10_000, "Topics that have subscribers or history.")

    history_url: str = field(
        default="",
        repr=False,  # it may hold a password
        metadata={"help": "Keep topics in sqlite:///PATH or postgresql://…; by default, in memory.", "least": 0},
    )
    history_bytes: int = _setting(256 * MIB, "Bytes of events kept for all topics together.")
    history_seconds: float = _setting(600.0, "How long a topic's events are kept.", 0.001)
    heartbeat_seconds: float = _setting(15.0, "The longest that a stream stays silent.", 0.001)
    stall_seconds: float = _setting(30.0, "How long a run is kept for a reader that has stopped.", 0.001)

    drain_delay_seconds: float = _setting(0.0, "Time for a balancer to notice NOT_SERVING.", 0)
    drain_seconds: float = _setting(20.0, "Time for calls to finish after that.", 0)

    def __post_init__(self) -> None:
        for setting in fields(self):
            value, least = getattr(self, setting.name), setting.metadata["least"]
            if type(value) in (int, float) and not least <= value < math.inf:
                raise SettingError(f"{flag(setting.name)} must be at least {least}, not {value}")
        if self.max_message_bytes >= 2**31:
            raise SettingError("--max-message-bytes must be below 2 GiB, which is protobuf's own limit")
        if bool(self.tls_cert) != bool(self.tls_key) or (self.tls_client_ca and not self.tls_cert):
            raise SettingError("TLS needs both --tls-cert and --tls-key")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")
