"""Seeded random games against linear programs and the paper's slow classification."""

from functools import cache

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import equicore
from benchmarks import markets
from tests.support import oracles
from tests.support.games import SWEPT, as_game, random_matrix, sides, vector

pytestmark = pytest.mark.xdist_group("against_oracles")  # so that one process computes the oracles, once

SEEDS = range(80)


@cache
def by_linear_programs(seed):
    core = oracles.Core(random_matrix(seed))
    left, right = core.extreme(0), core.extreme(1)
    answers = {"leximin": core.leximin(), "leximax": core.leximax(), "left-optimal": left, "right-optimal": right}
    answers |= {"fair-division": (left + right) / 2, "nucleolus": core.nucleolus()}
    return answers, core.least_spread(), core.essential()


@cache
def by_deleting(seed):
    return oracles.classify(random_matrix(seed))


@pytest.mark.parametrize("concept", ["leximin", "leximax", "extremes", "fair-division", "nucleolus"])
def test_concepts_equal_sequential_linear_programs(concept, share):
    for seed in share(SEEDS):
        answers, _, essential = by_linear_programs(seed)
        matrix = random_matrix(seed)
        for name, imputation in equicore.solve(as_game(matrix, seed), concept).imputations.items():
            assert vector(imputation) == pytest.approx(answers[name], abs=1e-5), seed
            counted = answers[name][essential] if essential.any() else [0]
            assert [imputation.least, imputation.greatest] == pytest.approx([min(counted), max(counted)], abs=1e-5)


def test_the_nucleolus_is_that_of_all_coalitions():
    for seed in range(40):
        matrix = random_matrix(seed, most=4)
        expected = oracles.Core(matrix).nucleolus_of_all_coalitions(matrix)
        found = equicore.solve(as_game(matrix, seed), "nucleolus").imputation
        assert vector(found) == pytest.approx(expected, abs=1e-5), seed


def test_min_spread_is_in_the_core_with_the_least_spread(share):
    for seed in share(SEEDS):
        _, least_spread, essential = by_linear_programs(seed)
        matrix = random_matrix(seed)
        imputation = equicore.solve(as_game(matrix, seed), "min-spread").imputation
        assert oracles.in_core(matrix, *sides(imputation)), seed
        assert np.ptp(vector(imputation)[essential] if essential.any() else 0) == pytest.approx(least_spread), seed


def test_roles_equal_deleting_and_solving_again(share):
    for seed in share(SEEDS):
        left, right, teams = by_deleting(seed)
        roles = equicore.classify(as_game(random_matrix(seed), seed))
        assert (list(roles.left.values()), list(roles.right.values())) == (left, right), seed
        assert {team: roles.team(*team) for team in teams} == teams, seed
        assert list(roles.teams) == [(*team, role) for team, role in teams.items() if role != "subpar"]


def test_components_are_those_of_the_usable_teams(share):
    for seed in share(SEEDS):
        *agents, teams = by_deleting(seed)
        graph = nx.Graph(((0, i), (1, j)) for (i, j), role in teams.items() if role != "subpar")
        graph.add_nodes_from((side, agent) for side in (0, 1) for agent in range(len(agents[side])))
        expected = {
            (frozenset(part), all(agents[side][agent] == "essential" for side, agent in part))
            for part in nx.connected_components(graph)
        }
        found = equicore.classify(as_game(random_matrix(seed), seed)).components
        assert len(found) == len(expected)
        assert {
            (frozenset([(0, i) for i in part.left] + [(1, j) for j in part.right]), part.fundamental) for part in found
        } == expected, seed


@pytest.mark.parametrize("mode_name", ["compiled", "compiled-eager"])
@pytest.mark.parametrize("shape", markets.SHAPES)
def test_larger_markets_reach_scipys_worth_by_any_path(shape, mode_name, set_mode):
    weights = markets.make(shape, 140, seed=3)
    dense = np.maximum(weights if isinstance(weights, np.ndarray) else weights.toarray(), 0)
    best = dense[linear_sum_assignment(dense, maximize=True)].sum().item()
    set_mode("compiled")
    game = equicore.Game.from_matrix(weights)
    narrated = {concept: list(equicore.stream_events(game, concept))[-1].solution for concept in SWEPT}
    set_mode(mode_name)
    for concept in SWEPT:
        solution = equicore.solve(game, concept)
        assert solution.worth == sum(game.weight(*pair) for pair in solution.matching)
        assert abs(solution.worth - best) <= (1e-12 * best if isinstance(best, float) else 0)
        assert solution.imputations == narrated[concept].imputations
