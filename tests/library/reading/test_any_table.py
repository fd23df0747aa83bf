"""Random small markets, with awkward ids, in every layout and dialect. None is ever silently read as another."""

import csv
import io
import os
import random
import re
import warnings
from collections import Counter
from fractions import Fraction

import pytest

from equicore import InvalidGame, read_game
from tests.support.files import offered, varied

pytestmark = pytest.mark.xdist_group("any table")  # so that one process reads the tables, once
ROUNDS = int(os.environ.get("FUZZ_EXAMPLES", 1500))

WORDS = "ann bob cy dee eve fay gus hal ivy jo".split()
PLACES = "Leeds York Bath Ely Hull Kent Rye Wells Derby Luton".split()
IDS = {
    "words": lambda dice, side: PLACES if side else WORDS,
    "series": lambda dice, side: [f"{'job ' if side else 'w'}{at}" for at in range(1, 11)],
    "role words": lambda dice, side: "House Cottage Flat Shift Order Project Source Target Job Score".split(),
    "letters": lambda dice, side: list(dice.choice(["ABCDEFGHIJ", "UVWXYZabcd", "ijklmnopqr"])),
    "roman": lambda dice, side: "I II III IV V VI VII VIII IX X".split(),
    "counting": lambda dice, side: [str(first + at) for first in [dice.choice([0, 1, 101, 2020])] for at in range(10)],
    "numbers": lambda dice, side: [str(each) for each in dice.sample(range(1000, 99999), 10)],
    "times": lambda dice, side: [
        f"{8 + at // 2}{mark}{at % 2 * 3}0" for mark in [dice.choice(":.")] for at in range(10)
    ],
    "dates": lambda dice, side: [
        form.format(day + 10) for form in [dice.choice(["2026-03-{}", "{}.03.2026", "3/{}/2026"])] for day in range(10)
    ],
    "mixed": lambda dice, side: ["007", "NA", "12B", "101", "ann", "1e5", "Zoë", "x y", "4", "null"],
}
HEADINGS = [
    ("left", "right", "weight"),
    ("driver", "order", "surplus"),
    ("worker_id", "job_id", "score"),
    ("nurse", "ward", "margin"),
    ("Mieter", "Wohnung", "Nutzen"),
]
TOTALS = ["Total", "Grand Total", "All", "Gesamtergebnis", "Yhteensä", "Σύνολο", "合計"]


class Market:
    def __init__(self, dice):
        self.dice, self.headings, self.traits = dice, dice.choice(HEADINGS), {}
        self.left, self.right = (self._ids(side) for side in (0, 1))
        top, self.places = dice.choice([(9, 0), (100, 0), (5000, 0), (10_000, 2)])
        blanks = dice.choice([0, 0, 0.25])
        self.weights = {
            (one, other): Fraction(dice.randint(1, top), 10**self.places)
            for i, one in enumerate(self.left)
            for j, other in enumerate(self.right)
            if i == j % len(self.left) or j == i % len(self.right) or dice.random() >= blanks
        }
        self.delimiter = dice.choice(",,;\t|")
        self.mark, self.blank = dice.choice(".," if self.delimiter == ";" else "."), dice.choice(["", "", "NA"])
        self.traits |= {"headings": self.headings, "amounts": (top, blanks), "dialect": (self.delimiter, self.mark)}
        self.traits |= {"blank": self.blank, "height": len(self.left), "width": len(self.right)}

    def _ids(self, side):
        kind = self.traits[f"ids {side}"] = self.dice.choice([*IDS, "words", "words", "series"])
        ids, count = IDS[kind](self.dice, side), self.dice.randint(2, 6)
        return self.dice.sample(ids, count) if kind in ("words", "mixed", "role words") else ids[:count]

    def text(self, amount):
        return self.blank if amount is None else f"{float(amount):.{self.places}f}".replace(".", self.mark)

    def edges(self):
        pairs = list(self.weights)
        if self.dice.random() < 0.3:
            self.dice.shuffle(pairs)
        return [[*pair, self.text(self.weights[pair])] for pair in pairs]

    def body(self):
        return [[one, *(self.text(self.weights.get((one, other))) for other in self.right)] for one in self.left]

    def with_totals(self, corner):
        def total(side, agent):
            return self.text(sum(weight for pair, weight in self.weights.items() if pair[side] == agent))

        name = self.dice.choice(TOTALS)
        bottom = [name, *(total(1, other) for other in self.right), self.text(sum(self.weights.values()))]
        return [[corner, *self.right, name], *([*row, total(0, row[0])] for row in self.body()), bottom]


def indexed(rows, first):
    return [["" if at == 0 else first + at - 1, *row] for at, row in enumerate(rows)]


# Each gives the rows of a file.
LAYOUTS = {
    "edges": lambda m: [m.headings, *m.edges()],
    "edges, no header": lambda m: m.edges(),
    "edges, pandas' index": lambda m: indexed([m.headings, *m.edges()], 0),
    "edges, a notes column": lambda m: [
        [*m.headings, "notes"],
        *([*row, m.dice.choice(["", "late"])] for row in m.edges()),
    ],
    "edges, a total": lambda m: [m.headings, *m.edges(), [m.dice.choice(TOTALS), "", m.text(sum(m.weights.values()))]],
    "matrix": lambda m: [["", *m.right], *m.body()],
    "matrix, a corner": lambda m: [[m.headings[0], *m.right], *m.body()],
    "matrix, a divided corner": lambda m: [[f"{m.headings[0]} / {m.headings[1]}", *m.right], *m.body()],
    "matrix, units": lambda m: [["", *m.right], ["", *["EUR"] * len(m.right)], *m.body()],
    "matrix, a notes column": lambda m: [["", *m.right, "Notes"], *([*row, "call first"] for row in m.body())],
    "matrix, totals": lambda m: m.with_totals(m.dice.choice(["", m.headings[0]])),
    "matrix, no labels": lambda m: [m.right, *(row[1:] for row in m.body())],
    "matrix, bare": lambda m: [row[1:] for row in m.body()],
    "R's write.csv": lambda m: indexed([[m.headings[0], *m.right], *m.body()], 1),
    "R's write.table": lambda m: [m.right, *m.body()],
    "Excel's pivot": lambda m: [
        [f"Sum of {m.headings[2]}", "Column Labels", *[""] * len(m.right)],
        *m.with_totals("Row Labels"),
    ],
    "LibreOffice's pivot": lambda m: [
        [f"Sum - {m.headings[2]}", m.headings[1], *[""] * len(m.right)],
        *m.with_totals(m.headings[0]),
    ],
    "pandas' two levels": lambda m: [
        ["", *[m.headings[2]] * len(m.right)],
        [m.headings[1], *m.right],
        [m.headings[0], *[""] * len(m.right)],
        *m.body(),
    ],
}


def is_some_other_plain_file(market, layout):
    """Such a file is, to the letter, an ordinary one of another layout, so no reader could know."""
    left, right = (all(re.fullmatch("[0-9.e]+|NA|null", name) for name in ids) for ids in (market.left, market.right))
    if layout == "matrix, no labels":
        return right or market.right[0] == "Source"  # a bare matrix; or one with numbered sources
    return layout == "R's write.csv" and left and market.headings[0] == "Mieter"  # a matrix with that agent


def make(seed):
    """The file's traits, its bytes, and the teams that it holds."""
    dice = random.Random(seed)
    market, layout = Market(dice), dice.choice(list(LAYOUTS))
    while is_some_other_plain_file(market, layout):
        market = Market(dice)
    rows, file = LAYOUTS[layout](market), io.StringIO()
    if has_title := dice.random() < 0.2:
        file.write("Offers for March\n\n")
    quoting = dice.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    ending = dice.choice(["\n", "\r\n"])
    csv.writer(file, delimiter=market.delimiter, quoting=quoting, lineterminator=ending).writerows(rows)
    left, right = (
        {name: at if layout in unnamed else name for at, name in enumerate(ids)}
        for ids, unnamed in ((market.left, ("matrix, no labels", "matrix, bare")), (market.right, ("matrix, bare",)))
    )
    teams = {(left[one], right[other]): weight for (one, other), weight in market.weights.items()}
    encoding = dice.choice(["utf-8", "utf-8-sig", "utf-16"])
    traits = market.traits | {"layout": layout, "title": has_title, "quoting": quoting, "end": ending, "code": encoding}
    return traits, file.getvalue().encode(encoding), teams


def teams_of(data, **options):
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        game = read_game(io.BytesIO(data), **options)
    return {(left, right): weight for left, right, weight in game.edges()}, warned


def is_offered(message, data, teams):
    for options in offered(message):
        try:
            if teams_of(data, **options)[0] == teams:
                return True
        except InvalidGame:
            continue
    return False


def outcome(data, teams):
    try:
        found, warned = teams_of(data)
    except InvalidGame as error:
        return "stopped" if is_offered(str(error), data, teams) else "stopped, with no way on"
    if found == teams:
        return "read, with a warning" if warned else "read"
    return "misread, with a warning" if warned else "misread in silence"


@pytest.fixture(scope="module")
def outcomes():
    made = [make(seed) for seed in range(ROUNDS)]
    return {seed: outcome(*made[seed][1:]) for seed in varied(range(ROUNDS), lambda seed: made[seed][0])}


def test_no_table_is_silently_another_market_and_each_stop_gives_the_flags(outcomes):
    assert {
        seed: each for seed, each in outcomes.items() if each in ("misread in silence", "stopped, with no way on")
    } == {}


@pytest.mark.parametrize("seed", [6167, 7040, 9661])
def test_tables_that_a_longer_run_found(seed):
    assert outcome(*make(seed)[1:]) not in ("misread in silence", "stopped, with no way on")


def test_few_tables_are_stopped_or_warned_of(outcomes):
    shares = {name: count / len(outcomes) for name, count in Counter(outcomes.values()).items()}
    print(len(outcomes), shares)
    assert 0 < shares["stopped"] < 0.05
    assert shares.get("misread, with a warning", 0) < 0.01
    assert shares["read"] > 0.85
