"""A user's program from release 0.3, with limits, minimums and fixed deals. It holds a server against its library.

Each market has one best matching, as releases may choose differently among several.
"""

import asyncio
import math
import sys
import uuid
from importlib.metadata import version

import equicore
from equicore_client import AsyncClient, Client, Replay

ADDRESS = sys.argv[1]
VALUES, COSTS = [90, 120, 45, 100], [[40, 75, "50.5", 65], [55, 61, 52, 83], [48, 95, None, 57]]
SIDES = {"left": ["ace", "bolt", "crux"], "right": ["Leeds", "York", "Hull", "Bath"]}
UNITS = {"left_quantities": [3, 4, 2], "right_quantities": {"Leeds": 2, "York": 3, "Bath": 2}}
LIMITS = {"pair_limits": {("bolt", "York"): 2, ("ace", "Leeds"): 1}}
MINIMUMS = {"right_minimums": {"Hull": 1}}
FIXED = {"fixed": {("ace", "Bath"): 1}}
UNLIMITED = {"left_quantities": [3, math.inf, 2]}


def priced(**terms):
    return equicore.Game.from_values(VALUES, COSTS, "right", **SIDES, **UNITS | terms)


TENDER = priced(**LIMITS, **MINIMUMS, **FIXED)
GAMES = [
    *(priced(**terms) for terms in (LIMITS, MINIMUMS, FIXED, UNLIMITED)),
    TENDER,
    equicore.Game.from_values(costs=COSTS, buyers="right", right_minimums="all", **SIDES, **UNITS, **LIMITS),
    equicore.Game.from_matrix(COSTS, pair_limits=1, **SIDES, **UNITS),
]


def facts(explanation):
    return [getattr(explanation, name) for name in ("role", "profit", "partners", "lowest", "highest")]


async def solve_with_asyncio():
    async with AsyncClient(ADDRESS) as client:
        return await client.solve(TENDER)


with Client(ADDRESS) as client:
    for game in GAMES:
        for concept in ("leximin", "leximax", "min-spread", "extremes", "fair-division"):
            solution, served = equicore.solve(game, concept), client.solve(game, concept)
            assert served == solution
            assert (served.trades, served.cost, served.unique) == (solution.trades, solution.cost, solution.unique)
            assert dict(served.left.totals) == dict(solution.left.totals)
            assert client.solve(game, concept, round_to="0.1") == equicore.solve(game, concept, round_to="0.1")
            assert client.verify(game, solution.imputation, "stable")
            assert client.verify(game, solution, "leximin").ok == equicore.verify(game, solution, "leximin").ok
            assert facts(client.explain(game, solution, left="bolt")) == facts(
                equicore.explain(game, solution, left="bolt")
            )
            assert list(client.stream_events(game, concept))[-1].solution == solution
        roles, served_roles = equicore.classify(game), client.classify(game)
        assert (served_roles.left, served_roles.right) == (roles.left, roles.right)
        assert set(served_roles.components.full_pairs) == set(roles.components.full_pairs)

    tender = client.solve(TENDER)
    assert tender.right["Hull"] < 0 and ("bolt", "York") in list(client.classify(TENDER).components.full_pairs)
    assert ("ace", "Bath", 1, 65) in list(tender.trades)

    try:
        client.solve(priced(left_quantities=1, right_minimums={"York": 3}, pair_limits={("ace", "York"): 0}))
    except equicore.Infeasible as error:
        assert (error.side, error.agents, error.needed, error.available) == ("right", ("York",), 3, 2)
    else:
        raise AssertionError("York cannot have its minimum")

    topic, key = f"tenders-{uuid.uuid4()}", str(uuid.uuid4())
    with client.subscribe(topic) as subscription:
        published, replay = client.solve(TENDER, topic=topic, idempotency_key=key), Replay()
        assert client.solve(TENDER, topic=topic, idempotency_key=key).run == published.run
        while (event := next(subscription)).kind != "finished":
            replay.apply(event)
        assert (event.solution.trades, replay.current) == (published.trades, published.imputation)
        assert client.solve(GAMES[0], topic=topic).run == next(subscription).run  # the repeat published nothing

assert asyncio.run(solve_with_asyncio()).trades == equicore.solve(TENDER).trades
print(version("equicore"))
