"""Rounds a core split to a unit that can be paid, keeping it in the core.

Round every left profit down, and give each partner the rest. A team's slack is then a multiple of the
unit and has fallen by less than one unit, so it is still not negative. That needs whole-unit weights.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from equicore.inputs.game import Game, data_of
from equicore.inputs.reworking import with_value_on_unit
from equicore.model.bulk import Numbers
from equicore.model.game_data import GameData
from equicore.model.numbers import read_exact
from equicore.model.split import Split
from equicore.model.teams import TeamList
from equicore.proof.wording import figure
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels.arithmetic import peak, times

_STAGE = "checking the unit"
_WAY_OUT = ". Choose a finer unit, or round the "


class TooFine(InvalidGame):
    """The caller's amounts are finer than the unit."""

    @property
    def cause(self) -> str:
        return str(self).rpartition(_WAY_OUT)[0]


def read_unit(round_to: object) -> Fraction:
    unit = read_exact(round_to, "round_to")
    if unit <= 0:
        raise InvalidGame(f"round_to: the unit must be positive, not {figure(unit)}")
    return unit


def payable_game(game: Game, unit: Fraction) -> Game:
    """The game to solve, if the amounts that the caller gave for its teams are all multiples of `unit`."""
    data = data_of(game)
    is_whole = data.unit % unit == 0 and (data.terms is None or data.terms.costs.numbers.unit % unit == 0)
    for teams in () if is_whole else _stated_teams(data):
        for verb, nouns, amounts in _given_amounts(data, teams):
            if (at := _first_odd(amounts, unit)) is not None:
                team = f"({quote(data.left.ids[teams.left[at]])}, {quote(data.right.ids[teams.right[at]])})"
                raise TooFine(
                    f"round_to: the team {team} {verb} {figure(amounts.at(at))}, which is not a multiple of "
                    f"{figure(unit)}, so a stable split in that unit may not exist{_WAY_OUT}"
                    f"{nouns} first, as ({nouns} / {figure(unit)}).round() * {figure(unit)} does"
                )
    return with_value_on_unit(game, unit)


def _stated_teams(game: GameData) -> Iterable[TeamList]:
    return game.teams.pieces(_STAGE) if game.constraints is None else [game.stated_teams(_STAGE)]


def _given_amounts(game: GameData, teams: TeamList) -> Iterator[tuple[str, str, Numbers]]:
    """A price is a cost plus a profit, so it can be paid only if the cost can."""
    if game.terms is None:
        yield "weighs", "weights", Numbers(teams.weight, game.unit)
        return
    yield "costs", "costs", game.terms.costs_at(teams.left, teams.right)
    if not game.terms.is_assumed:
        yield "has the value", "values", game.terms.values_at(teams.left, teams.right)


def _first_odd(amounts: Numbers, unit: Fraction) -> int | None:
    numerators, step = amounts.numerators, (unit / amounts.unit).numerator
    odd = (numerators % step if step <= peak(numerators) else numerators).nonzero()[0]
    return int(odd[0]) if len(odd) else None


def round_split(game: GameData, split: Split, unit: Fraction) -> Split:
    step, scale = (unit / game.unit).as_integer_ratio()
    counts = split.each(lambda gains: times(gains, scale)).rounded(step * split.scale)
    return counts.each(lambda gains: times(gains, step))._replace(scale=scale)
