"""One connection to PostgreSQL, which neither end lets the other hold up.

PostgreSQL ends a session that is idle in a transaction, but one that has sent only some messages of the extended
protocol does not count as idle. So while a lock may be held, each request is one message of the simple protocol, and
the timeout covers every byte of it. For our part, we give up on a connection that is silent for too long.
"""

import time
from collections.abc import Generator, Sequence
from functools import lru_cache
from typing import Any

import psycopg
from psycopg.pq import TransactionStatus

from equicore_server.topics.databases import schema
from equicore_server.topics.databases.base import BYTES_A_SECOND, Away, Cause, Locked, Session, marks
from equicore_server.topics.timeouts import timeouts

CHANNEL = "equicore_topics"
_EXCLUSION = int.from_bytes(b"equicore")  # the key of an advisory lock
_TOPIC_WAIT, _NOTIFY_WAIT, _NO_WAIT, _OTHER_WAIT = "100ms", "100ms", "1ms", "2s"  # for locks
# Another program holds the lock on the queue of notifications, or has filled it.
_NOT_NOTIFIED = (psycopg.errors.LockNotAvailable, psycopg.errors.ProgramLimitExceeded)
_SETTINGS = {
    "lock_timeout": _OTHER_WAIT,
    "default_transaction_isolation": "read committed",
    # So that the database lets go of a replica that vanished.
    "tcp_keepalives_idle": "10",
    "tcp_keepalives_interval": "5",
    "tcp_keepalives_count": "3",
    "tcp_user_timeout": "25000",
}
_END_WHEN_IDLE = "SELECT set_config('idle_in_transaction_session_timeout', ?, false)"
_SET_UP = f"""SELECT set_config(name, column2, false)
    FROM (VALUES {marks(len(_SETTINGS), "(?, ?)")}) AS wanted JOIN pg_settings ON name = column1"""
# An acknowledged commit must be on disk.
_BE_DURABLE = "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'"
_MISSING_RIGHTS = """SELECT needed || ' on ' || name
    FROM unnest(?::text[]) AS name, unnest(ARRAY['SELECT', 'INSERT', 'UPDATE', 'DELETE']) AS needed
    WHERE NOT has_table_privilege(name, needed)"""
NEEDED_RIGHTS = (
    "the user needs CREATE on a schema to make the equicore_ tables, and then SELECT, INSERT, UPDATE, DELETE"
)


class Silent(psycopg.OperationalError):
    """The connection is of no more use."""


class Connection(psycopg.Connection[Any]):
    silence_seconds: float | None = None  # if not the usual
    session: "PostgresSession | None" = None  # once it is set up

    def wait(self, gen: Any, *arguments: Any, **options: Any) -> Any:
        """psycopg does all its waiting here, and resumes the generator every so often even if nothing is ready."""
        return super().wait(self._unless_silent(gen), *arguments, **options)

    def _unless_silent(self, steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        try:
            awaited, last_sign = next(steps), time.monotonic()
            while True:
                if ready := (yield awaited):
                    last_sign = time.monotonic()
                elif time.monotonic() > last_sign + (self.silence_seconds or timeouts.silence):
                    raise Silent
                awaited = steps.send(ready)
        except StopIteration as done:
            return done.value


@lru_cache(maxsize=256)
def _spell(statement: str) -> bytes:
    now = "extract(epoch FROM statement_timestamp())::float8"
    return statement.format(now=now, bytes="BYTEA", skip_locked="FOR UPDATE SKIP LOCKED").replace("?", "%s").encode()


class PostgresSession(Session):
    is_remote = True

    def __init__(self, connection: Connection) -> None:
        self._connection, self._cursor = connection, psycopg.ClientCursor(connection)
        self._unsent: list[str] = []
        self._notifications: list[str] = []  # statements for after the commit
        self._write(_SET_UP, [word for setting in _SETTINGS.items() for word in setting])
        self._write(_END_WHEN_IDLE, [f"{1000 * timeouts.silence:.0f}ms"])
        self.rows(_BE_DURABLE)
        schema.prepare(self)
        if missing := self.row(_MISSING_RIGHTS, list(schema.CHANGING_TABLES)):
            raise Away(Cause.MISCONFIGURED, f"no right to {missing[0]}; {NEEDED_RIGHTS}")

    def rows(self, statement: str, *parameters: object) -> list[Any]:
        self._write(statement, parameters)
        self._send()
        return [] if self._cursor.rownumber is None else self._cursor.fetchall()

    def _send(self) -> None:
        """The cursor is left at the last statement's result."""
        message, self._unsent = ";".join(self._unsent), []
        self._cursor.execute(message.encode())
        while self._cursor.nextset():
            pass

    def bulk(self, statement: str, *parameters: object) -> list[Any]:
        """The extended protocol carries bytes as they are."""
        if self._unsent:
            self._send()
        size = sum(len(each) for each in parameters if isinstance(each, bytes))
        self._connection.silence_seconds = timeouts.silence + size / BYTES_A_SECOND
        try:
            with self._connection.cursor(binary=True) as cursor:
                cursor.execute(_spell(statement), parameters)
                return [] if cursor.rownumber is None else cursor.fetchall()
        finally:
            self._connection.silence_seconds = None

    def locked_row(self, statement: str, name: str, may_wait: bool) -> Any:
        self._unsent.append(f"SET LOCAL lock_timeout = '{_TOPIC_WAIT if may_wait else _NO_WAIT}'")
        try:
            row = self.row(f"{statement} FOR UPDATE", name)
        except psycopg.errors.LockNotAvailable:
            raise Locked from None
        self._unsent.append(f"SET LOCAL lock_timeout = '{_OTHER_WAIT}'")
        return row

    def has_table(self, name: str) -> bool:
        """Anywhere on the search path, as that is where statements look."""
        on_path = "SELECT 1 FROM pg_tables WHERE schemaname = ANY (current_schemas(false)) AND tablename = ?"
        return bool(self.rows(on_path, name))

    def exclude_others(self) -> None:
        self._write("SELECT pg_advisory_xact_lock(?)", [_EXCLUSION])

    def notify(self, topic: str) -> None:
        self._notifications.append(self._cursor.mogrify(f"NOTIFY {CHANNEL}, %s", [topic]))

    def _begin(self) -> None:
        self._unsent.append("BEGIN")

    def _write(self, statement: str, parameters: Sequence[object]) -> None:
        self._unsent.append(self._cursor.mogrify(_spell(statement), parameters))

    def _commit(self) -> None:
        """A transaction that notifies holds a lock on the whole cluster until its commit ends.

        So the notifications follow in one of their own, which waits for no disk or standby, but in the same message.
        """
        self._unsent.append("COMMIT")
        if self._notifications:
            self._unsent += f"SET LOCAL lock_timeout = '{_NOTIFY_WAIT}'", *self._notifications
            self._notifications.clear()
        try:
            self._send()
        except _NOT_NOTIFIED:
            if self._connection.info.transaction_status != TransactionStatus.IDLE:  # it came before the commit
                raise

    def _roll_back(self) -> None:
        self._unsent.clear()
        self._notifications.clear()
        if self._connection.info.transaction_status in (TransactionStatus.INTRANS, TransactionStatus.INERROR):
            self.rows("ROLLBACK")
