"""Gathers the facts about one agent."""

from dataclasses import replace
from fractions import Fraction
from typing import Literal

import numpy as np

from equicore.algorithms.bounded.game import match_game
from equicore.algorithms.engine.sweep import Drive, Sweep
from equicore.algorithms.matched_game import MatchedGame
from equicore.explaining import own_prices
from equicore.explaining.sentences import Pair, describe
from equicore.inputs.game import data_of, game_of
from equicore.inputs.reworking import game_behind
from equicore.model.agents import SIDES
from equicore.model.columns import TradeColumns, trade_columns, with_fixed_deals
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.trades import Trades
from equicore.presentation.words import Words
from equicore.proof.chains import PairGraph
from equicore.proof.core import check_split
from equicore.proof.gains import GainGraph
from equicore.proof.reach import Reach
from equicore.proof.stability import check_stable, with_floors
from equicore.proof.wording import agent_at
from equicore.results.explanation import Explanation, Limit, Link
from equicore.results.imputation import from_split, to_split
from equicore.results.trades import Pairs, split_columns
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
    game: GameData, split: Split, trades: Trades | None, place: Place, concept: str, direction: Literal["more", "less"]
) -> Explanation:
    if game.terms is not None and game.terms.is_assumed:
        imputation = from_split(game, split)
        game = data_of(game_behind(game_of(game), imputation))
        split = to_split(game, imputation, "imputation")
    matched, side, agent, more = match_game(game), place[0], agent_at(game, *place), direction == "more"
    graph = _graph_of(matched, split, trades, concept)
    own = _own_trades(with_fixed_deals(game, graph.trades), place)
    partners = tuple(agent_at(game, 1 - side, partner) for partner in own.agents(1 - side).tolist())
    if isinstance(graph, GainGraph):
        steps, limit = own_prices.find_chain(graph, *place, more)
        places, profits = [step[:2] for step in steps], [game.amount(step[2], graph.split.scale) for step in steps]
    else:
        places, limit = _find_chain(graph, place, more)
        profits = [_profit(graph, each) for each in places]
    facts = Explanation(
        agent,
        matched.role(*place),
        _profit(graph, place),
        partners[0] if partners else None,
        *_core_range(matched, agent),
        *_outside_option(graph, place, own.agents(1 - side)),
        direction,
        tuple(
            Link(agent_at(game, *each), profit, (each[0] == side) == more)
            for each, profit in zip(places, profits, strict=True)
        ),
        limit,
        (),
        partners,
    )
    deals = split_columns(Pairs(trade_columns(game, own)), from_split(game, split))
    return replace(
        facts, sentences=describe(game, facts, deals, _trading_among(game, graph.trades, places), concept, Words())
    )


def _graph_of(matched: MatchedGame, split: Split, trades: Trades | None, concept: str) -> PairGraph | GainGraph:
    game = matched.game
    if game.is_bounded:
        trades = trades or matched.trades
        split, floors = with_floors(split, matched.least_loss)
        verdict, tight = check_stable(game, split, trades)
        if verdict:
            return GainGraph(game, split, trades, tight, None if concept == "leximin" else floors)
    else:
        verdict, cover, tight = check_split(
            game, split, matched.trades if trades is None and game.multiples else trades
        )
        if verdict:
            return PairGraph(game, split, cover, tight)
    raise InvalidGame(f"imputation: it is outside this game's core. {verdict.reason}")


def _own_trades(trades: Trades, place: Place) -> Trades:
    """The agent's, the largest first."""
    own = np.flatnonzero(trades.agents(place[0]) == place[1])
    own = own[np.argsort(-trades.lots[own], kind="stable")]
    return Trades(*(column[own] for column in trades))


def _trading_among(game: GameData, trades: Trades, places: list[Place]) -> set[Pair]:
    among = np.isin(trades.left, [position for side, position in places if side == 0])
    return set(Pairs(TradeColumns(game.sides, Trades(*(column[among] for column in trades)))))


def _profit(graph: PairGraph | GainGraph, place: Place) -> Fraction:
    profits = graph.split.right if place[0] else graph.split.left
    return int(profits[place[1]]) * graph.game.unit / graph.split.scale


def _core_range(matched: MatchedGame, agent: Agent) -> tuple[Fraction, Fraction]:
    ends = []
    for drive in (Drive.FAVOUR_LEFT, Drive.FAVOUR_RIGHT):
        matched.engine.run_untraced(Sweep(drive, drive))
        ends.append(getattr(matched.imputation, agent.side)[agent.id])
    return min(ends), max(ends)


def _outside_option(graph: PairGraph | GainGraph, place: Place, partners: Index) -> tuple[Agent | None, Fraction]:
    (side, position), game, split = place, graph.game, graph.split
    other_profits = split.left if side else split.right
    others = np.arange(len(other_profits))
    own = np.full(len(others), position)
    weights, is_team = game.weights_at(*((others, own) if side else (own, others)))
    others = others[is_team & ~np.isin(others, partners)]
    values = times(weights[others], split.scale) - other_profits[others]
    if not len(others) or values.max() < min(int((split.right if side else split.left)[position]), 0):
        return None, Fraction(0)
    return agent_at(game, 1 - side, int(others[values.argmax()])), int(values.max()) * game.unit / split.scale


def _find_chain(graph: PairGraph, place: Place, more: bool) -> tuple[list[Place], Limit]:
    """The shortest chain that blocks the move outright; or, if none does, that makes it unfair."""
    side, position = place
    first = int(graph.nodes[side][position])
    if first == graph.ground:
        return [place], Limit.UNMATCHED if more else Limit.ZERO
    gaining = side if more else 1 - side
    reach = graph.forced_by(gaining, first)
    gain, loss = (graph.profits[each].take(reach.reached, mode="clip") for each in (gaining, 1 - gaining))
    own = graph.profits[side][first]
    blocks = (reach.reached == graph.ground) | (loss == 0)
    if not blocks.any():
        blocks = loss <= own if more else gain >= own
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
    return _without_loops([place, *places]), limit


def _without_loops(places: list[Place]) -> list[Place]:
    """A chain that passes through two copies of an agent names it once."""
    last_at = {place: at for at, place in enumerate(places)}
    kept, at = [], 0
    while at < len(places):
        kept.append(places[at])
        at = last_at[places[at]] + 1
    return kept


def _trace(graph: PairGraph, reach: Reach, gaining: int, first: int, last: int) -> list[Place]:
    """Both agents of each tight team from `first` to `last`, the loser before the gainer."""
    places: list[Place] = []
    node = last
    while node != first:
        team = reach.via[node]
        places += [(each, int(graph.teams[each][team])) for each in (gaining, 1 - gaining)]
        node = int(graph.ends[1 - gaining][team])
    return places[::-1]
