"""When kernels are compiled, and that long work can be stopped."""

import os
import re
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest

import equicore
from benchmarks import markets
from equicore.runtime.checkpoints import Interrupted, watching
from equicore.runtime.kernels import loader
from equicore.runtime.kernels.arithmetic import COMPILED
from equicore.runtime.kernels.grouping import group_by
from equicore.runtime.kernels.native import private_names
from equicore.runtime.long_list import LongList
from tests.support.tools import ROOT, run

SOLVE = """
import sys, equicore, numpy
equicore.solve(equicore.Game.from_matrix(numpy.tri({0})))
print("numba" in sys.modules)
"""
LOAD_ONE_KERNEL = (
    "from equicore.runtime.kernels import loader, entries, grouping; entries[:] = [grouping.group_by];"
    "loader.load(print); print(len(loader._compiled))"
)


def test_a_small_game_never_imports_numba_and_a_large_one_does(kernels):
    assert [run(sys.executable, "-c", SOLVE.format(size)).strip() for size in (10, 400)] == ["False", "True"]


def test_a_cached_install_compiles_nothing(kernels):
    program = "from equicore.runtime.kernels import loader; loader.load(print); print(len(loader._compiled) > 10)"
    assert run(sys.executable, "-c", program).strip() == "True"


def test_the_compile_command_knows_every_kernel():
    program = (
        "from equicore.runtime.kernels import loader, entries; from equicore_cli.commands.compile import run;"
        "loader.can_compile = lambda: print(len(entries)); run()"
    )
    sources = [path for folder in ("solvers", "server") for path in (ROOT / folder).rglob("*.py")]
    assert int(run(sys.executable, "-c", program)) == sum(path.read_text().count("\n@entry\n") for path in sources)


def test_a_kernel_compiles_and_says_so_without_a_writable_cache():
    output = run(sys.executable, "-c", LOAD_ONE_KERNEL, env={"EQUICORE_CACHE_DIR": os.path.join(os.devnull, "cache")})
    assert "no writable cache" in output
    assert output.endswith("1\n")


def test_the_cache_is_keyed_on_every_kernels_source(monkeypatch):
    before = loader._cache_folder.__wrapped__()
    read = loader.Path.read_bytes
    monkeypatch.setattr(loader.Path, "read_bytes", lambda path: read(path) + b"#" * (path.name == "schedule.py"))
    assert loader._cache_folder.__wrapped__() != before


@pytest.mark.parametrize(
    ("concept", "stages"),
    [
        ("leximin", {"reading weights", "arranging teams", "matching", "classifying", "repairing", "proving"}),
        ("nucleolus", {"balancing"}),
        ("nash-welfare", {"optimising"}),
    ],
)
def test_every_stage_has_checkpoints_and_stops_at_any(concept, stages, set_mode):
    set_mode("compiled-eager")
    weights, seen = markets.make("dispatch", 200), []
    with watching(seen.append):
        equicore.solve(equicore.Game.from_matrix(weights), concept)
    assert stages <= set(seen)
    for stage, count in Counter(seen).items():
        met = []

        def stop_halfway(current, stage=stage, count=count, met=met):
            met.append(current)
            if current == stage and met.count(stage) > count // 2:
                raise Interrupted

        with pytest.raises(Interrupted), watching(stop_halfway):
            equicore.solve(equicore.Game.from_matrix(weights), concept)
        assert met.count(stage) == count // 2 + 1


def test_a_damaged_cache_is_rebuilt_and_old_ones_are_pruned(tmp_path):
    old, recent, foreign = (tmp_path / name / ("0" * 12) / "lock" for name in ("a" * 16, "b" * 16, "photos"))
    for lock in (old, recent, foreign):
        lock.parent.mkdir(parents=True)
        lock.touch()
        os.utime(lock, None if lock is recent else (0, 0))
    variables = {"EQUICORE_CACHE_DIR": str(tmp_path)}
    run(sys.executable, "-c", LOAD_ONE_KERNEL, env=variables)
    assert (old.parents[1].exists(), recent.exists(), foreign.exists()) == (False, True, True)
    for pattern, keep in (("*.nbi", 0), ("*.1.nbc", 200), ("complete", 3)):
        (victim,) = tmp_path.glob(f"*/*/{pattern}")
        victim.write_bytes(victim.read_bytes()[:keep])
        assert run(sys.executable, "-c", LOAD_ONE_KERNEL, env=variables).endswith("were damaged\n1\n"), pattern


def test_a_large_game_runs_uncompiled_when_numba_is_turned_off():
    assert run(sys.executable, "-c", SOLVE.format(400), env={"NUMBA_DISABLE_JIT": "1"}).strip() == "True"


@pytest.mark.parametrize("keys", [np.zeros(3, np.int64), np.zeros(3, object), np.zeros(6, np.int32)[::2]])
def test_a_compiled_kernel_refuses_an_array_of_another_kind(keys, kernels):
    with pytest.raises((TypeError, ValueError)):
        COMPILED.run(group_by, "grouping", keys, 1)


@pytest.mark.parametrize("count", [0, 5, 600_000])
def test_returned_arrays_outlive_the_workspace_whether_cut_from_the_arena_or_lent(count, kernels):
    keys = np.random.default_rng(count).integers(0, 7, count, np.int32)
    start, order = COMPILED.run(group_by, "grouping", keys, 7)
    COMPILED.run(group_by, "grouping", keys[::-1].copy(), 7)
    assert np.array_equal(order, keys.argsort(kind="stable"))
    assert np.array_equal(np.diff(start), np.bincount(keys, minlength=7))


def test_a_watcher_may_solve_another_game_from_inside_a_kernel(set_mode):
    set_mode("compiled-eager")
    game, inner = equicore.Game.from_matrix(markets.make("spatial", 9)), []

    def solve_too(stage):
        with watching(lambda _: None):
            inner.append(equicore.solve(equicore.Game.from_matrix([[3, 1], [1, 2]])).worth)

    with watching(solve_too):
        watched = equicore.solve(game)
    assert (watched, set(inner)) == (equicore.solve(game), {5})


def test_a_long_list_reads_as_a_list():
    items, pieces = list(range(70_000)), LongList(range(40_000))
    pieces.extend(range(40_000, 70_000))
    assert (len(pieces), list(pieces), pieces[65_536]) == (70_000, items, 65_536)
    for part in (slice(0, 0), slice(32_000, 66_000), slice(69_999, 80_000), slice(None, 32_768)):
        assert pieces[part] == items[part]


def test_a_numba_without_a_private_name_gives_one_warning_and_the_right_answer():
    program = (
        "import numba.core.caching, numpy, equicore; del numba.core.caching.InTreeCacheLocator;"
        "print([int(equicore.solve(equicore.Game.from_matrix(numpy.tri(n, dtype=int))).worth) for n in (330, 331)])"
    )
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (result.stdout, result.stderr.count("lacks numba.core.caching.InTreeCacheLocator")) == ("[330, 331]\n", 1)


def test_the_manual_lists_every_private_name():
    page = (ROOT / "docs" / "kernels.md").read_text()
    assert private_names.first_missing() is None
    assert [name for name in private_names.NAMES if f"`{re.split('[.:]', name)[-1]}`" not in page] == []
