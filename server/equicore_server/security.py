"""TLS, bearer tokens, and the checks on where the server may listen."""

import hashlib
import hmac
import ipaddress
import os
import re
import socket
import ssl
from pathlib import Path
from typing import Any

import grpc

from equicore_server.refusal import Refusal
from equicore_server.settings import SettingError, Settings, flag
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
            text = _read(self._file, "--token-file").decode("utf-8-sig", "replace")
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


def _read(path: str, option: str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise SettingError(f"{option}: cannot read {path}: {error.strerror}") from None


class Certificates:
    """Each new connection gets the latest sound ones."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._files: tuple[bytes, ...] = ()
        self._fresh: list[Any] = []  # a configuration that gRPC has not yet fetched
        self.reload()

    def reload(self) -> bool:
        """Like `Tokens.reload`."""
        if (files := self._read_files()) == self._files:
            return False
        _check_certificates(self._settings)
        if self._read_files() != files:  # they were replaced again meanwhile
            return self.reload()
        self._files, (chain, key, *authorities) = files, files
        self._fresh[:] = [grpc.ssl_server_certificate_configuration([(key, chain)], *authorities)]
        return True

    def _read_files(self) -> tuple[bytes, ...]:
        paths = {name: getattr(self._settings, name) for name in ("tls_cert", "tls_key", "tls_client_ca")}
        return tuple(_read(path, flag(name)) for name, path in paths.items() if path)

    def credentials(self) -> grpc.ServerCredentials | None:
        if not self._files:
            return None
        return grpc.dynamic_ssl_server_credentials(self._fresh.pop(), self._fetch, bool(self._settings.tls_client_ca))

    def _fetch(self) -> Any:
        return self._fresh.pop() if self._fresh else None


def _check_certificates(settings: Settings) -> None:
    # gRPC reports a bad certificate only as a failure to bind, so look first.
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(settings.tls_cert, settings.tls_key, password="")
    except OSError:
        raise SettingError("--tls-cert and --tls-key are not a PEM certificate and its unencrypted key") from None
    try:
        if settings.tls_client_ca:
            context.load_verify_locations(settings.tls_client_ca)
    except OSError:
        raise SettingError("--tls-client-ca holds no PEM certificate") from None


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
