"""Release 0.1's Envoy configuration, with its ring hash and its lease, in front of today's replicas."""

import signal
import sys
from pathlib import Path

import pytest

import equicore
from tests.deploy.cluster import HOSTS, Cluster
from tests.support.clients import runs_in, until_finished
from tests.support.games import houses

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="needs the loopback addresses beyond 127.0.0.1"),
    pytest.mark.xdist_group("waiting"),
]
EVENTS = list(equicore.stream_events(houses()))


@pytest.mark.parametrize("is_shared", [False, True], ids=["memory", "postgres"])
def test_subscribers_follow_a_topic_off_a_dead_replica_and_back(is_shared, postgres, tmp_path):
    url, configuration = postgres.new_database() if is_shared else "", Path(__file__).parent / "0.1" / "envoy.yaml"
    with Cluster(tmp_path, url, configuration) as cluster:
        cluster.restore()
        with cluster.client() as client, client.subscribe("moving", request_id="leased") as subscription:
            home = cluster.host_with("subscribers")
            cluster.replicas[home].wait_for_log(request_id="leased", code="OK")  # the lease is renewed without a sign
            label = client.solve(houses(), topic="moving").run
            assert runs_in(until_finished(subscription)) == {label: EVENTS}
            cluster.replicas[home].stop(signal.SIGKILL)
            cluster.wait_until_using(set(HOSTS) - {home})
            for change in (lambda: None, cluster.restore):
                change()
                label = client.solve(houses(), topic="moving").run
                if not is_shared:
                    assert next(subscription).reason == "moved"
                assert runs_in(until_finished(subscription)) == {label: EVENTS}
