"""Games on the wire. Nothing that is read reaches the library unchecked."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from equicore.inputs.building import build
from equicore.inputs.counting import Contradiction
from equicore.inputs.game import Game, data_of, game_of
from equicore.inputs.stated import Stated, StatedPairs, Weights
from equicore.model.agents import Agents
from equicore.model.game_data import GameData
from equicore.model.numbers import read_exact, write_number
from equicore.model.rules import Rules
from equicore.reading.sheets.numbering import number_edges
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import Array
from equicore.runtime.long_list import LongList
from equicore_wire import amounts
from equicore_wire.agents import Names, get_names, put_agents, with_ids
from equicore_wire.limits import Limits
from equicore_wire.numbers import STAGE, get_indices, get_weights, put_indices, put_packed
from equicore_wire.units import get_units, put_units
from equicore_wire.v1 import game_pb2


class Decoded(NamedTuple):
    game: Game
    warnings: list[str]

    @property
    def data(self) -> GameData:
        return data_of(self.game)


def put_game(message: game_pb2.Game, given: Game, with_names: bool = False) -> None:
    """Without the limits that it ignores, which would make an older server refuse it."""
    game = data_of(given)
    if with_names:
        put_agents(message, game.sides)
    if game.grid is not None:
        message.weight_grid = write_number(game.grid)
    if game.terms is None:
        _put_weights(message, game)
    else:
        amounts.put_terms(message.terms, game.terms)
        if (pairs := game.terms.pairs) is None:
            message.dense.rows, message.dense.columns = game.teams.shape
        else:
            _put_pairs(message.sparse, game.teams.shape, *pairs)
    put_units(message, game.units, len(game.right))


def _put_weights(message: game_pb2.Game, game: GameData) -> None:
    """As a matrix where that is no longer, and its zeros are no teams, as they would be beside a minimum."""
    teams, (rows, columns) = game.teams, game.teams.shape
    count = teams.count + np.count_nonzero(game.fixed_weights)
    if not teams.is_dense or (1 if game.has_minimums else 2) * count < rows * columns:
        left, right, weights = game.stated_teams(STAGE)
        _put_pairs(message.sparse, teams.shape, left, right)
        put_packed(message.sparse.weights.packed, weights, game.unit)
        return
    matrix = teams.matrix
    if teams.offset or len(game.fixed_weights):
        left, right, weights = game.stated_teams(STAGE)
        matrix = np.zeros(teams.shape, weights.dtype)
        matrix[left, right] = weights
    message.dense.rows, message.dense.columns = teams.shape
    put_packed(message.dense.weights.packed, matrix, game.unit)


def _put_pairs(message: game_pb2.SparseMatrix, shape: tuple[int, int], left: Array, right: Array) -> None:
    message.rows, message.columns = shape
    put_indices(message.row_indices, left)
    put_indices(message.column_indices, right)


def get_game(message: game_pb2.Game, limits: Limits) -> Decoded:
    rules = Rules(message.exact, limits.digits)
    form = message.WhichOneof("matrix")
    if form and message.teams:
        raise InvalidGame(f"game.teams: give the teams or the matrix `{form}`, not both")
    names = get_names(message, limits)
    stated = _from_matrix(message, form, names, rules, limits) if form else _from_teams(message, names, rules, limits)
    stated.sides, stated.units = with_ids(stated.sides, message, limits), get_units(message, stated, rules, limits)
    stated.name, stated.keeps_weights = "game.{}".format, False
    if message.weight_grid:
        stated.grid = read_exact(message.weight_grid, "game.weight_grid", limits.digits)
    try:
        game = game_of(build(stated, rules))
    except Contradiction as error:
        raise InvalidGame(f"game.{error}") from None
    return Decoded(game, [*(doubt.text for doubt in rules.doubts), *filter(None, [rules.emptiness])])


def _from_teams(message: game_pb2.Game, names: Names, rules: Rules, limits: Limits) -> Stated:
    has_terms = message.HasField("terms")
    sides, left, right, cells = _number_teams(message.teams, names, limits, _terms_of if has_terms else _weight_of)
    stated = Stated(sides, pairs=StatedPairs(right, left, locate="game.teams[{}]".format))
    if has_terms:
        in_teams = LongList(value for value, _ in cells), LongList(cost for _, cost in cells)
        amounts.get_terms(message.terms, in_teams, stated, rules, limits)
    else:
        stated.weights = Weights(cells, "game.teams[{}].weight".format)
    return stated


def _from_matrix(message: game_pb2.Game, form: str, names: Names, rules: Rules, limits: Limits) -> Stated:
    matrix, has_terms = getattr(message, form), message.HasField("terms")
    if has_terms and matrix.weights.ListFields():
        raise InvalidGame(f"game.{form}.weights: give weights or terms, not both")
    stated, (rows, columns) = Stated(_matrix_sides(matrix, form, names, limits)), (matrix.rows, matrix.columns)
    if form == "dense":
        limits.check_teams(rows * columns, "game.dense")
    if has_terms:
        if form == "sparse":
            count = len(matrix.row_indices.values) or len(matrix.row_indices.packed) // 4
            limits.check_teams(count, "game.sparse")
            stated.pairs = _sparse_pairs(matrix, count)
        amounts.get_terms(message.terms, ((), ()), stated, rules, limits)
        return stated
    cells, unit, field = get_weights(matrix.weights, f"game.{form}.weights", limits)
    if form == "sparse":
        stated.pairs = _sparse_pairs(matrix, len(cells))
    elif len(cells) != rows * columns:
        raise InvalidGame(f"{field}: {len(cells):,} weights for {rows:,} rows of {columns:,} columns")
    elif isinstance(cells, np.ndarray):
        cells = cells.reshape(rows, columns)
    stated.weights = Weights(cells, (field + "[{}]").format, unit)
    return stated


def _matrix_sides(matrix: Any, form: str, names: Names, limits: Limits) -> tuple[Agents, Agents]:
    limits.check_agents(matrix.rows, f"game.{form}.rows")
    limits.check_agents(matrix.columns, f"game.{form}.columns")
    return Agents.checked(names[0], "game.left", matrix.rows), Agents.checked(names[1], "game.right", matrix.columns)


def _number_teams(
    teams: Sequence[game_pb2.Team], names: Names, limits: Limits, read: Callable[[game_pb2.Team, int], object]
) -> tuple[tuple[Agents, Agents], Array, Array, Sequence[Any]]:
    limits.check_teams(len(teams), "game.teams")
    for side, given in zip(("game.left", "game.right"), names, strict=True):
        Agents.checked(given, side)

    def edges() -> Iterator[tuple[str, str, object]]:
        for number, team in enumerate(teams):
            left, right = team.left, team.right
            if not left or not right:
                raise InvalidGame(f"game.teams[{number}].{'right' if left else 'left'}: the name is empty")
            yield left, right, read(team, number)

    numbered = number_edges(edges(), *names, "game.teams[{}]".format)
    for agents in numbered[0]:
        limits.check_names(agents.ids, "game.teams")  # type: ignore[arg-type]
    return numbered


def _weight_of(team: game_pb2.Team, number: int) -> str:
    if team.value or team.cost:
        raise InvalidGame(f"game.teams[{number}].{'value' if team.value else 'cost'}: it needs `game.terms`")
    return team.weight


def _terms_of(team: game_pb2.Team, number: int) -> tuple[str, str]:
    if team.weight:
        raise InvalidGame(f"game.teams[{number}].weight: give weights or terms, not both")
    return team.value, team.cost


def _sparse_pairs(matrix: game_pb2.SparseMatrix, count: int) -> StatedPairs:
    rows = get_indices(matrix.row_indices, "game.sparse.row_indices", count, matrix.rows)
    return StatedPairs(get_indices(matrix.column_indices, "game.sparse.column_indices", count, matrix.columns), rows)
