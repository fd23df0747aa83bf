"""`equicore compare`."""

from pathlib import Path

import click

from equicore.results.documents import solution_document
from equicore.results.merging import merge
from equicore.saving.table_writer import comparison_rows, write_csv
from equicore_cli import options
from equicore_cli.answers import write_comparison
from equicore_cli.backend import backend
from equicore_cli.comparing import solve_each, write_report
from equicore_cli.markets import read_market, warn_of_repeats, with_doubts
from equicore_cli.options import Input, Output, Remote, Rounding
from equicore_cli.output import opened, write_json, write_solutions_as_sheets
from equicore_cli.progress import progress


@click.command(short_help="Show the concepts side by side.")
@options.market_file
@click.option("--concept", "-c", multiple=True, metavar="NAME", help="May repeat; by default, the built-in ones.")
@options.concept_options
@options.rounding
@options.html
@options.writing
@options.reading
@options.calling
def run(
    *,
    file: str,
    concept: tuple[str, ...],
    settings: dict[str, str],
    rounding: Rounding,
    html: Path | None,
    out: Output,
    given: Input,
    remote: Remote,
) -> None:
    """Show the concepts side by side.

    \b
    Examples:
      equicore compare market.csv
      equicore compare market.csv -c leximin -c nucleolus --html report.html
      equicore compare market.csv --round-to 0.01 -o splits.xlsx
    """
    game, words = read_market(file, given, rounding)
    with backend(remote) as solver:
        with progress("solving"):
            solutions = solve_each(solver, game, concept, rounding.round_to, settings)
        warn_of_repeats(game, solutions[0], given)
        if html is not None:
            write_report(html, file, game, solutions, solver, settings)
        with opened(out.output) as target:
            if out.format == "json":
                documents = [*map(solution_document, solutions)]
                version = max(each["format_version"] for each in documents)
                write_json(target, with_doubts({"format_version": version, "solutions": documents}, game))
            elif out.format == "csv":
                write_csv(target, comparison_rows(solutions))
            elif out.format == "xlsx":
                write_solutions_as_sheets(target, solutions, words)
            else:
                descriptors = {each.name: each for each in solver.list_solvers()}
                write_comparison(target, merge(solutions, descriptors, words), out.shortens)
