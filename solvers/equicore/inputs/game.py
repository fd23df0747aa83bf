"""The `Game` that users build."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from equicore.inputs import building, graphs
from equicore.inputs.edges import from_edges
from equicore.inputs.matrices import from_matrix
from equicore.inputs.weights.numerators import Rules
from equicore.model.game_data import GameData
from equicore.runtime.errors import InvalidGame


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Game:
    """A two-sided market: agents, and the surplus (*weight*) of each pair (*team*) that can form.

    Build one with a `from_` method or `equicore.read_game`. It is immutable and can be pickled.
    """

    _data: GameData

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("build a game with Game.from_matrix, Game.from_edges, Game.from_networkx or read_game")

    @staticmethod
    def from_matrix(
        matrix: Any,
        left: Iterable[Hashable] | None = None,
        right: Iterable[Hashable] | None = None,
        *,
        exact: bool = False,
    ) -> "Game":
        """From nested lists, a NumPy array, a SciPy sparse matrix or a DataFrame; rows are the left side.

        Ids default to a DataFrame's labels, else 0, 1, …. With `exact`, no weight is ever rounded.
        """
        return assemble(from_matrix(matrix, left, right, Rules(exact)))

    @staticmethod
    def from_edges(
        edges: Iterable[Sequence[Any]],
        left: Iterable[Hashable] | None = None,
        right: Iterable[Hashable] | None = None,
        *,
        exact: bool = False,
    ) -> "Game":
        """From (left id, right id, weight) triples.

        `left` and `right` list a side in full, to fix its order or to add agents that have no team.
        """
        return assemble(from_edges(edges, left, right, Rules(exact)))

    @staticmethod
    def from_networkx(
        graph: Any, left: Iterable[Hashable] | None = None, *, weight: str | None = "weight", exact: bool = False
    ) -> "Game":
        """From a bipartite graph whose edges have the attribute `weight` (None weighs each edge 1).

        The left side is `left`; else the nodes with `bipartite=0`; else the sources of directed edges;
        else the first node of each connected part and those an even number of steps from it.
        """
        return assemble(graphs.from_graph(graph, left, weight, Rules(exact)))

    def to_networkx(self) -> Any:
        """A graph with `bipartite` and exact `weight` attributes.

        If an id stands on both sides, every node is `("left", id)` or `("right", id)`.
        """
        return graphs.to_graph(self.left, self.right, self.edges())

    @property
    def left(self) -> Sequence[Hashable]:
        return self._data.left.ids

    @property
    def right(self) -> Sequence[Hashable]:
        return self._data.right.ids

    @property
    def weight_grid(self) -> Fraction | None:
        """What the weights were rounded to multiples of, or None if rounding changed none."""
        return self._data.grid

    @property
    def team_count(self) -> int:
        return int(np.count_nonzero(self._data.teams.rows.weight))

    def weight(self, left: Hashable, right: Hashable) -> Fraction:
        """A pair's weight, 0 if it is no team. Raises KeyError for an unknown id."""
        return self._data.weight_at(self._data.left.position(left), self._data.right.position(right))

    def edges(self) -> Iterator[tuple[Hashable, Hashable, Fraction]]:
        """Every team as (left id, right id, weight), in the agents' order."""
        teams = self._data.teams.listed("listing teams")
        order = np.lexsort((teams.right, teams.left))
        for row, column, numerator in zip(*(array[order].tolist() for array in teams), strict=True):
            yield self.left[row], self.right[column], numerator * self._data.unit

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Game):
            return NotImplemented
        same_size = self._data.sides == other._data.sides and self.team_count == other.team_count
        return same_size and all(mine == theirs for mine, theirs in zip(self.edges(), other.edges(), strict=True))

    def __hash__(self) -> int:
        return hash((len(self.left), len(self.right), self._data.teams.largest * self._data.unit))

    def __repr__(self) -> str:
        return f"<Game: {len(self.left)} left, {len(self.right)} right, {self.team_count} teams>"


def assemble(parts: building.Parts) -> Game:
    game, (left, right, teams, weights) = object.__new__(Game), parts
    vars(game).update(_data=GameData(left, right, teams, weights.unit, weights.grid))
    return game


def data_of(game: object) -> GameData:
    """What a caller's game holds. Anything else is refused."""
    if not isinstance(game, Game):
        raise InvalidGame(f"game: expected a Game, such as Game.from_matrix gives, not {type(game).__name__}")
    return game._data  # noqa: SLF001  (the one way in, so that no public attribute is needed)
