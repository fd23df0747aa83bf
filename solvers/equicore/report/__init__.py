"""One self-contained HTML page: the deals, the other splits, the ranges, and last the algorithm's replay."""

import html
import os
import warnings
from collections.abc import Mapping
from pathlib import Path

from equicore.inputs.game import Game, data_of
from equicore.run import calls
from equicore.run.comparing import compare
from equicore.runtime.optional import needed_for
from equicore.saving.whole_files import whole_file


class Report:
    """A page that needs no network. It shows itself in a notebook."""

    def __init__(self, page: str) -> None:
        self._page = page

    def save(self, path: str | os.PathLike[str]) -> None:
        with whole_file(Path(path)) as file:
            file.write(self._page)

    def __repr__(self) -> str:
        return "<Report: show it in a notebook, or call its save(path)>"

    def _repr_html_(self) -> str:
        """In a frame of its own, so that its styles and scripts do not reach the notebook."""
        frame = 'title="The deals" sandbox="allow-scripts" style="width:100%;height:50rem;border:0"'
        return f'<iframe {frame} srcdoc="{html.escape(self._page)}"></iframe>'


def report(
    game: Game, concept: str = "leximin", *, round_to: object = None, options: Mapping[str, object] | None = None
) -> Report:
    """The page for a game: its deals under `concept`, with the built-in concepts beside it."""
    data_of(game)
    with needed_for("report"):
        from equicore.report.page import draw

    chosen = calls.solve(game, concept, round_to=round_to, options=options)
    with warnings.catch_warnings(action="ignore"):  # the page leaves out a concept that cannot take the game
        others = compare(game, round_to=round_to)
    solutions = [chosen, *(each for name, each in others.items() if name != concept)]
    return Report(draw("The market", game, solutions, calls, {concept: options}))
