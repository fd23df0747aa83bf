"""No offer reverses who pays, and no default does so in silence."""

import pytest

from tests.library.reading.test_second_command import first_offer
from tests.support.files import lines, read

pytestmark = pytest.mark.filterwarnings("error")

POINTED = {"weight": "B2:D3", "left": "A2:A3", "right": "B1:D1", "minimize": True}
COUNTED = {**POINTED, "left_quantities": "E2:E3", "right_quantities": "B4:D4"}


def sheet(corner, column, row):
    return lines(f"{corner},Rye,Ely,Hove,{column}|Oak,4,9,6,30|Elm,7,3,8,25|{row},10,25,15,")


@pytest.mark.parametrize(
    ("corner", "column", "row", "buyers"),
    [("Haulier", "Capacity", "Trips needed", "right"), ("Customer", "Trips needed", "Capacity", "left")],
)
@pytest.mark.parametrize("direction", [{}, {"minimize": True}])
def test_an_offer_of_costs_says_who_pays(corner, column, row, buyers, direction):
    assert first_offer(sheet(corner, column, row), **direction)["buyers"] == buyers


@pytest.mark.parametrize(
    ("corner", "column", "row", "word"),
    [("Vendor", "", "", "Vendor"), ("", "Capacity", "", "Capacity"), ("", "", "Tons required", "Tons required")],
)
def test_a_default_that_the_words_around_ranges_contradict_is_warned_of(corner, column, row, word):
    with pytest.warns(UserWarning, match=f"pays by default, though '{word}'.*buyers='right'"):
        assert read(sheet(corner, column, row), **COUNTED).buyers == "left"
    read(sheet(corner, column, row), **COUNTED, buyers="left")


@pytest.mark.parametrize("words", [("", "", ""), ("Buyer", "Needed", "Capacity"), ("", "Capacity", "Capacity")])
def test_a_default_that_no_word_contradicts_is_not_warned_of(words):
    assert read(sheet(*words), **COUNTED).buyers == "left"


def test_the_warning_of_a_direction_says_who_would_pay():
    with pytest.warns(UserWarning, match="if lower is better, give minimize=True, buyers='right'"):
        read(lines("vendor,lot,quote|Oak,N,70|Oak,S,91|Elm,N,84"))


@pytest.mark.parametrize(("corner", "buyers"), [("job / worker", "left"), ("seller / buyer", "right")])
def test_each_half_of_a_corner_speaks_of_its_own_side(corner, buyers):
    assert read(lines(f"{corner},x,y|Oak,4,9|Elm,7,3"), minimize=True).buyers == buyers
