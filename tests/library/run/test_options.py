"""A concept's typed options, from the library, the service and the command."""

import enum
import json
from dataclasses import dataclass, make_dataclass
from fractions import Fraction

import pytest

import equicore
from equicore import InvalidGame, Option
from equicore.plugin import Answer
from equicore_wire.v1 import service_pb2 as messages
from tests.support.clients import raw_stub, until_finished
from tests.support.commands import equicore_command
from tests.support.concepts import Custom, solve_by
from tests.support.games import houses, sides
from tests.support.servers import WITH_FAULTY_PLUGINS

HOUSES = "left,right,weight\nann,loft,70\nann,barn,110\nbob,barn,100\n"
LEANING = {"floor": Fraction(25, 2), "side": "right"}
LEANT = ([22.5, 12.5], [47.5, 87.5])


class Mood(enum.Enum):
    CALM = "calm"


@dataclass(frozen=True)
class Everything:
    count: int
    cap: Fraction | None = None
    ratio: float = 0.5
    strict: bool = False
    label: str = ""
    mood: Mood = Mood.CALM


def received(**options):
    seen = []
    solve_by(Custom(lambda market: [seen.append(market.options) or Answer("a")], options=Everything), options=options)
    return seen[0]


def test_values_and_their_texts_arrive_typed():
    expected = Everything(3, Fraction(1, 10), 0.25, True, "7", Mood.CALM)
    assert received(count=3, cap=0.1, ratio=Fraction(1, 4), strict=True, label=7, mood=Mood.CALM) == expected
    assert received(count="3", cap="1/10", ratio="0.25", strict="TRUE", label="7", mood="calm") == expected
    assert received(count=1, ratio=None) == Everything(1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "options.count: custom requires it"),
        ({"count": 1.5}, "options.count: expected a whole number"),
        ({"count": True}, "options.count: 'true' is not a number"),
        ({"count": 1, "cop": 1}, "no option 'cop', only count, cap"),
        ({"count": 1, "ratio": "1e999"}, "options.ratio: .* too large"),
        ({"count": 1, "strict": "maybe"}, "options.strict: 'maybe' is not one of"),
        ({"count": 1, "mood": "cross"}, "options.mood: 'cross' is not one of calm"),
        ({"count": [1]}, "'count': expected text, a number or a bool"),
    ],
)
def test_bad_options_are_refused_before_any_work(options, message):
    registry = equicore.Registry([Custom(iter, options=Everything)])
    with pytest.raises(InvalidGame, match=message):
        equicore.stream_events(houses(), "custom", options=options, registry=registry)


def test_a_declaration_that_cannot_travel_is_refused():
    for kind in (dict, make_dataclass("Listed", [("caps", list[int])])):
        with pytest.raises(TypeError, match="must be a"):
            Custom(None, options=kind)
    with pytest.raises(equicore.SolverError, match="must be given as a dataclass"):
        equicore.Registry([Custom(iter, options=(Option("cap", "exact"),))])


def test_the_sdk_sends_options_and_lists_them(client):
    (leans,) = (each for each in client.list_solvers() if each.name == "leans")
    assert leans.options == (
        Option("floor", "exact", False, "0", (), "What everyone keeps."),
        Option("side", "text", False, "left", ("left", "right")),
    )
    solution = client.solve(houses(), "leans", options=LEANING)
    assert sides(solution.imputation) == LEANT
    assert list(client.stream_events(houses(), "leans", options=LEANING))[-1].solution == solution
    with client.subscribe("leaning", only_new=True) as subscription:
        assert client.solve_many([houses()], "leans", options=LEANING, topic="leaning") == [solution]
        assert until_finished(subscription)[-1].solution == solution
    for concept, options, message in (("leans", {"floor": -1}, "not be negative"), ("leximin", LEANING, "no option")):
        with pytest.raises(InvalidGame, match=message):
            client.solve(houses(), concept, options=options)


def test_explain_on_the_wire_solves_with_options(server):
    game = {"dense": {"rows": 2, "columns": 2, "weights": {"integers": [70, 110, 0, 100]}}}
    request = messages.ExplainRequest(game=game, agent={"side": 1}, concept="leans", options={"floor": "5"})
    response = raw_stub(server.address).Explain(request)
    assert (response.explanation.profit.exact, response.understood) == ("65", [messages.FEATURE_OPTIONS])


def test_the_command_takes_options_and_lists_them():
    def run(*arguments):
        return equicore_command(*arguments, input=HOUSES, env=WITH_FAULTY_PLUGINS)

    leaning = "-", "-c", "leans", "--option", "floor=12.5", "--option", "side=right"
    assert json.loads(run("solve", *leaning, "-f", "json").stdout)["imputations"]["leans"]["left"]["bob"] == "12.5"
    assert "left,bob,barn,12.5,30\n" in run("compare", *leaning, "-c", "leximin", "-f", "csv").stdout
    assert "gets 12.50 of their 100" in run("explain", leaning[0], "bob", *leaning[1:]).stdout
    assert '"bob": "12.5"' in run("events", *leaning, "-f", "json", "--kind", "finished").stdout
    assert "side=left|right  left" in run("concepts").stdout
    assert "floor=EXACT side=left|right" in run("concepts", "-f", "csv").stdout
    for command, option, message in (("solve", "floor", "not NAME=VALUE"), ("compare", "floor=1", "none of these")):
        refused = run(command, "-", "--option", option)
        assert (refused.returncode, message in refused.stderr) == (2, True)
