"""One file being read: the caller's choices, and what there is to ask or tell them afterwards."""

import warnings
from dataclasses import dataclass, field
from typing import Any

from equicore.model.rules import Rules
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.lazy import lazy

MAX_FILE_BYTES = 1 << 30
MAX_FILE_AGENTS = 50_000_000
MAX_FILE_CELLS = 100_000_000

_CHOICES = {"layout": ("edges", "matrix"), "decimal": (".", ","), "buyers": ("left", "right")}


@dataclass(frozen=True)
class Options:
    """See `read_game`."""

    format: str | None = None
    layout: str | None = None
    left: str | int | None = None
    right: str | int | None = None
    weight: str | int | None = None
    sheet: str | int | None = None
    header: bool | None = None
    row_labels: bool | None = None
    totals: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    exact: bool = False
    minimize: bool | None = None
    value: Any = None
    cost: Any = None
    buyers: str | None = None
    left_quantities: Any = None
    right_quantities: Any = None
    left_table: Any = None
    right_table: Any = None

    def __post_init__(self) -> None:
        for name, allowed in _CHOICES.items():
            if getattr(self, name) not in (None, *allowed):
                raise InvalidGame(
                    f"{name}: expected {allowed[0]!r} or {allowed[1]!r}, not {quote(getattr(self, name))}"
                )


class Ambiguous(InvalidGame):
    """The file can be read in several ways. The message gives every flag that it needs."""


class SeveralSheets(Ambiguous):
    def __init__(self, titles: list[str]) -> None:
        super().__init__(f"several sheets hold data; choose one of {', '.join(map(quote, titles[:20]))} with --sheet")
        self.titles = titles


@dataclass
class Reading:
    name: str
    options: Options
    form: str = ""  # such as "an edge list"
    side_headings: tuple[object, object] = ("", "")  # what the table calls each side
    notes: list[str] = field(default_factory=list)  # what was passed over, or taken for what
    guesses: list[str] = field(default_factory=list)  # what was assumed, and may be wrong
    # What only a flag can settle. Reading goes on with a provisional answer, so that all are asked at once.
    questions: list[str] = field(default_factory=list)
    ignored: int = 0  # entries that are no team
    uncalculated: str | None = None  # the first such formula; it is the likeliest cause of any fault
    delimiter: str | None = None
    is_workbook: bool = False
    arguments: dict[str, Any] = field(default_factory=dict)  # a constructor's limits, fixed deals and minimums

    @lazy
    def rules(self) -> Rules:
        return Rules(self.options.exact)

    def ask(self, question: str) -> None:
        if question not in self.questions:
            self.questions.append(question)

    def remarks(self) -> list[str]:
        ignored = [f"ignored {self.ignored:,} blank, zero or negative weight(s)"] if self.ignored else []
        return [*ignored, *self.notes]

    def doubts(self) -> list[str]:
        return [*self.guesses, *(doubt.text for doubt in self.rules.doubts)]

    def report(self) -> tuple[str, ...]:
        return (f"read {self.form}", *self.remarks(), *self.doubts())

    def warn(self, prefix: str, stacklevel: int = 3) -> None:
        for guess in self.guesses:
            warnings.warn(prefix + guess, stacklevel=stacklevel)
        for doubt in self.rules.doubts:
            warnings.warn(prefix + doubt.text, doubt.category, stacklevel=stacklevel)

    def stop_if_asking(self) -> None:
        if self.questions and self.uncalculated:
            raise InvalidGame(self.uncalculated) from None
        if self.questions:
            raise Ambiguous(". Also, ".join(self.questions)) from None


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")
