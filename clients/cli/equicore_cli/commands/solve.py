"""`equicore solve`."""

from pathlib import Path

import click

from equicore.results.documents import solution_document
from equicore.results.solution import outcome_of
from equicore.saving.table_writer import solution_rows, write_csv
from equicore_cli import options
from equicore_cli.answers import write_solution
from equicore_cli.backend import backend
from equicore_cli.comparing import solve_each, solve_one, write_report
from equicore_cli.exits import Exit, Failure
from equicore_cli.markets import read_market, warn_of_repeats, with_doubts
from equicore_cli.options import Input, Output, Remote, Rounding
from equicore_cli.output import opened, write_json, write_solutions_as_sheets
from equicore_cli.progress import progress
from equicore_cli.splits import read_start


@click.command(short_help="Match a market and split its surplus.")
@options.market_file
@options.concept
@options.concept_options
@options.rounding
@options.start
@options.html
@click.option("--topic", metavar="NAME", help="With --server, publish the run's events here.")
@options.writing
@options.reading
@options.calling
def run(
    *,
    file: str,
    concept: str,
    settings: dict[str, str],
    rounding: Rounding,
    start: str | None,
    html: Path | None,
    topic: str | None,
    out: Output,
    given: Input,
    remote: Remote,
) -> None:
    """Match a market and split its surplus.

    \b
    Examples:
      equicore solve market.csv
      equicore solve market.csv --html report.html -o deals.xlsx
      equicore solve costs.csv --minimize --value 500 --left-table carriers.csv
      equicore solve market.xlsx --sheet March --concept nucleolus --round-to 0.01
      equicore solve market.csv -o split.json --server localhost:50051
    """
    if topic is not None and not remote.server:
        raise Failure(Exit.BAD_INPUT, "--topic needs --server")
    game, words = read_market(file, given, rounding)
    beginning, round_to = read_start(start, game, given.decimal), rounding.round_to
    with opened(out.output) as target, backend(remote) as solver:
        with progress("solving"):
            publishing = {} if topic is None else {"topic": topic}
            solution = solve_one(
                solver, game, concept, start=beginning, round_to=round_to, options=settings, **publishing
            )
            others = [] if html is None else solve_each(solver, game, (), round_to, {})
        warn_of_repeats(game, solution, given)
        if html is not None:
            solutions = [solution, *(each for each in others if each.concept != concept)]
            write_report(html, file, game, solutions, solver, settings)
        if out.format == "json":
            write_json(target, with_doubts(solution_document(solution), game))
        elif out.format == "csv":
            write_csv(target, solution_rows(solution))
        elif out.format == "xlsx":
            write_solutions_as_sheets(target, [solution], words)
        else:
            write_solution(target, outcome_of(solution, words), out.shortens)
