"""Finds the huge numbers with which people bar a pair, so that they need not set the grid for the rest.

It compares floats, and so only proposes. A number is left out if it cannot gain by a clear margin, or if an exact
matching then shows that it is not needed. No choice depends on the order of the input.
"""

import math
from collections.abc import Sequence

import numpy as np

from equicore.inputs.outline import Outline
from equicore.inputs.terms.raw import RawTable
from equicore.inputs.terms.surplus import FEW_PAIRS
from equicore.inputs.weights import losses
from equicore.model.terms import Scope
from equicore.runtime.checkpoints import checkpoint, slices
from equicore.runtime.kernels import Array

_STAGE = "looking for barred pairs"
_PIECE = 1 << 16
_NOISE, _LEAST_HUGE = 1e-6, 100  # nobody means an amount below the first, or bars with one below the second
_WHOLE_FLOATS = 2.0**53  # exact amounts beyond this take a game out of 64 bits
_GAP = 3  # powers of two with no amount in them, between the huge ones and the rest
_BIAS, _POWERS = 1023, 2048  # of a double's exponent


def size_of(table: RawTable) -> float:
    """The greatest absolute amount, or 0."""
    floats = table.floats
    return max(float(np.fmax.reduce(floats, initial=0)), -float(np.fmin.reduce(floats, initial=0)))


def has_few_pairs(outline: Outline, tables: Sequence[RawTable]) -> bool:
    listed = [len(table.floats) for table in tables if table.scope == Scope.PAIR]
    return min(listed, default=outline.cell_count if outline.listed is None else len(outline.listed)) <= FEW_PAIRS


def ceilings(outline: Outline, tables: Sequence[RawTable]) -> list[float]:
    """Sizes that lie in gaps among the amounts, such that what is above would round or slow the rest. Least first."""
    top, found = max(map(size_of, tables)), list[float]()
    if top < _LEAST_HUGE or (top <= _WHOLE_FLOATS and all(table.column.digits is None for table in tables)):
        return found
    powers = np.flatnonzero(sum(_count_by_power(table.floats) for table in tables)) - _BIAS
    powers = powers[powers >= math.log2(_NOISE)]
    gaps = [2.0 ** (int(power) + 2) for power in powers[:-1][np.diff(powers) > _GAP]]
    has_zeros_below = not gaps and top > _WHOLE_FLOATS and any((table.floats == 0).any() for table in tables)
    gaps = [2.0 ** (int(powers[0]) - _GAP)] if has_zeros_below else gaps
    while gaps and top >= _LEAST_HUGE:
        would_be_slow = top > _WHOLE_FLOATS and not has_few_pairs(outline, tables)
        if not would_be_slow and not any(_would_round(top, table, gaps[-1]) for table in tables):
            break
        found.append(gaps.pop())
        top = max(size_of(table.without(np.abs(table.floats) > found[-1])) for table in tables) if gaps else 0
    return found[::-1]


def _count_by_power(floats: Array) -> Array:
    counts = np.zeros(_POWERS, np.int64)
    for part in slices(len(floats), _PIECE, _STAGE):
        exponents = floats[part].astype(np.float64, copy=False).view(np.int64) >> 52
        exponents &= _POWERS - 1
        counts += np.bincount(exponents, minlength=_POWERS)
    counts[-1] = 0  # the blanks
    return counts


def _would_round(top: float, table: RawTable, ceiling: float) -> bool:
    """Whether the grid of `top` takes a third of their digits or more from amounts below `ceiling`, and changes one."""
    digits = table.column.digits
    if digits is None:
        return False
    grid, highest = 10.0 ** (math.floor(math.log10(top)) - digits + 1), min(ceiling, top / 10 ** (digits // 3))
    for part in slices(len(table.floats), _PIECE, _STAGE):
        sizes = np.abs(table.floats[part]).astype(np.float64)
        sizes = sizes[(sizes >= _NOISE) & (sizes <= highest)]
        if (np.abs(np.rint(sizes / grid) * grid - sizes) > 10.0**-digits * sizes).any():
            return True
    return False


def without_idle(outline: Outline, values: RawTable | None, costs: RawTable) -> tuple[RawTable | None, RawTable]:
    """Blank the amounts that are in no team, where they are larger than all that are. No weight changes by that."""
    if values is None and not outline.has_idle_agents:
        return values, costs
    tables = [costs] if values is None else [values, costs]
    if not (gaps := ceilings(outline, tables)):
        return values, costs
    gains = [_gains_of(table, outline) for table in tables]
    if values is not None:
        margin = 1 + max(losses.noise_of(table.floats) for table in tables)
        faced = _best_faced(values, costs, gains[1], outline), _best_faced(costs, values, gains[0], outline)
        in_play = [_may_gain(own, other, margin) for own, other in zip(gains, faced, strict=True)]
    else:
        in_play = [~np.isnan(gains[0])]
    sizes = [np.abs(table.floats) for table in tables]
    top = max(
        float(np.max(size * used, initial=0, where=size == size)) for size, used in zip(sizes, in_play, strict=True)
    )
    if values is not None and outline.constraints is not None:
        top = _above_any_needed_loss(sizes, max(top, gaps[0]), outline)
    kept = [table.without(size.astype(np.float64, copy=False) > top) for table, size in zip(tables, sizes, strict=True)]
    return None if values is None else kept[0], kept[-1]


def _above_any_needed_loss(sizes: list[Array], top: float, outline: Outline) -> float:
    """A minimum may call for a loss, but for none beyond what a chain through all the agents loses, if there is one."""
    if outline.has_minimum is None:
        return top
    rest = max(float(np.max(size, initial=0, where=size <= top)) for size in sizes)
    least_huge = min(float(np.min(size, initial=np.inf, where=size > top)) for size in sizes)
    return top if least_huge > 4 * sum(outline.shape) * rest else math.inf


def _gains_of(table: RawTable, outline: Outline) -> Array:
    """What each amount adds to a surplus; NaN for a blank, and for the amounts of an agent who sits out."""
    checkpoint(_STAGE)
    gains = np.multiply(table.floats, -1 if table.noun == "cost" else 1, dtype=np.float64)
    if outline.quantities is None or not outline.has_idle_agents or table.scope == Scope.MARKET:
        return gains
    if table.scope == Scope.AGENT:
        gains[outline.quantities.of(_side_of(table, outline)) == 0] = np.nan
    else:
        pairs = None if table.cells is None else np.divmod(table.cells, outline.shape[1])
        gains[outline.idle_cells(pairs)] = np.nan
    return gains


def _side_of(table: RawTable, outline: Outline) -> int:
    return 1 - outline.buyers if table.noun == "cost" else outline.buyers


def _agents_of(table: RawTable, side: int, outline: Outline) -> Array:
    """For a table by pair: each amount's agent on that side."""
    count, width = outline.shape
    if table.cells is not None:
        agents: Array = table.cells % width if side else table.cells // width
        return agents
    return np.tile(np.arange(width), count) if side else np.arange(count).repeat(width)


def _best_faced(own: RawTable, other: RawTable, others_gains: Array, outline: Outline) -> Array | float:
    """For each of a table's amounts, the most that the other table adds in any pair that has it."""
    checkpoint(_STAGE)
    if Scope.MARKET in (own.scope, other.scope) or own.scope == other.scope == Scope.AGENT:
        return float(np.fmax.reduce(others_gains, initial=np.nan))
    if other.scope == Scope.AGENT:
        return others_gains.take(_agents_of(own, _side_of(other, outline), outline))
    if own.scope == Scope.AGENT:
        best = np.full(len(own.floats), np.nan)
        np.fmax.at(best, _agents_of(other, _side_of(own, outline), outline), others_gains)
        return best
    if other.cells is None:
        return others_gains if own.cells is None else others_gains.take(own.cells)
    if own.cells is not None and np.array_equal(own.cells, other.cells):
        return others_gains
    if not len(other.cells):
        return math.nan
    wanted, order = np.arange(outline.cell_count) if own.cells is None else own.cells, np.argsort(other.cells)
    found = order.take(np.searchsorted(other.cells, wanted, sorter=order), mode="clip")
    return np.where(other.cells[found] == wanted, others_gains[found], np.nan)


def _may_gain(own: Array, other: Array | float, margin: float) -> Array:
    """Whether the sum may be positive, given that either may be off by its noise."""
    with np.errstate(over="ignore", invalid="ignore"):
        may: Array = own + other >= (1 - margin) * np.abs(own)
    return may
