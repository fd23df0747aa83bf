"""The proof rejects a broken answer for each condition on trades and quantities."""

import numpy as np
import pytest

import equicore
from equicore import Game, Imputation, proof
from equicore.inputs.game import data_of
from equicore.model.split import Split
from equicore.model.trades import Trades

# Left 0 sells one unit to each right agent, and left 1 one of its two.
GAME = Game.from_matrix([[6, 9], [0, 4]], left_quantities=[2, 2], right_quantities=[1, 2])
PROFITS, TRADES = ([5, 0], [1, 4]), [(0, 0, 1), (0, 1, 1), (1, 1, 1)]


def check(profits=PROFITS, trades=TRADES, game=GAME):
    left, right, lots = np.array(trades, np.int64).reshape(-1, 3).T
    given = Trades(left.astype(np.int32), right.astype(np.int32), lots)
    return proof.check(data_of(game), Split(*map(np.array, profits), 1), "core", given)


@pytest.mark.parametrize(
    ("broken", "reason"),
    [
        ({"trades": TRADES[:2]}, "every unit of right 1"),
        ({"trades": [(0, 1, 1), (1, 1, 1)]}, "every unit of left 0"),
        ({"trades": [(0, 0, 1), (0, 1, 1), (1, 1, 2)]}, "more often than it may"),
        ({"trades": [(0, 0, 1), (0, 1, 2)]}, "more often than it may"),
        ({"trades": [(0, 0, 1), (0, 1, 1), (1, 1, 2**63 - 1)]}, "more often than it may"),
        ({"trades": [(0, 0, 1), (0, 1, 1), (1, 1, 2), (1, 1, -1)]}, "more often than it may"),
        ({"trades": [(0, 0, 2), (0, 1, 0), (1, 1, 2)]}, "more often than it may"),
        ({"trades": [(0, 0, 1), (0, 1, 1), (1, 2, 1)]}, "not there"),
        ({"trades": [(-1, 0, 1), (0, 1, 1), (1, 1, 1)]}, "not there"),
        ({"trades": [(0, 1, 2), (1, 0, 1)]}, "is no team or is paid more"),
        ({"profits": ([5, 0], [2, 4])}, "is no team or is paid more"),
        ({"profits": ([6, 1], [0, 3])}, "every unit of left 1"),
        ({"profits": ([6, 0], [0, 3])}, "would leave"),
    ],
)
def test_a_broken_answer_is_rejected(broken, reason, mode):
    assert check()
    verdict = check(**broken)
    assert not verdict.ok and reason in verdict.reason


def test_a_pair_is_named_once_and_a_negative_trade_cannot_balance_a_cycle(mode):
    game = Game.from_matrix([[2, 2], [2, 2]], left_quantities=[2, 1], right_quantities=[2, 1])
    assert check(([1, 1], [1, 1]), [(0, 0, 2), (1, 1, 1)], game)
    assert not check(([1, 1], [1, 1]), [(0, 0, 1), (0, 0, 1), (1, 1, 1)], game)
    assert not check(([1, 1], [1, 1]), [(0, 1, 2), (1, 0, 2), (1, 1, -1)], game)


def test_a_wrong_sum_counts_every_unit_and_a_tolerance_holds_for_each(mode):
    verdict = equicore.verify(GAME, Imputation([6, 1], [0, 3]))
    assert (verdict.fault, verdict.amount) == ("wrong-sum", 1)
    floats = Imputation([5 + 1e-9, 1e-9], [1, 4 - 2e-9])
    assert [equicore.verify(GAME, floats, tolerance=each).ok for each in (1e-10, 1e-8)] == [False, True]


def test_a_gain_costs_all_partners_and_names_each_once(mode):
    game = Game.from_matrix([[6, 6]], left_quantities=2)
    verdict = equicore.verify(game, Imputation([1], [5, 5]), "leximin")
    assert ([agent.id for agent in verdict.gainers], sorted(agent.id for agent in verdict.losers)) == ([0], [0, 1])
