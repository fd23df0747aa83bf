"""No concept's wrong answer gets past its proof. Only the last sabotage gives a split outside the core."""

from importlib.metadata import distribution

import pytest

import equicore
from equicore.algorithms.engine.driver import Engine
from equicore.concepts import nucleolus
from equicore.concepts.methods import newton
from equicore.run import runner
from equicore.run.core import Core
from tests.support.games import EXACT, houses

ONE_END = ("left-optimal", "right-optimal")


def rejects(concept, **options):
    for run in (equicore.solve, lambda *given, **named: list(equicore.stream_events(*given, **named))):
        with pytest.raises(equicore.SolverError, match=f"{concept}.*(fails its proof|did not come within)"):
            run(houses(), concept, **options)


def test_every_built_in_concept_is_sabotaged_here():
    built_in = distribution("equicore").entry_points.select(group="equicore.solvers")
    assert built_in.names == {*EXACT, *ONE_END, "nash-welfare"}


@pytest.mark.parametrize("concept", ["leximin", "leximax", "min-spread", "extremes", *ONE_END])
def test_an_engine_that_does_not_move(concept, monkeypatch):
    start = equicore.solve(houses(), "nucleolus").imputation
    monkeypatch.setattr(Engine, "run_untraced", lambda *_: None)
    monkeypatch.setattr(Engine, "trace", lambda *_: iter(()))
    rejects(concept, start=start)


def test_an_engine_that_finds_only_the_first_end(monkeypatch):
    for name in ("run_untraced", "trace"):
        run = getattr(Engine, name)
        monkeypatch.setattr(
            Engine, name, lambda self, sweep, *rest, run=run: run(self, sweep, *rest) if "left" in sweep.name else ()
        )
    rejects("extremes")


@pytest.mark.parametrize("concept", ["fair-division", "nash-welfare"])
def test_a_core_whose_ends_are_wrong(concept, monkeypatch):
    highest = Core.highest
    monkeypatch.setattr(Core, "highest", property(lambda self: highest.__get__(self, Core) - 2))
    rejects(concept)


def test_methods_that_stop_at_an_end_of_the_core(monkeypatch):
    monkeypatch.setattr(nucleolus, "find_nucleolus", lambda core: core.imputation(core.lowest))
    rejects("nucleolus")
    monkeypatch.setattr(newton, "approach_optimum", lambda core: [(core.imputation(core.lowest + core.highest, 2), {})])
    rejects("nash-welfare")


@pytest.mark.parametrize("concept", [*EXACT, *ONE_END, "nash-welfare"])
def test_rounding_that_leaves_the_core(concept, monkeypatch):
    round_split = runner.round_split

    def overpay(*arguments):
        split = round_split(*arguments)
        return split._replace(right=split.right + 1)

    monkeypatch.setattr(runner, "round_split", overpay)
    rejects(concept, round_to=1)
