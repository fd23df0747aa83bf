"""People's choices, ranks and scores, and the places that they compete for."""

import pytest

from equicore import Game, InvalidGame
from tests.library.reading.test_second_command import first_offer
from tests.support.files import lines, offered, quietly, read

pytestmark = pytest.mark.filterwarnings("error")

WISHES = "ann,red,clay,film|bob,red,clay,|cy,blue,film,film|di,blue,song,clay"
RANKS = ["1,2,3", "3,1,2", "2,3,1"] * 4


@pytest.mark.parametrize("choices", ["wish1,wish2", "1st choice,2nd choice", "First club choice,Second club choice"])
def test_lists_of_choices_are_offered_as_ranks_with_places_for_all(choices):
    data = lines(f"pupil,house,{choices}|{WISHES}")
    costs = [[1, 2, None], [1, None, None], [None, 1, None], [2, None, 1]]
    names = {"left": ["ann", "bob", "cy", "di"], "right": ["clay", "film", "song"]}
    assert read(data, **first_offer(data)) == Game.from_values(costs=costs, **names, right_quantities=2)


def test_choices_count_as_points_if_higher_is_better():
    data = lines("pupil,wish 1,wish 2|ann,clay,film|bob,film,song")
    game = read(data, **first_offer(data, minimize=False))
    assert set(game.edges()) == {("ann", "clay", 2), ("ann", "film", 1), ("bob", "film", 2), ("bob", "song", 1)}


@pytest.mark.parametrize("count", [4, 300])
def test_numbers_under_choices_are_warned_of_and_may_be_names(count):
    data = lines(
        "|".join(["name,choice1,choice2,choice3", *(f"p{at},{at + 1},{at + 2},{at + 3}" for at in range(count))])
    )
    with pytest.warns(UserWarning, match="may name choices"):
        read(data)
    game = read(data, means={"choice1": 9, "choice2": 5, "choice3": 2})
    assert {("p0", "1", 9), ("p1", "4", 2)} <= set(game.edges())


def test_answers_under_choices_are_no_names():
    data = lines("name,pick 1,pick 2|ann,yes,no|bob,no,yes|cy,yes,no")
    assert first_offer(data)["means"] == {"yes": 1}


def test_a_second_choice_that_an_edge_list_leaves_out_is_warned_of():
    stated = {"layout": "edges", "header": False, "left": 1, "right": 2, "weight": 4}
    with pytest.warns(UserWarning, match="left out column 3, which names right agents"):
        read(lines("ann,clay,film,2|bob,film,song,1"), **stated)
    read(lines("ann,clay,early,2|bob,film,late,1"), **stated)


def test_scores_for_a_few_places_are_warned_of_and_prices_only_noted():
    def table(cells):
        return lines("|".join([",x,y,z", *(f"p{at},{cells}" for at in range(11))]))

    with pytest.warns(UserWarning, match="at least 8 of the others get no deal.*right_quantities=4"):
        read(table("5,4,4"))
    assert not any("no deal" in note for note in read(table("5,4,4"), right_quantities=1).notes)
    assert any("right_quantities=4" in note for note in read(table("510,420,470")).notes)


def test_a_forms_export_of_ranks_is_offered_with_its_direction_and_places():
    data = lines("|".join(f"9b,Ray,p{at},{row}" for at, row in enumerate(RANKS)))
    assert {"minimize": True, "right_quantities": 4}.items() <= first_offer(data).items()


def test_row_numbers_with_a_slip_are_warned_of():
    numbers = [1, 2, 3, 4, 6, 6]
    rows = (f"{number},{row}" for number, row in zip(numbers, ["1,2,3,4", "4,3,1,2"] * 3, strict=True))
    data = lines("|".join(["Gruppe,clay,film,song,dance", *rows]))
    (note,) = (note for note in quietly(data).notes if "seems to number the rows" in note)
    assert "range='B1:E7', layout='matrix', header=True, row_labels=False, minimize=True" in note
    read(data, layout="matrix", header=True, row_labels=False)


def test_a_no_that_a_scale_lacks_may_count_as_0_but_not_among_costs():
    def offers(**options):
        with pytest.raises(InvalidGame) as caught:
            quietly(lines(",x,y|ann,yes,no|bob,no,conflict|cy,yes,yes"), means={"yes": 2}, **options)
        return [(each["means"], each.get("barred")) for each in offered(caught.value)]

    assert ({"yes": 2, "no": 0}, ["conflict"]) in offers()
    assert all("no" not in means for means, _ in offers(minimize=True))
