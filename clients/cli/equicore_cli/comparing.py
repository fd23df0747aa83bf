"""Solves one market under several concepts, here or on a server, and draws its page."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import equicore
from equicore import Game, InvalidGame, Solution
from equicore.run.comparing import left_out, share_out, usual_among
from equicore.run.probes import probed
from equicore_cli.output import note, opened
from equicore_cli.progress import progress


def solve_each(
    solver: Any, game: Game, concepts: Sequence[str], round_to: str | None, settings: Mapping[str, str]
) -> list[Solution]:
    """Without `concepts`, under the usual ones that can take the game."""
    if solver is equicore:
        with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
            solutions = equicore.compare(game, concepts or None, round_to=round_to, options=settings)
        for each in caught:
            note(str(each.message))
        return list(solutions.values())
    descriptors, found = solver.list_solvers(), []
    named = list(dict.fromkeys(concepts)) or usual_among(descriptors)
    for concept, options in share_out(settings, named, descriptors).items():
        try:
            found.append(solve_one(solver, game, concept, round_to=round_to, options=options))
        except InvalidGame as error:
            if concepts or not found:
                raise
            note(left_out(concept, error))
    return found


def solve_one(solver: Any, game: Game, concept: str, **choices: Any) -> Solution:
    """If a server solves it, that is also asked whether the prices depend on an assumed value."""
    again = {key: choices[key] for key in ("round_to", "options")}
    return probed(solver.solve(game, concept, **choices), game, lambda other: solver.solve(other, concept, **again))


def write_report(
    path: Path, file: str, game: Game, solutions: Sequence[Solution], solver: Any, settings: Mapping[str, str]
) -> None:
    from equicore.report.page import draw

    options = share_out(settings, [each.concept for each in solutions], solver.list_solvers())
    with opened(path) as page, progress("drawing"):
        page.write(draw("standard input" if file == "-" else Path(file).name, game, solutions, solver, options))
