"""Matchings on the wire: as `partners`, and where there is more to tell, as `trades`."""

from typing import Any

import numpy as np

from equicore import InvalidGame
from equicore.inputs.quantities import count_lots
from equicore.model.agents import SIDES, Agents
from equicore.model.columns import TradeColumns
from equicore.model.game_data import GameData
from equicore.model.numbers import write_number
from equicore.model.trades import Trades
from equicore_wire.enums import BUYERS
from equicore_wire.limits import LIBRARY_LIMITS, Limits
from equicore_wire.numbers import extend, get_numbers, put_numbers, to_array


def put_matching(message: Any, columns: TradeColumns, with_trades: bool, packed: bool) -> None:
    """`message` is any that has the two fields."""
    if (partners := columns.trades.partners(len(columns.sides[0]))) is not None:
        extend(message.partners, partners)
    if not with_trades:
        return
    extend(message.trades.left, columns.trades.left)
    extend(message.trades.right, columns.trades.right)
    put_numbers(message.trades.quantities, columns.quantities, packed)
    if columns.costs is not None:
        put_numbers(message.trades.costs, columns.costs, packed)
        message.trades.buyers = BUYERS.code[SIDES[columns.buyers]]


def get_matching(message: Any, sides: tuple[Agents, Agents]) -> TradeColumns:
    """From a server's response."""
    if not message.HasField("trades"):
        return TradeColumns(sides, Trades.from_partners(to_array(message.partners, np.int32)))
    given = message.trades
    lots, lot = get_numbers(given.quantities, "quantities", LIBRARY_LIMITS)
    trades = Trades(to_array(given.left, np.int32), to_array(given.right, np.int32), lots)
    if given.buyers not in BUYERS.member:
        return TradeColumns(sides, trades, lot)
    costs = get_numbers(given.costs, "costs", LIBRARY_LIMITS)
    return TradeColumns(sides, trades, lot, costs, SIDES.index(BUYERS.member[given.buyers]))


def get_given_trades(message: Any, game: GameData, limits: Limits) -> Trades | None:
    """A caller's matching, if it gave one. The proof checks all else about it."""
    if not message.HasField("trades"):
        if message.partners and len(message.partners) != len(game.left):
            raise InvalidGame(f"partners: {len(message.partners):,} partners for {len(game.left):,} left agents")
        # With several lots, `partners` does not say how many each pair trades.
        is_enough = message.partners and game.multiples is None
        return Trades.from_partners(to_array(message.partners, np.int32)) if is_enough else None
    given = message.trades
    lots = count_lots(get_numbers(given.quantities, "trades.quantities", limits), game.lot)
    if lots is None:
        raise InvalidGame(
            f"trades.quantities: each must be a multiple of {write_number(game.lot)[:40]} that an agent has"
        )
    if not len(given.left) == len(given.right) == len(lots):
        raise InvalidGame("trades: left, right and quantities must be equally long")
    return Trades(to_array(given.left, np.int32), to_array(given.right, np.int32), lots)
