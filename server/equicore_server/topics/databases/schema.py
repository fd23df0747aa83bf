"""The log's tables. A change raises VERSION and migrates the older ones; `entries` explains lives and marks."""

from equicore_server.topics.cursors import new_epoch
from equicore_server.topics.databases.base import Away, Cause, Session

VERSION = 1
CHANGING_TABLES = ("equicore_topics", "equicore_entries", "equicore_runs", "equicore_replicas", "equicore_holds")

_TABLES = (
    "CREATE TABLE equicore_log (version INTEGER NOT NULL, epoch TEXT NOT NULL)",
    # Whoever changes a topic's entries or runs holds this row's lock. So positions are gapless and in commit order.
    """CREATE TABLE equicore_topics (
        name TEXT PRIMARY KEY, life BIGINT NOT NULL,
        oldest BIGINT NOT NULL, oldest_mark BIGINT NOT NULL, newest BIGINT NOT NULL, newest_mark BIGINT NOT NULL,
        bytes BIGINT NOT NULL, used DOUBLE PRECISION NOT NULL)""",
    """CREATE TABLE equicore_entries (
        topic TEXT NOT NULL, start BIGINT NOT NULL, start_mark BIGINT NOT NULL, stop BIGINT NOT NULL,
        stop_mark BIGINT NOT NULL, run TEXT NOT NULL, kinds TEXT NOT NULL, first_sequence BIGINT NOT NULL,
        bytes BIGINT NOT NULL, added DOUBLE PRECISION NOT NULL, frame {bytes} NOT NULL, PRIMARY KEY (topic, stop))""",
    "CREATE INDEX equicore_entries_by_age ON equicore_entries (added)",
    # The latest run under each idempotency key. `told` is its last sequence number, and `stop` the position after it.
    """CREATE TABLE equicore_runs (
        key TEXT PRIMARY KEY, digest TEXT NOT NULL, topic TEXT NOT NULL, label TEXT NOT NULL,
        events_version TEXT NOT NULL, state TEXT NOT NULL, told BIGINT NOT NULL, stop BIGINT NOT NULL,
        replica TEXT NOT NULL, attempt BIGINT NOT NULL, changed DOUBLE PRECISION NOT NULL)""",
    "CREATE INDEX equicore_open_runs ON equicore_runs (topic) WHERE state = 'open'",
    "CREATE TABLE equicore_replicas (id TEXT PRIMARY KEY, seen DOUBLE PRECISION NOT NULL)",
    # The topics on which a replica has subscribers.
    "CREATE TABLE equicore_holds (topic TEXT NOT NULL, replica TEXT NOT NULL, PRIMARY KEY (topic, replica))",
)


def prepare(session: Session) -> None:
    if not session.has_table("equicore_log"):
        with session.transaction():
            session.exclude_others()
            if not session.has_table("equicore_log"):
                for statement in _TABLES:
                    session.write(statement)
                session.write("INSERT INTO equicore_log VALUES (?, ?)", VERSION, new_epoch())
    (version,) = session.row("SELECT max(version) FROM equicore_log")
    if version is None:
        raise Away(Cause.MISCONFIGURED, "the table equicore_log is empty; drop every equicore_ table to begin again")
    if version > VERSION:
        problem = f"its tables have version {version}, and this server knows only {VERSION}; upgrade it"
        raise Away(Cause.MISCONFIGURED, problem)
