"""Replaced tokens and certificates take effect while the server runs."""

import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from equicore_client import Client, ServiceError, Tls
from tests.support.certificates import self_signed
from tests.support.games import houses


def test_a_revoked_token_ends_its_subscription_and_a_broken_file_changes_nothing(start_server, tmp_path):
    (tokens := tmp_path / "tokens").write_text("old\n")
    server, current = start_server(token_file=tokens), ["old"]
    with Client(server.address, token=lambda: current[0]) as client, ThreadPoolExecutor(1) as thread:
        waiting = thread.submit(next, client.subscribe("rides"))
        tokens.write_text("new\n")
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
