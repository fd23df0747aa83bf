"""One self-contained HTML page: the deals, the other splits, the ranges, and last the algorithm's replay."""

from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from equicore import InvalidGame, Solution
from equicore.results import deals
from equicore.runtime.errors import printable
from equicore_cli.markets import Market
from equicore_cli.merging import merge
from equicore_cli.output import opened
from equicore_cli.progress import progress
from equicore_cli.report import repair, splits

_LARGEST = 1e300  # the page sorts and draws in doubles
_NAMED = 10, 1_000  # of those with no deal: at first, and on request


def write_report(
    path: Path, file: str, market: Market, solutions: list[Solution], solver: Any, options: dict[str, dict[str, str]]
) -> None:
    """The first solution is the chosen one. `solver` is the library or a client, and `options` are each concept's."""
    (game, words), chosen = market, solutions[0]
    if chosen.worth > _LARGEST:
        raise InvalidGame(f"--html: the page takes a worth of at most {_LARGEST:g}")
    with opened(path) as page, progress("drawing"):
        ends = next((each for each in solutions if each.concept == "extremes"), None) or solver.solve(game, "extremes")
        descriptors = {each.name: each for each in solver.list_solvers()}
        data: dict[str, Any] = {
            "pairs": [[printable(str(agent)) for agent in pair] for pair in chosen.matching],
            "headings": deals.deals_table(chosen.matching, chosen.imputation, words).headings,
            "splits": [splits.describe(each, words) for each in merge(solutions, descriptors, words)],
            "ranges": splits.ranges(ends),
            "replay": repair.describe(market, solutions, descriptors, solver, options)
            if repair.suits(game, chosen)
            else None,
        }
        template = Environment(autoescape=True, undefined=StrictUndefined).from_string(_asset("page.html"))
        context = {
            "title": printable("standard input" if file == "-" else Path(file).name),
            "headline": deals.headline(chosen),
            "left_out": list(zip(*(deals.left_out(chosen.matching, words, most) for most in _NAMED), strict=True)),
            "payer": None if game.buyers is None else int(game.buyers == "right"),
            "per_unit": deals.has_quantities(chosen.imputation),
            "is_unique": chosen.unique or len({*map(tuple, data["ranges"]["ends"])}) == 1,
            "script": Markup("\n".join(map(_asset, ("deals.js", "replay.js")))),
        }
        page.write(template.render(context, data=data, game=game, words=words, style=Markup(_asset("page.css"))))


def _asset(name: str) -> str:
    return files(__name__).joinpath(name).read_text("utf-8")
