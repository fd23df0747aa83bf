"""Gives a draft's cells their meanings, from its headings and the caller's options, and builds the game."""

from typing import Any

import numpy as np

from equicore.inputs import building, constraints, quantities
from equicore.inputs.drafts.converting import Converter
from equicore.inputs.open_market import with_units
from equicore.inputs.signed import from_signed, needs_signs
from equicore.inputs.terms.assuming import build
from equicore.inputs.terms.raw import RawTable
from equicore.inputs.terms.surplus import Sides
from equicore.inputs.terms.tables import Noun
from equicore.model.agents import SIDES
from equicore.model.terms import Scope
from equicore.presentation.words import Words
from equicore.reading import headings
from equicore.reading.context import Reading, flag
from equicore.reading.draft import Draft, Extra
from equicore.reading.headings import Role, is_heading, is_off
from equicore.runtime.errors import InvalidGame, quote

PLURALS = {"value": "values", "cost": "costs", "quantity": "quantities"}


def finish(draft: Draft, reading: Reading) -> building.Parts:
    parts = _Finisher(draft, reading).build()
    if parts.emptiness is not None:
        advice = "" if parts.terms else " (--minimize)"
        reading.guesses.append(parts.emptiness + advice)
    return parts


def words_for(parts: building.Parts, reading: Reading) -> Words:
    (left, is_left_known), (right, is_right_known) = map(headings.side_word, reading.side_headings)
    buyers = None if parts.terms is None else SIDES[parts.terms.buyers]
    return Words.of_market(buyers, (left, right), (is_left_known, is_right_known))


class _Finisher:
    def __init__(self, draft: Draft, reading: Reading) -> None:
        self._draft, self._reading, self._options = draft, reading, reading.options
        self._reader = Converter(reading)
        for extra in draft.extras:
            self._reader.survey(extra.cells)

    def build(self) -> building.Parts:
        self._check_named_headings()
        draft, values, costs = self._draft, self._extra("value"), self._extra("cost")
        has_values, has_costs = (
            extra or self._number(noun) is not None for extra, noun in ((values, "value"), (costs, "cost"))
        )
        if headings.holds_costs(draft.heading, self._options):
            if has_costs:
                raise InvalidGame(
                    "--cost: the table's own numbers are costs already; --cost none leaves the others out"
                )
            return self._from_terms(values, Extra("cost", None, draft.cells, draft.heading))
        if has_values:
            raise InvalidGame(
                "values are given, but the table's own numbers are values already; if they are costs, add --minimize"
            )
        if has_costs or self._options.buyers is not None:
            return self._from_terms(Extra("value", None, draft.cells, draft.heading), costs)
        return self._from_weights()

    def _check_named_headings(self) -> None:
        found = [self._draft.heading, *(extra.heading for extra in self._draft.extras)]
        for option in headings.NAMING_OPTIONS:
            choice = getattr(self._options, option)
            if is_heading(choice) and not any(headings.is_same(heading, choice) for heading in found):
                raise InvalidGame(
                    f"{flag(option)}: {quote(choice)} is not a number, nor the heading of a column or margin"
                )

    def _extra(self, role: Role, side: int | None = None) -> Extra | None:
        found = [each for each in self._draft.extras if each.role == role and side in (None, each.side)]
        if len(found) > 1:
            option = role if side is None else f"{SIDES[side]}_quantities"
            both = f"{quote(found[0].heading)} and {quote(found[1].heading)}"
            self._reading.ask(f"both {both} hold {PLURALS[role]}; choose one with {flag(option)}")
        return found[0] if found else None

    def _number(self, option: str) -> Any:
        """What an option gives for all, or in Python for each."""
        choice = getattr(self._options, option)
        return None if is_heading(choice) or is_off(choice) else choice

    def _from_weights(self) -> building.Parts:
        draft, reading = self._draft, self._reading
        if draft.extras:
            self._reader.survey(draft.cells)
        units = self._units()
        if needs_signs(units):
            column = self._reader.column(draft.cells, "weight")
            return from_signed(draft.sides, draft.pairs, column, draft.cells.locate, units, reading.rules)
        idle = building.idle_cells(units.quantities, draft.pairs)
        weights = self._reader.weights(draft.cells, idle)
        reading.ignored = weights.values.size - int(np.count_nonzero(weights.values)) - weights.removed
        reading.ignored -= 0 if idle is None else int(np.count_nonzero(idle))
        weights = weights._replace(all_dropped=not weights.largest and reading.ignored > 0)
        self._warn_if_less_is_better()
        if draft.pairs is not None:
            parts = building.from_indices(*draft.sides, *draft.pairs, weights, draft.cells.locate)
        else:
            parts = building.from_flat(weights, *draft.sides)
        return with_units(parts, units)

    def _warn_if_less_is_better(self) -> None:
        """Choosing a column of costs as the weight settles it. Choosing one of distances does not."""
        heading = self._draft.heading
        if self._options.minimize is not None or headings.role_of(heading) in headings.AMOUNT_ROLES:
            return
        for text in [each for each in (heading, *self._draft.titles) if headings.suggests_minimizing(each)][:1]:
            self._reading.guesses.append(
                f"took higher numbers as better, in spite of {quote(text)}; settle it with --minimize or --maximize"
            )

    def _from_terms(self, values: Extra | None, costs: Extra | None) -> building.Parts:
        buyers = self._buyers(values, costs)
        self._reading.notes.append(f"{self._meaning(values, costs)}; the {SIDES[buyers]} side pays (--buyers)")
        if self._draft.extras:
            self._reader.survey(self._draft.cells)
        tables = self._table(values, "value"), self._table(costs, "cost") or RawTable.single(0, "cost")
        return build(Sides(self._draft.sides, buyers, self._units()), *tables, self._reading.rules)

    def _buyers(self, values: Extra | None, costs: Extra | None) -> int:
        """A value for each agent marks the buyers, and a cost for each the sellers."""
        marked = {
            extra.heading: extra.side if extra.role == "value" else 1 - extra.side
            for extra in (values, costs)
            if extra is not None and extra.side is not None
        }
        suggested = [] if self._draft.buyers is None else [self._draft.buyers]
        given = [] if self._options.buyers is None else [SIDES.index(self._options.buyers)]
        buyers = [*given, *marked.values(), *suggested, 0][0]
        for heading, side in marked.items():
            if side != buyers:
                raise InvalidGame(
                    f"{quote(heading)} makes the {SIDES[side]} side the buyers, but they are the {SIDES[buyers]}"
                )
        return buyers

    def _table(self, extra: Extra | None, noun: Noun) -> RawTable | None:
        if extra is None:
            number = self._number(noun)
            return None if number is None else RawTable.one(number, flag(noun), self._reading.rules, noun)
        column, pairs = self._reader.column(extra.cells, noun), self._draft.pairs
        if extra.side is not None:
            return RawTable(noun, Scope.AGENT, column, extra.cells.locate)
        cells = None if pairs is None else building.cells_of(*pairs, len(self._draft.sides[1]))
        return RawTable(noun, Scope.PAIR, column, extra.cells.locate, cells)

    def _meaning(self, values: Extra | None, costs: Extra | None) -> str:
        told = [
            f"{'the numbers' if extra.heading == '' else quote(extra.heading)} as {PLURALS[extra.role]}"
            for extra in (values, costs)
            if extra is not None
        ]
        return f"took {' and '.join(told)}"

    def _units(self) -> constraints.Units:
        sides, rules, given = self._draft.sides, self._reading.rules, self._reading.arguments
        units = constraints.GivenUnits(
            (self._side_quantities(0), self._side_quantities(1)),
            (
                constraints.read_minimums(given.get("left_minimums"), sides[0], "left_minimums", rules),
                constraints.read_minimums(given.get("right_minimums"), sides[1], "right_minimums", rules),
            ),
            constraints.read_limits(given.get("pair_limits"), sides, "pair_limits", rules),
            constraints.read_fixed(given.get("fixed"), sides, "fixed", rules),
            flag,
        )
        return constraints.count_units(sides, units, rules)

    def _side_quantities(self, side: int) -> quantities.GivenQuantities | None:
        option = quantities.PLACES[side]
        if (given := self._number(option)) is not None:
            return quantities.read_side(
                given, self._draft.sides[side], flag(option) if isinstance(given, str) else option, self._reading.rules
            )
        if (extra := self._extra("quantity", side)) is None:
            return None
        self._reading.notes.append(
            f"took {quote(extra.heading)} as the {SIDES[side]} agents' quantities ({flag(option)})"
        )
        return self._reader.quantities(extra.cells)
