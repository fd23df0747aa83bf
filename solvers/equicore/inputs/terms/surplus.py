"""Takes value less cost, exactly, for every pair that is not barred."""

from fractions import Fraction

import numpy as np

from equicore.inputs import storing
from equicore.inputs.open_market import open_market
from equicore.inputs.outline import Outline
from equicore.inputs.terms.tables import TermTable
from equicore.inputs.weights import losses
from equicore.inputs.weights.floats import grid_exponent
from equicore.inputs.weights.numerators import STAGE, Numerators
from equicore.model.bulk import Numbers, common_unit
from equicore.model.game_data import GameData
from equicore.model.magnitudes import check_big, dtype_for
from equicore.model.rules import Rules
from equicore.model.terms import Amounts, Scope, Terms
from equicore.runtime.checkpoints import checkpoint, slices
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import MAX_NUMERATOR, peak

FEW_PAIRS = 100_000  # Python's integers are quick enough for so many
_PIECE = 1 << 18
_NO_SURPLUS = "no pair is allowed and has a value above its cost, so nobody is matched"


def from_tables(outline: Outline, values: TermTable, costs: TermTable, rules: Rules | None = None) -> GameData:
    """`rules` are told what rounding has lost. An agent whose quantity is 0 has no teams."""
    count, width = outline.shape
    values, costs = _on_one_grid(values, costs)
    cells = _allowed_cells(outline, values, costs)
    storing.check_size(count, width, count * width if cells is None else len(cells))
    values, costs = _on_cells(values, cells), _on_cells(costs, cells)
    terms = Terms(outline.buyers, Amounts(*values[:2]), Amounts(*costs[:2]), cells, width)
    grid = max((table.grid for table in (values, costs) if table.grid is not None), default=None)
    weights, doubtful = _weights(terms, outline, grid)
    if rules is not None:
        rules.emptiness = _NO_SURPLUS if weights.all_dropped else None
        if grid is not None:
            _warn_of_losses(terms, values, costs, doubtful, grid, rules)
    if cells is None:
        teams = storing.from_matrix(weights, outline.shape)
    else:
        teams = storing.from_rows(
            storing.row_starts(cells, count, width), (cells % width).astype(np.int32), weights, width
        )
    return open_market(outline, teams, weights.unit, grid, terms)


def _on_one_grid(values: TermTable, costs: TermTable) -> tuple[TermTable, TermTable]:
    """Floats are rounded to 15 digits of their own table's largest. If the two then pass 64 bits, of both tables'."""
    if values.grid is None and costs.grid is None:
        return values, costs
    largest = max(peak(table.numbers.numerators) * table.numbers.unit for table in (values, costs))
    if 2 * largest / common_unit(values.numbers.unit, costs.numbers.unit) <= MAX_NUMERATOR:
        return values, costs
    return coarsened(values, largest), coarsened(costs, largest)


def coarsened(table: TermTable, largest: Fraction) -> TermTable:
    """The table rounded to 15 digits of `largest`, unless it has been exact so far."""
    grid = Fraction(10) ** grid_exponent(largest)
    if table.grid is None or grid <= table.grid or (grid / table.numbers.unit).denominator != 1:
        return table
    return table._replace(numbers=table.numbers.rounded(grid), grid=grid)


def _allowed_cells(outline: Outline, values: TermTable, costs: TermTable) -> Array | None:
    """Those of the listed cells that have both a value and a cost."""
    (count, width), cells = outline.shape, outline.listed
    has_number = [np.ones(count, bool), np.ones(width, bool)]
    for table, side in ((values, outline.buyers), (costs, 1 - outline.buyers)):
        checkpoint(STAGE)
        if table.present is None:
            continue
        if table.scope == Scope.AGENT:
            has_number[side] = np.isin(np.arange(outline.shape[side]), table.present)
        elif cells is None or table.scope == Scope.MARKET:  # a blank for all allows none
            cells = table.present
        elif not np.array_equal(cells, table.present):
            cells = np.intersect1d(cells, table.present, assume_unique=True)
    if all(side.all() for side in has_number):
        return None if cells is None or len(cells) == count * width else cells
    if cells is None:
        storing.check_size(count, width, count * width)
        return np.flatnonzero(np.outer(*has_number))
    kept: Array = cells[has_number[0][cells // width] & has_number[1][cells % width]]
    return kept


def _on_cells(table: TermTable, cells: Array | None) -> TermTable:
    if table.scope != Scope.PAIR or cells is None or len(cells) == len(table.numbers.numerators):
        return table
    return table.taking(cells if table.present is None else np.searchsorted(table.present, cells))


def _weights(terms: Terms, outline: Outline, grid: Fraction | None) -> tuple[Numerators, Array]:
    """By allowed cell.

    The second result is the places of those that are no team, but by so little that rounding may be why.
    """
    tables = terms.values.numbers, terms.costs.numbers
    unit = common_unit(tables[0].unit, tables[1].unit)
    size = outline.cell_count if terms.cells is None else len(terms.cells)
    bound = sum(peak(table.numerators) * int(table.unit / unit) for table in tables)
    check_big(size, bound // 2)
    weights, has_minimum = np.empty(size, np.int64 if bound <= MAX_NUMERATOR else object), outline.has_minimum
    is_obliged = np.zeros(0 if has_minimum is None else size, bool)  # to an agent's minimum, and so a team
    has_surplus, doubtful = False, [np.empty(0, np.int64)]
    for part in slices(size, _PIECE, STAGE):
        values, costs = _at(terms, tables[0].numerators, tables[1].numerators, part)
        surplus = Numbers(values, tables[0].unit).in_unit(unit) - Numbers(costs, tables[1].unit).in_unit(unit)
        surplus = np.broadcast_to(surplus, part.stop - part.start)
        has_surplus = has_surplus or bool((surplus > 0).any())
        weights[part] = np.maximum(surplus, 0)
        is_doubtful = np.zeros(len(surplus), bool)
        if grid is not None:
            is_doubtful = (surplus <= 0) & (surplus >= -min(int(grid / unit), bound))
        if has_minimum is not None or outline.has_idle_agents:
            pairs = np.divmod(_cells_at(terms, part), terms.width)
            if has_minimum is not None:
                is_obliged[part] = obliged = has_minimum[0][pairs[0]] | has_minimum[1][pairs[1]]
                weights[part][obliged], is_doubtful[obliged] = surplus[obliged], False
            if (idle := outline.idle_cells(pairs)) is not None:
                weights[part][idle], is_doubtful[idle] = 0, False
                is_obliged[part][idle[: len(is_obliged)]] = False
        doubtful.append(part.start + np.flatnonzero(is_doubtful))
    offset = 0 if has_minimum is None else 1 - int(weights.min(where=is_obliged, initial=1))
    if offset:
        weights = np.where(is_obliged | (weights > 0), weights + offset, 0)
    largest = max(peak(weights), offset)
    check_big(size, largest)
    weights = weights.astype(dtype_for(largest), copy=False)
    all_dropped = not has_surplus and not largest and outline.cell_count > 0
    return Numerators(weights, largest, unit, grid, 0, all_dropped, offset), np.concatenate(doubtful)


def _cells_at(terms: Terms, places: slice | Array) -> Array:
    if terms.cells is not None:
        return terms.cells[places]
    return np.arange(places.start, places.stop) if isinstance(places, slice) else places


def _at(terms: Terms, values: Array, costs: Array, places: slice | Array) -> tuple[Array, Array]:
    """Of arrays that are laid out like the terms' own: the amounts of some allowed cells, or the one for all."""

    def pick(amounts: Array, scope: Scope, side: int) -> Array:
        if scope == Scope.MARKET:
            return amounts
        if scope == Scope.PAIR:
            return amounts[places]
        cells = _cells_at(terms, places)
        return amounts.take(cells % terms.width if side else cells // terms.width)

    return pick(values, terms.values.scope, terms.buyers), pick(costs, terms.costs.scope, 1 - terms.buyers)


def _warn_of_losses(
    terms: Terms, values: TermTable, costs: TermTable, doubtful: Array, grid: Fraction, rules: Rules
) -> None:
    removed = 0
    if len(doubtful):
        value, cost = _at(terms, values.as_given, costs.as_given, doubtful)
        noise = max(losses.noise_of(value), losses.noise_of(cost)) * np.maximum(np.abs(value), np.abs(cost))
        removed = int(np.count_nonzero(np.broadcast_to(value - noise > cost, doubtful.shape)))
    moved = count_moved(values) + count_moved(costs)
    if removed or moved:
        rules.warn_of_rounding(losses.describe_losses(grid, removed, moved, "values and costs"))


def count_moved(table: TermTable) -> int:
    """How many of its amounts rounding has moved visibly."""
    given = table.given
    if table.grid is None or given is None:
        return 0
    in_order = np.sort(given) if len(given) <= FEW_PAIRS else given  # so that the input's order plays no part
    return losses.count_moved(table.numbers, table.grid, losses.sample_of(in_order), lambda: given)
