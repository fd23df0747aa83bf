"""The proof accepts exactly the right answers, and says why it rejects the others."""

from fractions import Fraction

import numpy as np
import pytest

import equicore
from equicore import Agent, Imputation, proof
from equicore.inputs.game import data_of
from equicore.model.split import Split
from equicore.model.trades import Trades
from tests.support import oracles
from tests.support.games import CASES, EXACT, as_game, from_vector, houses, random_matrix, sides, vector

CLAIMS = ("leximin", "leximax", "left-optimal", "right-optimal", "nucleolus")
ANN, BOB, LOFT, BARN = (Agent("left", "ann"), Agent("left", "bob"), Agent("right", "loft"), Agent("right", "barn"))


def judge(left, right, claim="core", **options):
    return equicore.verify(houses(), Imputation(left, right), claim, **options)


class TestProof:
    def test_a_negative_profit(self, mode):
        verdict = judge([75, 30], [-5, 70])
        assert (verdict.ok, verdict.fault, verdict.gainers, verdict.amount) == (False, "negative-profit", (LOFT,), 5)

    def test_a_pair_that_would_leave(self, mode):
        verdict = judge([35, 30], [35, 70])
        assert (verdict.fault, verdict.gainers, verdict.amount) == ("blocking-pair", (ANN, BARN), 5)
        assert "('ann', 'barn') would leave: it is worth 110 but is paid 105" in verdict.reason

    def test_a_sum_that_is_too_large(self, mode):
        verdict = judge([40, "30.5"], [30, 70])
        assert (verdict.fault, verdict.amount) == ("wrong-sum", Fraction(1, 2))
        assert "170.5" in verdict.reason
        assert "worth 170," in verdict.reason

    @pytest.mark.parametrize(
        ("claim", "gainers", "losers"),
        [
            ("leximin", (BOB,), (BARN,)),
            ("leximax", (BOB,), (BARN,)),
            ("min-spread", (BOB,), (BARN,)),
            ("left-optimal", (ANN,), (LOFT,)),
            ("right-optimal", (LOFT,), (ANN,)),
            ("nucleolus", (BOB,), (BARN,)),
        ],
    )
    def test_a_core_split_that_is_not_the_best(self, claim, gainers, losers, mode):
        assert judge([45, 5], [25, 95])
        verdict = judge([45, 5], [25, 95], claim)
        assert (verdict.claim, verdict.fault, verdict.gainers, verdict.losers) == (claim, "improvable", gainers, losers)

    @pytest.mark.parametrize("partners", [[1, 0], [0, 0], [0, -1], [0, 2], [0]])
    def test_a_matching_that_is_not_a_best_one(self, partners, mode):
        split = Split(np.array([40, 30]), np.array([30, 70]), 1)
        assert proof.check(data_of(houses()), split, "core", Trades.from_partners(np.array([0, 1], np.int32)))
        assert not proof.check(data_of(houses()), split, "core", Trades.from_partners(np.array(partners, np.int32)))

    def test_each_claim_holds_for_its_own_answer_and_no_other(self, share):
        for seed in share(range(60)):
            matrix = random_matrix(seed)
            game = as_game(matrix, seed)
            best = {name: each for concept in EXACT for name, each in equicore.solve(game, concept).imputations.items()}
            vertex = from_vector(oracles.Core(matrix).random_vertex(np.random.default_rng(seed)), len(matrix))
            essential = vector(best["fair-division"]) > 0
            for split in (*best.values(), vertex):
                for claim in CLAIMS:
                    assert equicore.verify(game, split, claim).ok == (split == best[claim]), (seed, claim)
                profits = np.concatenate(sides(split))[essential]
                spread = max(profits, default=0) - min(profits, default=0)
                assert equicore.verify(game, split, "min-spread").ok == (spread == best["min-spread"].spread), seed

    @pytest.mark.parametrize("step", [Fraction(1), Fraction(1, 2), Fraction(1, 10**25)])
    def test_core_membership_agrees_with_the_definition(self, step, share):
        outcomes = set()
        for seed in share(range(120)):
            matrix, rng = random_matrix(seed, 4), np.random.default_rng(seed)
            game = as_game(matrix, seed)
            profits = np.concatenate(sides(equicore.solve(game).imputation))
            profits[rng.integers(len(profits))] += step
            profits[rng.integers(len(profits))] -= step * (seed % 5 > 0)
            verdict = equicore.verify(game, from_vector(profits, len(matrix)))
            assert verdict.ok == oracles.in_core(matrix, profits[: len(matrix)], profits[len(matrix) :]), seed
            outcomes.add(verdict.fault)
        assert outcomes == {None, "negative-profit", "blocking-pair", "wrong-sum"}

    def test_the_move_that_a_verdict_names_stays_in_the_core(self, share):
        moves, seeds = 0, share(range(40))
        for seed in seeds:
            matrix = random_matrix(seed)
            game = as_game(matrix, seed)
            vertex = oracles.Core(matrix).random_vertex(np.random.default_rng(seed))
            for claim in (*CLAIMS, "min-spread"):
                verdict = equicore.verify(game, from_vector(vertex, len(matrix)), claim)
                moved = dict(zip(("left", "right"), sides(from_vector(vertex, len(matrix))), strict=True))
                for agents, change in ((verdict.gainers, Fraction(1, 100)), (verdict.losers, Fraction(-1, 100))):
                    for side, agent in agents:
                        moved[side][agent] += change
                assert oracles.in_core(matrix, moved["left"], moved["right"]), (seed, claim)
                moves += not verdict.ok
        assert moves > 2 * len(seeds)


def test_floats_from_a_linear_program_pass_with_a_tolerance(share):
    for seed in share(range(20)):
        matrix = random_matrix(seed) + 1
        noisy = oracles.Core(matrix).leximin() + np.random.default_rng(seed).normal(0, 1e-9, sum(matrix.shape))
        split = from_vector(noisy, len(matrix))
        assert not equicore.verify(as_game(matrix), split)
        assert equicore.verify(as_game(matrix), split, tolerance=1e-7)
        for error in (1e-5, -1e-5):
            assert not equicore.verify(as_game(matrix), from_vector(noisy + error, len(matrix)), tolerance=1e-7)


def test_a_second_split_with_the_least_spread_passes_too():
    game = equicore.Game.from_matrix(CASES["min-spread-not-unique"]["matrix"])
    for share, holds in ((28, True), (92, True), (27, False), (93, False)):
        split = Imputation([92, 28, 28, 90, share], [44, 48, 40, 28, 120 - share])
        assert equicore.verify(game, split, "min-spread").ok == holds


def test_a_solution_stands_for_the_imputation_that_the_claim_names():
    assert equicore.verify(houses(), equicore.solve(houses(), "extremes"), "right-optimal")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"claim": "fairest"}, "claim: 'fairest' is not one of core, leximin"),
        ({"claim": "leximin", "tolerance": 0.1}, "applies only to the claim 'core'"),
        ({"tolerance": -1}, "must not be negative"),
    ],
)
def test_bad_questions_are_refused(options, message):
    with pytest.raises(equicore.InvalidGame, match=message):
        judge([40, 30], [30, 70], **options)
