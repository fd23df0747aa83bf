"""Reading the tables of pandas, polars and Arrow, without importing any that the caller has not."""

import sys
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from equicore.model.numbers import read_number
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import Array


class Frame(NamedTuple):
    names: Sequence[Hashable] | None  # of the columns; None if they are merely numbered
    labels: Sequence[Hashable] | None  # of the rows
    cells: Array
    title: object = ""  # the name of the labels


def is_instance(value: object, module: str, name: str) -> bool:
    """`isinstance`, without importing a library that the caller has not."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def is_frame(value: object) -> bool:
    if type(value) is np.ndarray:
        return False
    kinds = ("pandas", "DataFrame"), ("polars", "DataFrame"), ("pyarrow", "Table"), ("pyarrow", "RecordBatch")
    return any(is_instance(value, *kind) for kind in kinds)


def turned_like(frame: Any, model: Any) -> Any:
    """`frame`, transposed if it is one of pandas whose rows are labelled, or titled, as the model's columns are."""
    if not (is_instance(frame, "pandas", "DataFrame") and is_instance(model, "pandas", "DataFrame")):
        return frame
    titles = frame.index.name, frame.columns.name
    is_titled_across = titles[0] != titles[1] and titles == (model.columns.name, model.index.name)
    labels, model_labels = ((_ids(each.index), _ids(each.columns)) for each in (frame, model))
    return frame.T if is_titled_across or runs_across(labels, model_labels) else frame


def runs_across(labels: Sequence[Iterable[Hashable] | None], ids: Sequence[Iterable[Hashable] | None]) -> bool:
    """Whether the labels of rows and columns fit the ids of left and right better when they change places."""
    (rows, columns), (left, right) = ([set(() if each is None else each) for each in both] for both in (labels, ids))
    return len(rows & right) + len(columns & left) > len(rows & left) + len(columns & right)


def columns_of(frame: Any) -> tuple[list[Hashable], list[Array]]:
    """Each column keeps its own type, so that a large integer stays whole and a narrow float keeps its digits."""
    if is_instance(frame, "pandas", "DataFrame"):
        return frame.columns.tolist(), [_from_pandas(column) for _, column in frame.items()]
    table = frame.to_arrow() if is_instance(frame, "polars", "DataFrame") else frame
    return list(table.column_names), [_from_arrow(column) for column in table.columns]


def as_matrix(frame: Any, heads_ids: Callable[[Sequence[Hashable]], bool] = lambda _: False) -> Frame:
    """Where there is no index, a first column of names stands for one. So does one of numbers that `heads_ids`."""
    is_pandas = is_instance(frame, "pandas", "DataFrame")
    labels = labels_of(frame)
    headings = list(frame.columns if is_pandas else getattr(frame, "column_names", None) or frame.columns)
    has_ids = labels is None and len(headings) > 1 and heads_ids(headings)
    if (
        is_pandas
        and not has_ids
        and len(kinds := set(frame.dtypes)) <= 1
        and all(isinstance(each, np.dtype) and each.kind != "O" for each in kinds)
    ):
        return Frame(_ids(frame.columns), labels, frame.to_numpy(), frame.index.name or "")
    names, columns = columns_of(frame)
    names_given, title = not is_pandas or _ids(frame.columns) is not None, (frame.index.name or "") if is_pandas else ""
    is_unnamed = labels is None or (frame.index.name is None and frame.index.dtype.kind == "i")
    if has_ids or (is_unnamed and len(columns) > 1 and _holds_names(columns[0])):
        title, labels = names.pop(0), columns.pop(0).tolist()
    if len({column.dtype for column in columns}) == 1:
        return Frame(names if names_given else None, labels, np.column_stack(columns), title)
    cells = np.empty((len(frame), len(columns)), object)
    for at, column in enumerate(columns):
        cells[:, at] = _objects(list(column) if column.dtype == np.float32 else column.tolist())
    return Frame(names if names_given else None, labels, cells, title)


def labels_of(frame: Any) -> list[Hashable] | None:
    return _ids(frame.index) if is_instance(frame, "pandas", "DataFrame") else None


def _ids(index: Any) -> list[Hashable] | None:
    is_default = type(index).__name__ == "RangeIndex" and index.start == 0 and index.step == 1
    return None if is_default else index.tolist()


def _holds_names(column: Array) -> bool:
    """Distinct texts, most of which are no numbers."""
    cells = column.tolist() if column.dtype == object else []
    is_text = bool(cells) and all(isinstance(cell, str) for cell in cells) and len(set(cells)) == len(cells)
    return is_text and 2 * sum(map(_is_no_number, cells)) > len(cells)


def _is_no_number(text: str) -> bool:
    try:
        read_number(text)
    except InvalidGame:
        return True
    return False


def _from_pandas(column: Any) -> Array:
    dtype = getattr(column.dtype, "numpy_dtype", column.dtype)
    kind = dtype.kind if isinstance(dtype, np.dtype) else "O"
    if kind == "f" or (kind in "iub" and not column.hasnans):
        numbers: Array = column.to_numpy(dtype, na_value=np.nan) if kind == "f" else column.to_numpy(dtype)
        return numbers
    return _objects(
        [None if is_missing else cell for cell, is_missing in zip(column.tolist(), column.isna(), strict=True)]
    )


def _from_arrow(column: Any) -> Array:
    import pyarrow.types

    if pyarrow.types.is_floating(column.type) or (pyarrow.types.is_integer(column.type) and not column.null_count):
        return np.asarray(column.to_numpy(zero_copy_only=False))
    return _objects(column.to_pylist())


def _objects(cells: Sequence[object]) -> Array:
    return np.fromiter(cells, object, len(cells))
