"""Tables for people.

Rich measures the cells. Its own tables take over a millisecond a row, which is too slow for `--all` on a large market.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TextIO, TypeVar

from rich.cells import cell_len

from equicore.model.numbers import write_number
from equicore.runtime.errors import printable

T = TypeVar("T")

SHOWN_ROWS = 40
_LONGEST_FIGURE = 18
_LONGEST_NAME = 40


def figure(amount: Fraction | None, approximate: bool = False) -> str:
    """The exact number if it is short, else about six digits marked with ~."""
    if amount is None:
        return ""
    text = write_number(amount)
    if len(text) <= (6 if approximate else _LONGEST_FIGURE) or (amount.denominator == 1 and len(text) < 40):
        return text
    nearby = Decimal(amount.numerator) / Decimal(amount.denominator)
    digits = nearby.adjusted() + 3 if 3 < nearby.adjusted() < 15 else 6
    return f"~{nearby:.{digits}g}"


def name(agent: object) -> str:
    text = printable(str(agent))
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"


def write_table(
    file: TextIO,
    headings: Sequence[str],
    items: Sequence[T],
    row: Callable[[T], Sequence[str]],
    names: int,
    shorten: bool,
) -> None:
    """The first `names` columns are text, set left; the rest are figures, set right."""
    shown = items[:SHOWN_ROWS] if shorten else items
    rows = [[printable(heading) for heading in headings], *map(row, shown)]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    for cells in rows:
        padding = [" " * (width - cell_len(cell)) for cell, width in zip(cells, widths, strict=True)]
        padded = (
            cell + pad if at < names else pad + cell for at, (cell, pad) in enumerate(zip(cells, padding, strict=True))
        )
        file.write("  ".join(padded).rstrip() + "\n")
    if len(shown) < len(items):
        file.write(f"… {len(items) - len(shown):,} more rows; see them with --all, or --format csv\n")
