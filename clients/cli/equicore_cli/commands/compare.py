"""`equicore compare`."""

from collections.abc import Hashable
from pathlib import Path
from typing import Any, TextIO

import click

from equicore import Game, InvalidGame, Solution
from equicore.model.agents import SIDES
from equicore.runtime.errors import quote
from equicore_cli import options
from equicore_cli.backend import backend
from equicore_cli.markets import read_market
from equicore_cli.options import Input, Output, Remote
from equicore_cli.output import note, opened, write_csv, write_json
from equicore_cli.progress import progress
from equicore_cli.solutions import SUMMARY, headline, profit_rows, solution_document
from equicore_cli.tables import figure, name, write_table

_USUAL = ("leximin", "leximax", "min-spread", "fair-division", "nucleolus", "nash-welfare", "extremes")


@click.command(short_help="Show the concepts side by side.")
@options.market_file
@click.option("--concept", "-c", multiple=True, metavar="NAME", help="May repeat; by default, the built-in ones.")
@options.concept_options
@click.option("--html", type=options.FILE, metavar="OUT", help="Also write a page of charts that needs no network.")
@options.writing
@options.reading
@options.calling
def run(
    *,
    file: str,
    concept: tuple[str, ...],
    settings: dict[str, str],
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
    """
    game = read_market(file, given)
    with backend(remote) as solver:
        concepts = list(dict.fromkeys(concept)) if concept else _usual_concepts(solver, game)
        chosen = _share_out(settings, concepts, solver)
        with progress("solving"):
            solutions = [solver.solve(game, each, options=chosen[each]) for each in concepts]
        if html is not None:
            from equicore_cli.report import render

            with opened(html) as page, progress("drawing"):
                page.write(
                    render("standard input" if file == "-" else Path(file).name, game, solutions, solver, chosen)
                )
    with opened(out.output) as target:
        if out.format == "json":
            documents = [*map(solution_document, solutions)]
            write_json(target, {"format_version": documents[0]["format_version"], "solutions": documents})
        elif out.format == "csv":
            imputations = {label: each for solution in solutions for label, each in solution.imputations.items()}
            write_csv(target, profit_rows(solutions[0].matching, imputations))
        else:
            _write_tables(target, game, solutions, out.shortens)


def _share_out(settings: dict[str, str], concepts: list[str], solver: Any) -> dict[str, dict[str, str]]:
    """Each option goes to the concepts that declare it."""
    declared = {each.name: each.options for each in solver.list_solvers()} if settings else {}
    shares = {
        concept: {each.name: settings[each.name] for each in declared.get(concept, ()) if each.name in settings}
        for concept in concepts
    }
    for unused in sorted(set(settings).difference(*shares.values())):
        raise InvalidGame(f"--option: none of these concepts has the option {quote(unused)}")
    return shares


def _usual_concepts(solver: Any, game: Game) -> list[str]:
    limits = {each.name: each.max_pairs for each in solver.list_solvers()}
    concepts = []
    for concept in _USUAL:
        if limits.get(concept) is not None and min(len(game.left), len(game.right)) > limits[concept]:
            note(f"left out {concept}, which takes at most {limits[concept]:,} agents on the smaller side")
        elif concept in limits:
            concepts.append(concept)
    return concepts


def _write_tables(file: TextIO, game: Game, solutions: list[Solution], shorten: bool) -> None:
    splits = [
        (label, each, solution.approximate) for solution in solutions for label, each in solution.imputations.items()
    ]
    file.write(f"{headline(solutions[0])}\n\n")

    def summary(split: tuple[str, Any, bool]) -> list[str]:
        return [name(split[0]), *(figure(getattr(split[1], key), split[2]) for key in SUMMARY)]

    write_table(file, ["split", *(key.replace("_", " ") for key in SUMMARY)], splits, summary, 1, shorten=False)
    for side in ("left", "right"):

        def profits(agent: Hashable, side: str = side) -> list[str]:
            return [name(agent), *(figure(getattr(each, side)[agent], rough) for _, each, rough in splits)]

        file.write("\n")
        write_table(file, [side, *(label for label, _, _ in splits)], getattr(game, side), profits, 1, shorten)
    if solutions[0].buyers is not None:
        lists = [solution.trades_at(label) for solution in solutions for label in solution.imputations]

        def prices(at: int) -> list[str]:
            figures = (figure(trades[at].price, rough) for trades, (_, _, rough) in zip(lists, splits, strict=True))
            return [*map(name, solutions[0].matching[at]), *figures]

        file.write("\nprices\n")
        write_table(file, [*SIDES, *(label for label, _, _ in splits)], range(len(lists[0])), prices, 2, shorten)
