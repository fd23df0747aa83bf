"""How results show themselves: as short reprs, and as HTML tables in a notebook."""

import html
from collections.abc import Callable, Sequence
from dataclasses import fields, is_dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from equicore.presentation.figures import figure, figures
from equicore.runtime.errors import printable

_SHOWN_ROWS, _LONGEST_NAME = 20, 40
_AS_TEXT = 'class="tex2jax_ignore mathjax_ignore"'  # or a notebook would take $…$ in a name for mathematics


class Table(NamedTuple):
    """The first `names` columns are text, and the others exact amounts or words. Rows are made when shown."""

    headings: Sequence[str]
    names: int
    length: int
    row: Callable[[int], Sequence[Any]]

    def texts(self, most: int | None = None) -> list[list[str]]:
        """The first rows, with each column's decimals alike."""
        columns = zip(*map(self.row, range(self.length)[:most]), strict=True)
        shown = ([*map(name, each)] if at < self.names else figures(each) for at, each in enumerate(columns))
        return [list(row) for row in zip(*shown, strict=True)]


def name(agent: object) -> str:
    text = printable(str(agent))
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"


def brief(value: object) -> str:
    """`repr`, but an amount is a short decimal."""
    return figure(value).replace(",", "") if isinstance(value, Fraction) else repr(value)


def brief_record(record: Any) -> str:
    """Of a dataclass or a named tuple, without the fields that are at their defaults."""
    if is_dataclass(record):
        defaults = {each.name: each.default for each in fields(record) if each.repr}
    else:
        defaults = dict.fromkeys(record._fields, NotImplemented)
    values = ((key, getattr(record, key)) for key in defaults)
    shown = (f"{key}={brief(value)}" for key, value in values if value is not defaults[key] and value != ())
    return f"{type(record).__name__}({', '.join(shown)})"


def as_html(*parts: str | Table) -> str:
    """Each text is a paragraph."""
    blocks = (f"<p>{html.escape(printable(part))}</p>" if isinstance(part, str) else _table(part) for part in parts)
    return f"<div {_AS_TEXT}>{''.join(blocks)}</div>"


def _table(table: Table) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        sides = ("left" if at < table.names else "right" for at in range(len(cells)))
        marked = (
            f'<{tag} style="text-align:{side}">{html.escape(cell)}</{tag}>'
            for side, cell in zip(sides, cells, strict=True)
        )
        return f"<tr>{''.join(marked)}</tr>"

    head, body = line("th", [*map(name, table.headings)]), "".join(line("td", row) for row in table.texts(_SHOWN_ROWS))
    more = f"<p>… and {table.length - _SHOWN_ROWS:,} more rows</p>" if table.length > _SHOWN_ROWS else ""
    return f"<table><thead>{head}</thead><tbody>{body}</tbody></table>{more}"


def listed(headings: Sequence[str], names: int, rows: Sequence[Sequence[Any]]) -> Table:
    return Table(headings, names, len(rows), rows.__getitem__)
