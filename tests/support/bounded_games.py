"""Games with limits and minimums, and with fixed deals, unlimited quantities, values and costs as well."""

import math
import random

import equicore
from equicore import Game, InvalidGame
from tests.support.bounded_oracle import random_market

# Bolt is cheapest and stands at its limits, Cob loses on the loads that it must take, and Ace keeps two for York.
TENDER = Game.from_values(
    values=100,
    costs=[[50, 70], [30, 40], [120, None]],
    buyers="right",
    left=["Ace", "Bolt", "Cob"],
    right=["Leeds", "York"],
    left_quantities=[5, math.inf, 4],
    right_quantities=[6, 4],
    left_minimums={"Cob": 2},
    pair_limits=3,
    fixed={("Ace", "York"): 2},
)


def varied_games(seeds):
    """With their seeds; only those that are valid and can be matched."""
    for seed in seeds:
        try:
            game = _varied_game(seed)
            equicore.classify(game)
        except InvalidGame:
            continue
        yield seed, game


def _varied_game(seed):
    market, rng = random_market(seed, with_minimums=seed % 2), random.Random(-seed)
    keywords = {"left_quantities": list(market.quantities[0]), "right_quantities": market.quantities[1]}
    if market.minimums:
        keywords |= {"left_minimums": market.minimums[0], "right_minimums": market.minimums[1]}
    if market.teams and rng.random() < 0.4:
        keywords["fixed"] = {rng.choice(market.teams): 1}
    if rng.random() < 0.3:
        keywords["left_quantities"][0] = math.inf
    if seed % 3 == 0:
        return Game.from_matrix(market.weights, pair_limits=market.limits, **keywords)
    costs = [[None if weight is None else 20 - weight for weight in row] for row in market.weights]
    keywords |= {"values": 20} if seed % 3 == 1 else {}
    return Game.from_values(costs=costs, buyers=rng.choice(["left", "right"]), pair_limits=market.limits, **keywords)
