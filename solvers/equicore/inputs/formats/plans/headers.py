"""The usual names of an edge list's columns."""

import re

from equicore.inputs.formats.reading import Options
from equicore.inputs.formats.table import Cell, Row, as_name

ROLES = ("left", "right", "weight")
_SYNONYMS = {
    "left": "left source src from u row i worker driver buyer bidder employee person candidate applicant "
    "tenant reviewer student staff courier man",
    "right": "right target dst dest destination to v col column j job order seller house item task position "
    "role paper submission project shift flat rider passenger woman",
    "weight": "weight w value surplus score profit benefit utility gain worth amount affinity bid payoff revenue",
}
_ROLE_OF = {word: role for role, words in _SYNONYMS.items() for word in words.split()}
_CORNERS = {"id", "name", "agent", "index", "label", "unnamed"}


def words_of(cell: Cell) -> list[str]:
    """Lower-case words, without a unit in brackets or a trailing "id" or "name"."""
    spaced = re.sub(r"\(.*\)|\[.*\]|(?<=[a-z])(?=[A-Z])", " ", str(cell)[:200])
    words = re.findall(r"[^\W_]+", spaced.casefold())
    return words[:-1] if len(words) > 1 and words[-1] in ("id", "name", "agent", "no", "number") else words


def role_of(cell: Cell) -> str | None:
    words = words_of(cell)
    if len(words) != 1:
        return None
    return _ROLE_OF.get(words[0]) or (
        _ROLE_OF.get(words[0][:-1]) if len(words[0]) > 3 and words[0][-1] == "s" else None
    )


def named_roles(row: Row, options: Options) -> set[str]:
    """The roles that a row's cells name, in the usual words or in the caller's."""
    texts = [as_name(cell).casefold() for cell in row.cells]
    chosen = {role for role in ROLES if str(getattr(options, role) or "\0").casefold() in texts}
    return chosen | {role for cell in row.cells if (role := role_of(cell))}


def is_corner(cell: Cell) -> bool:
    """Whether it reads as the heading of a column of names."""
    words = words_of(cell)
    is_divided = isinstance(cell, str) and bool(re.search(r"[^\W\d] ?[/\\] ?[^\W\d]", cell)) and cell.lower() != "n/a"
    return (
        cell == ""
        or is_divided
        or role_of(cell) == "left"
        or bool(words and words[0] in _CORNERS and words[1:] in ([], ["0"]))
    )
