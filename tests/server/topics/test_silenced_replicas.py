"""A replica's link falls silent at each step of a publish in turn, and then the replica is killed.

The database never learns of that. Each step has a replica and a topic of its own, so that the waits overlap.
"""

import os
import random
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psycopg
import pytest

import equicore
from equicore_client import Client
from tests.support.clients import runs_in, until_finished
from tests.support.games import houses
from tests.support.relay import Link, Relay
from tests.support.servers import wait_for

pytestmark = [pytest.mark.parametrize("store", ["postgres"], indirect=True), pytest.mark.xdist_group("waiting")]
SEED = int(os.environ.get("SILENCE_SEED", "0"))
# Its first and last events are large enough to be sent ahead, and the others are not.
GAME = equicore.Game.from_edges([(f"{'l' * 900}{at}", f"r{at}", 2 * at + 2) for at in range(20)])
EVENTS = list(equicore.stream_events(GAME))


class Tripwire(Relay):
    """Follows PostgreSQL's protocol, and falls silent once it has carried part of one step of a publish.

    A step is a message that names the topic, or that belongs to a request of the extended protocol.
    """

    def __init__(self, url, topic, step=None, part=0.0):
        super().__init__(f"{url}?sslmode=disable&gssencmode=disable")
        self._topic, self._step, self._part = topic.encode(), step, part
        self.steps, self.has_tripped = [], False

    async def _requests(self, reader, link):
        length = await reader.readexactly(4)
        yield length + await reader.readexactly(int.from_bytes(length) - 4)  # the first message has no type
        while kind := await reader.read(1):
            length = await reader.readexactly(4)
            message = kind + length + await reader.readexactly(int.from_bytes(length) - 4)
            if self._topic in message or kind in b"PBDES":
                self.steps.append(kind)
                if len(self.steps) - 1 == self._step:
                    link.back.clear()
                    yield message[: round(self._part * len(message))]
                    self._change_now(Link.silence, is_cut=True)
                    self.has_tripped = True
                    continue
            yield message


def is_locked(url, topic):
    with psycopg.connect(url, autocommit=True) as connection:
        try:
            connection.execute("SELECT 1 FROM equicore_topics WHERE name = %s FOR UPDATE NOWAIT", [topic])
        except psycopg.errors.LockNotAvailable:
            return True
    return False


def test_wherever_a_replica_stops_its_topic_takes_publishes_again_within_15_seconds(url, start_server):
    def publish_until_silenced(topic, step=None, part=0.0):
        relay = stack.enter_context(Tripwire(url, topic, step, part))
        victim = start_server(history_url=relay.address)
        with Client(victim.address, retries=0) as doomed:
            publishing = threads.submit(doomed.solve, GAME, topic=topic, idempotency_key=topic)
            wait_for(lambda: relay.has_tripped or publishing.done())
            victim.stop(signal.SIGKILL)
        return relay

    def recover(topic):
        """Gives the run that the victim began, if it did."""
        label = client.solve(houses(), topic=topic, timeout=15).run
        with client.subscribe(topic, timeout=60) as subscription:
            heard = until_finished(subscription)
            if heard[0].run != label:
                heard += until_finished(subscription)
        runs = runs_in(heard)
        assert runs.pop(label) == list(equicore.stream_events(houses()))
        return next(iter(runs.values()), [])

    healthy, dice, recoveries, locks_left = start_server(), random.Random(SEED), [], 0
    with ExitStack() as stack, Client(healthy.address, retries=0) as client, ThreadPoolExecutor(64) as threads:
        steps = publish_until_silenced("rehearsal").steps
        assert set(steps) == {b"Q", b"P", b"B", b"D", b"E", b"S"}
        for step, kind in enumerate(steps):
            # A whole query is answered, but unheard. Any other message is whole when the next is cut short.
            for part in (dice.random(), 1) if kind in b"QS" else (dice.random(),):
                topic = f"silenced/{step}/{part:.3f}"
                publish_until_silenced(topic, step, part)
                locks_left += is_locked(url, topic)
                recoveries.append(threads.submit(recover, topic))
                assert client.solve(houses(), topic=f"other/{step}", timeout=4).run  # a lock lasts longer
        runs = [each.result() for each in recoveries]
        client.solve(GAME, topic="rehearsal", idempotency_key="rehearsal")  # a repeat sends ahead what is not needed
    with psycopg.connect(url) as connection:
        strays = "SELECT count(*) FROM equicore_entries WHERE topic NOT IN (SELECT name FROM equicore_topics)"
        assert connection.execute(strays).fetchone() == (0,)
    assert locks_left >= 4
    assert [] in runs and any(runs)
    for run in filter(None, runs):
        assert run == EVENTS or (run[-1].kind, run[:-1]) == ("run-aborted", EVENTS[: len(run) - 1])
