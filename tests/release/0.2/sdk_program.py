"""A user's program from release 0.2, with prices and quantities. It holds a server's answers against its library's."""

import asyncio
import sys
import uuid
from fractions import Fraction
from importlib.metadata import version

import equicore
from equicore_client import AsyncClient, Client, Replay

ADDRESS = sys.argv[1]
COSTS = [[40, 75, "50.5", 65], [55, 60, 30, 80], [50, 95, None, 55]]
SIDES = {"left": ["ace", "bolt", "crux"], "right": ["Leeds", "York", "Hull", "Bath"]}
UNITS = {"left_quantities": [3, "2.5", 1], "right_quantities": {"Leeds": 2, "York": "2.5"}}
PRICED = equicore.Game.from_values([90, 120, 70, 100], COSTS, "right", **SIDES, **UNITS)
COSTS_ALONE = equicore.Game.from_values(costs=COSTS, buyers="right", **SIDES, **UNITS)
WEIGHTS = equicore.Game.from_matrix(COSTS, **SIDES, **UNITS)


def facts(explanation):
    names = "role", "profit", "partners", "lowest", "highest", "outside_option", "chain", "limit"
    return [getattr(explanation, name) for name in names]


async def solve_with_asyncio():
    async with AsyncClient(ADDRESS) as client:
        return await client.solve(PRICED)


with Client(ADDRESS) as client:
    for game in (PRICED, COSTS_ALONE, WEIGHTS):
        for concept in ("leximin", "leximax", "min-spread", "extremes", "fair-division", "nucleolus"):
            solution, served = equicore.solve(game, concept), client.solve(game, concept)
            assert served == solution
            assert (served.trades, served.cost, served.unique) == (solution.trades, solution.cost, solution.unique)
            assert dict(served.left.totals) == dict(solution.left.totals)
            assert client.solve(game, concept, round_to="0.1") == equicore.solve(game, concept, round_to="0.1")
            assert client.verify(game, solution, "leximin").ok == equicore.verify(game, solution, "leximin").ok
            assert facts(client.explain(game, solution, left="ace")) == facts(
                equicore.explain(game, solution, left="ace")
            )
            assert list(client.stream_events(game, concept)) == list(equicore.stream_events(game, concept))
        assert client.classify(game) == equicore.classify(game)

    cheapest = client.solve(COSTS_ALONE)
    assert (cheapest.cost, cheapest.assumed_value, cheapest.buyers) == (330, Fraction("95.1"), "right")
    left, right, quantity, price = cheapest.trades[0]
    assert cheapest.trades[0] == equicore.Trade(left, right, quantity, price) == ("ace", "Leeds", 2, price)

    topic, key = f"freight-{uuid.uuid4()}", "tender-1"
    with client.subscribe(topic) as subscription:
        published, replay = client.solve(PRICED, topic=topic, idempotency_key=key), Replay()
        assert client.solve(PRICED, topic=topic, idempotency_key=key).run == published.run
        while (event := next(subscription)).kind != "finished":
            replay.apply(event)
        assert (event.solution.trades, replay.current) == (published.trades, published.imputation)
        assert client.solve(WEIGHTS, topic=topic).run == next(subscription).run  # the repeat published nothing

assert asyncio.run(solve_with_asyncio()).trades == equicore.solve(PRICED).trades
print(version("equicore"))
