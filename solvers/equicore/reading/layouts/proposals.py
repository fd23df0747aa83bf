"""Ranges that might read a sheet which was refused. They are only ever offered, so they may guess freely."""

from itertools import chain, zip_longest

from equicore.model.agents import SIDES
from equicore.reading.context import Options
from equicore.reading.layouts.blocks import MOST_LISTED, listed, with_loose_quantities
from equicore.reading.layouts.surveying import MOST_CELLS, Counts, Sheet, is_nonzero
from equicore.reading.layouts.titles import speak_of_gains
from equicore.reading.meaning import headings
from equicore.reading.meaning.headings import PLURALS
from equicore.reading.meaning.remedies import both_ways
from equicore.reading.meaning.tenders import who_pays
from equicore.reading.notes import Remedy
from equicore.reading.sheets.ranges import CellRange
from equicore.reading.sheets.rows import Row


def propose(rows: list[Row], blocks: list[CellRange], options: Options) -> list[Remedy]:
    """For each block that could be a market: as a table if there are several, and else cell by cell."""
    if sum(len(row.cells) for row in rows) > MOST_CELLS:
        shown = blocks[:MOST_LISTED] if len(blocks) > 1 else []
        return [Remedy(f"to read {block} alone", {"range": str(block)}) for block in shown]
    sheet = Sheet(rows, blocks)
    found = [(block, amounts) for block in blocks if not block.is_line and (amounts := sheet.amounts_in(block))]
    # The cells that a solver fills in are all 0, or 0 and 1; and two lines are rather a table for one side.
    found = [(block, amounts) for block, amounts in found if any(map(is_nonzero, sheet.cells(amounts)))]
    found = [each for each in found if min(each[0].shape) > 2 or not each[1].is_line] or found
    found.sort(key=lambda each: {*map(str, sheet.cells(each[1]))} <= {"", "0", "1"})
    limits = [amounts for block, amounts in found if sheet.is_titled_as_limits(amounts, block)]
    found.sort(key=lambda each: each[1] in limits)
    ways = [_remedies(sheet, block, amounts, limits, options) for block, amounts in found[:MOST_LISTED]]
    return [*with_loose_quantities(rows, blocks, options), *filter(None, chain(*zip_longest(*ways)))]


def _remedies(
    sheet: Sheet, block: CellRange, amounts: CellRange, limits: list[CellRange], options: Options
) -> list[Remedy]:
    titles = sheet.titles_above(amounts)
    as_costs = options.minimize is None and any(map(headings.suggests_minimizing, titles))
    direction: dict[str, object] = {"minimize": True} if as_costs else {}
    counts = _counts(sheet, block, amounts, limits, options)
    terms: dict[str, object] = {option: str(each.cells) for option, each in counts.items()}
    quantities = [counts.get(headings.option_for("quantity", side)) for side in (0, 1)]
    buyers = _buyers(sheet, amounts, quantities)
    if buyers and (as_costs or options.minimize) and options.buyers is None:
        terms["buyers"] = buyers
    costs = " as costs" if as_costs else ""
    manner = costs + _describe(counts)
    names = {SIDES[side]: str(line) for side in (0, 1) if (line := sheet.names_of(amounts, side))}
    ways = []  # the best first
    if len(sheet.blocks) > 1:
        ways.append(Remedy(f"to read {block}{manner}", {"range": str(block), **direction, **terms}))
    if not amounts.is_line:
        choices = {"weight": str(amounts), **names, **direction, **terms}
        ways.append(Remedy(f"to read the amounts in {amounts}{manner}", choices))
    if len(sheet.blocks) > 1 and terms:
        ways.append(Remedy(f"to read {block}{costs}", {"range": str(block), **direction}))
    remedy = None
    for way in reversed(ways):
        others = sheet.left_out_by({**options.chosen(), **way.choices})
        remark = f", leaving out numbers in {listed(others)}" if others else ""
        remedy = Remedy(way.purpose + remark, way.choices, remedy)
    if remedy is None or None in quantities or speak_of_gains(titles):
        return [remedy] if remedy else []
    return both_ways(remedy, options, buyers or "right")


def _buyers(sheet: Sheet, amounts: CellRange, quantities: list[Counts | None]) -> str | None:
    """The side with a demand, or else the one that the other headings suggest."""
    labels = [each.heading if each else "" for each in quantities]
    if demands := [SIDES[side] for side in (0, 1) if headings.mentions_demand(labels[side])]:
        return demands[-1]
    clue = who_pays(sheet.side_headings(amounts), labels)
    return None if clue is None else SIDES[clue.buyers]


def _counts(
    sheet: Sheet, block: CellRange, amounts: CellRange, limits: list[CellRange], options: Options
) -> dict[str, Counts]:
    """The quantities, minimums and limits that fit these amounts, by option."""
    counts = {
        headings.option_for(role, side): line
        for role in ("quantity", "minimum")
        for side, line in sheet.lines_for(role, amounts, block, options).items()
    }
    fitting = [each for each in limits if sheet.has_same_agents(each, amounts)]
    if len(fitting) == 1 and amounts not in limits and options.pair_limits is None:
        counts["pair_limits"] = Counts(fitting[0])
    return counts


def _describe(counts: dict[str, Counts]) -> str:
    if not counts:
        return ""
    *others, last = dict.fromkeys(PLURALS[headings.NAMING_OPTIONS[option][0]] for option in counts)
    kinds = f"{', '.join(others)} and {last}" if others else last
    guessed = [each.cells for each in counts.values() if each.is_guessed]
    return f", with {kinds}" + (f", guessing the side of {listed(guessed)}" if guessed else "")
