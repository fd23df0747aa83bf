"""Quantities, values and costs as a caller in another language sends them."""

import grpc
import pytest
from google.protobuf import json_format

from equicore_wire.v1 import service_pb2 as messages
from tests.support.clients import raw_stub
from tests.support.servers import Server

LEFT_BUYS = {"buyers": "BUYERS_LEFT"}
NAMES = {"left": ["firm"], "right": ["ann", "bob"]}
TEAMS = [{"left": "firm", "right": "ann", "cost": "4"}, {"left": "firm", "right": "bob", "cost": "6"}]
TWO_POSTS = {"leftQuantities": {"each": "2"}}
DENSE = {**NAMES, "dense": {"rows": 1, "columns": 2}}
SPARSE = {
    **NAMES,
    "sparse": {"rows": 1, "columns": 2, "rowIndices": {"values": [0, 0]}, "columnIndices": {"values": [1, 0]}},
}


def request(game, kind=messages.SolveRequest, **fields):
    return json_format.ParseDict({"game": game, **fields}, kind())


@pytest.mark.parametrize(
    "game",
    [
        {"teams": TEAMS, "terms": {**LEFT_BUYS, "values": {"each": "10"}}, **TWO_POSTS},
        {
            "teams": [team | {"value": "10"} for team in TEAMS],
            "terms": LEFT_BUYS,
            "leftQuantities": {"byAgent": {"doubles": [2]}},
        },
        {
            **DENSE,
            "terms": {
                **LEFT_BUYS,
                "values": {"byPair": {"texts": ["10", "10"]}},
                "costs": {"byAgent": {"integers": [4, 6]}},
            },
            **TWO_POSTS,
        },
        {
            **SPARSE,
            "terms": {**LEFT_BUYS, "values": {"byAgent": {"doubles": [10]}}, "costs": {"byPair": {"doubles": [6, 4]}}},
            **TWO_POSTS,
        },
    ],
)
def test_every_form_gives_trades_prices_and_totals(server, game):
    response = json_format.MessageToDict(raw_stub(server.address).Solve(request(game)))
    solution, (split,) = response["solution"], response["solution"]["imputations"]
    assert response["understood"] == ["FEATURE_QUANTITIES", "FEATURE_TERMS"]
    assert "partners" not in solution
    assert (solution["trades"]["right"], solution["trades"]["quantities"]["exact"]) == ([0, 1], ["1", "1"])
    assert (split["prices"]["values"], split["left"]["exact"], split["left"]["totals"]["exact"]) == (
        [8, 8],
        ["2"],
        ["4"],
    )


def test_partners_stays_where_it_can_tell_the_truth_and_an_assumed_value_is_stated(server):
    solution = (
        raw_stub(server.address)
        .Solve(request({"teams": TEAMS, "terms": LEFT_BUYS, "rightQuantities": {"each": "3"}}))
        .solution
    )
    assert (solution.partners, solution.assumed_value.exact, solution.unique) == ([0], "7", True)


def test_pairs_that_are_not_listed_are_barred(server):
    game = {
        **NAMES,
        "teams": [{"left": "firm", "right": "bob"}],
        "terms": {**LEFT_BUYS, "costs": {"byAgent": {"integers": [4, 6]}}},
    }
    assert raw_stub(server.address).Solve(request(game)).solution.partners == [1]


def test_a_game_in_which_everything_was_dropped_warns(server):
    stub, game = raw_stub(server.address), {"teams": [{"left": "a", "right": "b", "weight": "-3"}]}
    assert "nobody is matched" in stub.Solve(request(game)).solution.warnings[0]
    assert "nobody is matched" in stub.Classify(request(game, messages.ClassifyRequest)).classification.warnings[0]


@pytest.mark.parametrize(
    ("game", "message"),
    [
        ({"teams": TEAMS}, "game.teams[0].cost: it needs `game.terms`"),
        ({"teams": TEAMS, "terms": {}}, "game.terms.buyers: "),
        ({"teams": [TEAMS[0] | {"weight": "1"}], "terms": LEFT_BUYS}, "game.teams[0].weight: give weights or terms"),
        ({"teams": [TEAMS[0] | {"cost": "x"}], "terms": LEFT_BUYS}, "game.teams[0].cost: 'x' is not a number"),
        (
            {"teams": [TEAMS[0], TEAMS[0] | {"cost": "5"}], "terms": LEFT_BUYS},
            "game.teams[1].cost: this pair has the cost 5",
        ),
        ({"teams": TEAMS, "terms": {**LEFT_BUYS, "costs": {"each": "1"}}}, "game.terms.costs: give the costs here or"),
        ({"teams": TEAMS, "terms": {**LEFT_BUYS, "valueIsAssumed": True}}, "game.terms.value_is_assumed: "),
        ({**DENSE, "terms": LEFT_BUYS}, "game.terms: give values, costs or both"),
        (
            {**DENSE, "terms": {**LEFT_BUYS, "costs": {"byPair": {"integers": [1]}}}},
            "game.terms.costs.by_pair.integers: 1 numbers for 2",
        ),
        ({**NAMES, "leftQuantities": {"each": "-1"}}, "game.left_quantities.each: a quantity cannot be negative"),
        (
            {**NAMES, "rightQuantities": {"byAgent": {"texts": ["1", "x"]}}},
            "game.right_quantities.by_agent.texts[1]: 'x'",
        ),
        (
            {**NAMES, "rightQuantities": {"byAgent": {"doubles": [1, "NaN"]}}},
            "game.right_quantities.by_agent.doubles[1]: ",
        ),
        (
            {**NAMES, "rightQuantities": {"byAgent": {"integers": [1]}}},
            "game.right_quantities.by_agent.integers: 1 numbers for 2",
        ),
        ({**NAMES, "rightQuantities": {"byPair": {}}}, "game.right_quantities.by_pair: "),
    ],
)
def test_a_bad_market_names_its_field(server, game, message):
    with pytest.raises(grpc.RpcError) as caught:
        raw_stub(server.address).Solve(request(game))
    assert (caught.value.code(), caught.value.details()[: len(message)]) == (grpc.StatusCode.INVALID_ARGUMENT, message)


@pytest.mark.parametrize(
    ("game", "message"),
    [
        ({**NAMES, "leftQuantities": {"each": "1e19"}}, "game.left_quantities: they add up to more than the limit"),
        ({**NAMES, "leftQuantities": {"each": "1e2000"}}, "more than the limit of 1000 digits"),
        (
            {"dense": {"rows": 9000, "columns": 9000}, "terms": {**LEFT_BUYS, "values": {"each": "1"}}},
            "game.dense: 81,000,000",
        ),
        (
            {"dense": {"rows": 2000, "columns": 2000}, "terms": {**LEFT_BUYS, "values": {"each": "1"}}},
            "bytes of memory",
        ),
    ],
)
def test_a_few_bytes_cannot_ask_for_too_much(small_server, game, message):
    with pytest.raises(grpc.RpcError, match=message) as caught:
        raw_stub(small_server.address).Solve(request(game))
    assert caught.value.code() == grpc.StatusCode.RESOURCE_EXHAUSTED


@pytest.fixture(scope="module")
def small_server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server"), max_memory_bytes=100_000_000) as running:
        yield running


@pytest.mark.parametrize(
    "trades",
    [
        {"left": [0], "right": [7], "quantities": {"values": [1]}},
        {"left": [0], "right": [0], "quantities": {"values": [0.5]}},
        {"left": [0]},
    ],
)
def test_explain_does_not_trust_the_trades_that_it_is_given(server, trades):
    game = {"teams": TEAMS, "terms": {**LEFT_BUYS, "values": {"each": "10"}}, **TWO_POSTS}
    given = {"agent": {"side": "SIDE_LEFT"}, "imputation": {"left": {"values": [2]}, "right": {"values": [4, 2]}}}
    stub = raw_stub(server.address)
    assert len(stub.Explain(request(game, messages.ExplainRequest, **given)).explanation.partners) == 2
    with pytest.raises(grpc.RpcError) as caught:
        stub.Explain(request(game, messages.ExplainRequest, **given, trades=trades))
    assert caught.value.code() == grpc.StatusCode.INVALID_ARGUMENT


def solve_dense(server, rows, columns, round_to="", **game):
    message = request({"dense": {"rows": rows, "columns": columns}} | game, roundTo=round_to)
    return raw_stub(server.address).Solve(message).solution


@pytest.mark.parametrize(
    "costs", [{"doubles": [40.25, 10, 1e18, 10, 40, 1e18]}, {"texts": "40.25 10 1E+30 10 40 1E+30".split()}]
)
def test_a_huge_cost_bars_its_pair(costs, server):
    solution = solve_dense(server, 2, 3, terms={**LEFT_BUYS, "costs": {"byPair": costs}})
    assert (solution.trades.costs.exact, solution.assumed_value.exact) == (["10", "10"], "40.26")
    assert "as barring their pairs" in solution.warnings[0]


def test_awkward_numbers(server):
    terms = {**LEFT_BUYS, "values": {"each": "10"}, "costs": {"each": "2"}}
    noisy = solve_dense(server, 2, 1, terms=terms, leftQuantities={"byAgent": {"doubles": [0.1 * 3, 0.7]}})
    assert (noisy.imputations[0].prices.exact, noisy.warnings) == (["6", "6"], [])
    thirds = solve_dense(server, 3, 1, terms=terms, leftQuantities={"byAgent": {"doubles": [1 / 3] * 3}})
    assert "prices hinge" in thirds.warnings[0]
    dropped = solve_dense(server, 2, 2, terms={**LEFT_BUYS, "values": {"byPair": {"doubles": [1e15, 0.4, 0.3, 0.2]}}})
    assert "removed 3 team(s)" in dropped.warnings[0]
    dense = {"rows": 2, "columns": 1, "weights": {"integers": [2**55 + 1, 1]}}
    assert solve_dense(server, 2, 1, dense=dense, leftQuantities={"byAgent": {"integers": [0, 1]}}).worth.exact == "1"


def test_rounding_puts_an_assumed_value_on_its_unit_and_the_split_can_be_checked(server):
    game = {
        "dense": {"rows": 2, "columns": 2},
        "terms": {**LEFT_BUYS, "costs": {"byPair": {"doubles": [1.05, 2.1, 3, 5.25]}}},
    }
    solution = raw_stub(server.address).Solve(request(game, roundTo="0.05")).solution
    assert (solution.assumed_value.exact, solution.HasField("moved_by_rounding")) == ("5.3", True)
    checking, asking = (
        request(game, messages.VerifyRequest),
        request(game, messages.ExplainRequest, agent={"side": "SIDE_LEFT", "index": 0}),
    )
    for each in (checking, asking):
        each.imputation.CopyFrom(solution.imputations[0])
    assert raw_stub(server.address).Verify(checking).verdict.ok
    assert raw_stub(server.address).Explain(asking).explanation.profit.exact == solution.imputations[0].left.exact[0]
