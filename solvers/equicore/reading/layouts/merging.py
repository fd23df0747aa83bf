"""Notices when an edge list's unused column is part of a side's names, so that leaving it out would merge agents."""

from collections.abc import Mapping

from equicore.model.agents import SIDES
from equicore.reading.context import Reading
from equicore.reading.layouts.columns import EdgeColumns, settles
from equicore.reading.meaning import headings
from equicore.reading.meaning.amounts import is_blank, is_text
from equicore.reading.meaning.draft import Draft
from equicore.reading.notes import Remedy
from equicore.reading.sheets.cells import Cells

_LOOKED_AT = 150


def ask_about_merging(columns: EdgeColumns, unused: Mapping[int, Cells], draft: Draft, reading: Reading) -> None:
    names, used = columns.headings, columns[1:4]
    assert draft.pairs is not None
    count = min([_LOOKED_AT, *(len(cells.items) for cells in unused.values())])
    sides = [positions[:count].tolist() for positions in draft.pairs]
    pairs = list(zip(*sides, strict=True))
    has_clashes = not settles(pairs, [*map(str, draft.cells.items[:count])])
    for column, cells in unused.items():
        parts = [*map(str, cells.items[:count])]
        if not parts or any(map(is_blank, parts)) or headings.is_notes(names[column]):
            continue
        # The side with fewer agents is the likelier to lack a part of its names.
        open_sides = [side for side in (0, 1) if getattr(reading.options, SIDES[side]) is None or has_clashes]
        open_sides = sorted(
            (side for side in open_sides if not settles(sides[side], parts)), key=lambda side: len(set(sides[side]))
        )
        is_part = len(set(parts)) < len(parts) and not any(settles(side, parts) for side in sides)
        beside = [side for side in open_sides if abs(column - used[side]) == 1 and column < used[2]]
        is_id_of = [side for side in open_sides if _is_id_of(names[column], names[used[side]])]
        if has_clashes and is_part and len(set(zip(pairs, parts, strict=True))) == len(pairs):
            merged, is_certain = beside or open_sides, True
        elif is_id_of:
            merged, is_certain = is_id_of, True
        elif is_part and beside and all(map(is_text, parts)) and 2 * len(set(parts)) <= len(parts):
            merged, is_certain = beside, headings.is_agent_noun(names[column])
        else:
            continue
        if merged:
            _tell(column, merged, is_certain, has_clashes, columns, reading)


def _is_id_of(heading: object, side_heading: object) -> bool:
    """Such as "student id" beside "student name"."""
    return headings.has_id_suffix(heading) and headings.words_of(heading) == headings.words_of(side_heading)


def _tell(
    column: int, sides: list[int], is_certain: bool, has_clashes: bool, columns: EdgeColumns, reading: Reading
) -> None:
    names, used, label = columns.headings, columns[1:3], columns.label(column)

    def spelled(at: int) -> str:
        return str(names[at]) if names[at] != "" and "+" not in str(names[at]) else str(at + 1)

    remedies = [
        Remedy(
            f"to name the {SIDES[side]} agents by both",
            {SIDES[side]: "+".join(map(spelled, sorted((column, used[side]))))},
        )
        for side in sides
    ]
    if not has_clashes:
        remedies.append(Remedy("to leave it out", {SIDES[side]: spelled(used[side]) for side in sides}))
    if is_certain:
        reading.ask(f"leaving out {label} would merge agents that it tells apart", *remedies)
    else:
        reading.doubt(f"left out {label}, which may be a part of the agents' names", *remedies)
