"""The shared log as one replica uses it: opening topics, appending, and its part of the upkeep."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from equicore_server.refusal import Refusal, busy
from equicore_server.settings import Settings
from equicore_server.shares import Shares
from equicore_server.topics import rows, runs
from equicore_server.topics.databases.base import Session
from equicore_server.topics.entries import Entry, Head, Point
from equicore_server.topics.replica import Attempts, Replica
from equicore_server.topics.retention import Retention
from equicore_server.topics.rows import NoSuchTopic
from equicore_server.topics.runs import Attempt, OnAbort, RunLost

_FORGET_SECONDS = 30


class Round(NamedTuple):
    """What one round of upkeep found."""

    ends: dict[str, Point | None]  # of the followed topics
    is_behind: bool


class Log:
    def __init__(self, settings: Settings, shares: Shares, followed: Callable[[], set[str]], on_abort: OnAbort) -> None:
        self._max_topics, self._on_abort = settings.max_topics, on_abort
        self.replica, self.retention = Replica(followed, on_abort), Retention(settings, shares)
        self._forgot_at = time.monotonic()

    def open(self, session: Session, names: Sequence[str]) -> dict[str, Head | Refusal]:
        """Hold these topics, and make those that are missing. Many take no more round trips than one."""
        self.replica.hold(session, names)
        outcomes: dict[str, Head | Refusal] = {}
        while True:
            outcomes |= rows.read_heads(session, [name for name in names if name not in outcomes])
            outcomes |= self._create(session, [name for name in names if name not in outcomes])
            if len(outcomes) == len(names):
                return outcomes

    def append(self, session: Session, attempt: Attempt, entries: Sequence[Entry]) -> str:
        """Returns the run's label."""
        while True:
            with suppress(NoSuchTopic):
                label = runs.append(session, attempt, entries, self._on_abort)
                break
            if attempt.label:
                raise RunLost
            if refusals := self._create(session, [attempt.topic]):
                raise refusals[attempt.topic]
        self.retention.bytes += sum(entry.size for entry in entries)
        self.retention.trim(session, attempt.topic)
        return label

    def _create(self, session: Session, names: Sequence[str]) -> dict[str, Refusal]:
        """Returns those for which there is no room. The others may have lost a race, and need another try."""
        retention, refusals = self.retention, dict[str, Refusal]()
        for prefix, wanted in retention.by_prefix(names).items():
            usage = retention.count(session)
            if (lacking := len(wanted) - retention.room(usage, prefix)) > 0:
                self.replica.match_holds(session)
                retention.evict(session, usage, prefix, lacking)
                usage = retention.count(session)
            total, room = usage.topics.total(), retention.room(usage, prefix)
            if room > 0:
                made = wanted[:room]
                rows.create(session, made, most_before=total + room - len(made))
                retention.topics = total + len(made)
            else:
                what = f"{self._max_topics:,} topics" if total >= self._max_topics else "topics for this prefix"
                made_meanwhile = rows.read_heads(session, wanted)
                refusals |= {name: busy(what) for name in wanted if name not in made_meanwhile}
        return refusals

    def keep_up(self, session: Session, attempts: Attempts) -> Round:
        """Entries are dropped first, because on a full disk nothing else can be written until they are."""
        self.retention.count(session)
        has_expired_all = self.retention.expire(session)
        self.retention.trim(session)
        self.replica.beat(session)
        self.replica.abort_abandoned_runs(session, attempts)
        self.replica.bury_the_dead(session)
        if self.replica.may_judge() and time.monotonic() > self._forgot_at + _FORGET_SECONDS:
            self.retention.forget(session)
            self._forgot_at = time.monotonic()
        return Round(self.replica.match_holds(session), is_behind=not has_expired_all)
