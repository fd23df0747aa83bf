"""Limits on pairs, minimums, fixed deals and unlimited quantities through both clients."""

import math
from fractions import Fraction

import numpy as np
import pytest

import equicore
from equicore import Game, Imputation, Infeasible, InvalidGame, Replay
from tests.support.clients import until_finished
from tests.support.constrained import constrained_games, tender

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CONCEPTS = "leximin", "leximax", "min-spread", "extremes", "fair-division", "nucleolus"


def outcome(call, *arguments, **options):
    try:
        return call(*arguments, **options)
    except Infeasible as error:
        return str(error), error.side, error.agents, error.needed, error.available
    except InvalidGame:
        return "refused"


def totals(imputation):
    return dict(imputation.left.totals), dict(imputation.right.totals)


def all_of(solution):
    """With what equality leaves out."""
    splits = [(totals(each), each.least, each.greatest) for each in solution.imputations.values()]
    gains = [(deal.left_gain, deal.right_gain) for name in solution.imputations for deal in solution.trades_at(name)]
    return solution, splits, gains, solution.unmatched, solution.paid, solution.unique


def states(events):
    replay = Replay()
    return [(replay.apply(event), replay.current, totals(replay.current)) for event in events]


def answers(caller, game, concept):
    """`caller` is the library or a client."""
    solution, roles = caller.solve(game, concept), caller.classify(game)
    split, events = solution.imputation, list(caller.stream_events(game, concept))
    other = equicore.solve(game, "extremes").imputation
    return {
        "solve": all_of(solution),
        "rounded": outcome(lambda: all_of(caller.solve(game, concept, round_to=Fraction(1, 100)))),
        "start": outcome(lambda: list(caller.stream_events(game, start=other))),
        "classify": (roles, dict(roles.components.full_pairs)),
        "events": (events, states(events)),
        "verify": [outcome(caller.verify, game, split, claim) for claim in ("stable", "leximin", "left-optimal")],
        "margins alone": caller.verify(game, Imputation(dict(split.left), dict(split.right))),
        "explain": outcome(caller.explain, game, solution, left=game.left[0]),
    }


def test_every_call_equals_the_librarys(client):
    kinds = set()
    for seed, game in constrained_games(range(60)):
        concept = CONCEPTS[seed % len(CONCEPTS)]
        here = outcome(answers, equicore, game, concept)
        assert outcome(answers, client, game, concept) == here, seed
        kinds.add(type(here))
    assert kinds == {dict, tuple, str}


def test_larger_games_break_ties_as_the_library_does(client):
    for seed, game in constrained_games(range(150), most=9):
        assert outcome(client.solve, game) == outcome(equicore.solve, game), seed


def test_a_subscriber_gets_own_prices_and_totals_without_the_game(client):
    games = [tender(), *(game for _, game in constrained_games(range(40)))]
    with client.subscribe("constrained", only_new=True) as subscription:
        for game in games:
            if isinstance(outcome(client.solve, game, topic="constrained"), equicore.Solution):
                heard, told = until_finished(subscription), list(equicore.stream_events(game))
                deals, expected = heard[-1].solution.trades, told[-1].solution.trades
                assert [(*each[2:], each.left_gain) for each in deals] == [(*e[2:], e.left_gain) for e in expected]
                assert sums(heard) == sums(told)
    assert client.solve(tender()).unmatched.right == {"Northway": 2, "Swift": math.inf}


def test_a_subscriber_resumes_and_filters_within_such_a_run(client):
    client.solve(tender(), topic=(topic := f"resumed-{id(client)}"))
    with client.subscribe(topic) as subscription:
        first, *rest = until_finished(subscription)
    with client.subscribe(topic, cursor=first.cursor) as resumed, client.subscribe(topic, kinds=["finished"]) as ends:
        assert until_finished(resumed) == rest == list(equicore.stream_events(tender(), after=1))
        assert next(ends) == rest[-1]


def sums(events):
    return [[list(side.values()) for side in state[2]] for state in states(events)]


def test_infeasible_has_the_callers_ids_in_every_call(client):
    game = Game.from_matrix([[1, 1]], right=[7, ("york", 2)], left_quantities="1.5", right_minimums="all")
    calls = [
        lambda caller: caller.solve(game),
        lambda caller: caller.classify(game),
        lambda caller: list(caller.stream_events(game)),
        lambda caller: caller.verify(game, Imputation([0], [0, 0])),
    ]
    expected = outcome(equicore.solve, game)
    assert expected[1:] == ("right", (7, ("york", 2)), 2, Fraction(3, 2))
    assert [outcome(call, client) for call in calls] == [expected] * len(calls)
    assert outcome(client.solve, game, topic="infeasible") == expected


@pytest.mark.parametrize(("step", "is_whole"), [(1, True), (2, False)])
def test_infeasible_for_very_many_agents(client, step, is_whole):
    minimums = (np.arange(6000) % step == 0).astype(int)
    game = Game.from_matrix(np.ones((1, 6000), int), left_quantities=2500, right_minimums=minimums)
    (message, side, agents, *amounts), expected = outcome(client.solve, game), outcome(equicore.solve, game)
    assert (message, side, *amounts) == (*expected[:2], *expected[3:])
    assert (agents, agents == expected[2]) == (expected[2][: len(agents)], is_whole)


def test_descriptors_say_who_takes_limits(client):
    offered = {each.name: each for each in client.list_solvers()}
    assert offered["leximin"].takes_limits
    assert not offered["gated"].takes_limits
    with pytest.raises(InvalidGame, match="gated does not take limits on pairs or minimums"):
        client.solve(tender(), "gated")
