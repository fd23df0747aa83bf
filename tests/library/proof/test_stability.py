"""The proof of a market with limits or minimums, against broken answers and brute force."""

import itertools
import random
from fractions import Fraction

import numpy as np
import pytest

import equicore
from equicore import Fault, Game, proof
from equicore.algorithms.matched_game import MatchedGame
from equicore.inputs.game import data_of
from equicore.model.split import Split
from equicore.model.trades import Trades
from equicore.results.imputation import to_split
from tests.support.bounded_oracle import random_market

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# The first left agent fills its limit of 1 with both right agents, and each of those has a unit to spare.
LIMITED = Game.from_matrix([[6, 4]], left_quantities=2, right_quantities=2, pair_limits=1)
# The second right agent must be served, though the first is the better partner.
SERVED = Game.from_matrix([[10, 2]], right_minimums=[0, 1])
BOTH_DEALS, SECOND_DEAL = [(0, 0, 1), (0, 1, 1)], [(0, 1, 1)]


def judge(game, deals, left, right, own=(), claim="core", leximin=None):
    columns = np.array(deals).T
    trades = Trades(columns[0].astype(np.int32), columns[1].astype(np.int32), columns[2])
    split = Split(np.array(left), np.array(right), 1)
    if own:
        columns = np.array(own).T
        split = split.with_own(tuple(columns[:2].astype(np.int32)), tuple(columns[2:]))
    return proof.check(data_of(game), split, claim, trades, leximin=leximin)


def test_right_answers_pass():
    assert judge(LIMITED, BOTH_DEALS, [2], [0, 0], [(0, 0, 3, 3), (0, 1, 2, 2)], "leximin")
    assert judge(SERVED, SECOND_DEAL, [10], [0, -8], claim="leximin")


@pytest.mark.parametrize(
    ("game", "deals", "split", "fault", "words"),
    [
        (LIMITED, [(0, 0, 2)], ([6], [0, 0]), Fault.WRONG_SUM, "more often than it may"),
        (SERVED, [(0, 0, 1)], ([10], [0, 0]), Fault.WRONG_SUM, "less than its minimum"),
        (LIMITED, BOTH_DEALS, ([2], [0, 0]), Fault.WRONG_SUM, "needs a price of its own"),
        (LIMITED, BOTH_DEALS, ([2], [0, 0], [(0, 0, 4, 3), (0, 1, 2, 2)]), Fault.WRONG_SUM, "but pays 7"),
        (LIMITED, BOTH_DEALS, ([3], [0, 0], [(0, 0, 3, 3), (0, 1, 2, 2)]), Fault.FALSE_STATEMENT, "not its least"),
        (LIMITED, BOTH_DEALS, ([1], [0, 0], [(0, 0, 3, 3), (0, 1, 2, 2)]), Fault.FALSE_STATEMENT, "not its least"),
        (LIMITED, BOTH_DEALS, ([2], [3, 0], [(0, 0, 3, 3), (0, 1, 2, 2)]), Fault.WRONG_SUM, "unit to spare"),
        (LIMITED, BOTH_DEALS, ([-1], [0, 0], [(0, 0, 3, 3), (0, 1, -1, 5)]), Fault.NEGATIVE_PROFIT, "no minimum"),
        (LIMITED, [(0, 0, 1)], ([0], [0, 0], [(0, 0, 3, 3)]), Fault.BLOCKING_PAIR, "would leave"),
        (SERVED, SECOND_DEAL, ([9], [0, -7]), Fault.BLOCKING_PAIR, "1 too little"),
    ],
)
def test_each_condition_rejects_a_broken_answer(game, deals, split, fault, words):
    verdict = judge(game, deals, *split)
    assert (verdict.fault, words in verdict.reason) == (fault, True), verdict.reason


def test_a_loss_beyond_leximins_is_stable_but_no_concepts():
    leximin, worse = Split(np.array([10]), np.array([0, -8]), 1), Split(np.array([11]), np.array([0, -9]), 1)
    assert judge(SERVED, SECOND_DEAL, [11], [0, -9])
    assert judge(SERVED, SECOND_DEAL, [11], [0, -9], claim="leximin").fault == Fault.IMPROVABLE
    assert judge(SERVED, SECOND_DEAL, [10], [0, -8], claim="left-optimal", leximin=leximin)
    for evidence in (leximin, worse, None):
        assert (
            judge(SERVED, SECOND_DEAL, [11], [0, -9], claim="left-optimal", leximin=evidence).fault
            == Fault.NEGATIVE_PROFIT
        )


def test_a_concepts_claim_holds_only_of_its_own_split(share):
    rejected = 0
    for seed in share(range(200)):
        market = random_market(seed, with_minimums=seed % 2)
        if market.worth is None:
            continue
        game = market.game()
        splits = {
            each: equicore.solve(game, each).imputation
            for each in ("leximin", "leximax", "left-optimal", "right-optimal")
        }
        least_spread = equicore.solve(game, "min-spread").imputation.spread
        for split in splits.values():
            assert equicore.verify(game, split, "min-spread").ok == (split.spread == least_spread), seed
            for claim, true in splits.items():
                assert equicore.verify(game, split, claim).ok == (split == true), (seed, claim)
                rejected += split != true
    assert rejected > 50


def would_leave(market, deals, gains):
    """Whether someone would drop a unit, or a pair would trade one more and each give up its worst if need be."""

    def worst(side, agent):
        own = [gains[pair][side] for pair in deals if pair[side] == agent]
        sold = sum(units for pair, units in deals.items() if pair[side] == agent)
        return min(own + [0] * (sold < market.quantities[side][agent])), sold

    for side in (0, 1):
        for agent in {pair[side] for pair in deals}:
            gain, sold = worst(side, agent)
            if gain < 0 and sold > market.minimum(side, agent):
                return True
    open_teams = (team for team in market.teams if deals.get(team, 0) != market.limit(*team))
    return any(worst(0, i)[0] + worst(1, j)[0] < market.weights[i][j] for i, j in open_teams)


def test_stability_is_what_brute_force_finds(share):
    verdicts = []
    for seed in share(range(200)):
        market, rng = random_market(seed, with_minimums=seed % 2), random.Random(seed)
        if not market.worth:
            continue
        game = market.game()
        data, solution = data_of(game), equicore.solve(game, round_to=1)
        deals, trades = {trade[:2]: trade.quantity for trade in solution.trades}, MatchedGame(data).trades
        assert proof.check(data, to_split(data, solution.imputation, "split"), "core", trades)
        for _ in range(6):
            moves = {pair: rng.choice([-1, 0, 0, 0, 1]) for pair in deals}
            gains = {
                trade[:2]: (
                    trade.left_gain / trade.quantity + moves[trade[:2]],
                    trade.right_gain / trade.quantity - moves[trade[:2]],
                )
                for trade in solution.trades
            }
            margins = [[Fraction(0)] * len(side) for side in market.quantities]
            for side, pair in itertools.product((0, 1), deals):
                own = [each for each in deals if each[side] == pair[side]]
                has_spare = sum(map(deals.get, own)) < market.quantities[side][pair[side]]
                margins[side][pair[side]] = min([gains[each][side] for each in own] + [0] * has_spare)
            columns = [
                np.array([int(gain / data.unit) for gain in each])
                for each in (*margins, *zip(*gains.values(), strict=True))
            ]
            split = Split(*columns[:2], 1).with_own((trades.left, trades.right), tuple(columns[2:]))
            verdicts.append(proof.check(data, split, "core", trades).ok)
            assert verdicts[-1] != would_leave(market, deals, gains), seed
    assert min(verdicts.count(True), verdicts.count(False)) > 20
