"""Gathers the facts about one agent."""

from dataclasses import replace
from fractions import Fraction
from typing import Literal

import numpy as np

from equicore import proof
from equicore.algorithms.engine.sweep import Drive, Sweep
from equicore.algorithms.matched_game import MatchedGame
from equicore.explaining.chains import find_chain
from equicore.explaining.sentences import Pair, describe
from equicore.inputs.game import Game, data_of
from equicore.inputs.reworking import game_behind
from equicore.model.agents import SIDES
from equicore.model.columns import TradeColumns, trade_columns, with_fixed_deals
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.trades import Trades
from equicore.presentation.words import Words
from equicore.proof.gains import GainGraph
from equicore.proof.wording import agent_at
from equicore.results.explanation import Explanation, Link
from equicore.results.imputation import Imputation, from_split, own_prices, to_split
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
    given: Game,
    imputation: Imputation,
    trades: Trades | None,
    place: Place,
    concept: str,
    direction: Literal["more", "less"],
) -> Explanation:
    game = data_of(game_behind(given, imputation))
    split = to_split(game, imputation, "imputation")
    matched, side, agent, more = MatchedGame(game), place[0], agent_at(game, *place), direction == "more"
    graph = _graph_of(matched, split, trades, concept)
    own = _own_trades(with_fixed_deals(game, graph.trades), place)
    partners = tuple(agent_at(game, 1 - side, partner) for partner in own.agents(1 - side).tolist())
    steps, limit = find_chain(graph, *place, more)
    chain = tuple(
        Link(agent_at(game, each, position), game.amount(gain, graph.split.scale), (each == side) == more)
        for each, position, gain in steps
    )
    facts = Explanation(
        agent,
        matched.role(*place),
        game.amount(int(split.of(side)[place[1]]), split.scale),
        partners[0] if partners else None,
        *_core_range(matched, agent),
        *_outside_option(graph, place, own.agents(1 - side)),
        direction,
        chain,
        limit,
        (),
        partners,
    )
    deals = split_columns(Pairs(trade_columns(game, own)), from_split(game, split, None, _odd_unit(imputation)))
    trading = _trading_among(game, graph.trades, [step[:2] for step in steps])
    return replace(facts, sentences=describe(game, facts, deals, trading, concept, Words()))


def _graph_of(matched: MatchedGame, split: Split, trades: Trades | None, concept: str) -> GainGraph:
    game, floors = matched.game, None
    if game.has_minimums and concept != "leximin":
        split, floors = proof.with_floors(split, matched.least_loss)
    verdict, evidence = proof.check_stable(game, split, trades or matched.trades, floors)
    if evidence is None:
        raise InvalidGame(f"imputation: it is outside this game's core. {verdict.reason}")
    return evidence.graph()


def _odd_unit(imputation: Imputation) -> Fraction | None:
    """Rounding gives the right side the odd unit of a fixed deal's bare weight."""
    if (own := own_prices(imputation)) is None:
        return None
    return own.gains[1].minus(own.gains[0]).take(np.flatnonzero(own.is_fixed)).divisor() or None


def _own_trades(trades: Trades, place: Place) -> Trades:
    """The agent's, the largest first."""
    own = np.flatnonzero(trades.agents(place[0]) == place[1])
    own = own[np.argsort(-trades.lots[own], kind="stable")]
    return Trades(*(column[own] for column in trades))


def _trading_among(game: GameData, trades: Trades, places: list[Place]) -> set[Pair]:
    among = np.isin(trades.left, [position for side, position in places if side == 0])
    return set(Pairs(TradeColumns(game.sides, Trades(*(column[among] for column in trades)))))


def _core_range(matched: MatchedGame, agent: Agent) -> tuple[Fraction, Fraction]:
    ends = []
    for drive in (Drive.FAVOUR_LEFT, Drive.FAVOUR_RIGHT):
        matched.engine.run_untraced(Sweep(drive, drive))
        ends.append(getattr(matched.imputation, agent.side)[agent.id])
    return min(ends), max(ends)


def _outside_option(graph: GainGraph, place: Place, partners: Index) -> tuple[Agent | None, Fraction]:
    (side, position), game, split = place, graph.game, graph.split
    other_profits = split.margins.of(1 - side)
    others = np.arange(len(other_profits))
    own = np.full(len(others), position)
    weights, is_team = game.weights_at(*((others, own) if side else (own, others)))
    others = others[is_team & ~np.isin(others, partners)]
    values = times(weights[others], split.scale) - other_profits[others]
    if not len(others) or values.max() < min(int(split.of(side)[position]), 0):
        return None, Fraction(0)
    return agent_at(game, 1 - side, int(others[values.argmax()])), int(values.max()) * game.unit / split.scale
