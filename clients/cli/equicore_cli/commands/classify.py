"""`equicore classify`."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, TextIO

import click

from equicore import Classification, Game, Role
from equicore.model.numbers import write_number
from equicore.presentation.figures import figure
from equicore.presentation.tables import Table, listed
from equicore.presentation.words import Words, counted
from equicore.results.documents import FORMAT_VERSION, matching_document, optional_number
from equicore.saving.names import spreadsheet_text
from equicore.saving.table_writer import write_csv
from equicore_cli import options
from equicore_cli.backend import backend
from equicore_cli.documents import components_document
from equicore_cli.markets import read_market
from equicore_cli.options import Input, Output, Remote
from equicore_cli.output import opened, write_json, write_sheets
from equicore_cli.progress import progress
from equicore_cli.tables import write_lines, write_table


@click.command(short_help="Find the essential, viable and subpar agents and teams.")
@options.market_file
@options.writing
@options.reading
@options.calling
def run(*, file: str, out: Output, given: Input, remote: Remote) -> None:
    """Say which agents and teams all best matchings use (essential), some do (viable) or none (subpar).

    \b
    Examples:
      equicore classify market.csv
      equicore classify market.csv --format json
    """
    game, words = read_market(file, given)
    with opened(out.output) as target:
        with backend(remote) as solver, progress("classifying"):
            roles = solver.classify(game)
        if out.format == "json":
            write_json(target, _document(roles))
        elif out.format == "csv":
            write_csv(target, _rows(roles))
        elif out.format == "xlsx":
            write_sheets(target, _tables(roles, words))
        else:
            _write_tables(target, game, roles, words, out.shortens)


def _document(roles: Classification) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "worth": write_number(roles.worth),
        "matching": matching_document(roles.matching),
        "left": {str(agent): role for agent, role in roles.left.items()},
        "right": {str(agent): role for agent, role in roles.right.items()},
        "teams": [[str(left), str(right), role] for left, right, role in roles.teams],
        "components": components_document(roles.components),
        "weight_grid": optional_number(roles.weight_grid),
    }


def _rows(roles: Classification) -> Iterator[list[str]]:
    """An agent's row leaves the other side empty."""
    yield ["left", "right", "role"]
    yield from ([spreadsheet_text(agent), "", role] for agent, role in roles.left.items())
    yield from (["", spreadsheet_text(agent), role] for agent, role in roles.right.items())
    yield from ([spreadsheet_text(left), spreadsheet_text(right), role] for left, right, role in roles.teams)


def _tables(roles: Classification, words: Words) -> dict[str, Table]:
    sides = {
        words.all(side): listed([words.of(side), "role"], 2, list(agents.items()))
        for side, agents in enumerate((roles.left, roles.right))
    }
    return sides | {"usable pairs": listed([*words[:2], "role"], 3, roles.teams)}


def _write_tables(file: TextIO, game: Game, roles: Classification, words: Words, shorten: bool) -> None:
    meanings = "Essential: in every best matching. Viable: in some. Subpar: in none."
    write_lines(file, [f"A best matching gains {figure(roles.worth)} in all.", meanings])
    leads = []
    for side, agents in enumerate((roles.left, roles.right)):
        counts = Counter(agents.to_numpy().tolist())
        leads.append(f"{words.counted(side, len(agents))}: {', '.join(f'{counts[role]:,} {role}' for role in Role)}.")
    usable = len(roles.teams)
    leads.append(
        f"{counted(game.team_count, 'possible pair')}: {usable:,} essential or viable, listed here; "
        f"{game.team_count - usable:,} subpar."
    )
    for lead, table in zip(leads, _tables(roles, words).values(), strict=True):
        write_lines(file, ["", lead])
        write_table(file, table, shorten)
