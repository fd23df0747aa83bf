"""Takes value less cost, exactly, for every pair that is not barred."""

from fractions import Fraction

import numpy as np

from equicore.inputs import building
from equicore.inputs.terms.tables import Table
from equicore.inputs.weights.floats import grid_exponent
from equicore.inputs.weights.numerators import STAGE, Numerators
from equicore.model.agents import Agents
from equicore.model.bulk import Numbers, common_unit
from equicore.model.magnitudes import check_big, dtype_for
from equicore.model.terms import Amounts, Scope, Terms
from equicore.runtime.checkpoints import checkpoint, slices
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import MAX_NUMERATOR, compact, peak

_PIECE = 1 << 18


def from_tables(
    sides: tuple[Agents, Agents], values: Table, costs: Table, buyers: int, listed: Array | None
) -> building.Parts:
    count, width = len(sides[0]), len(sides[1])
    values, costs = _on_one_grid(values, costs)
    cells = _allowed_cells(sides, [(values, buyers), (costs, 1 - buyers)], listed)
    building.check_size(count, width, count * width if cells is None else len(cells))
    terms = Terms(buyers, _on_cells(values, cells), _on_cells(costs, cells), cells, width)
    grids = [table.grid for table in (values, costs) if table.grid is not None]
    weights = _weights(terms, count)._replace(grid=max(grids, default=None))
    weights = weights._replace(all_dropped=not weights.largest and count * width > 0)
    if cells is None:
        return building.from_flat(weights, *sides)._replace(terms=terms)
    teams = building.store(building.row_starts(cells, count, width), (cells % width).astype(np.int32), weights, width)
    return building.Parts(*sides, teams, weights, terms=terms)


def _on_one_grid(values: Table, costs: Table) -> tuple[Table, Table]:
    """Floats are rounded to 15 digits of their own table's largest. If the two then pass 64 bits, of both tables'."""
    if values.grid is None and costs.grid is None:
        return values, costs
    largest = max(peak(table.numbers.numerators) * table.numbers.unit for table in (values, costs))
    if 2 * largest / common_unit(values.numbers.unit, costs.numbers.unit) <= MAX_NUMERATOR:
        return values, costs
    return coarsened(values, largest), coarsened(costs, largest)


def coarsened(table: Table, largest: Fraction) -> Table:
    """The table rounded to 15 digits of `largest`, unless it has been exact so far. Halves go to the even one."""
    grid = Fraction(10) ** grid_exponent(largest)
    step = grid / table.numbers.unit
    if table.grid is None or grid <= table.grid or step.denominator != 1:
        return table
    numerators = table.numbers.numerators if step <= MAX_NUMERATOR else table.numbers.numerators.astype(object)
    whole, rest = numerators // int(step), numerators % int(step)
    rounded = whole + (2 * rest + (whole & 1) > int(step))
    return table._replace(numbers=Numbers(compact(rounded), grid), grid=grid)


def _allowed_cells(sides: tuple[Agents, Agents], tables: list[tuple[Table, int]], cells: Array | None) -> Array | None:
    """Those of `cells` for which every table has a number. Each table comes with the side that its agents are on."""
    width = len(sides[1])
    has_number = [np.ones(len(agents), bool) for agents in sides]
    for table, side in tables:
        checkpoint(STAGE)
        if table.present is None:
            continue
        if table.scope == Scope.AGENT:
            has_number[side] = np.isin(np.arange(len(sides[side])), table.present)
        elif cells is None:
            cells = table.present
        elif not np.array_equal(cells, table.present):
            cells = np.intersect1d(cells, table.present, assume_unique=True)
    if all(side.all() for side in has_number):
        return None if cells is None or len(cells) == len(sides[0]) * width else cells
    if cells is None:
        building.check_size(len(sides[0]), width, len(sides[0]) * width)
        return np.flatnonzero(np.outer(*has_number))
    kept: Array = cells[has_number[0][cells // width] & has_number[1][cells % width]]
    return kept


def _on_cells(table: Table, cells: Array | None) -> Amounts:
    if table.scope != Scope.PAIR or cells is None or len(cells) == len(table.numbers.numerators):
        return Amounts(table.scope, table.numbers)
    return Amounts(
        Scope.PAIR, table.numbers.take(cells if table.present is None else np.searchsorted(table.present, cells))
    )


def _weights(terms: Terms, count: int) -> Numerators:
    """By allowed cell."""
    tables = terms.values.numbers, terms.costs.numbers
    unit = common_unit(tables[0].unit, tables[1].unit)
    size = count * terms.width if terms.cells is None else len(terms.cells)
    bound = sum(peak(table.numerators) * int(table.unit / unit) for table in tables)
    check_big(size, bound // 2)
    surplus = np.empty(size, np.int64 if bound <= MAX_NUMERATOR else object)
    for part in slices(size, _PIECE, STAGE):
        values, costs = (
            _part(terms.values, terms.buyers, terms, part),
            _part(terms.costs, 1 - terms.buyers, terms, part),
        )
        surplus[part] = np.maximum(values.in_unit(unit) - costs.in_unit(unit), 0)
    largest = peak(surplus)
    check_big(size, largest)
    return Numerators(surplus.astype(dtype_for(largest), copy=False), largest, unit)


def _part(amounts: Amounts, side: int, terms: Terms, part: slice) -> Numbers:
    """The amounts of some of the allowed cells; or the one amount for all."""
    if amounts.scope == Scope.MARKET:
        return amounts.numbers
    if amounts.scope == Scope.PAIR:
        return Numbers(amounts.numbers.numerators[part], amounts.numbers.unit)
    cells = np.arange(part.start, part.stop) if terms.cells is None else terms.cells[part]
    return amounts.numbers.take(cells % terms.width if side else cells // terms.width)
