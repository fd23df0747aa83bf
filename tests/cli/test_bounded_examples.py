"""The command, on the examples with limits, minimums and fixed deals."""

from collections import Counter

import pytest

import equicore
from tests.support.commands import equicore_command as run
from tests.support.tools import ROOT

EXAMPLES = ROOT / "examples"
REVIEWERS = EXAMPLES / "reviewers.csv", "--pair-limits", "1"
TENDER = EXAMPLES / "tender.csv", "--fixed", EXAMPLES / "tender-incumbent.csv", "--right-minimums", "all"


def test_each_paper_gets_two_different_reviewers():
    result = run("solve", *REVIEWERS)
    assert "warning" not in result.stderr
    assert "10 deals gain 76 in all.\nThe minimums cost 7 in all.\n" in result.stdout
    assert "at limit, reviewer loses" in result.stdout
    assert "The minimums cost 7 in all." in run("compare", *REVIEWERS).stdout
    trades = equicore.read_solution(run("solve", *REVIEWERS, "--format", "json").stdout).trades
    assert {each.quantity for each in trades} == {1}
    assert set(Counter(each.right for each in trades).values()) == {2}


def test_the_incumbent_keeps_its_lane():
    result = run("solve", *TENDER)
    assert "warning" not in result.stderr
    assert "the least possible given the limits and the fixed deals." in result.stdout
    assert ["Northway", "Leeds", "20", "460", "460.00", "9,200.00", "0.00", "fixed"] in map(
        str.split, result.stdout.splitlines()
    )


@pytest.mark.parametrize("market", [REVIEWERS, TENDER], ids=["reviewers", "tender"])
@pytest.mark.parametrize("command", ["solve", "compare"])
@pytest.mark.parametrize("form", ["json", "csv", "xlsx"])
def test_what_is_saved_is_verified(market, command, form, tmp_path):
    saved = tmp_path / f"saved.{form}"
    assert run(command, *market, "-o", saved).returncode == 0
    result = run("verify", market[0], saved, *market[1:])
    assert result.returncode == 0, result.stdout + result.stderr


def test_a_server_gives_the_same_summary_with_the_cost_of_the_minimums(server):
    assert run("solve", *REVIEWERS, "--server", server.address).stdout == run("solve", *REVIEWERS).stdout != ""
