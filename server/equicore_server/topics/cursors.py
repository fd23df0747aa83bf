"""Cursors. Each remembers a position in the last few histories that its subscriber has read.

So a topic that moves to another replica and back resumes without repeats.
"""

import re
from dataclasses import dataclass

from equicore import InvalidGame
from equicore.runtime.errors import quote

_REMEMBERED = 8
_MARK = re.compile(r"([0-9]{1,18})@([0-9a-f]{12}-[0-9]{1,18})")


@dataclass
class Cursor:
    position: int
    identity: str  # of the history that `position` counts in
    earlier: dict[str, int]

    @staticmethod
    def parse(text: str) -> "Cursor":
        marks = [_MARK.fullmatch(part) for part in text.split(",", _REMEMBERED)]
        positions = {mark[2]: int(mark[1]) for mark in marks if mark}
        if len(positions) < len(marks):
            raise InvalidGame(f"cursor: {quote(text)} is not one that a server gave")
        identity = next(iter(positions))
        return Cursor(positions.pop(identity), identity, positions)

    def moved_to(self, identity: str) -> "Cursor":
        earlier = {self.identity: self.position, **self.earlier}
        position = earlier.pop(identity, 0)
        return Cursor(position, identity, dict(list(earlier.items())[: _REMEMBERED - 1]))

    def __str__(self) -> str:
        return ",".join(f"{at}@{identity}" for identity, at in {self.identity: self.position, **self.earlier}.items())
