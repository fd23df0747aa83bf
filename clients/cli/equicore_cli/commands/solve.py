"""`equicore solve`."""

from pathlib import Path

import click

from equicore.results.solution import is_traded
from equicore_cli import options
from equicore_cli.answers import sheets, write_solution
from equicore_cli.backend import backend
from equicore_cli.comparing import usual_concepts
from equicore_cli.deals import deal_rows
from equicore_cli.exits import Exit, Failure
from equicore_cli.markets import read_market
from equicore_cli.options import Input, Output, Remote, Rounding
from equicore_cli.output import opened, write_csv, write_json, write_sheets
from equicore_cli.progress import progress
from equicore_cli.solutions import profit_rows, solution_document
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
    market = read_market(file, given, rounding)
    game, words = market
    beginning = read_start(start, game, given.decimal)
    with opened(out.output) as target:
        with backend(remote) as solver:
            with progress("solving"):
                publishing = {} if topic is None else {"topic": topic}
                solution = solver.solve(
                    game, concept, start=beginning, round_to=rounding.round_to, options=settings, **publishing
                )
            if html is not None:
                from equicore_cli.report import write_report

                with progress("solving"):
                    others = [each for each in usual_concepts(solver, game) if each != concept]
                    solutions = [solution, *(solver.solve(game, each, round_to=rounding.round_to) for each in others)]
                write_report(html, file, market, solutions, solver, {concept: settings})
        if out.format == "json":
            write_json(target, solution_document(solution))
        elif out.format == "csv":
            write_csv(
                target,
                deal_rows(solution) if is_traded(solution) else profit_rows(solution.matching, solution.imputations),
            )
        elif out.format == "xlsx":
            write_sheets(target, sheets([solution], words))
        else:
            write_solution(target, solution, words, out.shortens)
