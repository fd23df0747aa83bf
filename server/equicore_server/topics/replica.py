"""This replica among the others: its signs of life, the topics that it holds, and the runs that nobody will finish."""

import math
import secrets
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from equicore_server.topics import runs
from equicore_server.topics.databases.base import Session, in_parts, marks
from equicore_server.topics.entries import Point
from equicore_server.topics.runs import OnAbort
from equicore_server.topics.timeouts import timeouts

_OPEN_RUNS = "SELECT topic, replica, attempt FROM equicore_runs WHERE state = 'open'"
_IS_DEAD = "replica NOT IN (SELECT id FROM equicore_replicas)"


class Attempts(NamedTuple):
    """Of this replica's attempts with numbers below `next`, all but the `running` ones have ended."""

    running: frozenset[int]
    next: int


class Replica:
    def __init__(self, followed: Callable[[], set[str]], on_abort: OnAbort) -> None:
        """`followed` gives the topics on which it has subscribers."""
        self._followed, self._on_abort = followed, on_abort
        self.id = secrets.token_hex(8)
        self._last_beat = self._steady_since = -math.inf

    def beat(self, session: Session) -> None:
        session.write(
            "INSERT INTO equicore_replicas VALUES (?, {now}) ON CONFLICT (id) DO UPDATE SET seen = excluded.seen",
            self.id,
        )
        if self._has_missed_beats():
            self._steady_since = time.monotonic()
        self._last_beat = time.monotonic()

    def _has_missed_beats(self) -> bool:
        return time.monotonic() > self._last_beat + timeouts.dead / 2

    def may_judge(self) -> bool:
        """After an outage or a pause of the database, every replica looks dead until it has had time to beat."""
        return not self._has_missed_beats() and time.monotonic() > self._steady_since + timeouts.dead

    def abort_abandoned_runs(self, session: Session, attempts: Attempts) -> None:
        for name, _, number in session.rows(f"{_OPEN_RUNS} AND replica = ? AND attempt < ?", self.id, attempts.next):
            if number not in attempts.running:
                runs.abort(session, name, self.id, number, "call_ended", self._on_abort)

    def bury_the_dead(self, session: Session) -> None:
        is_silent = f"seen < {{now}} - {timeouts.dead}"
        silent = session.rows(f"SELECT id FROM equicore_replicas WHERE {is_silent}")
        if not self.may_judge():  # asked only now, as the database may have paused during that statement
            return
        for (replica,) in silent:
            session.write(f"DELETE FROM equicore_replicas WHERE id = ? AND {is_silent}", replica)
        for name, replica, number in session.rows(f"{_OPEN_RUNS} AND {_IS_DEAD}"):
            runs.abort(session, name, replica, number, "replica_lost", self._on_abort)
        for (replica,) in session.rows(f"SELECT DISTINCT replica FROM equicore_holds WHERE {_IS_DEAD}"):
            held = session.rows("SELECT topic FROM equicore_holds WHERE replica = ?", replica)
            _release(session, [name for (name,) in held], replica)

    def hold(self, session: Session, names: Sequence[str]) -> None:
        """Keep these topics from being forgotten."""
        for part in in_parts(sorted(names)):
            values = (value for name in part for value in (name, self.id))
            session.write(
                f"INSERT INTO equicore_holds VALUES {marks(len(part), '(?, ?)')} ON CONFLICT DO NOTHING", *values
            )

    def match_holds(self, session: Session) -> dict[str, Point | None]:
        """Hold just the followed topics. Returns where each ends, if that is known."""
        found = session.rows(
            """SELECT topic, (SELECT epoch FROM equicore_log), life, newest, newest_mark
            FROM equicore_holds LEFT JOIN equicore_topics ON name = topic WHERE replica = ?""",
            self.id,
        )
        held, followed = {name: Point(*end) for name, *end in found}, self._followed()
        _release(session, list(held.keys() - followed), self.id)
        self.hold(session, list(followed - held.keys()))
        return {name: held.get(name) for name in followed}


def _release(session: Session, names: Sequence[str], replica: str) -> None:
    """An empty topic's idle time begins about now."""
    for part in in_parts(sorted(names)):
        listed = marks(len(part))
        with session.transaction():
            session.write(
                f"""UPDATE equicore_topics SET used = {{now}} WHERE name IN (SELECT name FROM equicore_topics
                WHERE name IN ({listed}) AND bytes = 0 AND used < {{now}} - 10 {{skip_locked}})""",
                *part,
            )
            session.write(f"DELETE FROM equicore_holds WHERE topic IN ({listed}) AND replica = ?", *part, replica)
