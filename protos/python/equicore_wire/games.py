"""Games on the wire. Nothing that is read reaches the library unchecked."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from equicore.inputs import building
from equicore.inputs.edges import from_edges
from equicore.inputs.game import Game, assemble, data_of
from equicore.inputs.weights import describe_removal, to_numerators
from equicore.inputs.weights.numerators import Rules
from equicore.model.agents import Agents
from equicore.model.game_data import GameData
from equicore.model.numbers import read_exact, write_number
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import Array
from equicore_wire.limits import Limits
from equicore_wire.numbers import STAGE, from_bytes, get_packed, put_packed, to_array, to_list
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
        message.left.extend(names_of(game.left))
        message.right.extend(names_of(game.right))
    if game.grid is not None:
        message.weight_grid = write_number(game.grid)
    if teams.is_dense:
        message.dense.rows, message.dense.columns = teams.shape
        put_packed(message.dense.weights.packed, teams.matrix, game.unit)
        return
    left, right, weights = teams.listed(STAGE)
    message.sparse.rows, message.sparse.columns = teams.shape
    message.sparse.row_indices.packed = left.astype("<u4").tobytes()
    message.sparse.column_indices.packed = right.astype("<u4").tobytes()
    put_packed(message.sparse.weights.packed, weights, game.unit)


def names_of(agents: Agents) -> list[str]:
    """Distinct text for any ids; none for numbered agents."""
    if not agents.named:
        return []
    names = [str(agent).encode(errors="backslashreplace").decode() for agent in agents.ids]
    return names if len(set(names)) == len(names) else [f"{name}#{at}" for at, name in enumerate(names)]


def get_game(message: game_pb2.Game, limits: Limits) -> Decoded:
    rules = Rules(message.exact, limits.digits, warn=False)
    form = message.WhichOneof("matrix")
    if form and message.teams:
        raise InvalidGame(f"game.teams: give the teams or the matrix `{form}`, not both")
    names = _names(message.left, "game.left", limits), _names(message.right, "game.right", limits)
    if form is None:
        parts, unit = _from_teams(message.teams, names, rules, limits), Fraction(1)
    else:
        matrix = getattr(message, form)
        limits.check_agents(matrix.rows, f"game.{form}.rows")
        limits.check_agents(matrix.columns, f"game.{form}.columns")
        left, right = (
            Agents.checked(names[0], "game.left", matrix.rows),
            Agents.checked(names[1], "game.right", matrix.columns),
        )
        parts, unit = (_from_dense if form == "dense" else _from_sparse)(matrix, left, right, rules, limits)
    weights = parts.weights
    warnings = [describe_removal(weights.removed, weights.grid)] if weights.removed and weights.grid else []
    if unit != 1:
        weights = weights._replace(unit=weights.unit * unit)
    if message.weight_grid and weights.grid is None:
        weights = weights._replace(grid=read_exact(message.weight_grid, "game.weight_grid", limits.digits))
    return Decoded(assemble(parts._replace(weights=weights)), warnings)


def _names(field: Sequence[str], place: str, limits: Limits) -> list[str] | None:
    if not field:
        return None
    limits.check_agents(len(field), place)
    names = to_list(field)
    limits.check_names(names, place)
    return names


def _from_teams(
    teams: Sequence[game_pb2.Team], names: tuple[list[str] | None, list[str] | None], rules: Rules, limits: Limits
) -> building.Parts:
    limits.check_teams(len(teams), "game.teams")
    for side, given in zip(("game.left", "game.right"), names, strict=True):
        Agents.checked(given, side)

    def edges() -> Iterator[tuple[str, str, str]]:
        for number, team in enumerate(teams):
            left, right = team.left, team.right
            if not left or not right:
                raise InvalidGame(f"game.teams[{number}].{'right' if left else 'left'}: the name is empty")
            yield left, right, team.weight

    parts = from_edges(edges(), *names, rules, "game.teams[{}]".format, "game.teams[{}].weight".format)
    for agents in (parts.left, parts.right):
        limits.check_names(agents.ids, "game.teams")  # type: ignore[arg-type]
    return parts


def _from_dense(
    matrix: game_pb2.DenseMatrix, left: Agents, right: Agents, rules: Rules, limits: Limits
) -> tuple[building.Parts, Fraction]:
    rows, columns = len(left), len(right)
    limits.check_teams(rows * columns, "game.dense")
    values, unit, field = _weights(matrix.weights, "game.dense.weights", limits)
    if len(values) != rows * columns:
        raise InvalidGame(f"{field}: {len(values):,} weights for {rows:,} rows of {columns:,} columns")
    cells = values.reshape(rows, columns)
    return building.from_array(
        cells, left, right, lambda row, column: f"{field}[{row * columns + column}]", rules
    ), unit


def _from_sparse(
    matrix: game_pb2.SparseMatrix, left: Agents, right: Agents, rules: Rules, limits: Limits
) -> tuple[building.Parts, Fraction]:
    values, unit, field = _weights(matrix.weights, "game.sparse.weights", limits)
    rows = _indices(matrix.row_indices, "game.sparse.row_indices", len(values), len(left))
    columns = _indices(matrix.column_indices, "game.sparse.column_indices", len(values), len(right))
    locate = (field + "[{}]").format
    return building.from_indices(left, right, rows, columns, to_numerators(values, locate, rules), locate), unit


def _weights(message: game_pb2.Weights, field: str, limits: Limits) -> tuple[Array, Fraction, str]:
    """The values, their unit, and the field that held them."""
    given: dict[str, Any] = {descriptor.name: value for descriptor, value in message.ListFields()}
    if len(given) > 1:
        raise InvalidGame(f"{field}: set only one of {' and '.join(given)}")
    name, value = next(iter((given or {"integers": ()}).items()))
    field, unit = f"{field}.{name}" if given else field, Fraction(1)
    if name == "packed":
        values, unit = get_packed(value, field, limits)
    elif name == "packed_doubles":
        values = from_bytes(value, "<f8", field)
    else:
        limits.check_teams(len(value), field)
        values = to_array(value, {"doubles": np.float64, "integers": np.int64, "texts": object}[name])
    limits.check_teams(len(values), field)
    return values, unit, field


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
