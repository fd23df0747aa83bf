"""Streams: every state is in the core, and the story obeys the paper's rules."""

import dataclasses
import hashlib
import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import equicore
from equicore import events as kinds
from equicore.algorithms.engine import EVENTS_VERSION
from equicore.runtime.tuning import tuning
from tests.support import oracles
from tests.support.games import CASES, EXACT, SWEPT, as_game, from_vector, houses, random_matrix, sides


def told(seed, concept):
    matrix = random_matrix(seed)
    game = as_game(matrix, seed)
    vertex = oracles.Core(matrix).random_vertex(np.random.default_rng(seed))
    start = from_vector(vertex, len(matrix)) if seed % 4 else None
    return matrix, game, list(equicore.stream_events(game, concept, start=start))


@pytest.mark.parametrize("concept", SWEPT)
def test_a_replay_stays_in_the_core_and_ends_at_the_answer(concept, share):
    for seed in share(range(50)):
        matrix, game, events = told(seed, concept)
        best, replay = oracles.worth(matrix), equicore.Replay()
        for event in events[:-1]:
            replay.apply(event)
            assert oracles.in_core(matrix, *sides(replay.current), best), (seed, event)
        solution = equicore.solve(game, concept)
        assert events[-1].solution == solution
        assert replay.current == list(solution.imputations.values())[-1]


def test_a_replay_gives_the_profits_between_events():
    case = CASES["legitimate-edge"]
    game = equicore.Game.from_matrix(case["matrix"])
    replay = equicore.Replay(equicore.stream_events(game, start=equicore.Imputation(**case["start"])))
    assert sides(replay.at(0)) == ([60, 10], [40, 50, 0])
    assert sides(replay.at("15.5")) == ([60, 15.5], [40, 44.5, 0])
    assert sides(replay.at(25, "leximin")) == ([65, 25], [35, 35, 0])
    assert sides(replay.at(99)) == ([70, 30], [30, 30, 0])


def test_a_replay_follows_a_falling_clock_and_each_sweep():
    game = equicore.Game.from_matrix(CASES["three-concepts-differ"]["matrix"])
    replay = equicore.Replay(equicore.stream_events(game, "min-spread"))
    assert sides(replay.at(1000, "narrow"))[0] == [100, 36, 28, 90]
    assert sides(replay.at(95, "narrow"))[0] == [95, 31, 28, 90]
    assert sides(replay.at(0, 1))[0] == [92, 28, 28, 90]
    ends = equicore.Replay(equicore.stream_events(game, "extremes"))
    assert ends.at(10**6, "left-optimal") == equicore.solve(game, "extremes").imputation


def patterned(size, dice, density=1):
    """Made without random numbers, whose streams NumPy may change."""
    i, j = np.indices((size, size + 2))
    weights = i * j + (i * i + 3 * j**3) % dice
    return weights if density == 1 else sparse.coo_array(weights * ((7 * i * i + 13 * j + i * j) % 97 < 97 * density))


def with_terms(matrix, *terms):
    """Each agent has quantities, and the terms add "limits", "minimums" or "fixed"."""
    left, right = map(np.arange, matrix.shape)
    keywords = {"left_quantities": 1 + left % 4, "right_quantities": 1 + right * right % 5}
    teams = sparse.coo_array(matrix)
    if "limits" in terms:
        keywords["pair_limits"] = 1
    if "minimums" in terms:
        keywords["right_minimums"] = {int(at): 1 for at in np.unique(teams.col[teams.data > 0])[::3]}
    if "fixed" in terms:
        keywords["fixed"] = {(int(teams.row[-1]), int(teams.col[-1])): 1}
    return equicore.Game.from_matrix(matrix, **keywords)


DENSE = [patterned(9, 7), patterned(70, 7), patterned(70, 1009)]
SPARSE = [patterned(40, 7, 0.2), patterned(300, 1009, 0.05)]
DIGESTS = {
    "dense": (DENSE, (), "251ee1f434e6f027"),
    "sparse": (SPARSE, (), "24bd3f57402e5564"),
    "renumbered": (SPARSE, (), "47c92883b7108519"),
    "quantities": (DENSE + SPARSE, ("quantities",), "c81a3624f314b55a"),
    "limits": (DENSE + SPARSE, ("limits",), "bfdbe516799e93f1"),
    "minimums": (DENSE + SPARSE, ("minimums",), "144a80fc7b81fc30"),
    "all-terms": (DENSE + SPARSE, ("limits", "minimums", "fixed"), "bcdae76fb1457814"),
}


@pytest.mark.parametrize("case", DIGESTS)
def test_the_events_of_this_version_have_not_changed(case, set_mode, monkeypatch):
    """Streams resume by running again, so new events need a new EVENTS_VERSION, and then new digests."""
    matrices, terms, expected = DIGESTS[case]
    set_mode("compiled")
    assert (tuning.teams_before_renumbering, tuning.patch) == (200_000, 4_096)  # these change the events too
    if case == "renumbered":
        monkeypatch.setattr(tuning, "teams_before_renumbering", 1)
        monkeypatch.setattr(tuning, "patch", 16)
    digest = hashlib.sha256()
    for matrix, concept in itertools.product(matrices, SWEPT):
        game = with_terms(matrix, *terms) if terms else as_game(matrix)
        started, *events, finished = equicore.stream_events(game, concept)
        exactly = [(event.kind, *map(str, dataclasses.astuple(event))) for event in events]
        whole = sides(started.imputation), [*map(tuple, started.components)], exactly, list(finished.solution.matching)
        digest.update(repr(whole).encode())
        if terms:
            deals = [tuple(map(str, trade)) for trade in finished.solution.trades]
            digest.update(repr((deals, [*map(tuple, started.components.full_pairs)])).encode())
    assert (EVENTS_VERSION, digest.hexdigest()[:16]) == ("5", expected)


def test_a_replay_refuses_a_gap():
    with pytest.raises(ValueError, match="expected number 1, got 3"):
        equicore.Replay(equicore.stream_events(houses(), after=2))


@pytest.mark.parametrize("concept", SWEPT)
def test_components_move_between_the_sets_as_the_paper_allows(concept):
    causes = set()
    for seed in range(120):
        _, game, events = told(seed, concept)
        assert [event.sequence for event in events] == list(range(1, len(events) + 1))
        components, replay, place = events[0].components, equicore.Replay(events[:1]), {}
        for before, event in itertools.pairwise(events[:-1]):
            replay.apply(event)
            if isinstance(event, kinds.SweepStarted):
                assert "active" not in place.values()
                place, sign = dict.fromkeys(range(components.fundamental_count), "bin"), event.direction
                continue
            assert event.clock >= before.clock if sign == "rising" else event.clock <= before.clock
            if team := getattr(event, "team", None):
                assert replay.current.left[team[0]] + replay.current.right[team[1]] == game.weight(*team)
            if isinstance(event, kinds.Attached):
                assert place[event.parent] == "active"
                gaining, losing = (0, 1) if event.rotation == "clockwise" else (1, 0)
                assert team[gaining] in components[event.component][gaining]
                assert team[losing] in components[event.parent][losing]
            starts = event.kind in ("activated", "attached")
            for component in [event.component] if starts else event.components:
                assert place[component] == ("bin" if starts else "active"), (seed, event)
                place[component] = "active" if starts else "bin" if event.kind == "released" else "settled"
            causes.add(getattr(event, "cause", None))
        assert set(place.values()) <= ({"settled", "bin"} if concept == "min-spread" else {"settled"})
    assert {"met-frozen", "met-repaired", "bound" if concept != "leximin" else "both-sides"} <= causes


def test_two_trees_that_turn_against_each_other_settle_together():
    game = equicore.Game.from_matrix([[10, 18], [0, 10]])
    events = equicore.stream_events(game, start=equicore.Imputation([10, 0], [0, 10]), kinds=["settled"])
    assert [(e.clock, e.components, e.cause, e.team) for e in events] == [(Fraction(1), (0, 1), "met-opposing", (0, 1))]


@pytest.mark.parametrize("concept", EXACT)
def test_a_stream_resumes_after_any_event(concept):
    events = list(equicore.stream_events(houses(), concept))
    for after in range(len(events) + 2):
        assert list(equicore.stream_events(houses(), concept, after=after)) == events[after:]


@pytest.mark.parametrize(
    ("left", "right", "message"),
    [
        ({"ann": 0, "bob": 0}, {"loft": 70, "barn": 100}, r"team \('ann', 'barn'\) would leave.* 10 too little"),
        ({"ann": 50, "bob": 30}, {"loft": 30, "barn": 70}, "add up to 180"),
        ({"ann": 80, "bob": 30}, {"loft": -10, "barn": 70}, "right 'loft' is -10"),
        ({"ann": 40}, {"loft": 30, "barn": 70}, "start.left: there is no profit for 'bob'"),
        ({"ann": 40, "eve": 30}, {"loft": 30, "barn": 70}, "start.left: 'eve' is not an agent"),
    ],
)
def test_a_bad_start_is_refused_with_the_reason(left, right, message):
    with pytest.raises(equicore.InvalidGame, match=message):
        equicore.stream_events(houses(), start=equicore.Imputation(left, right))
