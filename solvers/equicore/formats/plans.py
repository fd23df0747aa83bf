"""Works out, from a table's first rows, where its header, names and weights are."""

from typing import NamedTuple

from equicore.errors import InvalidGame, quote
from equicore.formats.amounts import is_blank, is_number
from equicore.formats.headers import ROLES, is_corner, role_of
from equicore.formats.reading import Reading
from equicore.formats.table import Cell, Row, as_name, is_text, mostly_text, whole_numbers

SAMPLE_ROWS = 200
_TITLE_ROWS = 20


class EdgePlan(NamedTuple):
    skipped: int  # of the rows that are not empty: the titles and the header
    columns: tuple[int, int, int]  # left, right, weight
    known: frozenset[int]  # the columns that may hold anything


class MatrixPlan(NamedTuple):
    skipped: int
    header: Row | None
    has_labels: bool  # in the first column that is used
    header_is_short: bool = False  # it has no cell above the labels


def make_plan(rows: list[Row], reading: Reading) -> EdgePlan | MatrixPlan:
    """`rows` are the first of those that are not empty."""
    titles = _count_titles(rows, reading)
    for row in rows[:titles]:
        reading.notes.append(f"took row {row.number} as a title: {quote(' '.join(map(str, row.cells)).strip())}")
    table = _Sample(rows[titles:], reading)
    plan = table.plan_edges() if table.is_edge_list() else table.plan_matrix()
    return plan._replace(skipped=plan.skipped + titles)


def _named_roles(row: Row, reading: Reading) -> set[str]:
    texts = [as_name(cell).casefold() for cell in row.cells]
    chosen = {role for role in ROLES if str(getattr(reading.options, role) or "\0").casefold() in texts}
    return chosen | {role for cell in row.cells if (role := role_of(cell))}


def _count_titles(rows: list[Row], reading: Reading) -> int:
    if reading.options.header is False:
        return 0
    width = max(len(row.filled) for row in rows)
    for count, row in enumerate(rows[: min(_TITLE_ROWS, len(rows) - 1)]):
        first, filled, below = row.cells[row.filled[0]], row.filled, rows[count + 1]
        stands_apart = below.number > row.number + 1 or len(row.cells) < len(below.cells) - 1
        header_follows = any(len(_named_roles(later, reading)) == 3 for later in rows[count + 1 : _TITLE_ROWS])
        is_comment = str(first).startswith("#") and (len(filled) < width or header_follows)
        heads_a_column = width == 2 and filled[0] == below.filled[-1] > below.filled[0]
        is_title = (
            (len(filled) == 1 and not heads_a_column) or (len(filled) < width - 1 and stands_apart) or header_follows
        )
        if not (is_comment or (is_text(first) and len(filled) < width and is_title)):
            return count
    return min(_TITLE_ROWS, len(rows) - 1)


class _Sample:
    def __init__(self, rows: list[Row], reading: Reading) -> None:
        self._reading, self._options = reading, reading.options
        self._top, self._body = rows[0], rows[1:]
        self._used = sorted({column for row in rows for column in row.filled})
        self._roles = _named_roles(self._top, reading) if self._options.header is not False else set()

    def _below(self, column: int) -> list[Cell]:
        return [row.get(column) for row in self._body]

    def _whole(self, column: int) -> list[Cell]:
        return [self._top.get(column), *self._below(column)]

    def _ambiguous(self, what: str, flags: str) -> InvalidGame:
        return InvalidGame(f"row {self._top.number}: {what}; say which with {flags}")

    def _without_index(self) -> list[int]:
        """The used columns, less a numbering such as pandas writes."""
        first, corner = self._used[0], self._top.get(self._used[0])
        is_index = (is_corner(corner) or corner == "#") and not role_of(corner) and whole_numbers(self._below(first))
        return self._used[1:] if len(self._used) > 3 and is_index else self._used

    def is_edge_list(self) -> bool:
        options, columns = self._options, self._without_index()
        if options.layout or any(getattr(options, role) is not None for role in ROLES):
            return options.layout != "matrix"
        if len(self._roles) >= 2 and ("weight" in self._roles or len(self._used) <= 3):
            return True
        if len(columns) < 3 or (self._top.get(columns[0]) == "" and self._body):
            return False
        if any(mostly_text(self._below(column) if self._body else self._whole(column)) for column in columns[1:3]):
            return True
        if len(self._used) > 3 or len(self._top.filled) < 3:
            return False
        return "weight" in self._roles or self._is_edge_list_of_numbered_partners()

    def _is_edge_list_of_numbered_partners(self) -> bool:
        """Three columns, of which the last two hold numbers."""
        first, second = self._below(self._used[0]), self._below(self._used[1])
        has_header = is_text(self._top.get(self._used[2]))
        if not has_header:
            first, second = self._whole(self._used[0]), self._whole(self._used[1])
        if whole_numbers(set(second)) is None and not any(map(is_text, second)):
            return False
        if any(map(is_text, first)) and (len(set(first)) < len(first) or any(map(is_text, second))):
            return len(set(first)) < len(first) or not has_header
        if any(map(is_text, first)) and has_header:
            self._reading.guesses.append("read it as a matrix of two columns; use --layout edges for an edge list")
            return False
        if whole_numbers(set(first)) is None and not any(map(is_text, first)):
            return False
        raise self._ambiguous(
            "three columns like these may be an edge list or a matrix", "--layout edges or --layout matrix"
        )

    def plan_edges(self) -> EdgePlan:
        has_header = self._has_edge_header()
        columns = self._without_index() if has_header else self._used
        if has_header:
            columns = [column for column in columns if column in self._top.filled] or columns
        chosen = {role: self._chosen(role) for role in ROLES if getattr(self._options, role) is not None}
        for role in ROLES:
            if (
                has_header
                and role not in chosen
                and (found := self._recognised(role, set(chosen.values()))) is not None
            ):
                chosen[role] = found
        missing, free = (
            [role for role in ROLES if role not in chosen],
            [each for each in columns if each not in chosen.values()],
        )
        if len(free) < len(missing):
            raise InvalidGame(f"row {self._top.number}: an edge list needs three columns: left, right and weight")
        if missing and len(free) > len(missing):
            raise self._ambiguous(
                f"there are {len(columns)} columns to choose from", " and ".join(f"--{role}" for role in missing)
            )
        chosen |= dict(zip(missing, free, strict=False))
        if len(set(chosen.values())) < 3:
            raise InvalidGame("--left, --right and --weight must be three different columns")
        self._describe_edges(chosen, has_header)
        known = {*chosen.values(), *(self._top.filled if has_header else self._used), self._used[0]}
        return EdgePlan(int(has_header), (chosen["left"], chosen["right"], chosen["weight"]), frozenset(known))

    def _has_edge_header(self) -> bool:
        if self._options.header is not None:
            return self._options.header
        cells = [self._top.get(column) for column in self._top.filled]
        if whole_numbers(cells) == list(range(len(cells))) and any(
            mostly_text(self._below(each)) for each in self._used
        ):
            return True  # pandas numbers columns that have no names
        has_numbers = any(not is_text(cell) and is_number(cell) for cell in cells)
        if "weight" in self._roles or len(self._roles) == 2:
            return not has_numbers or len(self._roles) == 3
        recurs = any(self._top.get(column) in self._below(column) for column in self._top.filled)
        return not has_numbers and not recurs and len(cells) >= 3 and not any(map(is_blank, cells))

    def _chosen(self, role: str) -> int:
        wanted = getattr(self._options, role)
        named = [
            at for at in self._top.filled if as_name(self._top.cells[at]).casefold() == str(wanted).strip().casefold()
        ]
        if len(named) == 1 and isinstance(wanted, str) and (not wanted.isdecimal() or self._has_edge_header()):
            return named[0]
        if str(wanted).isdecimal() and int(wanted) - 1 in self._used:
            return int(wanted) - 1
        headings = ", ".join(quote(self._top.cells[at]) for at in self._top.filled[:12])
        raise InvalidGame(
            f"--{role}: {quote(wanted)} is not one column of row {self._top.number}, which has {headings}"
        )

    def _recognised(self, role: str, taken: set[int]) -> int | None:
        found = [at for at in self._top.filled if role_of(self._top.cells[at]) == role and at not in taken]
        exact = [at for at in found if str(self._top.cells[at]).casefold() == role]
        return (exact or found)[0] if len(exact or found) == 1 else None

    def _describe_edges(self, chosen: dict[str, int], has_header: bool) -> None:
        def label(column: int) -> str:
            return (
                quote(self._top.get(column)) if has_header and self._top.get(column) != "" else f"column {column + 1}"
            )

        self._reading.form = f"an edge list ({', '.join(f'{role}: {label(chosen[role])}' for role in ROLES)})"
        if unused := [label(column) for column in self._used if column not in chosen.values()]:
            self._reading.notes.append(f"did not use {', '.join(unused[:12])}")

    def plan_matrix(self) -> MatrixPlan:
        self._reading.form = "a matrix"
        is_short = (
            bool(self._body) and len(self._top.cells) + 1 == len(self._body[0].cells) and self._top.cells[0] != ""
        )
        if (
            is_short
            and self._options.header is not False
            and mostly_text(self._below(0))
            and mostly_text(self._top.cells)
        ):
            return MatrixPlan(1, self._top, has_labels=True, header_is_short=True)
        has_header = self._has_matrix_header() if self._options.header is None else self._options.header
        has_labels = self._has_labels(has_header) if self._options.row_labels is None else self._options.row_labels
        for missing, side in ((not has_labels, "left"), (not has_header, "right")):
            if missing:
                self._reading.notes.append(f"numbered the {side} agents from 0, as they have no names")
        return MatrixPlan(int(has_header), self._top if has_header else None, has_labels)

    def _has_matrix_header(self) -> bool:
        corner, rest = self._top.get(self._used[0]), [self._top.get(column) for column in self._used[1:]]
        first_column = self._below(self._used[0])
        if mostly_text(rest or [corner]) or (is_corner(corner) and any(map(is_text, [corner, *rest, *first_column]))):
            return True
        columns, rows = whole_numbers(rest), whole_numbers(first_column)
        counts_up = bool(columns) and columns in (list(range(len(rest))), list(range(1, len(rest) + 1)))
        if corner == "" and counts_up and rows:
            return True
        if (corner == "" and columns and rows) or (as_name(corner) == "0" and counts_up and len(rest) >= 3):
            raise self._ambiguous("it may be a header of numbered agents, or weights", "--header or --no-header")
        return False

    def _has_labels(self, has_header: bool) -> bool:
        first = self._used[0]
        if len(self._used) == 1 or not has_header:
            return len(self._used) > 1 and mostly_text(self._whole(first))
        if is_corner(self._top.get(first)) or mostly_text(self._below(first)):
            return True
        numbers = whole_numbers(self._below(first))
        if numbers and len(numbers) > 2 and numbers == sorted(numbers):
            raise self._ambiguous(
                "the first column may be numbered agents, or weights", "--row-labels or --no-row-labels"
            )
        return False
