from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Buyers(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    BUYERS_UNSPECIFIED: _ClassVar[Buyers]
    BUYERS_LEFT: _ClassVar[Buyers]
    BUYERS_RIGHT: _ClassVar[Buyers]
BUYERS_UNSPECIFIED: Buyers
BUYERS_LEFT: Buyers
BUYERS_RIGHT: Buyers

class Game(_message.Message):
    __slots__ = ("left", "right", "teams", "dense", "sparse", "exact", "weight_grid", "left_quantities", "right_quantities", "terms", "pair_limits", "fixed", "left_minimums", "right_minimums", "left_ids", "right_ids")
    LEFT_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    TEAMS_FIELD_NUMBER: _ClassVar[int]
    DENSE_FIELD_NUMBER: _ClassVar[int]
    SPARSE_FIELD_NUMBER: _ClassVar[int]
    EXACT_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_GRID_FIELD_NUMBER: _ClassVar[int]
    LEFT_QUANTITIES_FIELD_NUMBER: _ClassVar[int]
    RIGHT_QUANTITIES_FIELD_NUMBER: _ClassVar[int]
    TERMS_FIELD_NUMBER: _ClassVar[int]
    PAIR_LIMITS_FIELD_NUMBER: _ClassVar[int]
    FIXED_FIELD_NUMBER: _ClassVar[int]
    LEFT_MINIMUMS_FIELD_NUMBER: _ClassVar[int]
    RIGHT_MINIMUMS_FIELD_NUMBER: _ClassVar[int]
    LEFT_IDS_FIELD_NUMBER: _ClassVar[int]
    RIGHT_IDS_FIELD_NUMBER: _ClassVar[int]
    left: _containers.RepeatedScalarFieldContainer[str]
    right: _containers.RepeatedScalarFieldContainer[str]
    teams: _containers.RepeatedCompositeFieldContainer[Team]
    dense: DenseMatrix
    sparse: SparseMatrix
    exact: bool
    weight_grid: str
    left_quantities: Amounts
    right_quantities: Amounts
    terms: Terms
    pair_limits: PairLimits
    fixed: PairUnits
    left_minimums: Amounts
    right_minimums: Amounts
    left_ids: _containers.RepeatedScalarFieldContainer[str]
    right_ids: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, left: _Optional[_Iterable[str]] = ..., right: _Optional[_Iterable[str]] = ..., teams: _Optional[_Iterable[_Union[Team, _Mapping]]] = ..., dense: _Optional[_Union[DenseMatrix, _Mapping]] = ..., sparse: _Optional[_Union[SparseMatrix, _Mapping]] = ..., exact: bool = ..., weight_grid: _Optional[str] = ..., left_quantities: _Optional[_Union[Amounts, _Mapping]] = ..., right_quantities: _Optional[_Union[Amounts, _Mapping]] = ..., terms: _Optional[_Union[Terms, _Mapping]] = ..., pair_limits: _Optional[_Union[PairLimits, _Mapping]] = ..., fixed: _Optional[_Union[PairUnits, _Mapping]] = ..., left_minimums: _Optional[_Union[Amounts, _Mapping]] = ..., right_minimums: _Optional[_Union[Amounts, _Mapping]] = ..., left_ids: _Optional[_Iterable[str]] = ..., right_ids: _Optional[_Iterable[str]] = ...) -> None: ...

class PairLimits(_message.Message):
    __slots__ = ("each", "by_pair", "listed")
    EACH_FIELD_NUMBER: _ClassVar[int]
    BY_PAIR_FIELD_NUMBER: _ClassVar[int]
    LISTED_FIELD_NUMBER: _ClassVar[int]
    each: str
    by_pair: Weights
    listed: PairUnits
    def __init__(self, each: _Optional[str] = ..., by_pair: _Optional[_Union[Weights, _Mapping]] = ..., listed: _Optional[_Union[PairUnits, _Mapping]] = ...) -> None: ...

class PairUnits(_message.Message):
    __slots__ = ("left", "right", "units")
    LEFT_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    UNITS_FIELD_NUMBER: _ClassVar[int]
    left: Indices
    right: Indices
    units: Weights
    def __init__(self, left: _Optional[_Union[Indices, _Mapping]] = ..., right: _Optional[_Union[Indices, _Mapping]] = ..., units: _Optional[_Union[Weights, _Mapping]] = ...) -> None: ...

class Terms(_message.Message):
    __slots__ = ("buyers", "values", "costs", "value_is_assumed")
    BUYERS_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    COSTS_FIELD_NUMBER: _ClassVar[int]
    VALUE_IS_ASSUMED_FIELD_NUMBER: _ClassVar[int]
    buyers: Buyers
    values: Amounts
    costs: Amounts
    value_is_assumed: bool
    def __init__(self, buyers: _Optional[_Union[Buyers, str]] = ..., values: _Optional[_Union[Amounts, _Mapping]] = ..., costs: _Optional[_Union[Amounts, _Mapping]] = ..., value_is_assumed: bool = ...) -> None: ...

class Amounts(_message.Message):
    __slots__ = ("each", "by_agent", "by_pair")
    EACH_FIELD_NUMBER: _ClassVar[int]
    BY_AGENT_FIELD_NUMBER: _ClassVar[int]
    BY_PAIR_FIELD_NUMBER: _ClassVar[int]
    each: str
    by_agent: Weights
    by_pair: Weights
    def __init__(self, each: _Optional[str] = ..., by_agent: _Optional[_Union[Weights, _Mapping]] = ..., by_pair: _Optional[_Union[Weights, _Mapping]] = ...) -> None: ...

class Team(_message.Message):
    __slots__ = ("left", "right", "weight", "value", "cost", "limit", "fixed")
    LEFT_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    COST_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    FIXED_FIELD_NUMBER: _ClassVar[int]
    left: str
    right: str
    weight: str
    value: str
    cost: str
    limit: str
    fixed: str
    def __init__(self, left: _Optional[str] = ..., right: _Optional[str] = ..., weight: _Optional[str] = ..., value: _Optional[str] = ..., cost: _Optional[str] = ..., limit: _Optional[str] = ..., fixed: _Optional[str] = ...) -> None: ...

class DenseMatrix(_message.Message):
    __slots__ = ("rows", "columns", "weights")
    ROWS_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    rows: int
    columns: int
    weights: Weights
    def __init__(self, rows: _Optional[int] = ..., columns: _Optional[int] = ..., weights: _Optional[_Union[Weights, _Mapping]] = ...) -> None: ...

class SparseMatrix(_message.Message):
    __slots__ = ("rows", "columns", "row_indices", "column_indices", "weights")
    ROWS_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    ROW_INDICES_FIELD_NUMBER: _ClassVar[int]
    COLUMN_INDICES_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    rows: int
    columns: int
    row_indices: Indices
    column_indices: Indices
    weights: Weights
    def __init__(self, rows: _Optional[int] = ..., columns: _Optional[int] = ..., row_indices: _Optional[_Union[Indices, _Mapping]] = ..., column_indices: _Optional[_Union[Indices, _Mapping]] = ..., weights: _Optional[_Union[Weights, _Mapping]] = ...) -> None: ...

class Indices(_message.Message):
    __slots__ = ("values", "packed")
    VALUES_FIELD_NUMBER: _ClassVar[int]
    PACKED_FIELD_NUMBER: _ClassVar[int]
    values: _containers.RepeatedScalarFieldContainer[int]
    packed: bytes
    def __init__(self, values: _Optional[_Iterable[int]] = ..., packed: _Optional[bytes] = ...) -> None: ...

class Weights(_message.Message):
    __slots__ = ("doubles", "integers", "texts", "packed_doubles", "packed")
    DOUBLES_FIELD_NUMBER: _ClassVar[int]
    INTEGERS_FIELD_NUMBER: _ClassVar[int]
    TEXTS_FIELD_NUMBER: _ClassVar[int]
    PACKED_DOUBLES_FIELD_NUMBER: _ClassVar[int]
    PACKED_FIELD_NUMBER: _ClassVar[int]
    doubles: _containers.RepeatedScalarFieldContainer[float]
    integers: _containers.RepeatedScalarFieldContainer[int]
    texts: _containers.RepeatedScalarFieldContainer[str]
    packed_doubles: bytes
    packed: PackedNumbers
    def __init__(self, doubles: _Optional[_Iterable[float]] = ..., integers: _Optional[_Iterable[int]] = ..., texts: _Optional[_Iterable[str]] = ..., packed_doubles: _Optional[bytes] = ..., packed: _Optional[_Union[PackedNumbers, _Mapping]] = ...) -> None: ...

class PackedNumbers(_message.Message):
    __slots__ = ("integers", "width", "unit")
    INTEGERS_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    integers: bytes
    width: int
    unit: str
    def __init__(self, integers: _Optional[bytes] = ..., width: _Optional[int] = ..., unit: _Optional[str] = ...) -> None: ...
