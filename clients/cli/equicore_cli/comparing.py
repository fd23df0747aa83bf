"""Solves one market under several concepts."""

from typing import Any

from equicore import Game, InvalidGame
from equicore.runtime.errors import quote
from equicore_cli.output import note

_USUAL = ("leximin", "leximax", "min-spread", "fair-division", "nucleolus", "nash-welfare", "extremes")


def share_out(settings: dict[str, str], concepts: list[str], solver: Any) -> dict[str, dict[str, str]]:
    """Each option goes to the concepts that declare it."""
    declared = {each.name: each.options for each in solver.list_solvers()} if settings else {}
    shares = {
        concept: {each.name: settings[each.name] for each in declared.get(concept, ()) if each.name in settings}
        for concept in concepts
    }
    for unused in sorted(set(settings).difference(*shares.values())):
        raise InvalidGame(f"--option: none of these concepts has the option {quote(unused)}")
    return shares


def usual_concepts(solver: Any, game: Game) -> list[str]:
    limits = {each.name: each.max_pairs for each in solver.list_solvers()}
    concepts = []
    for concept in _USUAL:
        if limits.get(concept) is not None and min(len(game.left), len(game.right)) > limits[concept]:
            note(f"left out {concept}, which takes at most {limits[concept]:,} agents on the smaller side")
        elif concept in limits:
            concepts.append(concept)
    return concepts
