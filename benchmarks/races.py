"""Times Equicore beside its peers over several seeds, and gives every call a game that it has not seen."""

import math
import statistics
from functools import partial
from typing import NamedTuple

import numpy as np

import equicore
from benchmarks import peers
from benchmarks.timing import first_run, show, timed

SEEDS = 8
_BURST_WEIGHTS, _MOST_IN_BURST = 300_000, 100
_SECONDS_FOR_A_SEED, _MOST_ROUNDS = 0.6, 5


class Market(NamedTuple):
    weights: object
    left_units: object = None
    right_units: object = None
    limits: object = None

    @property
    def arguments(self):
        return tuple(each for each in self if each is not None)


def solve(weights, left_units=None, right_units=None, limits=None, concept="leximin"):
    """All that we time: building the game, the matching, the classification, the concept and the proof."""
    game = equicore.Game.from_matrix(
        weights, left_quantities=left_units, right_quantities=right_units, pair_limits=limits
    )
    return equicore.solve(game, concept)


def prepare_ours(*market, concept="leximin"):
    return lambda: solve(*market, concept=concept).worth


class Race(NamedTuple):
    shape: tuple
    seconds: dict  # by contender: a time for each seed
    peers: list

    def ratios(self, contender="leximin", base=None):
        """By seed. The base is by default that seed's fastest peer."""
        bases = zip(*(self.seconds[each] for each in ([base] if base else self.peers)), strict=True)
        return [ours / min(theirs) for ours, theirs in zip(self.seconds[contender], bases, strict=True)]

    def ratio(self, contender="leximin", base=None):
        ratios = self.ratios(contender, base)
        return f"**{statistics.median(ratios):.2f}** ({max(ratios):.2f})"

    def time(self, contender="leximin"):
        return show(statistics.median(self.seconds[contender]))

    @property
    def size(self):
        return "×".join(f"{side:,}" for side in self.shape)

    @property
    def fastest(self):
        return min(self.peers, key=lambda peer: statistics.median(self.seconds[peer]))


def race(make, always=(), concepts=()):
    """`make` gives weights or a Market from a generator. Peers that are far behind on a trial do not go on."""

    def draw(rng):
        return drawn if isinstance(drawn := make(rng), Market) else Market(drawn)

    trial = draw(np.random.default_rng(SEEDS))
    chosen = _close_peers(trial, always)
    contenders = {concept: partial(prepare_ours, concept=concept) for concept in ("leximin", *concepts)} | chosen
    burst = min(max(_BURST_WEIGHTS // trial.weights.size, 1), _MOST_IN_BURST)
    one_round = burst * sum(_round(contenders, [trial]).values())
    rounds = min(max(int(_SECONDS_FOR_A_SEED / one_round), 1), _MOST_ROUNDS)
    seconds = {name: [] for name in contenders}
    for rng in map(np.random.default_rng, range(SEEDS)):
        times = [_round(contenders, [draw(rng) for _ in range(burst)]) for _ in range(rounds)]
        for name, by_seed in seconds.items():
            by_seed.append(statistics.median(each[name] for each in times))
    return Race(trial.weights.shape, seconds, list(chosen))


def _close_peers(market, always):
    able = peers.able_to_solve(*market.arguments)
    best, trials = None, {}
    for name, prepare in able.items():
        trials[name] = first_run(
            partial(prepare, *market.arguments), None if best is None else 2.5 * best + 0.03
        ).seconds
        best = min(filter(None, trials.values()), default=None)
    return {name: able[name] for name, time in trials.items() if name in always or (time and time < 2 * best + 0.003)}


def _round(contenders, burst):
    """Each one's mean time over the burst of markets. All must find the same worths."""
    seconds, worths = {}, None
    for name, prepare in contenders.items():
        works = [prepare(*market.arguments) for market in burst]
        timing = timed(lambda works=works: [work() for work in works])
        seconds[name], worths = timing.seconds / len(burst), worths or timing.result
        for found, worth in zip(timing.result, worths, strict=True):
            if not (math.isclose(found, worth, rel_tol=1e-9) if isinstance(found, float) else found == worth):
                raise SystemExit(f"{name} finds the worth {found}, and Equicore {worth}")
    return seconds
