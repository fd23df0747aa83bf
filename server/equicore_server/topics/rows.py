"""A topic's row and its entries: making it, appending, dropping and reading."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from equicore_server.topics.cursors import new_life, new_mark
from equicore_server.topics.databases.base import Session
from equicore_server.topics.entries import Entry, Head, Kept, Page, Point

_PAGE_ENTRIES, _PAGE_BYTES = 200, 1 << 20
_LARGEST_FRAME = 900 << 20  # both databases stop at a gigabyte
_HEAD = """SELECT (SELECT epoch FROM equicore_log), life, oldest, oldest_mark, newest, newest_mark, bytes
    FROM equicore_topics WHERE name = ?"""
# Where the first few entries after a position stop: as many as reach a number of bytes.
_REACH = f"""SELECT max(stop) FROM (
    SELECT stop, sum(bytes) OVER (ORDER BY stop) - bytes AS earlier FROM (
        SELECT stop, bytes FROM equicore_entries WHERE topic = ? AND stop > ? ORDER BY stop LIMIT {_PAGE_ENTRIES}
    ) AS following) AS summed WHERE earlier < ?"""


class NoSuchTopic(Exception):
    pass


def _find(session: Session, name: str, ending: str = "") -> tuple[Head, int]:
    if (row := session.row(_HEAD + ending, name)) is None:
        raise NoSuchTopic
    epoch, life, oldest, oldest_mark, newest, newest_mark, size = row
    return Head(Point(epoch, life, oldest, oldest_mark), Point(epoch, life, newest, newest_mark)), size


def create(session: Session, name: str) -> None:
    mark = new_mark()
    session.rows("INSERT INTO equicore_topics VALUES (?, ?, 0, ?, 0, ?, 0, {now})", name, new_life(), mark, mark)


def read_head(session: Session, name: str) -> Head:
    return _find(session, name)[0]


def read_page(session: Session, name: str, point: Point) -> Page:
    with session.transaction(read_only=True):
        head = read_head(session, name)
        if point == head.newest:
            return Page(head, [], False)
        entries = _entries_after(session, name, head.oldest._replace(position=point.position))
        if entries and entries[0].continues(point):
            return Page(head, entries, False)
        is_from_oldest = point.position <= head.oldest.position
        return Page(head, entries if is_from_oldest else _entries_after(session, name, head.oldest), True)


def _entries_after(session: Session, name: str, point: Point) -> list[Kept]:
    found = session.rows(
        f"""SELECT start, start_mark, stop, stop_mark, run, kinds, first_sequence, frame FROM equicore_entries
        WHERE topic = ? AND stop > ? AND stop <= ({_REACH}) ORDER BY stop""",
        *(name, point.position) * 2,
        _PAGE_BYTES,
    )
    return [
        Kept(
            Entry(frame, frozenset(kinds.split()), first_sequence, stop - start),
            run,
            Point(point.epoch, point.life, start, start_mark),
            Point(point.epoch, point.life, stop, stop_mark),
        )
        for start, start_mark, stop, stop_mark, run, kinds, first_sequence, frame in found
    ]


class LockedTopic:
    def __init__(self, session: Session, name: str) -> None:
        self._session, self.name = session, name
        (self._oldest, self.newest), self.bytes = _find(session, name, " {locked}")

    def append(self, entries: Sequence[Entry], run: str, max_bytes: int) -> None:
        """An entry over `max_bytes` expires at once, and so do those before it."""
        rows: list[tuple[object, ...]] = []
        for entry in entries:
            before = self.newest
            self.newest = before._replace(position=before.position + entry.events, mark=new_mark())
            if entry.size > min(max_bytes, _LARGEST_FRAME):
                self.drop_through(before.position)
                self._oldest, self.bytes, rows = self.newest, 0, []
                continue
            kinds = " ".join(sorted(entry.kinds))
            rows.append(
                (self.name, *before[2:], *self.newest[2:], run, kinds, entry.first_sequence, entry.size, entry.frame)
            )
            self.bytes += entry.size
        self._session.insert("INSERT INTO equicore_entries VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, {now}, ?)", rows)
        self._session.notify(self.name)

    def drop_through(self, position: int) -> None:
        dropped = self._session.rows(
            "DELETE FROM equicore_entries WHERE topic = ? AND stop <= ? RETURNING stop, stop_mark, bytes",
            self.name,
            position,
        )
        if dropped:
            stop, mark, _ = max(dropped)
            self._oldest = self._oldest._replace(position=stop, mark=mark)
            self.bytes -= sum(size for *_, size in dropped)

    def drop_bytes(self, count: int) -> None:
        """The oldest entries, until `count` bytes are freed or a page of them has gone."""
        self.drop_through(self._session.row(_REACH, self.name, self._oldest.position, count)[0] or 0)

    def save(self) -> None:
        self._session.rows(
            """UPDATE equicore_topics SET oldest = ?, oldest_mark = ?, newest = ?, newest_mark = ?, bytes = ?,
            used = {now} WHERE name = ?""",
            *self._oldest[2:],
            *self.newest[2:],
            self.bytes,
            self.name,
        )


@contextmanager
def locked(session: Session, name: str) -> Iterator[LockedTopic]:
    """A transaction. It locks no other topic, so two cannot deadlock."""
    with session.transaction():
        yield (topic := LockedTopic(session, name))
        topic.save()
