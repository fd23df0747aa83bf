"""The core as a graph: components, their shifts, and the teams that bound them."""

import numpy as np

from equicore.algorithms.classification.components import Fundamentals
from equicore.algorithms.engine.arcs import STAGE, Arcs, Extents, build_arcs, list_members, measure
from equicore.algorithms.picking import ALL, pick_teams
from equicore.model.split import Split
from equicore.model.teams import TeamList, Teams, join_teams
from equicore.runtime.kernels import NONE, Array, Values
from equicore.runtime.kernels.arithmetic import MAX_MAGNITUDE, Arithmetic, compact, peak, times
from equicore.runtime.lazy import lazy
from equicore.runtime.tuning import tuning

_CAPPED_ROUNDS = 6


class CoreGraph:
    """A dense game starts with a few *candidate* teams for each agent and gains those that prove to matter."""

    def __init__(self, teams: Teams, base: Split, fundamentals: Fundamentals, emit_events: bool) -> None:
        self.teams, self.base, self.fundamentals = teams, base, fundamentals
        self.count = fundamentals.count
        self._emit_events = emit_events
        self._groups = fundamentals.left, fundamentals.right
        self._arcs: tuple[Arithmetic, Arcs] | None = None
        self._rounds = 0
        # Every state of a sweep that emits events must be in the core, so it needs all teams.
        self.complete = emit_events or not teams.is_dense or teams.size <= tuning.few_cells or self._has_no_arcs()

    def _has_no_arcs(self) -> bool:
        return self.count == 0 or (self.count == 1 and not any(side.any() for side in self._groups))

    @lazy
    def candidates(self) -> TeamList:
        if self._has_no_arcs():
            return join_teams([], np.int64)
        if not self.teams.is_dense:
            return self.teams.listed(STAGE)
        cap = ALL if self.complete else tuning.shortlist
        found, capped = pick_teams(self.teams, self.base, self._groups, STAGE, cap=cap)
        self.complete = self.complete or not capped
        return found

    @lazy
    def extents(self) -> Extents:
        arithmetic = self.teams.arithmetic(1)
        return measure(self.fundamentals, list_members(self.fundamentals, self.base, arithmetic), arithmetic)

    @lazy
    def frozen_profits(self) -> Array:
        """The profits of the essential agents outside every fundamental component."""
        trades = self.fundamentals.trades
        frozen = self.fundamentals.left[trades.left] == NONE
        base = np.concatenate((self.base.left[trades.left[frozen]], self.base.right[trades.right[frozen]]))
        return base[base > 0]

    def arcs(self, arithmetic: Arithmetic) -> Arcs:
        if self._arcs is None or self._arcs[0].compiled != arithmetic.compiled:
            members = list_members(self.fundamentals, self.base, arithmetic)
            extents = Extents(*map(arithmetic.values, self.extents))
            self._arcs = arithmetic, build_arcs(self.candidates, members, extents, self._emit_events, arithmetic)
        return self._arcs[1]

    def add_underpaid(self, shifts: Values, scale: int) -> bool:
        """Add teams that the shifts leave underpaid, and return whether there were any."""
        if self.complete:
            return False
        self._rounds += 1
        underpaid = self.underpaid(shifts, scale, tuning.shortlist if self._rounds % _CAPPED_ROUNDS else ALL)
        if not len(underpaid.left):
            return False
        self.candidates = join_teams([self.candidates, underpaid], np.int64)
        self._arcs = None
        return True

    def underpaid(self, shifts: Values, scale: int, cap: int) -> TeamList:
        """Teams that the shifts leave underpaid. A dense row may give just its `cap` worst."""
        rough = self._rough_split(shifts, scale)
        if rough.scale == scale:
            return pick_teams(self.teams, rough, self._groups, STAGE, max_slack=-1, cap=cap)[0]
        close, _ = pick_teams(self.teams, rough, self._groups, STAGE, max_slack=0)
        left, right, _ = self.split(shifts, scale)
        is_short = left[close.left] + right[close.right] < times(close.weight, scale)
        return TeamList(*(column[is_short] for column in close))

    def _rough_split(self, shifts: Values, scale: int) -> Split:
        """The split, rounded if need be to a scale that 64 bits can scan. Slacks are off by less than 1."""
        finest = MAX_MAGNITUDE // self.teams.largest
        if scale <= finest or not finest:
            return self.split(shifts, scale)
        return self.split(compact(shifts.astype(object) * finest // scale), finest)

    def split(self, shifts: Values, scale: int) -> Split:
        padded = np.concatenate((shifts, np.zeros(1, shifts.dtype)))  # NONE finds the last cell
        left, right = (times(side, scale, self.teams.largest) for side in (self.base.left, self.base.right))
        left, right = left + padded.take(self.fundamentals.left), right - padded.take(self.fundamentals.right)
        return Split(compact(left), compact(right), scale)

    def shifts(self, split: Split) -> Values:
        """The shifts of a split that is in the core."""
        moved = split.left - times(self.base.left, split.scale)
        shifts = np.zeros(self.count + 1, moved.dtype)
        shifts[self.fundamentals.left] = moved
        return shifts[:-1]

    def profit_range(self, shifts: Values, scale: int) -> tuple[int, int]:
        """The least and greatest essential profit; both 0 if no agent is essential."""
        frozen = self.frozen_profits
        ends = [int(frozen[frozen.argmin()]) * scale, peak(frozen) * scale] if len(frozen) else []
        if self.count:
            losses = by_course(shifts)
            least, greatest = (times(extent, scale, self.teams.largest) - losses for extent in self.extents)
            ends += int(least[least.argmin()]), int(greatest[greatest.argmax()])
        return (min(ends), max(ends)) if ends else (0, 0)


def by_course(shifts: Values) -> Values:
    """How far each component has moved in each course's direction."""
    both = shifts.repeat(2)
    both[1::2] = -shifts
    return both


def opposite(values: Values) -> Values:
    """Each course's value taken from the component's other course."""
    return values.reshape(-1, 2)[:, ::-1].ravel()
