"""SQLite, in a file or in memory. One thread does all its work.

On a full disk, deleting needs room in the write-ahead log, and reusing that room needs a checkpoint, which needs room
in the main file. So both are claimed ahead: some of the log when it is opened, and the file's before each commit.
"""

import errno
import os
import sqlite3
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import lru_cache
from typing import Any
from urllib.parse import unquote

from equicore.runtime.errors import quote
from equicore_server.topics.databases import schema
from equicore_server.topics.databases.base import OPERATIONS, Away, Cause, Database, Listener, Locked, Session, T

MEMORY = ":memory:"
_LOCK_SECONDS = 1
_LOG_BYTES, _LEAST_LOG_BYTES = 16 << 20, 2 << 20  # of the write-ahead log that are kept: usually, and on a full disk
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT)
_MISTAKES = (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM)


@lru_cache(maxsize=256)
def _spell(statement: str) -> str:
    return statement.format(now="((julianday('now') - 2440587.5) * 86400)", bytes="BLOB", skip_locked="")


def _allocate(file: int, size: int) -> None:
    """Make a file at least this long, where the system can."""
    if hasattr(os, "posix_fallocate") and (missing := size - os.fstat(file).st_size) > 0:
        try:
            os.posix_fallocate(file, size - missing, missing)
        except OSError as error:
            if error.errno in _NO_ROOM:
                raise Away(Cause.FULL, "the disk is full") from None


class _Session(Session):
    is_remote = False

    def __init__(self, path: str) -> None:
        self._connection = sqlite3.connect(path, _LOCK_SECONDS, isolation_level=None, check_same_thread=False)
        # It stays open, as closing any descriptor of a file drops the locks that SQLite holds on it.
        self._file = None if path == MEMORY else os.open(path, os.O_RDWR)
        self._is_set_up = False
        self.listener: Listener = lambda _: None

    def set_up(self) -> None:
        if self._is_set_up:
            return
        self.rows("PRAGMA journal_mode = WAL")
        self.rows("PRAGMA synchronous = FULL")
        self.rows("PRAGMA secure_delete = FAST")  # some builds would write every page that they free
        self.rows(f"PRAGMA journal_size_limit = {_LOG_BYTES}")
        schema.prepare(self)
        if self._file is not None:
            with suppress(Away, OSError), open(self.row("PRAGMA database_list")[2] + "-wal", "r+b") as log:
                _allocate(log.fileno(), _LEAST_LOG_BYTES)
        self._is_set_up = True

    def reuse_log(self) -> None:
        with suppress(sqlite3.Error):
            self.rows(f"PRAGMA journal_size_limit = {_LEAST_LOG_BYTES}")
            self.rows("PRAGMA wal_checkpoint(RESTART)")

    def rows(self, statement: str, *parameters: object) -> list[Any]:
        return self._connection.execute(_spell(statement), parameters).fetchall()

    def has_table(self, name: str) -> bool:
        return bool(self.rows("SELECT 1 FROM sqlite_master WHERE name = ?", name))

    def exclude_others(self) -> None:
        """Every transaction does."""

    def notify(self, topic: str) -> None:
        self.listener(topic)  # the read that it prompts queues behind this transaction

    def _begin(self) -> None:
        self.rows("BEGIN IMMEDIATE")

    def _write(self, statement: str, parameters: Sequence[object]) -> None:
        self._connection.execute(_spell(statement), parameters)

    def _commit(self) -> None:
        if self._file is not None:
            _allocate(self._file, self.row("PRAGMA page_count")[0] * self.row("PRAGMA page_size")[0])
        self.rows("COMMIT")

    def _roll_back(self) -> None:
        self._connection.rollback()

    def close(self) -> None:
        self._connection.close()
        if self._file is not None:
            os.close(self._file)


class Sqlite(Database):
    def __init__(self, path: str) -> None:
        self._path = path
        try:
            self._session = _Session(path)
        except (sqlite3.Error, OSError, ValueError) as error:
            raise self._mistake(error) from None
        self._thread = ThreadPoolExecutor(1, "equicore-history")
        self.threads = dict.fromkeys(OPERATIONS, self._thread)

    @staticmethod
    def from_url(url: str) -> "Sqlite":
        """The path is absolute, unless it is a bare name or begins with a dot."""
        path = unquote(url.removeprefix("sqlite:///"))
        return Sqlite(path if "/" not in path or path.startswith(("./", "../", "/")) else f"/{path}")

    def run(self, work: Callable[[Session], T]) -> T:
        try:
            return self._try(work)
        except Away as error:
            if error.cause is not Cause.FULL:
                raise
        self._session.reuse_log()
        return self._try(work)

    def _try(self, work: Callable[[Session], T]) -> T:
        try:
            self._session.set_up()
            return work(self._session)
        except sqlite3.Error as error:
            raise self._explain(error) from None

    def _explain(self, error: sqlite3.Error) -> Away:
        code = getattr(error, "sqlite_errorcode", 0)
        primary_code = code & 0xFF
        if primary_code == sqlite3.SQLITE_FULL or code == sqlite3.SQLITE_IOERR_SHMSIZE:
            return Away(Cause.FULL, "the disk is full")
        if primary_code == sqlite3.SQLITE_BUSY:
            return Locked()
        if primary_code in _MISTAKES:
            return self._mistake(error)
        return Away(Cause.OTHER, str(error))

    def _mistake(self, error: Exception) -> Away:
        return Away(Cause.MISCONFIGURED, f"cannot use {quote(self._path, 200)}: {error}")

    def listen(self, listener: Listener, beat: Callable[[Session], object]) -> None:
        self._session.listener = listener

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)
        self._session.close()
