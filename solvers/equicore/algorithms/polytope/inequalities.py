"""The box and the arcs of a matched game's core."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from equicore.algorithms.engine.driver import Engine
from equicore.algorithms.engine.sweep import Drive, Sweep
from equicore.algorithms.matched_game import MatchedGame
from equicore.algorithms.picking import ALL, pick_in_pieces, pick_teams
from equicore.model.split import Split
from equicore.model.teams import TeamList, join_teams
from equicore.runtime.kernels import NONE, Array, Values
from equicore.runtime.kernels.arithmetic import compact
from equicore.runtime.lazy import lazy
from equicore.runtime.tuning import tuning

STAGE = "listing arcs"


class Arcs(NamedTuple):
    """Columns of equal length. Each arc says that `slack + shifts[tail] − shifts[head]` is at least 0."""

    tail: Array
    """The component of the team's left agent."""
    head: Array
    slack: Array
    left: Array
    """The position of the team's left agent on its side. Complemented, it marks a full pair's left gain ≥ margin."""
    right: Array


class Inequalities:
    """`arcs` holds all that matter in a sparse or small game. In a dense one, it grows on request."""

    def __init__(self, matched: MatchedGame) -> None:
        self._matched, self._graph = matched, matched.graph
        self._components = self._graph.fundamentals.left, self._graph.fundamentals.right
        engine = Engine(self._graph, None)
        self.highest = _end_of(engine, Drive.FAVOUR_LEFT)
        self.lowest = _end_of(engine, Drive.FAVOUR_RIGHT)
        self._is_complete = not self._graph.teams.is_dense or self._graph.teams.size <= tuning.few_cells

    @lazy
    def arcs(self) -> Arcs:
        teams = self._graph.teams
        if self._is_complete:
            found = pick_teams(teams, self._poorest, self._components, STAGE, max_slack=-1)
        else:
            middle = self._graph.split(self.lowest + self.highest, 2)
            pieces = (
                pick_teams(teams, split, self._components, STAGE, cap=tuning.shortlist)
                for split in (middle, self._graph.base)
            )
            found = join_teams(list(pieces), np.int64)
        arcs = Arcs(*map(np.concatenate, zip(self._as_arcs(found), self._margin_arcs, strict=True)))
        return _take(arcs, self._tightest(arcs))

    @property
    def _margin_arcs(self) -> Arcs:
        return self._cutting(Arcs(*self._graph.margin_arcs))

    def all_arcs(self) -> Iterator[Arcs]:
        if len(self._margin_arcs.tail):
            yield self._margin_arcs
        for teams in pick_in_pieces(self._graph.teams, self._poorest, self._components, STAGE, max_slack=-1):
            yield self._as_arcs(teams)

    def add_violated(self, shifts: Values, scale: int) -> bool:
        """Add arcs that shifts inside the box violate, and return whether any was new."""
        # A row's worst few may all be known ones, which a float solver has left slightly violated.
        for cap in () if self._is_complete else (tuning.shortlist, ALL):
            violated = self._as_arcs(self._graph.underpaid(shifts, scale, cap))
            if not len(violated.tail):
                break
            joined = Arcs(*map(np.concatenate, zip(self.arcs, violated, strict=True)))
            kept = self._tightest(joined)
            if kept.max() >= len(self.arcs.tail):
                self.arcs = _take(joined, kept)
                return True
        return False

    @lazy
    def _poorest(self) -> Split:
        """Each agent's least profit in the core. Only a team that these underpay can cut the box."""
        return self._graph.split(self.lowest, 1)._replace(right=self._graph.split(self.highest, 1).right)

    def _as_arcs(self, teams: TeamList) -> Arcs:
        """Those of the teams that cut the box."""
        base, numbering = self._graph.base, self._matched.numbering
        tail, head = self._components[0][teams.left], self._components[1][teams.right]
        slack = compact(base.left[teams.left] + base.right[teams.right] - teams.weight)
        return self._cutting(
            Arcs(tail, head, slack, numbering.original(0, teams.left), numbering.original(1, teams.right))
        )

    def _cutting(self, arcs: Arcs) -> Arcs:
        arcs = _take(arcs, (arcs.tail != NONE) & (arcs.head != NONE))
        return _take(arcs, arcs.slack + self.lowest[arcs.tail] < self.highest[arcs.head])

    def _tightest(self, arcs: Arcs) -> Array:
        """The position of the first arc of least slack from each component to each other."""
        by_slack = np.argsort(arcs.slack, kind="stable")
        pair = arcs.tail.astype(np.int64) * self._graph.count + arcs.head
        return by_slack[np.unique(pair[by_slack], return_index=True)[1]]


def _end_of(engine: Engine, drive: Drive) -> Array:
    """The shifts at one of the core's extremes, which are whole."""
    engine.run_untraced(Sweep(drive, drive))
    return compact(engine.shifts // engine.scale)


def _take(arcs: Arcs, chosen: Array) -> Arcs:
    return Arcs(*(column[chosen] for column in arcs))
