"""The library beside the libraries that find a matching alone, and beside linear programs."""

import statistics
from functools import partial

import numpy as np

import equicore
from benchmarks import markets, peers, real
from benchmarks.races import race, solve
from benchmarks.timing import in_turns, print_table, show, timed
from tests.support.oracles import Core

SWEPT, SIZES = ("uniform", "spatial", "floats"), (10, 30, 100, 300, 1000, 2000)
LARGE = dict.fromkeys(("cents", "ties", "unbalanced", "triangular"), 2000) | {"thin": 5000}
SPARSE = ("random", "dispatch", "band", "popular", "random-chain", "rising-chain", "hub", "contested-hub")
OTHER_CONCEPTS = ("leximax", "min-spread", "extremes")


def _maker(name, n):
    return lambda rng: markets.SHAPES[name](rng, n)


def sizes(plot=None):
    results = {}

    def rows():
        for name in SWEPT:
            for n in SIZES:
                named = ("POT", "SciPy") if n <= 100 else ()
                result = results[name, n] = race(_maker(name, n), named)
                beside = [result.ratio(base=peer) for peer in named] or ["", ""]
                yield name, result.size, result.time(), result.fastest, result.ratio(), *beside

    print_table("By size", ["Market", "Size", "leximin", "Fastest peer", "Ratio", "÷ POT", "÷ SciPy"], rows())
    if plot:
        _plot(results, plot)


def _table(title, makers):
    def rows():
        for name, make in makers.items():
            result = race(make)
            yield name, result.size, result.time(), result.fastest, result.ratio()

    print_table(title, ["Market", "Size", "leximin", "Fastest peer", "Ratio"], rows())


def shapes():
    structured = {name: 800 for name in markets.SHAPES if name not in (*SWEPT, *LARGE, *SPARSE)}
    sized = LARGE | structured | dict.fromkeys(SPARSE, 20_000)
    _table("By shape", {name: _maker(name, n) for name, n in sized.items()})


def real_markets(folder):
    _table("Real markets", {name: partial(real.shuffled, market) for name, market in real.read_all(folder).items()})


def other_concepts():
    def rows():
        for name, n in (("uniform", 1000), ("spatial", 1000), ("dispatch", 10_000), ("rising-chain", 20_000)):
            result = race(_maker(name, n), concepts=OTHER_CONCEPTS)
            yield name, result.size, *(result.ratio(concept, "leximin") for concept in OTHER_CONCEPTS)

    print_table("Beside leximin", ["Market", "Size", *OTHER_CONCEPTS], rows())


def events():
    def stream(weights):
        return sum(1 for _ in equicore.stream_events(equicore.Game.from_matrix(weights)))

    stream(markets.make("uniform", 200))
    games = [markets.make("uniform", 2000, seed) for seed in range(8)]
    times = [in_turns([partial(stream, weights), peers.lapjv(weights)], 1) for weights in games]
    ratios = [ours.seconds / theirs.seconds for ours, theirs in times]
    count, seconds = (statistics.median(getattr(ours, field) for ours, _ in times) for field in ("result", "seconds"))
    row = f"{count:,.0f}", show(seconds), f"**{statistics.median(ratios):.2f}** ({max(ratios):.2f})"
    print_table("All events of uniform 2,000", ["Events", "Time", "÷ lap's matching"], [row])


def linear_programs():
    def rows():
        for concept, n in (("leximin", 50), ("nucleolus", 50)):
            weights = markets.make("uniform", n)
            solve(weights, concept=concept)
            (ours,) = in_turns([partial(solve, weights, concept=concept)], 9)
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
    works = [peers.scipy_assignment(weights), *(partial(solve, weights, concept=concept) for concept in concepts)]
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


def _plot(results, path):
    from matplotlib.figure import Figure

    figure = Figure((7.5, 4), dpi=110, layout="constrained")
    axes = figure.subplots()
    for name, colour, marker in zip(SWEPT, ("#0072b2", "#d55e00", "#009e73"), "os^", strict=True):
        ratios = np.array([results[name, n].ratios() for n in SIZES])
        axes.plot(SIZES, np.median(ratios, axis=1), marker=marker, color=colour, label=name)
        axes.fill_between(SIZES, ratios.min(axis=1), ratios.max(axis=1), color=colour, alpha=0.15, linewidth=0)
    axes.axhline(1, color="black", linewidth=0.8)
    axes.annotate("below this line, Equicore is the faster", (SIZES[0], 1), (0, -13), textcoords="offset points")
    axes.set(xscale="log", yscale="log", xlabel="agents on each side")
    axes.set_ylabel("matching, leximin and proof ÷\nthe fastest peer's matching alone")
    axes.set_xticks(SIZES, [f"{n:,}" for n in SIZES])
    axes.yaxis.set_major_formatter("{x:g}×")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    figure.savefig(path)
