"""SQLite, in a file or in memory. One thread does all its work."""

import sqlite3
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any
from urllib.parse import unquote

from equicore.runtime.errors import quote
from equicore_server.settings import SettingError
from equicore_server.topics.databases import schema
from equicore_server.topics.databases.base import Away, Database, Listener, Session, T


@cache
def _spell(statement: str) -> str:
    return statement.format(now="((julianday('now') - 2440587.5) * 86400)", bytes="BLOB", locked="")


class _Session(Session):
    begin_writing, begin_reading = "BEGIN IMMEDIATE", "BEGIN"

    def __init__(self, path: str) -> None:
        self.connection = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
        self.listener: Listener = lambda _: None
        self.rows("PRAGMA journal_mode = WAL")
        self.rows("PRAGMA synchronous = FULL")
        self.rows("PRAGMA journal_size_limit = 16777216")

    def rows(self, statement: str, *parameters: object) -> list[Any]:
        return self.connection.execute(_spell(statement), parameters).fetchall()

    def insert(self, statement: str, rows: Sequence[Sequence[object]]) -> None:
        self.connection.executemany(_spell(statement), rows)

    def has_table(self, name: str) -> bool:
        return bool(self.rows("SELECT 1 FROM sqlite_master WHERE name = ?", name))

    def exclude_others(self) -> None:
        """Every writing transaction does."""

    def notify(self, topic: str) -> None:
        self.listener(topic)  # the read that it prompts queues behind this transaction

    def roll_back(self) -> None:
        self.connection.rollback()


class Sqlite(Database):
    def __init__(self, path: str) -> None:
        try:
            self._session = _Session(path)
            schema.prepare(self._session)
        except (sqlite3.Error, ValueError) as error:
            raise SettingError(f"--history-url: cannot use {quote(path, 200)}: {error}") from None
        self.writers = self.readers = ThreadPoolExecutor(1, "equicore-history")

    @staticmethod
    def from_url(url: str) -> "Sqlite":
        """The path is absolute, unless it is a bare name or begins with a dot."""
        path = unquote(url.removeprefix("sqlite:///"))
        return Sqlite(path if "/" not in path or path.startswith(("./", "../", "/")) else f"/{path}")

    def run(self, work: Callable[[Session], T]) -> T:
        try:
            return work(self._session)
        except sqlite3.Error as error:
            raise Away(str(error)) from None

    def listen(self, listener: Listener) -> None:
        self._session.listener = listener

    def close(self) -> None:
        self.writers.shutdown(cancel_futures=True)
        self._session.connection.close()
