"""What the log asks of a database."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from enum import StrEnum, auto
from typing import Any, Literal, TypeVar, get_args

T = TypeVar("T")
Operation = Literal["append", "open", "read", "upkeep"]
Listener = Callable[[str], object]

OPERATIONS: tuple[Operation, ...] = get_args(Operation)
MOST_NAMES = 250  # in one statement; an old SQLite takes only 999 parameters
BYTES_A_SECOND = 5 << 20  # a deadline grows by a second for so many bytes that are written


class Cause(StrEnum):
    """Why an operation failed, for the log and the metrics."""

    UNREACHABLE = auto()
    TIMEOUT = auto()
    LOCKED = auto()
    FULL = auto()
    MISCONFIGURED = auto()  # waiting will not cure it
    ABORTED = auto()  # the run was, while it was being published
    OTHER = auto()


class Away(Exception):
    """The database cannot be used now. The message is safe to log."""

    def __init__(self, cause: Cause, problem: str) -> None:
        super().__init__(problem)
        self.cause = cause


class Locked(Away):
    def __init__(self) -> None:
        super().__init__(Cause.LOCKED, "another connection holds a lock")


class Session(ABC):
    """One connection.

    Statements have `?` for each parameter, and these words in braces: `now`, the database's time in seconds; `bytes`,
    the type; and `skip_locked`, which ends a SELECT that locks its rows and leaves out those that it cannot.

    A transaction does all its reading first. Its writes then travel with its commit, so a replica that stops halfway
    holds only the locks that it asked for by name, and a transaction that only writes holds none.
    """

    is_remote: bool
    _is_in_transaction = False

    @abstractmethod
    def rows(self, statement: str, *parameters: object) -> list[Any]:
        """In a transaction, ask for few: the database would keep its locks while it waited to send many."""

    def bulk(self, statement: str, *parameters: object) -> list[Any]:
        """Like `rows`, for large frames in either direction. No lock may be held meanwhile."""
        return self.rows(statement, *parameters)

    def locked_row(self, statement: str, name: str, may_wait: bool) -> Any:
        """It stays locked until the transaction ends. Raises Locked at once, or after a short wait."""
        return self.row(statement, name)

    def row(self, statement: str, *parameters: object) -> Any:
        return next(iter(self.rows(statement, *parameters)), None)

    def write(self, statement: str, *parameters: object) -> None:
        """Outside a transaction, it commits by itself."""
        if self._is_in_transaction:
            self._write(statement, parameters)
        else:
            with self.transaction():
                self._write(statement, parameters)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self._begin()
        self._is_in_transaction = True
        try:
            yield
            self._commit()
        except BaseException:
            self._roll_back()
            raise
        finally:
            self._is_in_transaction = False

    @abstractmethod
    def has_table(self, name: str) -> bool: ...

    @abstractmethod
    def exclude_others(self) -> None:
        """Until this transaction ends, no other gets past this call."""

    @abstractmethod
    def notify(self, topic: str) -> None:
        """Listeners hear of it once they can read this transaction. The news may be lost, so they poll too."""

    @abstractmethod
    def _begin(self) -> None: ...

    @abstractmethod
    def _write(self, statement: str, parameters: Sequence[object]) -> None: ...

    @abstractmethod
    def _commit(self) -> None: ...

    @abstractmethod
    def _roll_back(self) -> None: ...


class Database(ABC):
    threads: dict[Operation, ThreadPoolExecutor]  # where they are apart, no operation queues behind another kind

    @abstractmethod
    def run(self, work: Callable[[Session], T]) -> T:
        """Call it in one of the threads. `work` may be repeated. Raises Away."""

    @abstractmethod
    def listen(self, listener: Listener, beat: Callable[[Session], object]) -> None:
        """Another thread calls `listener` with each notification's topic. One with a connection runs `beat` too."""

    @abstractmethod
    def close(self) -> None: ...


def marks(count: int, each: str = "?") -> str:
    """A list of parameters."""
    return ", ".join([each] * count)


def in_parts(items: Sequence[T], size: int = MOST_NAMES) -> Iterator[Sequence[T]]:
    return (items[first : first + size] for first in range(0, len(items), size))
