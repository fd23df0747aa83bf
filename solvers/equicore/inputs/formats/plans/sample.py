"""The first rows of a table, below any titles."""

import re

from equicore.inputs.formats.plans.headers import is_corner, named_roles, role_of
from equicore.inputs.formats.reading import Reading
from equicore.inputs.formats.table import Cell, Row, as_name, whole_numbers
from equicore.runtime.errors import InvalidGame


class Sample:
    def __init__(self, rows: list[Row], reading: Reading) -> None:
        self.reading, self.options = reading, reading.options
        self.top, self.body = rows[0], rows[1:]
        self.used = sorted({column for row in rows for column in row.filled})
        self.roles = named_roles(self.top, self.options) if self.options.header is not False else set()

    def below(self, column: int) -> list[Cell]:
        return [row.get(column) for row in self.body]

    def whole(self, column: int) -> list[Cell]:
        return [self.top.get(column), *self.below(column)]

    def without_index(self) -> list[int]:
        """The used columns, less a numbering such as pandas writes."""
        corner = self.top.get(self.used[0])
        is_index = (
            (is_corner(corner) or corner == "#") and not role_of(corner) and whole_numbers(self.below(self.used[0]))
        )
        return self.used[1:] if len(self.used) > 3 and is_index else self.used

    def is_series(self, columns: list[int]) -> bool:
        """Whether their headings are of one kind, such as r1, r2 or A, B."""
        return len({re.sub(r"[0-9]+$|\b[A-Za-z]$", "", as_name(self.top.get(column))) for column in columns}) == 1

    def doubt(self, what: str, flags: str) -> InvalidGame:
        return InvalidGame(f"row {self.top.number}: {what}; say which with {flags}")
