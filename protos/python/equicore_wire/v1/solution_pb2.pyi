from equicore_wire.v1 import game_pb2 as _game_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Explains(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    EXPLAINS_UNSPECIFIED: _ClassVar[Explains]
    EXPLAINS_MORE: _ClassVar[Explains]
    EXPLAINS_LESS: _ClassVar[Explains]

class Role(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ROLE_UNSPECIFIED: _ClassVar[Role]
    ROLE_ESSENTIAL: _ClassVar[Role]
    ROLE_VIABLE: _ClassVar[Role]
    ROLE_SUBPAR: _ClassVar[Role]
EXPLAINS_UNSPECIFIED: Explains
EXPLAINS_MORE: Explains
EXPLAINS_LESS: Explains
ROLE_UNSPECIFIED: Role
ROLE_ESSENTIAL: Role
ROLE_VIABLE: Role
ROLE_SUBPAR: Role

class Number(_message.Message):
    __slots__ = ("value", "exact")
    VALUE_FIELD_NUMBER: _ClassVar[int]
    EXACT_FIELD_NUMBER: _ClassVar[int]
    value: float
    exact: str
    def __init__(self, value: _Optional[float] = ..., exact: _Optional[str] = ...) -> None: ...

class Numbers(_message.Message):
    __slots__ = ("values", "exact", "packed")
    VALUES_FIELD_NUMBER: _ClassVar[int]
    EXACT_FIELD_NUMBER: _ClassVar[int]
    PACKED_FIELD_NUMBER: _ClassVar[int]
    values: _containers.RepeatedScalarFieldContainer[float]
    exact: _containers.RepeatedScalarFieldContainer[str]
    packed: _game_pb2.PackedNumbers
    def __init__(self, values: _Optional[_Iterable[float]] = ..., exact: _Optional[_Iterable[str]] = ..., packed: _Optional[_Union[_game_pb2.PackedNumbers, _Mapping]] = ...) -> None: ...

class Trades(_message.Message):
    __slots__ = ("left", "right", "quantities", "costs", "buyers")
    LEFT_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    QUANTITIES_FIELD_NUMBER: _ClassVar[int]
    COSTS_FIELD_NUMBER: _ClassVar[int]
    BUYERS_FIELD_NUMBER: _ClassVar[int]
    left: _containers.RepeatedScalarFieldContainer[int]
    right: _containers.RepeatedScalarFieldContainer[int]
    quantities: Numbers
    costs: Numbers
    buyers: _game_pb2.Buyers
    def __init__(self, left: _Optional[_Iterable[int]] = ..., right: _Optional[_Iterable[int]] = ..., quantities: _Optional[_Union[Numbers, _Mapping]] = ..., costs: _Optional[_Union[Numbers, _Mapping]] = ..., buyers: _Optional[_Union[_game_pb2.Buyers, str]] = ...) -> None: ...

class Profits(_message.Message):
    __slots__ = ("names", "values", "exact", "packed", "quantities", "totals", "unlimited")
    NAMES_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    EXACT_FIELD_NUMBER: _ClassVar[int]
    PACKED_FIELD_NUMBER: _ClassVar[int]
    QUANTITIES_FIELD_NUMBER: _ClassVar[int]
    TOTALS_FIELD_NUMBER: _ClassVar[int]
    UNLIMITED_FIELD_NUMBER: _ClassVar[int]
    names: _containers.RepeatedScalarFieldContainer[str]
    values: _containers.RepeatedScalarFieldContainer[float]
    exact: _containers.RepeatedScalarFieldContainer[str]
    packed: _game_pb2.PackedNumbers
    quantities: Numbers
    totals: Numbers
    unlimited: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, names: _Optional[_Iterable[str]] = ..., values: _Optional[_Iterable[float]] = ..., exact: _Optional[_Iterable[str]] = ..., packed: _Optional[_Union[_game_pb2.PackedNumbers, _Mapping]] = ..., quantities: _Optional[_Union[Numbers, _Mapping]] = ..., totals: _Optional[_Union[Numbers, _Mapping]] = ..., unlimited: _Optional[_Iterable[int]] = ...) -> None: ...

class OwnPrices(_message.Message):
    __slots__ = ("left", "right", "left_gains", "right_gains", "fixed", "quantities")
    LEFT_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    LEFT_GAINS_FIELD_NUMBER: _ClassVar[int]
    RIGHT_GAINS_FIELD_NUMBER: _ClassVar[int]
    FIXED_FIELD_NUMBER: _ClassVar[int]
    QUANTITIES_FIELD_NUMBER: _ClassVar[int]
    left: _containers.RepeatedScalarFieldContainer[int]
    right: _containers.RepeatedScalarFieldContainer[int]
    left_gains: Numbers
    right_gains: Numbers
    fixed: _containers.RepeatedScalarFieldContainer[bool]
    quantities: Numbers
    def __init__(self, left: _Optional[_Iterable[int]] = ..., right: _Optional[_Iterable[int]] = ..., left_gains: _Optional[_Union[Numbers, _Mapping]] = ..., right_gains: _Optional[_Union[Numbers, _Mapping]] = ..., fixed: _Optional[_Iterable[bool]] = ..., quantities: _Optional[_Union[Numbers, _Mapping]] = ...) -> None: ...

class Imputation(_message.Message):
    __slots__ = ("name", "left", "right", "least", "greatest", "spread", "left_total", "right_total", "prices", "own_prices")
    NAME_FIELD_NUMBER: _ClassVar[int]
    LEFT_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    LEAST_FIELD_NUMBER: _ClassVar[int]
    GREATEST_FIELD_NUMBER: _ClassVar[int]
    SPREAD_FIELD_NUMBER: _ClassVar[int]
    LEFT_TOTAL_FIELD_NUMBER: _ClassVar[int]
    RIGHT_TOTAL_FIELD_NUMBER: _ClassVar[int]
    PRICES_FIELD_NUMBER: _ClassVar[int]
    OWN_PRICES_FIELD_NUMBER: _ClassVar[int]
    name: str
    left: Profits
    right: Profits
    least: Number
    greatest: Number
    spread: Number
    left_total: Number
    right_total: Number
    prices: Numbers
    own_prices: OwnPrices
    def __init__(self, name: _Optional[str] = ..., left: _Optional[_Union[Profits, _Mapping]] = ..., right: _Optional[_Union[Profits, _Mapping]] = ..., least: _Optional[_Union[Number, _Mapping]] = ..., greatest: _Optional[_Union[Number, _Mapping]] = ..., spread: _Optional[_Union[Number, _Mapping]] = ..., left_total: _Optional[_Union[Number, _Mapping]] = ..., right_total: _Optional[_Union[Number, _Mapping]] = ..., prices: _Optional[_Union[Numbers, _Mapping]] = ..., own_prices: _Optional[_Union[OwnPrices, _Mapping]] = ...) -> None: ...

class Solution(_message.Message):
    __slots__ = ("concept", "worth", "partners", "imputations", "approximate", "gap", "rounded_to", "weight_grid", "warnings", "gap_proved", "explains", "trades", "assumed_value", "unique", "moved_by_rounding", "deals")
    CONCEPT_FIELD_NUMBER: _ClassVar[int]
    WORTH_FIELD_NUMBER: _ClassVar[int]
    PARTNERS_FIELD_NUMBER: _ClassVar[int]
    IMPUTATIONS_FIELD_NUMBER: _ClassVar[int]
    APPROXIMATE_FIELD_NUMBER: _ClassVar[int]
    GAP_FIELD_NUMBER: _ClassVar[int]
    ROUNDED_TO_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_GRID_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    GAP_PROVED_FIELD_NUMBER: _ClassVar[int]
    EXPLAINS_FIELD_NUMBER: _ClassVar[int]
    TRADES_FIELD_NUMBER: _ClassVar[int]
    ASSUMED_VALUE_FIELD_NUMBER: _ClassVar[int]
    UNIQUE_FIELD_NUMBER: _ClassVar[int]
    MOVED_BY_ROUNDING_FIELD_NUMBER: _ClassVar[int]
    DEALS_FIELD_NUMBER: _ClassVar[int]
    concept: str
    worth: Number
    partners: _containers.RepeatedScalarFieldContainer[int]
    imputations: _containers.RepeatedCompositeFieldContainer[Imputation]
    approximate: bool
    gap: float
    rounded_to: Number
    weight_grid: Number
    warnings: _containers.RepeatedScalarFieldContainer[str]
    gap_proved: bool
    explains: Explains
    trades: Trades
    assumed_value: Number
    unique: bool
    moved_by_rounding: Number
    deals: _containers.RepeatedCompositeFieldContainer[Deal]
    def __init__(self, concept: _Optional[str] = ..., worth: _Optional[_Union[Number, _Mapping]] = ..., partners: _Optional[_Iterable[int]] = ..., imputations: _Optional[_Iterable[_Union[Imputation, _Mapping]]] = ..., approximate: bool = ..., gap: _Optional[float] = ..., rounded_to: _Optional[_Union[Number, _Mapping]] = ..., weight_grid: _Optional[_Union[Number, _Mapping]] = ..., warnings: _Optional[_Iterable[str]] = ..., gap_proved: bool = ..., explains: _Optional[_Union[Explains, str]] = ..., trades: _Optional[_Union[Trades, _Mapping]] = ..., assumed_value: _Optional[_Union[Number, _Mapping]] = ..., unique: bool = ..., moved_by_rounding: _Optional[_Union[Number, _Mapping]] = ..., deals: _Optional[_Iterable[_Union[Deal, _Mapping]]] = ...) -> None: ...

class Deal(_message.Message):
    __slots__ = ("left", "right", "quantity", "price", "left_gain", "right_gain")
    LEFT_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    LEFT_GAIN_FIELD_NUMBER: _ClassVar[int]
    RIGHT_GAIN_FIELD_NUMBER: _ClassVar[int]
    left: str
    right: str
    quantity: Number
    price: Number
    left_gain: Number
    right_gain: Number
    def __init__(self, left: _Optional[str] = ..., right: _Optional[str] = ..., quantity: _Optional[_Union[Number, _Mapping]] = ..., price: _Optional[_Union[Number, _Mapping]] = ..., left_gain: _Optional[_Union[Number, _Mapping]] = ..., right_gain: _Optional[_Union[Number, _Mapping]] = ...) -> None: ...

class Components(_message.Message):
    __slots__ = ("left", "right", "fundamental_count", "full_pairs")
    LEFT_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    FUNDAMENTAL_COUNT_FIELD_NUMBER: _ClassVar[int]
    FULL_PAIRS_FIELD_NUMBER: _ClassVar[int]
    left: _containers.RepeatedScalarFieldContainer[int]
    right: _containers.RepeatedScalarFieldContainer[int]
    fundamental_count: int
    full_pairs: FullPairs
    def __init__(self, left: _Optional[_Iterable[int]] = ..., right: _Optional[_Iterable[int]] = ..., fundamental_count: _Optional[int] = ..., full_pairs: _Optional[_Union[FullPairs, _Mapping]] = ...) -> None: ...

class FullPairs(_message.Message):
    __slots__ = ("left", "right", "components", "left_at_margin", "right_at_margin", "left_has_spare", "right_has_spare")
    LEFT_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    LEFT_AT_MARGIN_FIELD_NUMBER: _ClassVar[int]
    RIGHT_AT_MARGIN_FIELD_NUMBER: _ClassVar[int]
    LEFT_HAS_SPARE_FIELD_NUMBER: _ClassVar[int]
    RIGHT_HAS_SPARE_FIELD_NUMBER: _ClassVar[int]
    left: _containers.RepeatedScalarFieldContainer[int]
    right: _containers.RepeatedScalarFieldContainer[int]
    components: _containers.RepeatedScalarFieldContainer[int]
    left_at_margin: Numbers
    right_at_margin: Numbers
    left_has_spare: _containers.RepeatedScalarFieldContainer[bool]
    right_has_spare: _containers.RepeatedScalarFieldContainer[bool]
    def __init__(self, left: _Optional[_Iterable[int]] = ..., right: _Optional[_Iterable[int]] = ..., components: _Optional[_Iterable[int]] = ..., left_at_margin: _Optional[_Union[Numbers, _Mapping]] = ..., right_at_margin: _Optional[_Union[Numbers, _Mapping]] = ..., left_has_spare: _Optional[_Iterable[bool]] = ..., right_has_spare: _Optional[_Iterable[bool]] = ...) -> None: ...

class AgentRoles(_message.Message):
    __slots__ = ("names", "roles")
    NAMES_FIELD_NUMBER: _ClassVar[int]
    ROLES_FIELD_NUMBER: _ClassVar[int]
    names: _containers.RepeatedScalarFieldContainer[str]
    roles: _containers.RepeatedScalarFieldContainer[Role]
    def __init__(self, names: _Optional[_Iterable[str]] = ..., roles: _Optional[_Iterable[_Union[Role, str]]] = ...) -> None: ...

class TeamRoles(_message.Message):
    __slots__ = ("left", "right", "roles")
    LEFT_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    ROLES_FIELD_NUMBER: _ClassVar[int]
    left: _containers.RepeatedScalarFieldContainer[int]
    right: _containers.RepeatedScalarFieldContainer[int]
    roles: _containers.RepeatedScalarFieldContainer[Role]
    def __init__(self, left: _Optional[_Iterable[int]] = ..., right: _Optional[_Iterable[int]] = ..., roles: _Optional[_Iterable[_Union[Role, str]]] = ...) -> None: ...

class Classification(_message.Message):
    __slots__ = ("worth", "partners", "left", "right", "teams", "components", "weight_grid", "warnings", "trades")
    WORTH_FIELD_NUMBER: _ClassVar[int]
    PARTNERS_FIELD_NUMBER: _ClassVar[int]
    LEFT_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    TEAMS_FIELD_NUMBER: _ClassVar[int]
    COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_GRID_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    TRADES_FIELD_NUMBER: _ClassVar[int]
    worth: Number
    partners: _containers.RepeatedScalarFieldContainer[int]
    left: AgentRoles
    right: AgentRoles
    teams: TeamRoles
    components: Components
    weight_grid: Number
    warnings: _containers.RepeatedScalarFieldContainer[str]
    trades: Trades
    def __init__(self, worth: _Optional[_Union[Number, _Mapping]] = ..., partners: _Optional[_Iterable[int]] = ..., left: _Optional[_Union[AgentRoles, _Mapping]] = ..., right: _Optional[_Union[AgentRoles, _Mapping]] = ..., teams: _Optional[_Union[TeamRoles, _Mapping]] = ..., components: _Optional[_Union[Components, _Mapping]] = ..., weight_grid: _Optional[_Union[Number, _Mapping]] = ..., warnings: _Optional[_Iterable[str]] = ..., trades: _Optional[_Union[Trades, _Mapping]] = ...) -> None: ...
