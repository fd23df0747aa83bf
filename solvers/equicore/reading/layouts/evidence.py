"""The evidence against a candidate layout. The layout with the least penalty is taken.

To add a piece, write a function that yields a sentence for each oddity that it finds, mark it `@against` a kind of
layout with a grade, and give it a table in `tests/library/reading/test_each_evidence.py`. Where more of an oddity
says more, a second piece adds to the first.

The cells count for more than the words above them. An edge list repeats its names and a matrix does not; a column
of amounts is seldom names; text is no amount; and a corner cell is no agent.
"""

from collections.abc import Callable, Iterator
from enum import Enum
from typing import Any, NamedTuple, TypeVar

from equicore.reading.layouts.sample import AsEdges, AsMatrix, Line, is_code, roles_of
from equicore.reading.meaning import headings
from equicore.reading.meaning.amounts import is_text
from equicore.reading.sheets.rows import Cell
from equicore.runtime.errors import quote


class Grade(Enum):
    """Each with its penalty."""

    SLIGHT = 1
    FAIR = 3
    STRONG = 8
    GRAVE = 12


SLIGHT, FAIR, STRONG, GRAVE = Grade
# A rival within the first of these of the least penalty stops the reading. One within the second is warned of.
TOO_CLOSE, CLOSE = 4, 8

Sentences = Iterator[str]
Either = AsMatrix | AsEdges
_Find = TypeVar("_Find", bound=Callable[[Any], Sentences])


class Piece(NamedTuple):
    find: Callable[[Any], Sentences]
    kind: Any
    grade: Grade


class Finding(NamedTuple):
    grade: Grade
    sentence: str


PIECES: list[Piece] = []


def against(kind: Any, grade: Grade) -> Callable[[_Find], _Find]:
    def register(find: _Find) -> _Find:
        PIECES.append(Piece(find, kind, grade))
        return find

    return register


def findings(table: Either) -> list[Finding]:
    """The gravest first."""
    if table.is_empty:
        return [Finding(GRAVE, "it would hold no amounts")]
    pieces = (piece for piece in PIECES if isinstance(table, piece.kind))
    found = [Finding(piece.grade, sentence) for piece in pieces for sentence in piece.find(table)]
    return sorted(found, key=lambda finding: -finding.grade.value)


def penalty(found: list[Finding]) -> int:
    return sum(finding.grade.value for finding in found)


def _heads(first: Cell, rest: Line) -> bool:
    """A word before numbers, or before names of one kind, is their heading."""
    if not is_text(first) or len(rest) < 2:
        return False
    return rest.is_numeric or (headings.is_series(rest.cells) and not headings.is_series([first, *rest.cells]))


def _is_corner_word(cell: Cell | None) -> bool:
    return cell not in ("", None) and headings.is_corner(cell)


# Amounts


@against(Either, GRAVE)
def text_among_amounts(table: Either) -> Sentences:
    if table.amounts.texts:
        yield f"{quote(table.amounts.texts[0])} is no amount"


@against(Either, STRONG)
def codes_among_amounts(table: Either) -> Sentences:
    if codes := [cell for cell in (*_first_amounts(table).cells, *table.amounts.cells) if is_code(cell)]:
        yield f"{quote(codes[0])} is written as a code, not as an amount"


def _first_amounts(table: Either) -> Line:
    """Those in the top row."""
    if table.has_header:
        return Line("", [])
    return table.top if isinstance(table, AsMatrix) else Line("", table.top[2:])


@against(Either, GRAVE)
def text_among_first_amounts(table: Either) -> Sentences:
    if texts := _first_amounts(table).texts:
        yield f"{quote(texts[0])}, in the first row, is no amount"


@against(Either, GRAVE)
def words_for_first_amounts(table: Either) -> Sentences:
    """Text that begins with a digit may be a slip of the finger."""
    first = _first_amounts(table)
    is_slip = isinstance(table, AsEdges) and str(table.top[2])[:1].isdigit()
    if first.text_share > 1 / 2 and not is_slip:
        yield "the first row has words where its amounts should be"


@against(AsMatrix, GRAVE)
def text_in_first_column(table: AsMatrix) -> Sentences:
    if table.labels is None and table.first.texts:
        yield f"{table.first.title} holds text, as names would"


# Names


@against(Either, SLIGHT)
def numbers_for_names(table: Either) -> Sentences:
    for names in table.names:
        if 2 * len(names.numbers) > len(names):
            yield f"the names in {names.title} are numbers"


@against(Either, SLIGHT)
def decimals_for_names(table: Either) -> Sentences:
    for names in table.names:
        if 2 * len(names.decimals) >= len(names) > 0:
            yield f"the names in {names.title} are not whole numbers"


@against(AsMatrix, FAIR)
def decimals_for_labels(table: AsMatrix) -> Sentences:
    if table.labels and 2 * len(table.labels.decimals) >= len(table.labels):
        yield "the rows would be named by decimals"


@against(Either, FAIR)
def scattered_decimals_for_names(table: Either) -> Sentences:
    """Times such as 9.30 ascend in a matrix, and repeat in an edge list."""
    for names in table.names:
        is_orderly = (
            len(names) > 2 and names.ascends if isinstance(table, AsMatrix) else 4 * names.repeats >= len(names)
        )
        if 2 * len(names.decimals) >= len(names) > 0 and not is_orderly:
            yield f"the numbers in {names.title} follow no order"


@against(Either, STRONG)
def money_for_names(table: Either) -> Sentences:
    for names in table.names:
        if names.has_money and 2 * len(names.numbers) > len(names):
            yield f"the names in {names.title} have signs or currencies"


@against(Either, GRAVE)
def a_missing_name(table: Either) -> Sentences:
    for names in table.names:
        if "" in names.cells:
            yield f"a name is missing in {names.title}"


@against(Either, FAIR)
def many_missing_names(table: Either) -> Sentences:
    for names in table.names:
        if 3 * names.cells.count("") >= len(names) > 0:
            yield f"a third or more of the names are missing in {names.title}"


@against(AsMatrix, GRAVE)
def a_repeated_name(table: AsMatrix) -> Sentences:
    for names in table.names:
        if names.repeats:
            yield f"a name repeats in {names.title}"


@against(AsMatrix, STRONG)
def many_repeated_names(table: AsMatrix) -> Sentences:
    for names in table.names:
        if 3 * names.repeats >= len(names) > 0:
            yield f"a third or more of the names in {names.title} are repeats"


@against(Either, STRONG)
def a_heading_for_the_first_left_name(table: Either) -> Sentences:
    names = table.labels if isinstance(table, AsMatrix) else table.left
    if names and not table.has_header and _heads(names.cells[0], Line("", names.cells[1:])):
        yield f"{quote(names.cells[0])} seems to head the names below it"


# A matrix's header


@against(AsMatrix, STRONG)
def a_heading_for_the_first_right_name(table: AsMatrix) -> Sentences:
    if table.has_header and _heads(table.top.cells[0], Line("", table.top.cells[1:])):
        yield f"{quote(table.top.cells[0])} seems to head the names beside it"


@against(AsMatrix, GRAVE)
def a_header_of_numbers_with_no_labels(table: AsMatrix) -> Sentences:
    if table.has_header and table.top.is_numeric and table.labels is None:
        yield "nothing sets the first row apart from the numbers below"


@against(AsMatrix, FAIR)
def a_header_with_no_labels(table: AsMatrix) -> Sentences:
    if table.has_header and table.labels is None:
        yield "the columns would have names, and the rows none"


@against(AsMatrix, GRAVE)
def a_corner_word_for_a_right_name(table: AsMatrix) -> Sentences:
    if table.roles and table.roles[0] != "right" and _is_corner_word(table.top.cells[0]):
        yield f"{quote(table.top.cells[0])} is a heading, not an agent"


def _names_the_right_side(table: AsMatrix) -> bool:
    return len(table.columns) <= 6 and "right" in table.roles


@against(AsMatrix, SLIGHT)
def the_right_side_for_a_name(table: AsMatrix) -> Sentences:
    if _names_the_right_side(table):
        yield f"{quote(table.top.cells[table.roles.index('right')])} is what an edge list calls its right side"


@against(AsMatrix, STRONG)
def ids_for_a_name(table: AsMatrix) -> Sentences:
    if _names_the_right_side(table) and any(map(headings.has_id_suffix, table.top.cells)):
        yield "the header names a column of ids"


@against(AsMatrix, GRAVE)
def the_header_of_an_edge_list(table: AsMatrix) -> Sentences:
    if _names_the_right_side(table) and set(table.roles[table.roles.index("right") :]) & set(headings.AMOUNT_ROLES):
        yield "the header names a right side and then its amounts"


@against(AsMatrix, STRONG)
def a_weight_for_a_name(table: AsMatrix) -> Sentences:
    if len(table.columns) <= 3 and "weight" in table.roles and "right" not in table.roles:
        yield f"{quote(table.top.cells[table.roles.index('weight')])} is what an edge list calls its weights"


@against(AsMatrix, GRAVE)
def i_and_j_for_names(table: AsMatrix) -> Sentences:
    names = table.sample.headings
    if len(names) == 3 and names[:2] == ["i", "j"] and names[2] != "k":
        yield "'i' and 'j' head the indices of an edge list"


@against(AsMatrix, STRONG)
def the_only_blank_in_the_corner(table: AsMatrix) -> Sentences:
    if _has_empty_corner(table) and "" not in table.amounts.cells:
        yield "the corner is the only empty cell"


def _has_empty_corner(table: AsMatrix) -> bool:
    first, *rest = table.top.cells
    return not table.has_header and first == "" and bool(rest and table.inner) and "" not in rest


# A matrix's labels


@against(AsMatrix, FAIR)
def labels_with_no_header(table: AsMatrix) -> Sentences:
    if table.labels and not table.has_header:
        yield "the rows would have names, and the columns none"


@against(AsMatrix, STRONG)
def numbered_labels_with_no_header(table: AsMatrix) -> Sentences:
    if table.labels and not table.has_header and table.labels.is_numeric:
        yield "nothing sets the first column apart from the numbers beside it"


@against(AsMatrix, STRONG)
def a_corner_word_for_a_left_name(table: AsMatrix) -> Sentences:
    if not table.has_header and _is_corner_word(table.corner):
        yield f"{quote(table.corner)} is a heading, not an agent"


def _has_strange_corner(table: AsMatrix) -> bool:
    if table.labels is None or table.corner in (None, "") or not table.has_header:
        return False
    are_houses = table.labels.is_numeric and roles_of([table.corner or "", *table.top.cells]).count("right") > 1
    follows_an_index = table.layout.labels != table.sample.used[0] and headings.role_of(table.corner) == "left"
    return (are_houses and not follows_an_index) or not headings.is_corner(table.corner)


@against(AsMatrix, FAIR)
def an_unknown_corner(table: AsMatrix) -> Sentences:
    if _has_strange_corner(table):
        yield f"{quote(table.corner)} is no usual heading for names"


@against(AsMatrix, STRONG)
def a_number_in_the_corner(table: AsMatrix) -> Sentences:
    if _has_strange_corner(table) and not is_text(table.corner):
        yield f"the corner holds {quote(table.corner)}"


@against(AsMatrix, STRONG)
def an_agent_in_the_corner(table: AsMatrix) -> Sentences:
    if _has_strange_corner(table) and table.labels and is_text(table.corner):
        neighbours = table.top.cells[:7], table.labels.cells[:3]
        if any(headings.is_series([table.corner, *names]) for names in neighbours):
            yield f"{quote(table.corner)} is a name of the same kind as those beside it"


def _has_numbers_after_an_index(table: AsMatrix) -> bool:
    is_second = table.layout.labels != table.sample.used[0]
    return table.has_header and table.labels is not None and table.labels.is_numeric and is_second


@against(AsMatrix, STRONG)
def unheaded_ids_after_an_index(table: AsMatrix) -> Sentences:
    if _has_numbers_after_an_index(table) and _has_strange_corner(table):
        yield "the first column would be an index, and the second ids"


@against(AsMatrix, STRONG)
def an_unlikely_index(table: AsMatrix) -> Sentences:
    index = table.sample.below(table.sample.used[0])
    if _has_numbers_after_an_index(table) and (len(table.columns) == 1 or not index.ascends):
        yield "the first column is no mere index"


@against(AsMatrix, FAIR)
def three_headed_columns_of_numbers(table: AsMatrix) -> Sentences:
    has_numbered_rows = table.has_header and table.labels and table.labels.is_numeric and table.corner != ""
    if has_numbered_rows and len(table.top.texts) == len(table.top) == 2 and not headings.is_series(table.top.cells):
        yield "three headed columns of numbers are as often an edge list"


def _unexplained_notes(table: AsMatrix) -> list[int]:
    top = table.sample.top
    return [each for each in table.layout.notes if not (table.has_header and headings.is_notes(top.get(each)))]


@against(AsMatrix, GRAVE)
def a_column_of_text(table: AsMatrix) -> Sentences:
    for column in _unexplained_notes(table):
        yield f"column {column + 1} holds only text, and would be left out"


@against(AsMatrix, STRONG)
def a_column_of_text_among_amounts(table: AsMatrix) -> Sentences:
    for column in _unexplained_notes(table):
        if column != table.sample.used[-1]:
            yield f"column {column + 1} stands among the amounts"


# A matrix's first amounts, which may be ids


@against(AsMatrix, FAIR)
def a_border_of_another_kind(table: AsMatrix) -> Sentences:
    for line, _, inner in table.borders:
        if not inner.decimals and len(line.decimals) == len(line):
            yield f"{line.title} alone has decimals"
        elif not line.decimals and 2 * len(inner.decimals) > len(inner):
            yield f"{line.title} alone has whole numbers"


@against(AsMatrix, STRONG)
def a_long_border_of_another_kind(table: AsMatrix) -> Sentences:
    for line, _, inner in table.borders:
        is_whole_alone = not line.decimals and 2 * len(inner.decimals) > len(inner)
        if len(line) > 1 and (is_whole_alone or (not inner.decimals and len(line.decimals) == len(line))):
            yield f"all {len(line)} numbers of {line.title} differ in kind from the rest"


@against(AsMatrix, STRONG)
def a_border_of_far_larger_numbers(table: AsMatrix) -> Sentences:
    for line, _, inner in table.borders:
        if len(line) > 1 and min(line.sizes) > 3 * max(map(abs, inner.sizes)):
            yield f"the numbers of {line.title} are far larger than the rest"


@against(AsMatrix, STRONG)
def a_border_that_counts_from_0(table: AsMatrix) -> Sentences:
    for line, *_ in table.borders:
        if line.counts_from == 0:
            yield f"{line.title} counts from 0"


def _ascending_borders(table: AsMatrix) -> list[Line]:
    return [line for line, beside, _ in table.borders if line.ascends and not all(each.ascends for each in beside)]


@against(AsMatrix, FAIR)
def a_border_that_counts(table: AsMatrix) -> Sentences:
    for line in _ascending_borders(table):
        if line.counts_from is not None:
            yield f"{line.title} counts, as ids do"


@against(AsMatrix, FAIR)
def a_border_that_ascends(table: AsMatrix) -> Sentences:
    for line in _ascending_borders(table):
        if len(line) > 3 or (len(line) == 3 and line.counts_from is not None):
            yield f"{line.title} ascends, and the rest do not"


@against(AsMatrix, STRONG)
def numbers_that_pair_up(table: AsMatrix) -> Sentences:
    if table.repeats_as_pairs >= 3:
        yield "two columns repeat their numbers but never a pair, as an edge list's names do"


@against(AsMatrix, FAIR)
def more_numbers_that_pair_up(table: AsMatrix) -> Sentences:
    if table.repeats_as_pairs >= 6:
        yield "they repeat them six times or more"


@against(AsMatrix, FAIR)
def many_numbers_that_pair_up(table: AsMatrix) -> Sentences:
    if table.repeats_as_pairs >= 10:
        yield "they repeat them ten times or more"


# An edge list's columns


@against(AsEdges, GRAVE)
def a_pair_with_two_amounts(table: AsEdges) -> Sentences:
    if table.has_clashes:
        yield "a pair would have two amounts"


@against(AsEdges, SLIGHT)
def the_shape_of_a_matrix(table: AsEdges) -> Sentences:
    if table.is_like_matrix:
        yield "each left agent has one row, and numbers beside it"


@against(AsEdges, SLIGHT)
def a_header_over_no_repeats(table: AsEdges) -> Sentences:
    if table.is_like_matrix and not table.right.repeats and table.has_header:
        yield "no name repeats under the header"


@against(AsEdges, FAIR)
def four_rows_with_no_repeats(table: AsEdges) -> Sentences:
    if table.is_like_matrix and not table.right.repeats and len(table.left) >= 4:
        yield "no name repeats in four rows"


@against(AsEdges, FAIR)
def eight_rows_with_no_repeats(table: AsEdges) -> Sentences:
    if table.is_like_matrix and not table.right.repeats and len(table.left) >= 8:
        yield "no name repeats in eight rows"


@against(AsEdges, GRAVE)
def the_right_side_first(table: AsEdges) -> Sentences:
    if table.layout.right < table.layout.left and not (table.left.has_words and table.right.has_words):
        yield "the right side would stand before the left"


@against(AsEdges, STRONG)
def amounts_before_names(table: AsEdges) -> Sentences:
    if table.layout.amount < max(table.layout.left, table.layout.right) and "weight" not in table.named:
        yield "the amounts would stand before the names"


@against(AsEdges, STRONG)
def unused_text(table: AsEdges) -> Sentences:
    for each in table.unused_text:
        yield f"the text in {each.line.title} would be left out"


@against(AsEdges, STRONG)
def unused_text_in_front(table: AsEdges) -> Sentences:
    for each in table.unused_text:
        if each.column < table.layout.left:
            yield f"{each.line.title} stands where names would"


@against(AsEdges, SLIGHT)
def unused_numbers_with_no_heading(table: AsEdges) -> Sentences:
    for each in table.unused_numbers:
        if each.heading == "":
            yield f"the numbers in {each.line.title} would be left out"


@against(AsEdges, STRONG)
def unused_numbers_like_the_names(table: AsEdges) -> Sentences:
    for each in table.unused_numbers:
        if each.heading == "" and (not table.right.has_words or each.column < table.layout.right):
            yield f"nothing tells {each.line.title} from the columns that are used"


@against(AsEdges, STRONG)
def unused_numbers_beside_numbered_agents(table: AsEdges) -> Sentences:
    for each in table.unused_numbers:
        if each.heading != "" and not table.right.has_words:
            yield f"the numbers under {quote(each.heading)} would be left out"


@against(AsEdges, FAIR)
def unused_numbers_in_the_shape_of_a_matrix(table: AsEdges) -> Sentences:
    for each in table.unused_numbers:
        if each.heading != "" and table.has_matrix_shape:
            yield f"{quote(each.heading)} may be an agent"


# An edge list's headings


@against(AsEdges, SLIGHT)
def no_heading_for_the_right_side(table: AsEdges) -> Sentences:
    if table.has_headings and "right" not in table.named:
        yield "no heading names the right side"


@against(AsEdges, FAIR)
def no_heading_for_either_side(table: AsEdges) -> Sentences:
    if table.has_headings and table.named.keys().isdisjoint(("left", "right")):
        yield "no heading names the left side either"


@against(AsEdges, SLIGHT)
def no_heading_for_the_amounts(table: AsEdges) -> Sentences:
    if table.has_headings and "weight" not in table.named:
        yield "no heading names the amounts"


@against(AsEdges, STRONG)
def a_number_for_a_heading(table: AsEdges) -> Sentences:
    for at, heading in enumerate(table.top if table.has_headings else ()):
        if not is_text(heading) or (at == 2 and str(heading)[0].isdigit()):
            yield f"{quote(heading)} is no heading"


@against(AsEdges, GRAVE)
def a_heading_that_recurs(table: AsEdges) -> Sentences:
    for heading, column in zip(table.top, table.layout[1:], strict=True):
        if table.has_headings and heading in table.sample.below(column).cells:
            yield f"the heading {quote(heading)} also stands below itself"


@against(AsEdges, GRAVE)
def notes_put_to_use(table: AsEdges) -> Sentences:
    for heading in table.top:
        if table.has_headings and headings.is_notes(heading):
            yield f"{quote(heading)} heads neither names nor amounts"


@against(AsEdges, STRONG)
def agents_for_headings(table: AsEdges) -> Sentences:
    if table.has_headings and not table.is_named and not table.right.has_words and headings.is_series(table.top[1:]):
        yield f"{quote(table.top[1])} and {quote(table.top[2])} are names of one kind"


@against(AsEdges, STRONG)
def numbered_headings_over_numbers(table: AsEdges) -> Sentences:
    if table.has_header and table.sample.has_numbered_columns and not table.right.texts:
        yield "the headings merely count, over numbers"


@against(AsEdges, GRAVE)
def numbered_headings_for_a_pair(table: AsEdges) -> Sentences:
    if not table.has_header and table.sample.has_numbered_columns and table.right.texts:
        yield "the first row merely counts the columns"


@against(AsEdges, STRONG)
def corner_words_for_a_pair(table: AsEdges) -> Sentences:
    for names in () if table.has_header else table.names:
        if _is_corner_word(names.cells[0]) and names.cells[0] not in names.cells[1:]:
            yield f"{quote(names.cells[0])} is a heading, not an agent"
