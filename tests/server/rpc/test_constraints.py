"""Limits on pairs, minimums, fixed deals and unlimited quantities as a caller in another language sends them."""

import grpc
import pytest
from google.protobuf import json_format
from google.rpc import error_details_pb2
from grpc_status import rpc_status

import equicore
from equicore_client import Client
from equicore_wire.v1 import service_pb2 as messages
from tests.support.clients import raw_stub
from tests.support.constrained import tender

BIDS = [("Leeds", "Northway", "4"), ("Leeds", "Swift", "6"), ("York", "Northway", "3"), ("York", "Swift", "8")]
TEAMS = [{"left": left, "right": right, "cost": cost} for left, right, cost in BIDS]
TERMS = {"buyers": "BUYERS_LEFT", "values": {"each": "10"}}
UNITS = {
    "leftQuantities": {"each": "3"},
    "rightQuantities": {"byAgent": {"texts": ["5", "unlimited"]}},
    "leftMinimums": {"each": "all"},
}
IN_TEAMS = {
    "teams": [TEAMS[0] | {"fixed": "1"}, TEAMS[1], TEAMS[2] | {"limit": "2"}, TEAMS[3]],
    "terms": TERMS,
    **UNITS,
}
PLAIN = {"teams": TEAMS, "terms": TERMS, **UNITS}


def listed(left, right, units):
    return {"left": {"values": left}, "right": {"values": right}, "units": {"texts": units}}


def request(game, kind=messages.SolveRequest, **fields):
    return json_format.ParseDict({"game": game, **fields}, kind())


def refusal(call, message):
    with pytest.raises(grpc.RpcError) as caught:
        call(message)
    return caught.value


@pytest.mark.parametrize(
    "game",
    [
        IN_TEAMS,
        PLAIN | {"pairLimits": {"byPair": {"texts": ["", "unlimited", "2", ""]}}, "fixed": listed([0], [0], ["1"])},
        {
            "left": ["Leeds", "York"],
            "right": ["Northway", "Swift"],
            "dense": {"rows": 2, "columns": 2},
            "terms": TERMS | {"costs": {"byPair": {"integers": [4, 6, 3, 8]}}},
            "leftQuantities": {"each": "3"},
            "rightQuantities": {"byAgent": {"doubles": [5, "Infinity"]}},
            "leftMinimums": {"byAgent": {"integers": [3, 3]}},
            "pairLimits": {"listed": listed([1], [0], ["2"])},
            "fixed": listed([0], [0], ["1"]),
        },
    ],
)
def test_every_form_gives_own_prices_and_true_totals(server, game):
    response = json_format.MessageToDict(raw_stub(server.address).Solve(request(game, listDeals=True)))
    (split,) = response["solution"]["imputations"]
    assert "FEATURE_CONSTRAINTS" in response["understood"]
    assert split["prices"]["exact"] == [deal["price"]["exact"] for deal in response["solution"]["deals"]]
    assert split["prices"]["values"] == [deal.price for deal in equicore.solve(tender()).trades] == [4, 6, 6.5, 8]
    assert (split["ownPrices"]["fixed"], split["ownPrices"]["rightGains"]["exact"]) == ([True, False], ["0", "3.5"])
    assert (split["right"]["totals"]["exact"], split["right"]["unlimited"]) == (["7", "0"], [1])


@pytest.mark.parametrize(
    "units",
    [
        {"teams": [{"left": "a", "right": "b", "weight": "1", "limit": "1"}]},
        {"teams": [{"left": "a", "right": "b", "weight": "1", "fixed": "1"}]},
        {"pairLimits": {"each": "1"}},
        {"rightMinimums": {"each": "0"}},
        {"leftQuantities": {"each": "unlimited"}},
        {"leftQuantities": {"byAgent": {"texts": ["unlimited"]}}},
        {"leftQuantities": {"byAgent": {"doubles": ["Infinity"]}}},
        {"leftQuantities": {"byAgent": {"packedDoubles": "AAAAAAAA8H8="}}},
    ],
)
def test_each_constraint_is_understood(server, units):
    game = {"teams": [{"left": "a", "right": "b", "weight": "1"}]} | units
    assert messages.FEATURE_CONSTRAINTS in raw_stub(server.address).Solve(request(game)).understood


def test_a_teams_own_limit_overrides_the_one_for_all_and_a_minimum_keeps_a_loss(server):
    teams = [{"left": "a", "right": "x", "weight": "5", "limit": "2"}, {"left": "a", "right": "y", "weight": "4"}]
    teams += [{"left": "a", "right": "z", "weight": "-1"}]
    units = {"leftQuantities": {"each": "9"}, "rightQuantities": {"each": "9"}, "rightMinimums": {"each": "1"}}
    solution = raw_stub(server.address).Solve(request({"teams": teams, "pairLimits": {"each": "1"}, **units})).solution
    assert (solution.trades.quantities.exact, solution.worth.exact) == (["2", "1", "1"], "13")


def test_a_response_goes_back_as_it_came(server):
    stub = raw_stub(server.address)
    solution = json_format.MessageToDict(stub.Solve(request(IN_TEAMS)).solution)
    (split,) = solution["imputations"]
    for claim in ("stable", "leximin"):
        assert stub.Verify(request(IN_TEAMS, messages.VerifyRequest, imputation=split, claim=claim)).verdict.ok
    assert stub.Solve(request(IN_TEAMS, start=split)).solution == stub.Solve(request(IN_TEAMS)).solution
    expected = equicore.explain(tender(), equicore.solve(tender()), left="Leeds").sentences
    for given in ({}, {"imputation": split}, {"imputation": split, "trades": solution["trades"]}):
        asked = request(IN_TEAMS, messages.ExplainRequest, agent={"side": "SIDE_LEFT", "name": "Leeds"}, **given)
        assert tuple(stub.Explain(asked).explanation.sentences) == expected


def test_infeasible_has_its_facts(server):
    error = refusal(raw_stub(server.address).Solve, request(PLAIN | {"rightQuantities": {"each": "2.5"}}))
    rpc_status.from_call(error).details[0].Unpack(info := error_details_pb2.ErrorInfo())
    assert (error.code(), info.reason) == (grpc.StatusCode.INVALID_ARGUMENT, "INFEASIBLE")
    assert error.details().startswith("game.left_minimums: 'Leeds' and 'York' need 6")
    assert dict(info.metadata) == {"side": "left", "agents": "0-1", "agent_count": "2", "needed": "6", "available": "5"}


@pytest.mark.parametrize(
    ("game", "message"),
    [
        (PLAIN | {"pairLimits": {"each": "-1"}}, "game.pair_limits.each: a limit cannot be negative"),
        (PLAIN | {"teams": [TEAMS[0], TEAMS[1] | {"limit": "few"}]}, "game.teams[1].limit: 'few' is not a number"),
        (PLAIN | {"teams": [TEAMS[0], TEAMS[1] | {"fixed": "unlimited"}]}, "game.teams[1].fixed: a fixed deal cannot"),
        (PLAIN | {"pairLimits": {"byPair": {"integers": [1]}}}, "by_pair.integers: 1 numbers for 4 pairs"),
        (PLAIN | {"pairLimits": {"listed": listed([0], [2], ["1"])}}, "listed.right[0]: the index 2 is out of range"),
        (PLAIN | {"pairLimits": {"listed": listed([0, 0], [0, 0], ["1", "2"])}}, "game.pair_limits.listed.units"),
        (PLAIN | {"fixed": listed([0, 1], [0], ["1"])}, "game.fixed.left: 2 indices for 1 units"),
        (PLAIN | {"fixed": listed([0, 0], [0, 0], ["1", "1"])}, "this pair has a fixed deal already"),
        (PLAIN | {"fixed": listed([0], [0], ["4"])}, "game.fixed: 'Leeds' has fixed deals for 4, above its quantity"),
        (PLAIN | {"leftMinimums": {"each": "4"}}, "game.left_minimums: 'Leeds' has a minimum of 4, above"),
        (PLAIN | {"leftMinimums": {"byPair": {}}}, "game.left_minimums.by_pair: a minimum belongs to an agent"),
        (PLAIN | {"rightMinimums": {"each": "all"}}, "game.right_minimums: 'Swift' is unlimited"),
        (PLAIN | {"leftQuantities": {"each": "unlimited"}, "leftMinimums": {}}, "are both unlimited"),
        (IN_TEAMS | {"fixed": listed([0], [0], ["1"])}, "game.fixed: give the fixed deals here or in the teams"),
        (IN_TEAMS | {"pairLimits": {"listed": {}}}, "game.pair_limits.listed: give the limits here or in the teams"),
    ],
)
def test_a_bad_game_is_refused_by_name(server, game, message):
    error = refusal(raw_stub(server.address).Solve, request(game))
    assert (error.code(), message in error.details()) == (grpc.StatusCode.INVALID_ARGUMENT, True), error.details()


def own(left, right, gains=("3.5",)):
    return {"left": left, "right": right, "leftGains": {"exact": gains}, "rightGains": {"exact": gains}}


def with_own(prices, kind=messages.VerifyRequest, field="imputation", **fields):
    split = {"left": {"exact": ["4", "2"]}, "right": {"exact": ["0", "0"]}, "ownPrices": prices}
    return request(IN_TEAMS, kind, **{field: split}, **fields)


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        (own([-1], [0]), ".left[0]: the index -1 is out of range"),
        (own([1], [2]), ".right[0]: the index 2 is out of range"),
        (own([1], []), ".right: 0 numbers for 1 deals"),
        (own([1], [0], ()), ".left_gains: 0 numbers for 1 deals"),
        (own([1], [0]) | {"fixed": [False, True]}, ".fixed: 2 numbers for 1 deals"),
        (own([1, 1], [0, 0], ("1", "1")), ": a pair is listed twice"),
    ],
)
def test_bad_own_prices_are_refused_by_name(server, prices, message):
    assert (
        refusal(raw_stub(server.address).Verify, with_own(prices))
        .details()
        .startswith(f"imputation.own_prices{message}")
    )


@pytest.mark.parametrize("prices", [own([0], [0]), own([0], [1]), own([1], [1]), own([1], [0], ("1e40",))])
def test_own_prices_for_the_wrong_pair_or_sum_are_not_stable(server, prices):
    stub, agent = raw_stub(server.address), {"side": "SIDE_LEFT"}
    assert stub.Verify(with_own(own([1], [0]))).verdict.ok
    assert not stub.Verify(with_own(prices)).verdict.ok
    assert refusal(stub.Solve, with_own(prices, messages.SolveRequest, "start")).details().startswith("start: ")
    error = refusal(stub.Explain, with_own(prices, messages.ExplainRequest, agent=agent))
    assert error.code() == grpc.StatusCode.INVALID_ARGUMENT


@pytest.mark.parametrize("with_constraints", [False, True])
def test_only_a_subscriber_that_asks_hears_such_a_run(server, with_constraints):
    stub, topic = raw_stub(server.address), f"tenders-{with_constraints}"
    plain = {"teams": TEAMS, "terms": TERMS}
    labels = [stub.Solve(request(game, topic=topic)).run for game in (IN_TEAMS, plain)]
    frames = stub.StreamEvents(messages.StreamEventsRequest(topic=topic, with_constraints=with_constraints))
    assert list(next(frames).opened.understood) == [messages.FEATURE_CONSTRAINTS] * with_constraints
    first = next(frames).batch
    assert (first.run, first.events[0].sequence) == (labels[0] if with_constraints else labels[1], 1)
    frames.cancel()


def test_the_limit_on_teams_bounds_the_deals_and_the_listed_pairs(start_server):
    server = start_server(max_agents=6, max_teams=36)
    game = equicore.Game.from_matrix([[2] * 6] * 6, left_quantities=6, right_quantities=6, pair_limits=1)
    with Client(server.address) as client:
        solution = client.solve(game)
        assert len(solution.trades) == 36
        assert client.verify(game, solution.imputation, "leximin")
        assert client.explain(game, solution, left=0) == equicore.explain(game, solution, left=0)
    for count in (37, 20_000):
        many = listed([0] * count, [0] * count, ["1"] * count)
        for units in ({"fixed": many}, {"pairLimits": {"listed": many}}):
            assert (
                "more than the limit of 36" in refusal(raw_stub(server.address).Solve, request(PLAIN | units)).details()
            )
