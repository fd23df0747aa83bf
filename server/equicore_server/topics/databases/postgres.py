"""PostgreSQL. Each thread has a connection of its own, and one more listens."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict

from equicore_server.settings import SettingError
from equicore_server.topics.databases import schema
from equicore_server.topics.databases.base import Away, Database, Listener, Session, T

_WRITERS, _READERS = 4, 2
_CHANNEL = "equicore_topics"
_EXCLUSION = int.from_bytes(b"equicore")  # the key of an advisory lock
_RECONNECT_SECONDS = 0.25
# So that a vanished database is noticed. The URL may overrule each.
_DEFAULTS = {
    "application_name": "equicore",
    "connect_timeout": 3,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "keepalives_count": 3,
    "tcp_user_timeout": 10_000,
}
# A frozen replica must not keep a topic locked, and an acknowledged commit must be on disk.
_SET_UP = """SELECT set_config('idle_in_transaction_session_timeout', '10s', false),
    set_config('default_transaction_isolation', 'read committed', false),
    set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), false)"""


@cache
def _spell(statement: str) -> bytes:
    words = {"now": "extract(epoch FROM statement_timestamp())::float8", "bytes": "BYTEA", "locked": "FOR UPDATE"}
    return statement.format(**words).replace("?", "%s").encode()


class _Session(Session):
    begin_writing, begin_reading = "BEGIN", "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"

    def __init__(self, connection: psycopg.Connection[Any]) -> None:
        self.connection, self._cursor = connection, connection.cursor(binary=True)

    def rows(self, statement: str, *parameters: object) -> list[Any]:
        self._cursor.execute(_spell(statement), parameters)
        return [] if self._cursor.rownumber is None else self._cursor.fetchall()

    def insert(self, statement: str, rows: Sequence[Sequence[object]]) -> None:
        self._cursor.executemany(_spell(statement), rows)

    def has_table(self, name: str) -> bool:
        return bool(self.rows("SELECT 1 FROM pg_tables WHERE schemaname = current_schema() AND tablename = ?", name))

    def exclude_others(self) -> None:
        self.rows("SELECT 1 FROM pg_advisory_xact_lock(?)", _EXCLUSION)

    def notify(self, topic: str) -> None:
        self.rows("SELECT 1 FROM pg_notify(?, ?)", _CHANNEL, topic)

    def roll_back(self) -> None:
        if not self.connection.closed:
            self.connection.rollback()


class Postgres(Database):
    def __init__(self, url: str) -> None:
        self._parameters: dict[str, Any] = _DEFAULTS | _parse(url)
        self._local, self._closed = threading.local(), threading.Event()
        self.writers = ThreadPoolExecutor(_WRITERS, "equicore-history")
        self.readers = ThreadPoolExecutor(_READERS, "equicore-history")

    def run(self, work: Callable[[Session], T]) -> T:
        """A kept connection may have broken long ago, so a failure on it earns a try on a new one."""
        while True:
            kept: _Session | None = getattr(self._local, "session", None)
            try:
                return work(kept or self._open_session())
            except psycopg.Error as error:
                self._drop_session()
                if kept is None and not isinstance(error, psycopg.errors.UniqueViolation):
                    raise Away(type(error).__name__) from None  # its text may quote a row

    def _open_session(self) -> Session:
        session = self._local.session = _Session(self._connect())
        try:
            session.rows(_SET_UP)
            schema.prepare(session)
        except SettingError:
            self._drop_session()
            raise
        return session

    def _drop_session(self) -> None:
        if (session := vars(self._local).pop("session", None)) is not None:
            session.connection.close()

    def _connect(self) -> psycopg.Connection[Any]:
        try:
            return psycopg.connect(autocommit=True, **self._parameters)
        except psycopg.Error as error:
            cause, password = str(error).partition("\n")[0], self._parameters.get("password")
            raise Away(cause.replace(password, "…") if password else cause) from None

    def listen(self, listener: Listener) -> None:
        threading.Thread(target=self._keep_listening, args=[listener], daemon=True).start()

    def _keep_listening(self, listener: Listener) -> None:
        while not self._closed.is_set():
            with suppress(Away, psycopg.Error), self._connect() as connection:
                connection.execute(f"LISTEN {_CHANNEL}")
                for notice in connection.notifies():
                    if self._closed.is_set():
                        return
                    listener(notice.payload)
            self._closed.wait(_RECONNECT_SECONDS)

    def close(self) -> None:
        self._closed.set()
        for threads in (self.writers, self.readers):
            threads.shutdown(wait=False, cancel_futures=True)


def _parse(url: str) -> dict[str, Any]:
    """Part of a password with a bare @ or / would be read as a host or a port, and so be logged."""
    credentials, _, _ = url.partition("://")[2].rpartition("@")
    if not {"@", "/"} & set(credentials):
        with suppress(psycopg.Error, ValueError):
            return conninfo_to_dict(url)
    raise SettingError("--history-url is not a PostgreSQL URL; within its parts, write @ as %40, / as %2F and % as %25")
