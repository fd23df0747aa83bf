"""Limits and minimums at the command line."""

import json

import pytest

from tests.support.commands import equicore_command as run
from tests.support.files import lines

LOADS = "--left-quantities", "2", "--right-quantities", "2"


@pytest.fixture
def scores(tmp_path):
    (path := tmp_path / "scores.csv").write_text(lines(",P1,P2|Ann,9,1|Bo,2,8"))
    return path


@pytest.mark.parametrize("command", ["solve", "compare"])
def test_it_warns_when_a_pair_of_bare_scores_meets_twice(scores, command):
    warning = "2 pairs will trade more than once, such as Ann and P1 (2 units)."
    assert f"{warning} If each may meet only once, give --pair-limits 1" in run(command, scores, *LOADS).stderr


@pytest.mark.parametrize(
    "flags", [(), (*LOADS, "--pair-limits", "1"), (*LOADS, "--pair-limits", "2"), (*LOADS, "--minimize")]
)
def test_it_does_not_warn_of_costs_or_once_a_limit_is_given(scores, flags):
    result = run("solve", scores, *flags)
    assert (result.returncode, "more than once" in result.stderr) == (0, False)


def test_a_limit_of_one_gives_every_paper_two_readers(scores):
    answer = json.loads(run("solve", scores, *LOADS, "--pair-limits", "1", "--format", "json").stdout)
    assert (answer["worth"], len(answer["matching"])) == ("20", 4)


def test_minimums_that_cannot_be_met_exit_with_2(scores):
    result = run("solve", scores, "--right-quantities", "3", "--right-minimums", "all")
    assert result.returncode == 2
    assert "'P1' needs 3, but its partners can give only 2" in result.stderr
