"""The network simplex on forests with inner nodes, against a linear program."""

import random

import numpy as np
import pytest

from equicore import Infeasible
from equicore.algorithms.transport import transport
from equicore.model.constraints import PairLimits
from equicore.model.network import Forest, Network
from equicore.model.teams import Teams
from tests.support import programs


def random_forest(rng, leaves):
    count = leaves + rng.randint(0, 3)
    parent = [rng.choice([-1, *2 * [*range(max(node + 1, leaves), count)]]) for node in range(count)]
    most = [rng.randint(1, 4) if node < leaves else rng.randint(0, 7) for node in range(count)]
    least = [rng.randint(0, each) * (rng.random() < 0.2) for each in most]
    return Forest(np.array(parent, np.int32), np.array(least), np.array(most))


def random_network(seed):
    """With the true weights, as a mapping by team."""
    rng = random.Random(seed)
    rows, columns = sorted((rng.randint(1, 5), rng.randint(1, 5)), reverse=seed % 2)
    offset, top = rng.choice([0, 4]), rng.choice([5, 30])
    stored = np.array([[rng.randint(1, top) * (rng.random() < 0.8) for _ in range(columns)] for _ in range(rows)])
    left, right = stored.nonzero()
    if seed % 2:
        teams = Teams.sparse(
            left.searchsorted(np.arange(rows + 1)), right.astype(np.int32), stored[left, right], columns, top, offset
        )
    else:
        teams = Teams.dense(stored, False, top, offset)
    limits = PairLimits(np.array([rng.randint(1, 3) for _ in range(stored.size)]), None, columns)
    network = Network(teams, rng.choice([None, limits]), random_forest(rng, rows), random_forest(rng, columns))
    return network, {(i, j): int(stored[i, j]) - offset for i, j in zip(left.tolist(), right.tolist(), strict=True)}


def line_of(forest, node):
    return [] if node < 0 else [node, *line_of(forest, forest.parent[node])]


def limit_of(network, team):
    return None if network.limits is None else int(network.limits.lots[team[0] * network.limits.width + team[1]])


def best_worth(network, weights):
    rows, most = [], []
    for side, forest in enumerate((network.left, network.right)):
        for node in range(len(forest.parent)):
            row = np.array([node in line_of(forest, team[side]) for team in weights] + [0], float)
            rows += [row, -row]
            most += [forest.most[node], -forest.least[node]]
    limits = [limit_of(network, team) or np.inf for team in weights]
    worth = programs.greatest([*weights.values(), 0], rows, most, 0, [*limits, 0])
    return None if worth is None else round(worth)


def test_the_flow_is_best_and_its_potentials_prove_it(share):
    refused = nested = 0
    for seed in share(range(600)):
        network, weights = random_network(seed)
        if (worth := best_worth(network, weights)) is None:
            refused += 1
            with pytest.raises(Infeasible):
                transport(network)
            continue
        trades, potentials = transport(network)[:2]
        lots = {(i, j): each for i, j, each in zip(*(column.tolist() for column in trades), strict=True)}
        assert sum(weights[team] * each for team, each in lots.items()) == worth, seed
        for side, forest in enumerate((network.left, network.right)):
            potential = [*potentials.of(side).tolist(), 0]
            for node, (parent, least, most) in enumerate(zip(*forest, strict=True)):
                traded = sum(each for team, each in lots.items() if node in line_of(forest, team[side]))
                assert_obeys_the_rule(traded, least, most, potential[node] - potential[parent])
        for (i, j), weight in weights.items():
            most = min(limit_of(network, (i, j)) or 99, network.left.most[i], network.right.most[j])
            assert_obeys_the_rule(lots.get((i, j), 0), 0, most, weight - potentials.left[i] - potentials.right[j])
        nested += not network.is_flat
    assert min(refused, nested) > 20


def assert_obeys_the_rule(flow, least, most, reduced_weight):
    assert least <= flow <= most
    assert flow == most or reduced_weight <= 0
    assert flow == least or reduced_weight >= 0
