"""The evidence against a candidate layout. The layout with the least penalty is taken.

Each function here looks at one part of the table, and yields a grade and a sentence for each oddity that it finds.
Where more of an oddity says more, a second finding adds to the first. A new finding needs a file in
`tests/library/reading/test_close_calls.py` that is read less well without it.

The cells count for more than the words above them. An edge list repeats its names and a matrix does not; a column
of amounts is seldom names; text is no amount; and a corner cell is no agent.
"""

from collections.abc import Iterator
from itertools import chain

from equicore.reading.layouts.sample import AsEdges, AsMatrix, Line, is_code, roles_of
from equicore.reading.meaning import headings
from equicore.reading.meaning.amounts import is_text
from equicore.reading.sheets.rows import Cell
from equicore.runtime.errors import quote

SLIGHT, FAIR, STRONG, GRAVE = 1, 3, 8, 12  # the grades, as penalties
# A rival within the first of these of the least penalty stops the reading. One within the second is warned of.
TOO_CLOSE, CLOSE = 4, 8

Finding = tuple[int, str]
Findings = Iterator[Finding]


def findings(table: AsMatrix | AsEdges, enough: float) -> list[Finding]:
    """The gravest first. It stops looking once their penalty is `enough`."""
    if table.is_empty:
        return [(GRAVE, "it would hold no amounts")]
    if isinstance(table, AsMatrix):
        own = chain(_header(table), _labels(table), _corner(table), _notes(table), _borders(table))
    else:
        own = chain(_pairs(table), _unused_columns(table), _headings(table), _first_pair(table))
    found, penalty = [], 0
    for grade, sentence in chain(_amounts(table), _names(table), own):
        found.append((grade, sentence))
        if (penalty := penalty + grade) >= enough:
            break
    return sorted(found, key=lambda finding: -finding[0])


def _heads(line: Line) -> bool:
    """A word before numbers, or before names of one kind, is their heading."""
    rest = Line("", line.cells[1:])
    if len(rest) < 2 or not is_text(line.cells[0]):
        return False
    return rest.is_numeric or (headings.is_series(rest.cells) and not headings.is_series(line.cells))


def _is_corner_word(cell: Cell | None) -> bool:
    return cell not in ("", None) and headings.is_corner(cell)


# Either layout


def _amounts(table: AsMatrix | AsEdges) -> Findings:
    in_top_row = table.top if isinstance(table, AsMatrix) else Line("", table.top[2:])
    first = Line("", []) if table.has_header else in_top_row
    if table.amounts.texts:
        yield GRAVE, f"{quote(table.amounts.texts[0])} is no amount"
    if codes := [cell for cell in (*first.cells, *table.amounts.cells) if is_code(cell)]:
        yield STRONG, f"{quote(codes[0])} is written as a code, not as an amount"
    if first.texts:
        yield GRAVE, f"{quote(first.texts[0])}, in the first row, is no amount"
    # Text that begins with a digit may be a slip of the finger.
    is_slip = isinstance(table, AsEdges) and str(table.top[2])[:1].isdigit()
    if first.text_share > 1 / 2 and not is_slip:
        yield GRAVE, "the first row has words where its amounts should be"
    if isinstance(table, AsMatrix) and table.labels is None and table.first.texts:
        yield GRAVE, f"{table.first.title} holds text, as names would"


def _names(table: AsMatrix | AsEdges) -> Findings:
    yield from _numbers_for_names(table)
    for names in (each for each in table.names if "" in each.cells):
        yield GRAVE, f"a name is missing in {names.title}"
        if 3 * names.cells.count("") >= len(names):
            yield FAIR, f"a third or more of the names are missing in {names.title}"
    for names in (each for each in table.names if isinstance(table, AsMatrix) and each.repeats):
        yield GRAVE, f"a name repeats in {names.title}"
        if 3 * names.repeats >= len(names):
            yield STRONG, f"a third or more of the names in {names.title} are repeats"
    left = table.labels if isinstance(table, AsMatrix) else table.left
    if left and not table.has_header and _heads(left):
        yield STRONG, f"{quote(left.cells[0])} seems to head the names below it"


def _numbers_for_names(table: AsMatrix | AsEdges) -> Findings:
    for names in (each for each in table.names if 2 * len(each.numbers) > len(each)):
        yield SLIGHT, f"the names in {names.title} are numbers"
        if names.has_money:
            yield STRONG, f"the names in {names.title} have signs or currencies"
    decimal = [names for names in table.names if 2 * len(names.decimals) >= len(names) > 0]
    if isinstance(table, AsMatrix) and table.labels in decimal:
        yield FAIR, "the rows would be named by decimals"
    for names in decimal:
        yield SLIGHT, f"the names in {names.title} are not whole numbers"
        # Times such as 9.30 ascend in a matrix, and repeat in an edge list.
        is_orderly = (
            len(names) > 2 and names.ascends if isinstance(table, AsMatrix) else 4 * names.repeats >= len(names)
        )
        if not is_orderly:
            yield FAIR, f"the numbers in {names.title} follow no order"


# A matrix


def _header(table: AsMatrix) -> Findings:
    top, roles = table.top, table.roles
    if table.has_header and _heads(top):
        yield STRONG, f"{quote(top.cells[0])} seems to head the names beside it"
    if table.has_header and table.labels is None:
        yield FAIR, "the columns would have names, and the rows none"
        if top.is_numeric:
            yield GRAVE, "nothing sets the first row apart from the numbers below"
    if roles and roles[0] != "right" and _is_corner_word(top.cells[0]):
        yield GRAVE, f"{quote(top.cells[0])} is a heading, not an agent"
    if len(table.columns) <= 6 and "right" in roles:
        yield SLIGHT, f"{quote(top.cells[roles.index('right')])} is what an edge list calls its right side"
        if any(map(headings.has_id_suffix, top.cells)):
            yield STRONG, "the header names a column of ids"
        if set(roles[roles.index("right") :]) & set(headings.AMOUNT_ROLES):
            yield GRAVE, "the header names a right side and then its amounts"
    if len(table.columns) <= 3 and "weight" in roles and "right" not in roles:
        yield STRONG, f"{quote(top.cells[roles.index('weight')])} is what an edge list calls its weights"
    names = table.sample.headings
    if len(names) == 3 and names[:2] == ["i", "j"] and names[2] != "k":
        yield GRAVE, "'i' and 'j' head the indices of an edge list"
    first, *rest = top.cells
    has_empty_corner = not table.has_header and first == "" and bool(rest and table.inner) and "" not in rest
    if has_empty_corner and "" not in table.amounts.cells:
        yield STRONG, "the corner is the only empty cell"


def _labels(table: AsMatrix) -> Findings:
    """With no header above them."""
    if not table.labels or table.has_header:
        return
    yield FAIR, "the rows would have names, and the columns none"
    if table.labels.is_numeric:
        yield STRONG, "nothing sets the first column apart from the numbers beside it"
    if _is_corner_word(table.corner):
        yield STRONG, f"{quote(table.corner)} is a heading, not an agent"


def _corner(table: AsMatrix) -> Findings:
    """Where a header and labels meet."""
    if table.labels is None or table.corner is None or not table.has_header:
        return
    top, labels, corner, first = table.top, table.labels, table.corner, table.sample.used[0]
    follows_an_index = table.layout.labels != first
    are_houses = labels.is_numeric and roles_of([corner or "", *top.cells]).count("right") > 1
    heads_the_left = follows_an_index and headings.role_of(corner) == "left"
    is_strange = corner != "" and ((are_houses and not heads_the_left) or not headings.is_corner(corner))
    if is_strange:
        yield FAIR, f"{quote(corner)} is no usual heading for names"
        if not is_text(corner):
            yield STRONG, f"the corner holds {quote(corner)}"
        elif any(headings.is_series([corner, *names]) for names in (top.cells[:7], labels.cells[:3])):
            yield STRONG, f"{quote(corner)} is a name of the same kind as those beside it"
    if not labels.is_numeric:
        return
    if follows_an_index and is_strange:
        yield STRONG, "the first column would be an index, and the second ids"
    if follows_an_index and (len(table.columns) == 1 or not table.sample.below(first).ascends):
        yield STRONG, "the first column is no mere index"
    if corner != "" and len(top.texts) == len(top) == 2 and not headings.is_series(top.cells):
        yield FAIR, "three headed columns of numbers are as often an edge list"


def _notes(table: AsMatrix) -> Findings:
    for column in table.layout.notes:
        if not (table.has_header and headings.is_notes(table.sample.top.get(column))):
            yield GRAVE, f"column {column + 1} holds only text, and would be left out"
            if column != table.sample.used[-1]:
                yield STRONG, f"column {column + 1} stands among the amounts"


def _borders(table: AsMatrix) -> Findings:
    """The first amounts, which may be ids."""
    for line, _, inner in table.borders:
        is_decimal_alone = not inner.decimals and len(line.decimals) == len(line)
        if is_decimal_alone or (not line.decimals and 2 * len(inner.decimals) > len(inner)):
            yield FAIR, f"{line.title} alone has {'decimals' if is_decimal_alone else 'whole numbers'}"
            if len(line) > 1:
                yield STRONG, f"all {len(line)} numbers of {line.title} differ in kind from the rest"
    for line, _, inner in table.borders:
        if len(line) > 1 and min(line.sizes) > 3 * max(map(abs, inner.sizes)):
            yield STRONG, f"the numbers of {line.title} are far larger than the rest"
    for line, *_ in table.borders:
        if line.counts_from == 0:
            yield STRONG, f"{line.title} counts from 0"
    ascending = [line for line, beside, _ in table.borders if line.ascends and not all(each.ascends for each in beside)]
    for line in ascending:
        if line.counts_from is not None:
            yield FAIR, f"{line.title} counts, as ids do"
    for line in ascending:
        if len(line) > 3 or (len(line) == 3 and line.counts_from is not None):
            yield FAIR, f"{line.title} ascends, and the rest do not"
    if table.repeats_as_pairs >= 3:
        yield STRONG, "two columns repeat their numbers but never a pair, as an edge list's names do"
    if table.repeats_as_pairs >= 6:
        yield FAIR, "they repeat them six times or more"
    if table.repeats_as_pairs >= 10:
        yield FAIR, "they repeat them ten times or more"


# An edge list


def _pairs(table: AsEdges) -> Findings:
    _, left, right, amount = table.layout
    if table.has_clashes:
        yield GRAVE, "a pair would have two amounts"
    if table.is_like_matrix:
        yield SLIGHT, "each left agent has one row, and numbers beside it"
    if table.is_like_matrix and not table.right.repeats:
        if table.has_header:
            yield SLIGHT, "no name repeats under the header"
        if len(table.left) >= 4:
            yield FAIR, "no name repeats in four rows"
        if len(table.left) >= 8:
            yield FAIR, "no name repeats in eight rows"
    if right < left and not (table.left.has_words and table.right.has_words):
        yield GRAVE, "the right side would stand before the left"
    if amount < max(left, right) and "weight" not in table.named:
        yield STRONG, "the amounts would stand before the names"


def _unused_columns(table: AsEdges) -> Findings:
    for each in table.unused_text:
        yield STRONG, f"the text in {each.line.title} would be left out"
    for each in table.unused_text:
        if each.column < table.layout.left:
            yield STRONG, f"{each.line.title} stands where names would"
    for each in (each for each in table.unused_numbers if each.heading == ""):
        yield SLIGHT, f"the numbers in {each.line.title} would be left out"
        if not table.right.has_words or each.column < table.layout.right:
            yield STRONG, f"nothing tells {each.line.title} from the columns that are used"
    for each in (each for each in table.unused_numbers if each.heading != ""):
        if not table.right.has_words:
            yield STRONG, f"the numbers under {quote(each.heading)} would be left out"
        if table.has_matrix_shape:
            yield FAIR, f"{quote(each.heading)} may be an agent"


def _headings(table: AsEdges) -> Findings:
    if not table.has_header:
        return
    if table.sample.has_numbered_columns:
        if not table.right.texts:
            yield STRONG, "the headings merely count, over numbers"
        return
    if "right" not in table.named:
        yield SLIGHT, "no heading names the right side"
        if "left" not in table.named:
            yield FAIR, "no heading names the left side either"
    if "weight" not in table.named:
        yield SLIGHT, "no heading names the amounts"
    for at, (heading, column) in enumerate(zip(table.top, table.layout[1:], strict=True)):
        if not is_text(heading) or (at == 2 and str(heading)[0].isdigit()):
            yield STRONG, f"{quote(heading)} is no heading"
        if heading in table.sample.below(column).cells:
            yield GRAVE, f"the heading {quote(heading)} also stands below itself"
    for heading in filter(headings.is_notes, table.top):
        yield GRAVE, f"{quote(heading)} heads neither names nor amounts"
    if not table.is_named and not table.right.has_words and headings.is_series(table.top[1:]):
        yield STRONG, f"{quote(table.top[1])} and {quote(table.top[2])} are names of one kind"


def _first_pair(table: AsEdges) -> Findings:
    """With no header, it may be one."""
    if table.has_header:
        return
    if table.sample.has_numbered_columns and table.right.texts:
        yield GRAVE, "the first row merely counts the columns"
    for names in table.names:
        if _is_corner_word(names.cells[0]) and names.cells[0] not in names.cells[1:]:
            yield STRONG, f"{quote(names.cells[0])} is a heading, not an agent"
