"""Vectorised scans of one dense line: each team's value to its agent, and the best few of them.

A team's *value* to an agent is its weight less the other agent's price. The values of a line are cut into
blocks with a peak each, so that taking the best one touches the peaks and a single block.
"""

from typing import NamedTuple

import numpy as np

from equicore.game.teams import Lines
from equicore.kernels import Values, kernel
from equicore.kernels.arithmetic import Arithmetic

BLOCK = 64


class Scan(NamedTuple):
    values: Values  # by agent of the other side, padded with −far to whole blocks
    peaks: Values  # by block
    far: int


def new_scan(lines: Lines, arithmetic: Arithmetic) -> Scan:
    blocks = -(-lines.width // BLOCK) if lines.step else 0
    values = np.empty(blocks * BLOCK, arithmetic.dtype)
    values[lines.width :] = -arithmetic.far
    return Scan(values, np.empty(blocks, arithmetic.dtype), arithmetic.far)


@kernel
def load_values(scan: Scan, lines: Lines, agent: int, prices: Values, scale: int) -> None:
    """A pair that is no team counts as one of weight 0."""
    first = lines.start[agent]
    if lines.step == 1:
        weights = lines.weight[first : first + lines.width]
        for other in range(len(weights)):
            scan.values[other] = weights[other] * scale - prices[other]
    else:
        for other in range(lines.width):
            scan.values[other] = lines.weight[first + other * lines.step] * scale - prices[other]


@kernel
def find_peaks(scan: Scan) -> None:
    for block in range(len(scan.peaks)):
        scan.peaks[block] = highest(scan.values[block * BLOCK : (block + 1) * BLOCK])


@kernel
def take_best(scan: Scan, best: int, agent: int, turn: int) -> int:
    """Remove a value equal to `best`, the highest peak, and return whose it was.

    Ties go to the first at or after a point that moves with `agent` and `turn`. So agents with equal
    lines pick different partners, and each one's picks are spread along its line.
    """
    origin = int(agent) + turn * 1237
    block = _find_from(scan.peaks, best, origin // BLOCK % len(scan.peaks))
    values = scan.values[block * BLOCK : (block + 1) * BLOCK]
    offset = _find_from(values, best, origin % BLOCK)
    values[offset] = -scan.far
    scan.peaks[block] = highest(values)
    return block * BLOCK + offset


@kernel
def highest(values: Values) -> int:
    best: int = values[0]
    for position in range(len(values)):
        best = max(best, values[position])
    return best


@kernel
def _find_from(values: Values, wanted: int, origin: int) -> int:
    """The first position of `wanted`, going round from `origin`. It has no branches, to vectorise."""
    count = len(values)
    nearest = 2 * count
    for position in range(count):
        rank = position + count if position < origin else position
        nearest = min(nearest, rank if values[position] == wanted else 2 * count)
    return nearest - count if nearest >= count else nearest
