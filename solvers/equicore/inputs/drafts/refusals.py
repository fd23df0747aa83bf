"""Turns a failed reading into a refusal that shows whole commands, each of which has been tried."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, islice

from equicore.inputs.drafts import fallbacks
from equicore.reading.context import Options, Reading
from equicore.reading.layouts import blocks
from equicore.reading.layouts.proposals import propose
from equicore.reading.meaning.regions import describe_regions
from equicore.reading.notes import Choices, Note, Refusal, Remedy
from equicore.reading.sheets.ranges import CellRange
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


def explain(error: InvalidGame, reading: Reading, data: bytes, attempt: Attempt | None) -> Explained:
    """Without `attempt`, nothing is tried."""
    notes = _notes_of(error, reading)
    fact = ". Also, ".join(note.fact if isinstance(note, Note) else note for note in notes)
    lines = [f"{reading.name}: {fact}"]
    is_asking = bool(reading.questions)
    found = _blocks_of(reading)
    if not is_asking and (taken := describe_regions(reading) or reading.form):
        lines.append(f"It took {taken}." if reading.regions else f"It was read as {taken}.")
    if not is_asking and reading.guesses and (len(found) < 2 or blocks.are_parts_of_one(found)):
        lines.append(f"Before that, it warned: {reading.guesses[-1]}")
    trials = _Trials(reading.given, attempt)
    remedies = trials.remedies(notes, reading) or trials.last_resorts(fact, reading, data)
    if len(found) > 1 and (not blocks.are_parts_of_one(found) or any("range" in each.choices for each in remedies)):
        lines.append(f"The sheet holds several blocks: {blocks.listed(found)}.")
    for remedy in remedies[:_MOST_SHOWN]:
        lines += f"{remedy.purpose[0].upper()}{remedy.purpose[1:]}:", f"  {reading.wording.call(remedy.choices)}"
    if not remedies and "; " not in fact:  # a fault's own advice follows a semicolon
        lines.append("Correct that in the file, or save the file again from its source.")
    if not remedies and reading.sheet and (looking := reading.wording.looking()):
        lines += "To see its cells, and what each was taken for:", f"  {looking}"
    return Explained(*lines)


def _blocks_of(reading: Reading) -> list[CellRange]:
    return [] if reading.given.range is not None else blocks.find_blocks(reading.sheet)


def _notes_of(error: InvalidGame, reading: Reading) -> list[str]:
    """The fault may lie in a formula with no result, or in the provisional answer to a question."""
    if reading.uncalculated:
        return [reading.uncalculated]
    return reading.questions or (list(error.notes) if isinstance(error, Refusal) else [str(error)])


def _remedies_of(notes: list[str]) -> list[Remedy]:
    return [*next((note.remedies for note in notes if isinstance(note, Note) and note.remedies), ())]


def _with_ranges(own: list[Remedy], reading: Reading) -> list[list[Remedy]]:
    """A refusal's own remedies, and ranges. Those come first where the sheet is plainly more than one table."""
    found = _blocks_of(reading)
    is_edge_list = reading.detected.get("layout") == "edges" and not reading.questions and len(found) == 1
    is_stated = any(region.meaning == "amounts" for region in reading.regions) and "layout" not in reading.detected
    ranges = [] if is_edge_list or is_stated else propose(reading.sheet, found, reading.given)
    if len(found) > 1 and not blocks.are_parts_of_one(found):
        whole = [each for each in own if "range" in each.choices and blocks.are_sections(found)]
        return [whole + ranges, own]
    if any("left_quantities" in each.choices for each in ranges):
        return [ranges + own]
    return [own, ranges]


def _both(first: Remedy, second: Remedy) -> Remedy:
    otherwise = second.otherwise and _both(first, second.otherwise)
    return Remedy(f"{first.purpose}, and {second.purpose}", {**first.choices, **second.choices}, otherwise)


class _Trials:
    def __init__(self, given: Options, attempt: Attempt | None) -> None:
        self._given, self._attempt = given, attempt
        self._outcomes: dict[str, tuple[Reading, InvalidGame | None]] = {}

    def remedies(self, notes: list[str], reading: Reading) -> list[Remedy]:
        own = _remedies_of(notes)
        if not own and self._attempt is not None:
            own = _remedies_of(reading.guesses[-1:])  # the fault may come of a wrong guess
        tiers = _with_ranges(own, reading)
        if self._attempt is None:
            for note in notes[1:]:
                for answer in _remedies_of([note])[:1] if _remedies_of(notes[:1]) else ():
                    own[:] = [_both(remedy, answer) for remedy in own]
            blamed = [] if own else fallbacks.fewer_options(notes[0], reading)[0]
            return next(filter(None, [blamed, *tiers]), [])
        for mends_cells in (False, True):
            for tier in tiers:
                # The likeliest remedy is followed even through a faulty cell. The rest are only if nothing else works.
                ends = (self._working(each, mends_cells or each in own[:1], _DEEPEST) for each in tier)
                if working := list(chain.from_iterable(ends)):
                    return working
        return []

    def last_resorts(self, fact: str, reading: Reading, data: bytes) -> list[Remedy]:
        """Where the fault has no remedy: another format, doing without an option, or doing without a footer."""
        if self._attempt is None:
            return []
        likely, unlikely = fallbacks.fewer_options(fact, reading)
        for tier in (fallbacks.other_format(data, reading), likely, fallbacks.no_footer(reading), unlikely):
            if working := [end for each in tier for end in self._afresh(each, tier is not unlikely)]:
                return working
        return []

    def _afresh(self, remedy: Remedy, may_go_on: bool) -> list[Remedy]:
        """The remedy if it works. Else with those of the refusal that it meets, which may be a first one's."""
        assert self._attempt is not None
        reading, error = self._attempt(replace(self._given, **remedy.choices))  # type: ignore[arg-type]
        if error is None:
            return [remedy]
        further = (
            _Trials(reading.given, self._attempt).remedies(_notes_of(error, reading), reading) if may_go_on else []
        )
        return [_both(remedy, each) for each in further[:_MOST_FOLLOWED]]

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
            if list(each.choices) == ["sheet"]:
                further = [*chain.from_iterable(_with_ranges(further, reading))]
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
