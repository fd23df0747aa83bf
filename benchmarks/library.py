"""The library beside the libraries that find a matching alone, and beside linear programs."""

import math
from functools import partial
from pathlib import Path

import numpy as np

import equicore
from benchmarks import markets, peers
from benchmarks.timing import in_turns, print_table, race, show, timed
from tests.support.oracles import Core

STANDARD = dict.fromkeys(("uniform", "ties", "unbalanced", "spatial", "assortative"), 2000) | {
    "random": 100_000,
    "dispatch": 100_000,
}
AWKWARD = (
    dict.fromkeys(("all-equal", "product", "rank-one-ties", "duplicated-rows", "identical-rows"), 2000)
    | dict.fromkeys(("triangular", "wide-range"), 2000)
    | {"thin": 5000}
    | dict.fromkeys(("random-chain", "rising-chain", "hub", "contested-hub"), 100_000)
)
OTHER_CONCEPTS = ("leximax", "min-spread", "extremes")


def solve(weights, concept="leximin"):
    """All that we time: building the game, the matching, the classification, the concept and the proof."""
    return equicore.solve(equicore.Game.from_matrix(weights), concept)


def _compare(name, weights, chosen=None):
    chosen = chosen or (peers.DENSE if isinstance(weights, np.ndarray) else peers.SPARSE)
    ours = {concept: partial(solve, weights, concept) for concept in ("leximin", *OTHER_CONCEPTS)}
    ours, theirs = race(ours, {peer: partial(prepare, weights) for peer, prepare in chosen.items()})
    finished = {peer: timing for peer, timing in theirs.items() if timing.seconds is not None}
    worth, leximin = ours["leximin"].result.worth, ours["leximin"].seconds
    for peer, timing in finished.items():
        agrees = (
            timing.result == worth
            if isinstance(timing.result, int)
            else math.isclose(timing.result, worth, rel_tol=1e-12)
        )
        if not agrees:
            raise SystemExit(f"{name}: {peer} finds the worth {timing.result}, and Equicore {worth}")
    fastest = min(timing.seconds for timing in finished.values())
    cells = [
        "" if peer not in theirs else show(theirs[peer].seconds) if peer in finished else theirs[peer].result
        for peer in peers.DENSE
    ]
    others = ", ".join(f"{ours[concept].seconds / leximin:.2f}" for concept in OTHER_CONCEPTS)
    row = [
        name,
        "×".join(f"{side:,}" for side in weights.shape),
        show(leximin),
        *cells,
        f"**{leximin / fastest:.2f}**",
        others,
    ]
    return row, (leximin, fastest)


def _table(title, cases):
    headings = ["Market", "Size", "leximin", *peers.DENSE, "÷ fastest", f"{', '.join(OTHER_CONCEPTS)} ÷ leximin"]
    times = {}

    def rows():
        for name, *arguments in cases:
            row, times[name] = _compare(name, *arguments)
            yield row

    print_table(title, headings, rows())
    return times


def standard(plot=None):
    times = _table("The seven markets", ((name, markets.make(name, n)) for name, n in STANDARD.items()))
    if plot:
        _plot(times, plot)


def awkward():
    _table("Awkward shapes", ((name, markets.make(name, n)) for name, n in AWKWARD.items()))


def read_marriages(folder):
    """Dupuy and Galichon's Dutch couples: standardised traits, joined by their affinity matrix."""
    men, women = (np.loadtxt(Path(folder, name), delimiter=",", skiprows=1) for name in ("Xvals.csv", "Yvals.csv"))
    affinity = np.loadtxt(
        Path(folder, "affinitymatrix.csv"), delimiter=",", skiprows=1, usecols=range(1, 11), max_rows=10
    )
    men, women = ((traits - traits.mean(axis=0)) / traits.std(axis=0, ddof=1) for traits in (men, women))
    return men @ affinity @ women.T


def marriages(folder):
    floats = {name: peers.DENSE[name] for name in ("SciPy", "lap")}
    _table("A real market, as floats", [("marriages", read_marriages(folder), floats)])


def linear_programs():
    def rows():
        for concept, n in (("leximin", 25), ("leximin", 50), ("leximin", 100), ("nucleolus", 50), ("nucleolus", 100)):
            weights = markets.make("uniform", n)
            solve(weights, concept)
            (ours,) = in_turns([partial(solve, weights, concept)], 9)
            theirs = timed(lambda weights=weights, concept=concept: getattr(Core(weights / 1e4), concept)())
            profits = np.concatenate((ours.result.left.to_numpy(), ours.result.right.to_numpy()))
            if not np.allclose(profits / 1e4, theirs.result, rtol=0, atol=1e-4):
                raise SystemExit(f"{concept} at {n}: the linear programs give another answer")
            yield (
                concept,
                f"{n}×{n}",
                show(ours.seconds),
                show(theirs.seconds),
                f"{theirs.seconds / ours.seconds:,.0f}×",
            )

    print_table(
        "Sequential linear programs on HiGHS, uniform", ["Concept", "Size", "Equicore", "LPs", "Faster by"], rows()
    )


def slower_concepts():
    weights = markets.make("uniform", 1000)
    concepts = ("fair-division", "nucleolus", "nash-welfare")
    works = [peers.scipy_assignment(weights), *(partial(solve, weights, concept) for concept in concepts)]
    in_turns(works, 1)
    scipy, *ours = in_turns(works, 5)
    rows = [
        (name, show(each.seconds), f"{each.seconds / scipy.seconds:.2g}")
        for name, each in zip(concepts, ours, strict=True)
    ]
    print_table(
        "The other concepts, uniform 1,000×1,000",
        ["Concept", "Time", f"÷ SciPy's matching ({show(scipy.seconds)})"],
        rows,
    )


def _plot(times, path):
    from matplotlib.figure import Figure

    figure = Figure((8, 3.8), dpi=110, layout="constrained")
    axes, places = figure.subplots(), np.arange(len(times))
    series = (("Equicore: matching, leximin and proof", "#0072b2"), ("Fastest peer: matching alone", "#999999"))
    for which, (label, colour) in enumerate(series):
        seconds = [pair[which] for pair in times.values()]
        bars = axes.barh(places + 0.4 * which - 0.2, seconds, 0.38, label=label, color=colour)
        axes.bar_label(bars, [show(each) for each in seconds], padding=3, fontsize=8)
    axes.set(xscale="log", xlabel="seconds (log scale)", xlim=(0.005, 20))
    axes.set_yticks(places, [f"{name}, n = {STANDARD[name]:,}" for name in times])
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="upper right")
    figure.savefig(path)
