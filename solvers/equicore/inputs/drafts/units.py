"""A draft's quantities, minimums, limits and fixed deals, from its cells or from the caller's options."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from equicore.inputs import counting, quantities
from equicore.inputs.counting import ByPair, Contradiction, GivenUnits, Units
from equicore.inputs.drafts.choosing import chosen_extra, given_number
from equicore.inputs.drafts.converting import Converter
from equicore.inputs.quantities import GivenQuantities
from equicore.model.agents import SIDES
from equicore.model.rules import Locate
from equicore.reading.context import Reading
from equicore.reading.meaning import headings, tenders
from equicore.reading.meaning.draft import Attribute as Extra
from equicore.reading.meaning.draft import Draft
from equicore.reading.meaning.headings import PLURALS
from equicore.reading.meaning.lexicon import OUTLETS, STOCKISTS, Role
from equicore.reading.notes import Remedy
from equicore.runtime.errors import InvalidGame, quote

_MOST_NAMES_CHECKED = 1000


class UnitsReader:
    def __init__(self, draft: Draft, converter: Converter, reading: Reading) -> None:
        self._draft, self._converter, self._reading = draft, converter, reading
        self._name, self._rules = reading.wording.name, reading.rules
        self._locators: dict[str, Locate] = {}  # by option, for those that came from cells
        self._fixed: ByPair | None = None

    def read(self) -> Units:
        sides = self._quantities(0), self._quantities(1)
        self._warn_of_unserved_demand(sides)
        if sides[0] is None and sides[1] is None:
            self._warn_of_missing_supplies()
        minimums, limits, self._fixed = (self._minimums(0), self._minimums(1)), self._limits(), self._read_fixed()
        if all(each is None for each in (*sides, *minimums, limits, self._fixed)):
            return counting.NO_UNITS
        given = GivenUnits(sides, minimums, limits, self._fixed, self._name)
        return counting.count_units(self._draft.sides, given, self._rules)

    @contextmanager
    def naming_cells(self) -> Iterator[None]:
        """The library names the agents of a minimum or a fixed deal that cannot be. This adds where it stands."""
        try:
            yield
        except Contradiction as error:
            if error.argument not in self._locators:
                raise InvalidGame(f"{self._name(error.argument)}: {error.fault}") from None
            raise InvalidGame(f"{self._locators[error.argument](self._entry_of(error))}: {error.fault}") from None

    def _entry_of(self, error: Contradiction) -> int:
        """An agent's own, or the last fixed deal of the agents at fault."""
        if error.argument != "fixed":
            return next(iter(error.agents.values()))
        assert self._fixed is not None and self._fixed.pairs is not None
        pairs = self._fixed.pairs
        return max(
            at for at in range(len(pairs[0])) if all(pairs[side][at] == agent for side, agent in error.agents.items())
        )

    def _extra(self, role: Role, side: int | None) -> Extra | None:
        if (extra := chosen_extra(self._draft, role, side, self._reading)) is not None:
            option, whose = headings.option_for(role, side), "pairs'" if side is None else f"{SIDES[side]} agents'"
            self._reading.tell(f"took {quote(extra.heading)} as the {whose} {PLURALS[role]}", about=option)
            self._locators[option] = extra.cells.locate
        return extra

    def _quantities(self, side: int) -> GivenQuantities | None:
        option = headings.option_for("quantity", side)
        if (given := given_number(option, self._reading)) is not None:
            return quantities.read_side(given, self._draft.sides[side], self._name(option), self._rules)
        extra = self._extra("quantity", side)
        if extra is None and getattr(self._reading.options, option) is None:
            self._warn_of_counts_in_names(side, option)
        return extra and self._converter.units(extra.cells, "quantity")

    def _warn_of_counts_in_names(self, side: int, option: str) -> None:
        agents = self._draft.sides[side]
        if agents.named and (name := headings.name_with_a_count(agents.ids[:_MOST_NAMES_CHECKED])):
            fact = f"the {SIDES[side]} agents have 1 unit each, though {quote(name)} may end in a quantity"
            self._reading.doubt(fact, Remedy("if it does not", {option: 1}), about=f"{SIDES[side]}_table")

    def _minimums(self, side: int) -> GivenQuantities | str | None:
        option = headings.option_for("minimum", side)
        if (given := given_number(option, self._reading)) is not None:
            return counting.read_minimums(given, self._draft.sides[side], self._name(option), self._rules)
        extra = self._extra("minimum", side)
        return extra and self._converter.units(extra.cells, "minimum")

    def _limits(self) -> ByPair | None:
        if (given := given_number("pair_limits", self._reading)) is not None:
            return counting.read_limits(given, self._draft.sides, self._name("pair_limits"), self._rules)
        extra = self._extra("limit", None)
        return extra and ByPair(self._converter.units(extra.cells, "limit"), self._draft.pairs, extra.cells.locate)

    def _read_fixed(self) -> ByPair | None:
        given = self._reading.options.fixed
        is_a_file = isinstance(given, str | os.PathLike) or hasattr(given, "read")
        if not is_a_file:
            return counting.read_fixed(given, self._draft.sides, self._name("fixed"), self._rules)
        from equicore.reading.layouts.deal_tables import read_deals

        pairs, cells = read_deals(self._draft.sides, self._reading)
        self._locators["fixed"] = cells.locate
        return ByPair(self._converter.units(cells, "quantity"), pairs, cells.locate)

    def _warn_of_missing_supplies(self) -> None:
        """A warehouse seldom holds one unit, and nor does a supplier of customers, or a seller among more lots."""
        reading, counts = self._reading, [len(agents) for agents in self._draft.sides]
        is_stated = reading.options.left_quantities is not None or reading.options.right_quantities is not None
        if is_stated or not reading.detected.get("minimize"):
            return
        for side, heading in enumerate(reading.side_headings):
            noun, option = headings.side_word(heading)[0], headings.option_for("quantity", side)
            is_outnumbered = side == tenders.selling_side(reading.side_headings) and counts[side] < counts[1 - side]
            is_distributor = noun == "supplier" and headings.side_word(reading.side_headings[1 - side])[0] in OUTLETS
            if noun in STOCKISTS or is_outnumbered or is_distributor:
                tables = " and ".join(filter(None, (reading.wording.mention(f"{each}_table") for each in SIDES)))
                elsewhere = f"; if supplies and demands are in other files, give {tables}" if tables else ""
                reading.doubt(
                    f"found no quantities, so each {noun or 'seller'} has only 1 unit{elsewhere}",
                    Remedy("if each can serve any amount", {option: "unlimited"}),
                    Remedy("if 1 is right", {option: 1}),
                )
                return

    def _warn_of_unserved_demand(self, sides: tuple[GivenQuantities | None, GivenQuantities | None]) -> None:
        for side in self._draft.sides_with_a_demand():
            demand, option = sides[side], headings.option_for("quantity", 1 - side)
            has_default = sides[1 - side] is None and getattr(self._reading.options, option) is None
            if demand is not None and has_default and demand.numbers.total() > len(self._draft.sides[1 - side]):
                self._reading.doubt(
                    f"the {SIDES[1 - side]} agents have 1 unit each by default, so some demand goes unserved",
                    Remedy("if they can serve any amount", {option: "unlimited"}),
                )
