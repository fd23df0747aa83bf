"""A small market's graph and each sweep's moments, for the page's clock slider."""

from collections.abc import Hashable, Iterable
from typing import Any

from equicore import Event, Game, Replay, Solution
from equicore.events import Activated, Attached, Finished, Released, Settled, Started, SweepStarted
from equicore.model.numbers import to_double
from equicore.results.imputation import doubles
from equicore_cli.report.charts import label
from equicore_cli.stories import Storyteller
from equicore_cli.tables import figure, name

MOST_AGENTS = 40


def is_small(game: Game) -> bool:
    return len(game.left) + len(game.right) <= MOST_AGENTS and game.team_count > 0


def describe(game: Game, solutions: list[Solution], solver: Any, options: dict[str, dict[str, str]]) -> dict[str, Any]:
    """Agents are numbered left first. One to one, a matched pair shares a row, and the unmatched come below."""
    roles, matching = solver.classify(game), solutions[0].matching
    agents = [(0, agent) for agent in game.left] + [(1, agent) for agent in game.right]
    number = {agent: at for at, agent in enumerate(agents)}
    in_order = (dict.fromkeys(pair[side] for pair in matching) for side in (0, 1))
    rows = [{agent: row for row, agent in enumerate(side)} for side in in_order]
    narrated = {each.name for each in solver.list_solvers() if each.emits_events}
    concepts = [each.concept for each in solutions if each.concept in narrated] or ["leximin"]
    return {
        "agents": [
            {"side": side, "row": rows[side].setdefault(agent, len(rows[side])), "name": label(agent)}
            for side, agent in agents
        ],
        "teams": [
            {
                "ends": [number[0, left], number[1, right]],
                "weight": to_double(*weight.as_integer_ratio()),
                "role": roles.team(left, right),
            }
            for left, right, weight in game.edges()
        ],
        "sweeps": [
            sweep
            for concept in concepts
            for sweep in _sweeps(concept, solver.stream_events(game, concept, options=options.get(concept)), agents)
        ],
    }


def _sweeps(concept: str, events: Iterable[Event], agents: list[tuple[int, Hashable]]) -> list[dict[str, Any]]:
    replay, teller = Replay(), Storyteller()
    sweeps: list[dict[str, Any]] = []
    for event in events:
        replay.apply(event)
        story = teller.tell(event)
        if isinstance(event, Started):
            components = event.components
            component_of = {
                (side, agent): at
                for at, each in enumerate(components)
                for side, members in enumerate((each.left, each.right))
                for agent in members
            }
        elif not isinstance(event, Finished):
            if isinstance(event, SweepStarted):
                sets = ["Bin" if each.fundamental else "Frozen" for each in components]
                title = concept if event.name == concept else f"{concept}: {event.name}"
                sweeps.append({"title": name(title), "moments": []})
            _move(sets, event)
            sweeps[-1]["moments"].append(
                {
                    "clock": to_double(*event.clock.as_integer_ratio()),
                    "profits": doubles(replay.current).tolist(),
                    "sets": [sets[component_of[agent]] for agent in agents],
                    "story": f"clock {figure(event.clock)} · {event.kind} · {story}",
                }
            )
    return sweeps


def _move(sets: list[str], event: Event) -> None:
    if isinstance(event, Activated | Attached):
        sets[event.component] = "Active"
    elif isinstance(event, Settled | Released):
        for component in event.components:
            sets[component] = "Bin" if isinstance(event, Released) else "Frozen" if event.frozen else "Fully-Repaired"
