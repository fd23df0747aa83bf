"""The columns of an edge list, as far as options and headings settle them."""

from collections.abc import Hashable, Mapping, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from equicore.reading.context import Options, Reading
from equicore.reading.meaning.headings import (
    AMOUNT_ROLES,
    EDGE_ROLES,
    chosen_meaning,
    is_off,
    is_same,
    may_guess,
    role_of,
    suggests_minimizing,
    words_of,
)
from equicore.reading.meaning.lexicon import Role
from equicore.reading.notes import Remedy
from equicore.runtime.errors import InvalidGame, quote


class EdgeColumns(NamedTuple):
    headings: Sequence[object]  # "" for a column that has none
    left: int
    right: int
    amount: int
    others: Sequence[int]  # the rest that hold anything

    @staticmethod
    def chosen(headings: Sequence[object], by_role: Mapping[str, int]) -> "EdgeColumns":
        others = [column for column in range(len(headings)) if column not in by_role.values()]
        return EdgeColumns(headings, by_role["left"], by_role["right"], by_role["weight"], others)

    def label(self, column: int) -> str:
        return f"column {column + 1}" if self.headings[column] == "" else quote(self.headings[column])


def settles(keys: Sequence[Hashable], cells: Sequence[Hashable]) -> bool:
    """Whether each key has just one cell."""
    return len(set(zip(keys, cells, strict=True))) == len(set(keys))


def find_columns(
    wanted: object, headings: Sequence[object], option: str, reading: Reading, prefers_name: bool = True
) -> list[int]:
    """By its heading, or by its number from 1; or several of those, joined with "+"."""
    if (column := _find_column(wanted, headings, prefers_name)) is not None:
        return [column]
    parts = [_find_column(part.strip(), headings, prefers_name) for part in str(wanted).split("+")]
    if None not in parts and option != "weight":
        return [part for part in parts if part is not None]
    names = [str(heading) for heading in headings if heading != ""]
    remedies = [Remedy(f"to use {quote(name)}", {option: name}) for name in get_close_matches(str(wanted), names)]
    raise reading.refusal(
        f"{reading.wording.name(option)}: {quote(wanted)} is not one column of {', '.join(map(quote, names[:12]))}",
        *remedies,
        Remedy("to have it found", {option: None}),
    )


def _find_column(wanted: object, headings: Sequence[object], prefers_name: bool) -> int | None:
    named = [at for at, heading in enumerate(headings) if heading != "" and is_same(heading, wanted)]
    if len(named) == 1 and isinstance(wanted, str) and (prefers_name or not wanted.isdecimal()):
        return named[0]
    is_counted = str(wanted).isdecimal() and len(str(wanted)) < 10 and 0 < int(str(wanted)) <= len(headings)
    return int(str(wanted)) - 1 if is_counted else None


def assign_columns(headings: Sequence[object], reading: Reading, has_header: bool = True) -> dict[str, int]:
    """An edge list's "left", "right" and "weight" columns, as far as options and headings settle them.

    The last is the column of amounts, which may turn out to hold costs or values.
    """
    options, name = reading.options, reading.wording.name
    given = {role: wanted for role in EDGE_ROLES if (wanted := getattr(options, role)) is not None}
    chosen = {role: find_columns(wanted, headings, role, reading, has_header)[0] for role, wanted in given.items()}
    if len(set(chosen.values())) < len(chosen):
        raise InvalidGame(f"{name('left')}, {name('right')} and {name('weight')} must be three different columns")
    for role, candidates in (("left", ("left",)), ("right", ("right",)), ("weight", _amount_roles(options))):
        for candidate in candidates if has_header and role not in chosen else ():
            found = [
                at
                for at, each in enumerate(headings)
                if at not in chosen.values() and _role(each, options) == candidate
            ]
            found = [at for at in found if _may_stand_there(role, at, headings, chosen)]
            found = [at for at in found if role_of(headings[at]) == candidate] or found
            found = [at for at in found if str(headings[at]).casefold() == candidate] or found
            if len(found) == 1:
                chosen[role] = found[0]
            if found:
                break
    return chosen


def _may_stand_there(role: str, column: int, headings: Sequence[object], chosen: dict[str, int]) -> bool:
    """A lone letter says less than its place. The v of "a, b, v" is a value, and the w of "w, t, cost" a worker."""
    if len(str(headings[column])) > 1:
        return True
    if role != "weight":
        return column < len(headings) - 1
    return len(chosen) == 2 or sum(heading != "" for heading in headings[:column]) >= 2


def _amount_roles(options: Options) -> tuple[Role, ...]:
    """In order of preference."""
    if options.minimize is False:
        return "weight", "value", "cost"
    is_priced = options.minimize or any(each is not None and not is_off(each) for each in (options.value, options.cost))
    return ("cost", "value", "weight") if is_priced else AMOUNT_ROLES


def _role(heading: object, options: Options) -> Role | None:
    if meaning := chosen_meaning(heading, options):
        return meaning[0]
    role = role_of(heading)
    if role is None and options.minimize and (suggests_minimizing(heading) or "price" in words_of(heading)):
        return "cost"
    return None if role in ("value", "cost") and not may_guess(role, None, options) else role
