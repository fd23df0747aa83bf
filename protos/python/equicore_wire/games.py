"""Games on the wire. Nothing that is read reaches the library unchecked."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from equicore.inputs import storing
from equicore.inputs.game import Game, assemble, data_of
from equicore.inputs.open_market import with_units
from equicore.inputs.signed import from_cells, needs_signs
from equicore.inputs.weights import read_weights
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
from equicore_wire.stated_weights import stated_weights
from equicore_wire.units import get_units, put_units
from equicore_wire.v1 import game_pb2


class Decoded(NamedTuple):
    game: Game
    warnings: list[str]

    @property
    def data(self) -> GameData:
        return data_of(self.game)


def put_game(message: game_pb2.Game, given: Game, with_names: bool = False) -> None:
    """The game is sent as it is stored, so the server does just what the library would."""
    game = data_of(given)
    teams = game.teams
    if with_names:
        put_agents(message, game.sides)
    if game.grid is not None:
        message.weight_grid = write_number(game.grid)
    if game.terms is not None:
        amounts.put_terms(message.terms, game.terms)
        if game.terms.cells is None:
            message.dense.rows, message.dense.columns = teams.shape
        else:
            _put_pairs(message.sparse, teams.shape, *np.divmod(game.terms.cells, max(game.terms.width, 1)))
    elif game.constraints is not None:
        _put_stated_weights(message, game)
    elif teams.is_dense:
        message.dense.rows, message.dense.columns = teams.shape
        put_packed(message.dense.weights.packed, teams.matrix, game.unit)
    else:
        left, right, weights = teams.listed(STAGE)
        _put_pairs(message.sparse, teams.shape, left, right)
        put_packed(message.sparse.weights.packed, weights, game.unit)
    put_units(message, game)


def _put_stated_weights(message: game_pb2.Game, game: GameData) -> None:
    (left, right, weights), is_matrix = stated_weights(game)
    if is_matrix:
        matrix = np.zeros(game.teams.shape, weights.dtype)
        matrix[left, right] = weights
        message.dense.rows, message.dense.columns = matrix.shape
        put_packed(message.dense.weights.packed, matrix, game.unit)
    else:
        _put_pairs(message.sparse, game.teams.shape, left, right)
        put_packed(message.sparse.weights.packed, weights, game.unit)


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
    if message.HasField("terms"):
        parts = amounts.get_terms(message, _listed_pairs(message, form, names, limits), rules, limits)
    else:
        parts = _from_weights(message, form, names, rules, limits)
    weights, warnings = parts.weights, [doubt.text for doubt in rules.doubts]
    if parts.emptiness is not None:
        warnings.append(parts.emptiness)
    if message.weight_grid and weights.grid is None:
        grid = read_exact(message.weight_grid, "game.weight_grid", limits.digits)
        parts = parts._replace(weights=weights._replace(grid=grid))
    left, right = with_ids(parts.sides, message, limits)
    return Decoded(assemble(parts._replace(left=left, right=right)), warnings)


def _from_weights(
    message: game_pb2.Game, form: str | None, names: Names, rules: Rules, limits: Limits
) -> storing.Parts:
    if form is None:
        sides, rows, columns, cells = _number_teams(message.teams, names, limits, _weight_of)
        units = get_units(message, sides, (rows, columns), rules, limits)
        locate = "game.teams[{}].weight".format
        if needs_signs(units):
            return from_cells(sides, (rows, columns), cells, locate, units, rules)
        weights = read_weights(cells, locate, rules, storing.idle_cells(units.quantities, (rows, columns)))
        return with_units(storing.from_indices(*sides, rows, columns, weights, "game.teams[{}]".format), units)
    read = _from_dense if form == "dense" else _from_sparse
    parts, unit = read(message, _matrix_sides(getattr(message, form), form, names, limits), rules, limits)
    return parts if unit == 1 else parts._replace(weights=parts.weights._replace(unit=parts.weights.unit * unit))


def _listed_pairs(message: game_pb2.Game, form: str | None, names: Names, limits: Limits) -> amounts.Listed:
    if form is None:
        sides, rows, columns, given = _number_teams(message.teams, names, limits, _terms_of)
        cells = storing.cells_of(rows, columns, len(sides[1]))
        return amounts.Listed(sides, cells, LongList(value for value, _ in given), LongList(cost for _, cost in given))
    matrix = getattr(message, form)
    if matrix.weights.ListFields():
        raise InvalidGame(f"game.{form}.weights: give weights or terms, not both")
    sides = _matrix_sides(matrix, form, names, limits)
    if form == "dense":
        limits.check_teams(matrix.rows * matrix.columns, "game.dense")
        return amounts.Listed(sides, None)
    count = len(matrix.row_indices.values) or len(matrix.row_indices.packed) // 4
    limits.check_teams(count, "game.sparse")
    return amounts.Listed(sides, storing.cells_of(*_sparse_indices(matrix, count), matrix.columns))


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


def _from_dense(
    message: game_pb2.Game, sides: tuple[Agents, Agents], rules: Rules, limits: Limits
) -> tuple[storing.Parts, Fraction]:
    rows, columns = map(len, sides)
    limits.check_teams(rows * columns, "game.dense")
    units = get_units(message, sides, None, rules, limits)
    values, unit, field = get_weights(message.dense.weights, "game.dense.weights", limits)
    if len(values) != rows * columns:
        raise InvalidGame(f"{field}: {len(values):,} weights for {rows:,} rows of {columns:,} columns")
    locate = (field + "[{}]").format
    if not isinstance(values, np.ndarray) or needs_signs(units, values):
        return from_cells(sides, None, values, locate, units, rules), unit
    cells, idle = values.reshape(rows, columns), storing.idle_cells(units.quantities)
    parts = storing.from_array(cells, *sides, lambda row, column: locate(row * columns + column), rules, idle)
    return with_units(parts, units), unit


def _from_sparse(
    message: game_pb2.Game, sides: tuple[Agents, Agents], rules: Rules, limits: Limits
) -> tuple[storing.Parts, Fraction]:
    values, unit, field = get_weights(message.sparse.weights, "game.sparse.weights", limits)
    pairs = _sparse_indices(message.sparse, len(values))
    units = get_units(message, sides, pairs, rules, limits)
    return from_cells(sides, pairs, values, (field + "[{}]").format, units, rules), unit


def _sparse_indices(matrix: game_pb2.SparseMatrix, count: int) -> tuple[Array, Array]:
    rows = get_indices(matrix.row_indices, "game.sparse.row_indices", count, matrix.rows)
    return rows, get_indices(matrix.column_indices, "game.sparse.column_indices", count, matrix.columns)
