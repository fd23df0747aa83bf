"""Dividing a rent, against linear programs that share no code with the product."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import optimize

from equicore import InvalidGame, SolverError, divide_rent
from equicore.proof.rent import fault_in_rents
from equicore.rent import division

ROOMS = ["Big", "Middle", "Small"]
VALUES = {"Maya": [1000, 800, 600], "Tom": [1100, 750, 550], "Ines": [900, 850, 650]}  # the first row is the mean
FLAT = {tenant: dict(zip(ROOMS, row, strict=True)) for tenant, row in VALUES.items()}

with_negative_rents = pytest.mark.filterwarnings("ignore:a rent is negative")


def households(seed, count):
    """Rich in ties, zeros, people alike, and rooms that nobody wants."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        size, top = rng.integers(1, 7), rng.choice([2, 4, 30])
        values = rng.integers(rng.choice([0, 0, -top]), top, (size, size))
        values *= rng.random((size, size)) < rng.choice([0.4, 1])
        if rng.random() < 0.3:
            values[rng.integers(size)] = values[0]
        if rng.random() < 0.3:
            values[:, rng.integers(size)] = 0
        yield values, int(rng.integers(0, top * size))


def leximin_rents(values, total):
    """By room. Each round lifts the least gain of those who are still free, and fixes whoever can get no more."""
    size = len(values)
    rooms = optimize.linear_sum_assignment(values, maximize=True)[1]
    own, unit = values[range(size), rooms], np.eye(size + 1)  # the variables are the rents, and a floor for gains
    envy = [(unit[rooms[i]] - unit[j], own[i] - values[i, j]) for i in range(size) for j in range(size)]
    fixed = {}

    def least(cost, floor=None):
        gains = [
            (unit[rooms[i]], own[i] - fixed[i]) if i in fixed else (unit[rooms[i]] + unit[-1], own[i])
            for i in range(size)
        ]
        rows, limits = zip(*envy, *gains, strict=True)
        result = optimize.linprog(cost, rows, limits, [1 - unit[-1]], [total], [(None, None)] * size + [(floor, None)])
        assert result.success
        return result.fun

    while len(fixed) < size:
        floor = -least(-unit[-1])
        stuck = [i for i in range(size) if i not in fixed and own[i] - least(unit[rooms[i]], floor) < floor + 1e-6]
        assert stuck
        fixed |= dict.fromkeys(stuck, floor)
    return [own[i] - fixed[i] for i in np.argsort(rooms)]


def rents_by_room(shares):
    assert [share.tenant for share in shares] == sorted(share.room for share in shares) == list(range(len(shares)))
    return [share.rent for share in sorted(shares, key=lambda share: share.room)]


def greatest_envy(values, shares):
    gains = np.array(values, object) - np.array(rents_by_room(shares), object)
    return max(max(gains[share.tenant]) - gains[share.tenant, share.room] for share in shares)


@with_negative_rents
@pytest.mark.parametrize("seed", range(4))
def test_rents_are_those_of_the_linear_program(seed):
    for values, total in households(seed, 40):
        shares = divide_rent(values, total=total)
        rents = rents_by_room(shares)
        assert (sum(rents), greatest_envy(values, shares)) == (total, 0)
        assert [*map(float, rents)] == pytest.approx(leximin_rents(values, total), abs=1e-6), (values, total)


@with_negative_rents
@pytest.mark.parametrize("unit", [Fraction(1, 100), 1, 5])
def test_rounded_rents_add_up_and_the_largest_remainders_go_up(unit):
    for values, count in households(9, 150):
        exact = rents_by_room(divide_rent(values, total=count * unit))
        shares = divide_rent(values, total=count * unit, round_to=unit)
        pairs = list(zip(exact, rents_by_room(shares), strict=True))
        assert sum(share.rent for share in shares) == count * unit
        assert all(rounded % unit == 0 and abs(rounded - rent) < unit for rent, rounded in pairs)
        raised = [rent % unit for rent, rounded in pairs if rounded > rent]
        assert all(rent % unit <= min(raised, default=0) for rent, rounded in pairs if rounded <= rent)
        assert greatest_envy(values, shares) <= unit


def test_equal_remainders_are_rounded_so_as_to_start_no_envy():
    shares = divide_rent(list(VALUES.values()), total=2400, round_to="0.01")
    assert rents_by_room(shares) == [Fraction("1066.66"), Fraction("766.67"), Fraction("566.67")]
    assert greatest_envy(list(VALUES.values()), shares) == 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "values",
    [
        FLAT,
        FLAT | {"Tom": {"Small": "550", "Middle": Decimal(750), "Big": 1100.0}},
        pd.DataFrame(FLAT).T,
        pd.DataFrame(FLAT).T.reset_index(names="Housemate"),
        pl.DataFrame([{"Housemate": tenant, **row} for tenant, row in FLAT.items()]),
    ],
)
def test_names_are_kept_and_no_row_is_taken_for_a_mean(values):
    shares = divide_rent(values, total=2400)
    assert [share.tenant for share in shares] == list(VALUES)
    assert {share.room: share.rent * 3 for share in shares} == {"Big": 3200, "Middle": 2300, "Small": 1700}
    assert repr(shares[1]) == "Share(tenant='Tom', room='Big', rent=~1066.67)"


def test_values_are_never_rounded():
    assert rents_by_room(divide_rent([[0.1, 0], [0.1, 0]], total=1)) == [Fraction("0.55"), Fraction("0.45")]
    assert rents_by_room(divide_rent([[10**30 + 1, 10**30]] * 2, total=3)) == [2, 1]


def test_a_room_that_all_value_at_0_is_taken_and_a_negative_rent_is_warned_of():
    with pytest.warns(UserWarning, match="negative.*-200 for room 'cellar'"):
        shares = divide_rent({name: {"loft": 1000, "cellar": 0} for name in ("Ann", "Bob")}, total=600)
    assert {share.room: share.rent for share in shares} == {"loft": 800, "cellar": -200}


@pytest.mark.parametrize(
    ("values", "choices", "message"),
    [
        ({"Tom": FLAT["Tom"]}, {}, "1 person ('Tom') cannot take 3 rooms ('Big', 'Middle', 'Small')"),
        ([[1], [2]], {}, "2 people (0, 1) cannot take 1 room (0)"),
        (FLAT | {"Tom": {"Big": 1, "Middle": 2}}, {}, "person 'Tom' has no value for room 'Small'"),
        (np.array([[1, np.nan], [1, 2]]), {}, "person 0 has no value for room 1"),
        ([[1, 2], ["lots", 2]], {}, "room 0 to person 1: 'lots' is not a number"),
        ([[np.inf]], {}, "infinity"),
        ([[1, 2], [3]], {}, "values[1] has 1 values, but values[0] has 2"),
        ([1, 2], {}, "values[0]: expected a list"),
        (VALUES, {}, "values['Maya']: expected a mapping"),
        (pd.DataFrame([[1, 2], [3, 4]], ["Ann", "Ann"]), {}, "'Ann' repeats"),
        ("rooms.csv", {}, "expected a matrix, a frame or a mapping"),
        ({}, {}, "nobody"),
        ([], {}, "nobody"),
        (FLAT, {"total": None}, "total: expected a number"),
        (FLAT, {"round_to": 0}, "must be positive"),
        (FLAT, {"round_to": 7}, "the total 2400 is not a multiple of 7"),
    ],
)
def test_bad_input_is_refused_by_name(values, choices, message):
    with pytest.raises(InvalidGame) as caught:
        divide_rent(values, **{"total": 2400} | choices)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("taken", "rents", "fault"),
    [
        ([0, 1], [5, 5], None),
        ([0, 0], [5, 5], "not everyone has a room of their own"),
        ([0, 1], [4, 4], "the rents do not add up to the total"),
        ([0, 1], [8, 2], "someone would rather have another room"),
        ([0, 1], [6, 4], "the least gain could be greater"),
    ],
)
def test_the_check_finds_each_fault(taken, rents, fault):
    assert fault_in_rents([[8, 4], [4, 8]], taken, rents, 10) == fault


def test_rents_that_fail_the_check_are_not_returned(monkeypatch):
    monkeypatch.setattr(division, "_maximin_rents", lambda *_: ([0, 1], [6, 4]))
    with pytest.raises(SolverError, match="least gain"):
        divide_rent([[8, 4], [4, 8]], total=10)
