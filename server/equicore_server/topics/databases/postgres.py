"""PostgreSQL. The threads share a pool of connections, and one more listens and gives the replica's signs of life."""

import logging
import re
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from typing import Any

import psycopg
from psycopg import errors
from psycopg.conninfo import conninfo_to_dict
from psycopg_pool import ConnectionPool, PoolTimeout

from equicore_server.topics.databases.base import (
    Away,
    Cause,
    Database,
    Listener,
    Locked,
    Operation,
    Session,
    T,
)
from equicore_server.topics.databases.postgres_session import (
    CHANNEL,
    NEEDED_RIGHTS,
    Connection,
    PostgresSession,
    Silent,
)
from equicore_server.topics.timeouts import timeouts

_THREADS: dict[Operation, int] = {"append": 3, "open": 1, "read": 2, "upkeep": 1}
_POOLED = 4  # connections; no one kind of operation can take them all
_RECONNECT_SECONDS, _LOOK_SECONDS, _UNUSED_SECONDS = 0.25, 0.05, 60
# The URL may overrule each.
_DEFAULTS = {
    "application_name": "equicore",
    "target_session_attrs": "read-write",
    "connect_timeout": 3,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "keepalives_count": 3,
    "tcp_user_timeout": 10_000,
}
# psycopg's own statements for preparing would use the extended protocol inside our transactions.
_REQUIRED = {"autocommit": True, "prepare_threshold": None, "client_encoding": "UTF8"}
# A failure to connect has no code, only words. Any other is taken for an outage.
_MISTAKE = re.compile(
    r"invalid .*(value|option|port number|argument)|bad value for|could not match \d+|unrecognized configuration"
    r"|authentication failed|no password supplied|pg_hba\.conf|not permitted to log in|permission denied for"
    r"|(database|role|file) \".*\" does not exist|service .* not found|SSL was required|certificate verify failed"
    r"|does not match host name|could not (read|load) .*(certificate|key)"
    r"|no such (database|user)|unsupported (options )?startup parameter"  # from PgBouncer
)
# Their messages name only tables, columns and schemas.
_BAD_RIGHTS = (errors.InsufficientPrivilege, errors.InvalidSchemaName)
_BAD_TABLES = (errors.UndefinedTable, errors.UndefinedColumn, errors.DuplicateTable)
# What the same work may get past on a new connection, which finds the primary and makes any missing tables.
_OUTDATED = (errors.ReadOnlySqlTransaction, errors.UndefinedTable)


class Postgres(Database):
    def __init__(self, url: str) -> None:
        logging.getLogger("psycopg").addHandler(logging.NullHandler())  # its failures reach our log by way of Away
        self._parameters: dict[str, Any] = _DEFAULTS | _parse(url) | _REQUIRED
        self._closed = threading.Event()
        self._connections: set[Connection] = set()  # the pool's
        self._last_refusal: tuple[float, Cause, str] | None = None  # of the pool's last try to connect
        self._pool = ConnectionPool(
            connection_class=self._observed_class(),
            min_size=1,
            max_size=_POOLED,
            max_idle=_UNUSED_SECONDS,
            reconnect_timeout=_RECONNECT_SECONDS,  # it tries again when it is next asked
            name="history",
            open=True,
        )
        self.threads = {
            operation: ThreadPoolExecutor(count, "equicore-history") for operation, count in _THREADS.items()
        }

    def _observed_class(self) -> type[Connection]:
        """The pool connects in threads of its own, and would not tell why it cannot."""
        connect = self._connect_for_pool

        class Observed(Connection):
            @classmethod
            def connect(cls, *_: Any, **__: Any) -> Any:
                return connect()

        return Observed

    def _connect_for_pool(self) -> Connection:
        try:
            connection = self._connect()
        except Away as error:
            self._last_refusal = time.monotonic(), error.cause, str(error)
            raise
        self._connections.difference_update([each for each in list(self._connections) if each.closed])
        self._connections.add(connection)
        self._last_refusal = None
        return connection

    def _connect(self) -> Connection:
        try:
            return Connection.connect(**self._parameters)
        except (psycopg.Error, UnicodeError) as error:
            lines, password = str(error).splitlines() or [type(error).__name__], self._parameters.get("password")
            mistake = next(filter(_MISTAKE.search, lines), None)
            problem = (mistake or lines[0]).strip()
            cause = Cause.UNREACHABLE if mistake is None else Cause.MISCONFIGURED
            raise Away(cause, problem.replace(password, "…") if password else problem) from None

    def run(self, work: Callable[[Session], T]) -> T:
        """A pooled connection may have broken or stalled long ago, so a failure of one earns a try on a new one."""
        is_first_try = True
        while True:
            connection = self._borrow()
            try:
                connection.session = connection.session or PostgresSession(connection)
                return work(connection.session)
            except psycopg.Error as error:
                is_lost = connection.broken or isinstance(error, Silent)
                if is_unusable := is_lost or isinstance(error, _OUTDATED):
                    connection.close()
                    self._pool.drain()  # the others are likely no better, and each would take as long to find out
                lost_a_race = isinstance(error, (errors.UniqueViolation, errors.DeadlockDetected))
                if not (is_first_try and (is_unusable or lost_a_race)):
                    raise _explain(error, is_lost) from None
                is_first_try = False
            finally:
                self._pool.putconn(connection)

    def _borrow(self) -> Connection:
        """While any connection works it waits for that, as the database may just allow no more."""
        deadline = time.monotonic() + timeouts.silence
        while time.monotonic() < deadline:
            if (refusal := self._last_refusal) is not None and all(each.closed for each in list(self._connections)):
                when, cause, problem = refusal
                if time.monotonic() < when + _RECONNECT_SECONDS:
                    raise Away(cause, problem)
            with suppress(PoolTimeout):
                return self._pool.getconn(_LOOK_SECONDS)
        raise Away(Cause.TIMEOUT, "no connection to it came in time")

    def listen(self, listener: Listener, beat: Callable[[Session], object]) -> None:
        threading.Thread(target=self._keep_listening, args=[listener, beat], daemon=True).start()

    def _keep_listening(self, listener: Listener, beat: Callable[[Session], object]) -> None:
        """The beats queue behind no other work here, and show whether the connection still carries anything."""
        while not self._closed.is_set():
            with suppress(Away, psycopg.Error), closing(self._connect()) as connection:
                connection.silence_seconds = timeouts.listeners_silence
                session = PostgresSession(connection)
                session.rows(f"LISTEN {CHANNEL}")
                while not self._closed.is_set():
                    beat(session)
                    for notice in connection.notifies(timeout=timeouts.beat):
                        listener(notice.payload)
            self._closed.wait(_RECONNECT_SECONDS)

    def close(self) -> None:
        self._closed.set()
        for threads in self.threads.values():
            threads.shutdown(wait=False, cancel_futures=True)
        self._pool.close(timeout=0)


def _explain(error: psycopg.Error, is_lost: bool) -> Away:
    """Most errors are given by name alone, as their text may quote a row."""
    name = type(error).__name__
    if isinstance(error, Silent):
        return Away(Cause.TIMEOUT, "it did not answer in time")
    if is_lost:
        return Away(Cause.UNREACHABLE, f"the connection was lost ({name})")
    if isinstance(error, errors.LockNotAvailable):
        return Locked()
    if isinstance(error, errors.DiskFull):
        return Away(Cause.FULL, "its disk is full")
    if isinstance(error, _BAD_RIGHTS):
        return Away(Cause.MISCONFIGURED, f"{error.diag.message_primary}; {NEEDED_RIGHTS}")
    if isinstance(error, _BAD_TABLES):
        return Away(Cause.MISCONFIGURED, f"{error.diag.message_primary}; drop every equicore_ table to begin again")
    return Away(Cause.OTHER, name)


def _parse(url: str) -> dict[str, Any]:
    """Part of a password with a bare @ or / would be read as a host or a port, and so be logged."""
    credentials, _, _ = url.partition("://")[2].rpartition("@")
    if not {"@", "/"} & set(credentials):
        with suppress(psycopg.Error, ValueError):
            return conninfo_to_dict(url)
    problem = (
        "it is not a PostgreSQL URL with known parameters; within its parts, write @ as %40, / as %2F and % as %25"
    )
    raise Away(Cause.MISCONFIGURED, problem)
