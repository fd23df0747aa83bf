"""Solves one market under several concepts, here or on a server, and draws its page."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import equicore
from equicore import Game, Solution
from equicore.run import comparing
from equicore.run.probes import probed
from equicore_cli.output import note, opened
from equicore_cli.progress import progress


def solve_each(
    solver: Any, game: Game, concepts: Sequence[str], round_to: str | None, settings: Mapping[str, str]
) -> list[Solution]:
    """Without `concepts`, under the usual ones that can take the game."""

    def on_a_server(concept: str, options: Mapping[str, object]) -> Solution:
        return solve_one(solver, game, concept, round_to=round_to, options=options)

    solve = comparing.sharing_a_matching(game, round_to) if solver is equicore else on_a_server
    solutions, left_out = comparing.solve_each(solve, solver.list_solvers(), concepts or None, settings)
    for line in left_out:
        note(line)
    return list(solutions.values())


def solve_one(solver: Any, game: Game, concept: str, **choices: Any) -> Solution:
    """If a server solves it, that is also asked whether the prices depend on an assumed value."""
    again = {key: choices[key] for key in ("round_to", "options")}
    return probed(solver.solve(game, concept, **choices), game, lambda other: solver.solve(other, concept, **again))


def write_report(
    path: Path, file: str, game: Game, solutions: Sequence[Solution], solver: Any, settings: Mapping[str, str]
) -> None:
    from equicore.report.page import draw

    options = comparing.share_out(settings, [each.concept for each in solutions], solver.list_solvers())
    with opened(path) as page, progress("drawing"):
        page.write(draw("standard input" if file == "-" else Path(file).name, game, solutions, solver, options))
