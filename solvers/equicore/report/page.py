"""Fills the page's template."""

from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from equicore.inputs.game import Game, data_of, doubts_of, words_of
from equicore.inputs.reworking import with_value_on_unit
from equicore.presentation.deals import deals_table, margin_tables
from equicore.report import repair, splits
from equicore.results.merging import merge
from equicore.results.solution import Solution, outcome_of
from equicore.runtime.errors import InvalidGame, printable

_LARGEST = 1e300  # the page sorts and draws in doubles
_NAMED = 10, 1_000  # of those with no deal: at first, and on request


def draw(title: str, game: Game, solutions: Sequence[Solution], solver: Any, options: Mapping[str, Any]) -> str:
    """The first solution is the chosen one. `solver` is the library or a client, and `options` are each concept's."""
    words, chosen = words_of(game), solutions[0]
    if abs(chosen.worth) > _LARGEST:
        raise InvalidGame(f"the page takes a worth of at most {_LARGEST:g}")
    game = game if chosen.rounded_to is None else with_value_on_unit(game, chosen.rounded_to)
    extremes = next((each for each in solutions if each.concept == "extremes"), None) or solver.solve(game, "extremes")
    outcome, ends = outcome_of(chosen, words), outcome_of(extremes, words)
    descriptors = {each.name: each for each in solver.list_solvers()}
    margins_meaning, margins = margin_tables(ends, data_of(game).prices_every_unit)
    merged, first = merge(solutions, descriptors, words), outcome.splits[outcome.first]
    data: dict[str, Any] = {
        "pairs": [[printable(str(agent)) for agent in pair] for pair in chosen.matching],
        "headings": deals_table(outcome, outcome.first).headings,
        "splits": [splits.describe(each) for each in merged],
        "ranges": splits.ranges(ends),
        "margins": [*map(splits.in_full, margins)],
        "replay": repair.describe(game, solutions, descriptors, solver, options)
        if repair.suits(game, chosen)
        else None,
    }
    context = {
        "title": printable(title),
        "outcome": outcome,
        "shortfall": list(zip(*map(outcome.shortfall, _NAMED), strict=True)),
        "left_out": list(zip(*map(outcome.left_out, _NAMED), strict=True)),
        "doubts": [*map(printable, doubts_of(game))],
        "payer": outcome.buyers,
        "per_unit": first.has_quantities,
        "is_unique": chosen.unique or len({*map(tuple, data["ranges"]["ends"])}) == 1,
        "prices_units": data_of(game).prices_every_unit,
        "has_constraints": data_of(game).constraints is not None,
        "has_fixed": first.is_fixed.any(),
        "has_loss": any(each.numerators.min(initial=0) < 0 for each in first.gains),
        "margins_meaning": margins_meaning,
        "script": Markup("\n".join(map(_asset, ("deals.js", "replay.js")))),
    }
    return fill("page.html", **context, data=data, game=game, words=words)


def fill(template: str, **context: Any) -> str:
    """One of this folder's templates, with the styles that they share. All text is escaped."""
    environment = Environment(autoescape=True, undefined=StrictUndefined)
    return environment.from_string(_asset(template)).render(context, style=Markup(_asset("page.css")))


def _asset(name: str) -> str:
    return files("equicore.report").joinpath(name).read_text("utf-8")
