"""A game's values and costs on the wire."""

from collections.abc import Sequence

from equicore.inputs.stated import Stated
from equicore.inputs.terms.raw import RawTable, read_column
from equicore.inputs.terms.tables import Noun
from equicore.model.agents import SIDES
from equicore.model.numbers import write_number
from equicore.model.rules import Rules
from equicore.model.terms import Amounts, Scope, Terms
from equicore.runtime.errors import InvalidGame
from equicore_wire.enums import BUYERS
from equicore_wire.limits import Limits
from equicore_wire.numbers import check_count, get_weights, put_packed
from equicore_wire.v1 import game_pb2


def put_terms(message: game_pb2.Terms, terms: Terms) -> None:
    message.buyers, message.value_is_assumed = BUYERS.code[SIDES[terms.buyers]], terms.is_assumed
    _put_amounts(message.values, terms.values)
    _put_amounts(message.costs, terms.costs)


def _put_amounts(message: game_pb2.Amounts, amounts: Amounts) -> None:
    if amounts.scope == Scope.MARKET:
        message.each = write_number(amounts.numbers.at(0))
    else:
        put_packed((message.by_agent if amounts.scope == Scope.AGENT else message.by_pair).packed, *amounts.numbers)


def get_terms(
    terms: game_pb2.Terms, in_teams: tuple[Sequence[str], Sequence[str]], stated: Stated, rules: Rules, limits: Limits
) -> None:
    """Add them to a market that has its pairs. `in_teams` are any values and costs that stand beside those."""
    if terms.buyers not in BUYERS.member:
        raise InvalidGame("game.terms.buyers: it must be BUYERS_LEFT or BUYERS_RIGHT")
    stated.buyers, stated.is_assumed = SIDES.index(BUYERS.member[terms.buyers]), terms.value_is_assumed
    stated.values = _get_table(terms.values, in_teams[0], "value", stated, rules, limits)
    stated.costs = _get_table(terms.costs, in_teams[1], "cost", stated, rules, limits)
    if stated.values is None and stated.costs is None and stated.pair_count:
        raise InvalidGame("game.terms: give values, costs or both")
    if stated.is_assumed and (stated.values is None or stated.values.scope != Scope.MARKET):
        raise InvalidGame("game.terms.value_is_assumed: it needs `values.each`")


def _get_table(
    message: game_pb2.Amounts, in_teams: Sequence[str], noun: Noun, stated: Stated, rules: Rules, limits: Limits
) -> RawTable | None:
    scope, field = message.WhichOneof("scope"), f"game.terms.{noun}s"
    if any(in_teams):
        if scope:
            raise InvalidGame(f"{field}: give the {noun}s here or in the teams, not both")
        locate = f"game.teams[{{}}].{noun}".format
        return RawTable(noun, Scope.PAIR, read_column(in_teams, locate, rules, noun), locate, stated.cells)
    if scope is None:
        return None
    if scope == "each":
        return RawTable.one(message.each, f"{field}.each", rules, noun)
    cells, unit, field = get_weights(getattr(message, scope), f"{field}.{scope}", limits)
    agents = stated.sides[stated.buyers if noun == "value" else 1 - stated.buyers]
    check_count(field, len(cells), *((len(agents), "agents") if scope == "by_agent" else (stated.pair_count, "pairs")))
    column = read_column(cells, locate := (field + "[{}]").format, rules, noun, unit)
    if scope == "by_agent":
        return RawTable(noun, Scope.AGENT, column, locate)
    return RawTable(noun, Scope.PAIR, column, locate, stated.cells)
