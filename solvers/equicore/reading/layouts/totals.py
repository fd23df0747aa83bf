"""Totals: which rows and columns of a matrix are such, and which rows of an edge list.

A name that says so makes a total of a sum or a mean. Arithmetic alone, in any language, makes one only of a sum in the
last row or column, or of margins that agree on both edges. Anything else that adds up is kept, with a warning.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from equicore.model.agents import Agents
from equicore.reading.context import Reading
from equicore.reading.meaning import headings, lexicon
from equicore.reading.meaning.amounts import is_number, possible_values
from equicore.reading.notes import Remedy
from equicore.reading.sheets.rows import Duration
from equicore.runtime.errors import quote
from equicore.runtime.kernels import Array

_CHECKED = 24  # rows or columns on which a total's arithmetic is checked
_UNLIKELY_BITS = 12  # a coincidence as rare as this many tosses of a coin is taken for a total
LINE_NOUNS = ("row", "column")
_SET_ASIDE, _KEEP = Remedy("to set it aside", {"totals": True}), Remedy("to keep it", {"totals": False})


def is_total(name: object) -> bool:
    return str(name).casefold().removesuffix(":") in lexicon.TOTALS


def _may_be_total(name: object) -> bool:
    """Also such as "North Total", which may be a subtotal or an agent."""
    return is_total(name) or headings.mentions(name, lexicon.SUBTOTALS)


class _Arithmetic(NamedTuple):
    """That a line is the sum, or the mean, of the others."""

    is_sum: bool
    bits: float  # how unlikely that is by chance

    @property
    def is_telling(self) -> bool:
        return self.bits >= _UNLIKELY_BITS


class Block(NamedTuple):
    """A matrix with its labels. Side 0 is the rows."""

    labels: tuple[Sequence[object] | None, Sequence[object] | None]
    shape: tuple[int, int]
    cell: Callable[[int, int], object]
    heading: object = ""


def find_totals(block: Block, kept: list[list[int]], reading: Reading) -> list[tuple[int, int]]:
    """The (side, position) of each row and column that is a total."""
    suspects = [_suspects(block, kept, side) for side in (0, 1)]
    last = [labels[each[-1]] for labels, each in zip(block.labels, kept, strict=True) if labels is not None and each]
    is_pair = len(last) == 2 and last[0] == last[1]
    has_same_agents = is_pair and set(block.labels[0] or ()) == set(block.labels[1] or ())
    ends = [
        [found.get(lines[end]) if lines else None for found, lines in zip(suspects, kept, strict=True)]
        for end in (0, -1)
    ]
    agreeing = [end for end, both in zip((0, -1), ends, strict=True) if _agree(*both)]
    is_named_twice = is_pair and not has_same_agents and all(each and each.bits for each in ends[1])
    totals = []
    for side in (0, 1):
        for position, arithmetic in suspects[side].items():
            label, is_last = (block.labels[side] or ())[position], position == kept[side][-1]
            is_called_so = (
                is_total(label)
                or (_may_be_total(label) and bool(reading.options.totals))
                or (label == "All" and (is_pair or arithmetic is not None))
                or (is_named_twice and is_last)
            )
            is_in_place = (
                (is_last and arithmetic is not None and arithmetic.is_sum)
                or any(position == kept[side][end] for end in agreeing)
                or headings.mentions(label, lexicon.SUMMARIES)
            )
            if _settle(f"the {LINE_NOUNS[side]} {quote(label)}", is_called_so, arithmetic, is_in_place, reading):
                totals.append((side, position))
    return totals


def _agree(row: _Arithmetic | None, column: _Arithmetic | None) -> bool:
    if row is None or column is None or row.is_sum != column.is_sum:
        return False
    return row.is_telling and column.is_telling


def _suspects(block: Block, kept: list[list[int]], side: int) -> dict[int, _Arithmetic | None]:
    """Each line that may be a total, by its name or by standing first or last, with the arithmetic's evidence."""
    labels, lines = block.labels[side], kept[side]
    if labels is None or len(lines) < 2:
        return {}
    suspects: dict[int, _Arithmetic | None] = dict.fromkeys(at for at in lines if _may_be_total(labels[at]))
    parts = [at for at in lines if at not in suspects]
    checked = [at for at in suspects if is_total(labels[at])]
    continues_the_others = headings.is_series([labels[at] for at in lines[-2:]]) or is_number(labels[lines[-1]])
    for at in checked or ([] if continues_the_others else lines[-1:]):
        suspects[at] = _evidence(block, side, at, parts, kept[1 - side])
    if len(lines) > 2 and lines[0] not in checked and isinstance(labels[lines[0]], str):
        first = _evidence(block, side, lines[0], parts, kept[1 - side])
        if first is not None and first.is_telling:
            suspects[lines[0]] = first
    return suspects


def last_line_adds_up(block: Block, side: int) -> bool:
    """Whether it is the sum, or the mean, of the others."""
    *parts, last = range(block.shape[side])
    return _evidence(block, side, last, parts, [*range(block.shape[1 - side])]) is not None


def warn_of_total_agents(sides: Sequence[Agents], reading: Reading) -> None:
    """Among an edge list's."""
    found = [lexicon.TOTALS_AS_WRITTEN.intersection(agents.ids) for agents in sides if agents.named]
    if reading.options.totals is None and (names := sorted(set().union(*found))):
        reading.doubt(f"kept {quote(names[0])} as an agent, though it may be a total", _SET_ASIDE)
        reading.detected.setdefault("totals", False)


def edges_that_are_no_totals(names: Sequence[Sequence[object]], reading: Reading) -> list[int]:
    """The positions of an edge list's rows, less its subtotals if the caller has said that it has totals."""
    count = len(names[0])
    if not reading.options.totals:
        return list(range(count))
    kept = [at for at, pair in enumerate(zip(*names, strict=True)) if lexicon.TOTALS_AS_WRITTEN.isdisjoint(pair)]
    if len(kept) < count:
        reading.set_aside(f"set aside {count - len(kept):,} row(s) of totals")
    return kept


def ends_in_total(
    amounts: Sequence[object] | Array, names: Sequence[Sequence[object]], place: str, reading: Reading
) -> bool:
    """Whether an edge list's last row is a total: it has a word for one, or lacks a name and has no earlier one."""
    if reading.options.totals is False or len(amounts) < 2:
        return False
    last_names = [side[-1] for side in names]
    called = [name for name in last_names if is_total(name)]
    if not called and ("" not in last_names or any(side[-1] != "" and side[-1] in side[:-1] for side in names)):
        return False
    lines = [np.array([[_double(cell, mark) for cell in amounts]]) for mark in ".,"]
    adds_up = any(_holds(line, average) and not np.isnan(line[0, -1]) for line in lines for average in (False, True))
    what = f"{place} ({quote((called or [name for name in last_names if name != ''] or [''])[0])})"
    is_called_so = bool(called) or (adds_up and bool(reading.options.totals))
    arithmetic = _Arithmetic(is_sum=True, bits=_UNLIKELY_BITS) if adds_up else None
    return (is_called_so or adds_up) and _settle(what, is_called_so, arithmetic, True, reading)


def _settle(what: str, is_called_so: bool, arithmetic: _Arithmetic | None, is_in_place: bool, reading: Reading) -> bool:
    """Whether it is a total. `is_in_place` says that it stands, or is named, as one would be."""
    options = reading.options
    if arithmetic is None and is_called_so and not options.totals:
        doubt = f"{what} looks like a total, but is not the sum or mean of the others"
        if options.layout is None:
            reading.ask(doubt, _SET_ASIDE, _KEEP)
            return False
        return _keep(f"{doubt}, so it was kept", reading)
    if is_called_so or (arithmetic is not None and options.totals):
        reading.set_aside(f"set aside {what}, a total")
        reading.detected["totals"] = True
        return True
    if arithmetic is None:
        return _may_be_total(what) and _keep(f"kept {what} as an agent", reading)
    fact = f"the {'sum' if arithmetic.is_sum else 'mean'} of the others"
    if arithmetic.is_telling and is_in_place:
        reading.doubt(f"set aside {what}, which is {fact}", _KEEP)
        reading.detected["totals"] = True
        return True
    return arithmetic.bits > 0 and _keep(f"kept {what}, though it is {fact}", reading)


def _keep(doubt: str, reading: Reading) -> bool:
    reading.doubt(doubt, _SET_ASIDE)
    reading.detected.setdefault("totals", False)
    return False


def _evidence(block: Block, side: int, position: int, parts: list[int], across: list[int]) -> _Arithmetic | None:
    """None if the line is neither the sum nor the mean of the other `parts`."""
    label, names = (block.labels[side] or ())[position], block.labels[1 - side]
    others = [each for each in parts if each != position]
    # Where two totals cross, a mean of means need not hold.
    crossing = across[-1:] if names and names[across[-1]] == label else []
    across = [at for at in across[:_CHECKED] if at not in crossing and not (names and is_total(names[at]))]
    for mark in ".,":
        lines = []
        for at in across:
            cells = [block.cell(at, each) if side else block.cell(each, at) for each in (*others, position)]
            lines.append(np.array([_double(cell, mark) for cell in cells]))
            if not any(_holds(np.array(lines), average) for average in (False, True)):
                break
        else:
            if np.nan_to_num(lines).any():
                return _Arithmetic(_holds(np.array(lines), average=False), _bits(np.array(lines)))
    return None


def _holds(lines: Array, average: bool) -> bool:
    """Whether each line's last number is the sum, or the mean, of the rest, as far as they may have been rounded."""
    is_blank = np.isnan(lines)
    known = np.where(is_blank, 0, lines)
    stated, counts = known[:, -1], np.maximum((~is_blank[:, :-1]).sum(axis=1), 1)
    expected = known[:, :-1].sum(axis=1) / (counts if average else 1)
    places = next((each for each in range(7) if (abs(known.round(each) - known) <= 1e-12 * abs(known)).all()), 7)
    leeway = 0 if places == 0 else 0.5 * 10.0**-places * (1 if average else np.sqrt(counts))
    return bool((abs(stated - expected) <= leeway + 1e-9 * abs(expected)).all())


def _bits(lines: Array) -> float:
    """Only lines with two different numbers to add count, and those that are multiples of each other count once."""
    known = np.nan_to_num(lines)
    varied = known[[len(set(line[line != 0].tolist())) > 1 for line in known[:, :-1]]]
    if not len(varied):
        return 0
    shapes = {tuple((line / abs(line).max()).round(6)): line for line in varied}
    return sum(
        math.log2(2 + min(abs(line).max() * (1 if (line % 1 == 0).all() else 10), 1000)) for line in shapes.values()
    )


def _double(cell: object, mark: str) -> float:
    """NaN for a blank or for text."""
    if isinstance(cell, Duration):
        return float(cell.minutes)
    number = possible_values(cell).get(mark) if isinstance(cell, str) else cell
    try:
        return float(number) if math.isfinite(number) else math.nan  # type: ignore[arg-type]
    except (TypeError, OverflowError):
        return math.nan
