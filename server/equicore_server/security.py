"""TLS, bearer tokens, and the checks on where the server may listen."""

import hashlib
import hmac
import ipaddress
import os
import re
import socket
import ssl
from pathlib import Path

import grpc

from equicore_server.refusal import Refusal
from equicore_server.settings import SettingError, Settings
from equicore_wire import status

TOKEN_VARIABLE = "EQUICORE_TOKEN"  # not a flag, because flags show in the list of processes


class Tokens:
    """With no tokens configured, every caller is admitted to every topic."""

    def __init__(self, settings: Settings) -> None:
        self._prefixes: list[tuple[bytes, str]] = []
        if TOKEN_VARIABLE in os.environ:
            self._add(re.split("[,\n]", os.environ[TOKEN_VARIABLE]), TOKEN_VARIABLE)
        if settings.token_file:
            text = _read(settings.token_file, "--token-file").decode("utf-8-sig", "replace")
            self._add(text.splitlines(), "--token-file")

    def _add(self, lines: list[str], source: str) -> None:
        before = len(self._prefixes)
        for number, line in enumerate(lines, 1):
            if (words := line.split()) and not words[0].startswith("#"):
                if len(words) > 2 or not (line.isascii() and words[0].isprintable()):
                    raise SettingError(f"{source}: entry {number} is not an ASCII token and an optional topic prefix")
                self._prefixes.append((_digest(words[0]), "".join(words[1:])))
        if len(self._prefixes) == before:
            raise SettingError(f"{source} holds no token")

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


def _digest(token: str) -> bytes:
    """Equal lengths keep the comparison's time from telling a token's."""
    return hashlib.sha256(token.encode(errors="replace")).digest()


def _read(path: str, flag: str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise SettingError(f"{flag}: cannot read {path}: {error.strerror}") from None


def credentials(settings: Settings) -> grpc.ServerCredentials | None:
    if not settings.tls_cert:
        return None
    chain, key = _read(settings.tls_cert, "--tls-cert"), _read(settings.tls_key, "--tls-key")
    authorities = _read(settings.tls_client_ca, "--tls-client-ca") if settings.tls_client_ca else None
    # gRPC reports a bad certificate only as a failure to bind, so look first.
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(settings.tls_cert, settings.tls_key, password="")
    except ssl.SSLError:
        raise SettingError("--tls-cert and --tls-key are not a PEM certificate and its unencrypted key") from None
    try:
        if authorities is not None:
            context.load_verify_locations(settings.tls_client_ca)
    except ssl.SSLError:
        raise SettingError("--tls-client-ca holds no PEM certificate") from None
    return grpc.ssl_server_credentials([(key, chain)], authorities, require_client_auth=authorities is not None)


def check_address(address: str, flag: str, loopback_only: bool = False) -> tuple[str, int]:
    """Split HOST:PORT, making sure that it can be bound."""
    host, _, port = address.rpartition(":")
    if not host or not (port.isascii() and port.isdigit()) or int(port) > 65535:
        raise SettingError(f"{flag} must be HOST:PORT, not {address!r}")
    try:
        found = socket.getaddrinfo(host.strip("[]"), int(port), type=socket.SOCK_STREAM)
        if loopback_only and not all(ipaddress.ip_address(each[4][0]).is_loopback for each in found):
            raise SettingError(f"{address} is beyond loopback: give --tls-cert and --tls-key, or --allow-plaintext")
        family, _, _, _, endpoint = min(found, key=lambda each: each[0] != socket.AF_INET)
        socket.create_server(endpoint, family=family).close()
    except (OSError, UnicodeError) as error:
        cause = os.strerror(error.errno) if isinstance(error, OSError) and error.errno and error.errno > 0 else error
        raise SettingError(f"{flag}: cannot listen on {address}: {cause}") from None
    return host, int(port)
