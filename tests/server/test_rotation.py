"""Replaced tokens and certificates take effect while the server runs."""

import ipaddress
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa

from equicore_client import Client, ServiceError, Tls
from tests.support.certificates import issued, self_signed
from tests.support.commands import equicore_command
from tests.support.games import houses
from tests.support.servers import wait_for
from tests.support.tools import need, run

ONLY_A_URI = "-addext", "subjectAltName=URI:spiffe://example.org/equicore"


def test_a_revoked_token_ends_its_subscription_and_a_broken_file_changes_nothing(start_server, tmp_path):
    (tokens := tmp_path / "tokens").write_text("old\n")
    server, current = start_server(token_file=tokens), ["old"]
    with Client(server.address, token=lambda: current[0]) as client, ThreadPoolExecutor(1) as thread:
        waiting = thread.submit(next, client.subscribe("rides"))
        tokens.write_text("new\n")
        server.process.send_signal(signal.SIGHUP)
        assert waiting.exception(10).code == "UNAUTHENTICATED"
        with pytest.raises(ServiceError, match="UNAUTHENTICATED"):
            client.solve(houses())
        current[0] = "new"
        tokens.write_text("too many words\n")
        server.process.send_signal(signal.SIGHUP)
        assert "entry 1 is not" in server.wait_for_log(event="not reloaded", what="tokens")["problem"]
        assert client.solve(houses()).worth == 170


def test_renewed_certificates_serve_new_connections_and_broken_ones_do_not(start_server, tmp_path):
    def solve(authority, identity):
        with Client(server.address, tls=Tls(authority, *identity), retries=0) as client:
            return client.solve(houses()).worth

    (cert, key), first, second = (self_signed(tmp_path, name) for name in ("server", "first", "second"))
    (old := tmp_path / "old").write_bytes(cert.read_bytes())
    (callers := tmp_path / "callers").write_bytes(first[0].read_bytes())
    server = start_server(tls_cert=cert, tls_key=key, tls_client_ca=callers)
    assert solve(old, first) == 170
    callers.write_bytes(second[0].read_bytes())
    self_signed(tmp_path, "server")
    server.wait_for_log(event="reloaded", what="certificates")
    key.write_bytes(first[1].read_bytes())
    assert "not a PEM certificate and its" in server.wait_for_log(event="not reloaded")["problem"]
    assert solve(cert, second) == 170
    for stale in ((old, second), (cert, first)):
        with pytest.raises(ServiceError, match="UNAVAILABLE"):
            solve(*stale)


def by_openssl(folder, kind, subject, *more):
    paths = folder / "server.crt", folder / "server.key"
    options = "-x509", "-newkey", kind, "-nodes", "-subj", subject, *more
    run(need("openssl"), "req", *options, "-out", paths[0], "-keyout", paths[1])
    return paths


def test_a_replacement_is_taken_only_if_it_is_in_date_and_grpc_can_serve_with_it(start_server, tmp_path):
    def outcome_of(make):
        """Each is put in place as a whole, as Kubernetes does."""
        folder, seen = tmp_path / f"version{len(list(tmp_path.glob('version*')))}", len(server.logs())
        folder.mkdir()
        make(folder)
        (tmp_path / "next").symlink_to(folder)
        (tmp_path / "next").replace(tmp_path / "live")
        server.process.send_signal(signal.SIGHUP)
        line, *_ = wait_for(lambda: [each for each in server.logs()[seen:] if each.get("what") == "certificates"], 30)
        return line.get("problem", line["event"])

    (first := tmp_path / "first").mkdir()
    (tmp_path / "live").symlink_to(first)
    authority, _ = self_signed(first, "server")
    server = start_server(tls_cert=tmp_path / "live/server.crt", tls_key=tmp_path / "live/server.key")
    host, no_handshake = x509.DNSName("localhost"), "gRPC cannot finish a handshake"
    unsound = [  # a problem is logged when it differs from the last
        (no_handshake, lambda to: self_signed(to, "server", ec.generate_private_key(ec.SECP521R1()))),
        ("the certificate expired at", lambda to: self_signed(to, "server", days=(-2, -1))),
        (no_handshake, lambda to: self_signed(to, "server", ed25519.Ed25519PrivateKey.generate())),
        ("the certificate is not valid until", lambda to: self_signed(to, "server", days=(1, 2))),
        (no_handshake, lambda to: by_openssl(to, "rsa-pss", "/CN=localhost")),
        ("its issuer's certificate expired at", lambda to: issued(to, "server", host, issuers_days=(-2, -1))),
    ]
    for problem, make in unsound:
        assert problem in outcome_of(make)
        with Client(server.address, tls=Tls(authority), retries=0) as client:
            assert client.solve(houses()).worth == 170
    sound = [
        lambda to: self_signed(to, "server", rsa.generate_private_key(65537, 2048)),
        lambda to: self_signed(to, "server", ec.generate_private_key(ec.SECP384R1())),
        lambda to: by_openssl(to, "rsa:2048", "/CN=localhost"),
        lambda to: issued(to, "server", x509.DNSName("*.example.com")),
        lambda to: issued(to, "server", x509.IPAddress(ipaddress.ip_address("::1"))),
    ]
    assert [outcome_of(make) for make in sound] == ["reloaded"] * len(sound)
    # Only a newer gRPC takes the common name beside a URI.
    outcome = outcome_of(lambda to: by_openssl(to, "rsa:2048", "/CN=localhost", *ONLY_A_URI))
    assert outcome == "reloaded" or "a DNS name or an IP address" in outcome


def test_a_server_does_not_start_with_a_certificate_that_it_cannot_serve_with(tmp_path):
    cert, key = self_signed(tmp_path, "server", ed25519.Ed25519PrivateKey.generate())
    refused = equicore_command("serve", "--listen", "127.0.0.1:0", "--tls-cert", cert, "--tls-key", key)
    assert (refused.returncode, refused.stderr.count("\n"), "P-256" in refused.stderr) == (2, 1, True)


def test_a_certificate_with_only_a_uri_is_told_which_kind_of_name_it_lacks(tmp_path):
    cert, key = by_openssl(tmp_path, "rsa:2048", "/O=Equicore", *ONLY_A_URI)
    refused = equicore_command("serve", "--listen", "127.0.0.1:0", "--tls-cert", cert, "--tls-key", key)
    assert (refused.returncode, "a DNS name or an IP address" in refused.stderr) == (2, True)
