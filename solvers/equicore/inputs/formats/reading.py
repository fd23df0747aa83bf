"""One file being read: the caller's choices, and what there is to tell them afterwards."""

from dataclasses import dataclass, field

import numpy as np

from equicore.inputs.weights.numerators import Numerators, Rules
from equicore.runtime.errors import InvalidGame, quote

MAX_FILE_BYTES = 1 << 30
MAX_FILE_AGENTS = 50_000_000
MAX_FILE_CELLS = 100_000_000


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
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    exact: bool = False

    def __post_init__(self) -> None:
        for name, allowed in (("layout", ("edges", "matrix")), ("decimal", (".", ","))):
            if getattr(self, name) not in (None, *allowed):
                raise InvalidGame(
                    f"{name}: expected {allowed[0]!r} or {allowed[1]!r}, not {quote(getattr(self, name))}"
                )


@dataclass
class Reading:
    name: str
    options: Options
    form: str = ""  # such as "an edge list"
    notes: list[str] = field(default_factory=list)  # what was passed over
    guesses: list[str] = field(default_factory=list)  # what was assumed, and may be wrong
    ignored: int = 0  # entries that are no team
    removal: str | None = None
    delimiter: str | None = None

    @property
    def rules(self) -> Rules:
        return Rules(self.options.exact, warn=False)

    def count_ignored(self, weights: Numerators) -> Numerators:
        self.ignored = weights.values.size - int(np.count_nonzero(weights.values)) - weights.removed
        return weights
