"""A user's program from release 0.1. It holds a server's every answer against its own library's."""

import asyncio
import sys
from importlib.metadata import version

import equicore
from equicore_client import AsyncClient, Client, Replay

ADDRESS = sys.argv[1]
GAME = equicore.Game.from_edges(
    [("ann", "loft", "70.5"), ("ann", "barn", 110), ("bob", "barn", 100), ("cy", "barn", 5), ("cy", "shed", "1/3")]
)


async def solve_with_asyncio():
    async with AsyncClient(ADDRESS) as client:
        return await client.solve(GAME)


with Client(ADDRESS) as client:
    for concept in ("leximin", "leximax", "min-spread", "extremes", "fair-division", "nucleolus"):
        solution = equicore.solve(GAME, concept)
        assert client.solve(GAME, concept) == solution
        assert client.solve(GAME, concept, start=solution.imputation, round_to="1/6").worth == solution.worth
        assert client.verify(GAME, solution, "leximax") == equicore.verify(GAME, solution, "leximax")
        there, here = (each.explain(GAME, solution, left="bob") for each in (client, equicore))
        assert (there.direction, there.partner) == (here.direction, here.partner)
        if here.profit == here.highest:  # 0.1 stopped the chain short of the competitor, and blamed fairness
            assert there.chain[:2] == here.chain[:2]
        else:
            assert there.chain == here.chain
        assert list(client.stream_events(GAME, concept)) == list(equicore.stream_events(GAME, concept))
    assert 0 <= client.solve(GAME, "nash-welfare").gap < 1e-6
    assert client.classify(GAME) == equicore.classify(GAME)
    assert {"leximin", "nash-welfare"} <= {each.name for each in client.list_solvers()}

    with client.subscribe("rides", only_new=True) as subscription:
        published, replay = client.solve(GAME, topic="rides"), Replay()
        while (event := next(subscription)).kind != "finished":
            replay.apply(event)
    assert (event.run, event.solution, replay.current) == (published.run, published, published.imputation)
    with client.subscribe("rides", cursor=event.cursor, kinds=["finished"]) as resumed:
        assert client.solve(GAME, "leximax", topic="rides").run == next(resumed).run

    solved, refused = client.solve_many([GAME, GAME], round_to="1/6")[0], client.solve_many([GAME], "fairest")[0]
    assert (solved.worth, type(refused)) == (published.worth, equicore.InvalidGame)

assert asyncio.run(solve_with_asyncio()) == equicore.solve(GAME)
print(version("equicore"))
