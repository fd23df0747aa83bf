"""Publishes each run once, however many attempts it takes.

A request always gives the same events. So a repeat under the same key adds only those that are still missing.
"""

import secrets
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from equicore import InvalidGame
from equicore.algorithms.engine import EVENTS_VERSION
from equicore_server.topics.databases.base import Session
from equicore_server.topics.entries import ABORTED, Entry
from equicore_server.topics.rows import LockedTopic, NoSuchTopic, locked


class RunLost(Exception):
    """The run was aborted, or the database lost part of it, while this attempt was publishing."""


class Attempt(NamedTuple):
    """One call's try at publishing a run."""

    topic: str
    key: str
    digest: str  # of the request
    replica: str
    number: int  # among its replica's attempts
    label: str = ""  # the run's, once this attempt has committed something


class _Run(NamedTuple):
    digest: str
    label: str
    events_version: str
    state: str  # "open", "finished" or "aborted"
    told: int


def append(session: Session, attempt: Attempt, entries: Sequence[Entry], max_bytes: int) -> str:
    """Returns the run's label."""
    with locked(session, attempt.topic) as topic:
        run = _claim(session, topic, attempt, max_bytes)
        if run.state == "finished":
            return run.label
        is_last = "finished" in entries[-1].kinds
        fresh = [entry.after(run.told) for entry in entries if entry.last_sequence > run.told]
        if entries[0].first_sequence > run.told + 1 or (is_last and not fresh):
            raise RunLost
        if fresh:
            topic.append(fresh, run.label, max_bytes)
        session.rows(
            """UPDATE equicore_runs SET state = ?, told = ?, stop = ?, replica = ?, attempt = ?, changed = {now}
            WHERE key = ?""",
            "finished" if is_last else "open",
            max(run.told, entries[-1].last_sequence),
            topic.newest.position,
            attempt.replica,
            attempt.number,
            attempt.key,
        )
    return run.label


def _claim(session: Session, topic: LockedTopic, attempt: Attempt, max_bytes: int) -> _Run:
    """The run that this attempt adds to. A new one follows one that was aborted."""
    row = session.row("SELECT digest, label, events_version, state, told FROM equicore_runs WHERE key = ?", attempt.key)
    run = None if row is None else _Run(*row)
    if run is not None and run.digest != attempt.digest:
        raise InvalidGame("idempotency_key: it was already used for another request")
    if attempt.label and (run is None or run.label != attempt.label or run.state == "aborted"):
        raise RunLost
    if run is not None:
        if run.state == "finished" or (run.state == "open" and run.events_version == EVENTS_VERSION):
            return run
        if run.state == "open":
            topic.append([ABORTED], run.label, max_bytes)
        session.rows("DELETE FROM equicore_runs WHERE key = ?", attempt.key)
    run = _Run(attempt.digest, secrets.token_hex(8), EVENTS_VERSION, "open", 0)
    session.rows(
        """INSERT INTO equicore_runs (key, topic, digest, label, events_version, state, told, stop, replica, attempt,
        changed) VALUES (?, ?, ?, ?, ?, ?, ?, 0, '', 0, {now})""",
        attempt.key,
        attempt.topic,
        *run,
    )
    return run


def abort(session: Session, name: str, replica: str, attempt: int, max_bytes: int) -> None:
    """End an attempt's run, unless it has ended or another attempt has taken it over."""
    with suppress(NoSuchTopic), locked(session, name) as topic:
        for (label,) in session.rows(
            """UPDATE equicore_runs SET state = 'aborted', changed = {now}
            WHERE state = 'open' AND topic = ? AND replica = ? AND attempt = ? RETURNING label""",
            name,
            replica,
            attempt,
        ):
            topic.append([ABORTED], label, max_bytes)
