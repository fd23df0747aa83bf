"""All that a game counts in units, on the wire: quantities, minimums, limits on pairs and fixed deals."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from equicore.inputs.counting import ALL, NO_UNITS, ByPair, Contradiction, GivenUnits, Units, count_units
from equicore.inputs.quantities import PLACES, GivenQuantities, Noun, read_cells
from equicore.model.agents import Agents
from equicore.model.bulk import Numbers
from equicore.model.constraints import UNLIMITED, PairLimits
from equicore.model.game_data import GameData
from equicore.model.numbers import write_number
from equicore.model.rules import Locate, Rules
from equicore.reading.meaning.vocabulary import is_unlimited
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import Array, Counts
from equicore_wire.limits import Limits
from equicore_wire.numbers import STAGE, check_count, extend, get_indices, get_weights, put_indices, put_packed
from equicore_wire.v1 import game_pb2

Sides = tuple[Agents, Agents]
Pairs = tuple[Array, Array]

_MINIMUMS = ("left_minimums", "right_minimums")
_CONSTRAINTS = ("pair_limits", "fixed", *_MINIMUMS)
_ENDLESS = "unlimited"
_PIECE = 1 << 14


def put_units(message: game_pb2.Game, game: GameData) -> None:
    """As they were stated. The message has its matrix already."""
    if game.quantities is None:
        return
    for side, place in enumerate(PLACES):
        _put_quantities(getattr(message, place), game.stated_lots(side), game.lot)
    if (constraints := game.constraints) is None:
        return
    for place, lots in zip(_MINIMUMS, constraints.minimums, strict=True):
        if lots.any():
            put_packed(getattr(message, place).by_agent.packed, lots, game.lot)
    if constraints.limits is not None:
        _put_limits(message, constraints.limits, game.lot)
    if len(constraints.fixed.lots):
        _put_listed(message.fixed, constraints.fixed[:2], constraints.fixed.lots, game.lot)


def _put_quantities(message: game_pb2.Amounts, lots: Counts, lot: Fraction) -> None:
    is_endless = lots == UNLIMITED
    if not is_endless.any():
        put_packed(message.by_agent.packed, lots, lot)
    elif is_endless.all():
        message.each = _ENDLESS
    else:
        texts = np.array(Numbers(np.where(is_endless, 0, lots), lot).texts(), object)
        texts[is_endless] = _ENDLESS
        extend(message.by_agent.texts, texts)


def _put_limits(message: game_pb2.Game, limits: PairLimits, lot: Fraction) -> None:
    if limits.is_uniform:
        message.pair_limits.each = write_number(int(limits.lots[0]) * lot)
    elif limits.cells is None and message.HasField("dense") and (limits.lots != UNLIMITED).all():
        put_packed(message.pair_limits.by_pair.packed, limits.lots, lot)
    else:
        places = np.flatnonzero(limits.lots != UNLIMITED)
        pairs = np.divmod(places if limits.cells is None else limits.cells[places], limits.width)
        _put_listed(message.pair_limits.listed, pairs, limits.lots[places], lot)


def _put_listed(message: game_pb2.PairUnits, pairs: Pairs, lots: Counts, lot: Fraction) -> None:
    put_indices(message.left, pairs[0])
    put_indices(message.right, pairs[1])
    put_packed(message.units.packed, lots, lot)


def has_constraints(message: game_pb2.Game) -> bool:
    """Of a message that has not been checked."""
    if any(map(message.HasField, _CONSTRAINTS)) or _are_in_teams(message.teams):
        return True
    return any(_has_unlimited(getattr(message, place)) for place in filter(message.HasField, PLACES))


def _are_in_teams(teams: Sequence[game_pb2.Team]) -> bool:
    return bool(teams) and any(
        team.limit or team.fixed for part in slices(len(teams), _PIECE, STAGE) for team in teams[part]
    )


def _has_unlimited(message: game_pb2.Amounts) -> bool:
    given = message.by_agent
    if packed := given.packed_doubles:
        return bool(np.isposinf(np.frombuffer(packed, "<f8", len(packed) // 8)).any())
    texts = (text for part in slices(len(given.texts), _PIECE, STAGE) for text in given.texts[part])
    return is_unlimited(message.each) or math.inf in given.doubles or any(map(is_unlimited, texts))


def get_units(message: game_pb2.Game, sides: Sides, pairs: Pairs | None, rules: Rules, limits: Limits) -> Units:
    """`pairs` are those that the message lists, in its order; None for a dense matrix."""
    in_teams = _are_in_teams(message.teams)
    if not in_teams and not any(map(message.HasField, (*PLACES, *_CONSTRAINTS))):
        return NO_UNITS
    reader = _Reader(message, sides, pairs, rules, limits, in_teams)
    quantities = reader.by_agent(PLACES[0], 0, "quantity"), reader.by_agent(PLACES[1], 1, "quantity")
    minimums = reader.minimums(0), reader.minimums(1)
    given = GivenUnits(quantities, minimums, reader.pair_limits(), reader.fixed(), "game.{}".format)
    try:
        return count_units(sides, given, rules)
    except Contradiction as error:
        raise InvalidGame(f"game.{error}") from None


class _Reader:
    def __init__(
        self, message: game_pb2.Game, sides: Sides, pairs: Pairs | None, rules: Rules, limits: Limits, in_teams: bool
    ) -> None:
        self._message, self._sides, self._pairs, self._rules, self._limits = message, sides, pairs, rules, limits
        self._teams: Sequence[game_pb2.Team] = message.teams if in_teams else ()

    def by_agent(self, place: str, side: int, noun: Noun) -> GivenQuantities | None:
        message, field, count = getattr(self._message, place), f"game.{place}", len(self._sides[side])
        match message.WhichOneof("scope"):
            case "each":
                return self._one(message.each, f"{field}.each", noun).take(np.zeros(count, np.intp))
            case "by_agent":
                units, _ = self._column(message.by_agent, f"{field}.by_agent", noun, (count, "agents"))
                return units
            case "by_pair":
                raise InvalidGame(f"{field}.by_pair: a {noun} belongs to an agent; a pair has `game.pair_limits`")
        return None

    def minimums(self, side: int) -> GivenQuantities | str | None:
        if getattr(self._message, _MINIMUMS[side]).each.strip().lower() == ALL:
            return ALL
        return self.by_agent(_MINIMUMS[side], side, "minimum")

    def pair_limits(self) -> ByPair | None:
        message, field = self._message.pair_limits, "game.pair_limits"
        scope, own = message.WhichOneof("scope"), self._of_teams("limit")
        each = self._one(message.each, f"{field}.each", "limit") if scope == "each" else None
        if any(own):
            if scope in ("by_pair", "listed"):
                raise InvalidGame(f"{field}.{scope}: give the limits here or in the teams, not both")
            locate = "game.teams[{}].limit".format
            texts = [text or message.each for text in own]
            return ByPair(read_cells(texts, locate, self._rules, "limit"), self._pairs, locate)
        if each is not None:
            return ByPair(each, None, lambda _: f"{field}.each")
        if scope == "by_pair":
            count = len(self._sides[0]) * len(self._sides[1]) if self._pairs is None else len(self._pairs[0])
            units, locate_cell = self._column(message.by_pair, f"{field}.by_pair", "limit", (count, "pairs"))
            return ByPair(units, self._pairs, locate_cell)
        return self._listed(message.listed, f"{field}.listed", "limit") if scope else None

    def fixed(self) -> ByPair | None:
        own = self._of_teams("fixed")
        places = [at for at, text in enumerate(own) if text]
        if not places or self._pairs is None:
            return self._listed(self._message.fixed, "game.fixed", "quantity")
        if self._message.HasField("fixed"):
            raise InvalidGame("game.fixed: give the fixed deals here or in the teams, not both")

        def locate(entry: int) -> str:
            return f"game.teams[{places[entry]}].fixed"

        units = read_cells([own[at] for at in places], locate, self._rules)
        return ByPair(units, (self._pairs[0][places], self._pairs[1][places]), locate)

    def _of_teams(self, name: str) -> list[str]:
        teams = self._teams
        return [getattr(team, name) for part in slices(len(teams), _PIECE, STAGE) for team in teams[part]]

    def _one(self, text: str, field: str, noun: Noun) -> GivenQuantities:
        return read_cells([text], lambda _: field, self._rules, noun)

    def _listed(self, message: game_pb2.PairUnits, field: str, noun: Noun) -> ByPair | None:
        if not message.ListFields():
            return None
        units, locate = self._column(message.units, f"{field}.units", noun)
        count = len(units.numbers.numerators)
        left = get_indices(message.left, f"{field}.left", count, len(self._sides[0]), "units")
        right = get_indices(message.right, f"{field}.right", count, len(self._sides[1]), "units")
        return ByPair(units, (left, right), locate) if count else None

    def _column(
        self, message: game_pb2.Weights, field: str, noun: Noun, expected: tuple[int, str] | None = None
    ) -> tuple[GivenQuantities, Locate]:
        cells, unit, field = get_weights(message, field, self._limits)
        if expected is not None:
            check_count(field, len(cells), *expected)
        locate = (field + "[{}]").format
        units = read_cells(cells, locate, self._rules, noun)
        return units._replace(numbers=Numbers(units.numbers.numerators, units.numbers.unit * unit)), locate
