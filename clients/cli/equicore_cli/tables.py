"""Tables for people.

Rich measures the cells. Its own tables take over a millisecond a row, which is too slow for `--all` on a large market.
"""

from collections.abc import Iterable, Sequence
from typing import TextIO

from rich.cells import cell_len

from equicore.presentation.tables import Table
from equicore.runtime.errors import printable

SHOWN_ROWS = 40


def write_lines(file: TextIO, lines: Iterable[str]) -> None:
    file.writelines(f"{printable(line)}\n" for line in lines)


def write_table(file: TextIO, table: Table, shorten: bool) -> None:
    """Names are set left, and figures right."""
    shown = table.texts(SHOWN_ROWS if shorten else None)
    write_cells(file, table.headings, shown, table.names)
    if len(shown) < table.length:
        file.write(f"… {table.length - len(shown):,} more rows; see them with --all, or --format csv\n")


def write_cells(file: TextIO, headings: Sequence[str], body: Iterable[Sequence[str]], names: int) -> None:
    rows = [[printable(heading) for heading in headings], *body]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    for cells in rows:
        padding = [" " * (width - cell_len(cell)) for cell, width in zip(cells, widths, strict=True)]
        padded = (
            cell + pad if at < names else pad + cell for at, (cell, pad) in enumerate(zip(cells, padding, strict=True))
        )
        file.write("  ".join(padded).rstrip() + "\n")
