"""Rounds a core split to a unit that can be paid, keeping it in the core.

Round every left profit down, and give each partner the rest. A team's slack is then a multiple of the
unit and has fallen by less than one unit, so it is still not negative. That needs whole-unit weights.
"""

from fractions import Fraction

from equicore.model.game_data import GameData
from equicore.model.numbers import read_exact
from equicore.model.split import Split
from equicore.model.terms import Terms
from equicore.proof.wording import figure
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import compact, peak, times

_STAGE = "checking the unit"


def check_unit(game: GameData, round_to: object) -> Fraction:
    unit = read_exact(round_to, "round_to")
    if unit <= 0:
        raise InvalidGame(f"round_to: the unit must be positive, not {figure(unit)}")
    step = (unit / game.unit).numerator  # a weight's numerator must be a multiple of this
    for left, right, weight in game.teams.pieces(_STAGE) if step > 1 else ():
        if (at := _first_odd(weight, step)) is not None:
            raise InvalidGame(
                f"round_to: the team {_team(game, left[at], right[at])} weighs {figure(int(weight[at]) * game.unit)}, "
                f"which is not a multiple of {figure(unit)}; a split in that unit may not exist in the core"
            )
    if game.terms is not None:
        _check_costs(game, game.terms, unit)
    return unit


def _check_costs(game: GameData, terms: Terms, unit: Fraction) -> None:
    """A price is a cost plus a profit, so it can be paid only if the cost can."""
    step = (unit / terms.costs.numbers.unit).numerator
    for left, right, _ in game.teams.pieces(_STAGE) if step > 1 else ():
        costs = terms.costs_at(left, right)
        if (at := _first_odd(costs.numerators, step)) is not None:
            raise InvalidGame(
                f"round_to: the team {_team(game, left[at], right[at])} costs {figure(costs.at(at))}, which is not a "
                f"multiple of {figure(unit)}; nor would its price be"
            )


def _first_odd(numerators: Array, step: int) -> int | None:
    odd = (numerators % step if step <= peak(numerators) else numerators).nonzero()[0]
    return int(odd[0]) if len(odd) else None


def _team(game: GameData, left: int, right: int) -> str:
    return f"({quote(game.left.ids[left])}, {quote(game.right.ids[right])})"


def round_split(game: GameData, split: Split, unit: Fraction) -> Split:
    step, scale = (unit / game.unit).as_integer_ratio()

    def rounded_down(profits: Array) -> Array:
        fine = times(profits, scale)
        divisor = step * split.scale
        return times(compact((fine if divisor < 2**62 else fine.astype(object)) // divisor), step)

    return Split(rounded_down(split.left), -rounded_down(-split.right), scale)
