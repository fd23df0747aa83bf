"""Common kinds of file that are not read unaided. None is misread in silence, and the first offer reads each."""

import json

import pytest

from equicore import Game, InvalidGame
from tests.support.files import lines, offered, quietly, read

pytestmark = pytest.mark.filterwarnings("error")

QUOTES = "Oak,sand,40|Elm,sand,44|Oak,lime,17|Elm,lime,19|Oak,clay,31|Elm,clay,28"


def first_offer(data, **options):
    with pytest.raises(InvalidGame) as caught:
        read(data, **options)
    return offered(caught.value)[0]


def following(data, **options):
    return quietly(data, **first_offer(data, **options))


@pytest.mark.parametrize("drawing", ["", 'graphics [ fill "#102030" ]'])
def test_a_graph_with_no_weights_is_offered_with_each_edge_as_1(drawing):
    nodes = " ".join(f'node [ id {at} label "{name}" ]' for at, name in enumerate(["ann", "bob", "x", "y"]))
    edges = " ".join(f"edge [ source {one} target {other} {drawing} ]" for one, other in [(0, 2), (0, 3), (1, 2)])
    game = following(f"graph [ directed 1 {nodes} {edges} ]", format="gml")
    assert game == Game.from_matrix([[1, 1], [1, 0]], left=["ann", "bob"], right=["x", "y"])


def test_a_keyed_json_matrix_may_name_its_rows():
    data = json.dumps({"title": "May", "likes": {"ann": [1, 9, 3], "bob": [4, 2, 8]}})
    game = read(data, format="json", weight=first_offer(data, format="json")["weight"])
    assert game == Game.from_matrix([[1, 9, 3], [4, 2, 8]], left=["ann", "bob"], right=range(3))


def test_quantities_beside_nested_json_objects_are_found_by_name():
    costs = {"Oak": {"Rye": 4, "Ely": 9}, "Elm": {"Ely": 3, "Rye": 7}}
    data = json.dumps({"supply": {"Elm": 20, "Oak": 30}, "demand": {"Ely": 35, "Rye": 15}, "freight": costs})
    assert following(data, format="json") == quietly(
        lines(",Rye,Ely,Supply|Oak,4,9,30|Elm,7,3,20|Demand,15,35,"), minimize=True
    )


def test_a_lone_bound_beside_a_json_matrix_is_warned_of():
    with pytest.warns(UserWarning, match="did not use 'max_per_judge', which may hold terms"):
        read(json.dumps({"max_per_judge": 2, "likes": [[1, 9], [4, 2]]}), format="json", weight="likes")


@pytest.mark.parametrize("text", ["4,9,6,30|7,3,8,20|10,25,15,0", "2,3|4,9,6,30|7,3,8,45|10,25,15,0"])
def test_margins_around_a_corner_of_0_are_warned_of_if_they_balance_or_exceed_the_size(text):
    with pytest.warns(UserWarning) as caught:
        read(lines(text))
    assert any("have no headings, but look like quantities" in str(each.message) for each in caught)


def test_a_corner_of_0_alone_is_an_amount():
    read(lines("4,9,6,3|7,3,8,5|2,6,5,0"), minimize=False)


def test_loose_rows_that_were_taken_into_a_table_are_warned_of_as_quantities():
    with pytest.warns(UserWarning) as caught:
        read(lines("30 20||10 25 15||4 9 6|7 3 8"))
    assert any(
        "weight='A5:C6', left_quantities='A1:B1', right_quantities='A3:C3'" in str(each.message) for each in caught
    )


def test_loose_rows_that_fit_a_bare_block_are_offered_as_its_quantities():
    game = following(lines("4 9 6|7 3 8||30 20||10 25 15"))
    assert [[*side.values()] for side in (game.left_quantities, game.right_quantities)] == [[30, 20], [10, 25, 15]]


def test_a_forms_export_is_offered_as_a_matrix():
    text = "Sent,Who,x,y,z|3 May 9h,ann,yes,no,maybe|3 May 11h,bob,no,yes,yes|4 May 8h,cy,maybe,maybe,no"
    expected = Game.from_matrix([[2, 0, 1], [0, 2, 2], [1, 1, 0]], left=["ann", "bob", "cy"], right=["x", "y", "z"])
    assert following(lines(text)) == expected


def test_namesakes_do_not_make_an_edge_list_of_a_matrix():
    text = "9b,Ray,Ann,3,1,2|9b,Ray,Bob,2,1,3|9b,Fox,Ann,1,3,2|9b,Orr,Cy,3,2,1|9b,Day,Di,1,2,3"
    names = ["Ray Ann", "Ray Bob", "Fox Ann", "Orr Cy", "Day Di"]
    ranks = [[3, 1, 2], [2, 1, 3], [1, 3, 2], [3, 2, 1], [1, 2, 3]]
    assert following(lines(text)) == Game.from_matrix(ranks, left=names, right=range(3))


def test_with_no_header_the_parts_of_a_name_are_counted_columns():
    game = quietly(lines("Ray,Ann,2,7|Ray,Bob,5,1"), layout="matrix", header=False, left="1+2")
    assert game == Game.from_matrix([[2, 7], [5, 1]], left=["Ray Ann", "Ray Bob"], right=range(2))


def test_sections_that_an_empty_column_parts_are_offered_as_one_table():
    text = ",v,w,x,y,z|ann,1,9,,3,2|bob,4,2,,8,5||cy,6,1,,2,7|di,3,3,,9,1"
    assert following(lines(text)) == quietly(lines(text.replace("||", "|")))


def test_ranks_are_warned_of_despite_a_slip():
    rows = ["1,2,3", "3,1,2", "2,3,1"] * 3 + ["1,1,3"]
    with pytest.warns(UserWarning, match="as ranks would be"):
        read(lines("|".join([",x,y,z", *(f"p{at},{row}" for at, row in enumerate(rows))])), right_quantities=4)


def test_a_minimum_order_is_no_capacity():
    rows = (f"{row},{5 if 'Oak' in row else 8}" for row in QUOTES.split("|"))
    game = quietly(lines("|".join(["supplier,item,score,min order qty", *rows])))
    assert game == quietly(lines(f"supplier,item,score|{QUOTES}"))


def test_a_tender_is_offered_with_its_lots_its_direction_and_unlimited_sellers():
    quotes = (row.split(",") for row in QUOTES.split("|"))
    rows = (f"q{at},{lot},{seller},{price},{at % 4 + 2}" for at, (seller, lot, price) in enumerate(quotes))
    options = first_offer(lines("|".join(["offer_id,lot_id,supplier_id,net_price,weeks", *rows])))
    expected = {"right": "lot_id", "weight": "net_price", "minimize": True, "left_quantities": "unlimited"}
    assert expected.items() <= options.items()


def test_a_plain_tender_is_warned_of_with_all_its_terms():
    with pytest.warns(UserWarning, match="minimize=True, buyers='right', left_quantities='unlimited'"):
        read(lines(f"supplier,item,price|{QUOTES}"))


@pytest.mark.parametrize("noun", ["depot", "supplier"])
def test_costs_with_no_supplies_are_warned_of_until_a_quantity_is_given(noun):
    data = lines(f"{noun},item,cost|{QUOTES}")
    with pytest.warns(UserWarning, match=f"each {noun} has only 1 unit.*left_table"):
        read(data)
    read(data, left_quantities=1)
    read(lines(f"worker,job,cost|{QUOTES}"))


def test_suppliers_of_as_many_customers_are_warned_of_too():
    with pytest.warns(UserWarning, match="each supplier has only 1 unit.*left_table"):
        read(lines("supplier,customer,cost|Oak,Rye,4|Oak,Ely,9|Elm,Rye,7|Elm,Ely,3"))


def test_the_id_of_a_bid_is_neither_its_amount_nor_its_lot():
    rows = (f"b{at},s{at},{'roof' if at < 3 else 'drains'},{700 + 13 * at},{40 - at},{at % 4 + 2}" for at in range(6))
    options = first_offer(lines("|".join(["bid_id,supplier_id,lot,yearly_fee,start_fee,weeks", *rows])))
    assert {"right": "lot", "weight": "yearly_fee", "minimize": True}.items() <= options.items()


def test_a_tenders_lead_time_is_not_taken_to_hold_values():
    def tender(heading):
        rows = (f"{row},{at + 50}" for at, row in enumerate(QUOTES.split("|")))
        return read(lines("|".join([f"supplier,item,cost,{heading}", *rows])), left_quantities="unlimited")

    tender("lead_time_days")
    with pytest.warns(UserWarning, match="if it holds values"):
        tender("ceiling")
