"""All that a game counts in units, on the wire: quantities, minimums, limits on pairs and fixed deals."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from equicore.inputs.quantities import read_cells, read_one
from equicore.inputs.stated import Stated
from equicore.model.bulk import Numbers
from equicore.model.rules import Rules
from equicore.model.units import KEYWORDS, QUANTITIES, Keyword, StatedUnits, Units, UnitsNoun
from equicore.reading.meaning.vocabulary import is_unlimited
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import InvalidGame
from equicore_wire.limits import Limits
from equicore_wire.numbers import STAGE, check_count, extend, get_indices, get_weights, put_indices, put_packed
from equicore_wire.v1 import game_pb2

_CONSTRAINTS = [name for name in KEYWORDS if name not in QUANTITIES]
_IN_TEAMS = {"pair_limits": ("limit", "limits"), "fixed": ("fixed", "fixed deals")}  # a team's field, and its plural
_PIECE = 1 << 14


def put_units(message: game_pb2.Game, stated: StatedUnits, width: int) -> None:
    """The message has its matrix already."""
    for name, units in stated.items():
        field = getattr(message, name)
        if isinstance(units, str):
            field.each = units
        elif isinstance(field, game_pb2.PairUnits):
            _put_listed(field, units, width)
        elif units.pairs is None and units.size and (units.size == 1 or units.is_endless.all()):
            field.each = units.texts()[0]
        elif isinstance(field, game_pb2.Amounts) and units.endless is not None:
            extend(field.by_agent.texts, units.texts())
        elif isinstance(field, game_pb2.Amounts):
            put_packed(field.by_agent.packed, *units.numbers)
        elif units.pairs is None and units.endless is None and message.HasField("dense"):
            put_packed(field.by_pair.packed, *units.numbers)
        else:
            _put_listed(field.listed, units, width)


def _put_listed(message: game_pb2.PairUnits, units: Units, width: int) -> None:
    left, right, numbers = units.listed(width)
    put_indices(message.left, left)
    put_indices(message.right, right)
    put_packed(message.units.packed, *numbers)


def has_constraints(message: game_pb2.Game) -> bool:
    """Of a message that has not been checked."""
    if any(map(message.HasField, _CONSTRAINTS)) or _are_in_teams(message.teams):
        return True
    return any(_has_unlimited(getattr(message, place)) for place in filter(message.HasField, QUANTITIES))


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


def get_units(message: game_pb2.Game, stated: Stated, rules: Rules, limits: Limits) -> StatedUnits:
    """For a market that has its agents and pairs."""
    teams = message.teams if _are_in_teams(message.teams) else ()
    if not teams and not any(map(message.HasField, KEYWORDS)):
        return {}
    reader = _Reader(stated, rules, limits)
    found = {
        name: reader.in_teams(message, name, teams) or reader.field(getattr(message, name), f"game.{name}", keyword)
        for name, keyword in KEYWORDS.items()
    }
    return {name: units for name, units in found.items() if units is not None}


class _Reader:
    def __init__(self, stated: Stated, rules: Rules, limits: Limits) -> None:
        self._stated, self._sides, self._rules, self._limits = stated, stated.sides, rules, limits

    def field(self, message: Any, field: str, keyword: Keyword) -> Units | str | None:
        noun, side = keyword
        if isinstance(message, game_pb2.PairUnits):
            return self._listed(message, field, noun)
        if (scope := message.WhichOneof("scope")) is None:
            return None
        given, field = getattr(message, scope), f"{field}.{scope}"
        if scope == "each":
            return read_one(given, keyword, self._sides, field, self._rules)
        if scope == "listed":
            return self._listed(given, field, noun)
        if side is None:
            units = self._column(given, field, noun, (self._stated.pair_count, "pairs"))
            return units._replace(pairs=self._stated.pair_ends)
        if scope == "by_pair":
            raise InvalidGame(f"{field}: a {noun} belongs to an agent; a pair has `game.pair_limits`")
        return self._column(given, field, noun, (len(self._sides[side]), "agents"))

    def in_teams(self, message: game_pb2.Game, name: str, teams: Sequence[game_pb2.Team]) -> Units | None:
        """A team that gives no limit has any that is given for `each`."""
        if name not in _IN_TEAMS or self._stated.pairs is None:
            return None
        (own, plural), field = _IN_TEAMS[name], getattr(message, name)
        texts = [getattr(team, own) for part in slices(len(teams), _PIECE, STAGE) for team in teams[part]]
        if not any(texts):
            return None
        is_limit, scope = name == "pair_limits", message.pair_limits.WhichOneof("scope")
        if scope not in (None, "each") if is_limit else message.HasField("fixed"):
            place = f"game.{name}.{scope}" if is_limit else f"game.{name}"
            raise InvalidGame(f"{place}: give the {plural} here or in the teams, not both")
        if is_limit and scope:
            self.field(field, f"game.{name}", KEYWORDS[name])  # so that a bad one is named where it stands
            texts = [text or field.each for text in texts]
        places, (left, right) = [at for at, text in enumerate(texts) if text or is_limit], self._stated.pairs.ends

        def locate(entry: int) -> str:
            return f"game.teams[{places[entry]}].{own}"

        units = read_cells([texts[at] for at in places], locate, self._rules, KEYWORDS[name].noun)
        return units._replace(pairs=(left[places], right[places]))

    def _listed(self, message: game_pb2.PairUnits, field: str, noun: UnitsNoun) -> Units | None:
        if not message.ListFields():
            return None
        units = self._column(message.units, f"{field}.units", noun)
        left = get_indices(message.left, f"{field}.left", units.size, len(self._sides[0]), "units")
        right = get_indices(message.right, f"{field}.right", units.size, len(self._sides[1]), "units")
        return units._replace(pairs=(left, right)) if units.size else None

    def _column(
        self, message: game_pb2.Weights, field: str, noun: UnitsNoun, expected: tuple[int, str] | None = None
    ) -> Units:
        cells, unit, field = get_weights(message, field, self._limits)
        if expected is not None:
            check_count(field, len(cells), *expected)
        units = read_cells(cells, (field + "[{}]").format, self._rules, noun)
        return units._replace(numbers=Numbers(units.numbers.numerators, units.numbers.unit * unit))
