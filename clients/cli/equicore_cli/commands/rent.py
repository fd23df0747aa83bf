"""`equicore rent`."""

from dataclasses import asdict, dataclass
from pathlib import Path

import click

from equicore.reading.context import Options
from equicore.rent.division import divide
from equicore.rent.files import read_table
from equicore.rent.telling import HEADINGS, NAMES, Account, account_of
from equicore.runtime.errors import printable
from equicore_cli import options
from equicore_cli.output import note, opened
from equicore_cli.progress import progress
from equicore_cli.tables import write_cells, write_lines


@dataclass(frozen=True)
class Dialect:
    sheet: str | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None


_reading = options.group(
    "dialect",
    Dialect,
    click.option("--sheet", metavar="NAME", help="A workbook's sheet, by name or number."),
    click.option("--delimiter", metavar="CHAR", help="What divides the cells; 'tab' for a tab."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The file's decimal mark."),
    click.option("--encoding", metavar="NAME", help="The text's encoding, such as cp1251."),
)


@click.command(short_help="Give each housemate a room, and divide the rent.")
@options.market_file
@click.option("--total", required=True, metavar="AMOUNT", help="The whole rent, such as 2400 or 1999.50.")
@click.option("--round-to", metavar="UNIT", help="Round the rents to a unit such as 0.01 or 5, keeping the total.")
@options.html
@click.option("--people", type=click.Choice(["rows", "columns"]), help="Where the people are, if not in the rows.")
@_reading
def run(
    *, file: str, total: str, round_to: str | None, html: Path | None, people: str | None, dialect: Dialect
) -> None:
    """Give each housemate a room, and divide the rent so that nobody would rather swap.

    FILE is a table of what each room is worth to each person, with the rooms' names along the top and the people's
    down the side.

    \b
    Examples:
      equicore rent rooms.csv --total 2400
      equicore rent rooms.xlsx --total 2400 --round-to 0.01 --html rent.html
    """
    household, reading = read_table(file, Options(**asdict(dialect)), people)
    for line in (*reading.notes, *(f"warning: {guess}" for guess in reading.guesses)):
        note(f"{reading.name}: {line}")
    with progress("solving"):
        account = account_of(divide(household, total, round_to))
    if html is not None:
        _write_page(html, "standard input" if file == "-" else Path(file).name, account)
    with opened(None) as target:
        write_lines(target, [account.lead, *account.cautions, ""])
        write_cells(target, HEADINGS, account.rows, NAMES)
        write_lines(target, ["", *account.reasons, "", *account.notes])


def _write_page(path: Path, title: str, account: Account) -> None:
    from equicore.report.page import fill

    with opened(path) as page:
        page.write(fill("rent.html", title=printable(title), account=account, headings=HEADINGS, names=NAMES))
