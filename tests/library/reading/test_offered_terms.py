"""Whoever follows the first command that is offered gets the market, with its quantities and its direction."""

import json

import pytest

from equicore import Game, InvalidGame
from tests.support.files import lines, offered, quietly, read

pytestmark = pytest.mark.filterwarnings("error")


def offers(data, **options):
    with pytest.raises(InvalidGame) as caught:
        read(data, **options)
    return list(offered(caught.value))


@pytest.mark.parametrize(
    "text",
    [
        ",10,25,15|30,4,9,6|20,7,3,8",
        "2 3|30 20|10 25 15|4 9 6|7 3 8",
        ",,10,25,15|,,Rye,Ely,Hove|30,Oak,4,9,6|20,Elm,7,3,8",
    ],
)
def test_supplies_and_demands_are_offered_as_costs_and_then_as_gains(text):
    costs, gains, *_ = offers(lines(text))
    assert (costs["minimize"], costs["buyers"], gains["minimize"]) == (True, "right", False)


def test_each_table_is_offered_with_its_own_quantities():
    table = "| |Rye|Ely|Supply|\n|-|-|-|-|\n|Oak|4|9|{0}|\n|Elm|7|3|20|\n|Demand|{0}|20| |\n"
    text = f"# May\n\n{table.format(30)}\n# June\n\n{table.format(45)}".encode()
    games = [quietly(text, **{"format": "markdown", **each}) for each in offers(text, format="markdown")[:2]]
    assert [(game.left_quantities["Oak"], game.right_quantities["Rye"]) for game in games] == [(30, 30), (45, 45)]


def test_a_corner_that_totals_one_margin_is_warned_of():
    with pytest.warns(UserWarning, match="D1:D2 and A3:C3 have no headings"):
        read(lines("4,9,6,30|7,3,8,21|40,25,15,80"))


def test_small_numbers_that_add_up_by_chance_are_amounts():
    read(lines("4,9,6,3|7,5,8,2|1,4,2,7"))


@pytest.mark.parametrize("heading", ["slots", "Open places", "quota"])
def test_a_column_that_may_count_is_warned_of(heading):
    with pytest.warns(UserWarning, match=f"took '{heading}' as an agent"):
        read(lines(f"name,{heading},Mon,Tue,Wed|Ada,2,5,3,4|Bo,1,4,6,9"))


def test_numbers_that_name_the_side_without_quantities_are_warned_of():
    with pytest.warns(UserWarning, match="A2:A3 as names, but they may be quantities"):
        read(lines(",Rye,Ely,Hove|30,4,9,6|20,7,3,8|Capacity,10,25,15"))
    read(lines(",Rye,Ely,Hove|1,4,9,6|2,7,3,8|Capacity,10,25,15"))


@pytest.mark.parametrize("is_turned", [False, True])
def test_a_matrix_under_a_key_of_its_own_is_offered_with_its_quantities(is_turned):
    rows, columns = ("demand", "supply") if is_turned else ("supply", "demand")
    text = json.dumps({"costs": [[4, 9, 6], [7, 3, 8]], rows: [30, 20], columns: [10, 25, 15]}).encode()
    first = {**offers(text, format="json")[0], "format": "json"}
    game = quietly(text, **first)
    assert (game.left_quantities[0], game.right_quantities[1]) == (30, 25)
    assert (first["minimize"], first["buyers"]) == (True, "left" if is_turned else "right")
    with pytest.warns(UserWarning, match="which may hold terms"):
        read(text, format="json", weight="costs", minimize=False)


COSTS = "Cost,Rye,Ely,Hove,Supply|Oak,4,9,6,30|Elm,7,3,8,20|Demand,10,25,15,"


@pytest.mark.parametrize("title", ["Limit", "Route capacity", "Max tons per route|"])
def test_blocks_of_limits_and_minimums_are_offered_with_their_table(title):
    text = lines(f"{title},Rye,Ely,Hove|Oak,8,20,9|Elm,7,12,11||{COSTS}||,Min tons|Oak,5|Elm,6")
    game = read(text, **offers(text)[0])
    counts = {"left_quantities": [30, 20], "right_quantities": [10, 25, 15], "left_minimums": [5, 6]}
    names = {"left": ["Oak", "Elm"], "right": ["Rye", "Ely", "Hove"]}
    limits = [[8, 20, 9], [7, 12, 11]]
    assert game == Game.from_values(costs=[[4, 9, 6], [7, 3, 8]], buyers="right", pair_limits=limits, **counts, **names)


@pytest.mark.parametrize(
    ("other", "cells"),
    [
        ("Limit,Ely,Rye,Hove|Oak,8,20,9|Elm,7,12,11", "A6:D8"),
        ("Obergrenze,Rye,Ely,Hove|Oak,8,20,9|Elm,7,12,11", "A6:D8"),
        (",Minimum|Elm,6|Oak,5", "A6:B8"),
    ],
    ids=["limits in another order", "an unknown title", "minimums in another order"],
)
def test_an_offer_names_the_numbers_that_it_leaves_out(other, cells):
    with pytest.raises(InvalidGame, match=f"To read A1:E4 as costs, with quantities, leaving out numbers in {cells}:"):
        read(lines(f"{COSTS}||{other}"))


def test_an_offer_says_when_a_line_would_fit_either_side():
    with pytest.raises(InvalidGame, match="with minimums, guessing the side of B6:D6"):
        read(lines("Cost,x,y,z|a,4,9,6|b,7,3,8|c,1,5,2||Minimum,1,0,1||Diesel,3|Toll,12"))
