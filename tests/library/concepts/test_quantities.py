"""Games with quantities against the market of copies, on seeded games that are rich in ties."""

from fractions import Fraction
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from scipy import optimize

import equicore
from equicore.runtime.checkpoints import watching
from tests.support import oracles
from tests.support.games import (
    EXACT,
    MARKETS,
    SWEPT,
    as_game,
    exact_vector,
    expected_sides,
    from_vector,
    known_market,
    random_matrix,
    random_quantities,
    sides,
    vector,
)

pytestmark = pytest.mark.xdist_group("quantities")  # so that one process computes the oracles, once

CLAIMS = ("leximin", "leximax", "left-optimal", "right-optimal", "nucleolus")


@cache
def market(seed):
    matrix = random_matrix(seed, most=5)
    quantities = random_quantities(seed, matrix.shape)
    return matrix, quantities, oracles.Copies(matrix, *quantities)


SEEDS = [seed for seed in range(60) if market(seed)[2].matrix.any()]


def game_of(seed, factor=1):
    matrix, quantities, _ = market(seed)
    return as_game(matrix, seed, [[factor * each for each in side.tolist()] for side in quantities])


@cache
def by_linear_programs(seed):
    copies = market(seed)[2]
    core = oracles.Core(copies.matrix)
    left, right = core.extreme(0), core.extreme(1)
    answers = {"leximin": core.leximin(), "leximax": core.leximax(), "left-optimal": left, "right-optimal": right}
    answers |= {"fair-division": (left + right) / 2, "nucleolus": core.nucleolus()}
    return {name: copies.per_unit(each) for name, each in answers.items()}, core.least_spread()


@cache
def roles_by_oracle(seed):
    copies = market(seed)[2]
    left, right, _ = oracles.classify(copies.matrix)
    return copies.per_unit(left + right, "subpar"), copies.team_roles()


@pytest.mark.parametrize("case", MARKETS.values(), ids=MARKETS)
def test_the_known_markets(case, mode):
    game = known_market(case)
    for concept in case["imputations"]:
        solution = equicore.solve(game, concept)
        assert (solution.worth, sides(solution.imputation)) == (Fraction(case["worth"]), expected_sides(case, concept))
    for role, teams in case.get("teams", {}).items():
        assert [[left, right] for left, right, each in equicore.classify(game).teams if each == role] == teams


def test_every_concept_equals_linear_programs_on_the_copies(share):
    with_room, seeds = 0, share(SEEDS)
    for seed in seeds:
        (answers, least_spread), game = by_linear_programs(seed), game_of(seed)
        for concept, expected in answers.items():
            solution = equicore.solve(game, concept)
            assert vector(solution.imputation) == pytest.approx(expected, abs=1e-5), (seed, concept)
            assert solution.imputation.left_total + solution.imputation.right_total == solution.worth
        assert equicore.solve(game, "min-spread").imputation.spread == pytest.approx(least_spread), seed
        assert solution.unique == np.allclose(answers["left-optimal"], answers["right-optimal"]), seed
        with_room += not solution.unique
    assert with_room > len(seeds) / 3


def test_the_trades_are_a_best_matching(share):
    for seed in share(SEEDS):
        (matrix, (left, right), copies), traded = market(seed), np.zeros(market(seed)[0].shape, int)
        solution = equicore.solve(game_of(seed))
        for trade in solution.trades:
            traded[trade.left, trade.right] = trade.quantity
        assert (traded.sum(axis=1) <= left).all() and (traded.sum(axis=0) <= right).all(), seed
        assert (traded * matrix).sum() == solution.worth == oracles.worth(copies.matrix), seed
        assert solution.matching == [(trade.left, trade.right) for trade in solution.trades]
        assert list(solution.left.totals.values()) == list(left * np.array(sides(solution.imputation)[0]))


def test_roles_equal_those_of_the_copies(share):
    for seed in share(SEEDS):
        (agents, teams), roles = roles_by_oracle(seed), equicore.classify(game_of(seed))
        assert [*roles.left.values(), *roles.right.values()] == agents, seed
        assert {team: roles.team(*team) for team in teams} == teams, seed


@cache
def all_tied(seed):
    """Only the quantities decide a team's role."""
    rng = np.random.default_rng(seed)
    matrix, (left, right) = (rng.random((4, 4)) < 0.7).astype(int), rng.choice([2, 3, 5, 11], (2, 4))
    quantities = left, rng.permutation(left) if seed % 2 else right
    return matrix, quantities, oracles.Copies(matrix, *quantities).team_roles()


def test_a_team_is_essential_when_rerouting_cannot_empty_it(share):
    for seed in share(range(40)):
        matrix, quantities, expected = all_tied(seed)
        roles = equicore.classify(as_game(matrix, seed, quantities))
        assert {team: roles.team(*team) for team in expected} == expected, seed


@pytest.mark.parametrize("factor", [Fraction(1, 40), 10**30])
def test_scaling_every_quantity_alike_changes_no_profit(factor, kernels):
    for seed in SEEDS[::3]:
        for concept in EXACT:
            plain, scaled = (equicore.solve(game_of(seed, each), concept) for each in (1, factor))
            assert (scaled.imputations, scaled.worth) == (plain.imputations, plain.worth * factor)
            assert [each.quantity for each in scaled.trades] == [each.quantity * factor for each in plain.trades]


def test_nash_welfare_weights_each_logarithm_by_its_quantity(share):
    for seed in share(SEEDS[::2]):
        copies, solution = market(seed)[2], equicore.solve(game_of(seed), "nash-welfare")
        assert oracles.in_core(copies.matrix, *copies.spread(exact_vector(solution.imputation))), seed
        profits = vector(solution.imputation)[copies.owner]
        paid = profits > 0
        corner = oracles.Core(copies.matrix).maximise(paid / np.maximum(profits, 1e-12)).x
        change = corner[paid] / profits[paid] - 1
        best = optimize.minimize_scalar(lambda share, change=change: -np.log1p(share * change).sum(), bounds=(0, 0.99))
        assert solution.gap_proved and -best.fun <= min(solution.gap + 1e-10, 1e-6), seed


def test_nash_welfare_serves_a_small_agent_beside_huge_ones(kernels):
    quantities = {"left_quantities": [1, 10**9, 7], "right_quantities": [1, 10**9, 7]}
    game = equicore.Game.from_matrix([[10, 0, 11], [0, 1000, 0], [0, 0, 30]], **quantities)
    assert vector(equicore.solve(game, "nash-welfare").imputation) == pytest.approx([5, 500, 15] * 2, rel=1e-3)


def test_verify_agrees_with_the_copies_on_any_split(share):
    outcomes = set()
    for seed in share(SEEDS[::2]):
        (matrix, _, copies), game, rng = market(seed), game_of(seed), np.random.default_rng(seed)
        (answers, least_spread), has_units = by_linear_programs(seed), copies.quantities > 0
        candidates = [exact_vector(equicore.solve(game, concept).imputation) for concept in (*CLAIMS, "fair-division")]
        candidates += [[max(profit + int(rng.integers(-1, 2)), 0) for profit in each] for each in candidates]
        for profits in candidates:
            split, in_core = from_vector(profits, len(matrix)), oracles.in_core(copies.matrix, *copies.spread(profits))
            assert equicore.verify(game, split).ok == in_core, seed
            doubles = np.array(profits, float)
            for claim in CLAIMS if in_core else ():
                holds = np.allclose(doubles[has_units], np.array(answers[claim])[has_units], atol=1e-5)
                assert equicore.verify(game, split, claim).ok == holds, (seed, claim)
                outcomes.add((claim, holds))
            if in_core:
                essential = np.maximum(answers["left-optimal"], answers["right-optimal"]) > 1e-7
                holds = np.isclose(np.ptp(doubles[essential]), least_spread)
                assert equicore.verify(game, split, "min-spread").ok == holds, seed
    assert len(outcomes) == 2 * len(CLAIMS)


@pytest.mark.parametrize("concept", SWEPT)
def test_a_replay_stays_in_the_copies_core_and_ends_at_the_answer(concept, share):
    for seed in share(SEEDS[::3]):
        game, copies, replay = game_of(seed), market(seed)[2], equicore.Replay()
        best = oracles.worth(copies.matrix)
        *events, finished = equicore.stream_events(
            game, concept, start=equicore.solve(game, "right-optimal").imputation
        )
        for event in events:
            replay.apply(event)
            assert oracles.in_core(copies.matrix, *copies.spread(exact_vector(replay.current)), best), seed
            assert replay.current.left_total + replay.current.right_total == best
        assert finished.solution == equicore.solve(game, concept)
        assert replay.current == list(finished.solution.imputations.values())[-1]


def test_rounded_profits_stay_in_the_copies_core(kernels):
    for seed in SEEDS:
        copies, profits = (
            market(seed)[2],
            exact_vector(equicore.solve(game_of(seed), "nucleolus", round_to=1).imputation),
        )
        assert all(profit.denominator == 1 for profit in profits)
        assert oracles.in_core(copies.matrix, *copies.spread(profits)), seed


@pytest.mark.parametrize("concept", ["leximin", "leximax"])
def test_each_explanation_is_a_real_chain_that_ends_in_its_limit(concept, kernels):
    for seed in SEEDS:
        game, answers = game_of(seed), by_linear_programs(seed)[0]
        solution = equicore.solve(game, concept)
        for at, (side, agent) in enumerate(
            [("left", each) for each in game.left] + [("right", each) for each in game.right]
        ):
            told = equicore.explain(game, solution, **{side: agent})
            ends = sorted((answers["left-optimal"][at], answers["right-optimal"][at]))
            assert [told.lowest, told.highest] == pytest.approx(ends), seed
            own = [pair[side == "left"] for pair in solution.matching if pair[side == "right"] == agent]
            assert sorted(partner.id for partner in told.partners) == own
            assert len({link.agent for link in told.chain}) == len(told.chain) and told.chain[0].agent == told.agent
            for one, other in pairwise(told.chain):
                team = (one.agent.id, other.agent.id)[:: 1 if one.agent.side == "left" else -1]
                assert one.gains != other.gains and one.profit + other.profit == game.weight(*team) > 0
                assert other.gains or team in list(solution.matching)
            last = told.chain[-1]
            sold = sum(trade.quantity for trade in solution.trades if getattr(trade, last.agent.side) == last.agent.id)
            quantity = getattr(game, f"{last.agent.side}_quantities")[last.agent.id]
            assert {
                "unmatched": last.gains and (sold < quantity or not quantity),
                "zero": not last.gains and last.profit == 0,
                "poorer": not last.gains and last.profit <= told.profit,
                "richer": last.gains and last.profit >= told.profit,
            }[told.limit], (seed, side, agent)


@pytest.mark.parametrize("thresholds", ["compiled", "compiled-eager"])
def test_larger_markets_reach_networkxs_worth_at_any_magnitude(thresholds, set_mode):
    set_mode(thresholds)
    for seed in range(24):
        rng = np.random.default_rng(seed)
        shape, top = rng.integers(5, 45, 2), (3, 1000, 2**55, 2**62)[seed % 4]
        matrix = rng.integers(1, top, shape) * (rng.random(shape) < (0.2, 0.4, 1)[seed % 3])
        quantities = [rng.integers(0, (3, 50, 10**16)[seed // 8], count) for count in shape]
        game = as_game(matrix, seed // 4, quantities)
        assert equicore.solve(game, "min-spread").worth == oracles.transport_worth(matrix, *quantities), seed


def test_the_steps_do_not_grow_with_the_quantities(set_mode, monkeypatch):
    set_mode("compiled")
    monkeypatch.setattr("equicore.runtime.tuning.tuning.compiled_budget", 2000)
    rng, steps = np.random.default_rng(0), {}
    matrix, shares = rng.integers(1, 20, (150, 150)), rng.random((2, 150))
    for top in (10**2, 10**15):
        with watching(steps.setdefault(top, []).append):
            equicore.classify(as_game(matrix, 0, (shares * top).astype(np.int64) + 1))
    assert 20 < len(steps[10**15]) < 2 * len(steps[10**2])
