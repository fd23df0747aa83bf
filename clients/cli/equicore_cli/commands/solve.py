from typing import Annotated

from typer import Option

from equicore_cli.backend import backend
from equicore_cli.exits import Exit, Failure
from equicore_cli.markets import read_market
from equicore_cli.options import Concept, Format, Input, MarketFile, Output, Remote, RoundTo, Start
from equicore_cli.output import opened, write_csv, write_json
from equicore_cli.progress import progress
from equicore_cli.solutions import profit_rows, solution_document, write_solution_table
from equicore_cli.splits import read_start


def run(
    file: MarketFile,
    *,
    concept: Concept = "leximin",
    round_to: RoundTo = None,
    start: Start = None,
    topic: Annotated[
        str | None, Option(metavar="NAME", help="With --server, publish the run's events here.")
    ] = None,
    out: Output,
    given: Input,
    remote: Remote,
) -> None:
    """Match a market and split its surplus.

    \b
    Examples:
      equicore solve market.csv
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
            solution = solver.solve(game, concept, start=beginning, round_to=round_to, **publishing)
        if out.chosen_format == Format.JSON:
            write_json(target, solution_document(solution))
        elif out.chosen_format == Format.CSV:
            write_csv(target, profit_rows(solution.matching, solution.imputations))
        else:
            write_solution_table(target, solution, out.shortens)
