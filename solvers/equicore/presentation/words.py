"""What a market's two sides are called."""

from typing import NamedTuple

from equicore.model.agents import SIDES

_PLURALS = {"man": "men", "woman": "women", "person": "people", "staff": "staff", "company": "companies"}


class Words(NamedTuple):
    left: str = "left"
    right: str = "right"
    are_countable: tuple[bool, bool] = (False, False)  # whether it is an English noun whose plural is known

    @staticmethod
    def of_market(
        buyers: str | None, own: tuple[str, str] = ("", ""), known: tuple[bool, bool] = (False, False)
    ) -> "Words":
        """Its `own` words where it has them; else buyer and seller; else left and right."""
        usual = SIDES if buyers is None else ("buyer", "seller") if buyers == "left" else ("seller", "buyer")
        left, right = own[0] or usual[0], own[1] or usual[1]
        if left.casefold() == right.casefold():
            return Words.of_market(buyers)
        return Words(left, right, (known[0] if own[0] else bool(buyers), known[1] if own[1] else bool(buyers)))

    def of(self, side: int) -> str:
        return self.right if side else self.left

    def one(self, side: int) -> str:
        return f"{self.of(side)} agent" if self.of(side) in SIDES else self.of(side)

    def all(self, side: int) -> str:
        word = self.of(side)
        if self.are_countable[side]:
            return _PLURALS.get(word, f"{word}s")
        return f"{word} agents"

    def counted(self, side: int, count: int) -> str:
        return f"{count:,} {self.one(side) if count == 1 else self.all(side)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
