"""The `Game` that users build."""

import warnings
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from equicore.inputs import graphs
from equicore.inputs.bare_weights import from_edges, from_matrix
from equicore.inputs.building import build
from equicore.inputs.stated import Stated
from equicore.inputs.values_and_costs import from_values, side_of_buyers
from equicore.model.agents import SIDES
from equicore.model.bulk import common_unit
from equicore.model.columns import stated_quantities
from equicore.model.game_data import GameData
from equicore.model.rules import Rules
from equicore.model.units import KEYWORDS
from equicore.presentation.words import Words
from equicore.reading.context import Options
from equicore.reading.notes import is_caveat
from equicore.reading.sheets.frames import is_frame, turned_like
from equicore.results.imputation import AgentAmounts
from equicore.runtime.errors import InvalidGame
from equicore.runtime.optional import needed_for


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Game:
    """A two-sided market: agents, and the surplus (*weight*) of each pair (*team*) that can form.

    Build one with a `from_` method or `equicore.read_game`. It is immutable and can be pickled.

    An agent with the *quantity* k is k identical agents, and one with 0 sits out. Each side's quantities are a
    number, a sequence, or a mapping or Series by id. They are 1 by default, and may be `math.inf`.

    `pair_limits` are the most that single pairs may trade: a number, a matrix, or a mapping by (left, right). A blank
    is no limit, and 0 bars the pair. `fixed` maps (left, right) to the units of a deal that is made already. Each
    side's minimums are given like its quantities, or as "all"; they are 0 by default.
    """

    _data: GameData
    _words: Words | None
    notes: tuple[str, ...]
    """How a file or a frame was read: what was taken for what, set aside or doubted."""

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("build a game with Game.from_matrix, from_edges, from_values or from_networkx, or read_game")

    @staticmethod
    def from_matrix(
        matrix: Any,
        left: Iterable[Hashable] | None = None,
        right: Iterable[Hashable] | None = None,
        *,
        exact: bool = False,
        left_quantities: Any = None,
        right_quantities: Any = None,
        pair_limits: Any = None,
        fixed: Any = None,
        left_minimums: Any = None,
        right_minimums: Any = None,
    ) -> "Game":
        """From nested lists, a NumPy array, a SciPy sparse matrix or a DataFrame; rows are the left side.

        Ids default to a DataFrame's labels, else 0, 1, …. With `exact`, no number is ever rounded.
        A frame of pandas, polars or Arrow is read like a file, so its totals and other margins are no agents.
        """
        keywords = locals()
        if is_frame(matrix):
            return _from_frame(matrix, "matrix", (left, right), exact, keywords)
        rules = Rules(exact)
        return _finish(from_matrix(matrix, left, right, keywords, rules), rules)

    @staticmethod
    def from_edges(
        edges: Iterable[Sequence[Any]],
        left: Iterable[Hashable] | None = None,
        right: Iterable[Hashable] | None = None,
        *,
        exact: bool = False,
        left_quantities: Any = None,
        right_quantities: Any = None,
        pair_limits: Any = None,
        fixed: Any = None,
        left_minimums: Any = None,
        right_minimums: Any = None,
    ) -> "Game":
        """From (left id, right id, weight) triples, or a frame whose columns are found as in a file.

        `left` and `right` list a side in full, to fix its order or to add agents that have no team.
        """
        keywords = locals()
        if is_frame(edges):
            return _from_frame(edges, "edges", (left, right), exact, keywords)
        rules = Rules(exact)
        return _finish(from_edges(edges, left, right, keywords, rules), rules)

    @staticmethod
    def from_networkx(
        graph: Any,
        left: Iterable[Hashable] | None = None,
        *,
        weight: str | None = "weight",
        exact: bool = False,
        left_quantities: Any = None,
        right_quantities: Any = None,
        pair_limits: Any = None,
        fixed: Any = None,
        left_minimums: Any = None,
        right_minimums: Any = None,
    ) -> "Game":
        """From a bipartite graph whose edges have the attribute `weight` (None weighs each edge 1).

        The left side is `left`; else the nodes with `bipartite=0`; else the sources of directed edges;
        else the first node of each connected part and those an even number of steps from it.
        """
        keywords = locals()
        rules = Rules(exact)
        return _finish(graphs.from_graph(graph, left, weight, keywords, rules), rules)

    @staticmethod
    def from_values(
        values: Any = None,
        costs: Any = None,
        buyers: Literal["left", "right"] = "left",
        *,
        left: Iterable[Hashable] | None = None,
        right: Iterable[Hashable] | None = None,
        exact: bool = False,
        left_quantities: Any = None,
        right_quantities: Any = None,
        pair_limits: Any = None,
        fixed: Any = None,
        left_minimums: Any = None,
        right_minimums: Any = None,
    ) -> "Game":
        """From what a unit is worth to its buyer and what it costs its seller. Solutions then have prices.

        Each is a number; a sequence or a mapping with one for each buyer (values) or seller (costs); a matrix
        whose rows are the left side; or a mapping from (left id, right id), or a frame of such edges.
        A blank, None, NaN, an infinite cost,
        or a pair that such a mapping or a sparse matrix leaves out, is barred. Costs are 0 by default.

        With costs alone, as many units as possible are matched, at the least cost. See `assumed_value`.
        Unless ids are given, a frame's totals are set aside, and its margins give what the other arguments do not.
        """
        given, rules = _only_keywords(locals()), Rules(exact)
        given |= {"value": values, "cost": turned_like(costs, values)}
        notes: tuple[str, ...] = ()
        if is_frame(values) or is_frame(costs):
            from equicore.inputs.drafts.frames import take_margins

            if (reading := take_margins(given, (left, right), side_of_buyers(buyers))) is not None:
                reading.warn("")
                notes = reading.report()
        return _finish(from_values(given["value"], given["cost"], buyers, (left, right), given, rules), rules, notes)

    def to_json(self) -> str:
        """The whole market, exactly. `read_game` reads it back, from a file or as it is.

        An id that is not text, a number or a tuple of those is saved as its text.
        """
        from equicore.inputs.saved_games import write_game

        return write_game(self._data, words_of(self), self.notes)

    def to_networkx(self) -> Any:
        """A graph with `bipartite` and exact `weight` attributes.

        If an id stands on both sides, every node is `("left", id)` or `("right", id)`. Nodes keep their
        `quantity`, if the game has any. Values, costs, limits, minimums and fixed deals are left out.
        """
        quantities = None if self._data.quantities is None else (self.left_quantities, self.right_quantities)
        with needed_for("to_networkx"):
            return graphs.to_graph(self.left, self.right, self.edges(), quantities)

    @property
    def left(self) -> Sequence[Hashable]:
        return self._data.left.ids

    @property
    def right(self) -> Sequence[Hashable]:
        return self._data.right.ids

    @property
    def left_quantities(self) -> AgentAmounts:
        return AgentAmounts(stated_quantities(self._data, 0))

    @property
    def right_quantities(self) -> AgentAmounts:
        return AgentAmounts(stated_quantities(self._data, 1))

    @property
    def buyers(self) -> str | None:
        """The side that pays: "left" or "right". None for a game of bare weights."""
        return None if self._data.terms is None else SIDES[self._data.terms.buyers]

    @property
    def assumed_value(self) -> Fraction | None:
        """For a game of costs alone, what each unit is taken to be worth.

        It is one last decimal place above the dearest cost. If barred pairs make that too little for the most
        units to be matched, its distance from the cheapest cost is doubled until it is enough. A cost such as 1e18,
        which no best matching uses and which would round the others away, bars its pair and does not count.
        """
        return None if self._data.terms is None else self._data.terms.assumed_value

    @property
    def weight_grid(self) -> Fraction | None:
        """What the weights were rounded to multiples of, or None if rounding changed none."""
        return self._data.grid

    @property
    def team_count(self) -> int:
        fixed = () if self._data.constraints is None else self._data.constraints.fixed.lots
        return self._data.teams.count + int(np.count_nonzero(fixed))

    def weight(self, left: Hashable, right: Hashable) -> Fraction:
        """A pair's weight, 0 if it is no team. Raises KeyError for an unknown id."""
        return self._data.weight_at(self._data.left.position(left), self._data.right.position(right))

    def edges(self) -> Iterator[tuple[Hashable, Hashable, Fraction]]:
        """Every team as (left id, right id, weight), in the agents' order."""
        teams = self._data.stated_teams("listing teams")
        order = np.lexsort((teams.right, teams.left))
        for row, column, numerator in zip(*(array[order].tolist() for array in teams), strict=True):
            yield self.left[row], self.right[column], numerator * self._data.unit

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Game):
            return NotImplemented
        mine, theirs = self._data, other._data
        if (mine.sides, self.team_count, self.buyers) != (theirs.sides, other.team_count, other.buyers):
            return False
        if mine.lot != theirs.lot or not all(
            np.array_equal(mine.stated_lots(side), theirs.stated_lots(side)) for side in (0, 1)
        ):
            return False
        same_teams = all(one == another for one, another in zip(self.edges(), other.edges(), strict=True))
        return same_teams and _have_the_same_costs(mine, theirs) and _have_the_same_constraints(mine, theirs)

    def __hash__(self) -> int:
        largest = self._data.teams.largest * self._data.unit if self._data.constraints is None else None
        return hash((len(self.left), len(self.right), largest))

    def __repr__(self) -> str:
        return f"<Game: {len(self.left)} left, {len(self.right)} right, {self.team_count} teams>"


def _have_the_same_costs(one: GameData, other: GameData) -> bool:
    """For games that have the same teams."""
    if one.terms is None or other.terms is None:
        return True
    left, right, _ = one.stated_teams("listing teams")
    costs = one.terms.costs_at(left, right), other.terms.costs_at(left, right)
    unit = common_unit(costs[0].unit, costs[1].unit)
    return np.array_equal(costs[0].in_unit(unit), costs[1].in_unit(unit))


def _have_the_same_constraints(one: GameData, other: GameData) -> bool:
    if one.constraints is None or other.constraints is None:
        return one.constraints is other.constraints
    left, right, _ = one.teams.listed("listing teams")
    mine, theirs = (
        [*each.minimums, *each.fixed, each.binding_limits_at(left, right)]
        for each in (one.constraints, other.constraints)
    )
    return all(map(np.array_equal, mine, theirs))


def _only_keywords(arguments: Mapping[str, Any]) -> dict[str, Any]:
    return {name: arguments[name] for name in KEYWORDS}


def _finish(stated: Stated, rules: Rules, notes: tuple[str, ...] = ()) -> Game:
    data = build(stated, rules)
    for doubt in rules.doubts:
        warnings.warn(doubt.text, doubt.category, stacklevel=3)
    if rules.emptiness is not None:
        warnings.warn(rules.emptiness, stacklevel=3)
    return game_of(data, notes)


def _from_frame(frame: Any, layout: str, ids: tuple[Any, Any], exact: bool, keywords: Mapping[str, Any]) -> Game:
    from equicore.inputs.drafts.finishing import words_for
    from equicore.inputs.drafts.frames import read_frame

    data, reading = read_frame(frame, ids, Options(layout=layout, exact=exact, **_only_keywords(keywords)))
    reading.warn("", stacklevel=4)
    return game_of(data, reading.report(), words_for(data, reading))


def game_of(data: GameData, notes: tuple[str, ...] = (), words: Words | None = None) -> Game:
    game = object.__new__(Game)
    vars(game).update(_data=data, _words=words, notes=notes)
    return game


def data_of(game: object) -> GameData:
    """What a caller's game holds. Anything else is refused."""
    if not isinstance(game, Game):
        raise InvalidGame(f"game: expected a Game, such as Game.from_matrix gives, not {type(game).__name__}")
    return game._data  # noqa: SLF001  (the one way in, so that no public attribute is needed)


def doubts_of(game: Game) -> tuple[str, ...]:
    """Those of its notes that tell of a doubt, or of something that was set aside."""
    return tuple(filter(is_caveat, game.notes))


def words_of(game: Game) -> Words:
    """What its file or frame calls the sides; else what any market's are called."""
    return vars(game)["_words"] or Words.of_market(game.buyers)
