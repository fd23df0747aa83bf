"""Full pairs and fixed deals on the wire: their gains in an imputation, and their components."""

import numpy as np

from equicore.model.agents import Agents
from equicore.model.bulk import Numbers
from equicore.model.cells import cells_of
from equicore.model.columns import FullPairs, OwnColumns
from equicore.runtime.errors import InvalidGame
from equicore_wire.limits import LIBRARY_LIMITS, Limits
from equicore_wire.numbers import check_count, check_indices, extend, get_numbers, put_numbers, to_array
from equicore_wire.v1 import solution_pb2


def put_own_prices(message: solution_pb2.OwnPrices, own: OwnColumns, packed: bool) -> None:
    extend(message.left, own.left)
    extend(message.right, own.right)
    put_numbers(message.left_gains, own.gains[0], packed)
    put_numbers(message.right_gains, own.gains[1], packed)
    extend(message.fixed, own.is_fixed)
    put_numbers(message.quantities, own.quantities, packed)


def get_own_prices(
    message: solution_pb2.OwnPrices, sides: tuple[Agents, Agents], field: str, limits: Limits
) -> OwnColumns:
    """With quantities of 0, as a caller's do not count. The proof checks that they are the right pairs."""
    limits.check_trades(count := len(message.left), f"{field}.left")
    check_count(f"{field}.right", len(message.right), count, "deals")
    check_count(f"{field}.fixed", len(message.fixed) or count, count, "deals")
    left = check_indices(to_array(message.left, np.int32), f"{field}.left", len(sides[0]))
    right = check_indices(to_array(message.right, np.int32), f"{field}.right", len(sides[1]))
    if len(np.unique(cells_of(left, right))) < count:
        raise InvalidGame(f"{field}: a pair is listed twice")
    gains = []
    for name in ("left_gains", "right_gains"):
        gains.append(get_numbers(getattr(message, name), f"{field}.{name}", limits))
        check_count(f"{field}.{name}", len(gains[-1].numerators), count, "deals")
    is_fixed = to_array(message.fixed, bool) if message.fixed else np.zeros(count, bool)
    return OwnColumns(left, right, (gains[0], gains[1]), is_fixed, Numbers.zeros(count))


def put_full_pairs(message: solution_pb2.FullPairs, full: FullPairs, packed: bool) -> None:
    extend(message.left, full.left)
    extend(message.right, full.right)
    extend(message.components, full.component)
    put_numbers(message.left_at_margin, full.at_margin[0], packed)
    put_numbers(message.right_at_margin, full.at_margin[1], packed)
    extend(message.left_has_spare, full.has_spare[0])
    extend(message.right_has_spare, full.has_spare[1])


def get_full_pairs(message: solution_pb2.FullPairs) -> FullPairs:
    left, right, components = (to_array(each, np.int32) for each in (message.left, message.right, message.components))
    on_left, on_right = (
        get_numbers(each, "full_pairs", LIBRARY_LIMITS) for each in (message.left_at_margin, message.right_at_margin)
    )
    has_spare = to_array(message.left_has_spare, bool), to_array(message.right_has_spare, bool)
    return FullPairs(left, right, components, (on_left, on_right), has_spare)
