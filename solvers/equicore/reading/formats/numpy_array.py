"""NumPy's .npy files, which always hold a matrix."""

import io
import math
from tokenize import TokenError

import numpy as np

from equicore.model.agents import Agents
from equicore.reading.context import MAX_FILE_AGENTS, Reading
from equicore.reading.meaning.draft import Draft
from equicore.reading.sheets.cells import Cells
from equicore.reading.sheets.rows import place
from equicore.runtime.errors import GameTooLarge, InvalidGame
from equicore.runtime.kernels import Array


def read(data: bytes, reading: Reading) -> Draft:
    file = io.BytesIO(data)
    try:
        major, _ = np.lib.format.read_magic(file)
        read_header = np.lib.format.read_array_header_1_0 if major == 1 else np.lib.format.read_array_header_2_0
        shape, _, dtype = read_header(file)
        if dtype.kind not in "iufb":
            raise ValueError(f"it holds {dtype}, not real numbers")
        if math.prod(shape) * dtype.itemsize > len(data):
            raise ValueError(f"it declares the shape {shape}, and is too short to hold it")
        matrix = np.load(io.BytesIO(data), allow_pickle=False)
    except (ValueError, EOFError, SyntaxError, TokenError) as error:
        raise InvalidGame(f"it is not a usable .npy file: {error}") from None
    return from_numbers(matrix, reading)


def from_numbers(matrix: Array, reading: Reading) -> Draft:
    if matrix.ndim != 2:
        raise InvalidGame(f"a matrix has two dimensions, not {matrix.ndim}")
    if max(matrix.shape) > MAX_FILE_AGENTS:
        raise GameTooLarge(f"the limit is {MAX_FILE_AGENTS:,} agents a side")
    reading.form = "a matrix, with agents numbered from 0"
    left, right = (Agents(range(count)) for count in matrix.shape)
    return Draft((left, right), None, Cells(matrix.ravel(), lambda at: place(at // len(right) + 1, at % len(right))))
