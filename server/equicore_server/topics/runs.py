"""Publishes each run once, however many attempts it takes.

A request always gives the same events. So a repeat under the same key adds only those that are still missing.
"""

import secrets
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from equicore import InvalidGame
from equicore.algorithms.engine import EVENTS_VERSION
from equicore_server.topics.databases.base import Locked, Session
from equicore_server.topics.entries import ABORTED, Entry
from equicore_server.topics.rows import LockedTopic, NoSuchTopic, locked

OnAbort = Callable[[str, str], object]  # it is given the run's label and the cause, after the commit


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


def append(session: Session, attempt: Attempt, entries: Sequence[Entry], on_abort: OnAbort) -> str:
    """Returns the run's label."""
    with locked(session, attempt.topic, entries) as topic:
        earlier = _find(session, attempt)
        if earlier is not None and earlier.state == "finished":
            return earlier.label
        superseded = None
        if earlier is not None and earlier.state == "open" and earlier.events_version == EVENTS_VERSION:
            run = earlier
        else:
            run = _Run(attempt.digest, secrets.token_hex(8), EVENTS_VERSION, "open", 0)
            if earlier is not None and earlier.state == "open":
                superseded = earlier.label
                topic.append([ABORTED], superseded)
        run = _extend(topic, run, entries)
        if earlier is not None:
            session.write("DELETE FROM equicore_runs WHERE key = ?", attempt.key)
        session.write(
            """INSERT INTO equicore_runs (key, topic, digest, label, events_version, state, told, stop, replica,
            attempt, changed) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, {now})""",
            *(attempt.key, attempt.topic, *run, topic.newest.position, attempt.replica, attempt.number),
        )
    if superseded is not None:
        on_abort(superseded, "events_version")
    return run.label


def _find(session: Session, attempt: Attempt) -> _Run | None:
    """The latest run under the attempt's key."""
    row = session.row("SELECT digest, label, events_version, state, told FROM equicore_runs WHERE key = ?", attempt.key)
    run = None if row is None else _Run(*row)
    if run is not None and run.digest != attempt.digest:
        raise InvalidGame("idempotency_key: it was already used for another request")
    if attempt.label and (run is None or run.label != attempt.label or run.state == "aborted"):
        raise RunLost
    return run


def _extend(topic: LockedTopic, run: _Run, entries: Sequence[Entry]) -> _Run:
    """Append the events that the run still lacks."""
    is_last = "finished" in entries[-1].kinds
    fresh = [entry.after(run.told) for entry in entries if entry.last_sequence > run.told]
    if entries[0].first_sequence > run.told + 1 or (is_last and not fresh):
        raise RunLost
    if fresh:
        topic.append(fresh, run.label)
    return run._replace(state="finished" if is_last else "open", told=max(run.told, entries[-1].last_sequence))


def abort(session: Session, name: str, replica: str, attempt: int, cause: str, on_abort: OnAbort) -> None:
    """End an attempt's run, unless it has ended or another attempt has taken it over, or its topic is locked."""
    is_its_run = "state = 'open' AND topic = ? AND replica = ? AND attempt = ?"
    with suppress(NoSuchTopic, Locked):
        with locked(session, name) as topic:
            run = session.row(f"SELECT label FROM equicore_runs WHERE {is_its_run}", name, replica, attempt)
            if run is None:
                return
            ending = f"UPDATE equicore_runs SET state = 'aborted', changed = {{now}} WHERE {is_its_run}"
            session.write(ending, name, replica, attempt)
            topic.append([ABORTED], run[0])
        on_abort(run[0], cause)
