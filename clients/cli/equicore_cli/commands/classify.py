"""`equicore classify`."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, TextIO

import click

from equicore import Classification, Game, Role
from equicore.model.numbers import write_number
from equicore_cli import options
from equicore_cli.backend import backend
from equicore_cli.markets import read_market
from equicore_cli.options import Input, Output, Remote
from equicore_cli.output import opened, spreadsheet_text, write_csv, write_json
from equicore_cli.progress import progress
from equicore_cli.solutions import FORMAT_VERSION, matching_document, optional_number
from equicore_cli.stories import components_document
from equicore_cli.tables import figure, name, write_table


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
    game = read_market(file, given)
    with opened(out.output) as target:
        with backend(remote) as solver, progress("classifying"):
            roles = solver.classify(game)
        if out.format == "json":
            write_json(target, _document(roles))
        elif out.format == "csv":
            write_csv(target, _rows(roles))
        else:
            _write_tables(target, game, roles, out.shortens)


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


def _write_tables(file: TextIO, game: Game, roles: Classification, shorten: bool) -> None:
    fundamental, components = roles.components.fundamental_count, len(roles.components)
    file.write(
        f"worth {figure(roles.worth)}; components: {fundamental:,} fundamental, {components - fundamental:,} frozen\n"
    )
    for side, agents in (("left", roles.left), ("right", roles.right)):
        counts = Counter(agents.to_numpy().tolist())
        file.write(f"\n{side}: {', '.join(f'{counts[role]:,} {role}' for role in Role)}\n")
        write_table(file, ["agent", "role"], list(agents.items()), lambda item: [name(item[0]), item[1]], 2, shorten)
    file.write(f"\nteams: {len(roles.teams):,} below, and {game.team_count - len(roles.teams):,} subpar\n")
    write_table(file, ["left", "right", "role"], roles.teams, lambda team: [*map(name, team)], 3, shorten)
