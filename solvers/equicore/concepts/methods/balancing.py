"""Finds the nucleolus on the core's known arcs, adding arcs until no other could matter."""

import numpy as np

from equicore import Imputation
from equicore.concepts.methods.parametric import STAGE, Balanced, balance
from equicore.plugin import Arcs, Core, checkpoint
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import MAX_MAGNITUDE, compact, peak, times

_ADDED_PER_COMPONENT = 32

Arc = tuple[int, int, int]  # tail, head, slack


def find_nucleolus(core: Core) -> Imputation:
    """The bounds are arcs to and from ground. Each stands for a path of real arcs, and so changes no level."""
    ground, known = len(core.lowest), core.arcs
    arcs = [(ground, component, slack) for component, slack in enumerate(core.highest.tolist())]
    arcs += [(component, ground, -shift) for component, shift in enumerate(core.lowest.tolist())]
    arcs += zip(known.tail.tolist(), known.head.tolist(), known.slack.tolist(), strict=True)
    while True:
        balanced = balance(arcs, ground + 1)
        shifts = np.array(balanced.positions[:-1], object) - balanced.positions[-1]
        levels = _JoiningLevels(balanced, shifts, peak(core.highest - core.lowest))
        missed = [arc for piece in core.all_arcs() for arc in levels.missed(piece)]
        if not missed:
            return core.imputation(shifts, balanced.scale)
        arcs += missed


class _JoiningLevels:
    """An arc would have changed the balance if its excess is below the level at which its two ends were joined."""

    def __init__(self, balanced: Balanced, shifts: Array, widest_range: int) -> None:
        self._scale, self._shifts, self._levels = balanced.scale, shifts, np.array(balanced.levels, object)
        self._place = np.argsort(balanced.order)
        self._last_joins = _running_maxima(np.array(balanced.joins, np.int32))
        # Exact amounts can be long, so they are first compared rounded down to 64 bits.
        self._rough_scale = min(self._scale, MAX_MAGNITUDE // (2 * widest_range + 1) or 1)
        self._rough_shifts = compact(shifts * self._rough_scale // self._scale)
        self._rough_levels = compact(self._levels * self._rough_scale // self._scale)

    def missed(self, arcs: Arcs) -> list[Arc]:
        """For each tail, the few of least excess among the arcs that would have mattered."""
        checkpoint(STAGE)
        join = self._join(arcs.tail, arcs.head)
        rough = times(arcs.slack, self._rough_scale) + self._rough_shifts[arcs.tail] - self._rough_shifts[arcs.head]
        close = np.flatnonzero(rough <= self._rough_levels[join] + 1)
        close = close[np.lexsort((compact(rough[close]), arcs.tail[close]))]
        checkpoint(STAGE)
        tail, head, slack = arcs.tail[close], arcs.head[close], arcs.slack[close]
        excess = slack.astype(object) * self._scale + self._shifts[tail] - self._shifts[head]
        below = np.flatnonzero(excess < self._levels[join[close]])
        rank_in_tail = np.arange(len(below)) - np.searchsorted(tail[below], tail[below])
        chosen = below[rank_in_tail < _ADDED_PER_COMPONENT]
        return list(zip(tail[chosen].tolist(), head[chosen].tolist(), slack[chosen].tolist(), strict=True))

    def _join(self, one: Array, other: Array) -> Array:
        """The cycle that first linked two nodes: the last of the joins that lie between them in the order."""
        first, end = np.minimum(self._place[one], self._place[other]), np.maximum(self._place[one], self._place[other])
        power = np.frexp(end - first)[1] - 1  # two runs of this power of 2 cover the range
        join: Array = np.maximum(self._last_joins[power, first], self._last_joins[power, end - (1 << power)])
        return join


def _running_maxima(values: Array) -> Array:
    """Row p holds, at each position, the greatest of the 2^p values that begin there."""
    rows, width = [values], 1
    while 2 * width <= len(values):
        rows.append(np.maximum(rows[-1], np.roll(rows[-1], -width)))
        width *= 2
    return np.array(rows)
