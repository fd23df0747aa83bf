"""Real markets, read from a folder that is not in this repository. docs/performance.md says what it holds."""

import csv
import json
from pathlib import Path

import numpy as np

from benchmarks.races import Market


def marriages(folder):
    """Standardised traits, joined by their affinity matrix."""
    folder = folder / "marriage"
    men, women = (np.loadtxt(folder / name, delimiter=",", skiprows=1) for name in ("Xvals.csv", "Yvals.csv"))
    affinity = np.loadtxt(folder / "affinitymatrix.csv", delimiter=",", skiprows=1, usecols=range(1, 11), max_rows=10)
    men, women = ((traits - traits.mean(axis=0)) / traits.std(axis=0, ddof=1) for traits in (men, women))
    return Market(men @ affinity @ women.T)


def midl(folder):
    return Market(np.load(folder / "midl_scores.npy"))


def assign300(folder):
    size, *costs = map(int, (folder / "orlib_assign300.txt").read_text().split())
    return Market(101 - np.reshape(costs, (size, size)))


def aamas(folder):
    _, *bids = csv.reader((folder / "preflib_aamas2021_bids.csv").read_text().splitlines())
    rows, columns = (np.unique([bid[side] for bid in bids], return_inverse=True)[1] for side in (0, 1))
    weights = np.zeros((rows.max() + 1, columns.max() + 1), np.int64)
    weights[rows, columns] = [{"yes": 2, "maybe": 1}.get(bid[2], 0) for bid in bids]
    return Market(weights)


def wpi(folder):
    market = json.loads((folder / "wpi" / "market.json").read_text())
    weights = np.array([[cell or 0 for cell in row] for row in market["surplus"]], np.int64)
    return Market(weights, np.array(market["row_units"]), np.array(market["column_units"]))


def shuffled(market, rng):
    """The same market, with its agents in another order."""
    rows, columns = map(rng.permutation, market.weights.shape)
    units = () if market.left_units is None else (market.left_units[rows], market.right_units[columns])
    return Market(market.weights[np.ix_(rows, columns)], *units, limits=market.limits)


def read_all(folder):
    readers = {"marriages": marriages, "MIDL": midl, "assign300": assign300, "AAMAS": aamas, "wpi": wpi}
    return {name: read(Path(folder)) for name, read in readers.items()}


def read_reviewing(folder):
    """With a limit of 1 on every pair. MIDL's scores are counted in billionths, as the peers take only integers."""
    scores, bids = (
        np.rint(np.maximum(midl(Path(folder)).weights, 0) * 10**9).astype(np.int64),
        aamas(Path(folder)).weights,
    )
    return {
        name: Market(weights, np.full(len(weights), load), np.full(weights.shape[1], 3), 1)
        for name, weights, load in (("MIDL", scores, 4), ("AAMAS", bids, 3))
    }
