"""Seeded games with limits on pairs, minimums, fixed deals and unlimited quantities, rich in ties."""

import math
import random
import warnings
from fractions import Fraction

from equicore import Game, InvalidGame


def tender(**changes):
    """Northway fills its limit on the York lane, and keeps a load to Leeds."""
    bids = [[4, 6], [3, 8]]
    terms = {
        "left": ["Leeds", "York"],
        "right": ["Northway", "Swift"],
        "left_quantities": 3,
        "right_quantities": {"Northway": 5, "Swift": "unlimited"},
        "left_minimums": "all",
        "pair_limits": {("York", "Northway"): 2},
        "fixed": {("Leeds", "Northway"): 1},
    }
    return Game.from_values(10, bids, **terms | changes)


def constrained_games(seeds, most=4):
    for seed in seeds:
        try:
            with warnings.catch_warnings(action="ignore"):
                game = _random_game(random.Random(seed), most)
        except InvalidGame:
            continue
        yield seed, game


def _random_game(rng, most):
    left, right = [f"l{at}" for at in range(rng.randint(1, most))], [f"r{at}" for at in range(rng.randint(1, most))]
    lot, unit = rng.choice([1, 1, 1, 2, Fraction(1, 3)]), rng.choice([1, 1, 1, Fraction(1, 100), 10**25])
    top, blanks = rng.choice([2, 3, 15]), rng.choice([0, 0.1, 0.6])
    cells = [[None if rng.random() < blanks else rng.randint(-top // 2, top) * unit for _ in right] for _ in left]
    terms = {"left": left, "right": right}
    for side, agents in (("left", left), ("right", right)):
        quantities = [rng.choice([0, 1, 1, 2, 2, 2, 3, 3, 4, 4, math.inf]) for _ in agents]
        terms[f"{side}_quantities"] = [each * lot for each in quantities]
        if rng.random() < 0.4:
            terms[f"{side}_minimums"] = [rng.randint(0, min(each, 2)) * lot for each in quantities]
    matrix = [[rng.choice([0, 1, 1, 1, 2, *[math.inf] * (blanks > 0)]) * lot for _ in right] for _ in left]
    some = {(rng.choice(left), rng.choice(right)): rng.randint(0, 2) * lot for _ in range(most)}
    terms["pair_limits"] = rng.choice([None, lot, lot, matrix, matrix, some])
    if rng.random() < 0.4:
        terms["fixed"] = {(rng.choice(left), rng.choice(right)): rng.choice([0, lot, lot])}
    form = rng.choice(["matrix", "matrix", "edges", "values", "costs"])
    if form == "matrix":
        return Game.from_matrix(cells, **terms)
    if form == "edges":
        edges = [(left[i], right[j], each) for i, row in enumerate(cells) for j, each in enumerate(row)]
        return Game.from_edges([edge for edge in edges if edge[2] is not None], **terms)
    return Game.from_values(cells, unit, **terms) if form == "values" else Game.from_values(costs=cells, **terms)
