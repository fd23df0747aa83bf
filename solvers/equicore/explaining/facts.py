"""Gathers the facts about one agent."""

from dataclasses import replace
from fractions import Fraction
from typing import Literal

import numpy as np

from equicore.algorithms.engine.sweep import Drive, Sweep
from equicore.algorithms.matched_game import MatchedGame
from equicore.explaining.sentences import describe
from equicore.model.agents import SIDES
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.proof.chains import PairGraph, Reach
from equicore.proof.core import check_core
from equicore.proof.wording import agent_at
from equicore.results.explanation import Explanation, Limit, Link
from equicore.results.views import Agent
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Index
from equicore.runtime.kernels.arithmetic import times

NOBODY = object()  # the default of `left` and `right`, because None can be an id
Place = tuple[int, int]  # side, position


def find_agent(game: GameData, left: object, right: object) -> Place:
    if (left is NOBODY) == (right is NOBODY):
        raise InvalidGame("agent: name exactly one, as left= or right=")
    side, agent = (1, right) if left is NOBODY else (0, left)
    try:
        return side, game.sides[side].position(agent)
    except (KeyError, TypeError):
        raise InvalidGame(f"{SIDES[side]}: {quote(agent)} is not an agent of that side") from None


def explain_agent(
    game: GameData, split: Split, partners: Index | None, place: Place, concept: str, direction: Literal["more", "less"]
) -> Explanation:
    core = check_core(game, split, partners, 0, 0)
    if not core.verdict.ok:
        raise InvalidGame(f"imputation: it is outside this game's core. {core.verdict.reason}")
    graph, (side, position) = PairGraph(game, split, core), place
    agent, node = agent_at(game, *place), graph.nodes[side][position]
    partner = None if node == graph.ground else int(graph.pairs[1 - side][node])
    matched = MatchedGame(game)
    more = direction == "more"
    places, limit = _find_chain(graph, place, more)
    facts = Explanation(
        agent,
        getattr(matched.classification, agent.side)[agent.id],
        _profit(graph, place),
        None if partner is None else agent_at(game, 1 - side, partner),
        *_core_range(matched, agent),
        *_outside_option(graph, place, partner),
        direction,
        tuple(Link(agent_at(game, *each), _profit(graph, each), (each[0] == side) == more) for each in places),
        limit,
        (),
    )
    return replace(facts, sentences=describe(game, facts, concept))


def _profit(graph: PairGraph, place: Place) -> Fraction:
    profits = graph.split.right if place[0] else graph.split.left
    return int(profits[place[1]]) * graph.game.unit / graph.split.scale


def _core_range(matched: MatchedGame, agent: Agent) -> tuple[Fraction, Fraction]:
    ends = []
    for drive in (Drive.FAVOUR_LEFT, Drive.FAVOUR_RIGHT):
        matched.engine.run_silently(Sweep(drive, drive))
        ends.append(getattr(matched.imputation, agent.side)[agent.id])
    return min(ends), max(ends)


def _outside_option(graph: PairGraph, place: Place, partner: int | None) -> tuple[Agent | None, Fraction]:
    (side, position), game, split = place, graph.game, graph.split
    other_profits = split.left if side else split.right
    others = np.arange(len(other_profits))
    own = np.full(len(others), position)
    weights = game.teams.weights_at(*((others, own) if side else (own, others)))
    others = others[(weights > 0) & (others != partner)]
    values = times(weights[others], split.scale) - other_profits[others]
    if not len(others) or values.max() < 0:
        return None, Fraction(0)
    return agent_at(game, 1 - side, int(others[values.argmax()])), int(values.max()) * game.unit / split.scale


def _find_chain(graph: PairGraph, place: Place, more: bool) -> tuple[list[Place], Limit]:
    """The shortest chain that blocks the move outright or makes it unfair."""
    side, position = place
    first = int(graph.nodes[side][position])
    if first == graph.ground:
        return [place], Limit.UNMATCHED if more else Limit.ZERO
    gaining = side if more else 1 - side
    reach = graph.forced_by(gaining, first)
    gain, loss = (graph.profits[each].take(reach.reached, mode="clip") for each in (gaining, 1 - gaining))
    own = graph.profits[side][first]
    blocks = (reach.reached == graph.ground) | (loss == 0) | (loss <= own if more else gain >= own)
    if not blocks.any():
        return [], Limit.NONE
    at = int(blocks.argmax())
    last = int(reach.reached[at])
    places = _trace(graph, reach, gaining, first, last)
    if last == graph.ground:
        limit = Limit.UNMATCHED
    else:
        limit = Limit.ZERO if loss[at] == 0 else Limit.POORER if more else Limit.RICHER
        # The last pair's loser ends the chain, unless it is its gainer that is too rich.
        if limit != Limit.RICHER:
            places.append((1 - gaining, int(graph.pairs[1 - gaining][last])))
        elif last == first:
            places.append((gaining, int(graph.pairs[gaining][last])))
    return (places if places[:1] == [place] else [place, *places]), limit


def _trace(graph: PairGraph, reach: Reach, gaining: int, first: int, last: int) -> list[Place]:
    """Both agents of each tight team from `first` to `last`, the loser before the gainer."""
    places: list[Place] = []
    node = last
    while node != first:
        team = reach.via[node]
        places += [(each, int(graph.teams[each][team])) for each in (gaining, 1 - gaining)]
        node = int(graph.ends[1 - gaining][team])
    return places[::-1]
