"""Publishes and listens through Envoy while replicas and the database fail; then compares what each side saw."""

import itertools
import random
import signal
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import equicore
from benchmarks import markets
from tests.deploy.cluster import HOSTS
from tests.support.clients import runs_in
from tests.support.games import as_game, random_matrix
from tests.support.servers import wait_for

TOPICS, PUBLISHERS, SUBSCRIBERS = 8, 3, 2  # the last two for each topic
_VISITOR = "127.0.0.14"
_LAST_GAME = equicore.Game.from_edges([("the", "end", 1)])


def kill(cluster, postgres, dice):
    cluster.replicas[dice.choice(HOSTS)].stop(signal.SIGKILL)
    cluster.restore()


def roll(cluster, postgres, dice):
    for host in HOSTS:
        assert cluster.replicas[host].stop() == 0
        cluster.restore()


def visit(cluster, postgres, dice):
    """A replica joins, and leaves within two seconds."""
    visitor = cluster.start(_VISITOR)
    visitor.wait_for_log(event="serving")
    cluster.names.hosts = [*HOSTS, _VISITOR]
    cluster.wait_until_using(cluster.names.hosts)
    time.sleep(dice.uniform(0.5, 1.5))
    visitor.stop(signal.SIGKILL)
    cluster.restore()


def restart_database(cluster, postgres, dice):
    postgres.stop(dice.choice(["fast", "immediate"]))
    postgres.start()


def freeze(cluster, postgres, dice):
    """For long enough to be taken for dead, or not quite; then it goes on, or is killed."""
    replica = cluster.replicas[dice.choice(HOSTS)]
    replica.process.send_signal(signal.SIGSTOP)
    time.sleep(dice.uniform(3, 12))
    if dice.random() < 0.7:
        replica.process.send_signal(signal.SIGCONT)
    else:
        replica.stop(signal.SIGKILL)
    cluster.restore()


def stall_link(cluster, postgres, dice):
    """A replica's open connections to the database hang. What they held is delivered at last, long after."""
    link = cluster.links[dice.choice(HOSTS)]
    link.stall()
    time.sleep(dice.uniform(3, 12))
    link.resume()


def cut_link(cluster, postgres, dice):
    """Its new connections hang too."""
    link = cluster.links[dice.choice(HOSTS)]
    link.cut()
    time.sleep(dice.uniform(3, 15))
    link.resume()


QUICK_DISTURBANCES = (kill, roll, visit, restart_database)
DISTURBANCES = (*QUICK_DISTURBANCES, freeze, stall_link, cut_link)  # for a cluster that is relayed


class Turmoil:
    def __init__(self, cluster, postgres, seed, pause):
        """Each publisher rests for up to `pause` seconds between its runs."""
        self._cluster, self._postgres, self._seed, self._pause = cluster, postgres, seed, pause
        self._games = [as_game(random_matrix(seed + each, 8), each) for each in range(19)]
        self._games.append(equicore.Game.from_matrix(markets.make("dispatch", 60, seed)))
        self._events = [
            [(each.sequence, each.kind, each.clock) for each in equicore.stream_events(game)] for game in self._games
        ]
        self._topics = [f"turmoil/{seed}/{number}" for number in range(TOPICS)]
        self._acknowledged = {(topic, number): [] for topic in self._topics for number in range(PUBLISHERS)}
        self._over = threading.Event()
        self.counts = Counter()

    def run(self, least_runs, disturbances):
        """Returns the faults: none, if all went well."""
        with ThreadPoolExecutor(TOPICS * (PUBLISHERS + SUBSCRIBERS)) as threads, self._cluster.client() as client:
            listening = [
                (topic, threads.submit(self._listen, client, topic, number))
                for topic in self._topics
                for number in range(SUBSCRIBERS)
            ]
            publishing = [threads.submit(self._publish, client, *each) for each in self._acknowledged]
            try:
                self._disturb(least_runs, disturbances, publishing)
            finally:
                self._over.set()
            for each in publishing:
                each.result()
            for topic in self._topics:
                client.solve(_LAST_GAME, topic=topic)
            heard = [(topic, each.result(120)) for topic, each in listening]
        self.counts["acknowledged runs"] = self._total()
        return Counter(fault for each in heard for fault in self._faults(*each)) + self._disagreements(heard)

    def _total(self):
        return sum(map(len, self._acknowledged.values()))

    def _disturb(self, least_runs, disturbances, publishing):
        dice = random.Random(self._seed)
        while not any(each.done() for each in publishing) and (not self.counts or self._total() < least_runs):
            for disturbance in dice.sample(disturbances, len(disturbances)):
                before = self._total()
                wait_for(lambda before=before: self._total() > before + 20)
                disturbance(self._cluster, self._postgres, dice)
                self.counts[disturbance.__name__] += 1

    def _publish(self, client, topic, number):
        dice = random.Random(f"{topic} {number}")
        while not self._over.wait(dice.uniform(0, self._pause)):
            game = dice.randrange(len(self._games))
            self._acknowledged[topic, number].append((client.solve(self._games[game], topic=topic).run, game))

    def _listen(self, client, topic, number):
        """It leaves after any event, even within a run, and comes back with its cursor."""
        dice, cursor, heard = random.Random(f"{number} {topic}"), None, []
        unended, has_heard_last = set(), False
        while True:
            with client.subscribe(topic, cursor=cursor) as subscription:
                for each in itertools.islice(subscription, dice.randrange(1, 400)):
                    heard.append(each)
                    cursor = each.cursor
                    if each.kind == "started":
                        unended.add(each.run)
                    elif each.kind in ("finished", "run-aborted"):
                        unended.discard(each.run)
                        has_heard_last |= each.kind == "finished" and "the" in each.solution.left
                    if has_heard_last and not unended:
                        return heard
            self._over.wait(dice.uniform(0, 1))

    def _faults(self, topic, heard):
        yield from ("history lost" for each in heard if each.kind == "history-lost")
        runs = runs_in(each for each in heard if each.kind != "history-lost")
        finished = [each.run for each in heard if each.kind == "finished"][:-1]
        for number in range(PUBLISHERS):
            labels = dict(self._acknowledged[topic, number])
            if [label for label in finished if label in labels] != list(labels):
                yield "lost, repeated or out of order"
            for label, game in labels.items():
                told = [
                    (each.sequence, each.kind, each.clock) for each in runs.get(label, ()) if each.kind != "run-aborted"
                ]
                if told != self._events[game]:
                    yield "other events"
        if len(finished) != sum(len(self._acknowledged[topic, number]) for number in range(PUBLISHERS)):
            yield "published without an acknowledgement"
        self.counts["aborted runs heard"] += sum(each.kind == "run-aborted" for each in heard)
        self.counts["events heard"] += len(heard)

    @staticmethod
    def _disagreements(heard):
        orders = {(topic, tuple(each.cursor for each in deliveries)) for topic, deliveries in heard}
        return Counter({"subscribers heard different orders": len(orders) - TOPICS})
