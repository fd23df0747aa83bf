"""Bearer tokens, and the checks on where the server may listen."""

import hashlib
import hmac
import ipaddress
import os
import re
import socket
from pathlib import Path

import grpc

from equicore_server.refusal import Refusal
from equicore_server.settings import SettingError, Settings
from equicore_server.shares import Shares
from equicore_wire import status

TOKEN_VARIABLE = "EQUICORE_TOKEN"  # not a flag, because flags show in the list of processes


class Tokens:
    """With no tokens configured, every caller is admitted to every topic."""

    def __init__(self, settings: Settings) -> None:
        self._file = settings.token_file
        self._prefixes: list[tuple[bytes, str]] = []
        self.version = 0
        self.shares = Shares()
        self.reload()

    def reload(self) -> bool:
        """Returns whether they have changed. After a SettingError, the old ones stand."""
        prefixes = []
        if TOKEN_VARIABLE in os.environ:
            prefixes += _entries(re.split("[,\n]", os.environ[TOKEN_VARIABLE]), TOKEN_VARIABLE)
        if self._file:
            text = read_secret(self._file, "--token-file").decode("utf-8-sig", "replace")
            prefixes += _entries(text.splitlines(), "--token-file")
        has_changed, self._prefixes = prefixes != self._prefixes, prefixes
        self.shares.prefixes = frozenset(prefix for _, prefix in prefixes) or frozenset({""})
        self.version += has_changed
        return has_changed

    def authenticate(self, header: str) -> tuple[str, ...]:
        """The topic prefixes that an `authorization` header opens."""
        if not self._prefixes:
            return ("",)
        scheme, _, token = header.partition(" ")
        shown = _digest(token.strip())
        opened = tuple(prefix for known, prefix in self._prefixes if hmac.compare_digest(known, shown))
        if scheme.lower() != "bearer" or not opened:
            raise Refusal(grpc.StatusCode.UNAUTHENTICATED, status.BAD_TOKEN, "this server needs a valid bearer token")
        return opened


def token_digest(header: str) -> str | None:
    """For the log: the first 8 hexadecimal digits of the SHA-256 of an `authorization` header's token."""
    token = header.partition(" ")[2].strip()
    return _digest(token)[:4].hex() if token else None


def _entries(lines: list[str], source: str) -> list[tuple[bytes, str]]:
    entries = []
    for number, line in enumerate(lines, 1):
        if (words := line.split()) and not words[0].startswith("#"):
            if len(words) > 2 or not (line.isascii() and words[0].isprintable()):
                raise SettingError(f"{source}: entry {number} is not an ASCII token and an optional topic prefix")
            entries.append((_digest(words[0]), "".join(words[1:])))
    if not entries:
        raise SettingError(f"{source} holds no token")
    return entries


def _digest(token: str) -> bytes:
    """Equal lengths keep the comparison's time from telling a token's."""
    return hashlib.sha256(token.encode(errors="replace")).digest()


def read_secret(path: str, option: str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise SettingError(f"{option}: cannot read {path}: {error.strerror}") from None


def check_address(address: str, option: str, loopback_only: bool = False) -> tuple[str, int]:
    """Split HOST:PORT, making sure that it can be bound."""
    host, _, port = address.rpartition(":")
    if not host or not (port.isascii() and port.isdigit()) or int(port) > 65535:
        raise SettingError(f"{option} must be HOST:PORT, not {address!r}")
    try:
        found = socket.getaddrinfo(host.strip("[]"), int(port), type=socket.SOCK_STREAM)
        if loopback_only and not all(ipaddress.ip_address(each[4][0]).is_loopback for each in found):
            raise SettingError(f"{address} is beyond loopback: give --tls-cert and --tls-key, or --allow-plaintext")
        family, _, _, _, endpoint = min(found, key=lambda each: each[0] != socket.AF_INET)
        socket.create_server(endpoint, family=family).close()
    except (OSError, UnicodeError) as error:
        cause = os.strerror(error.errno) if isinstance(error, OSError) and error.errno and error.errno > 0 else error
        raise SettingError(f"{option}: cannot listen on {address}: {cause}") from None
    return host, int(port)
