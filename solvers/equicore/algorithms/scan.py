"""Vectorised scans of one dense row: each team's gain to its agent, and the best few of them.

A team's *gain* to an agent is its weight less the other agent's price; a pair that is no team weighs 0.
One pass finds only the peak of each block of gains. A block's gains are written out when it is
*opened*, so taking the best few touches the peaks and a few blocks.
"""

from typing import NamedTuple

import numpy as np

from equicore.model.teams import Rows
from equicore.runtime.kernels import Index, Values, kernel
from equicore.runtime.kernels.arithmetic import Arithmetic

BLOCK = 64


class Scan(NamedTuple):
    gains: Values  # by agent of the other side, padded with −far to whole blocks
    peaks: Values  # by block
    is_open: Index  # by block
    far: int


def new_scan(rows: Rows, arithmetic: Arithmetic) -> Scan:
    blocks = -(-rows.width // BLOCK) if rows.step else 0
    gains = np.empty(blocks * BLOCK, arithmetic.dtype)
    gains[rows.width :] = -arithmetic.far
    return Scan(gains, np.empty(blocks, arithmetic.dtype), np.empty(blocks, np.int32), arithmetic.far)


@kernel
def find_peaks(scan: Scan, rows: Rows, agent: int, prices: Values, scale: int) -> None:
    first = rows.start[agent]
    for block in range(len(scan.peaks)):
        block_prices = prices[block * BLOCK : (block + 1) * BLOCK]
        peak = -scan.far
        if rows.step == 1:
            weights = rows.weight[first + block * BLOCK :]
            for offset in range(len(block_prices)):
                peak = max(peak, weights[offset] * scale - block_prices[offset])
        else:
            # Reading across the rows is slow, so it is done only once.
            for other in range(block * BLOCK, block * BLOCK + len(block_prices)):
                scan.gains[other] = rows.weight[first + other * rows.step] * scale - prices[other]
                peak = max(peak, scan.gains[other])
        scan.peaks[block] = peak
        scan.is_open[block] = rows.step != 1


@kernel
def open_block(scan: Scan, rows: Rows, agent: int, prices: Values, scale: int, block: int) -> None:
    if not scan.is_open[block]:
        scan.is_open[block] = 1
        block_prices, gains = prices[block * BLOCK : (block + 1) * BLOCK], scan.gains[block * BLOCK :]
        weights = rows.weight[rows.start[agent] + block * BLOCK :]
        for offset in range(len(block_prices)):
            gains[offset] = weights[offset] * scale - block_prices[offset]


@kernel
def tie_origin(agent: int, turn: int) -> int:
    """Ties go to the first at or after this point, going round.

    So agents with equal rows pick different partners, and each one's picks are spread along its row.
    """
    return agent + turn * 1237


@kernel
def best_block(scan: Scan, best: int, origin: int) -> int:
    """A block whose peak is `best`, the highest."""
    return _find_from(scan.peaks, best, origin // BLOCK % len(scan.peaks))


@kernel
def take_peak(scan: Scan, block: int, origin: int) -> int:
    """Remove an open block's peak gain, and return whose it was."""
    gains = scan.gains[block * BLOCK : (block + 1) * BLOCK]
    offset = _find_from(gains, scan.peaks[block], origin % BLOCK)
    # Storing first would stall the vector loads that follow.
    peak = -scan.far
    for position in range(len(gains)):
        peak = max(peak, -scan.far if position == offset else gains[position])
    gains[offset], scan.peaks[block] = -scan.far, peak
    return block * BLOCK + offset


@kernel
def highest(gains: Values) -> int:
    best: int = gains[0]
    for position in range(len(gains)):
        best = max(best, gains[position])
    return best


@kernel
def _find_from(gains: Values, wanted: int, origin: int) -> int:
    """The first position of `wanted`, going round from `origin`. It has no branches, to vectorise."""
    count = len(gains)
    nearest = 2 * count
    for position in range(count):
        rank = position + count if position < origin else position
        nearest = min(nearest, rank if gains[position] == wanted else 2 * count)
    return nearest - count if nearest >= count else nearest
