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


def test_a_shortfall_names_every_agent_and_a_flag_that_shows_what_goes_unserved():
    market = "Cost,a,b,c,d,e,f,Supply\nmill,1,2,3,4,5,6,5\nDemand,1,1,1,1,1,1,\n"
    refusal = run("solve", "-", "--right-minimums", "all", input=market)
    assert (refusal.returncode, "'a', 'b', 'c', 'd', 'e', 'f'." in refusal.stderr) == (2, True)
    way_out = refusal.stderr.rstrip(".\n").split()[-2:]
    assert "for the buyer f" in run("solve", "-", *way_out, input=market).stdout


def test_verify_takes_a_rate_and_says_how_to_head_the_units(tmp_path):
    market, deals = tmp_path / "market.csv", tmp_path / "deals.csv"
    market.write_text("Cost,York,Supply\nmill,4,3\nBudget,9,\nDemand,2,\n")
    deals.write_text("Mill,Town,Loads,Rate\nmill,York,2,4\n")
    assert "did not use 'Loads'; if it holds each deal's units" in run("verify", market, deals).stderr
    deals.write_text("Mill,Town,Quantity,Rate\nmill,York,2,4\n")
    assert run("verify", market, deals).returncode == 0
