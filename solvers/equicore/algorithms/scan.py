"""Finds the few highest *gains* of a dense row. A team's gain to an agent is its weight less the other's potential.

The pass that writes the gains also keeps the *peak* of each lane. Just a few gains lie above the kth highest peak, so a
second pass can take them without sorting anything.
"""

from typing import NamedTuple

from equicore.runtime.kernels import NONE, Counts, Index, Values, Weights, fill, kernel
from equicore.runtime.kernels.lanes import (
    LANES,
    bit_count,
    bits,
    greater,
    load,
    load_whole,
    lowest_bit,
    repeated,
    store,
)
from equicore.runtime.kernels.workspace import Workspace, new_counts, new_index, new_values

_CHUNK_MASK = (1 << 2 * LANES) - 1


class Scan(NamedTuple):
    gains: Values  # by agent of the other side, padded to twice whole lanes
    peaks: Values  # by lane
    listed: Index
    marks: Counts  # a chunk of two lanes: its first agent, and below that a bit for each gain
    infinity: int


@kernel
def new_scan(work: Workspace, width: int, infinity: int) -> Scan:
    padded = (width + 2 * LANES - 1) & (-2 * LANES)
    gains, marks = fill(new_values(work, padded), -infinity), new_counts(work, padded // (2 * LANES))
    return Scan(gains, new_values(work, LANES), new_index(work, padded), marks, infinity)


@kernel
def scan_cost(width: int) -> int:
    return 40 + (width >> 3)


@kernel
def write_gains(scan: Scan, weights: Weights, potentials: Values, scale: int) -> None:
    """A pair that is no team weighs 0, and the padding gains 0."""
    whole, peaks = len(weights) & -LANES, repeated(-scan.infinity)
    for first in range(0, whole, LANES):
        gains = load_whole(weights, first) * scale - load_whole(potentials, first)
        store(scan.gains, first, gains)
        peaks = greater(peaks, gains)
    if whole < len(weights):
        gains = load(weights, whole) * scale - load(potentials, whole)
        store(scan.gains, whole, gains)
        peaks = greater(peaks, gains)
    store(scan.peaks, 0, peaks)


@kernel
def take_best(scan: Scan, best: Index, threshold: int, origin: int) -> tuple[int, int]:
    """Put in `best` the agents with the highest gains above `threshold`: at least half as many as it holds, if so
    many are. Returns their number, and a bound on the other gains, which is `threshold` if none is above it.
    """
    wanted = len(best) >> 1
    bound, count = max(threshold, _peak_of_rank(scan, wanted + 1)), 0
    for at in range(list_above(scan, bound)):
        if count == len(best):
            bound, count = _drop_lowest(scan, best), count - 1
        best[count] = scan.listed[at]
        count += scan.gains[scan.listed[at]] > bound
    while count < wanted and bound > threshold:
        # Agents with equal rows pick different partners, and each one's picks are spread along its row.
        other = _take_equal(scan, bound, (origin + 1237 * count) % len(scan.gains))
        if other == NONE:
            break
        best[count] = other
        count += 1
    return count, bound


@kernel
def list_above(scan: Scan, threshold: int) -> int:
    """Put the agents whose gains are above `threshold` in `scan.listed`, and return their number."""
    count, chunks = 0, 0
    # Which chunks hold any is noted without a branch, as one would be mispredicted for nearly each of them.
    for first in range(0, len(scan.gains), 2 * LANES):
        above = bits(load_whole(scan.gains, first) > threshold)
        above |= bits(load_whole(scan.gains, first + LANES) > threshold) << LANES
        scan.marks[chunks], chunks = first << (2 * LANES) | above, chunks + (above != 0)
    for chunk in range(chunks):
        first, above = scan.marks[chunk] >> (2 * LANES), scan.marks[chunk] & _CHUNK_MASK
        while above:
            scan.listed[count], above, count = first + lowest_bit(above), above & (above - 1), count + 1
    return count


@kernel
def _peak_of_rank(scan: Scan, rank: int) -> int:
    peaks, found = load_whole(scan.peaks, 0), -scan.infinity
    for lane in range(LANES):
        lower = bit_count(bits(peaks < scan.peaks[lane]))
        found = max(found, scan.peaks[lane] if lower <= LANES - rank else found)
    return found


@kernel
def _drop_lowest(scan: Scan, best: Index) -> int:
    """Free the last place, and return the gain that was dropped."""
    lowest = 0
    for at in range(len(best)):
        lowest = at if scan.gains[best[at]] < scan.gains[best[lowest]] else lowest
    gain: int = scan.gains[best[lowest]]
    best[lowest] = best[len(best) - 1]
    return gain


@kernel
def _take_equal(scan: Scan, gain: int, origin: int) -> int:
    """The first agent with this gain, going round from `origin`, or NONE. It is not found again."""
    first, allowed = origin & -LANES, -1 << (origin & (LANES - 1))
    for _ in range(0, len(scan.gains) + 1, LANES):
        equal = bits(load_whole(scan.gains, first) == gain) & allowed
        if equal:
            scan.gains[first + lowest_bit(equal)] = -scan.infinity
            return first + lowest_bit(equal)
        first, allowed = first + LANES if first + LANES < len(scan.gains) else 0, -1
    return NONE
