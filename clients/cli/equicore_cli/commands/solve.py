"""`equicore solve`."""

import click

from equicore.results.solution import is_traded
from equicore_cli import options
from equicore_cli.backend import backend
from equicore_cli.deals import deal_rows
from equicore_cli.exits import Exit, Failure
from equicore_cli.markets import read_market
from equicore_cli.options import Input, Output, Remote
from equicore_cli.output import opened, write_csv, write_json
from equicore_cli.progress import progress
from equicore_cli.solutions import profit_rows, solution_document, write_solution_table
from equicore_cli.splits import read_start


@click.command(short_help="Match a market and split its surplus.")
@options.market_file
@options.concept
@options.concept_options
@options.round_to
@options.start
@click.option("--topic", metavar="NAME", help="With --server, publish the run's events here.")
@options.writing
@options.reading
@options.calling
def run(
    *,
    file: str,
    concept: str,
    settings: dict[str, str],
    round_to: str | None,
    start: str | None,
    topic: str | None,
    out: Output,
    given: Input,
    remote: Remote,
) -> None:
    """Match a market and split its surplus.

    \b
    Examples:
      equicore solve market.csv
      equicore solve costs.csv --minimize --value 500 --left-table carriers.csv
      equicore solve market.xlsx --sheet March --concept nucleolus --round-to 0.01
      equicore solve market.csv -o split.json --server localhost:50051
    """
    if topic is not None and not remote.server:
        raise Failure(Exit.BAD_INPUT, "--topic needs --server")
    game = read_market(file, given)
    beginning = read_start(start, game, given.decimal)
    with opened(out.output) as target:
        with backend(remote) as solver, progress("solving"):
            publishing = {} if topic is None else {"topic": topic}
            solution = solver.solve(game, concept, start=beginning, round_to=round_to, options=settings, **publishing)
        if out.format == "json":
            write_json(target, solution_document(solution))
        elif out.format == "csv":
            write_csv(
                target,
                deal_rows(solution) if is_traded(solution) else profit_rows(solution.matching, solution.imputations),
            )
        else:
            write_solution_table(target, solution, out.shortens)
