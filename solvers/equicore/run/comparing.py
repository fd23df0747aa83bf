"""One game under several concepts."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache

from equicore.algorithms.matched_game import MatchedGame
from equicore.inputs.game import Game, data_of, words_of
from equicore.results.comparison import Comparison, Ranges
from equicore.results.descriptor import Descriptor
from equicore.results.solution import Solution
from equicore.run.calls import list_solvers, prepare, solve
from equicore.run.registry import USUAL, Registry
from equicore.run.rounding import payable_game, read_unit
from equicore.runtime.errors import InvalidGame, quote

Solve = Callable[[str, Mapping[str, object]], Solution]  # given a concept and its options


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
    solve_one, descriptors = sharing_a_matching(game, round_to, registry), list_solvers(registry=registry)
    solutions, left_out = solve_each(solve_one, descriptors, concepts, options or {})
    for line in left_out:
        warnings.warn(line, stacklevel=2)
    return Comparison(solutions, words_of(game))


def sharing_a_matching(game: Game, round_to: object, registry: Registry | None = None) -> Solve:
    payable = game if round_to is None else payable_game(game, read_unit(round_to))
    matched = cache(lambda: MatchedGame(data_of(payable)))

    def solve_one(concept: str, options: Mapping[str, object]) -> Solution:
        return prepare(payable, concept, None, round_to, options, registry).solve(matched().afresh())

    return solve_one


def solve_each(
    solve_one: Solve, descriptors: Sequence[Descriptor], concepts: Iterable[str] | None, options: Mapping[str, object]
) -> tuple[dict[str, Solution], list[str]]:
    """Here or on a server. Also gives a line on each usual concept that refuses a game which an earlier one took."""
    offered = {each.name for each in descriptors}
    usual = [concept for concept in USUAL if concept in offered]
    if not (named := [concepts] if isinstance(concepts, str) else usual if concepts is None else list(concepts)):
        raise InvalidGame("concepts: name at least one")
    solutions, left_out = dict[str, Solution](), []
    for concept, own_options in share_out(options, named, descriptors).items():
        try:
            solutions[concept] = solve_one(concept, own_options)
        except InvalidGame as error:
            if concepts is not None or not solutions:
                raise
            left_out.append(f"left out {concept}: {str(error).removeprefix('game: ')}")
    return solutions, left_out


def ranges(game: Game) -> Ranges:
    """Each agent's lowest and highest gain for a unit: what one more unit of it adds, and one fewer takes away.

    With limits or minimums they are the ends of its least gain, and need not be those changes in the worth.
    """
    return Ranges(solve(game, "extremes"), words_of(game), data_of(game).prices_every_unit)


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
