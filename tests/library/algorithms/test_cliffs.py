"""Tied, long and thin markets with quantities: their effort, counted in steps, and their answers."""

import random

import numpy as np
import pytest

import equicore
from benchmarks import cliffs
from equicore.runtime.checkpoints import watching
from equicore.runtime.tuning import tuning
from tests.support.bounded_oracle import Market

BUDGET = 2_000
TURNED = {
    "left_quantities": "right_quantities",
    "right_quantities": "left_quantities",
    "right_minimums": "left_minimums",
}


@pytest.mark.parametrize("shape", cliffs.SHAPES)
def test_steps_grow_about_as_the_teams_do(shape, set_mode, monkeypatch):
    """A kernel reaches a checkpoint each time that it has spent its budget."""
    set_mode("compiled")
    monkeypatch.setattr(tuning, "compiled_budget", BUDGET)
    make, size = cliffs.SHAPES[shape]
    weights, terms = make(np.random.default_rng(0), 10 * size)
    stages = []
    with watching(stages.append):
        equicore.classify(equicore.Game.from_matrix(weights, **terms))
    most = 40 if isinstance(weights, np.ndarray) and weights.shape[1] > 3 else 4_000
    for stage in ("matching", "classifying"):
        assert 0 < stages.count(stage) * BUDGET < most * weights.size, stage


def thin_market(seed):
    """A ring, a band or a few teams at random, with many ties. Some flow sells out everyone."""
    rng = random.Random(seed)
    count, reach, top = rng.randint(5, 9), rng.choice([2, 2, 3, None]), rng.choice([1, 1, 3])
    lots = np.zeros((count, count), int)
    for left in range(count):
        for right in rng.sample(range(count), 3) if reach is None else range(left, left + reach):
            lots[left, right % count] = rng.choice([1, 2, 5, 40])
    weights = [[rng.randint(1, top) if each else None for each in row] for row in lots]
    quantities = [[int(each) + (rng.random() < 0.1) for each in lots.sum(axis)] for axis in (1, 0)]
    limits = [[int(each) + rng.choice([0, 1, 9]) for each in row] for row in lots] if seed % 3 else None
    minimums = [[each * 3 // 4 for each in side] for side in quantities] if seed % 3 == 2 else None
    return Market(weights, quantities, limits, minimums)


def test_roles_in_thin_markets_against_linear_programs(share):
    seen = set()
    for seed in share(range(72)):
        market = thin_market(seed)
        if market.worth is None:
            continue
        roles = equicore.classify(market.game("edges"))
        assert roles.worth == market.worth, seed
        for team in market.teams:
            least, most = market.span(team.__eq__)
            expected = "essential" if least else "viable" if most else "subpar"
            assert roles.team(*team) == expected, (seed, team)
            seen.add(expected)
    assert len(seen) == 3


@pytest.mark.parametrize("shape", [name for name in cliffs.SHAPES if "chain" in name or "band" in name])
def test_paths_and_the_simplex_give_the_same_answers(shape, set_mode, monkeypatch):
    set_mode("compiled")
    weights, terms = cliffs.SHAPES[shape][0](np.random.default_rng(0), 60)
    answers = []
    for budget in (0, 10**6):
        monkeypatch.setattr(tuning, "simplex_budget", budget)
        solution = equicore.solve(equicore.Game.from_matrix(weights, **terms))
        answers.append((solution.worth, dict(solution.left), dict(solution.right)))
    assert answers[0] == answers[1]


@pytest.mark.parametrize("terms", [{}, {"pair_limits": 2, "right_minimums": 1}], ids=["plain", "bounded"])
@pytest.mark.parametrize("budget", [0, 200], ids=["paths", "simplex"])
def test_a_hub_on_the_larger_side_changes_no_answer(terms, budget, set_mode, monkeypatch):
    """The same market, turned round, needs no change of rows."""
    set_mode("compiled")
    monkeypatch.setattr(tuning, "simplex_budget", budget)
    weights, quantities = cliffs.backup_carrier(np.random.default_rng(0), 900)
    given = quantities | terms
    turned = {TURNED.get(name, name): value for name, value in given.items()}
    one = equicore.solve(equicore.Game.from_matrix(weights, **given))
    other = equicore.solve(equicore.Game.from_matrix(weights.T, **turned))
    assert (one.worth, dict(one.left), dict(one.right)) == (other.worth, dict(other.right), dict(other.left))


def test_hubs_change_no_answer(set_mode, monkeypatch):
    """With every agent that has two deals taken for one, they lie above and below each other in every way."""
    set_mode("compiled")
    monkeypatch.setattr(tuning, "simplex_budget", 10**6)
    for seed, shape in enumerate(3 * ["a hub on each side, limits of 1", "a backup carrier, limits and minimums"]):
        weights, terms = cliffs.SHAPES[shape][0](np.random.default_rng(seed), 120)
        answers = []
        for deals in (2, 30, 10**6):
            monkeypatch.setattr(tuning, "hub_deals", deals)
            solution = equicore.solve(equicore.Game.from_matrix(weights, **terms))
            answers.append((solution.worth, dict(solution.left), dict(solution.right)))
        assert answers[0] == answers[1] == answers[2], seed
