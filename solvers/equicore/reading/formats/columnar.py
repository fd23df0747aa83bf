"""Parquet, and Arrow's files and streams (which Feather is too). Their column names are a table's first row."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import ipc, parquet

from equicore.reading.context import MAX_FILE_BYTES, MAX_FILE_CELLS, Reading
from equicore.reading.formats.guards import reading_a
from equicore.reading.sheets.books import Book, LongTable, check_cells
from equicore.reading.sheets.rows import Cell, Row, as_cell
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.errors import GameTooLarge
from equicore.runtime.tuning import tuning

_KIND = "Parquet or Arrow file"
_PACKED_BUFFERS = (0x184D2204, 0xFD2FB528)  # how a frame of LZ4 begins, and one of Zstandard
_BATCH = 1 << 8


def read(data: bytes, reading: Reading) -> Book:
    with reading_a(_KIND):
        table = _with_index_first(_load_parquet(data) if data.startswith(b"PAR") else _load_arrow(data))
    count = table.num_rows * table.num_columns

    def sheet() -> Iterator[Row]:
        check_cells(count)
        return _rows(table)

    def columns_from(first: Row, wanted: list[int], _: list[int]) -> list[Any]:
        return [table.column(column).slice(first.number - 2) for column in wanted]

    long_table = LongTable(islice(_rows(table), _BATCH), columns_from, lambda: _rows(table))
    return Book({"": sheet}, long_table=long_table if count >= tuning.cells_before_arrow else None)


def _load_parquet(data: bytes) -> Any:
    metadata = parquet.read_metadata(pa.BufferReader(data))
    groups = [metadata.row_group(at) for at in range(metadata.num_row_groups)]
    chunks = [group.column(at) for group in groups for at in range(group.num_columns)]
    _check_size(sum(chunk.total_uncompressed_size for chunk in chunks), sum(chunk.num_values for chunk in chunks))
    # Text stays in its dictionary, where a long name that repeats takes no more room than in the file.
    texts = sorted({chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"})
    return parquet.ParquetFile(pa.BufferReader(data), metadata=metadata, read_dictionary=texts).read()


def _load_arrow(data: bytes) -> Any:
    _check_size(_unpacked_size(data), 0)
    table = (ipc.open_file if data.startswith(b"ARROW1") else ipc.open_stream)(pa.BufferReader(data)).read_all()
    _check_size(table.nbytes, table.num_rows * table.num_columns)
    table.validate(full=True)
    return table


def _unpacked_size(data: bytes) -> int:
    """Arrow declares it nowhere but before each packed buffer, which begins on a multiple of eight bytes."""
    words = np.frombuffer(data, "<i8", len(data) // 8)
    starts = np.frombuffer(data, "<u4", 2 * len(words))[2::2]
    sizes = words[:-1][np.isin(starts, _PACKED_BUFFERS)]
    return int(sizes[(sizes > 0) & (sizes < 1 << 40)].sum())


def _check_size(unpacked: int, cells: int) -> None:
    if unpacked > MAX_FILE_BYTES:
        raise GameTooLarge(f"it unpacks to {unpacked:,} bytes, and the limit is {MAX_FILE_BYTES >> 30} GiB")
    if cells > MAX_FILE_CELLS:
        raise GameTooLarge(f"it has {cells:,} cells, and the limit is {MAX_FILE_CELLS:,}")


def _with_index_first(table: Any) -> Any:
    """pandas saves its index last."""
    saved = (table.schema.pandas_metadata or {}).get("index_columns", [])
    index = [at for at, name in enumerate(table.column_names) if name in saved]
    table = table.select([*index, *(at for at in range(table.num_columns) if at not in index)])
    return table.rename_columns(["" if name.startswith("__index_level_") else name for name in table.column_names])


def _rows(table: Any) -> Iterator[Row]:
    yield Row(1, [*map(as_cell, table.column_names)])
    for start in range(0, table.num_rows, _BATCH):
        checkpoint("reading rows")
        with reading_a(_KIND):
            columns = [_cells(column) for column in table.slice(start, _BATCH).columns]
        yield from (Row(number, list(cells)) for number, cells in enumerate(zip(*columns, strict=True), start + 2))


def _cells(column: Any) -> list[Cell]:
    if pa.types.is_floating(column.type) and column.type.bit_width < 64:  # it means the decimal that it prints as
        return [as_cell(float(str(number))) for number in column.to_numpy(zero_copy_only=False)]
    return [as_cell(cell.decode() if isinstance(cell, bytes) else cell) for cell in column.to_pylist()]
