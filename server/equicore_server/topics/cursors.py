"""Cursors. Each remembers a point in the last few databases that its subscriber has read.

So among servers that each keep their own history, a topic that moves away and back resumes without repeats.
A cursor is a position, "@" and the rest; clients change the position to point inside a batch.
"""

import re
import secrets
from typing import NamedTuple

from equicore import InvalidGame
from equicore.runtime.errors import quote
from equicore_server.topics.entries import Head, Point

_REMEMBERED = 8
# A life and a mark share 18 digits, which is all that a 0.1 server takes in their place.
_POINT = re.compile(r"([0-9]{1,18})@([0-9a-f]{12})-([0-9]{1,18})")
_LIVES, _MARKS = 10**6, 10**12


def new_epoch() -> str:
    return secrets.token_hex(6)


def new_life() -> int:
    return secrets.randbelow(_LIVES)


def new_mark() -> int:
    return secrets.randbelow(_MARKS)


class Cursor(NamedTuple):
    point: Point
    earlier: tuple[Point, ...] = ()

    @staticmethod
    def parse(text: str) -> "Cursor":
        points = []
        for part in text.split(",", _REMEMBERED):
            if (found := _POINT.fullmatch(part)) is None:
                raise InvalidGame(f"cursor: {quote(text)} is not one that a server gave")
            life, mark = divmod(int(found[3]), _MARKS)
            points.append(Point(found[2], life, int(found[1]), mark))
        return Cursor(points[0], tuple(points[1:]))

    def at(self, point: Point) -> "Cursor":
        return Cursor(point, self.earlier)

    def after_loss(self, head: Head) -> "Cursor":
        """Where to go on, when the history does not go on from here."""
        oldest = head.oldest
        if self.point.epoch == oldest.epoch:
            return self.at(oldest)
        known = [each for each in self.earlier if each[:2] == oldest[:2] and each.position >= oldest.position]
        others = [each for each in (self.point, *self.earlier) if each.epoch != oldest.epoch]
        return Cursor(known[0] if known else oldest, tuple(others[: _REMEMBERED - 1]))

    def __str__(self) -> str:
        points = (self.point, *self.earlier)
        return ",".join(f"{each.position}@{each.epoch}-{each.life * _MARKS + each.mark}" for each in points)
