"""The limits of bytes, age and topics, which are for the whole database. A topic counts for its longest prefix.

Nothing here waits long for a topic that is locked: whoever holds it may be frozen, and the upkeep comes round again.
"""

import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from equicore import InvalidGame
from equicore_server.settings import Settings
from equicore_server.shares import Shares
from equicore_server.topics import rows
from equicore_server.topics.databases.base import Locked, Session, in_parts, marks
from equicore_server.topics.rows import NoSuchTopic
from equicore_wire.status import check_topic

_KEY_SECONDS = 600  # the least time for which an idempotency key is remembered
_IDLE_SECONDS = 60  # and an empty topic
_TURN_SECONDS = 1  # for dropping entries, before other work goes on
_IDLE = """bytes = 0 AND NOT EXISTS (SELECT 1 FROM equicore_holds WHERE topic = name)
    AND NOT EXISTS (SELECT 1 FROM equicore_runs WHERE topic = name AND state = 'open')"""


class Usage(NamedTuple):
    """By prefix."""

    topics: Counter[str]
    bytes: Counter[str]


class Retention:
    def __init__(self, settings: Settings, shares: Shares) -> None:
        self._settings, self._shares = settings, shares
        self.topics = self.bytes = 0  # when last counted, with what this replica has added since

    def count(self, session: Session) -> Usage:
        usage = Usage(Counter(), Counter())
        by_prefix = f"SELECT {self._prefix}, count(*), sum(bytes) FROM equicore_topics GROUP BY 1"
        for prefix, topics, size in session.rows(by_prefix):
            usage.topics[prefix], usage.bytes[prefix] = topics, int(size)
        self.topics, self.bytes = usage.topics.total(), usage.bytes.total()
        return usage

    @property
    def _prefix(self) -> str:
        return _prefix_in_sql(self._shares.prefixes)

    def by_prefix(self, names: Sequence[str]) -> dict[str, list[str]]:
        grouped = defaultdict(list)
        for name in names:
            grouped[max(filter(name.startswith, self._shares.prefixes), key=len, default="")].append(name)
        return grouped

    def room(self, usage: Usage, prefix: str) -> int:
        """For topics."""
        return self._shares.room(self._settings.max_topics, usage.topics, prefix)

    def evict(self, session: Session, usage: Usage, prefix: str, count: int) -> None:
        """The topics that have been idle longest give way: the prefix's own, and any that others have borrowed."""
        share = self._shares.guaranteed(self._settings.max_topics)
        spare = {each: held if each == prefix else held - share for each, held in usage.topics.items()}
        idle = []
        for each in (each for each in spare if spare[each] > 0):
            idle += session.rows(
                f"SELECT used, name FROM equicore_topics WHERE {self._prefix} = ? AND {_IDLE} ORDER BY used LIMIT ?",
                each,
                min(spare[each], count),
            )
        for part in in_parts([name for _, name in sorted(idle)[:count]]):
            _delete_idle(session, f"name IN ({marks(len(part))})", *part)

    def trim(self, session: Session, appended_to: str | None = None) -> None:
        """When the history is full, the prefix that holds most gives way, and within it the topic that holds most.

        So a busy one cannot starve the rest. After an append, it waits for no other topic's lock.
        """
        end = time.monotonic() + _TURN_SECONDS
        with suppress(Locked):
            while self.bytes > self._settings.history_bytes and time.monotonic() < end:
                with suppress(NoSuchTopic):
                    self._trim_once(session, appended_to)

    def _trim_once(self, session: Session, appended_to: str | None) -> None:
        sizes = self.count(session).bytes
        if (excess := sizes.total() - self._settings.history_bytes) <= 0:
            return
        prefix, _, prefixs_lead = _leader(sizes.most_common(2))
        largest = f"SELECT name, bytes FROM equicore_topics WHERE {self._prefix} = ? ORDER BY bytes DESC LIMIT 2"
        name, size, topics_lead = _leader(session.rows(largest, prefix))
        with rows.locked(session, name, may_wait=appended_to in (None, name)) as topic:
            dropped_meanwhile = max(size - topic.bytes, 0)
            freed = topic.drop(size=min(excess, prefixs_lead + 1, topics_lead + 1) - dropped_meanwhile)
        self.bytes -= freed

    def expire(self, session: Session) -> bool:
        """Returns False if its turn ended first."""
        end = time.monotonic() + _TURN_SECONDS
        aged = "SELECT topic, stop FROM equicore_entries WHERE added < {now} - ? ORDER BY added LIMIT 10000"
        for name, position in dict(sorted(session.rows(aged, self._settings.history_seconds))).items():
            with suppress(NoSuchTopic, Locked):
                while self._expire_page(session, name, position):
                    if time.monotonic() > end:
                        return False
            if time.monotonic() > end:
                return False
        return True

    def _expire_page(self, session: Session, name: str, position: int) -> bool:
        """Returns whether there is more."""
        with rows.locked(session, name) as topic:
            freed = topic.drop(through=position)
        self.bytes -= freed
        return freed > 0 and topic.oldest.position < position

    def forget(self, session: Session) -> None:
        """Idle topics, and the keys of runs whose events have gone."""
        _delete_idle(session, "used < {now} - ?", max(self._settings.history_seconds, _IDLE_SECONDS))
        session.write(
            """DELETE FROM equicore_runs WHERE state <> 'open' AND changed < {now} - ?
            AND NOT EXISTS (SELECT 1 FROM equicore_topics WHERE name = topic AND oldest < stop AND stop <= newest)""",
            _KEY_SECONDS,
        )


def _delete_idle(session: Session, condition: str, *parameters: object) -> None:
    chosen = f"SELECT name FROM equicore_topics WHERE {condition} AND {_IDLE} {{skip_locked}}"
    session.write(f"DELETE FROM equicore_topics WHERE name IN ({chosen})", *parameters)


def _leader(ranked: Sequence[tuple[str, int]]) -> tuple[str, int, int]:
    """The first one's name and size, and its lead over the second."""
    if not ranked:
        raise NoSuchTopic
    name, size = ranked[0]
    return name, size, size - (ranked[1][1] if len(ranked) > 1 else 0)


@lru_cache(maxsize=1)
def _prefix_in_sql(prefixes: frozenset[str]) -> str:
    """An expression for the longest that a row's name has. Only what can begin a topic is written, and that is safe."""
    by_length = defaultdict(list)
    for prefix in prefixes:
        with suppress(InvalidGame):
            literal = f"'{check_topic(prefix)}'"
            by_length[len(prefix)].append(literal)
    cases = [
        f"WHEN substr(name, 1, {length}) IN ({', '.join(by_length[length])}) THEN substr(name, 1, {length})"
        for length in sorted(by_length, reverse=True)
    ]
    return f"CASE {' '.join(cases)} ELSE '' END" if cases else "''"
