"""Games on the wire. Nothing that is read reaches the library unchecked."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from equicore.inputs import building
from equicore.inputs.game import Game, assemble, data_of
from equicore.inputs.weights import read_weights
from equicore.model.agents import Agents
from equicore.model.game_data import GameData
from equicore.model.numbers import read_exact, write_number
from equicore.model.rules import Rules
from equicore.model.trades import Quantities
from equicore.reading.numbering import number_edges
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import Array
from equicore.runtime.long_list import LongList
from equicore_wire import amounts
from equicore_wire.limits import Limits
from equicore_wire.numbers import STAGE, from_bytes, get_weights, put_packed, to_array, to_list
from equicore_wire.v1 import game_pb2

Names = tuple[list[str] | None, list[str] | None]


class Decoded(NamedTuple):
    game: Game
    warnings: list[str]

    @property
    def data(self) -> GameData:
        return data_of(self.game)


def put_game(message: game_pb2.Game, given: Game, with_names: bool = False) -> None:
    """The game is sent as it is stored, so the server does just what the library would."""
    game = data_of(given)
    if game.constraints is not None:
        raise InvalidGame("game: limits, minimums, fixed deals and unlimited quantities cannot travel yet")
    teams = game.teams
    if with_names:
        message.left.extend(names_of(game.left))
        message.right.extend(names_of(game.right))
    if game.grid is not None:
        message.weight_grid = write_number(game.grid)
    if game.quantities is not None:
        amounts.put_quantities(message, game.quantities)
    if game.terms is not None:
        amounts.put_terms(message.terms, game.terms)
        if game.terms.cells is None:
            message.dense.rows, message.dense.columns = teams.shape
        else:
            _put_pairs(message.sparse, teams.shape, *np.divmod(game.terms.cells, max(game.terms.width, 1)))
    elif teams.is_dense:
        message.dense.rows, message.dense.columns = teams.shape
        put_packed(message.dense.weights.packed, teams.matrix, game.unit)
    else:
        left, right, weights = teams.listed(STAGE)
        _put_pairs(message.sparse, teams.shape, left, right)
        put_packed(message.sparse.weights.packed, weights, game.unit)


def _put_pairs(message: game_pb2.SparseMatrix, shape: tuple[int, int], left: Array, right: Array) -> None:
    message.rows, message.columns = shape
    message.row_indices.packed = left.astype("<u4").tobytes()
    message.column_indices.packed = right.astype("<u4").tobytes()


def names_of(agents: Agents) -> list[str]:
    """Distinct text for any ids; none for numbered agents."""
    if not agents.named:
        return []
    names = [str(agent).encode(errors="backslashreplace").decode() for agent in agents.ids]
    return names if len(set(names)) == len(names) else [f"{name}#{at}" for at, name in enumerate(names)]


def get_game(message: game_pb2.Game, limits: Limits) -> Decoded:
    rules = Rules(message.exact, limits.digits)
    form = message.WhichOneof("matrix")
    if form and message.teams:
        raise InvalidGame(f"game.teams: give the teams or the matrix `{form}`, not both")
    names = _names(message.left, "game.left", limits), _names(message.right, "game.right", limits)
    if message.HasField("terms"):
        parts = amounts.get_terms(message, _listed_pairs(message, form, names, limits), rules, limits)
    else:
        parts = _from_weights(message, form, names, rules, limits)
    weights, warnings = parts.weights, [doubt.text for doubt in rules.doubts]
    if parts.emptiness is not None:
        warnings.append(parts.emptiness)
    if message.weight_grid and weights.grid is None:
        weights = weights._replace(grid=read_exact(message.weight_grid, "game.weight_grid", limits.digits))
    return Decoded(assemble(parts._replace(weights=weights)), warnings)


def _from_weights(
    message: game_pb2.Game, form: str | None, names: Names, rules: Rules, limits: Limits
) -> building.Parts:
    if form is None:
        sides, rows, columns, cells = _number_teams(message.teams, names, limits, _weight_of)
        quantities = amounts.get_quantities(message, sides, rules, limits)
        idle = building.idle_cells(quantities, (rows, columns))
        weights = read_weights(cells, "game.teams[{}].weight".format, rules, idle)
        parts = building.from_indices(*sides, rows, columns, weights, "game.teams[{}]".format)
        return parts._replace(quantities=quantities)
    matrix = getattr(message, form)
    sides = _matrix_sides(matrix, form, names, limits)
    quantities = amounts.get_quantities(message, sides, rules, limits)
    read = _from_dense if form == "dense" else _from_sparse
    parts, unit = read(matrix, *sides, quantities, rules, limits)
    weights = parts.weights if unit == 1 else parts.weights._replace(unit=parts.weights.unit * unit)
    return parts._replace(weights=weights, quantities=quantities)


def _listed_pairs(message: game_pb2.Game, form: str | None, names: Names, limits: Limits) -> amounts.Listed:
    if form is None:
        sides, rows, columns, given = _number_teams(message.teams, names, limits, _terms_of)
        cells = building.cells_of(rows, columns, len(sides[1]))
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
    return amounts.Listed(sides, building.cells_of(*_sparse_indices(matrix, count), matrix.columns))


def _matrix_sides(matrix: Any, form: str, names: Names, limits: Limits) -> tuple[Agents, Agents]:
    limits.check_agents(matrix.rows, f"game.{form}.rows")
    limits.check_agents(matrix.columns, f"game.{form}.columns")
    return Agents.checked(names[0], "game.left", matrix.rows), Agents.checked(names[1], "game.right", matrix.columns)


def _names(field: Sequence[str], place: str, limits: Limits) -> list[str] | None:
    if not field:
        return None
    limits.check_agents(len(field), place)
    names = to_list(field)
    limits.check_names(names, place)
    return names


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
    matrix: game_pb2.DenseMatrix,
    left: Agents,
    right: Agents,
    quantities: Quantities | None,
    rules: Rules,
    limits: Limits,
) -> tuple[building.Parts, Fraction]:
    rows, columns = len(left), len(right)
    limits.check_teams(rows * columns, "game.dense")
    values, unit, field = get_weights(matrix.weights, "game.dense.weights", limits)
    if len(values) != rows * columns:
        raise InvalidGame(f"{field}: {len(values):,} weights for {rows:,} rows of {columns:,} columns")
    locate, idle = (field + "[{}]").format, building.idle_cells(quantities)
    if not isinstance(values, np.ndarray):
        return building.from_flat(read_weights(values, locate, rules, idle), left, right), unit
    cells = values.reshape(rows, columns)
    return building.from_array(
        cells, left, right, lambda row, column: locate(row * columns + column), rules, idle
    ), unit


def _from_sparse(
    matrix: game_pb2.SparseMatrix,
    left: Agents,
    right: Agents,
    quantities: Quantities | None,
    rules: Rules,
    limits: Limits,
) -> tuple[building.Parts, Fraction]:
    values, unit, field = get_weights(matrix.weights, "game.sparse.weights", limits)
    rows, columns = _sparse_indices(matrix, len(values))
    locate = (field + "[{}]").format
    weights = read_weights(values, locate, rules, building.idle_cells(quantities, (rows, columns)))
    return building.from_indices(left, right, rows, columns, weights, locate), unit


def _sparse_indices(matrix: game_pb2.SparseMatrix, count: int) -> tuple[Array, Array]:
    rows = _indices(matrix.row_indices, "game.sparse.row_indices", count, matrix.rows)
    return rows, _indices(matrix.column_indices, "game.sparse.column_indices", count, matrix.columns)


def _indices(message: game_pb2.Indices, field: str, count: int, agents: int) -> Array:
    packed = message.packed
    if packed and message.values:
        raise InvalidGame(f"{field}: set only one of values and packed")
    indices = from_bytes(packed, "<u4", f"{field}.packed") if packed else to_array(message.values, np.uint32)
    if len(indices) != count:
        raise InvalidGame(f"{field}: {len(indices):,} indices for {count:,} weights")
    if count and indices.max() >= agents:
        at = int(np.argmax(indices >= agents))
        raise InvalidGame(f"{field}[{at}]: the index {indices[at]} is out of range for {agents:,} agents")
    return indices
