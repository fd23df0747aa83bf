"""A draft's quantities, minimums, limits and fixed deals, from its cells or from the caller's options."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from equicore.inputs.counting import Contradiction
from equicore.inputs.drafts.choosing import chosen_attribute, given_number
from equicore.inputs.drafts.converting import Converter
from equicore.inputs.keywords import read_keyword
from equicore.model.agents import SIDES
from equicore.model.units import KEYWORDS, QUANTITIES, StatedUnits, Units
from equicore.reading.context import Reading
from equicore.reading.meaning import headings, tenders
from equicore.reading.meaning.draft import Draft
from equicore.reading.meaning.headings import PLURALS
from equicore.reading.meaning.lexicon import OUTLETS, STOCKISTS
from equicore.reading.notes import Remedy
from equicore.runtime.errors import InvalidGame, quote

_MOST_NAMES_CHECKED = 1000


class UnitsReader:
    def __init__(self, draft: Draft, converter: Converter, reading: Reading) -> None:
        self._draft, self._converter, self._reading = draft, converter, reading
        self._name, self._rules = reading.wording.name, reading.rules
        self._from_cells: dict[str, Units] = {}  # by keyword

    def read(self) -> StatedUnits:
        units = {name: self._read(name) for name in QUANTITIES}
        self._warn_of_unserved_demand([*units.values()])
        if not any(units.values()):
            self._warn_of_missing_supplies()
        units |= {name: self._read(name) for name in KEYWORDS if name not in units}
        return {name: each for name, each in units.items() if each is not None}

    @contextmanager
    def naming_cells(self) -> Iterator[None]:
        """The library names the agents of a minimum or a fixed deal that cannot be. This adds where it stands."""
        try:
            yield
        except Contradiction as error:
            units = self._from_cells.get(error.argument)
            place = self._name(error.argument) if units is None else units.locate(_entry_of(error, units))
            raise InvalidGame(f"{place}: {error.fault}") from None

    def _read(self, name: str) -> Units | str | None:
        keyword, option = KEYWORDS[name], getattr(self._reading.options, name)
        if name == "fixed" and (isinstance(option, str | os.PathLike) or hasattr(option, "read")):
            return self._read_fixed()
        if (given := option if name == "fixed" else given_number(name, self._reading)) is not None:
            return read_keyword(given, keyword, self._draft.sides, self._name(name), self._rules)
        noun, side = keyword
        if name == "fixed" or (attribute := chosen_attribute(self._draft, noun, side, self._reading)) is None:
            if noun == "quantity" and side is not None and option is None:
                self._warn_of_counts_in_names(side, name)
            return None
        whose = "pairs'" if side is None else f"{SIDES[side]} agents'"
        self._reading.tell(f"took {quote(attribute.heading)} as the {whose} {PLURALS[noun]}", about=name)
        pairs = self._draft.pairs if side is None else None
        self._from_cells[name] = self._converter.units(attribute.cells, noun)._replace(pairs=pairs)
        return self._from_cells[name]

    def _warn_of_counts_in_names(self, side: int, option: str) -> None:
        agents = self._draft.sides[side]
        if agents.named and (name := headings.name_with_a_count(agents.ids[:_MOST_NAMES_CHECKED])):
            fact = f"the {SIDES[side]} agents have 1 unit each, though {quote(name)} may end in a quantity"
            self._reading.doubt(fact, Remedy("if it does not", {option: 1}), about=f"{SIDES[side]}_table")

    def _read_fixed(self) -> Units:
        from equicore.reading.layouts.deal_tables import read_deals

        pairs, cells = read_deals(self._draft.sides, self._reading)
        self._from_cells["fixed"] = self._converter.units(cells, "quantity")._replace(pairs=pairs)
        return self._from_cells["fixed"]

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

    def _warn_of_unserved_demand(self, sides: list[Units | str | None]) -> None:
        for side in self._draft.sides_with_a_demand():
            demand, option = sides[side], headings.option_for("quantity", 1 - side)
            has_default = sides[1 - side] is None and getattr(self._reading.options, option) is None
            if isinstance(demand, Units) and has_default and demand.numbers.total() > len(self._draft.sides[1 - side]):
                self._reading.doubt(
                    f"the {SIDES[1 - side]} agents have 1 unit each by default, so some demand goes unserved",
                    Remedy("if they can serve any amount", {option: "unlimited"}),
                )


def _entry_of(error: Contradiction, units: Units) -> int:
    """An agent's own, or the last fixed deal of the agents at fault."""
    if (pairs := units.pairs) is None:
        return next(iter(error.agents.values()))
    return max(at for at in range(units.size) if all(pairs[side][at] == agent for side, agent in error.agents.items()))
