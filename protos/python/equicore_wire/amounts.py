"""A game's values and costs on the wire."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from equicore.inputs import storing
from equicore.inputs.terms import surplus
from equicore.inputs.terms.assuming import as_assumed, build
from equicore.inputs.terms.raw import RawColumn, RawTable, read_column
from equicore.inputs.terms.tables import Noun
from equicore.model.agents import SIDES, Agents
from equicore.model.bulk import Numbers
from equicore.model.numbers import write_number
from equicore.model.rules import Rules
from equicore.model.terms import Amounts, Scope, Terms
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import widened
from equicore_wire.enums import BUYERS
from equicore_wire.limits import Limits
from equicore_wire.numbers import check_count, get_weights, put_packed
from equicore_wire.units import get_units
from equicore_wire.v1 import game_pb2

Sides = tuple[Agents, Agents]


class Listed(NamedTuple):
    """The pairs that a request lists, and any values and costs that it gives beside them."""

    sides: Sides
    cells: Array | None  # None for a dense matrix
    values: Sequence[str] = ()
    costs: Sequence[str] = ()

    @property
    def size(self) -> int:
        return len(self.sides[0]) * len(self.sides[1]) if self.cells is None else len(self.cells)


def put_terms(message: game_pb2.Terms, terms: Terms) -> None:
    message.buyers, message.value_is_assumed = BUYERS.code[SIDES[terms.buyers]], terms.is_assumed
    _put_amounts(message.values, terms.values)
    _put_amounts(message.costs, terms.costs)


def _put_amounts(message: game_pb2.Amounts, amounts: Amounts) -> None:
    if amounts.scope == Scope.MARKET:
        message.each = write_number(amounts.numbers.at(0))
    else:
        put_packed((message.by_agent if amounts.scope == Scope.AGENT else message.by_pair).packed, *amounts.numbers)


def get_terms(message: game_pb2.Game, listed: Listed, rules: Rules, limits: Limits) -> storing.Parts:
    terms = message.terms
    if terms.buyers not in BUYERS.member:
        raise InvalidGame("game.terms.buyers: it must be BUYERS_LEFT or BUYERS_RIGHT")
    buyers = SIDES.index(BUYERS.member[terms.buyers])
    values = _get_table(terms.values, listed.values, "value", buyers, listed, rules, limits)
    costs = _get_table(terms.costs, listed.costs, "cost", 1 - buyers, listed, rules, limits)
    if values is None and costs is None and listed.size:
        raise InvalidGame("game.terms: give values, costs or both")
    if terms.value_is_assumed and (values is None or values.scope != Scope.MARKET):
        raise InvalidGame("game.terms.value_is_assumed: it needs `values.each`")
    pairs = None if listed.cells is None else np.divmod(listed.cells, max(len(listed.sides[1]), 1))
    units = get_units(message, listed.sides, pairs, rules, limits)
    sides = surplus.Sides(listed.sides, buyers, units, _distinct(listed))
    parts = build(sides, values, costs or RawTable.single(0, "cost"), rules)
    return as_assumed(parts) if terms.value_is_assumed else parts


def _distinct(listed: Listed) -> Array | None:
    return None if listed.cells is None else storing.distinct(listed.cells, len(listed.sides[0]) * len(listed.sides[1]))


def _get_table(
    message: game_pb2.Amounts,
    in_teams: Sequence[str],
    noun: Noun,
    side: int,
    listed: Listed,
    rules: Rules,
    limits: Limits,
) -> RawTable | None:
    scope, field = message.WhichOneof("scope"), f"game.terms.{noun}s"
    if any(in_teams):
        if scope:
            raise InvalidGame(f"{field}: give the {noun}s here or in the teams, not both")
        locate = f"game.teams[{{}}].{noun}".format
        return RawTable(noun, Scope.PAIR, read_column(in_teams, locate, rules, noun), locate, listed.cells)
    if scope is None:
        return None
    if scope == "each":
        return RawTable.one(message.each, f"{field}.each", rules, noun)
    cells, unit, field = get_weights(getattr(message, scope), f"{field}.{scope}", limits)
    expected = (len(listed.sides[side]), "agents") if scope == "by_agent" else (listed.size, "pairs")
    check_count(field, len(cells), *expected)
    locate = (field + "[{}]").format
    if isinstance(cells, np.ndarray) and cells.dtype.kind != "f":
        column = RawColumn.exact(Numbers(widened(cells).copy(), unit))
    else:
        column = read_column(cells, locate, rules, noun)
    if scope == "by_agent":
        return RawTable(noun, Scope.AGENT, column, locate)
    return RawTable(noun, Scope.PAIR, column, locate, listed.cells)
