"""Claims that rest on the core's two ends, which an answer brings along as evidence."""

import math

from equicore import proof
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.results.columns import columns_of
from equicore.results.imputation import Imputation, from_split, to_split
from equicore.results.verdict import Fault, Verdict
from equicore.results.views import Pairs

Ends = tuple[Imputation, Imputation]  # left-optimal, then right-optimal


def on_one_scale(game: GameData, *imputations: Imputation) -> list[Split]:
    splits = [to_split(game, imputation, "imputation") for imputation in imputations]
    scale = math.lcm(*(split.scale for split in splits))
    return [split.at_scale(scale) for split in splits]


def check_ends(game: GameData, ends: Ends, matching: Pairs) -> Verdict:
    for end, claim in zip(ends, ("left-optimal", "right-optimal"), strict=True):
        if not (verdict := proof.check(game, to_split(game, end, claim), claim, columns_of(matching).partners)):
            break
    return verdict


def midpoint(game: GameData, ends: Ends) -> Imputation:
    one, other = on_one_scale(game, *ends)
    return from_split(game, Split(one.left + other.left, one.right + other.right, 2 * one.scale))


def check_midpoint(ends: Ends, matching: Pairs, game: GameData, imputation: Imputation) -> Verdict:
    if not (verdict := check_ends(game, ends, matching)):
        return verdict
    middle, one, other = on_one_scale(game, imputation, *ends)
    if (middle.left - one.left != other.left - middle.left).any():
        return Verdict("fair-division", "The split is not midway between the core's ends.", Fault.IMPROVABLE)
    return Verdict("fair-division", "The split is midway between the core's ends.")
