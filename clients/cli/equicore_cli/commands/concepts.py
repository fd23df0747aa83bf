"""`equicore concepts`."""

from dataclasses import asdict, fields

import click

from equicore import Descriptor, Option
from equicore.run.registry import default_registry
from equicore.runtime.errors import printable
from equicore.saving.names import spreadsheet_text
from equicore.saving.table_writer import write_csv
from equicore_cli import options
from equicore_cli.backend import backend
from equicore_cli.options import Output, Remote
from equicore_cli.output import note, opened, write_json
from equicore_cli.tables import write_cells


@click.command(short_help="List the ways to split the surplus.")
@options.writing
@options.calling
def run(*, out: Output, remote: Remote) -> None:
    """List the ways to split the surplus, plugins included.

    \b
    Examples:
      equicore concepts
      equicore concepts --server localhost:50051 --format json
    """
    with backend(remote) as solver:
        descriptors = solver.list_solvers()
    problems = {} if remote.server else default_registry().problems
    for plugin, problem in problems.items():
        note(f"warning: the plugin {plugin} was set aside: {problem}")
    with opened(out.output) as target:
        if out.format == "json":
            write_json(target, [asdict(each) for each in descriptors])
        elif out.format == "csv":
            write_csv(target, [[field.name for field in fields(Descriptor)], *map(_csv_row, descriptors)])
        else:
            write_cells(target, ["concept", "exact", "events", "summary"], map(_row, descriptors), 4)
            if declared := [(each.name, option) for each in descriptors for option in each.options]:
                target.write("\n")
                headings = ["concept", "--option", "default", "summary"]
                write_cells(target, headings, map(_option_row, declared), 4)


def _row(concept: Descriptor) -> list[str]:
    flags = ("yes" if flag else "no" for flag in (concept.exact, concept.emits_events))
    return [printable(concept.name), *flags, printable(concept.summary)]


def _option_row(declared: tuple[str, Option]) -> list[str]:
    concept, option = declared
    default = "(required)" if option.required else option.default or ""
    return [printable(cell) for cell in (concept, _usage(option), default, option.summary)]


def _csv_row(concept: Descriptor) -> list[str]:
    cells = vars(concept) | {"options": " ".join(map(_usage, concept.options))}
    return ["" if value is None else spreadsheet_text(value) for value in cells.values()]


def _usage(option: Option) -> str:
    return f"{option.name}={'|'.join(option.choices) or option.type.upper()}"
