"""One self-contained HTML page that compares the concepts."""

from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from equicore import Game, InvalidGame, Solution
from equicore.inputs.game import data_of
from equicore.runtime.errors import printable
from equicore_cli.report import charts, repair
from equicore_cli.solutions import SUMMARY
from equicore_cli.tables import figure

_LARGEST = 1e300  # they are drawn in doubles


def render(title: str, game: Game, solutions: list[Solution], solver: Any, options: dict[str, dict[str, str]]) -> str:
    """`solver` is the library or a client, and `options` are those of each concept."""
    ends = next((each for each in solutions if each.concept == "extremes"), None) or solver.solve(game, "extremes")
    if ends.worth > _LARGEST:
        raise InvalidGame(f"--html: the charts take a worth of at most {_LARGEST:g}")
    splits = {label: each for solution in solutions for label, each in solution.imputations.items()}
    chosen = {label: each for label, each in splits.items() if label not in ends.imputations} or splits
    market = charts.Market(game, chosen, *ends.imputations.values())
    figures = {"sorted": charts.sorted_profits(market), "ranges": charts.core_ranges(market)}
    runs = repair.describe(game, solutions, solver, options) if repair.is_small(game) else None
    summaries = [
        (printable(label), [figure(getattr(each, key), solution.approximate) for key in SUMMARY])
        for solution in solutions
        for label, each in solution.imputations.items()
    ]
    template = Environment(autoescape=True, undefined=StrictUndefined).from_string(_asset("page.html"))
    return template.render(
        title=printable(title),
        game=game,
        worth=figure(ends.worth),
        per_unit=data_of(game).quantities is not None,
        assumed=figure(game.assumed_value),
        pairs=len(ends.matching),
        headings=[key.replace("_", " ") for key in SUMMARY],
        summaries=summaries,
        essential=len(market.names),
        drawn=min(len(market.names), charts.MOST_POINTS),
        largest_replay=repair.MOST_AGENTS,
        data={"figures": figures, "repair": runs},
        plotly=Markup(get_plotlyjs()),
        script=Markup(_asset("page.js")),
    )


def _asset(name: str) -> str:
    return files(__name__).joinpath(name).read_text("utf-8")
