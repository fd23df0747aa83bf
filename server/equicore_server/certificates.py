"""The TLS files. They are taken only if they are in date and gRPC can serve with them."""

import datetime
import ssl
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from typing import Any

import grpc
from cryptography import x509

from equicore_server.security import read_secret
from equicore_server.settings import SettingError, Settings, flag

_HANDSHAKE_SECONDS = 10
_NO_HOST = (
    "--tls-cert: the certificate's subject alternative names hold no host; add a DNS name or an IP address, as a URI "
    "or an email address does not count"
)


class Certificates:
    """Each new connection gets the latest sound ones."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._files: tuple[bytes, ...] = ()
        self._fresh: list[Any] = []  # a configuration that gRPC has not yet fetched
        self.reload()

    def reload(self) -> bool:
        """Returns whether they have changed. After a SettingError, the old ones stand."""
        if (files := self._read_files()) == self._files:
            return False
        _check_files(self._settings)
        if self._read_files() != files:  # they were replaced again meanwhile
            return self.reload()
        chain, key, *authorities = files
        _check_dates(chain)
        if not _can_serve(chain, key, *authorities):
            if _alternative_hosts(_parse(chain)[0]) == []:  # an older gRPC then ignores the common name
                raise SettingError(_NO_HOST)
            raise SettingError(
                "--tls-cert: gRPC cannot finish a handshake with it; use a server's certificate with an RSA, P-256 "
                "or P-384 key"
            )
        self._files = files
        self._fresh[:] = [grpc.ssl_server_certificate_configuration([(key, chain)], *authorities)]
        return True

    def _read_files(self) -> tuple[bytes, ...]:
        paths = {name: getattr(self._settings, name) for name in ("tls_cert", "tls_key", "tls_client_ca")}
        return tuple(read_secret(path, flag(name)) for name, path in paths.items() if path)

    def credentials(self) -> grpc.ServerCredentials | None:
        if not self._files:
            return None
        return grpc.dynamic_ssl_server_credentials(self._fresh.pop(), self._fetch, bool(self._settings.tls_client_ca))

    def _fetch(self) -> Any:
        return self._fresh.pop() if self._fresh else None


def _check_files(settings: Settings) -> None:
    """OpenSSL says which file is at fault, where gRPC only fails."""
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


def _parse(chain: bytes) -> list[x509.Certificate]:
    try:
        return x509.load_pem_x509_certificates(chain)
    except (ValueError, x509.InvalidVersion):
        raise SettingError("--tls-cert holds a malformed certificate") from None


def _check_dates(chain: bytes) -> None:
    """Of the server's own and its issuer's. Callers need not use those further up, which may be cross-signed roots."""
    now = datetime.datetime.now(datetime.UTC)
    for which, certificate in zip(("the certificate", "its issuer's certificate"), _parse(chain), strict=False):
        if now > (end := certificate.not_valid_after_utc):
            raise SettingError(f"--tls-cert: {which} expired at {end:%Y-%m-%d %H:%M:%S} UTC; renew it")
        if now < (start := certificate.not_valid_before_utc):
            raise SettingError(f"--tls-cert: {which} is not valid until {start:%Y-%m-%d %H:%M:%S} UTC")


@lru_cache(maxsize=1)  # a bad file is read again every few seconds
def _can_serve(chain: bytes, key: bytes, authorities: bytes | None = None) -> bool:
    """gRPC has its own TLS library, so only a handshake between its own server and client can tell."""
    options = [("grpc.enable_http_proxy", 0), ("grpc.ssl_target_name_override", _host_in(_parse(chain)[0]))]
    with ThreadPoolExecutor(1) as thread:
        server = grpc.server(thread, options=[("grpc.so_reuseport", 0)])
        try:
            port = server.add_secure_port("127.0.0.1:0", grpc.ssl_server_credentials([(key, chain)], authorities))
        except RuntimeError:
            return False
        server.start()
        with grpc.secure_channel(f"127.0.0.1:{port}", grpc.ssl_channel_credentials(chain), options) as channel:
            call: Any = channel.unary_unary("/trial/Trial")
            outcome = call.future(b"", timeout=_HANDSHAKE_SECONDS).code()
        server.stop(0).wait()
    if outcome == grpc.StatusCode.DEADLINE_EXCEEDED:  # no verdict, so it is not remembered
        raise SettingError("--tls-cert: a trial handshake with it did not end in time")
    return bool(outcome == grpc.StatusCode.UNIMPLEMENTED)


def _host_in(certificate: x509.Certificate) -> str:
    """A name by which a caller could know the server."""
    common_names = (str(name.value) for name in certificate.subject.get_attributes_for_oid(x509.NameOID.COMMON_NAME))
    if not (hosts := [*(_alternative_hosts(certificate) or ()), *common_names]):
        raise SettingError(_NO_HOST)
    return hosts[0].replace("*", "any")


def _alternative_hosts(certificate: x509.Certificate) -> list[str] | None:
    """None if it has no alternative names of any kind."""
    try:
        names = certificate.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
    except x509.ExtensionNotFound:
        return None
    addresses = (f"[{each}]" if each.version == 6 else str(each) for each in names.get_values_for_type(x509.IPAddress))
    return [*names.get_values_for_type(x509.DNSName), *addresses]
