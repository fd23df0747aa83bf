"""Vectorised scans of one dense line: each team's value to its agent, and the best few of them.

A team's *value* to an agent is its weight less the other agent's price; a pair that is no team weighs 0.
One pass finds only the peak of each block of values. A block's values are written out when it is
*opened*, so taking the best few touches the peaks and a few blocks.
"""

from typing import NamedTuple

import numpy as np

from equicore.model.teams import Lines
from equicore.runtime.kernels import Index, Values, kernel
from equicore.runtime.kernels.arithmetic import Arithmetic

BLOCK = 64


class Scan(NamedTuple):
    values: Values  # by agent of the other side, padded with −far to whole blocks
    peaks: Values  # by block
    is_open: Index  # by block
    far: int


def new_scan(lines: Lines, arithmetic: Arithmetic) -> Scan:
    blocks = -(-lines.width // BLOCK) if lines.step else 0
    values = np.empty(blocks * BLOCK, arithmetic.dtype)
    values[lines.width :] = -arithmetic.far
    return Scan(values, np.empty(blocks, arithmetic.dtype), np.empty(blocks, np.int32), arithmetic.far)


@kernel
def find_peaks(scan: Scan, lines: Lines, agent: int, prices: Values, scale: int) -> None:
    first = lines.start[agent]
    for block in range(len(scan.peaks)):
        block_prices = prices[block * BLOCK : (block + 1) * BLOCK]
        peak = -scan.far
        if lines.step == 1:
            weights = lines.weight[first + block * BLOCK :]
            for offset in range(len(block_prices)):
                peak = max(peak, weights[offset] * scale - block_prices[offset])
        else:
            # Reading across the lines is slow, so it is done only once.
            for other in range(block * BLOCK, block * BLOCK + len(block_prices)):
                scan.values[other] = lines.weight[first + other * lines.step] * scale - prices[other]
                peak = max(peak, scan.values[other])
        scan.peaks[block] = peak
        scan.is_open[block] = lines.step != 1


@kernel
def open_block(scan: Scan, lines: Lines, agent: int, prices: Values, scale: int, block: int) -> None:
    if not scan.is_open[block]:
        scan.is_open[block] = 1
        block_prices, values = prices[block * BLOCK : (block + 1) * BLOCK], scan.values[block * BLOCK :]
        weights = lines.weight[lines.start[agent] + block * BLOCK :]
        for offset in range(len(block_prices)):
            values[offset] = weights[offset] * scale - block_prices[offset]


@kernel
def tie_origin(agent: int, turn: int) -> int:
    """Ties go to the first at or after this point, going round.

    So agents with equal lines pick different partners, and each one's picks are spread along its line.
    """
    return agent + turn * 1237


@kernel
def best_block(scan: Scan, best: int, origin: int) -> int:
    """A block whose peak is `best`, the highest."""
    return _find_from(scan.peaks, best, origin // BLOCK % len(scan.peaks))


@kernel
def take_peak(scan: Scan, block: int, origin: int) -> int:
    """Remove an open block's peak value, and return whose it was."""
    values = scan.values[block * BLOCK : (block + 1) * BLOCK]
    offset = _find_from(values, scan.peaks[block], origin % BLOCK)
    # Storing first would stall the vector loads that follow.
    peak = -scan.far
    for position in range(len(values)):
        peak = max(peak, -scan.far if position == offset else values[position])
    values[offset], scan.peaks[block] = -scan.far, peak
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
