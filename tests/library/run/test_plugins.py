import sys
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import pytest

import equicore
from equicore import Imputation, Registry, SolverError
from equicore.conformance import Conformance
from equicore.plugin import Answer, Drive, Sweep, checkpoint
from equicore_client import Client, Replay
from tests.support import oracles
from tests.support.commands import equicore_command
from tests.support.concepts import CAPPED, Custom, install_example, solve_by
from tests.support.games import CASES, as_game, houses, random_matrix, sides, vector
from tests.support.servers import WITH_FAULTY_PLUGINS
from tests.support.tools import ROOT, run

CHECKS = [name for name in vars(Conformance) if name.startswith("test_")]


def solve_with(steps, **descriptor):
    return solve_by(Custom(steps, **descriptor))


def conform(solver, check):
    suite = Conformance()
    suite.solver = solver
    getattr(suite, check)()


@pytest.mark.parametrize("check", CHECKS)
@pytest.mark.parametrize("concept", [*(each.name for each in equicore.list_solvers()), "capped-leximin"])
def test_concepts_conform(concept, check, set_mode):
    set_mode("compiled")
    conform(CAPPED if concept == "capped-leximin" else Registry.installed().get(concept), check)


def test_the_conformance_suite_catches_what_it_is_for():
    def swallowing(market):
        with suppress(BaseException):
            checkpoint("working")
        yield Answer("custom")

    def fixed_cap(market):
        yield Sweep("lift", Drive.LIFT_LEAST)
        yield Sweep("up", Drive.FAVOUR_LEFT, ceiling=market.imputation.greatest + 1)
        yield Answer("custom")

    def untold(market):
        yield Answer("custom", equicore.solve(market.game).imputation)

    failures = {
        "test_it_stops_when_interrupted": swallowing,
        "test_the_start_does_not_matter": swallowing,
        "test_profits_scale_with_the_weights": fixed_cap,
        "test_a_stream_stays_in_the_core_and_ends_at_the_answer": untold,
    }
    for check, steps in failures.items():
        with pytest.raises(AssertionError, match="but not for the matrix"):
            conform(Custom(steps), check)


def test_capped_leximin_equals_its_linear_programs(share):
    for seed in share(range(50)):
        core = oracles.Core(random_matrix(seed))
        found = equicore.solve(as_game(random_matrix(seed), seed), "capped-leximin", registry=Registry([CAPPED]))
        assert vector(found.imputation) == pytest.approx(core.leximin(core.leximax().max() + 1e-9), abs=1e-5), seed


def test_the_example_plugin_installs_and_is_served(tmp_path, start_server):
    site = install_example("capped-leximin", tmp_path)
    assert "FAILED" not in run(sys.executable, "-m", "equicore.conformance", "capped-leximin", env=site)
    game = equicore.Game.from_matrix(CASES["three-concepts-differ"]["matrix"])
    with Client(start_server(env=site).address) as client:
        assert CAPPED.descriptor in client.list_solvers()
        solution, events = (client.solve(game, "capped-leximin"), list(client.stream_events(game, "capped-leximin")))
    assert sides(solution.imputation) == ([70, 6, 8, 70], [66, 70, 60, 48])
    assert [event.name for event in events if event.kind == "sweep-started"] == ["cap", "lift"]
    assert Replay(events[:-1]).current == solution.imputation


@pytest.mark.parametrize("third", [Fraction(1, 3), Fraction(1, 3 * 10**30)])
def test_a_sweeps_bounds_may_lie_off_the_grid(third, mode):
    def steps(market):
        yield Sweep("leximin", Drive.LIFT_LEAST)
        yield Sweep("left", Drive.FAVOUR_LEFT, floor=10 + third)
        yield Answer("custom")

    assert sides(solve_with(steps).imputation)[1] == [10 + third, 50 + third]


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([], "gave no answer"),
        (["answer"], "not a Sweep or an Answer"),
        ([Sweep("odd", "sideways")], "not a Sweep or an Answer"),
        ([Answer("a"), Answer("a")], "distinct name"),
        ([Answer("a", Imputation([170, 0], [0, 0]))], "fails its proof.*would leave"),
        ([Answer("a", Imputation([170], [0, 0]))], "1 profits for 2 agents"),
        ([Answer("a", Imputation([55, 45], [15, 55]), "leximin")], "fails its proof.*could gain"),
        ([Answer("a", claim=lambda game, split: equicore.verify(game, split, "nucleolus"))], "fails its proof"),
        ([Sweep("low", Drive.LIFT_LEAST, ceiling=5)], "starts outside its own floor or ceiling"),
    ],
)
def test_a_plugins_fault_is_its_own_and_is_named(steps, message):
    with pytest.raises(SolverError, match=f"'custom'.*{message}"):
        solve_with(lambda market: iter(steps))


def test_a_descriptor_binds():
    with pytest.raises(SolverError, match="must report its gap"):
        solve_with(lambda market: iter([Answer("a")]), exact=False)
    with pytest.raises(equicore.GameTooLarge, match="at most 1 agents on the smaller side"):
        solve_with(lambda market: iter([Answer("a")]), max_pairs=1)


@pytest.mark.parametrize(
    ("claim", "is_proved"),
    [
        ("core", False),
        (equicore.verify, False),
        (lambda game, split: equicore.Verdict("near", "", gap=0.6), False),
        (lambda game, split: equicore.Verdict("near", "", gap=0.5), True),
    ],
)
def test_a_gap_is_called_proved_only_where_a_check_has_proved_it(claim, is_proved):
    solution = solve_with(lambda market: iter([Answer("a", claim=claim, gap=0.5)]), exact=False)
    assert (solution.gap, solution.gap_proved) == (0.5, is_proved)


@pytest.mark.parametrize(
    ("claim", "traits", "direction"),
    [("leximax", {}, "less"), ("core", {"explains": "less"}, "less"), ("core", {}, "more")],
)
def test_a_copy_of_leximax_is_explained_as_it_declares(claim, traits, direction, server):
    solution = solve_with(lambda market: iter([Sweep("s", Drive.LOWER_GREATEST), Answer("a", claim=claim)]), **traits)
    with Client(server.address) as client:
        for explain in (equicore.explain, client.explain):
            assert explain(houses(), solution, left="ann").direction == direction


def test_a_solution_that_states_no_direction_takes_its_concepts(server):
    solution = replace(equicore.solve(houses(), "leximax"), explains=None)
    with Client(server.address) as client:
        for explain in (equicore.explain, client.explain):
            assert explain(houses(), solution, left="ann").direction == "less"
            assert explain(houses(), replace(solution, concept="unknown"), left="ann").direction == "more"


def test_the_conformance_command_helps():
    helped = run(sys.executable, "-m", "equicore.conformance", "--help")
    assert all(each in helped for each in ("usage: python -m equicore.conformance", "--market FILE", "example:"))


def test_the_registry_refuses_duplicates_and_what_is_no_solver():
    for solver, message in (
        (Custom(iter, name="leximin"), "registered already"),
        (object(), "needs a"),
        (Custom(iter, name="A b"), "lower-case"),
    ):
        with pytest.raises(SolverError, match=message):
            Registry.installed().add(solver)


def test_broken_installed_plugins_are_reported_and_spoil_nothing():
    listing = equicore_command("concepts", env=WITH_FAULTY_PLUGINS)
    assert listing.returncode == 0
    for problem in ("no attribute 'Missing'", "its descriptor calls it 'greedy'", "its name is taken by equicore"):
        assert problem in listing.stderr
    market = ROOT / "examples" / "housing.csv"
    assert equicore_command("solve", market, env=WITH_FAULTY_PLUGINS).returncode == 0
    broken = equicore_command("solve", market, "-c", "unloadable", env=WITH_FAULTY_PLUGINS)
    assert (broken.returncode, "the plugin for 'unloadable' is broken" in broken.stderr) == (4, True)
