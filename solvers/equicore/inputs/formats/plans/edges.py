"""Whether a table is an edge list, and which its three columns are."""

from typing import NamedTuple

from equicore.inputs.formats.amounts import is_blank, is_number
from equicore.inputs.formats.plans.headers import ROLES, role_of
from equicore.inputs.formats.plans.sample import Sample
from equicore.inputs.formats.table import Cell, as_name, is_text, mostly_text, whole_numbers
from equicore.runtime.errors import InvalidGame, quote

_LAYOUTS = "--layout edges or --layout matrix"


class EdgePlan(NamedTuple):
    skipped: int  # of the rows that are not empty: the titles and the header
    columns: tuple[int, int, int]  # left, right, weight
    known: frozenset[int]  # the columns that may hold anything


def is_edge_list(sample: Sample) -> bool:
    options, columns = sample.options, sample.without_index()
    if options.layout or any(getattr(options, role) is not None for role in ROLES):
        return options.layout != "matrix"
    roles = [role_of(cell) for cell in sample.top.cells]
    if len(sample.roles) >= 2 and ("weight" in sample.roles or roles.count("left") == roles.count("right") == 1):
        return True
    if len(columns) < 3 or (sample.top.get(columns[0]) == "" and sample.body):
        return False
    if any(mostly_text(sample.below(each) or sample.whole(each), strictly=len(columns) > 3) for each in columns[1:3]):
        return True
    if len(sample.top.filled) < 3 or (len(sample.used) > 3 and not mostly_text(sample.top.cells)):
        return False
    return (len(columns) == 3 and "weight" in sample.roles) or _has_numbered_agents(sample, columns)


def _has_numbered_agents(sample: Sample, columns: list[int]) -> bool:
    """For a table whose second and third columns hold numbers. An edge list's agents usually recur."""
    has_header = is_text(sample.top.get(columns[2]))
    first, second = ((sample.below if has_header else sample.whole)(column) for column in columns[:2])
    if not all(map(_could_be_names, (first, second))):
        return False
    first_recurs, second_recurs = len(set(first)) < len(first), len(set(second)) < len(second)
    if any(map(is_text, first)):
        if first_recurs or (not has_header and any(map(is_text, second))):
            return True
        doubtful = not has_header
    elif len(sample.used) == 3:
        doubtful = True
    else:
        is_narrow = len(columns) <= (6 if columns == sample.used else 3)
        doubtful = is_narrow and (first_recurs or second_recurs) and not sample.is_series(columns)
    if doubtful:
        raise sample.doubt("columns like these may be an edge list or a matrix", _LAYOUTS)
    if len(columns) == 3:
        sample.reading.guesses.append("read it as a matrix; use --layout edges if it is an edge list")
    return False


def _could_be_names(cells: list[Cell]) -> bool:
    return any(map(is_text, cells)) or whole_numbers(set(cells)) is not None


def plan_edges(sample: Sample) -> EdgePlan:
    has_header = _has_header(sample)
    columns = sample.used
    if has_header:
        columns = [column for column in sample.without_index() if column in sample.top.filled] or columns
    chosen = {role: _chosen(sample, role) for role in ROLES if getattr(sample.options, role) is not None}
    for role in ROLES if has_header else ():
        if role not in chosen and (found := _recognised(sample, role, set(chosen.values()))) is not None:
            chosen[role] = found
    missing, free = [role for role in ROLES if role not in chosen], [at for at in columns if at not in chosen.values()]
    if len(free) < len(missing):
        raise InvalidGame(f"row {sample.top.number}: an edge list needs three columns: left, right and weight")
    if missing and len(free) > len(missing):
        flags = " and ".join(f"--{role}" for role in missing) + ("" if chosen else ", or give --layout matrix")
        raise sample.doubt(f"there are {len(columns)} columns to choose from", flags)
    chosen |= dict(zip(missing, free, strict=False))
    if len(set(chosen.values())) < 3:
        raise InvalidGame("--left, --right and --weight must be three different columns")
    _describe(sample, chosen, has_header)
    known = {*chosen.values(), *(sample.top.filled if has_header else sample.used), sample.used[0]}
    return EdgePlan(int(has_header), (chosen["left"], chosen["right"], chosen["weight"]), frozenset(known))


def _has_header(sample: Sample) -> bool:
    if sample.options.header is not None:
        return sample.options.header
    top = sample.top
    cells = [top.cells[column] for column in top.filled]
    if whole_numbers(cells) == list(range(len(cells))) and any(mostly_text(sample.below(each)) for each in sample.used):
        return True  # pandas numbers columns that have no names
    has_numbers = any(not is_text(cell) and is_number(cell) for cell in cells) or as_name(cells[-1])[0].isdigit()
    if "weight" in sample.roles or len(sample.roles) == 2:
        return not has_numbers or len(sample.roles) == 3
    recurs = any(top.cells[column] in sample.below(column) for column in top.filled)
    return not has_numbers and not recurs and len(cells) >= 3 and not any(map(is_blank, cells))


def _chosen(sample: Sample, role: str) -> int:
    wanted, top = getattr(sample.options, role), sample.top
    named = [at for at in top.filled if as_name(top.cells[at]).casefold() == str(wanted).strip().casefold()]
    if len(named) == 1 and isinstance(wanted, str) and (not wanted.isdecimal() or _has_header(sample)):
        return named[0]
    if str(wanted).isdecimal() and int(wanted) - 1 in sample.used:
        return int(wanted) - 1
    headings = ", ".join(quote(top.cells[at]) for at in top.filled[:12])
    raise InvalidGame(f"--{role}: {quote(wanted)} is not one column of row {top.number}, which has {headings}")


def _recognised(sample: Sample, role: str, taken: set[int]) -> int | None:
    found = [at for at in sample.top.filled if role_of(sample.top.cells[at]) == role and at not in taken]
    exact = [at for at in found if str(sample.top.cells[at]).casefold() == role]
    return (exact or found)[0] if len(exact or found) == 1 else None


def _describe(sample: Sample, chosen: dict[str, int], has_header: bool) -> None:
    def label(column: int) -> str:
        return quote(sample.top.get(column)) if has_header and sample.top.get(column) != "" else f"column {column + 1}"

    sample.reading.form = f"an edge list ({', '.join(f'{role}: {label(chosen[role])}' for role in ROLES)})"
    if unused := [label(column) for column in sample.used if column not in chosen.values()]:
        sample.reading.notes.append(f"did not use {', '.join(unused[:12])}")
