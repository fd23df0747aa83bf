"""`market.core`, and the example that is built on it."""

import json
import sys
from fractions import Fraction

import numpy as np
import pytest
from scipy import optimize, sparse

import equicore
from benchmarks import markets
from equicore.conformance import Conformance
from equicore.plugin import Market
from equicore_client import Client
from tests.support import oracles
from tests.support.commands import equicore_command
from tests.support.concepts import LEAST_VARIANCE, install_example, solve_by
from tests.support.games import as_game, houses, random_matrix, sides, vector
from tests.support.tools import ROOT, run

DISPATCH = ROOT / "examples" / "dispatch.csv"


def profits_at(core, shifts):
    return (core.base + core.sign * np.append(shifts, 0)[core.component]) * float(core.unit)


def corner(core, objective):
    """By a linear program on the view alone."""
    unit = sparse.eye_array(len(objective), format="csr")
    while True:
        rows, bounds = unit[core.arcs.head] - unit[core.arcs.tail], list(zip(core.lowest, core.highest, strict=True))
        shifts = optimize.linprog(-objective, rows, core.arcs.slack, bounds=bounds).x
        if not core.add_violated_arcs(shifts):
            return shifts


def test_the_view_is_the_core(share):
    for seed in share(range(80)):
        matrix, rng = random_matrix(seed), np.random.default_rng(seed)
        core, oracle = Market(as_game(matrix, seed)).core, oracles.Core(matrix)
        assert profits_at(core, core.highest) == pytest.approx(oracle.extreme(0)), seed
        assert vector(core.imputation(core.lowest)) == pytest.approx(oracle.extreme(1)), seed
        if len(core.lowest):
            by_agent, moving = rng.normal(size=len(core.base)), core.component >= 0
            shifts = corner(core, np.bincount(core.component[moving], (by_agent * core.sign)[moving]))
            assert profits_at(core, shifts) == pytest.approx(oracle.maximise(by_agent).x, abs=1e-6), seed
        for arcs in (core.arcs, *core.all_arcs()):
            ends = arcs.left, len(matrix) + arcs.right
            assert (core.base[ends[0]] + core.base[ends[1]] - matrix[arcs.left, arcs.right] == arcs.slack).all()
            assert (core.component[ends[0]] == arcs.tail).all() and (core.component[ends[1]] == arcs.head).all()


@pytest.mark.parametrize("error", [1e-13, 1e-6, 50])
def test_floats_are_moved_exactly_into_the_core_and_no_further_than_need_be(error, share):
    were_outside = 0
    for seed in share(range(60)):
        matrix, rng = random_matrix(seed), np.random.default_rng(seed)
        count = len(Market(as_game(matrix, seed)).core.lowest)
        if count:
            shifts = corner(Market(as_game(matrix, seed)).core, rng.normal(size=count))
            shifts += 10 * error * rng.uniform(-1, 1, count)
            core = Market(as_game(matrix, seed)).core
            were_outside += not oracles.in_core(matrix, *sides(core.imputation(shifts)))
            inside = core.move_inside(shifts)
            assert oracles.in_core(matrix, *sides(inside)), seed
            assert vector(inside) == pytest.approx(profits_at(core, shifts), abs=30 * error + 1e-11), seed
    assert were_outside > 1


def test_exact_shifts_stay_exact_and_the_view_cannot_be_changed():
    core = Market(houses()).core
    middle = equicore.solve(houses(), "fair-division").imputation
    assert core.move_inside(core.lowest + core.highest, 2) == middle
    third = [Fraction(2 * low + high, 3) for low, high in zip(core.lowest.tolist(), core.highest.tolist(), strict=True)]
    assert sides(core.move_inside(third))[0] == [30, 20]
    for array in (core.base, core.component, core.sign, core.lowest, core.highest, *core.arcs):
        with pytest.raises(ValueError, match="read-only"):
            array[:] = 0
    with pytest.raises(ValueError, match="a shift for each of 2 components"):
        core.imputation([1])
    with pytest.raises(ValueError, match=r"shifts\[1\]: expected a number"):
        core.move_inside([0.5, np.nan])


def test_no_corner_of_the_core_lies_downhill_from_least_variance(share):
    for seed in share(range(40)):
        matrix = random_matrix(seed)
        solution = solve_by(LEAST_VARIANCE, as_game(matrix, seed))
        profits = vector(solution.imputation)
        assert oracles.Core(matrix).maximise(-profits).x @ profits == pytest.approx(profits @ profits, rel=1e-5), seed
        assert not solution.gap_proved


@pytest.mark.parametrize("check", [name for name in vars(Conformance) if name.startswith("test_")])
def test_least_variance_conforms_on_a_real_and_a_large_dense_market(check, kernels):
    suite = Conformance()
    suite.solver = LEAST_VARIANCE
    suite.games = [equicore.read_game(DISPATCH), equicore.Game.from_matrix(markets.make("uniform", 150))]
    getattr(suite, check)()


def test_least_variance_is_short_installs_and_is_served(tmp_path, start_server):
    assert len((ROOT / "examples" / "least-variance" / "least_variance.py").read_text().splitlines()) < 60
    site = install_example("least-variance", tmp_path)
    arguments = "least-variance", "--market", DISPATCH, "--option", "tolerance=1e-11"
    assert run(sys.executable, "-m", "equicore.conformance", *arguments, env=site).count("ok  ") == 8
    server = start_server(env=site)
    with Client(server.address) as client:
        assert LEAST_VARIANCE.descriptor in client.list_solvers()
        assert client.solve(houses(), "least-variance") == solve_by(LEAST_VARIANCE)
    command = "solve", DISPATCH, "-c", "least-variance", "--server", server.address
    assert "said, but not proved, to be within" in equicore_command(*command).stdout
    assert json.loads(equicore_command(*command, "-f", "json").stdout)["gap_proved"] is False
