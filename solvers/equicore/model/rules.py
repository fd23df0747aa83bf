"""How one game's numbers are to be read, and what its owner should be warned of afterwards."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from equicore.runtime.errors import RoundingWarning


class Doubt(NamedTuple):
    """Python raises it as a warning, a server lists it in its response, and the command prints it."""

    text: str
    option: str = ""  # the keyword of `read_game` that settles it
    category: type[Warning] = UserWarning


@dataclass
class Rules:
    exact: bool = False
    max_digits: int | None = None
    doubts: list[Doubt] = field(default_factory=list)
    emptiness: str | None = None  # a warning, if there was something to read and none of it makes a team

    def warn(self, text: str, option: str = "") -> None:
        self.doubts.append(Doubt(text, option))

    def warn_of_rounding(self, text: str) -> None:
        self.doubts.append(Doubt(text, "exact", RoundingWarning))


Locate = Callable[[int], str]  # names the place of a weight, given its flat position
