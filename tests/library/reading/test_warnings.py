"""What may be another market is warned of, and what the caller has settled is not."""

import io

import pytest

from tests.support.files import lines, read, workbook

pytestmark = pytest.mark.filterwarnings("error")

TABLE = ",Rye,Ely,Hove|Oak,4,9,6|Elm,7,3,8"
BIDS = "carrier,lane,cost,{}|Oak,north,4,{}|Oak,south,9,{}|Elm,north,7,{}|Elm,south,3,{}"


@pytest.mark.parametrize(
    ("data", "options", "doubt"),
    [
        (lines(f"Unit cost{TABLE}||30,20"), {"weight": "B2:D3", "left_quantities": "A5:B5"}, "it says 'Unit cost'"),
        (lines(f"Unit cost{TABLE}"), {"weight": "B2:D3", "buyers": "right"}, "it says 'Unit cost'"),
        (lines(f"Freight costs|||||{TABLE}"), {"range": "A6:D8"}, "it says 'Freight costs'"),
        (lines(f"{TABLE}||Total cost,0"), {"left": "A2:A3", "right": "B1:D1"}, "it says 'Total cost'"),
        (workbook(Costs=[[4, 9], [7, 3]]), {"weight": "A1:B2"}, "it says 'Costs'"),
        (lines("who,job,cost|a,x,4|a,y,9|b,x,7"), {"weight": "C2:C4"}, "it says 'cost'"),
        (
            lines("4,9,30|7,3,20|25,25,"),
            {"weight": "A1:B2", "left_quantities": "C1:C2", "right_quantities": "A3:B3"},
            "a table of supplies",
        ),
    ],
    ids=["corner", "buyers", "title", "footer", "sheet", "column", "margins"],
)
def test_ranges_are_not_maximised_in_silence_where_they_may_be_costs(data, options, doubt):
    with pytest.warns(UserWarning, match=f"took higher numbers as better, though {doubt}"):
        game = read(data, **options)
    assert read(data, **options, minimize=False) == game


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (f"Profit{TABLE}||Fixed cost,40", {"weight": "B2:D3"}),
        (f"Unit cost{TABLE}", {"value": "B2:D3"}),
        (TABLE.replace("Oak", "Miles"), {"weight": "B2:D3", "left": "A2:A3"}),
    ],
)
def test_gains_that_are_titled_or_stated_so_draw_no_warning(text, options):
    assert max(weight for *_, weight in read(lines(text), **options).edges()) == 9


def test_a_limit_is_doubted_only_if_it_could_be_an_agents():
    game = read(lines(BIDS.format("lane limit", 5, 6, 7, 8)))
    assert game == read(lines(BIDS.format("most", 5, 6, 7, 8)), pair_limits="most")
    with pytest.warns(UserWarning, match="took 'lane limit' as a limit on each pair"):
        read(lines(BIDS.format("lane limit", 5, 6, 5, 6)))


@pytest.mark.parametrize("heading", ["lane demand", "Store Demand"])
def test_a_noun_may_say_whose_a_quantity_is(heading):
    beside = read(lines(BIDS.format(heading, 5, 6, 5, 6)), left_quantities=9)
    table = io.StringIO(lines(f"lane,{heading}|north,5|south,6"))
    apart = read(lines(BIDS.format("notes", "a", "b", "c", "d")), left_quantities=9, right_table=table)
    assert dict(beside.right_quantities) == dict(apart.right_quantities) == {"north": 5, "south": 6}
    assert read(lines(TABLE.replace("Hove", "Office Supply")), left_quantities=1).right[-1] == "Office Supply"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (BIDS.format("lane limit", 5, 6, 7, 8), {"pair_limits": "none"}),
        (BIDS.format("capacity", 5, 6, 7, 8), {"pair_limits": "none"}),
        (BIDS.format("capacity", 5, 5, 7, 7), {"left_quantities": "none"}),
        (BIDS.format("carrier minimum", 1, 1, 0, 0), {"left_minimums": "none"}),
        (TABLE.replace("Hove", "Limit"), {"pair_limits": "none"}),
    ],
)
def test_an_overruled_column_draws_no_warning(text, options):
    assert set(read(lines(text), **options).left_quantities.values()) == {1}


@pytest.mark.parametrize("name", ["Mon 10:00 (2)", "Cook x3", "Cook ×3", "Bar [2]", "Gate (4 needed)"])
def test_a_count_at_the_end_of_a_name_is_warned_of(name):
    text = lines(TABLE.replace("Ely", name))
    with pytest.warns(UserWarning, match="the right agents have 1 unit each, though .* may end in a quantity"):
        read(text)
    assert read(text, right_quantities=1).right[1] == name


@pytest.mark.parametrize("names", ["Desk (1),Desk (2),Desk (3)", "Loft (101),Barn (2026),Box2", "a (1),b (1),c (1)"])
def test_other_numbers_at_the_ends_of_names_are_no_counts(names):
    assert read(lines(TABLE.replace("Rye,Ely,Hove", names))).right == tuple(names.split(","))
