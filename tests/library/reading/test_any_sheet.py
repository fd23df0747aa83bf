"""Random markets with quantities, limits and minimums, anywhere on a sheet among other blocks.

Stated by ranges, each reads back as itself. Unstated, none is silently another market.
"""

import csv
import io
import os
import random
import warnings
from collections import Counter
from functools import cache

import pytest

from equicore import Game, InvalidGame
from equicore.inputs.files import read_into
from equicore.reading.context import Options, Reading
from equicore.reading.notes import Keywords
from equicore.reading.sheets.ranges import CellRange
from tests.support.files import offered, quietly, read, varied, workbook

# One process reads the sheets, once. Each market of costs is matched to find its assumed value, so kernels pay.
pytestmark = [pytest.mark.xdist_group("any sheet"), pytest.mark.usefixtures("kernels")]
ROUNDS = int(os.environ.get("FUZZ_EXAMPLES", 120))
FOUND_BY_LONGER_RUNS = [135, 439, 711]
NAMES = "Oak Elm Ash Yew Fir Box".split(), "Leeds York Bath Ely Hull Rye".split()
HEADINGS = {
    "left_quantities": ["Supply", "Capacity"],
    "right_quantities": ["Demand", "Seats"],
    "left_minimums": ["Minimum"],
    "right_minimums": ["At least", "Minimum"],
}


class Sheet:
    """Each block goes below or beside all the others, after a gap."""

    def __init__(self, dice):
        self.dice, self.cells = dice, {}

    def put(self, rows):
        """Returns the number of its first row, and its first column."""
        top, left = self.dice.randint(1, 3), self.dice.randint(0, 2)
        if self.cells and self.dice.random() < 0.6:
            top += max(row for row, _ in self.cells) + 1
        elif self.cells:
            left += max(column for _, column in self.cells) + 2
        for down, row in enumerate(rows):
            self.cells |= {(top + down, left + across): cell for across, cell in enumerate(row) if cell is not None}
        return top, left

    def save(self):
        height, width = (max(place[axis] for place in self.cells) + 1 for axis in (0, 1))
        rows = [[self.cells.get((row, column)) for column in range(width)] for row in range(1, height)]
        if self.dice.random() < 0.1:
            return workbook(Plan=rows)
        csv.writer(file := io.StringIO(), delimiter=self.dice.choice(",;\t")).writerows(rows)
        return file.getvalue().encode()


class Market:
    def __init__(self, seed):
        dice = self.dice = random.Random(seed)
        self.traits = {}
        self.left, self.right = (dice.sample(names, dice.randint(3, 5)) for names in NAMES)
        self.amounts = [[60 * dice.randint(1, 40) for _ in self.right] for _ in self.left]
        self._add_a_coincidence()
        self.are_costs, self.counts, self.limits = dice.random() < 0.5, {}, None
        if dice.random() < 0.8:
            self.counts = {
                "left_quantities": self._counts(self.left, 5, 40),
                "right_quantities": self._counts(self.right, 5, 40),
            }
            for side, agents in (("left", self.left), ("right", self.right)):
                if dice.random() < 0.3:
                    self.counts[f"{side}_minimums"] = self._counts(agents, 1, 3)
            if dice.random() < 0.3:
                self.limits = [self._counts(self.right, 2, 4) for _ in self.left]
        self.sheet, self.stated = Sheet(dice), {}
        steps = [dice.choice([self._put_matrix, self._put_matrix, self._put_edges])]
        steps += dice.sample([self._put_a_title, self._put_decisions, self._put_rates], dice.randint(0, 2))
        self.traits |= {"table": steps[0].__name__, "costs": self.are_costs, "limits": self.limits is not None}
        for at, step in enumerate(dice.sample(steps, len(steps))):
            self.traits[step.__name__] = "first" if at == 0 else "later"
            step()
        self.traits = dict.fromkeys(self.counts, "in the table") | self.traits

    def _counts(self, agents, least, most):
        return [self.dice.randint(least, most) for _ in agents]

    def _add_a_coincidence(self):
        if self.dice.random() < 0.4:
            at, divisor = self.dice.choice([0, 1, -1]), self.dice.choice([1, len(self.left) - 1])
            self.traits["coincidence"] = at, divisor == 1
            self.amounts[at] = [(sum(column) - column[at]) // divisor for column in zip(*self.amounts, strict=True)]

    def game(self, buyers):
        terms = {"left": self.left, "right": self.right, "pair_limits": self.limits, **self.counts}
        if self.are_costs:
            return Game.from_values(costs=self.amounts, buyers=buyers or "left", **terms)
        return Game.from_matrix(self.amounts, **terms)

    def _state(self, option, top, left, height, width):
        self.stated[option] = str(CellRange(top, left, top + height - 1, left + width - 1))

    def _put_matrix(self):
        margins = [option for option in self.counts if self.dice.random() < 0.6]
        columns, rows = ([option for option in margins if option.startswith(side)] for side in ("left", "right"))
        cells = [["Cost" if self.are_costs else "Profit", *self.right, *map(self._heading, columns)]]
        cells += [
            [name, *self.amounts[at], *(self.counts[each][at] for each in columns)] for at, name in enumerate(self.left)
        ]
        top, left = self.sheet.put(cells + [[self._heading(each), *self.counts[each]] for each in rows])
        height, width = len(self.left), len(self.right)
        self._state("cost" if self.are_costs else "weight", top + 1, left + 1, height, width)
        self._state("left", top + 1, left, height, 1)
        self._state("right", top, left + 1, 1, width)
        for at, option in enumerate(columns):
            self._state(option, top + 1, left + 1 + width + at, height, 1)
        for at, option in enumerate(rows):
            self._state(option, top + 1 + height + at, left + 1, 1, width)
        for option in [each for each in self.counts if each not in margins]:
            self._put_a_list(option)
        if self.limits:
            top, left = self.sheet.put(
                [["Limit", *self.right], *([name, *self.limits[at]] for at, name in enumerate(self.left))]
            )
            self._state("pair_limits", top + 1, left + 1, height, width)

    def _put_edges(self):
        pairs = [(row, column) for row in range(len(self.left)) for column in range(len(self.right))]
        columns = {
            "left": ["worker", *(self.left[row] for row, _ in pairs)],
            "right": ["job", *(self.right[column] for _, column in pairs)],
            "cost" if self.are_costs else "weight": [
                "cost" if self.are_costs else "score",
                *(self.amounts[row][column] for row, column in pairs),
            ],
        }
        for option in [each for each in self.counts if self.dice.random() < 0.6]:
            columns[option] = [
                self._heading(option),
                *(self.counts[option][pair[option.startswith("right")]] for pair in pairs),
            ]
        if self.limits:
            columns["pair_limits"] = ["limit", *(self.limits[row][column] for row, column in pairs)]
        top, left = self.sheet.put(list(zip(*columns.values(), strict=True)))
        for at, option in enumerate(columns):
            self._state(option, top + 1, left + at, len(pairs), 1)
        for option in [each for each in self.counts if each not in columns]:
            self._put_a_list(option)

    def _heading(self, option):
        return self.dice.choice(HEADINGS[option])

    def _put_a_list(self, option):
        names, counts = self.left if option.startswith("left") else self.right, self.counts[option]
        rows = [[None, *names], [self._heading(option), *counts]][self.dice.randint(0, 1) :]
        is_across = self.dice.random() < 0.5
        self.traits[option] = "across" if is_across else "down"
        top, left = self.sheet.put(rows if is_across else list(zip(*rows, strict=True)))
        if is_across:
            self._state(option, top + len(rows) - 1, left + 1, 1, len(counts))
        else:
            self._state(option, top + 1, left + len(rows) - 1, len(counts), 1)

    def _put_a_title(self):
        self.sheet.put([["Plan for June"]])

    def _put_decisions(self):
        self.sheet.put([["Sent", *self.right], *([name, *self._counts(self.right, 0, 1)] for name in self.left)])

    def _put_rates(self):
        self.sheet.put([["Diesel", 3], ["Toll", 12], ["Wage", 25]])


@cache
def sheet_of(seed):
    market = Market(seed)
    data = market.sheet.save()
    market.traits["is workbook"] = data.startswith(b"PK")
    return market, data


def seeds():
    return [*varied(range(ROUNDS), lambda seed: sheet_of(seed)[0].traits), *FOUND_BY_LONGER_RUNS]


@cache
def game_of(market, buyers):
    with warnings.catch_warnings(action="ignore"):
        return market.game(buyers)


@cache
def unstated(seed):
    """The game or the refusal, and the reading."""
    reading = Reading("the file", Options(), Keywords())
    try:
        return read_into(reading, io.BytesIO(sheet_of(seed)[1])), reading
    except InvalidGame as error:
        return error, reading


def outcome(seed):
    (market, data), (found, reading) = sheet_of(seed), unstated(seed)
    if isinstance(found, InvalidGame):
        return outcome_of_following(market, data, found)
    if is_it(market, found):
        return "read"
    return "misread, with a warning" if reading.doubts() else "misread in silence"


def outcome_of_following(market, data, error):
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        games = [read(data, **options) for options in offered(error)]  # each of them works
    if any(is_it(market, each) for each in games):
        return "stopped, with the market offered"
    purposes = [line for line in str(error).splitlines() if line.endswith(":")]
    is_frank = warned or all("leaving out" in line or "guessing" in line for line in purposes)
    return "stopped" if is_frank else "stopped, with another market offered in silence"


def is_it(market, game):
    return game == game_of(market, game.buyers)


def test_stated_by_ranges_each_reads_back_as_itself():
    for seed in seeds():
        market, data = sheet_of(seed)
        assert quietly(data, **market.stated) == game_of(market, "left"), seed


def test_unstated_none_is_silently_another_market():
    outcomes = {seed: outcome(seed) for seed in seeds()}
    print(counts := Counter(outcomes.values()))
    assert [seed for seed, each in outcomes.items() if each.endswith("in silence")] == []
    assert counts["read"] > 0
    assert counts["stopped, with the market offered"] > 10 * counts["stopped"]


def test_what_was_detected_states_the_same_market():
    for seed in seeds():
        game, reading = unstated(seed)
        if isinstance(game, Game):
            stated = {option: each.choice for option, each in reading.settings().items()}
            assert quietly(sheet_of(seed)[1], **stated) == game, seed
