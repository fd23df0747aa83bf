"""Matrix Market. Its rows and columns count from 1; the agents count from 0, as in SciPy."""

import io
import re
from typing import Any

import numpy as np
import scipy.io

from equicore.model.agents import Agents
from equicore.reading.context import MAX_FILE_AGENTS, MAX_FILE_CELLS, Reading
from equicore.reading.formats.numpy_array import from_numbers
from equicore.reading.formats.source import decode
from equicore.reading.meaning.draft import Draft
from equicore.reading.sheets.cells import Cells
from equicore.reading.sheets.rows import place
from equicore.runtime.errors import GameTooLarge, InvalidGame, quote
from equicore.runtime.kernels import Array

_PREAMBLE = re.compile(rb"(?:[ \t]*(?:%.*)?\n)*+.*\n")  # the banner, comments and the line of sizes
_INTEGER = rb"[-+]?[0-9]++"
_REAL = rb"[-+]?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eEdD][-+]?[0-9]++)?|(?i:nan|inf|infinity))"
_ENTRY = {"pattern": b"", "integer": _INTEGER, "unsigned-integer": _INTEGER, "real": _REAL, "double": _REAL}
_LAST_WORD = re.compile(rb"\S+(?=[ \t]*\n)")


def read(data: bytes, reading: Reading) -> Draft:
    data = decode(data, reading).strip().encode() + b"\n"
    try:
        matrix = _read_matrix(data, reading.options.exact)
    except InvalidGame:
        raise
    except (ValueError, OverflowError, RuntimeError) as error:
        raise InvalidGame(f"it is not a valid Matrix Market file: {error}") from None
    if isinstance(matrix, np.ndarray):
        return from_numbers(matrix, reading)
    (height, width), rows, columns, numbers = matrix
    reading.form = "a sparse matrix, with agents numbered from 0"
    cells = Cells(numbers, lambda entry: f"the entry for {place(rows[entry] + 1, columns[entry])}")
    return Draft((Agents(range(height)), Agents(range(width))), (rows, columns), cells)


def _read_matrix(data: bytes, exact: bool) -> Any:
    """An array; or a shape, and the rows, columns and numbers of its entries."""
    rows, columns, entries, storage, field, _ = scipy.io.mminfo(io.BytesIO(data))
    if max(rows, columns) > MAX_FILE_AGENTS or entries > MAX_FILE_CELLS:
        raise GameTooLarge(f"the limits are {MAX_FILE_AGENTS:,} agents a side and {MAX_FILE_CELLS:,} entries")
    if entries > len(data):
        raise ValueError(f"it declares {entries:,} entries, and is too short to hold them")
    if field not in _ENTRY or (preamble := _PREAMBLE.match(data)) is None:
        raise ValueError(f"its numbers are {field}, not real")
    head, body = preamble[0], _checked_body(data, preamble.end(), storage, field)
    texts = None
    if exact and _ENTRY[field] == _REAL:
        # SciPy would round them to doubles, so it is given their positions to lay out instead.
        texts, positions = _LAST_WORD.findall(body), iter(range(1, len(body)))
        body = _LAST_WORD.sub(lambda _: b"%d" % next(positions), body)
    matrix = scipy.io.mmread(io.BytesIO(head + body), spmatrix=False)
    numbers = matrix if storage == "array" else np.asarray(matrix.data)
    numbers = numbers if texts is None else _texts_at(numbers, texts)
    return numbers if storage == "array" else (matrix.shape, matrix.row, matrix.col, numbers)


def _checked_body(data: bytes, start: int, storage: str, field: str) -> bytes:
    """SciPy reads any numeric prefix, and so 1,5 and 1abc as 1. Fortran's exponents are spelled as it knows them."""
    words = [rb"[0-9]++"] * (0 if storage == "array" else 2) + [_ENTRY[field]] * bool(_ENTRY[field])
    lines = re.compile(rb"(?:[ \t]*+(?:" + rb"[ \t]++".join(words) + rb"[ \t]*+)?\n)*+").match(data, start)
    if lines is not None and lines.end() < len(data):
        line = data[lines.end() : data.index(b"\n", lines.end())].decode()
        row = data.count(b"\n", 0, lines.end()) + 1
        raise ValueError(f"row {row}, {quote(line)}, is not an entry of the declared type, {field}")
    return data[start:].translate(bytes.maketrans(b"dD", b"ee"))


def _texts_at(positions: Array, texts: list[bytes]) -> Array:
    """Positions count from 1. A skew-symmetric matrix has negative ones, and 0 on its diagonal."""
    plain = [text.decode().removeprefix("+") for text in texts]
    negated = [text[1:] if text.startswith("-") else f"-{text}" for text in reversed(plain)]
    found: Array = np.array(["0", *plain, *negated], object)[positions.astype(np.int64)]
    return found
