"""Rounds a core split to a unit that can be paid, keeping it in the core.

Round every left profit down, and give each partner the rest. A team's slack is then a multiple of the
unit and has fallen by less than one unit, so it is still not negative. That needs whole-unit weights.
"""

from fractions import Fraction

from equicore.model.game_data import GameData
from equicore.model.numbers import read_exact
from equicore.model.split import Split
from equicore.proof.wording import figure
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import compact, times


def check_unit(game: GameData, round_to: object) -> Fraction:
    unit = read_exact(round_to, "round_to")
    if unit <= 0:
        raise InvalidGame(f"round_to: the unit must be positive, not {figure(unit)}")
    step = (unit / game.unit).numerator  # a weight's numerator must be a multiple of this
    for left, right, weight in game.teams.pieces("checking the unit") if step > 1 else ():
        odd = (weight % step if step <= game.teams.largest else weight).nonzero()[0]
        if len(odd):
            team = f"({quote(game.left.ids[left[odd[0]]])}, {quote(game.right.ids[right[odd[0]]])})"
            raise InvalidGame(
                f"round_to: the team {team} weighs {figure(int(weight[odd[0]]) * game.unit)}, which is not a "
                f"multiple of {figure(unit)}; a split in that unit may not exist in the core"
            )
    return unit


def round_split(game: GameData, split: Split, unit: Fraction) -> Split:
    step, scale = (unit / game.unit).as_integer_ratio()

    def rounded_down(profits: Array) -> Array:
        fine = times(profits, scale)
        divisor = step * split.scale
        return times(compact((fine if divisor < 2**62 else fine.astype(object)) // divisor), step)

    return Split(rounded_down(split.left), -rounded_down(-split.right), scale)
