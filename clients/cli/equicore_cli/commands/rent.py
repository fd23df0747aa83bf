"""`equicore rent`."""

from pathlib import Path
from typing import Any

import click

from equicore.model.numbers import read_exact, write_number
from equicore.presentation.tables import listed
from equicore.reading.context import Reading
from equicore.reading.formats.source import name_of
from equicore.reading.notes import is_caveat
from equicore.rent.division import Division, divide
from equicore.rent.files import HouseholdOptions, read_household_file
from equicore.rent.telling import HEADINGS, NAMES, Account, account_of
from equicore.results.documents import FORMAT_VERSION, optional_number
from equicore.runtime.errors import printable
from equicore.saving.names import spreadsheet_text
from equicore.saving.table_writer import write_csv
from equicore_cli import options
from equicore_cli.options import Output
from equicore_cli.output import note, opened, write_json, write_sheets
from equicore_cli.progress import progress
from equicore_cli.tables import write_cells, write_lines
from equicore_cli.wording import CommandLine

_people = click.option(
    "--people", type=click.Choice(["rows", "columns"]), help="Where the people are. A list's left side is its rows."
)


@click.command(short_help="Give each housemate a room, and divide the rent.")
@options.market_file
@click.option("--total", required=True, metavar="AMOUNT", help="The whole rent, such as 2400 or 1999.50.")
@click.option("--round-to", metavar="UNIT", help="Round the rents to a unit such as 0.01 or 5, keeping the total.")
@options.html
@options.bundle("out", Output, *options.destination)
@options.bundle("given", HouseholdOptions, _people, *options.placing, *options.dialect)
def run(
    *, file: str, total: str, round_to: str | None, html: Path | None, out: Output, given: HouseholdOptions
) -> None:
    """Give each housemate a room, and divide the rent so that nobody would rather swap.

    FILE says what each room is worth to each person, in money or as a percentage of the total. It is usually a table
    with the rooms' names along the top and the people's down the side.

    \b
    Examples:
      equicore rent rooms.csv --total 2400
      equicore rent rooms.xlsx --total 2400 --range B3:E6 --round-to 0.01 --html rent.html -o rents.xlsx
      equicore rent flat.json --total 1860 --weight valuations --format json
    """
    reading = Reading(printable(name_of(file)), given, CommandLine(file, given))
    household = read_household_file(file, read_exact(total, "total"), reading)
    for line in (*reading.remarks(), *(f"warning: {doubt}" for doubt in reading.doubts())):
        note(f"{reading.name}: {line}")
    with progress("solving"):
        account = account_of(division := divide(household, total, round_to))
    for caution in account.cautions if out.format != "table" else ():
        note(f"warning: {caution}")
    with opened(out.output) as target:
        if html is not None:
            _write_page(html, "standard input" if file == "-" else Path(file).name, account)
        if out.format == "json":
            write_json(target, _document(division, [*filter(is_caveat, reading.report())]))
        elif out.format == "csv":
            rows = ([*map(spreadsheet_text, row[:2]), *map(write_number, row[2:])] for row in division.rows())
            write_csv(target, [HEADINGS, *rows])
        elif out.format == "xlsx":
            notes = [[line] for line in (account.lead, *account.cautions, *account.reasons, *account.notes)]
            write_sheets(
                target, {"rents": listed(HEADINGS, NAMES, division.rows()), "notes": listed(["notes"], 1, notes)}
            )
        else:
            write_lines(target, [account.lead, *account.cautions, ""])
            write_cells(target, HEADINGS, account.rows, NAMES)
            write_lines(target, ["", *account.reasons, "", *account.notes])


def _document(division: Division, doubts: list[str]) -> dict[str, Any]:
    rows = ([*row[:2], *map(write_number, row[2:])] for row in division.rows())
    return {
        "format_version": FORMAT_VERSION,
        "total": write_number(sum(division.rents)),
        "rounded_to": optional_number(division.rounded_to),
        "shares": [dict(zip(HEADINGS, row, strict=True)) for row in rows],
        **({"doubts": doubts} if doubts else {}),
    }


def _write_page(path: Path, title: str, account: Account) -> None:
    from equicore.report.page import fill

    with opened(path) as page:
        page.write(fill("rent.html", title=printable(title), account=account, headings=HEADINGS, names=NAMES))
