"""One file being read: the caller's choices, what was detected, and what there is to ask or tell them afterwards."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from itertools import islice
from typing import Any, NamedTuple

from equicore.model.rules import Doubt, Rules
from equicore.reading.notes import Note, Refusal, Remedy, Wording, as_caveat
from equicore.reading.sheets.books import Book
from equicore.reading.sheets.ranges import CellRange
from equicore.reading.sheets.rows import UNCALCULATED, Row, place
from equicore.runtime.errors import InvalidGame, quote

MAX_FILE_BYTES = 1 << 30
MAX_FILE_AGENTS = 50_000_000
MAX_FILE_CELLS = 100_000_000

_MOST_LISTED = 12
_CHOICES = {"layout": ("edges", "matrix"), "decimal": (".", ","), "buyers": ("left", "right")}


@dataclass(frozen=True)
class Options:
    """See `read_game`."""

    format: str | None = None
    sheet: str | int | None = None
    range: str | None = None
    layout: str | None = None
    header: bool | None = None
    row_labels: bool | None = None
    left: str | int | None = None
    right: str | int | None = None
    weight: str | int | None = None
    totals: bool | None = None
    minimize: bool | None = None
    value: Any = None
    cost: Any = None
    buyers: str | None = None
    left_quantities: Any = None
    right_quantities: Any = None
    left_minimums: Any = None
    right_minimums: Any = None
    pair_limits: Any = None
    fixed: Any = None
    left_table: Any = None
    right_table: Any = None
    barred: Any = None
    means: Any = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    exact: bool = False

    def __post_init__(self) -> None:
        for name, allowed in _CHOICES.items():
            if getattr(self, name) not in (None, *allowed):
                raise InvalidGame(
                    f"{name}: expected {allowed[0]!r} or {allowed[1]!r}, not {quote(getattr(self, name))}"
                )

    def gives_any(self, *options: str) -> bool:
        return any(getattr(self, option) is not None for option in options)

    def chosen(self) -> dict[str, Any]:
        choices = ((each, getattr(self, each.name)) for each in fields(Options))
        return {each.name: choice for each, choice in choices if choice is not each.default}


class Setting(NamedTuple):
    choice: object
    is_given: bool  # by the caller; else it was detected


class Region(NamedTuple):
    """Cells, and what they were taken for."""

    meaning: str  # "left", "right", "amounts", "total", or an option such as "left_quantities"
    cells: CellRange
    heading: object = ""


@dataclass
class Reading:
    name: str
    options: Options
    wording: Wording = field(default_factory=Wording)
    form: str = ""  # such as "an edge list"
    side_headings: tuple[object, object] = ("", "")  # what the table calls each side
    notes: list[str] = field(default_factory=list)  # what was passed over, or taken for what
    guesses: list[str] = field(default_factory=list)  # what was assumed, and may be wrong
    # What only an option can settle. Reading goes on with a provisional answer, so that all are asked at once.
    questions: list[str] = field(default_factory=list)
    detected: dict[str, object] = field(default_factory=dict)  # the options that would state what was found
    regions: list[Region] = field(default_factory=list)
    reasons: list[str] = field(default_factory=list)  # the evidence against the layout that was taken
    runner_up: Note | None = None  # the next best layout, and the evidence against it
    book: Book | None = None
    sheet: list[Row] = field(default_factory=list)  # the rows that hold the market; only the first of a long file
    other_files: dict[str, bytes] = field(default_factory=dict)  # by option, as a stream can be read only once
    ignored: int = 0  # entries that are no team
    uncalculated: str | None = None  # the first such formula; it is the likeliest cause of any fault
    delimiter: str | None = None
    is_workbook: bool = False
    marks_percentages: bool = False  # of a workbook, which takes a second pass over its cells

    def __post_init__(self) -> None:
        self.rules = Rules(self.options.exact)
        self.given = self.options  # which a reader may restate, as a heading for a range

    def restate(self, **choices: Any) -> None:
        self.options = replace(self.options, **choices)

    def tell(self, fact: str, *remedies: Remedy, about: str = "") -> None:
        self.notes.append(self.wording.note(fact, remedies, about))

    def set_aside(self, fact: str, *remedies: Remedy) -> None:
        self.notes.append(self.wording.note(fact, remedies, is_caveat=True))

    def leave_out(self, labels: Iterable[str]) -> None:
        if listed := ", ".join(islice(labels, _MOST_LISTED)):
            self.set_aside(f"did not use {listed}")

    def doubt(self, fact: str, *remedies: Remedy, about: str = "") -> None:
        self.guesses.append(self.wording.note(fact, remedies, about, is_caveat=True))

    def ask(self, fact: str, *remedies: Remedy) -> None:
        if (question := self.wording.note(fact, remedies)) not in self.questions:
            self.questions.append(question)

    def refusal(self, fact: str, *remedies: Remedy) -> Refusal:
        return self.wording.refusal(fact, *remedies)

    def look_for_uncalculated(self, rows: Iterable[Row]) -> None:
        for row in rows if self.is_workbook else ():
            if UNCALCULATED in row.cells:
                self.tell_of_uncalculated(place(row.number, row.cells.index(UNCALCULATED)))
                return

    def tell_of_uncalculated(self, where: str) -> None:
        fault = f"{where}: the formula has no saved result; open and save the workbook"
        self.uncalculated = self.uncalculated or fault

    def settings(self) -> dict[str, Setting]:
        """Every option that bears on this reading. Together they state it in full."""
        found = {option: Setting(choice, False) for option, choice in self.detected.items()}
        found |= {option: Setting(choice, True) for option, choice in self.given.chosen().items()}
        return {each.name: found[each.name] for each in fields(Options) if each.name in found}

    def fork(self) -> "Reading":
        """A copy, for an attempt that may be given up."""
        lists = {name: [*each] for name, each in vars(self).items() if isinstance(each, list)}
        copy = replace(self, detected={**self.detected})
        vars(copy).update(lists, given=self.given)
        return copy

    def remarks(self) -> list[str]:
        ignored = [f"ignored {self.ignored:,} blank, zero or negative weight(s)"] if self.ignored else []
        return [*ignored, *self.notes]

    def doubts(self) -> list[str]:
        """Its own, and those of the number rules."""
        return [*map(as_caveat, self.guesses), *map(self._as_note, self.rules.doubts)]

    def _as_note(self, doubt: Doubt) -> Note:
        return self.wording.note(doubt.text, about=doubt.option, is_caveat=True)

    def report(self) -> tuple[str, ...]:
        return (f"read {self.form}", *self.remarks(), *self.doubts())

    def warn(self, prefix: str, stacklevel: int = 3) -> None:
        for guess in self.guesses:
            warnings.warn(prefix + guess, stacklevel=stacklevel)
        for doubt in self.rules.doubts:
            warnings.warn(prefix + self._as_note(doubt), doubt.category, stacklevel=stacklevel)

    def stop_if_asking(self) -> None:
        if self.questions and self.uncalculated:
            raise InvalidGame(self.uncalculated) from None
        if self.questions:
            raise Refusal(*self.questions) from None
