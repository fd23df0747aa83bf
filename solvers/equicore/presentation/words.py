"""What a market's two sides are called."""

import re
from typing import NamedTuple

from equicore.model.agents import SIDES

_IRREGULAR = {"man": "men", "woman": "women", "person": "people", "staff": "staff", "child": "children"}


class Words(NamedTuple):
    left: str = "left"
    right: str = "right"
    plurals: tuple[str, str] = ("left agents", "right agents")

    @staticmethod
    def of_market(
        buyers: str | None, own: tuple[str, str] = ("", ""), known: tuple[bool, bool] = (False, False)
    ) -> "Words":
        """Its `own` words where it has them; else buyer and seller; else left and right.

        A word that is not `known` to be an English noun stands for the plural too.
        """
        usual = SIDES if buyers is None else ("buyer", "seller") if buyers == "left" else ("seller", "buyer")
        left, right = own[0] or usual[0], own[1] or usual[1]
        if left.casefold() == right.casefold():
            return Words.of_market(buyers)
        plurals = [word if own[side] and not known[side] else _plural(word) for side, word in enumerate((left, right))]
        return Words(left, right, (plurals[0], plurals[1]))

    def of(self, side: int) -> str:
        return self.right if side else self.left

    def one(self, side: int) -> str:
        return f"{self.of(side)} agent" if self.of(side) in SIDES else self.of(side)

    def all(self, side: int) -> str:
        return self.plurals[side]

    def counted(self, side: int, count: int) -> str:
        return f"{count:,} {self.one(side) if count == 1 else self.all(side)}"

    def naming(self, side: int, names: str, count: int) -> str:
        """Such as "the carriers Ace and Bolt", or "Small on the right" where the side has no word."""
        if self.of(side) in SIDES:
            return f"{names} on the {self.of(side)}"
        return f"the {self.one(side) if count == 1 else self.all(side)} {names}"


def _plural(noun: str) -> str:
    if noun in SIDES:
        return f"{noun} agents"
    before, _, last = noun.rpartition(" ")
    if last in _IRREGULAR:
        return f"{before} {_IRREGULAR[last]}".lstrip()
    if re.search("[^aeiou]y$", noun):
        return f"{noun[:-1]}ies"
    return f"{noun}es" if noun.endswith(("s", "x", "ch", "sh")) else f"{noun}s"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
