"""Markets with limits and minimums, decided by linear programs that share no code with the product.

A stable split is an optimal dual of the matching program. Its variables here are the two margins of each agent,
and the left gain of each deal of one best matching.
"""

import random
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from equicore import Game
from tests.support import programs

EPSILON = 1e-6


@dataclass
class Market:
    weights: list
    quantities: tuple
    limits: list | None = None
    minimums: tuple | None = None
    extra: dict = field(default_factory=dict)

    def game(self, form="matrix", scale=1):
        keywords = {"left_quantities": self.quantities[0], "right_quantities": self.quantities[1]} | self.extra
        if self.minimums:
            keywords |= {"left_minimums": self.minimums[0], "right_minimums": self.minimums[1]}
        weights = [[None if each is None else each * scale for each in row] for row in self.weights]
        if form == "matrix":
            return Game.from_matrix(weights, pair_limits=self.limits, **keywords)
        edges = [(i, j, w) for i, row in enumerate(weights) for j, w in enumerate(row) if w is not None]
        limits = self.limits and {(i, j): self.limits[i][j] for i, j, _ in edges if self.limits[i][j] is not None}
        ids = {"left": range(len(weights)), "right": range(len(weights[0]))}
        return Game.from_edges(edges, **ids, pair_limits=limits or None, **keywords)

    def minimum(self, side, agent):
        return self.minimums[side][agent] if self.minimums else 0

    def limit(self, i, j):
        limit = self.limits and self.limits[i][j]
        return None if limit is None or limit >= min(self.quantities[0][i], self.quantities[1][j]) else limit

    @cached_property
    def teams(self):
        return [
            (i, j)
            for i, row in enumerate(self.weights)
            for j, w in enumerate(row)
            if w is not None
            and (w > 0 or self.minimum(0, i) or self.minimum(1, j))
            and self.limit(i, j) != 0
            and self.quantities[0][i]
            and self.quantities[1][j]
        ]

    def flow_program(self, objective, worth=None):
        """The greatest value of `objective` over the matchings, or over the best ones. None if there are none."""
        rows, most = [], []
        for side in (0, 1):
            for agent, quantity in enumerate(self.quantities[side]):
                row = [float(team[side] == agent) for team in self.teams] + [0]
                rows += [row, [-each for each in row]]
                most += [quantity, -self.minimum(side, agent)]
        if worth is not None:
            rows.append([-self.weights[i][j] for i, j in self.teams] + [0])
            most.append(-worth)
        limits = [self.limit(*team) or np.inf for team in self.teams] + [0]
        best = programs.greatest([*objective, 0], rows, most, 0, limits)
        return None if best is None else round(best)

    @cached_property
    def worth(self):
        return self.flow_program([self.weights[i][j] for i, j in self.teams])

    def span(self, chosen):
        """The least and the most that the chosen teams trade in a best matching."""
        objective = [int(chosen(team)) for team in self.teams]
        return -self.flow_program([-each for each in objective], self.worth), self.flow_program(objective, self.worth)


def random_market(seed, with_minimums):
    rng = random.Random(seed)
    rows, columns, top = rng.randint(1, 4), rng.randint(1, 4), rng.choice([2, 3, 5, 15])
    least = -top // 2 if with_minimums else 0
    weights = [[None if rng.random() < 0.12 else rng.randint(least, top) for _ in range(columns)] for _ in range(rows)]
    quantities = tuple([rng.choice([0, 1, 1, 2, 2, 2, 3, 3, 4]) for _ in range(count)] for count in (rows, columns))
    limits = [[rng.choice([None, 0, 1, 1, 1, 1, 1, 2]) for _ in range(columns)] for _ in range(rows)]
    if not with_minimums:
        return Market(weights, quantities, limits)
    minimums = tuple([rng.randint(0, each) * (rng.random() < 0.5) for each in side] for side in quantities)
    return Market(weights, quantities, limits if rng.random() < 0.7 else None, minimums)


class Stable:
    """The stable splits, given the deals of any best matching as {(left, right): quantity}."""

    def __init__(self, market, deals):
        self.market, self.deals = market, deals
        first = 0, len(market.quantities[0])
        agents = first[1] + len(market.quantities[1])
        self.size = agents + len(deals) + 2  # the last two are for the programs' own use
        self.rows, self.most, self.gains = [], [], []  # a gain is (coefficients, constant)
        for i, j in market.teams:
            if deals.get((i, j), 0) != market.limit(i, j):
                self._at_most(-self._unit(i) - self._unit(first[1] + j), -market.weights[i][j])
        for at, (i, j) in enumerate(deals, agents):
            self.gains += [(self._unit(at), 0), (-self._unit(at), market.weights[i][j])]
            self._at_most(self._unit(i) - self._unit(at), 0)
            self._at_most(self._unit(first[1] + j) + self._unit(at), market.weights[i][j])
        for side in (0, 1):
            for agent, quantity in enumerate(market.quantities[side]):
                sold = sum(units for pair, units in deals.items() if pair[side] == agent)
                if sold < quantity:
                    self._at_most(self._unit(first[side] + agent), 0)
                if not 0 < market.minimum(side, agent) == sold:
                    self._at_most(-self._unit(first[side] + agent), 0)

    def _unit(self, at):
        return np.eye(self.size)[at]

    def _at_most(self, row, most):
        self.rows.append(row)
        self.most.append(most)

    def greatest(self, objective, more=()):
        rows, most = self.rows + [row for row, _ in more], self.most + [each for _, each in more]
        best = programs.greatest(objective, rows, most)
        assert best is not None
        return best

    def lexicographic(self, sign):
        """Each gain under leximin, for a sign of 1, or under leximax."""
        level, settled, gains = self._unit(-1), {}, [(sign * row, sign * constant) for row, constant in self.gains]
        while len(settled) < len(gains):
            held = [(-gains[at][0], gains[at][1] - value + EPSILON / 1000) for at, value in settled.items()]
            free = [at for at in range(len(gains)) if at not in settled]
            best = self.greatest(level, held + [(level - gains[at][0], gains[at][1]) for at in free])
            held += [(-gains[at][0], gains[at][1] - best + EPSILON / 1000) for at in free]
            best = round(best * 2) / 2
            settled |= {at: best for at in free if self.greatest(gains[at][0], held) + gains[at][1] < best + 0.01}
        return [sign * settled[at] for at in range(len(gains))]

    def set_floors(self, leximin):
        for (row, constant), gain in zip(self.gains, leximin, strict=True):
            self._at_most(-row, constant - min(gain, 0))

    @cached_property
    def ranges(self):
        return [(constant - self.greatest(-row), constant + self.greatest(row)) for row, constant in self.gains]

    def least_spread(self):
        low, high = self._unit(-1), self._unit(-2)
        counted = [gain for gain, ends in zip(self.gains, self.ranges, strict=True) if max(map(abs, ends)) > EPSILON]
        between = [each for row, constant in counted for each in ((low - row, constant), (row - high, -constant))]
        return -self.greatest(low - high, between) if counted else 0
