"""Gives a draft's cells their meanings, from its headings and the caller's options, and builds the game."""

import numpy as np

from equicore.inputs.building import build
from equicore.inputs.drafts.choosing import check_named_headings, chosen_attribute, given_number
from equicore.inputs.drafts.converting import Converter
from equicore.inputs.drafts.crowding import tell_of_a_crowd
from equicore.inputs.drafts.direction import warn_if_less_is_better, warn_if_the_right_side_may_pay
from equicore.inputs.drafts.units import UnitsReader
from equicore.inputs.stated import Stated, StatedPairs, Weights
from equicore.inputs.terms.raw import RawColumn, RawTable
from equicore.inputs.terms.tables import Noun
from equicore.inputs.weights.numerators import Numerators
from equicore.model.agents import SIDES
from equicore.model.game_data import GameData
from equicore.model.rules import Rules
from equicore.model.terms import Scope
from equicore.presentation.words import Words
from equicore.reading.context import Reading
from equicore.reading.meaning import headings
from equicore.reading.meaning.draft import Attribute, Draft
from equicore.reading.meaning.headings import PLURALS
from equicore.reading.notes import Remedy
from equicore.runtime.errors import quote
from equicore.runtime.kernels import Array


def finish(draft: Draft, reading: Reading) -> GameData:
    game = _Finisher(draft, reading).build()
    if reading.rules.emptiness is not None:
        reading.doubt(reading.rules.emptiness, about="" if game.terms else "minimize")
    return game


def words_for(game: GameData, reading: Reading) -> Words:
    (left, is_left_known), (right, is_right_known) = map(headings.side_word, reading.side_headings)
    buyers = None if game.terms is None else SIDES[game.terms.buyers]
    return Words.of_market(buyers, (left, right), (is_left_known, is_right_known))


class _DraftWeights(Weights):
    """Reading them says what they look like."""

    def __init__(self, draft: Draft, converter: Converter, reading: Reading) -> None:
        super().__init__((), draft.cells.locate)
        self._draft, self._converter, self._reading, self._is_told = draft, converter, reading, False

    def positive(self, idle: Array | None, rules: Rules) -> Numerators:
        weights, reading = self._converter.weights(self._draft.cells, idle), self._reading
        reading.ignored = weights.values.size - int(np.count_nonzero(weights.values)) - weights.removed
        reading.ignored -= 0 if idle is None else int(np.count_nonzero(idle))
        self._warn_of_direction(whole := weights.values if weights.unit == 1 else None)
        tell_of_a_crowd(self._draft, whole, reading)
        return weights._replace(all_dropped=not weights.largest and reading.ignored > 0)

    def signed(self, rules: Rules) -> RawColumn:
        column, self._reading.ignored = self._converter.column(self._draft.cells, "weight"), 0
        self._warn_of_direction(np.nan_to_num(column.floats))
        return column

    def kept(self) -> Weights:
        return self._converter.kept(self._draft.cells)

    def _warn_of_direction(self, weights: Array | None) -> None:
        if not self._is_told:
            warn_if_less_is_better(self._draft, weights, self._converter.has_durations, self._reading)
        self._is_told = True


class _Finisher:
    def __init__(self, draft: Draft, reading: Reading) -> None:
        self._draft, self._reading, self._options = draft, reading, reading.options
        self._reader = Converter(reading)
        self._units = UnitsReader(draft, self._reader, reading)
        pairs = None if draft.pairs is None else StatedPairs(draft.pairs[1], draft.pairs[0])
        self._stated = Stated(draft.sides, pairs=pairs, name=reading.wording.name)
        for attribute in draft.attributes:
            self._reader.survey(attribute.cells)

    def build(self) -> GameData:
        check_named_headings(self._draft, self._reading)
        with self._units.naming_cells():
            game = self._build()
        self._reader.tell_of_words()
        return game

    def _build(self) -> GameData:
        draft = self._draft
        values, costs = (chosen_attribute(draft, role, None, self._reading) for role in ("value", "cost"))
        has_values, has_costs = (
            attribute or given_number(noun, self._reading) is not None
            for attribute, noun in ((values, "value"), (costs, "cost"))
        )
        are_costs = self._reading.detected["minimize"] = headings.holds_costs(draft.heading, self._options)
        if are_costs:
            if has_costs:
                remedy = Remedy("to leave the others out", {"cost": "none"})
                raise self._reading.refusal("costs are given, but the table's own numbers are costs already", remedy)
            return self._from_terms(values, Attribute("cost", None, draft.cells, draft.heading))
        if has_values:
            remedy = Remedy("if they are costs", {"minimize": True})
            raise self._reading.refusal("values are given, but the table's own numbers are values already", remedy)
        if has_costs or self._options.buyers is not None:
            game = self._from_terms(Attribute("value", None, draft.cells, draft.heading), costs)
            if not has_costs:
                warn_if_less_is_better(draft, None, self._reader.has_durations, self._reading)
            return game
        return self._from_weights()

    def _from_weights(self) -> GameData:
        if self._draft.attributes:
            self._reader.survey(self._draft.cells)
        stated = self._stated
        stated.units, stated.weights = self._units.read(), _DraftWeights(self._draft, self._reader, self._reading)
        return build(stated, self._reading.rules)

    def _from_terms(self, values: Attribute | None, costs: Attribute | None) -> GameData:
        buyers = self._buyers(values, costs)
        self._reading.tell(f"{self._meaning(values, costs)}; the {SIDES[buyers]} side pays", about="buyers")
        self._reading.detected["buyers"] = SIDES[buyers]
        if self._draft.attributes:
            self._reader.survey(self._draft.cells)
        stated = self._stated
        stated.buyers, stated.values, stated.costs = buyers, self._table(values, "value"), self._table(costs, "cost")
        stated.units = self._units.read()
        tell_of_a_crowd(self._draft, None, self._reading)
        return build(stated, self._reading.rules)

    def _buyers(self, values: Attribute | None, costs: Attribute | None) -> int:
        """A value for each agent marks the buyers, and a cost for each the sellers. Failing those, a demand pays."""
        marked = {
            attribute.heading: attribute.side if attribute.role == "value" else 1 - attribute.side
            for attribute in (values, costs)
            if attribute is not None and attribute.side is not None
        }
        suggested = [] if self._draft.buyers is None else [self._draft.buyers]
        given = [] if self._options.buyers is None else [SIDES.index(self._options.buyers)]
        shown = [*given, *marked.values(), *suggested, *self._draft.sides_with_a_demand()]
        if not shown:
            warn_if_the_right_side_may_pay(self._draft, self._reading)
        buyers = shown[0] if shown else 0
        for heading, side in marked.items():
            if side != buyers:
                raise self._reading.refusal(
                    f"{quote(heading)} makes the {SIDES[side]} side the buyers, but they are the {SIDES[buyers]}",
                    Remedy(f"to have the {SIDES[side]} side pay", {"buyers": SIDES[side]}),
                )
        return buyers

    def _table(self, attribute: Attribute | None, noun: Noun) -> RawTable | None:
        if attribute is None:
            number = given_number(noun, self._reading)
            return (
                None
                if number is None
                else RawTable.one(number, self._reading.wording.name(noun), self._reading.rules, noun)
            )
        column = self._reader.column(attribute.cells, noun)
        if attribute.side is not None:
            return RawTable(noun, Scope.AGENT, column, attribute.cells.locate)
        return RawTable(noun, Scope.PAIR, column, attribute.cells.locate, self._stated.cells)

    def _meaning(self, values: Attribute | None, costs: Attribute | None) -> str:
        told = [
            f"{'the numbers' if attribute.heading == '' else quote(attribute.heading)} as {PLURALS[attribute.role]}"
            for attribute in (values, costs)
            if attribute is not None
        ]
        return f"took {' and '.join(told)}"
