"""A small market's graph and each concept's steps, for the page's replay."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from equicore.explaining.stories import Storyteller
from equicore.inputs.game import Game, words_of
from equicore.model.numbers import to_double
from equicore.presentation.figures import figures
from equicore.presentation.tables import name
from equicore.results.descriptor import Descriptor
from equicore.results.events import Activated, Attached, Event, Released, Settled, Started, SweepStarted
from equicore.results.imputation import doubles, own_prices
from equicore.results.replay import Replay
from equicore.results.solution import Solution
from equicore.runtime.errors import printable

_MOST_AGENTS = 40

Place = tuple[int, Hashable]  # side, id


def suits(game: Game, solution: Solution) -> bool:
    """The replay has one figure for each agent, which would hide a deal's own price."""
    if own_prices(solution.imputation) is not None:
        return False
    return len(game.left) + len(game.right) <= _MOST_AGENTS and len(solution.matching) > 0 and not solution.unique


def describe(
    game: Game,
    solutions: Sequence[Solution],
    descriptors: Mapping[str, Descriptor],
    solver: Any,
    options: Mapping[str, Any],
) -> dict[str, Any]:
    """Agents are numbered left first. One to one, a matched pair shares a row, and the unmatched come below."""
    words, matching = words_of(game), solutions[0].matching
    agents = [(0, agent) for agent in game.left] + [(1, agent) for agent in game.right]
    number = {agent: at for at, agent in enumerate(agents)}
    in_order = (dict.fromkeys(pair[side] for pair in matching) for side in (0, 1))
    rows, dealing = [{agent: row for row, agent in enumerate(side)} for side in in_order], set(matching)
    told = [each.concept for each in solutions if descriptors[each.concept].emits_events and len(each.imputations) == 1]
    return {
        "agents": [
            {"side": side, "row": rows[side].setdefault(agent, len(rows[side])), "name": printable(str(agent))}
            for side, agent in agents
        ],
        "pairs": [
            {
                "ends": [number[0, left], number[1, right]],
                "surplus": to_double(*weight.as_integer_ratio()),
                "isDeal": (left, right) in dealing,
            }
            for left, right, weight in game.edges()
        ],
        "runs": [
            {
                "title": name(concept),
                "steps": _steps(
                    solver.stream_events(game, concept, options=options.get(concept)), agents, Storyteller(words)
                ),
            }
            for concept in told or ["leximin"]
        ],
    }


def _steps(events: Iterable[Event], agents: list[Place], teller: Storyteller) -> list[dict[str, Any]]:
    replay = Replay()
    steps: list[dict[str, Any]] = []
    for event in events:
        replay.apply(event)
        if isinstance(event, Started):
            components = event.components
            component_of = {
                (side, agent): at
                for at, each in enumerate(components)
                for side, members in enumerate((each.left, each.right))
                for agent in members
            }
        if isinstance(event, Started | SweepStarted):
            states = ["waiting" if each.fundamental else "settled" for each in components]
        _move(states, event)
        story, now = teller.tell(event), replay.current
        if not isinstance(event, SweepStarted) or len(steps) > 1:
            steps.append(
                {
                    "story": story,
                    "gains": doubles(now).tolist(),
                    "texts": figures([*now.left.values(), *now.right.values()]),
                    "states": [states[component_of[agent]] for agent in agents],
                }
            )
    steps[-1]["states"] = ["settled"] * len(agents)
    return steps


def _move(states: list[str], event: Event) -> None:
    if isinstance(event, Activated | Attached):
        states[event.component] = "moving"
    elif isinstance(event, Settled | Released):
        for component in event.components:
            states[component] = "waiting" if isinstance(event, Released) else "settled"
