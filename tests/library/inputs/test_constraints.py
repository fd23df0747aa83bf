"""Limits, minimums and fixed deals as the constructors take them."""

import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import equicore
import equicore.plugin
from equicore import Game, InvalidGame

WEIGHTS = [[5, 4], [3, None]]
SIDES = {"left": ["ann", "bo"], "right": ["elm", "oak"]}
UNITS = {"left_quantities": 3, "right_quantities": 3}
EDGES = [("ann", "elm", 5), ("ann", "oak", 4), ("bo", "elm", 3)]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"pair_limits": -1}, "pair_limits: a limit cannot be negative"),
        ({"pair_limits": [[1, "many"], [1, 1]]}, "pair_limits.*'ann'.*'oak'.*'many' is not a number"),
        ({"pair_limits": {("ann", "yew"): 1}}, "pair_limits.*'yew' is not"),
        ({"fixed": {("bo", "oak"): 1}}, "fixed: 'bo' and 'oak' .* cannot have a fixed deal"),
        ({"fixed": {("ann", "elm"): 2, ("ann", "oak"): 2}}, "fixed.*'ann'.*quantity of 3"),
        ({"fixed": {("ann", "elm"): 2}, "pair_limits": 1}, "fixed.*'ann'.*'elm'.*limit of 1"),
        ({"left_quantities": math.inf, "right_quantities": [1, math.inf]}, "'ann' and 'oak' are both unlimited"),
        ({"left_minimums": {"bo": 4}}, "left_minimums: 'bo' has a minimum of 4, above its quantity of 3"),
        ({"left_quantities": math.inf, "left_minimums": "all"}, "'ann' is unlimited, so it cannot trade all"),
    ],
)
def test_what_cannot_be_is_refused_by_name(keywords, message):
    with pytest.raises(InvalidGame, match=message):
        Game.from_matrix(WEIGHTS, **SIDES, **UNITS | keywords)


def test_every_constructor_takes_them_alike():
    stated = UNITS | {"pair_limits": {("ann", "elm"): 1}, "fixed": {("ann", "oak"): 1}, "left_minimums": {"bo": 2}}
    graph = nx.Graph([(left, right, {"weight": weight}) for left, right, weight in EDGES])
    games = [
        Game.from_matrix(WEIGHTS, **SIDES, **stated),
        Game.from_edges(EDGES, **stated),
        Game.from_matrix(pd.DataFrame(WEIGHTS, SIDES["left"], SIDES["right"]), **stated),
        Game.from_networkx(graph, left=SIDES["left"], **stated),
        Game.from_values(values=WEIGHTS, **SIDES, **stated),
    ]
    for game in games:
        deals = [trade[:3] for trade in equicore.solve(game).trades]
        assert deals == [("ann", "elm", 1), ("ann", "oak", 1), ("bo", "elm", 2)]


def test_two_unlimited_agents_trade_their_limit():
    solution = equicore.solve(
        Game.from_matrix([[6]], left_quantities=math.inf, right_quantities=math.inf, pair_limits=2.5)
    )
    assert [(trade.quantity, trade.left_gain, trade.right_gain) for trade in solution.trades] == [(2.5, 7.5, 7.5)]


def test_what_constrains_nothing_leaves_an_ordinary_game():
    plain = Game.from_matrix(WEIGHTS, **UNITS)
    assert Game.from_matrix(WEIGHTS, **UNITS, pair_limits=np.full((2, 2), 3), left_minimums=0, fixed={}) == plain
    assert Game.from_matrix(WEIGHTS, **UNITS, pair_limits=1) != plain


def test_costs_alone_serve_a_lane_that_must_be_served():
    game = Game.from_values(costs=[[1, 90]], buyers="right", right_minimums=[0, 1])
    assert [trade[:3] for trade in equicore.solve(game).trades] == [(0, 1, 1)]


def test_a_plugin_that_does_not_declare_them_is_refused_by_name():
    class Released:
        descriptor = equicore.plugin.Descriptor("released", "Written before there were limits.")

        def solve(self, market):
            yield equicore.plugin.Answer("released")

    registry = equicore.Registry([Released()])
    assert equicore.solve(Game.from_matrix(WEIGHTS, **UNITS), "released", registry=registry).worth == 21
    with pytest.raises(InvalidGame, match="released does not take limits on pairs or minimums"):
        equicore.solve(Game.from_matrix(WEIGHTS, **UNITS, pair_limits=1), "released", registry=registry)


@pytest.mark.parametrize("weight", [0, -4])
def test_a_fixed_deal_may_have_a_weight_of_no_gain(weight):
    solution = equicore.solve(Game.from_matrix([[weight, 9], [9, 6]], fixed={(0, 0): 1}))
    assert [(*each[:2], each.left_gain, each.right_gain) for each in solution.trades] == [
        (0, 0, weight / 2, weight / 2),
        (1, 1, 3, 3),
    ]
