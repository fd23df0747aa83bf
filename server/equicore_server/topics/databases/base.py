"""What the log asks of a database."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

T = TypeVar("T")
Listener = Callable[[str], object]


class Away(Exception):
    """The database cannot be used now. The message is safe to log."""


class Session(ABC):
    """One connection. Outside a transaction, each statement commits by itself.

    Statements have `?` for each parameter, and these words in braces: `now`, the database's time in seconds; `bytes`,
    the type; and `locked`, which ends a SELECT whose rows stay locked.
    """

    begin_writing: str
    begin_reading: str  # of one snapshot

    @abstractmethod
    def rows(self, statement: str, *parameters: object) -> list[Any]: ...

    @abstractmethod
    def insert(self, statement: str, rows: Sequence[Sequence[object]]) -> None: ...

    @abstractmethod
    def has_table(self, name: str) -> bool: ...

    @abstractmethod
    def exclude_others(self) -> None:
        """Until this transaction ends, no other gets past this call."""

    @abstractmethod
    def notify(self, topic: str) -> None:
        """Listeners will hear of it by the time that they can read this transaction, or else not at all."""

    @abstractmethod
    def roll_back(self) -> None: ...

    def row(self, statement: str, *parameters: object) -> Any:
        return next(iter(self.rows(statement, *parameters)), None)

    @contextmanager
    def transaction(self, read_only: bool = False) -> Iterator[None]:
        self.rows(self.begin_reading if read_only else self.begin_writing)
        try:
            yield
            self.rows("COMMIT")
        except BaseException:
            self.roll_back()
            raise


class Database(ABC):
    writers: ThreadPoolExecutor
    readers: ThreadPoolExecutor  # apart where writers may wait for each other's locks

    @abstractmethod
    def run(self, work: Callable[[Session], T]) -> T:
        """Call it in one of the threads. `work` may be repeated. Raises Away, or SettingError for unusable tables."""

    @abstractmethod
    def listen(self, listener: Listener) -> None:
        """It will be called, from another thread, with the topics of notifications."""

    @abstractmethod
    def close(self) -> None: ...
