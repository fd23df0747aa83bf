"""The shared log as one replica uses it, within the limits of bytes, age and topics.

Every operation is safe to repeat, because a connection can break after its commit.
"""

import secrets
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from equicore import GameTooLarge
from equicore_server.settings import Settings
from equicore_server.topics import rows, runs
from equicore_server.topics.databases.base import Session, T
from equicore_server.topics.entries import Entry, Head, Page, Point
from equicore_server.topics.rows import NoSuchTopic
from equicore_server.topics.runs import Attempt

DEAD_SECONDS = 5  # a replica that has not reported for so long is taken for dead
_KEY_SECONDS = 600  # the least time for which an idempotency key is remembered
_IDLE_SECONDS = 60  # and an empty topic
_IDLE = """bytes = 0 AND NOT EXISTS (SELECT 1 FROM equicore_holds WHERE topic = name)
    AND NOT EXISTS (SELECT 1 FROM equicore_runs WHERE topic = name AND state = 'open')"""


class Attempts(NamedTuple):
    """Of this replica's attempts with numbers below `next`, all but the `running` ones have ended."""

    running: frozenset[int]
    next: int


class Log:
    def __init__(self, settings: Settings, followed: Callable[[], set[str]]) -> None:
        """`followed` gives the topics on which this replica has subscribers."""
        self._settings, self._followed = settings, followed
        self.replica = secrets.token_hex(8)
        self.topics = self.bytes = 0  # of all replicas, when last counted

    def hold(self, session: Session, name: str) -> Head:
        """Keep a topic from being forgotten."""
        self._add_hold(session, name)
        return self._on_topic(session, name, lambda: rows.read_head(session, name))

    def read(self, session: Session, name: str, point: Point) -> Page:
        return self._on_topic(session, name, lambda: rows.read_page(session, name, point))

    def append(self, session: Session, attempt: Attempt, entries: Sequence[Entry]) -> str:
        limit = self._settings.history_bytes
        label = self._on_topic(session, attempt.topic, lambda: runs.append(session, attempt, entries, limit))
        self._trim(session)
        return label

    def report(self, session: Session, attempts: Attempts) -> dict[str, Point | None]:
        """Say that this replica lives, and abort its abandoned runs. Returns where its followed topics end."""
        session.rows(
            "INSERT INTO equicore_replicas VALUES (?, {now}) ON CONFLICT (id) DO UPDATE SET seen = excluded.seen",
            self.replica,
        )
        owned = "SELECT topic, attempt FROM equicore_runs WHERE state = 'open' AND replica = ? AND attempt < ?"
        for name, number in session.rows(owned, self.replica, attempts.next):
            if number not in attempts.running:
                runs.abort(session, name, self.replica, number, self._settings.history_bytes)
        return self._match_holds(session)

    def bury_the_dead(self, session: Session) -> None:
        session.rows("DELETE FROM equicore_replicas WHERE seen < {now} - ?", DEAD_SECONDS)
        is_dead = "replica NOT IN (SELECT id FROM equicore_replicas)"
        for run in session.rows(
            f"SELECT topic, replica, attempt FROM equicore_runs WHERE state = 'open' AND {is_dead}"
        ):
            runs.abort(session, run[0], run[1], run[2], self._settings.history_bytes)
        for name, replica in session.rows(f"SELECT topic, replica FROM equicore_holds WHERE {is_dead}"):
            self._release(session, name, replica)

    def expire(self, session: Session) -> None:
        aged = "SELECT topic, stop FROM equicore_entries WHERE added < {now} - ? ORDER BY added LIMIT 10000"
        for name, position in dict(sorted(session.rows(aged, self._settings.history_seconds))).items():
            with suppress(NoSuchTopic), rows.locked(session, name) as topic:
                topic.drop_through(position)
        self._trim(session)

    def forget(self, session: Session) -> None:
        """Idle topics, and the keys of runs whose events have gone."""
        idle = f"SELECT name FROM equicore_topics WHERE used < {{now}} - ? AND {_IDLE}"
        for (name,) in session.rows(idle, max(self._settings.history_seconds, _IDLE_SECONDS)):
            session.rows(f"DELETE FROM equicore_topics WHERE name = ? AND {_IDLE}", name)
        session.rows(
            """DELETE FROM equicore_runs WHERE state <> 'open' AND changed < {now} - ?
            AND NOT EXISTS (SELECT 1 FROM equicore_topics WHERE name = topic AND oldest < stop AND stop <= newest)""",
            _KEY_SECONDS,
        )

    def _on_topic(self, session: Session, name: str, work: Callable[[], T]) -> T:
        while True:
            with suppress(NoSuchTopic):
                return work()
            self._create(session, name)

    def _create(self, session: Session, name: str) -> None:
        """At the limit, the topic that has been idle longest gives way."""
        limit = self._settings.max_topics
        if self._count(session)[0] >= limit:
            self._match_holds(session)
        with session.transaction():
            session.exclude_others()
            if session.rows("SELECT 1 FROM equicore_topics WHERE name = ?", name):
                return
            while self._count(session)[0] >= limit:
                if (
                    idle := session.row(f"SELECT name FROM equicore_topics WHERE {_IDLE} ORDER BY used LIMIT 1")
                ) is None:
                    raise GameTooLarge(f"topic: the server holds its limit of {limit:,} topics")
                session.rows(f"DELETE FROM equicore_topics WHERE name = ? AND {_IDLE}", *idle)
            rows.create(session, name)
        self.topics += 1

    def _count(self, session: Session) -> tuple[int, int]:
        count, size = session.row("SELECT count(*), sum(bytes) FROM equicore_topics")
        self.topics, self.bytes = counted = count, int(size or 0)
        return counted

    def _trim(self, session: Session) -> None:
        """When the history is full, the topics that hold most give way, so a busy one cannot starve the rest."""
        while self._count(session)[1] > self._settings.history_bytes:
            largest, *second = session.rows("SELECT name, bytes FROM equicore_topics ORDER BY bytes DESC LIMIT 2")
            with suppress(NoSuchTopic), rows.locked(session, largest[0]) as topic:
                excess = self._count(session)[1] - self._settings.history_bytes
                lead = topic.bytes - sum(size for _, size in second)
                if excess > 0 and lead >= 0:
                    topic.drop_bytes(min(excess, lead + 1))

    def _match_holds(self, session: Session) -> dict[str, Point | None]:
        """Hold just the followed topics. Returns where each ends, if that is known."""
        found = session.rows(
            """SELECT topic, (SELECT epoch FROM equicore_log), life, newest, newest_mark
            FROM equicore_holds LEFT JOIN equicore_topics ON name = topic WHERE replica = ?""",
            self.replica,
        )
        held, followed = {name: Point(*end) for name, *end in found}, self._followed()
        for name in held.keys() - followed:
            self._release(session, name, self.replica)
        for name in followed - held.keys():
            self._add_hold(session, name)
        return {name: held.get(name) for name in followed}

    def _add_hold(self, session: Session, name: str) -> None:
        session.rows("INSERT INTO equicore_holds VALUES (?, ?) ON CONFLICT DO NOTHING", name, self.replica)

    def _release(self, session: Session, name: str, replica: str) -> None:
        """An empty topic's idle time begins about now."""
        session.rows("UPDATE equicore_topics SET used = {now} WHERE name = ? AND bytes = 0 AND used < {now} - 10", name)
        session.rows("DELETE FROM equicore_holds WHERE topic = ? AND replica = ?", name, replica)
