"""Values, costs and quantities as columns, as margins and as tables of their own."""

import io
import json

import numpy as np
import pytest

import equicore
from equicore import Game, InvalidGame
from equicore.runtime.tuning import tuning
from tests.support.files import read, saved, workbook

pytestmark = pytest.mark.filterwarnings("error")

IDS = {"left": ["ann", "bob"], "right": ["x", "y"]}
COSTS = [[1, 9], [0, None]]
FREIGHT = Game.from_values([20, 30], COSTS, "right", **IDS, left_quantities=[2, 1], right_quantities=[1, 2])
MATRIX = ",x,y\nann,1,9\nbob,0,\n"
EDGES = "worker,job,cost\nann,x,1\nann,y,9\nbob,x,0\n"


def table(text):
    return io.BytesIO(text.encode() if isinstance(text, str) else text)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        ("worker,job,cost,budget,capacity,demand\nann,x,1,20,2,1\nann,y,9,30,2,2\nbob,x,0,20,1,1\n", {}),
        ("Job seats,Value,Job,Worker,Unit cost,Worker qty\n1,20,x,ann,1,2\n2,30,y,ann,9,\n,20,x,bob,0,1\n", {}),
        (
            "a,b,km,pay,n,m\nann,x,1,20,2,1\nann,y,9,30,2,2\nbob,x,0,20,1,1\n",
            {"cost": "km", "value": "pay", "left_quantities": "n", "right_quantities": "m", "buyers": "right"},
        ),
        (",x,y,Supply\nann,1,9,2\nbob,0,,1\nDemand,1,2,3\nBudget,20,30,\n", {"minimize": True}),
        ("Cost,Capacity,x,y\nValue,,20,30\nann,2,1,9\nbob,1,0,\ndemand:,,1,2\n", {}),
        (
            ",x,y,Total,Supply\nann,1,9,10,2\nbob,0,inf,0,1\nTotal,1,9,10,\n",
            {"minimize": True, "right_table": "job,Budget,Demand\nx,20,1\ny,30,2\n"},
        ),
        (
            ",x,y,Trucks\nann,1,9,2\nbob,0,,1\nPay,20,30,\n",
            {"minimize": True, "value": "pay", "left_quantities": "trucks", "right_quantities": {"y": 2}},
        ),
        (
            EDGES,
            {
                "left_table": workbook(S=[["Posts", "who"], [2, "ann"], [1, "bob"]]),
                "right_table": "Loads\n\nid;value;seats\ny;30,0;2\nx;20;1\n",
            },
        ),
        (
            json.dumps(
                [
                    {"worker": one, "job": other, "cost": cost, "value": {"x": 20, "y": 30}[other]}
                    for one, other, cost in (("ann", "x", 1), ("ann", "y", 9), ("bob", "x", 0))
                ]
            ),
            {"left_quantities": [2, 1], "right_quantities": [1, 2]},
        ),
    ],
    ids=range(9),
)
def test_every_way_to_write_a_freight_market(data, options):
    assert (
        read(data, **{name: table(each) if name.endswith("table") else each for name, each in options.items()})
        == FREIGHT
    )


def test_a_reserve_row_holds_costs_and_supply_and_demand_hold_quantities():
    houses = read(
        'Buyer,Elm St,Mill Lane\nann,"$581,000","$476,000"\nbob,"$570,000","$430,000"\n'
        'Reserve price,"$560,000","$410,000"\n'
    )
    assert (houses.left, houses.buyers, equicore.solve(houses).worth) == (("ann", "bob"), "left", 76_000)
    text = ",x,y,Supply\nann,10,15,100\nbob,12,19,100\nDemand,100,100,\n"
    assert equicore.solve(read(text, minimize=False)).worth == 2900
    assert read(text, left_quantities="none", right_quantities="none").right == ("x", "y", "Supply")
    assert dict(read(text, left_quantities="3", minimize=False).left_quantities) == {"ann": 3, "bob": 3}
    assert read(",Supply Chain,Cost Accounting\nann,1,2\n").team_count == 2


def test_a_column_headed_cost_is_a_cost_unless_the_caller_says_otherwise():
    assert (
        read(EDGES)
        == read(MATRIX, minimize=True, buyers="right")
        == Game.from_values(costs=COSTS, buyers="right", **IDS)
    )
    assert read(EDGES, value="12", buyers="left") == Game.from_values(12, COSTS, **IDS)
    for options in ({"weight": "cost"}, {"minimize": False}, {"cost": "none"}):
        assert read(EDGES, **options) == read(MATRIX)
    assert read("driver,order,surplus,cost\nann,x,5,3\n").buyers is None
    assert read("buyer,house,value,cost\nann,x,5,3\n", weight="value").weight("ann", "x") == 5
    assert read(MATRIX, cost=1) == Game.from_values(COSTS, 1, **IDS)
    assert read(saved(lambda file: np.save(file, np.array(COSTS, float))), minimize=True) == Game.from_values(
        costs=COSTS
    )


@pytest.mark.parametrize(
    "text",
    [EDGES.replace("cost", word) for word in ("rank", "Distance (km)", "travel_time")]
    + ["Minutes by road\n\n" + MATRIX],
)
def test_headings_that_suggest_less_is_better_are_warned_of(text):
    with pytest.warns(UserWarning, match="took higher numbers as better.*minimize=True"):
        read(text)
    assert read(text, minimize=False).buyers is None
    assert read(text, minimize=True).assumed_value == 10


def test_a_file_in_which_everything_is_dropped_warns():
    with pytest.warns(UserWarning, match=r"nobody is matched.*minimize="):
        read("left,right,weight\na,b,-3\n")


def test_a_quantity_for_each_pair_is_left_out_aloud():
    with pytest.warns(UserWarning, match="differs by pair.*pair_limits='quantity'"):
        game = read("left,right,weight,quantity\na,x,1,1\na,y,1,2\nb,x,1,3\n")
    assert set(game.left_quantities.values()) == {1}


def test_a_side_table_that_leaves_agents_out_or_has_no_header_warns():
    with pytest.warns(UserWarning, match="no header|such as 'bob', have 1 unit") as warned:
        assert list(read(MATRIX, left_table=table("ann,3\n")).left_quantities.values()) == [3, 1]
    assert len(warned) == 2


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (",x,Seats\nann,1,-2\nbob,1,1\n", {}, "row 2, column 3: a quantity cannot be negative"),
        (",x,Seats\nann,1,lots\nbob,1,1\n", {}, "row 2, column 3: 'lots' is not a number"),
        (",x,Seats\nann,1,\nbob,1,1\n", {}, "row 2, column 3: the quantity is blank"),
        (",x,Seats\nann,1,1e30\nbob,1,1\n", {}, "left_quantities: they add up to more than the limit"),
        (
            "worker,job,weight,worker seats\na,x,1,1\na,y,1,2\n",
            {},
            "row 3, column 4: 'a' has another quantity at row 2",
        ),
        ("worker,job,weight,seats\na,x,1,2\nb,y,1,3\n", {}, "either side's quantities.*left_quantities='seats'"),
        (MATRIX + "Budget,20,30\n", {}, "minimize=True.*value='none'"),
        (MATRIX + "Reserve,20,30\n", {"minimize": True}, "are costs already"),
        (MATRIX + "Reserve,20,30\n", {"buyers": "right"}, "'Reserve' makes the left side the buyers"),
        (MATRIX, {"value": 5}, "are values already.*minimize=True"),
        (MATRIX, {"left_quantities": "seats"}, "left_quantities: 'seats' is no number, range, or heading"),
        (MATRIX, {"left_quantities": "-1"}, "left_quantities: a quantity cannot be negative"),
        (MATRIX, {"left_table": "id,seats\neve,1\n"}, "row 2, column 1: 'eve' is not a left agent"),
        (MATRIX, {"left_table": "id,seats\nann,1\nann,2\n"}, "row 3, column 1: 'ann' is also at row 2"),
        (MATRIX, {"left_table": "id,seats\nann,1\nbob,-1\n"}, "row 3, column 2: a quantity cannot be negative"),
        (MATRIX, {"left_table": "id,size\nann,1\n"}, "no heading says quantity, minimum, value or cost"),
        (MATRIX, {"right_table": "id,reserve\nx,1\n"}, "there is no cost for 'y'"),
    ],
)
def test_what_is_wrong_is_refused_by_name(text, options, message):
    with pytest.raises(InvalidGame, match=f"(?s){message}"):
        read(text, **{name: table(each) if name.endswith("table") else each for name, each in options.items()})


@pytest.mark.parametrize("cells", [["-1.5", "0", "2.25", "", "$3", "NA", "($2)"], ["1", "inf", "-2"]])
def test_a_long_list_of_costs_reads_the_same_in_bulk(cells, monkeypatch):
    rng = np.random.default_rng(0)
    text = "worker,job,cost\n" + "".join(f"w{at // 20},j{at % 20},{rng.choice(cells)}\n" for at in range(400))
    expected = read(text, value=5)
    monkeypatch.setattr(tuning, "cells_before_arrow", 1)
    monkeypatch.setattr("equicore.inputs.drafts.bulk_weights._PIECE", 64)
    assert read(text, value=5) == expected
    assert max(weight for *_, weight in expected.edges()) == 7
