"""Turns a failed reading into a refusal that shows whole commands, each of which has been tried."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, islice

from equicore.reading.context import Options, Reading
from equicore.reading.notes import Choices, Note, Refusal, Remedy
from equicore.reading.ranges import CellRange
from equicore.reading.regions import describe_regions
from equicore.reading.tables import blocks
from equicore.reading.tables.proposals import propose
from equicore.runtime.errors import InvalidGame

MOST_BYTES_TRIED = 200_000  # the remedies for a larger file are shown untried
_MOST_TRIALS, _MOST_SHOWN, _MOST_FOLLOWED, _DEEPEST = 40, 6, 2, 4

Attempt = Callable[[Options], tuple[Reading, InvalidGame | None]]


class Explained(InvalidGame):
    """Its message has several lines."""

    def __init__(self, *lines: str) -> None:
        super().__init__(*lines)
        self.lines = lines

    def __str__(self) -> str:
        return "\n".join(self.lines)


def explain(error: InvalidGame, reading: Reading, attempt: Attempt | None) -> Explained:
    """Without `attempt`, nothing is tried."""
    notes = _notes_of(error, reading)
    fact = ". Also, ".join(note.fact if isinstance(note, Note) else note for note in notes)
    lines = [f"{reading.name}: {fact}"]
    is_asking = bool(reading.questions)
    found = [] if reading.given.range is not None else blocks.find_blocks(reading.sheet)
    if not is_asking and (taken := describe_regions(reading) or reading.form):
        lines.append(f"It took {taken}." if reading.regions else f"It was read as {taken}.")
    if not is_asking and reading.guesses and (len(found) < 2 or blocks.are_parts_of_one(found)):
        lines.append(f"Before that, it warned: {reading.guesses[-1]}")
    remedies = _Trials(reading.given, attempt).remedies(notes, reading, found)
    if len(found) > 1 and (not blocks.are_parts_of_one(found) or any("range" in each.choices for each in remedies)):
        lines.append(f"The sheet holds several blocks: {blocks.listed(found)}.")
    for remedy in remedies[:_MOST_SHOWN]:
        lines += f"{remedy.purpose[0].upper()}{remedy.purpose[1:]}:", f"  {reading.wording.call(remedy.choices)}"
    if not remedies and reading.sheet and (looking := reading.wording.looking()):
        lines += "To see its cells, and what each was taken for:", f"  {looking}"
    return Explained(*lines)


def _notes_of(error: InvalidGame, reading: Reading) -> list[str]:
    """The fault may lie in a formula with no result, or in the provisional answer to a question."""
    if reading.uncalculated:
        return [reading.uncalculated]
    return reading.questions or (list(error.notes) if isinstance(error, Refusal) else [str(error)])


def _remedies_of(notes: list[str]) -> list[Remedy]:
    return [*next((note.remedies for note in notes if isinstance(note, Note) and note.remedies), ())]


def _both(first: Remedy, second: Remedy) -> Remedy:
    return Remedy(f"{first.purpose}, and {second.purpose}", {**first.choices, **second.choices})


class _Trials:
    def __init__(self, given: Options, attempt: Attempt | None) -> None:
        self._given, self._attempt = given, attempt
        self._outcomes: dict[str, tuple[Reading, InvalidGame | None]] = {}

    def remedies(self, notes: list[str], reading: Reading, found: list[CellRange]) -> list[Remedy]:
        """The refusal's own, and ranges. Those come first where the sheet is plainly more than one table."""
        own = _remedies_of(notes)
        is_edge_list = reading.detected.get("layout") == "edges" and not reading.questions and len(found) == 1
        is_stated = any(region.meaning == "amounts" for region in reading.regions) and "layout" not in reading.detected
        ranges = [] if is_edge_list or is_stated else propose(reading.sheet, found, self._given)
        if len(found) > 1 and not blocks.are_parts_of_one(found):
            groups = [ranges, own]
        elif any("left_quantities" in each.choices for each in ranges):
            groups = [ranges + own]
        else:
            groups = [own, ranges]
        if self._attempt is None:
            for note in notes[1:]:
                for answer in _remedies_of([note])[:1] if _remedies_of(notes[:1]) else ():
                    own[:] = [_both(remedy, answer) for remedy in own]
            return next(filter(None, groups), [])
        for mends_cells in (False, True):
            for group in groups:
                # The likeliest remedy is followed even through a faulty cell. The rest are only if nothing else works.
                ends = (self._working(each, mends_cells or each in own[:1], _DEEPEST) for each in group)
                if working := list(chain.from_iterable(ends)):
                    return working
        return []

    def _working(self, remedy: Remedy, mends_cells: bool, depth: int) -> Iterator[Remedy]:
        """The remedy or its alternative, if one works; else either with whatever else it needs."""
        alternatives = [remedy]
        while (otherwise := alternatives[-1].otherwise) is not None:
            alternatives.append(otherwise)
        failures = []
        for each in alternatives:
            if (outcome := self._try(each.choices)) is None:
                return
            if outcome[1] is None:
                yield each
                return
            failures.append((each, outcome[0], outcome[1]))
        for each, reading, error in failures if depth > 1 else ():
            is_about_cells = bool(reading.regions) and not reading.questions
            further = [] if is_about_cells and not mends_cells else _remedies_of(_notes_of(error, reading))
            longer = (_both(each, more) for more in further if {**each.choices, **more.choices} != each.choices)
            if found := list(
                islice((end for one in longer for end in self._working(one, mends_cells, depth - 1)), _MOST_FOLLOWED)
            ):
                yield from found
                return

    def _try(self, choices: Choices) -> tuple[Reading, InvalidGame | None] | None:
        """None once enough have been tried."""
        assert self._attempt is not None
        if (key := repr(choices)) not in self._outcomes and len(self._outcomes) < _MOST_TRIALS:
            self._outcomes[key] = self._attempt(replace(self._given, **choices))  # type: ignore[arg-type]
        return self._outcomes.get(key)
