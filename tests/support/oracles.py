"""Slow answers straight from the definitions. Nothing here imports the product.

A game is a matrix of non-negative integers, in which 0 is no team. Profits are one vector, left first.
"""

import itertools

import networkx as nx
import numpy as np
from scipy import optimize, sparse


def worth(matrix):
    """By networkx's blossom algorithm."""
    graph = nx.Graph()
    graph.add_weighted_edges_from(((0, i), (1, j), int(w)) for (i, j), w in np.ndenumerate(matrix) if w > 0)
    return sum(graph.edges[edge]["weight"] for edge in nx.max_weight_matching(graph))


def classify(matrix):
    """The paper's procedure: delete and solve again. Returns left roles, right roles and {team: role}."""
    best = worth(matrix)

    def without(*cells):
        rest = matrix.copy()
        for cell in cells:
            rest[cell] = 0
        return worth(rest)

    teams = {}
    for (i, j), weight in np.ndenumerate(matrix):
        if weight > 0:
            usable = without(np.s_[i, :], np.s_[:, j]) == best - weight
            teams[i, j] = "subpar" if not usable else "essential" if without((i, j)) < best else "viable"

    def role(side, agent):
        if without(np.s_[:, agent] if side else np.s_[agent, :]) < best:
            return "essential"
        return "viable" if any(r != "subpar" and team[side] == agent for team, r in teams.items()) else "subpar"

    left, right = ([role(side, agent) for agent in range(matrix.shape[side])] for side in (0, 1))
    return left, right, teams


class Core:
    """The core as a polytope, for linear programs on HiGHS."""

    def __init__(self, matrix):
        self.left_count, self.size = matrix.shape[0], sum(matrix.shape)
        rows, columns = np.nonzero(matrix)
        self.weights = matrix[rows, columns].astype(float)
        ends = np.column_stack((rows, columns + self.left_count)).ravel()
        self.teams = sparse.csr_array(
            (np.ones(len(ends)), ends, np.arange(0, len(ends) + 1, 2)), (len(rows), self.size)
        )
        self.worth = matrix[optimize.linear_sum_assignment(matrix, maximize=True)].sum()
        self.agents = sparse.eye_array(self.size, format="csr")

    def maximise(self, objective, rows=None, at_least=(), bounds=(0, None)):
        """Over the core, with `rows @ x ≥ at_least`. Variables past the profits are free."""
        extra = len(objective) - self.size
        core = sparse.hstack((self.teams, sparse.csr_array((len(self.weights), extra))))
        result = optimize.linprog(
            -np.asarray(objective, float),
            A_ub=-(core if rows is None else sparse.vstack((rows, core))),
            b_ub=-np.concatenate((at_least, self.weights)),
            A_eq=[[1] * self.size + [0] * extra],
            b_eq=[self.worth],
            bounds=[bounds] * self.size + [(None, None)] * extra,
        )
        assert result.status == 0, result.message
        return result

    def extreme(self, side):
        return self.maximise((np.arange(self.size) < self.left_count) == (side == 0)).x

    def essential(self):
        return np.maximum(self.extreme(0), self.extreme(1)) > 1e-7

    def lexicographic(self, forms, offsets, bounds=(0, None), prune=False):
        """Raise the least of `forms @ x − offsets`, fix those that cannot rise, and repeat.

        With `prune`, forms whose value the fixed ones determine are dropped without a program of their own.
        """
        free, fixed, level = np.ones(len(offsets), bool), np.zeros(len(offsets), bool), np.zeros(len(offsets))
        while free.any():
            rows = sparse.hstack((forms, sparse.csr_array(-free[:, None].astype(float))), format="csr")
            live = np.flatnonzero(free | fixed)
            result = self.maximise([0] * self.size + [1], rows[live], (offsets + level)[live], bounds)
            stuck = live[free[live] & (result.ineqlin.marginals[: len(live)] < -1e-9)]
            level[stuck], fixed[stuck], free[stuck] = result.x[-1], True, False
            if prune:
                directions = _null_space(np.vstack((forms[fixed].toarray(), np.ones(self.size))))
                free &= np.abs(forms @ directions).sum(axis=1) > 1e-7
        return result.x[:-1]

    def leximin(self, ceiling=None):
        return self.lexicographic(self.agents, np.zeros(self.size), (0, ceiling))

    def leximax(self):
        return self.lexicographic(-self.agents, np.zeros(self.size))

    def nucleolus(self):
        """Single agents and teams are the only coalitions that matter."""
        forms = sparse.vstack((self.agents, self.teams), format="csr")
        return self.lexicographic(forms, np.concatenate((np.zeros(self.size), self.weights)), prune=True)

    def nucleolus_of_all_coalitions(self, matrix):
        """Schmeidler's definition, with a best matching for every set of agents."""
        members = np.array(list(itertools.product((0, 1), repeat=self.size))[1:-1], bool)
        worths = [worth(matrix[row[: self.left_count]][:, row[self.left_count :]]) for row in members]
        return self.lexicographic(sparse.csr_array(members.astype(float)), np.array(worths, float), prune=True)

    def least_spread(self):
        chosen = self.agents[self.essential()]
        ones, zeros = np.ones((chosen.shape[0], 1)), np.zeros((chosen.shape[0], 1))
        if not len(ones):
            return 0
        rows = sparse.vstack((sparse.hstack((chosen, -ones, zeros)), sparse.hstack((-chosen, zeros, ones))))
        return self.maximise([0] * self.size + [1, -1], rows, np.zeros(2 * len(ones))).fun

    def random_vertex(self, rng):
        return np.rint(self.maximise(rng.normal(size=self.size)).x).astype(int)


def _null_space(matrix):
    values, vectors = np.linalg.eigh(matrix.T @ matrix)
    return vectors[:, values < 1e-9]


def in_core(matrix, left, right, best=None):
    """Exactly, for integers or fractions."""
    underpaid = any(left[i] + right[j] < int(weight) for (i, j), weight in np.ndenumerate(matrix) if weight > 0)
    paid_out = sum(left) + sum(right) == (worth(matrix) if best is None else best)
    return min([*left, *right], default=0) >= 0 and not underpaid and paid_out


def shifted_as_far_as_possible(matrix, profits, left, right, direction):
    """The profits once these left agents gain (direction 1) or lose what these right agents lose or gain."""
    sign = np.zeros(len(profits), int)
    sign[list(left)], sign[[len(matrix) + agent for agent in right]] = direction, -direction
    rooms = [profit for profit, each in zip(profits, sign, strict=True) if each < 0]
    for (i, j), weight in np.ndenumerate(matrix):
        if sign[i] + sign[len(matrix) + j] < 0:
            rooms.append(profits[i] + profits[len(matrix) + j] - int(weight))
    return [profit + int(each) * min(rooms) for profit, each in zip(profits, sign, strict=True)]


class Copies:
    """The market of copies, which defines a game with quantities."""

    def __init__(self, matrix, left, right):
        self.original, self.quantities = matrix, np.concatenate((left, right))
        self.matrix = matrix.repeat(left, axis=0).repeat(right, axis=1)
        self.owner = np.arange(len(self.quantities)).repeat(self.quantities)

    def per_unit(self, by_copy, nobody=0):
        """Copies must agree. An agent with no copies gets `nobody`."""
        found = [
            [each for each, owner in zip(by_copy, self.owner, strict=True) if owner == agent]
            for agent in range(len(self.quantities))
        ]
        assert all(each == own[0] or abs(each - own[0]) < 1e-5 for own in found for each in own)
        return [own[0] if own else nobody for own in found]

    def spread(self, profits):
        """Each copy's profit, left and right."""
        by_copy = [profits[owner] for owner in self.owner]
        return by_copy[: len(self.matrix)], by_copy[len(self.matrix) :]

    def team_roles(self):
        """By the least and the most that each team trades in any best matching."""
        (rows, columns), left_count = np.nonzero(self.original), len(self.original)
        weights, usage = self.original[rows, columns], np.zeros((len(self.quantities), len(rows)))
        usage[rows, np.arange(len(rows))] = usage[left_count + columns, np.arange(len(rows))] = 1
        best, roles = worth(self.matrix), {}
        for at, team in enumerate(zip(rows.tolist(), columns.tolist(), strict=True)):
            least, most = (
                sign
                * optimize.linprog(sign * (np.arange(len(rows)) == at), usage, self.quantities, [weights], [best]).fun
                for sign in (1, -1)
            )
            if self.quantities[team[0]] and self.quantities[left_count + team[1]]:
                roles[team] = "essential" if least > 1e-6 else "viable" if most > 1e-6 else "subpar"
        return roles


def transport_worth(matrix, left, right):
    """By networkx's network simplex, in exact integers."""
    graph = nx.DiGraph()
    graph.add_node("sink", demand=int(sum(left)))
    for i, quantity in enumerate(left):
        graph.add_node((0, i), demand=-int(quantity))
        graph.add_edge((0, i), "sink")
    graph.add_edges_from(((1, j), "sink", {"capacity": int(quantity)}) for j, quantity in enumerate(right))
    graph.add_weighted_edges_from(((0, i), (1, j), -int(w)) for (i, j), w in np.ndenumerate(matrix) if w > 0)
    return -nx.network_simplex(graph)[0]
