import asyncio
import base64
import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from types import SimpleNamespace

import grpc
import psutil
import pytest
import yaml

import equicore
from equicore_client import AsyncClient, ServiceError
from equicore_wire.v1.service_pb2 import StreamEventsResponse
from tests.deploy.cluster import ENVOY, HOSTS, TOKEN, Cluster, on_loopback
from tests.deploy.turmoil import QUICK_DISTURBANCES, Turmoil
from tests.server.rpc.test_contract import TEAMS
from tests.support.certificates import self_signed
from tests.support.clients import runs_in, until_finished
from tests.support.constrained import tender
from tests.support.games import as_game, houses, random_matrix
from tests.support.postgres import Postgres
from tests.support.relay import PacedRelay
from tests.support.servers import free_port, peak_bytes, wait_for
from tests.support.tools import PATH, ROOT, need, run
from tests.test_docs import blocks

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="needs the loopback addresses beyond 127.0.0.1"),
    pytest.mark.xdist_group("envoy"),
]
DNS_CACHE_SECONDS = 30
EVENTS = list(equicore.stream_events(houses()))


@pytest.fixture(scope="module")
def database():
    with Postgres() as postgres:
        yield postgres


@pytest.fixture(scope="module")
def running(database, tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster"), database.new_database()) as cluster:
        yield cluster


@pytest.fixture
def cluster(running):
    running.restore()
    running.gate.unlink(missing_ok=True)
    return running


def solves_at(replica):
    return replica.metrics().get('equicore_calls_total{code="OK",method="Solve"}', 0)


def curl_command(cluster, method, token=TOKEN):
    url = f"https://127.0.0.1:{cluster.port}/equicore.v1.EquicoreService/{method}"
    trust = "--noproxy", "*", "--cacert", cluster.certificate
    return [need("curl"), "-sS", *trust, "-H", f"authorization: Bearer {token}", url]


def curl(cluster, method, body, token=TOKEN, protocol="--http2"):
    options = protocol, "-w", "\n%{http_code}", "--data-binary", "@-"
    text, _, code = run(*curl_command(cluster, method, token), *options, input=json.dumps(body)).rpartition("\n")
    return int(code), text


@contextmanager
def curl_subscription(cluster, **request):
    """Gives the frames after `opened`, but for heartbeats."""
    command = [*curl_command(cluster, "StreamEvents"), "--no-buffer", "--max-time", "120", "-d", json.dumps(request)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            frames = (frame for frame in map(json.loads, process.stdout) if "heartbeat" not in frame)
            assert "opened" in next(frames)
            yield frames
        finally:
            process.kill()


def frames_of_a_run(frames):
    taken = [next(frames)]
    while "finished" not in taken[-1]["batch"]["events"][-1]:
        taken.append(next(frames))
    return taken


def sequences_in(frames):
    return [int(event["sequence"]) for frame in frames for event in frame["batch"]["events"]]


def test_curl_solves_streams_and_is_told_of_mistakes(cluster):
    request = {"game": {"teams": TEAMS}, "concept": "leximin"}
    code, text = curl(cluster, "Solve", request)
    assert (code, json.loads(text)["solution"]["imputations"][0]["left"]["exact"]) == (200, ["40", "30"])
    frames = [json.loads(line) for line in curl(cluster, "StreamEvents", request)[1].splitlines()]
    assert "finished" in frames[-1]["batch"]["events"][-1]
    code, text = curl(cluster, "Solve", {"game": {"teams": [{**TEAMS[0], "weight": "x"}]}})
    assert (code, json.loads(text)["message"]) == (400, "game.teams[0].weight: 'x' is not a number")
    # Over HTTP/2, curl 7.88 now and then loses a refusal that comes before it has sent the body.
    assert curl(cluster, "Solve", request, token="wrong", protocol="--http1.1")[0] == 401
    published = [json.loads(curl(cluster, "Solve", request | {"topic": "curl"})[1])["run"] for _ in range(2)]
    assert len(set(published)) == 2  # Envoy's key is new for each call


@pytest.mark.parametrize("game", [houses(), tender()], ids=["plain", "constraints"])
def test_curl_follows_a_topic_and_resumes_at_a_cursor(cluster, game, request):
    topic = {"topic": request.node.callspec.id, "with_constraints": True}
    sequences = [event.sequence for event in equicore.stream_events(game)]
    with cluster.client() as client, curl_subscription(cluster, **topic) as live:
        labels = [client.solve(game, topic=topic["topic"]).run for _ in range(2)]
        first, second = frames_of_a_run(live), frames_of_a_run(live)
    for label, frames in zip(labels, (first, second), strict=True):
        assert ({frame["batch"]["run"] for frame in frames}, sequences_in(frames)) == ({label}, sequences)
    with curl_subscription(cluster, **topic, cursor=first[-1]["cursor"]) as resumed:
        assert frames_of_a_run(resumed) == second
    with curl_subscription(cluster, **topic, kinds=["EVENT_KIND_FINISHED"]) as filtered:
        assert sequences_in(frames_of_a_run(filtered)) == sequences[-1:]


def test_curl_is_told_of_an_aborted_run(cluster):
    with curl_subscription(cluster, topic="aborted") as frames:
        with ThreadPoolExecutor(1) as thread, cluster.client(retries=0) as publisher:
            thread.submit(publisher.solve, houses(), "gated", topic="aborted")
            label = next(frames)["batch"]["run"]
        assert next(frame for frame in frames if "batch" not in frame)["run_aborted"] == {"run": label}


def test_curl_gets_a_large_frame_in_fragments(cluster):
    game = equicore.Game.from_edges((f"{'l' * 900}{at}", f"r{at}", 2) for at in range(3000))
    with cluster.client() as client, curl_subscription(cluster, topic="large", kinds=["EVENT_KIND_FINISHED"]) as frames:
        label, pieces = client.solve(game, topic="large").run, [next(frames)]
        while not pieces[-1]["fragment"]["last"]:
            pieces.append(next(frames))
    whole = StreamEventsResponse.FromString(b"".join(base64.b64decode(each["fragment"]["data"]) for each in pieces))
    assert len(pieces) > 2 and (whole.batch.run, whole.cursor) == (label, pieces[-1]["cursor"])
    assert whole.batch.events[0].finished.solution.worth.exact == "6000"


@pytest.mark.parametrize("method", ["GET", "PUT", "DELETE"])
def test_a_wrong_http_method_gets_405(cluster, method):
    options = "-X", method, "-o", os.devnull, "-w", "%{http_code} %header{allow}"
    assert run(*curl_command(cluster, "ListSolvers"), *options) == "405 POST"


def test_the_manual_runs_envoy_without_a_container(start_server, tmp_path):
    """Only the listening addresses and the server's port are changed."""
    shutil.copytree(ENVOY, copy := tmp_path / "deploy" / "envoy")
    (tls := tmp_path / "deploy" / "secrets" / "tls").mkdir(parents=True)
    envoy = SimpleNamespace(port=free_port(), certificate=self_signed(tls, "tls")[0])
    server = start_server({"EQUICORE_TOKEN": TOKEN})
    configuration = on_loopback((ENVOY / "envoy.yaml").read_text(), envoy.port, 0, server.address.partition(":")[2])
    (copy / "envoy.yaml").write_text(configuration)
    (script,) = (each for each in blocks(ROOT / "docs" / "deployment.md", "sh") if "run.sh" in each)
    environment = os.environ | {"PATH": PATH, "TMPDIR": str(tmp_path)}
    with subprocess.Popen(["sh", "-ec", script], cwd=tmp_path, env=environment, start_new_session=True) as process:
        try:
            command = [*curl_command(envoy, "Solve"), "--fail", "-d", json.dumps({"game": {"teams": TEAMS}})]
            answer = wait_for(lambda: subprocess.run(command, capture_output=True).stdout, 60)
        finally:
            os.killpg(process.pid, signal.SIGKILL)
    assert json.loads(answer)["solution"]["worth"]["exact"] == "170"


def test_json_beyond_envoys_default_buffer(cluster):
    weights = {"doubles": [1 + at % 997 / 8 for at in range(250_000)]}
    assert curl(cluster, "Solve", {"game": {"dense": {"rows": 500, "columns": 500, "weights": weights}}})[0] == 200


def test_load_spreads_over_the_replicas(cluster):
    before = [solves_at(replica) for replica in cluster.replicas.values()]
    with cluster.client() as client:
        assert {each.worth for each in client.solve_many([houses()] * 300)} == {170}
    assert all(
        solves_at(replica) - earlier >= 30 for replica, earlier in zip(cluster.replicas.values(), before, strict=True)
    )


def test_a_topics_publishers_and_subscribers_meet(cluster):
    with cluster.client() as listener, cluster.client() as publisher:
        for topic in (f"meet/{number}" for number in range(30)):
            with listener.subscribe(topic) as subscription:
                publisher.solve(houses(), topic=topic)
                assert until_finished(subscription) == EVENTS


def test_one_client_holds_2000_subscriptions_and_still_solves(cluster):
    async def subscribe_and_solve():
        async with cluster.client(AsyncClient, retries=100) as client:
            opening = (client.subscribe(f"many/{number % 100}", kinds=["finished"]) for number in range(2000))
            subscriptions = await asyncio.gather(*opening)
            assert sum(each.metrics()["equicore_subscribers"] for each in cluster.replicas.values()) >= 2000
            solution = await client.solve(houses(), topic="many/99")
            assert [(await anext(each)).run for each in subscriptions[99::100]] == [solution.run] * 20

    asyncio.run(asyncio.wait_for(subscribe_and_solve(), 90))
    for replica in cluster.replicas.values():
        replica.wait_for_metric("subscribers", 0)


def test_envoy_finds_nothing_deprecated(cluster):
    assert "deprecated" not in cluster.envoy_log.read_text().lower()


def test_killing_a_replica_loses_no_answer_and_no_event(cluster, kernels):
    games = [as_game(random_matrix(seed, 12), seed) for seed in range(1000)]
    with cluster.client() as client, ThreadPoolExecutor(1) as thread:
        stream = client.stream_events(houses(), "gated")
        events = list(itertools.islice(stream, 3))
        victim = cluster.replicas[cluster.host_with("streams")]
        before = solves_at(victim)
        answers = thread.submit(client.solve_many, games, concurrency=16)
        wait_for(lambda: solves_at(victim) > before + 20)
        victim.stop(signal.SIGKILL)
        assert not answers.done()
        cluster.gate.touch()
        assert answers.result() == [equicore.solve(game) for game in games]
        assert events + list(stream) == list(client.stream_events(houses(), "gated"))


@contextmanager
def steady_callers(cluster):
    """They never retry, and must all get the right answer."""
    is_over = threading.Event()

    def keep_calling(topic):
        with cluster.client(retries=0) as client:
            worths = []
            while not is_over.wait(0.05):
                worths.append(client.solve(houses(), topic=topic).worth)
            return worths

    with ThreadPoolExecutor(3) as threads:
        callers = [threads.submit(keep_calling, topic) for topic in (None, None, "rolling")]
        try:
            yield
        finally:
            is_over.set()
    assert all(set(caller.result()) == {170} for caller in callers)


def test_a_rolling_restart_fails_no_call(cluster):
    with steady_callers(cluster):
        for host in HOSTS:
            assert cluster.replicas[host].stop() == 0
            cluster.restore()


def test_a_rollout_fails_no_call_while_dns_is_cached(cluster):
    """One replica replaces another at the manifest's pace. ROLLOUT_SPEED=1 takes the real times."""
    speed = float(os.environ.get("ROLLOUT_SPEED", "5"))
    deployment = next(yaml.safe_load_all((ROOT / "deploy" / "kubernetes" / "replicas.yaml").read_text()))
    old, new, _ = HOSTS
    cluster.names.hosts = [old]
    cluster.wait_until_using([old])
    with steady_callers(cluster):
        threading.Timer(DNS_CACHE_SECONDS / speed, cluster.names.hosts.append, [new]).start()
        time.sleep(deployment["spec"].get("minReadySeconds", 0) / speed)
        assert cluster.replicas[old].stop() == 0  # DNS goes on naming it
        before = solves_at(cluster.replicas[new])
        wait_for(lambda: solves_at(cluster.replicas[new]) > before + 30)


def test_huge_health_checks_through_envoy_leave_the_replicas_small(cluster):
    before = [psutil.Process(replica.process.pid).memory_info().rss for replica in cluster.replicas.values()]
    credentials = grpc.ssl_channel_credentials(cluster.certificate.read_bytes())
    with (
        PacedRelay(f"127.0.0.1:{cluster.port}", *cluster.replicas.values()) as relay,
        grpc.secure_channel(relay.address, credentials, [("grpc.enable_http_proxy", 0)]) as channel,
    ):
        check, request = channel.unary_unary("/grpc.health.v1.Health/Check"), bytes(100_000_000)
        calls = [check.future(request, timeout=120) for _ in range(8)]
        assert {call.code() for call in calls} == {grpc.StatusCode.RESOURCE_EXHAUSTED}
    for replica, resident in zip(cluster.replicas.values(), before, strict=True):
        assert peak_bytes(replica.process.pid) - resident < 150 << 20


def test_envoys_own_retry_completes_the_run_of_a_caller_that_has_no_key(cluster):
    with cluster.client() as client, client.subscribe("keyless") as subscription, ThreadPoolExecutor(1) as thread:
        answer = thread.submit(
            curl, cluster, "Solve", {"game": {"teams": TEAMS}, "concept": "gated", "topic": "keyless"}
        )
        begun = list(itertools.islice(subscription, 3))
        cluster.replicas[cluster.host_with("calls_admitted")].stop(signal.SIGKILL)
        cluster.gate.touch()
        ((label, events),) = runs_in(begun + until_finished(subscription)).items()
        assert (label, events[-1].kind) == (json.loads(answer.result()[1])["run"], "finished")
        assert [each.sequence for each in events] == list(range(1, len(events) + 1))


def test_no_acknowledged_event_is_lost_whatever_fails(cluster, database):
    turmoil = Turmoil(cluster, database, seed=0, pause=2)
    assert turmoil.run(least_runs=0, disturbances=QUICK_DISTURBANCES) == {}
    assert turmoil.counts["acknowledged runs"] > 80


def test_a_json_stream_that_fails_midway_has_no_last_frame(cluster):
    def endings(**request):
        lines = curl(cluster, "StreamEvents", {"game": {"teams": TEAMS}} | request)[1].splitlines()
        return [json.loads(line).get("last") for line in lines]

    assert endings(kinds=["EVENT_KIND_STARTED"]) == [False, False, True]
    assert len(failed := endings(concept="greedy")) > 1 and not any(failed)


def test_misspelt_json_is_refused_or_warned_of_where_the_server_can_see_it(cluster):
    def solve(game):
        return curl(cluster, "Solve", {"game": game})

    pair = {"left": "cy", "right": "loft"}
    code, text = solve({"teams": [pair | {"value": "70"}]})
    assert (code, "game.teams[0].value" in text) == (400, True)
    for game, warning in (
        ({"teams": [*TEAMS, pair | {"wieght": "70"}]}, "game.teams[3]: it has no `weight`"),
        ({"teams": [pair | {"wieght": "70"}]}, "nobody is matched"),
        ({"taems": TEAMS}, "it has no `teams`"),
    ):
        assert warning in json.loads(solve(game)[1])["solution"]["warnings"][0]


def test_envoy_takes_a_renewed_certificate_and_keeps_it_over_a_broken_one(cluster, tmp_path):
    def works():
        with suppress(ServiceError), cluster.client(retries=0) as client:  # it trusts only the present file
            return client.list_solvers()

    folder, renewed = cluster.certificate.parent, self_signed(tmp_path, "tls")
    for path in renewed:
        path.replace(folder / path.name)
    wait_for(works, 10)
    (tmp_path / "broken").write_text("no key")
    (tmp_path / "broken").replace(folder / "tls.key")
    wait_for(lambda: "Failed to load private key" in cluster.envoy_log.read_text(), 10)
    assert works()


def test_envoy_stays_within_its_container_under_many_large_requests(cluster, tmp_path):
    (body := tmp_path / "body").write_text('{"concept": "' + "x" * 60_000_000)
    url = f"https://127.0.0.1:{cluster.port}/equicore.v1.EquicoreService/Solve"
    options = "-s", "--noproxy", "*", "--cacert", cluster.certificate, "--max-time", "60", "-X", "POST", "-T", body, url
    for version in ("--http1.1", "--http2"):
        callers = [subprocess.Popen([need("curl"), version, *options], stdout=subprocess.DEVNULL) for _ in range(40)]
        for caller in callers:
            caller.wait()
    assert max(peak_bytes(each.pid) for each in psutil.Process(cluster.envoy.pid).children(True)) < 1 << 30
    with cluster.client(retries=30) as client:
        assert client.solve(houses()).worth == 170


def test_envoy_drains_on_sigterm(cluster):
    """It comes last, as it ends the shared Envoy."""
    with cluster.client(retries=0) as client, ThreadPoolExecutor(1) as thread:
        running = thread.submit(client.solve, houses(), "gated")
        cluster.host_with("calls_admitted")
        cluster.envoy.terminate()

        def is_refused():
            with suppress(ServiceError), cluster.client(retries=0) as newcomer:
                return not newcomer.list_solvers()
            return True

        wait_for(is_refused, 15)
        cluster.gate.touch()
        assert running.result().worth == 170
    assert cluster.envoy.wait(15) == 0
