"""`equicore compare`."""

from pathlib import Path

import click

from equicore_cli import options
from equicore_cli.answers import sheets, write_comparison
from equicore_cli.backend import backend
from equicore_cli.comparing import share_out, usual_concepts
from equicore_cli.markets import read_market
from equicore_cli.merging import merge
from equicore_cli.options import Input, Output, Remote, Rounding
from equicore_cli.output import opened, write_csv, write_json, write_sheets
from equicore_cli.progress import progress
from equicore_cli.solutions import profit_rows, solution_document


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
    market = read_market(file, given, rounding)
    game, words = market
    with backend(remote) as solver:
        concepts = list(dict.fromkeys(concept)) if concept else usual_concepts(solver, game)
        chosen = share_out(settings, concepts, solver)
        with progress("solving"):
            solutions = [
                solver.solve(game, each, round_to=rounding.round_to, options=chosen[each]) for each in concepts
            ]
        descriptors = {each.name: each for each in solver.list_solvers()}
        if html is not None:
            from equicore_cli.report import write_report

            write_report(html, file, market, solutions, solver, chosen)
    with opened(out.output) as target:
        if out.format == "json":
            documents = [*map(solution_document, solutions)]
            write_json(target, {"format_version": documents[0]["format_version"], "solutions": documents})
        elif out.format == "csv":
            imputations = {label: each for solution in solutions for label, each in solution.imputations.items()}
            write_csv(target, profit_rows(solutions[0].matching, imputations))
        elif out.format == "xlsx":
            write_sheets(target, sheets(solutions, words))
        else:
            write_comparison(target, merge(solutions, descriptors, words), words, out.shortens)
