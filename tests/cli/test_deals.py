"""Markets with values, costs and quantities, from the command line."""

import json
from pathlib import Path

import pytest

from tests.support.commands import equicore_command as run
from tests.support.tools import ROOT

DISPATCH = ROOT / "examples" / "dispatch.csv"
HOUSES, FREIGHT = (ROOT / "examples" / name for name in ("house-sale.csv", "freight.csv"))
SALES = 'house,buyer,price\nMill Lane,Asha,"$443,000"\nElm Street,Bram,565000\nThe Old Forge,Cleo,347000\n'


def test_solve_tells_deals_prices_gains_and_totals():
    lines = [line.split() for line in run("solve", FREIGHT).stdout.splitlines()]
    assert lines[0] == "leximin: The buyers pay 4,795 in all for 7 units.".split()
    assert lines[1] == "6 deals for 7 units gain 3,080 in all, after costs of 3,620.".split()
    assert "Redline Leeds 2 560 665 210 470".split() in lines
    assert "Redline 3 3 105 315".split() in lines


def test_costs_alone_state_their_value_and_unique_prices_say_so():
    costs = ",x,y\nann,1,9\nbob,9,1\n"
    assumed = run("solve", "-", "--minimise", "-q", input=costs).stdout
    assert "cost 2 in all, the least possible.\nEach unit is assumed to be worth 10" in assumed
    given = run(
        "solve", "-", "--minimize", "--value", "5", "--buyers", "right", "--left-quantities", "2", input=costs
    ).stdout
    assert ("assumed" not in given, "every concept agrees" in given, "seller  buyer" in given) == (True, True, True)


def test_a_solution_with_trades_is_saved_as_version_2_and_opens(tmp_path):
    kept = Path(__file__).with_name("solution-v2.json")
    assert json.loads(run("solve", FREIGHT, "-f", "json").stdout) == json.loads(kept.read_text())
    assert "the claim 'leximin' holds" in run("verify", FREIGHT, kept).stdout


@pytest.mark.parametrize("market", [[FREIGHT], [DISPATCH, "--left-quantities", "2"]], ids=["prices", "bare weights"])
def test_saved_deals_are_read_back(market, tmp_path):
    run("solve", *market, "-c", "extremes", "-o", tmp_path / "deals.csv")
    verified = run("verify", *market, tmp_path / "deals.csv", "--claim", "right-optimal")
    assert (verified.returncode, "right-optimal" in verified.stdout) == (0, True)


@pytest.mark.parametrize(
    ("market", "deals", "code", "message"),
    [
        (HOUSES, SALES, 0, "holds"),
        (HOUSES, SALES.replace("565000", "560000"), 1, "('Dev', 'Elm Street') would leave"),
        (HOUSES, SALES.rpartition("The Old")[0], 1, "would leave"),
        (HOUSES, SALES.replace("565000", "571000"), 1, "'Bram' is -1000"),
        (HOUSES, SALES.replace("Cleo", "Asha"), 2, "row 4: 'Asha' and 'The Old Forge' cannot trade"),
        (HOUSES, SALES.replace("Cleo", "Bram"), 2, "row 4: 'Bram' trades more than its quantity of 1"),
        (HOUSES, SALES.replace("Cleo", "Eve"), 2, "row 4, column 2: 'Eve' is not a left agent"),
        (ROOT / "examples" / "housing.csv", "tenant,flat,rent\nAmara,Canal loft,430\n", 1, "would leave"),
    ],
    ids=range(8),
)
def test_verify_takes_deals(market, deals, code, message):
    result = run("verify", market, "-", "-q", input=deals)
    assert (result.returncode, message in result.stdout + result.stderr) == (code, True)


def test_units_of_one_agent_that_gain_differently_are_unstable():
    deals = run("solve", FREIGHT, "-f", "csv").stdout
    assert (
        run("verify", FREIGHT, "-", input=deals.replace("Redline,Cardiff,1,575", "Redline,Cardiff,1,576")).returncode
        == 1
    )


@pytest.mark.parametrize(
    "command", [["solve"], ["classify"], ["events"], ["explain", "Redline"], ["compare"]], ids=lambda each: each[0]
)
def test_a_server_prints_what_the_library_prints(command, server):
    for form in ("table", "json"):
        arguments = command[0], FREIGHT, *command[1:], "-f", form
        local = run(*arguments)
        assert (local.returncode, "Redline" in local.stdout) == (0, True)
        assert local.stdout == run(*arguments, "--server", server.address).stdout


@pytest.mark.parametrize(
    ("market", "deals", "code"),
    [
        ("worker,job,surplus\nann,x,10\nbob,x,8\n", "worker,job,wage\nann,x,1\nbob,,\n", 0),
        ("worker,job,surplus\nann,x,10\nbob,x,8\n", "worker,job,wage\nann,x,9\n", 1),
        ("buyer,house,value,cost\nann,x,10,0\nbob,x,8,0\n", "buyer,house,asking price,price\nann,x,9,2\n", 1),
        ("buyer,house,value,cost\nann,x,10,0\nbob,x,8,0\n", "buyer,house,asking price,sold for\nann,x,9,2\n", 2),
        ("Value,x,Demand\nann,10,2\nbob,8,2\nSupply,2,\n", "buyer,item,volume,total price\nann,x,2,18\n", 0),
    ],
)
def test_deals_are_read_by_their_headings(market, deals, code, tmp_path):
    (tmp_path / "deals.csv").write_text(deals)
    assert run("verify", "-", tmp_path / "deals.csv", input=market).returncode == code


def test_verify_names_the_first_false_deal(tmp_path):
    saved = run("solve", HOUSES, "-f", "json").stdout
    false = run("verify", HOUSES, "-", input=saved.replace('"565000"', '"565001"').replace('"347000"', '"1"'))
    assert false.returncode == 1
    assert "[1]: in the deal of 'Bram' and 'Elm Street', the price is given as 565001" in false.stdout
    twice = run("verify", HOUSES, "-", input=saved.replace('["Bram", "Elm Street"]', '["Bram", "Mill Lane"]'))
    assert (twice.returncode, "matching[1]: 'Mill Lane' trades more than its quantity" in twice.stdout) == (1, True)
    run("solve", HOUSES, "-o", tmp_path / "deals.xlsx")
    assert "the claim 'leximin' holds" in run("verify", HOUSES, tmp_path / "deals.xlsx", "--claim", "leximin").stdout


def test_verify_blames_an_unsold_unit(tmp_path):
    (tmp_path / "deals.csv").write_text("buyer,item,quantity,price\nann,x,1,6\n")
    result = run("verify", "-", tmp_path / "deals.csv", input="Value,x,Demand\nann,10,2\nCost,2,\nSupply,2,\n")
    assert (result.returncode, "is paid 0" in result.stdout) == (1, False)
    assert "'ann' trades only 1 of its 2 units, and an unsold unit gains nothing." in result.stdout


def test_inputs_that_are_finer_than_the_unit_can_be_rounded(tmp_path):
    market = "buyer,house,value,cost\nann,x,10.004,3.333\nbob,x,8.119,3.333\n"
    refused = run("solve", "-", "--round-to", "0.01", input=market)
    assert (refused.returncode, "costs 3.333" in refused.stderr, "--round-inputs" in refused.stderr) == (2, True, True)
    flags = "--round-to", "0.01", "--round-inputs"
    solved = run("solve", "-", *flags, "-q", "-o", tmp_path / "deals.json", input=market)
    assert "rounded its amounts to multiples of 0.01" in solved.stderr
    assert json.loads((tmp_path / "deals.json").read_text())["trades"]["leximin"][0]["price"] == "8.12"
    assert [run("verify", "-", tmp_path / "deals.json", *each, input=market).returncode for each in (flags, ())] == [
        0,
        1,
    ]
    assert "3.33" in run("solve", "-", *flags, input="a,x,3.333\nb,y,0.001\n").stdout
    assert "costs 3.33 in all" in run("solve", "-", *flags, "--minimize", input="a,x,3.333\nb,x,4.001\n").stdout
    assert run("solve", "-", "--round-inputs", input=market).returncode == 2


def test_huge_and_unused_costs_are_warned_of_even_when_quiet():
    costs = "cost,x,y,z\nann,40.5,10,{0}\nbob,10,40,{0}\n"
    barred, unused = (run("solve", "-", "-q", input=costs.format(huge)) for huge in ("1E+30", 9999))
    assert ("cost 20 in all" in barred.stdout, "as barring their pairs" in barred.stderr) == (True, True)
    assert "or give a value (--value)" in unused.stderr


def test_compare_says_which_split_is_approximate():
    said = run("compare", ROOT / "examples" / "two-flats.csv").stdout
    assert ("The nash-welfare split is approximate" in said, "The split is approximate" in said) == (True, False)


def test_a_withdrawn_carrier_is_not_shown_as_a_saving():
    bids = "Carrier,Lane,Cost,Capacity,Demand\nAce,Leeds,400,20,15\nAce,York,700,20,10\n"
    flags = "--left-quantities", "Capacity", "--right-quantities", "Demand"
    whole = run("solve", "-", *flags, input=bids + "Bolt,Leeds,450,20,15\nBolt,York,650,20,10\n").stdout
    short = run("solve", "-", *flags, input=bids).stdout.splitlines()
    assert whole.startswith("leximin: The lanes pay 12,500 in all for 25 units.\n2 deals")
    assert ("The prices do not depend on that." in whole, "lane gains" in whole) == (True, False)
    assert short[:2] == [
        "leximin: The lanes pay 9,520 in all for 20 units.",
        "Left unserved: 5 of the 25 units that are wanted, for the lane York (5).",
    ]
    assert "The prices depend on that, so give the real value." in short


@pytest.mark.parametrize("form", ["table", "csv"])
def test_a_subscriber_prints_each_runs_deals(form, server, tmp_path):
    remote = "--topic", f"deals-{form}", "--server", server.address
    for market in (FREIGHT, DISPATCH):
        run("solve", market, *remote)
    printed = run("events", *remote, "--deals", "-f", form, "--timeout", "1").stdout
    if form == "table":
        assert (printed.count("\nleximin: "), "The buyers pay 4,795" in printed) == (2, True)
    else:
        rows = [line.split(",", 1)[1] for line in printed.splitlines()]
        assert rows[:7] == run("solve", FREIGHT, "-f", "csv").stdout.splitlines()
        assert len(rows) > 7 and all(row.split(",")[4] == "" for row in rows[7:])
