import hashlib

import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

import equicore
from equicore_client import ServiceError, Tls
from tests.support.certificates import self_signed
from tests.support.clients import raw_channel, until_finished
from tests.support.commands import equicore_command
from tests.support.games import houses
from tests.support.servers import Server

SECRET = equicore.Game.from_edges([("secret-agent", "secret-house", 9876543)])


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("secrets")
    (folder / "tokens").write_text("# comment\nfull-token\n\nacme-token acme/\n")
    return folder, *(self_signed(folder, name) for name in ("server", "client", "stranger"))


@pytest.fixture(scope="module")
def guarded(files):
    with Server(files[0], {"EQUICORE_TOKEN": "env-token,zeta-token zeta/"}, token_file=files[0] / "tokens") as server:
        yield server


@pytest.fixture(scope="module")
def mutual(files):
    folder, (cert, key), (client_cert, _), _ = files
    with Server(folder, tls_cert=cert, tls_key=key, tls_client_ca=client_cert, health_listen="127.0.0.1:0") as server:
        yield server


def is_healthy(address):
    return health_pb2_grpc.HealthStub(raw_channel(address)).Check(health_pb2.HealthCheckRequest()).status == 1


@pytest.mark.parametrize("token", [None, "wrong", "full-toke", "full-token2", "#", "acme/"])
def test_every_call_needs_a_valid_token(connect, guarded, token):
    client, solution = connect(guarded, token=token), equicore.solve(houses())
    calls = [
        client.list_solvers,
        lambda: client.solve(houses()),
        lambda: client.classify(houses()),
        lambda: client.verify(houses(), solution),
        lambda: client.explain(houses(), solution, left="ann"),
        lambda: list(client.stream_events(houses())),
        lambda: client.subscribe("rides"),
    ]
    for call in calls:
        with pytest.raises(ServiceError, match="UNAUTHENTICATED"):
            call()


def test_health_needs_no_token_but_reflection_does(guarded):
    assert is_healthy(guarded.address)
    reflect = raw_channel(guarded.address).stream_stream(
        "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
    )
    with pytest.raises(Exception, match="UNAUTHENTICATED"):
        next(reflect(iter([b":\0"])))


def test_a_confined_token_opens_only_its_own_topics(connect, guarded):
    acme, zeta = (connect(guarded, token=f"{name}-token") for name in ("acme", "zeta"))
    assert acme.solve(SECRET, topic="acme/rides").worth == 9876543
    assert zeta.solve(houses()).worth == 170
    for call in (
        lambda: zeta.subscribe("acme/rides"),
        lambda: zeta.solve(houses(), topic="acme/rides"),
        lambda: acme.subscribe("acme"),
    ):
        with pytest.raises(ServiceError, match="PERMISSION_DENIED"):
            call()
    for token in ("acme-token", "full-token", "env-token"):
        with connect(guarded, token=token).subscribe("acme/rides") as subscription:
            assert until_finished(subscription)[-1].solution.worth == 9876543


def test_logs_hold_no_token_topic_name_or_weight(connect, start_server):
    server = start_server(env={"EQUICORE_TOKEN": "secret-token"})
    client = connect(server, token="secret-token")
    client.solve(SECRET, topic="secret-topic")
    failures = [
        lambda: client.solve(SECRET, "raising"),
        lambda: client.solve(SECRET, "secret-concept"),
        lambda: client.solve(SECRET, start=equicore.Imputation([1], [1])),
        lambda: client.solve(equicore.Game.from_edges([("secret-1", "secret-2", 9876543), (1, 2, 3)]), "greedy"),
        lambda: connect(server, token="secret-guess").list_solvers(request_id="last"),
    ]
    for failure in failures:
        with pytest.raises((ServiceError, equicore.InvalidGame)):
            failure()
    server.wait_for_log(request_id="last")
    assert len(server.logs(event="call")) == 7  # before publishing, the SDK asks what the server understands
    assert "secret" not in server.log_path.read_text()
    assert "9876543" not in server.log_path.read_text()


def test_a_calls_line_tells_whose_token_it_showed(guarded):
    for token in ("acme-token", "zeta-token", "revoked-token"):
        call = raw_channel(guarded.address).unary_unary("/equicore.v1.EquicoreService/ListSolvers")
        call.future(b"", metadata=[("authorization", f"Bearer {token}"), ("x-request-id", token[:4])]).code()
        digest = guarded.wait_for_log(request_id=token[:4])["token_digest"]
        assert digest == hashlib.sha256(token.encode()).hexdigest()[:8]


def test_tls_needs_the_right_authority(connect, start_server, files):
    _, (cert, key), _, (stranger, _) = files
    server = start_server(tls_cert=cert, tls_key=key)
    assert connect(server, tls=Tls(ca=cert)).solve(houses()).worth == 170
    for tls in (False, True, Tls(ca=stranger)):
        with pytest.raises(ServiceError, match="UNAVAILABLE"):
            connect(server, tls=tls, retries=0).solve(houses())


def test_mutual_tls_needs_a_known_certificate_but_the_health_port_does_not(connect, mutual, files):
    _, (ca, _), known, stranger = files
    assert connect(mutual, tls=Tls(ca, *known)).solve(houses()).worth == 170
    for tls in (Tls(ca), Tls(ca, *stranger)):
        with pytest.raises(ServiceError, match="UNAVAILABLE"):
            connect(mutual, tls=tls, retries=0).solve(houses())
    assert is_healthy(mutual.addresses["health_address"])
    with pytest.raises(Exception, match="UNIMPLEMENTED"):
        raw_channel(mutual.addresses["health_address"]).unary_unary("/equicore.v1.EquicoreService/ListSolvers")(b"")


def test_the_command_line_has_tokens_and_mutual_tls(guarded, mutual, files):
    folder, (ca, _), (cert, key), _ = files
    refused = equicore_command("concepts", "--server", guarded.address)
    assert (refused.returncode, "UNAUTHENTICATED" in refused.stderr) == (3, True)
    allowed = [
        equicore_command("concepts", "--server", guarded.address, env={"EQUICORE_TOKEN": "env-token"}),
        equicore_command("concepts", "--server", guarded.address, "--token-file", folder / "tokens"),
        equicore_command(
            "concepts", "--server", mutual.address, "--tls-ca", ca, "--client-cert", cert, "--client-key", key
        ),
    ]
    assert all("leximin" in each.stdout for each in allowed)
