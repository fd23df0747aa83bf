"""Games with known exact answers, and the paper's traces."""

from fractions import Fraction

import pytest

import equicore
from tests.support.games import CASES, EXACT, expected_sides, sides

each_case = pytest.mark.parametrize("case", CASES.values(), ids=CASES)


@each_case
def test_every_concept_gives_the_known_answer(case, mode):
    game = equicore.Game.from_matrix(case["matrix"])
    start = equicore.Imputation(**case["start"]) if "start" in case else None
    found = {}
    for concept in EXACT:
        solution = equicore.solve(game, concept, start=start)
        assert solution.worth == Fraction(case["worth"])
        found |= solution.imputations
    assert {name: sides(each) for name, each in found.items()} == {
        name: expected_sides(case, name) for name in case["imputations"]
    }
    assert found["min-spread"].spread == Fraction(case["least_spread"])


@each_case
def test_roles_are_the_known_ones(case, mode):
    roles = equicore.classify(equicore.Game.from_matrix(case["matrix"]))
    assert {"left": list(roles.left.values()), "right": list(roles.right.values())} == case["agents"]
    for i, row in enumerate(case["teams"]):
        for j, role in enumerate(row):
            if role is None:
                with pytest.raises(KeyError, match="no team"):
                    roles.team(i, j)
            else:
                assert roles.team(i, j) == role


def story(name):
    case = CASES[name]
    game = equicore.Game.from_matrix(case["matrix"])
    details = ("name", "component", "components", "rotation", "team", "cause")
    events = list(equicore.stream_events(game, "leximin", start=equicore.Imputation(**case["start"])))
    assert sides(events[-1].solution.imputation) == expected_sides(case, "leximin")
    assert (events[0].kind, events[-1].kind) == ("started", "finished")
    return [
        (event.clock, event.kind, *(value for field in details if (value := getattr(event, field, None)) is not None))
        for event in events[1:-1]
    ]


def test_a_tight_team_counts_only_once_it_is_legitimate():
    assert story("legitimate-edge") == [
        (10, "sweep-started", "leximin"),
        (10, "activated", 1, "clockwise"),
        (20, "attached", 0, "clockwise", (0, 1)),
        (30, "settled", (0, 1), "both-sides"),
    ]


def test_only_the_minimal_subcomponent_settles():
    assert story("minimal-subcomponent") == [
        (20, "sweep-started", "leximin"),
        (20, "activated", 0, "clockwise"),
        (20, "attached", 1, "clockwise", (1, 0)),
        (20, "attached", 3, "clockwise", (3, 0)),
        (20, "attached", 2, "clockwise", (2, 3)),
        (20, "settled", (0, 1), "both-sides"),
        (20, "released", (2, 3)),
        (20, "activated", 3, "clockwise"),
        (20, "attached", 2, "clockwise", (2, 3)),
        (30, "settled", (2, 3), "both-sides"),
    ]


def test_trees_that_turn_the_same_way_do_not_stop_each_other():
    assert story("correction-same-direction") == [
        (0, "sweep-started", "leximin"),
        (0, "activated", 0, "clockwise"),
        (0, "activated", 1, "clockwise"),
        (Fraction(1, 2), "settled", (1,), "both-sides"),
        (1, "settled", (0,), "both-sides"),
    ]
