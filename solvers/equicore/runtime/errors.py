"""The library's exceptions and its one warning."""

from collections.abc import Hashable
from fractions import Fraction


class InvalidGame(ValueError):
    """The caller's input is wrong. The message names the cause and the place."""


class GameTooLarge(InvalidGame):
    """The input is well formed but passes a stated limit."""


class Infeasible(InvalidGame):
    """The minimums cannot be met: these `agents` of one `side` need more than their partners can give."""

    def __init__(
        self,
        message: str = "",
        side: str = "left",
        agents: tuple[Hashable, ...] = (),
        needed: Fraction = Fraction(0),
        available: Fraction = Fraction(0),
    ) -> None:
        super().__init__(message)
        self.side, self.agents, self.needed, self.available = side, agents, needed, available


class Unsuitable(InvalidGame):
    """A concept does not take this game, though others may."""


class TooLargeForConcept(GameTooLarge, Unsuitable):
    pass


class SolverError(RuntimeError):
    """A concept's plugin failed to load, raised, or gave an answer that its proof rejects."""


class RoundingWarning(UserWarning):
    """Rounding the input removed a team, or moved an amount visibly."""


def printable(text: str) -> str:
    """The text with its control and direction characters spelled out, so that a terminal shows them as text."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() or each in "\xa0\u200c\u200d" else ascii(each)[1:-1] for each in text)


def quote(value: object, limit: int = 60) -> str:
    """Show a user's value in a message: escaped, and cut short if it is long."""
    try:
        text = repr(value)
    except ValueError:  # Python refuses to print very long integers
        text = f"<a very long {type(value).__name__}>"
    return text if len(text) <= limit else text[: limit - 1] + "…"
