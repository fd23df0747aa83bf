"""The bytes of memory that the work on a game may take."""

from collections.abc import Iterable
from fractions import Fraction

from equicore.model.game_data import GameData
from equicore.model.magnitudes import MAX_BIG_WEIGHTS
from equicore.runtime.kernels.arithmetic import peak, total
from equicore_wire.limits import Limits
from equicore_wire.units import has_constraints
from equicore_wire.v1 import game_pb2

_AGENT_COST, _CELL_COST, _TEAM_COST, _TERMS_COST = 400, 12, 80, 40
_CONSTRAINTS_COST = 60  # by team: the simplex, the engine and the proof each copy the weights, beside the limits
_FULL_PAIR_COST, _ROW_COST = 400, 600
_ORDINARY_BITS, _TEXT_COPIES = 128, 6


def of_game(game: game_pb2.Game, request_bytes: int, keeps_all_teams: bool, limits: Limits) -> int:
    """From the sizes that it declares. Those beyond a limit are refused by name when it is read.

    Telling events, or listing roles, keeps every team of a dense game.
    """
    form, has_terms, is_constrained = game.WhichOneof("matrix"), game.HasField("terms"), has_constraints(game)
    is_traded = has_terms or is_constrained or game.HasField("left_quantities") or game.HasField("right_quantities")
    agent_cost = _AGENT_COST * (2 if is_traded else 1)
    for_constraints = _CONSTRAINTS_COST if is_constrained else 0
    team_cost = _TEAM_COST + _TERMS_COST * has_terms + for_constraints
    if form is None:
        return agent_cost * (len(game.left) + len(game.right)) + team_cost * len(game.teams)
    matrix = getattr(game, form)
    rows, columns = (count if count <= limits.agents else 0 for count in (matrix.rows, matrix.columns))
    if form == "sparse":
        teams = len(matrix.row_indices.values) or request_bytes // (8 if has_terms else 12)
        return agent_cost * (rows + columns) + team_cost * teams
    if has_terms:  # a value for each buyer and a cost for each seller fill a whole matrix from a few bytes
        return agent_cost * (rows + columns) + (rows * columns if rows * columns <= limits.teams else 0) * team_cost
    cell_cost = team_cost if keeps_all_teams else _CELL_COST * (2 if is_traded else 1) + for_constraints
    return agent_cost * (rows + columns) + min(rows * columns, request_bytes) * cell_cost


def of_full_pairs(game: GameData) -> int:
    """Each is one more component, with two gains."""
    return _FULL_PAIR_COST * _most_full_pairs(game)


def of_deal_rows(game: GameData) -> int:
    """Each repeats two names, however long."""
    rows = min(game.teams.shape) if game.quantities is None else sum(game.teams.shape) + _most_full_pairs(game)
    names = sum(max((len(str(name)) for name in side.ids), default=0) for side in game.sides if side.named)
    return rows * (_ROW_COST + _TEXT_COPIES * names)


def of_digits(game: GameData, factors: Iterable[Fraction | int]) -> int:
    """Every profit can be as long as all of these together, and its text a character for each bit."""
    bits = sum(each.numerator.bit_length() + each.denominator.bit_length() for each in factors)
    if bits <= _ORDINARY_BITS:
        return 0
    gains = sum(game.teams.shape) + 2 * _most_full_pairs(game)
    return bits * (_TEXT_COPIES * gains + min(game.teams.size, MAX_BIG_WEIGHTS))


def factors_of(game: GameData) -> list[Fraction | int]:
    """What makes profits long, and totals and prices longer."""
    factors: list[Fraction | int] = [game.teams.largest, game.unit]
    if game.quantities is not None:
        factors.append(game.lot)
    if game.terms is not None:
        factors += peak(game.terms.costs.numbers.numerators), game.terms.costs.numbers.unit
    return factors


def _most_full_pairs(game: GameData) -> int:
    """With the fixed deals."""
    if game.constraints is None:
        return 0
    fixed, limits = len(game.constraints.fixed.lots), game.constraints.limits
    if limits is None:
        return fixed
    traded = min(total(game.lots(0)), total(game.lots(1)))
    if limits.is_uniform:
        return fixed + min(game.teams.size, traded // max(int(limits.lots[0]), 1))
    return fixed + min(game.teams.size, traded, len(limits.lots))
