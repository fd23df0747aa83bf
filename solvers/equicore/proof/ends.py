"""Claims that rest on the core's two ends, which an answer brings along as evidence."""

import math
from typing import NamedTuple

from equicore import proof
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.trades import Trades
from equicore.results.imputation import Imputation, to_split
from equicore.results.verdict import Fault, Verdict


class Ends(NamedTuple):
    left_optimal: Imputation
    right_optimal: Imputation
    trades: Trades  # a best matching
    leximin: Split | None = None  # if it has a loss


def on_one_scale(game: GameData, *imputations: Imputation) -> list[Split]:
    splits = [to_split(game, imputation, "imputation") for imputation in imputations]
    scale = math.lcm(*(split.scale for split in splits))
    return [split.at_scale(scale) for split in splits]


def check_ends(game: GameData, ends: Ends) -> Verdict:
    for end, claim in ((ends.left_optimal, "left-optimal"), (ends.right_optimal, "right-optimal")):
        if not (verdict := proof.check(game, to_split(game, end, claim), claim, ends.trades, leximin=ends.leximin)):
            break
    return verdict


def check_midpoint(game: GameData, imputation: Imputation, ends: Ends) -> Verdict:
    if not (verdict := check_ends(game, ends)):
        return verdict
    splits = on_one_scale(game, imputation, ends.left_optimal, ends.right_optimal)
    middle, one, other = (each.gains_at(*ends.trades[:2])[0] for each in splits)
    if (middle - one != other - middle).any():
        return Verdict("fair-division", "The split is not midway between the core's ends.", Fault.IMPROVABLE)
    return Verdict("fair-division", "The split is midway between the core's ends.")
