"""Finds a matrix's totals by their arithmetic, in any language."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from equicore.model.agents import Agents
from equicore.reading import headings
from equicore.reading.amounts import is_number, possible_values
from equicore.reading.context import Reading
from equicore.runtime.errors import quote
from equicore.runtime.kernels import Array

_CHECKED = 24  # rows or columns on which a total's arithmetic is checked
_UNLIKELY_BITS = 12  # a coincidence as rare as this many tosses of a coin is taken for a total
LINE_NOUNS = ("row", "column")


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
    both_add_up = is_pair and not has_same_agents and all(suspects[side].get(kept[side][-1]) for side in (0, 1))
    totals = []
    for side in (0, 1):
        for position, bits in suspects[side].items():
            label = (block.labels[side] or ())[position]
            is_called_so = (
                headings.is_total(label)
                or (headings.may_be_total(label) and bool(reading.options.totals))
                or (label == "All" and (is_pair or bits is not None))
                or (both_add_up and position == kept[side][-1])
            )
            if _is_total(f"the {LINE_NOUNS[side]} {quote(label)}", is_called_so, bits, reading):
                totals.append((side, position))
    return totals


def _suspects(block: Block, kept: list[list[int]], side: int) -> dict[int, float | None]:
    """Each line that may be a total, by its name or by standing first or last, with the arithmetic's evidence."""
    labels, lines = block.labels[side], kept[side]
    if labels is None or len(lines) < 2:
        return {}
    suspects: dict[int, float | None] = dict.fromkeys(at for at in lines if headings.may_be_total(labels[at]))
    parts = [at for at in lines if at not in suspects]
    checked = [at for at in suspects if headings.is_total(labels[at])]
    continues_the_others = headings.is_series([labels[at] for at in lines[-2:]]) or is_number(labels[lines[-1]])
    for at in checked or ([] if continues_the_others else lines[-1:]):
        suspects[at] = _evidence(block, side, at, parts, kept[1 - side])
    if len(lines) > 2 and lines[0] not in checked and isinstance(labels[lines[0]], str):
        bits = _evidence(block, side, lines[0], parts, kept[1 - side])
        suspects |= {lines[0]: bits} if bits is not None and bits >= _UNLIKELY_BITS else {}
    return suspects


def warn_of_total_agents(sides: Sequence[Agents], reading: Reading) -> None:
    """Among an edge list's."""
    found = [headings.TOTAL_SPELLINGS.intersection(agents.ids) for agents in sides if agents.named]
    if reading.options.totals is None and (names := sorted(set().union(*found))):
        reading.guesses.append(f"kept {quote(names[0])} as an agent, though it may be a total; --totals sets it aside")


def ends_in_total(
    amounts: Sequence[object] | Array, names: Sequence[Sequence[object]], place: str, reading: Reading
) -> bool:
    """Whether an edge list's last row is a total: it has a word for one, or lacks a name and has no earlier one."""
    if reading.options.totals is False or len(amounts) < 2:
        return False
    last_names = [side[-1] for side in names]
    called = [name for name in last_names if headings.is_total(name)]
    if not called and ("" not in last_names or any(side[-1] != "" and side[-1] in side[:-1] for side in names)):
        return False
    lines = [np.array([[_double(cell, mark) for cell in amounts]]) for mark in ".,"]
    adds_up = any(_holds(line, average) and not np.isnan(line[0, -1]) for line in lines for average in (False, True))
    what = f"{place} ({quote((called or [name for name in last_names if name != ''] or [''])[0])})"
    if called or (adds_up and reading.options.totals):
        return _is_total(what, True, 0 if adds_up else None, reading)
    return adds_up and _is_total(what, False, _UNLIKELY_BITS, reading)


def _is_total(what: str, is_called_so: bool, bits: float | None, reading: Reading) -> bool:
    """`bits` is the arithmetic's evidence, or None if it does not add up."""
    options = reading.options
    if bits is None and is_called_so and not options.totals:
        doubt = f"{what} looks like a total, but is not the sum or mean of the others"
        if options.layout is None:
            reading.ask(f"{doubt}; set it aside with --totals, or keep it with --no-totals")
        else:
            reading.guesses.append(f"{doubt}, so it was kept; --totals sets it aside")
        return False
    if is_called_so or (bits is not None and options.totals):
        reading.notes.append(f"set aside {what}, a total")
        return True
    if bits is not None and bits >= _UNLIKELY_BITS:
        reading.guesses.append(f"set aside {what}, which is the sum or mean of the others; --no-totals keeps it")
        return True
    if bits is None and headings.may_be_total(what):
        reading.guesses.append(f"kept {what} as an agent; --totals sets it aside")
    elif bits:
        reading.guesses.append(f"kept {what}, though it is the sum or mean of the others; --totals sets it aside")
    return False


def _evidence(block: Block, side: int, position: int, parts: list[int], across: list[int]) -> float | None:
    """How unlikely, in bits, a line is to be the sum or mean of the other `parts` by chance; None if it is neither."""
    label, names = (block.labels[side] or ())[position], block.labels[1 - side]
    others = [each for each in parts if each != position]
    # Where two totals cross, a mean of means need not hold.
    crossing = across[-1:] if names and names[across[-1]] == label else []
    across = [at for at in across[:_CHECKED] if at not in crossing and not (names and headings.is_total(names[at]))]
    for mark in ".,":
        lines = []
        for at in across:
            cells = [block.cell(at, each) if side else block.cell(each, at) for each in (*others, position)]
            lines.append(np.array([_double(cell, mark) for cell in cells]))
            if not any(_holds(np.array(lines), average) for average in (False, True)):
                break
        else:
            if np.nan_to_num(lines).any():
                return _bits(np.array(lines))
    return None


def _holds(lines: Array, average: bool) -> bool:
    """Whether each line's last number is the sum, or the mean, of the rest, as far as they may have been rounded."""
    parts, stated = lines[:, :-1], np.nan_to_num(lines[:, -1])
    counts = np.maximum(np.count_nonzero(~np.isnan(parts), axis=1), 1)
    expected = np.nansum(parts, axis=1) / (counts if average else 1)
    places = next(
        (each for each in range(7) if np.allclose(np.nan_to_num(lines).round(each), np.nan_to_num(lines), 1e-12, 0)), 7
    )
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
    number = possible_values(cell).get(mark) if isinstance(cell, str) else cell
    try:
        return float(number) if math.isfinite(number) else math.nan  # type: ignore[arg-type]
    except (TypeError, OverflowError):
        return math.nan
