"""Limits on pairs and minimums, against exact cases and linear programs."""

import json
import math
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import equicore
from equicore import Infeasible, InvalidGame, Replay, Role
from tests.support.bounded_oracle import Market, Stable, random_market

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CASES = json.loads(Path(__file__).with_name("bounded_cases.json").read_text())
SEEDS = range(160)


def market_of(case):
    quantities = case["left_quantities"], case["right_quantities"]
    minimums = tuple(
        case.get(f"{side}_minimums", [0] * len(each)) for side, each in zip(("left", "right"), quantities, strict=True)
    )
    return Market(case["weights"], quantities, case.get("pair_limits"), minimums)


def gains_of(solution, name=None):
    trades = solution.trades if name is None else solution.trades_at(name)
    return [gain / trade.quantity for trade in trades for gain in (trade.left_gain, trade.right_gain)]


def deals_of(solution):
    return {(trade.left, trade.right): trade.quantity for trade in solution.trades}


def form_of(seed):
    return "matrix" if seed % 3 else "edges"


def solvable(seeds):
    markets = ((seed, random_market(seed, with_minimums=seed % 2)) for seed in seeds)
    return [(seed, market) for seed, market in markets if market.worth is not None]


@pytest.mark.parametrize("case", [each for each in CASES if "gains" in each], ids=lambda case: case["name"])
def test_exact_cases(case, mode):
    game = market_of(case).game()
    for concept, gains in case["gains"].items():
        solution = equicore.solve(game, concept)
        assert solution.worth == Fraction(case["worth"])
        assert [list(trade[:3]) for trade in solution.trades] == case["deals"]
        assert gains_of(solution) == [Fraction(gain) for deal in gains for gain in deal], concept
    assert [list(pair) for pair in equicore.classify(game).components.full_pairs] == case["full"]


def test_the_infeasible_case(mode):
    (case,) = (each for each in CASES if each.get("infeasible"))
    with pytest.raises(
        Infeasible, match="right_minimums: 0 and 1 need 3, but their partners can give only 2"
    ) as caught:
        equicore.solve(market_of(case).game())
    assert (caught.value.side, caught.value.agents, caught.value.needed, caught.value.available) == (
        "right",
        (0, 1),
        3,
        2,
    )


def test_every_concept_against_linear_programs(share):
    for seed, market in solvable(share(SEEDS)):
        game = market.game(form_of(seed))
        leximin = equicore.solve(game)
        assert leximin.worth == market.worth == leximin.imputation.left_total + leximin.imputation.right_total, seed
        stable = Stable(market, deals_of(leximin))
        assert gains_of(leximin) == stable.lexicographic(1), seed
        stable.set_floors(list(map(float, gains_of(leximin))))
        assert gains_of(equicore.solve(game, "leximax")) == stable.lexicographic(-1), seed
        assert equicore.solve(game, "min-spread").imputation.spread == pytest.approx(stable.least_spread()), seed
        ends = equicore.solve(game, "extremes")
        for name, first in (("left-optimal", 1), ("right-optimal", 0)):
            expected = [span[(first + at) % 2] for at, span in enumerate(stable.ranges)]
            assert gains_of(ends, name) == pytest.approx(expected), seed
        assert gains_of(equicore.solve(game, "fair-division")) == pytest.approx(
            [sum(each) / 2 for each in stable.ranges]
        )
        assert leximin.unique == all(high - low < 0.01 for low, high in stable.ranges), seed


def test_roles_and_full_pairs_against_linear_programs(share):
    for seed, market in solvable(share(SEEDS)):
        roles = equicore.classify(market.game(form_of(seed)))
        for team in market.teams:
            least, most = market.span(team.__eq__)
            assert roles.team(*team) == (Role.ESSENTIAL if least else Role.VIABLE if most else Role.SUBPAR), seed
            assert (team in roles.components.full_pairs) == (least == market.limit(*team)), seed
        for side, agents in enumerate((roles.left, roles.right)):
            for agent, role in agents.items():
                least, most = market.span(lambda team, side=side, agent=agent: team[side] == agent)
                sells_out = least == market.quantities[side][agent] > 0
                assert role == (Role.ESSENTIAL if sells_out else Role.VIABLE if most else Role.SUBPAR), seed


def test_a_true_witness_exactly_when_the_program_is_infeasible(share):
    refused = 0
    for seed in share(range(600)):
        market = random_market(seed, with_minimums=True)
        try:
            assert equicore.solve(market.game(form_of(seed))).worth == market.worth, seed
        except Infeasible as error:
            side, refused = ("left", "right").index(error.side), refused + 1
            offers = [
                min(
                    quantity,
                    sum(
                        market.limit(*team) or quantity
                        for team in market.teams
                        if team[1 - side] == partner and team[side] in error.agents
                    ),
                )
                for partner, quantity in enumerate(market.quantities[1 - side])
            ]
            needed = sum(market.minimum(side, agent) for agent in error.agents)
            assert (market.worth, error.needed, error.available) == (None, needed, sum(offers)), seed
            assert needed > sum(offers)
    assert refused > 10


def test_bounds_that_cost_nothing_change_no_answer(share):
    compared = 0
    for seed, market in solvable(share(range(400))):
        game, free = market.game(), Market(market.weights, market.quantities, market.limits).game()
        if not equicore.classify(game).components.full_pairs:
            zeros = [
                [None if market.limit(i, j) == 0 else w for j, w in enumerate(row)]
                for i, row in enumerate(market.weights)
            ]
            free = Market(zeros, market.quantities).game()
        has_loss = min(gains_of(equicore.solve(game)), default=0) < 0
        assert has_loss == (equicore.solve(free).worth > market.worth), seed
        for concept in () if has_loss else ("leximin", "leximax", "min-spread", "left-optimal", "nucleolus"):
            try:
                one = equicore.solve(game, concept).imputation
            except InvalidGame:
                assert (concept, bool(equicore.classify(game).components.full_pairs)) == ("nucleolus", True)
                continue
            other, compared = equicore.solve(free, concept).imputation, compared + 1
            assert (one.left.totals, one.right.totals) == (other.left.totals, other.right.totals), (seed, concept)
    assert compared > 50


def test_nash_welfare_is_near_the_optimum_and_refuses_a_loss(share):
    for seed, market in solvable(share(SEEDS)):
        game = market.game(form_of(seed))
        leximin = equicore.solve(game)
        if min(gains_of(leximin), default=0) < 0:
            with pytest.raises(InvalidGame, match="minimums make someone lose"):
                equicore.solve(game, "nash-welfare")
            continue
        solution, stable = equicore.solve(game, "nash-welfare"), Stable(market, deals_of(leximin))
        stable.set_floors([0] * len(stable.gains))
        # At the optimum of a concave function, no feasible direction has a positive slope.
        units = np.repeat([float(each) for each in deals_of(solution).values()], 2)
        paid = [
            (each / float(gain), *form)
            for each, gain, form in zip(units, gains_of(solution), stable.gains, strict=True)
            if gain
        ]
        if paid:
            best = stable.greatest(sum(slope * row for slope, row, _ in paid)) + sum(
                slope * constant for slope, _, constant in paid
            )
            assert best == pytest.approx(
                sum(each for each, gain in zip(units, gains_of(solution), strict=True) if gain), abs=0.01
            ), seed
        assert solution.gap_proved


def test_events_replay_to_the_answer_through_stable_splits(share):
    for seed, market in solvable(share(SEEDS)):
        game, concept = market.game(form_of(seed)), ("leximin", "leximax", "min-spread")[seed // 2 % 3]
        start = equicore.solve(game, "right-optimal").imputation
        *events, finished = equicore.stream_events(game, concept, start=start)
        replay = Replay()
        for event in events:
            replay.apply(event)
            assert equicore.verify(game, replay.current, "stable"), seed
        expected = equicore.solve(game, concept).imputation
        assert replay.current == finished.solution.imputation == expected, seed
        assert (replay.current.left.totals, replay.current.right.totals) == (
            expected.left.totals,
            expected.right.totals,
        )


def test_rounded_gains_stay_stable_and_every_agent_can_be_explained(share):
    for seed, market in solvable(share(SEEDS)):
        game = market.game(form_of(seed))
        for concept in ("leximin", "leximax"):
            rounded, solution = equicore.solve(game, concept, round_to=1), equicore.solve(game, concept)
            assert all(gain.denominator == 1 for gain in gains_of(rounded))
            assert (
                max(
                    (abs(one - other) for one, other in zip(gains_of(rounded), gains_of(solution), strict=True)),
                    default=0,
                )
                < 1
            )
            for side in ("left", "right"):
                for agent, margin in getattr(solution, side).items():
                    facts = equicore.explain(game, solution, **{side: agent})
                    assert facts.lowest <= facts.profit == margin <= facts.highest, seed
                    assert facts.limit != "none", seed


@pytest.mark.parametrize("scale", [2**54, 10**30, Fraction(1, 3)])
def test_answers_scale_with_the_weights(scale, share):
    for seed, market in solvable(share(range(60))):
        for concept in ("leximin", "leximax", "left-optimal"):
            small, large = (equicore.solve(market.game(form_of(seed), each), concept) for each in (1, scale))
            for one, other in ((small.left.totals, large.left.totals), (small.right.totals, large.right.totals)):
                assert [total * scale for total in one.values()] == list(other.values()), seed


def test_larger_markets_reach_the_programs_worth(share):
    for seed in share(range(24)):
        rng = np.random.default_rng(seed)
        shape = rng.integers(10, 45, 2)
        quantities = tuple(rng.integers(1, 9, count).tolist() for count in shape)
        minimums = tuple([each // 3 * (seed % 2) for each in side] for side in quantities)
        weights = rng.integers(-3, [6, 1000][seed // 2 % 2], shape).tolist()
        market = Market(weights, quantities, rng.integers(1, 3, shape).tolist(), minimums)
        if market.worth is not None:
            assert {
                equicore.solve(market.game(form_of(seed)), concept).worth for concept in ("leximin", "min-spread")
            } == {market.worth}


def test_time_does_not_grow_with_the_limits():
    big = 10**15
    game = equicore.Game.from_matrix(
        [[5, 4], [3, 1]], left_quantities=3 * big + 1, right_quantities=3 * big, pair_limits=2 * big
    )
    assert Market([[5, 4], [3, 1]], ([301, 301], [300, 300]), [[200, 200], [200, 200]]).worth == 20 * 100 + 2
    assert equicore.solve(game).worth == 20 * big + 2


def test_a_fixed_deal_is_priced_at_cost_and_counts_towards_quantities():
    game = equicore.Game.from_values(
        values=10, costs=[[6, 7], [2, 3]], left=["Old", "New"], right=["Leeds", "York"], buyers="right",
        left_quantities=[5, math.inf], right_quantities=4, fixed={("Old", "Leeds"): 3},
    )  # fmt: skip
    solution = equicore.solve(game)
    assert list(solution.trades) == [("Old", "Leeds", 3, 6), ("New", "Leeds", 1, 2), ("New", "York", 4, 3)]
    assert (solution.worth, dict(solution.right.totals)) == (48, {"Leeds": 20, "York": 28})
    assert solution.unmatched == ({"Old": 2, "New": math.inf}, {})
    assert equicore.classify(game).team("Old", "Leeds") == Role.ESSENTIAL
    assert "was fixed beforehand" in str(equicore.explain(game, solution, right="Leeds"))


def test_explain_tells_of_a_limit_and_of_a_loss():
    game = market_of(CASES[0]).game()
    assert "stands at its limit" in str(equicore.explain(game, equicore.solve(game), left=0))
    game = equicore.Game.from_matrix([[10, 2]], left=["Ann"], right=["Hull", "York"], right_minimums=[0, 1])
    assert "draw Ann from a better deal with Hull" in str(equicore.explain(game, equicore.solve(game), right="York"))


def test_compare_leaves_out_the_nucleolus_of_a_full_pair():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        comparison = equicore.compare(market_of(CASES[0]).game())
    assert "nucleolus" not in comparison
    assert ["left out nucleolus" in str(each.message) for each in caught] == [True]


def test_a_loss_may_pass_every_weight_many_times_over(mode):
    """Serving the last right agent moves each left agent from a deal of 9 to one of 1."""
    count = 60
    edges = [(at, at, 9) for at in range(count)] + [(at, at + 1, 1) for at in range(count)]
    solution = equicore.solve(equicore.Game.from_edges(edges, right_minimums=dict.fromkeys(range(1, count + 1), 1)))
    assert (solution.worth, solution.right[count]) == (count, -8 * count)
