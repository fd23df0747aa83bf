"""A topic's row and its entries: making it, appending, dropping and reading."""

import math
import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain

from equicore_server.topics.cursors import new_life, new_mark
from equicore_server.topics.databases.base import Session, in_parts, marks
from equicore_server.topics.entries import Entry, Head, Kept, Page, Point

LARGEST_ENTRY = 900 << 20  # both databases stop at a gigabyte
_PAGE_ENTRIES, _PAGE_BYTES = 200, 1 << 20
_STAGED_BYTES = 16 << 10
_HEAD = "(SELECT epoch FROM equicore_log), life, oldest, oldest_mark, newest, newest_mark"
_TOPIC = f"SELECT bytes, {_HEAD} FROM equicore_topics WHERE name = ?"
_FOLLOWING = f"FROM equicore_entries WHERE topic = ? AND stop > ? ORDER BY stop LIMIT {_PAGE_ENTRIES}"
# Where the first few entries after a position stop: as many as reach a number of bytes.
_REACH = f"""SELECT max(stop) FROM (
    SELECT stop, sum(bytes) OVER (ORDER BY stop) - bytes AS earlier FROM (SELECT stop, bytes {_FOLLOWING}) AS following
    ) AS summed WHERE earlier < {_PAGE_BYTES}"""
# One statement, so that the head and the entries are of the same moment.
_PAGE = f"""SELECT {_HEAD}, start, start_mark, stop, stop_mark, run, kinds, first_sequence, frame
    FROM equicore_topics LEFT JOIN equicore_entries ON topic = name AND stop > ? AND stop <= ({_REACH})
    WHERE name = ? ORDER BY stop"""
_ROW, _STAGED_ROW = "(?, ?, ?, ?, ?, ?, ?, ?, ?, {now}, ?)", "(?, 0, 0, ?, 0, '', '', 0, 0, 0, ?)"
_ROWS_AT_ONCE = 5  # psycopg remembers how to bind a statement of at most 50 parameters
_PLACE = """UPDATE equicore_entries SET topic = ?, start = ?, start_mark = ?, stop = ?, stop_mark = ?, run = ?,
    kinds = ?, first_sequence = ?, bytes = ?, added = {now} WHERE topic = ? AND stop = ?"""
_DELETE = "DELETE FROM equicore_entries WHERE topic = ? AND stop <= ?"


class NoSuchTopic(Exception):
    pass


def _head(epoch: str, life: int, oldest: int, oldest_mark: int, newest: int, newest_mark: int) -> Head:
    return Head(Point(epoch, life, oldest, oldest_mark), Point(epoch, life, newest, newest_mark))


def create(session: Session, names: Sequence[str], most_before: int) -> None:
    """Those that are missing; but none if there are by now more topics than `most_before`."""
    with session.transaction():
        session.exclude_others()
        session.write(
            f"""INSERT INTO equicore_topics SELECT column1, column2, 0, column3, 0, column3, 0, {{now}}
            FROM (VALUES {marks(len(names), "(?, ?, ?)")}) AS wanted
            WHERE NOT EXISTS (SELECT 1 FROM equicore_topics WHERE name = column1)
            AND (SELECT count(*) FROM equicore_topics) <= ?""",
            *(value for name in names for value in (name, new_life(), new_mark())),
            most_before,
        )


def read_heads(session: Session, names: Sequence[str]) -> dict[str, Head]:
    """Of those that exist."""
    found = session.rows(f"SELECT name, {_HEAD} FROM equicore_topics WHERE name IN ({marks(len(names))})", *names)
    return {name: _head(*columns) for name, *columns in found}


def read_page(session: Session, name: str, point: Point) -> Page:
    head, entries = _read_after(session, name, point.position)
    if point == head.newest or (entries and entries[0].continues(point)):
        return Page(head, entries, False)
    if point.position > head.oldest.position:
        head, entries = _read_after(session, name, 0)
    return Page(head, entries, True)


def _read_after(session: Session, name: str, position: int) -> tuple[Head, list[Kept]]:
    if not (found := session.bulk(_PAGE, position, name, position, name)):
        raise NoSuchTopic
    head = _head(*found[0][:6])
    epoch, life = head.oldest.epoch, head.oldest.life
    return head, [
        Kept(
            Entry(frame, frozenset(kinds.split()), first_sequence, stop - start),
            run,
            Point(epoch, life, start, start_mark),
            Point(epoch, life, stop, stop_mark),
        )
        for *_, start, start_mark, stop, stop_mark, run, kinds, first_sequence, frame in found
        if frame is not None
    ]


class LockedTopic:
    """Large frames are sent before the lock is taken, so that a slow link does not hold it.

    They wait in rows that are *staged*: under a name that no topic can have, each with its first sequence as its stop.
    """

    def __init__(self, session: Session, name: str, coming: Sequence[Entry], may_wait: bool) -> None:
        self._session, self.name = session, name
        self._stage = f"{name} {secrets.token_hex(8)}"
        self._staged: set[int] = set()
        if session.is_remote and (large := [entry for entry in coming if len(entry.frame) >= _STAGED_BYTES]):
            self._send_ahead(large)
        if (row := session.locked_row(_TOPIC, name, may_wait)) is None:
            raise NoSuchTopic
        self.bytes: int = row[0]
        self.oldest, self.newest = _head(*row[1:])

    def _send_ahead(self, entries: Sequence[Entry]) -> None:
        if self._session.row(_TOPIC, self.name) is None:
            raise NoSuchTopic
        self._session.bulk(
            f"INSERT INTO equicore_entries VALUES {marks(len(entries), _STAGED_ROW)}",
            *(value for entry in entries for value in (self._stage, entry.first_sequence, entry.frame)),
        )
        self._staged = {entry.first_sequence for entry in entries}

    def append(self, entries: Sequence[Entry], run: str) -> None:
        new_rows = []
        for entry in entries:
            before = self.newest
            self.newest = before._replace(position=before.position + entry.events, mark=new_mark())
            self.bytes += entry.size
            kinds = " ".join(sorted(entry.kinds))
            columns = self.name, *before[2:], *self.newest[2:], run, kinds, entry.first_sequence, entry.size
            if entry.first_sequence in self._staged:
                self._staged.remove(entry.first_sequence)
                self._session.write(_PLACE, *columns, self._stage, entry.first_sequence)
            else:
                new_rows.append((*columns, entry.frame))
        for part in in_parts(new_rows, _ROWS_AT_ONCE):
            self._session.write(f"INSERT INTO equicore_entries VALUES {marks(len(part), _ROW)}", *chain(*part))
        self._session.notify(self.name)

    def drop(self, *, through: float = math.inf, size: float = math.inf) -> int:
        """The oldest entries, up to a position or until so many bytes are freed; a page at most. Returns the bytes."""
        freed = 0
        following = f"SELECT stop, stop_mark, bytes {_FOLLOWING}"
        for stop, mark, its_size in self._session.rows(following, self.name, self.oldest.position):
            if stop > through or freed >= size:
                break
            self.oldest = self.oldest._replace(position=stop, mark=mark)
            freed += its_size
        self.bytes -= freed
        self._session.write(_DELETE, self.name, self.oldest.position)
        return freed

    def save(self) -> None:
        if self._staged:  # an earlier attempt had published them
            self._session.write(_DELETE, self._stage, max(self._staged))
        self._session.write(
            """UPDATE equicore_topics SET oldest = ?, oldest_mark = ?, newest = ?, newest_mark = ?, bytes = ?,
            used = {now} WHERE name = ?""",
            *self.oldest[2:],
            *self.newest[2:],
            self.bytes,
            self.name,
        )


@contextmanager
def locked(session: Session, name: str, coming: Sequence[Entry] = (), may_wait: bool = True) -> Iterator[LockedTopic]:
    """A transaction, which may append what is `coming`. It locks no other topic, so two cannot deadlock."""
    with session.transaction():
        yield (topic := LockedTopic(session, name, coming, may_wait))
        topic.save()
