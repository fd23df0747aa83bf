"""A table's weight cells as numerators."""

from collections.abc import Sequence
from typing import Any

from equicore.inputs.formats.amounts import Amounts
from equicore.inputs.formats.reading import Reading
from equicore.inputs.formats.table import SPACES
from equicore.inputs.weights import to_numerators
from equicore.inputs.weights.numerators import Locate, Numerators
from equicore.runtime.checkpoints import slices
from equicore.runtime.tuning import tuning


def read_weights(cells: Any, locate: Locate, reading: Reading) -> Numerators:
    """`cells` is a list of stripped text and numbers, or an Arrow array of text."""
    is_list = isinstance(cells, list)
    if not is_list or (len(cells) >= tuning.cells_before_arrow and set(map(type, cells)) == {str}):
        from equicore.inputs.formats.bulk_weights import read_in_bulk

        if (weights := read_in_bulk(cells, locate, reading)) is not None:
            return reading.count_ignored(weights)
    numbers = read_cells(cells if is_list else [text.strip(SPACES) for text in cells.to_pylist()], locate, reading)
    return reading.count_ignored(to_numerators(numbers, locate, reading.rules))


def read_cells(cells: Sequence[object], locate: Locate, reading: Reading) -> list[object]:
    amounts = Amounts(reading, locate)
    amounts.survey(enumerate(cells))
    mark = amounts.decimal_mark()
    numbers: list[object] = []
    for part in slices(len(cells), 1 << 12, "reading weights"):
        numbers += [amounts.read(position, cell, mark) for position, cell in enumerate(cells[part], part.start)]
    return numbers
