"""One game under several concepts."""

import warnings
from collections.abc import Iterable, Mapping, Sequence

from equicore.algorithms.best_matching import match_game
from equicore.inputs.game import Game, data_of, words_of
from equicore.results.comparison import Comparison, Ranges
from equicore.results.descriptor import Descriptor
from equicore.results.solution import Solution
from equicore.run.calls import list_solvers, solve
from equicore.run.options import read_options
from equicore.run.registry import Registry, default_registry
from equicore.run.rounding import payable_game, read_unit
from equicore.run.runner import Run
from equicore.runtime.errors import InvalidGame, Unsuitable, quote

USUAL = ("leximin", "leximax", "min-spread", "fair-division", "nucleolus", "nash-welfare", "extremes")


def compare(
    game: Game,
    concepts: Iterable[str] | None = None,
    *,
    round_to: object = None,
    options: Mapping[str, object] | None = None,
    registry: Registry | None = None,
) -> Comparison:
    """Solve under several concepts, from one matching. Each option goes to the concepts that declare it.

    By default they are the built-in ones, less any that cannot take this game; there is a warning for each of those.
    """
    registry = default_registry() if registry is None else registry
    descriptors = list_solvers(registry=registry)
    named = [concepts] if isinstance(concepts, str) else usual_among(descriptors) if concepts is None else concepts
    solvers = {concept: registry.get(concept) for concept in named}
    if not solvers:
        raise InvalidGame("concepts: name at least one")
    shares = share_out(options or {}, list(solvers), descriptors)
    payable = game if round_to is None else payable_game(game, read_unit(round_to))
    matched, solutions = match_game(data_of(payable)), dict[str, Solution]()
    for concept, solver in solvers.items():
        try:
            run = Run(payable, solver, None, round_to, read_options(solver.descriptor, shares[concept]))
            solutions[concept] = run.solve(matched.afresh())
        except Unsuitable as error:
            if concepts is not None:
                raise
            warnings.warn(left_out(concept, error), stacklevel=2)
    return Comparison(solutions, words_of(game))


def ranges(game: Game) -> Ranges:
    """Each agent's lowest and highest gain for a unit: what one more unit of it adds, and one fewer takes away.

    With limits or minimums they are the ends of its least gain, and need not be those changes in the worth.
    """
    return Ranges(solve(game, "extremes"), words_of(game), data_of(game).is_bounded)


def usual_among(descriptors: Sequence[Descriptor]) -> list[str]:
    offered = {each.name for each in descriptors}
    return [concept for concept in USUAL if concept in offered]


def left_out(concept: str, error: InvalidGame) -> str:
    return f"left out {concept}: {str(error).removeprefix('game: ')}"


def share_out(
    options: Mapping[str, object], concepts: Sequence[str], descriptors: Sequence[Descriptor]
) -> dict[str, dict[str, object]]:
    declared = {each.name: [option.name for option in each.options] for each in descriptors}
    shares = {
        concept: {name: options[name] for name in declared.get(concept, ()) if name in options} for concept in concepts
    }
    if unused := sorted(set(options).difference(*shares.values())):
        raise InvalidGame(f"options: none of these concepts has the option {quote(unused[0])}")
    return shares
