"""Matrix Market. Its rows and columns count from 1; the agents count from 0, as in SciPy."""

import io
import re

import numpy as np
import scipy.io

from equicore.inputs import building
from equicore.inputs.formats.numpy_array import from_numbers
from equicore.inputs.formats.reading import MAX_FILE_AGENTS, MAX_FILE_CELLS, Reading
from equicore.inputs.formats.source import decode
from equicore.inputs.formats.table import place
from equicore.inputs.weights import to_numerators
from equicore.model.agents import Agents
from equicore.runtime.errors import GameTooLarge, InvalidGame


def read(data: bytes, reading: Reading) -> building.Parts:
    data = decode(data, reading).strip().encode() + b"\n"
    try:
        rows, columns, entries, storage, _, _ = scipy.io.mminfo(io.BytesIO(data))
        if max(rows, columns) > MAX_FILE_AGENTS or entries > MAX_FILE_CELLS:
            raise GameTooLarge(f"the limits are {MAX_FILE_AGENTS:,} agents a side and {MAX_FILE_CELLS:,} entries")
        if entries > len(data):
            raise ValueError(f"it declares {entries:,} entries, and is too short to hold them")
        _check_entries(data)
        matrix = scipy.io.mmread(io.BytesIO(data), spmatrix=False)
    except InvalidGame:
        raise
    except (ValueError, OverflowError, RuntimeError) as error:
        raise InvalidGame(f"it is not a valid Matrix Market file: {error}") from None
    if storage == "array":
        return from_numbers(matrix, reading)

    def locate(entry: int) -> str:
        return f"the entry for {place(matrix.row[entry] + 1, matrix.col[entry])}"

    reading.form = "a sparse matrix, with agents numbered from 0"
    weights = reading.count_ignored(to_numerators(np.asarray(matrix.data), locate, reading.rules))
    return building.from_indices(Agents(range(rows)), Agents(range(columns)), matrix.row, matrix.col, weights, locate)


def _check_entries(data: bytes) -> None:
    """SciPy reads 1,5 as 1, and 1.5 as 1 in a file that declares integers."""
    banner = data[: data.index(b"\n")].lower()
    stray = rb"[,.]" if b"integer" in banner else rb","
    if found := re.search(rb"^[^%\n]*" + stray, data, re.MULTILINE):
        row = data.count(b"\n", 0, found.start()) + 1
        raise ValueError(f"row {row} holds a number that is not of the declared type")
