"""Small games, and ways to read answers."""

import json
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
from scipy import sparse

import equicore

# Exact answers computed from the definitions by linear programming. The first seven are from the paper,
# and the last two (one of them Curiel's, 1997) from the MatTuGames manual.
CASES = {case["name"]: case for case in json.loads(Path(__file__).with_name("cases.json").read_text())}
# Markets with values, costs and quantities. Profits are per unit, from linear programs on the market of copies.
MARKETS = {case["name"]: case for case in json.loads(Path(__file__).with_name("markets.json").read_text())}
SWEPT = ("leximin", "leximax", "min-spread", "extremes")
EXACT = (*SWEPT, "fair-division", "nucleolus")


def houses():
    return equicore.Game.from_matrix([[70, 110], [0, 100]], left=["ann", "bob"], right=["loft", "barn"])


def random_matrix(seed, most=7):
    """Rich in ties, with unequal sides, missing teams and isolated agents."""
    rng = np.random.default_rng(seed)
    rows = rng.integers(1, most + 1)
    shape = rows, rng.choice([rows, rng.integers(1, most + 1)])
    matrix = rng.integers(1, rng.choice([2, 3, 6, 20, 100]) + 1, shape)
    if seed % 3 == 0:
        matrix += np.outer(rng.integers(0, 5, shape[0]), rng.integers(0, 5, shape[1]))
    if seed % 5 == 0:
        matrix += rng.integers(0, 30, (shape[0], 1)) + rng.integers(0, 30, shape[1])
    return matrix * (rng.random(shape) < rng.choice([0.3, 0.6, 1, 1]))


def random_quantities(seed, shape):
    """Often balanced, so that prices have room; sometimes many to one; now and then 0."""
    rng = np.random.default_rng([seed, 1])
    left, right = (rng.choice([0, 1, 2, 3], count, p=[0.05, 0.4, 0.35, 0.2]) for count in shape)
    if seed % 4 == 0:
        left = np.ones(shape[0], int)
    if seed % 3:
        right = np.bincount(rng.integers(0, shape[1], left.sum()), minlength=shape[1])
    if seed % 5 == 1 and shape[0] == shape[1]:
        right = rng.permutation(left)
    return left, right


def known_market(case):
    quantities = {name: case[name] for name in ("left_quantities", "right_quantities")}
    return equicore.Game.from_values(case["values"], case["costs"], buyers=case["buyers"], **quantities)


def freight():
    """Carriers on the left sell to loads on the right."""
    costs = [[40, 75, 50, 65, 60], [55, 60, 30, 80, 45], [50, 95, None, 55, 70]]
    ids = {"left": ["ace", "bolt", "crux"], "right": list("ABCDE")}
    return equicore.Game.from_values([90, 120, 70, 100, 80], costs, "right", left_quantities=[2, 2, 1], **ids)


def as_game(matrix, seed=0, quantities=(None, None)):
    """Dense for even seeds. For odd ones, sparse unless most pairs are teams."""
    return equicore.Game.from_matrix(
        sparse.coo_array(matrix) if seed % 2 else matrix, left_quantities=quantities[0], right_quantities=quantities[1]
    )


def any_game(seed):
    """Of any form: with or without terms and quantities, in any kind of number, and with any kind of id."""
    dice, matrix = random.Random(seed), random_matrix(seed, 5)
    names = (None, "l{}".format, lambda at: ("day", at), lambda at: 10 - at, lambda at: at / 2, "={};".format)
    kinds = dice.choice(names), dice.choice(names)
    left, right = (kind and [*map(kind, range(count))] for kind, count in zip(kinds, matrix.shape, strict=True))
    options = {"left": left, "right": right}
    if dice.random() < 0.6:
        lot = dice.choice([1, 1, Fraction(1, 3), Fraction(5, 2)])
        quantities = ([lot * each for each in side.tolist()] for side in random_quantities(seed, matrix.shape))
        options |= dict(zip(("left_quantities", "right_quantities"), quantities, strict=True))
    unit = dice.choice([1, Fraction(1, 100), Fraction(1, 7), 10**20, np.pi])
    amounts, form = matrix.astype(object) * unit, dice.randrange(6)
    if form < 2:
        return equicore.Game.from_matrix(sparse.coo_array(matrix) if form else amounts, **options)
    by_pair, buyers = np.where(matrix > 0, amounts, None), dice.randrange(2)
    by_buyer, by_seller = amounts.max(axis=1 - buyers) + unit, amounts.min(axis=buyers) - unit
    values, costs = [(None, by_pair), (by_pair, by_seller), (by_buyer, by_pair), (amounts + unit, 2 * unit)][form - 2]
    return equicore.Game.from_values(values, costs, ("left", "right")[buyers], **options)


def sides(imputation):
    return list(imputation.left.values()), list(imputation.right.values())


def vector(imputation):
    return np.concatenate((imputation.left.to_numpy(), imputation.right.to_numpy()))


def exact_vector(imputation):
    return [*imputation.left.values(), *imputation.right.values()]


def from_vector(profits, left_count):
    return equicore.Imputation(profits[:left_count], profits[left_count:])


def expected_sides(case, name):
    return tuple([Fraction(text) for text in case["imputations"][name][side]] for side in ("left", "right"))
