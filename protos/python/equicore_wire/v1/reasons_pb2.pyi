from equicore_wire.v1 import solution_pb2 as _solution_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Side(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SIDE_UNSPECIFIED: _ClassVar[Side]
    SIDE_LEFT: _ClassVar[Side]
    SIDE_RIGHT: _ClassVar[Side]

class Fault(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    FAULT_UNSPECIFIED: _ClassVar[Fault]
    FAULT_NEGATIVE_PROFIT: _ClassVar[Fault]
    FAULT_BLOCKING_PAIR: _ClassVar[Fault]
    FAULT_WRONG_SUM: _ClassVar[Fault]
    FAULT_IMPROVABLE: _ClassVar[Fault]
    FAULT_FALSE_STATEMENT: _ClassVar[Fault]

class Limit(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    LIMIT_UNSPECIFIED: _ClassVar[Limit]
    LIMIT_UNMATCHED: _ClassVar[Limit]
    LIMIT_ZERO: _ClassVar[Limit]
    LIMIT_POORER: _ClassVar[Limit]
    LIMIT_RICHER: _ClassVar[Limit]
    LIMIT_NONE: _ClassVar[Limit]
SIDE_UNSPECIFIED: Side
SIDE_LEFT: Side
SIDE_RIGHT: Side
FAULT_UNSPECIFIED: Fault
FAULT_NEGATIVE_PROFIT: Fault
FAULT_BLOCKING_PAIR: Fault
FAULT_WRONG_SUM: Fault
FAULT_IMPROVABLE: Fault
FAULT_FALSE_STATEMENT: Fault
LIMIT_UNSPECIFIED: Limit
LIMIT_UNMATCHED: Limit
LIMIT_ZERO: Limit
LIMIT_POORER: Limit
LIMIT_RICHER: Limit
LIMIT_NONE: Limit

class Agent(_message.Message):
    __slots__ = ("side", "index", "name")
    SIDE_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    side: Side
    index: int
    name: str
    def __init__(self, side: _Optional[_Union[Side, str]] = ..., index: _Optional[int] = ..., name: _Optional[str] = ...) -> None: ...

class Verdict(_message.Message):
    __slots__ = ("claim", "ok", "reason", "fault", "gainers", "losers", "amount")
    CLAIM_FIELD_NUMBER: _ClassVar[int]
    OK_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    FAULT_FIELD_NUMBER: _ClassVar[int]
    GAINERS_FIELD_NUMBER: _ClassVar[int]
    LOSERS_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    claim: str
    ok: bool
    reason: str
    fault: Fault
    gainers: _containers.RepeatedCompositeFieldContainer[Agent]
    losers: _containers.RepeatedCompositeFieldContainer[Agent]
    amount: _solution_pb2.Number
    def __init__(self, claim: _Optional[str] = ..., ok: bool = ..., reason: _Optional[str] = ..., fault: _Optional[_Union[Fault, str]] = ..., gainers: _Optional[_Iterable[_Union[Agent, _Mapping]]] = ..., losers: _Optional[_Iterable[_Union[Agent, _Mapping]]] = ..., amount: _Optional[_Union[_solution_pb2.Number, _Mapping]] = ...) -> None: ...

class Link(_message.Message):
    __slots__ = ("agent", "profit", "gains")
    AGENT_FIELD_NUMBER: _ClassVar[int]
    PROFIT_FIELD_NUMBER: _ClassVar[int]
    GAINS_FIELD_NUMBER: _ClassVar[int]
    agent: Agent
    profit: _solution_pb2.Number
    gains: bool
    def __init__(self, agent: _Optional[_Union[Agent, _Mapping]] = ..., profit: _Optional[_Union[_solution_pb2.Number, _Mapping]] = ..., gains: bool = ...) -> None: ...

class Explanation(_message.Message):
    __slots__ = ("agent", "role", "profit", "partner", "lowest", "highest", "outside_option", "outside_value", "stops_less", "chain", "limit", "sentences", "partners")
    AGENT_FIELD_NUMBER: _ClassVar[int]
    ROLE_FIELD_NUMBER: _ClassVar[int]
    PROFIT_FIELD_NUMBER: _ClassVar[int]
    PARTNER_FIELD_NUMBER: _ClassVar[int]
    LOWEST_FIELD_NUMBER: _ClassVar[int]
    HIGHEST_FIELD_NUMBER: _ClassVar[int]
    OUTSIDE_OPTION_FIELD_NUMBER: _ClassVar[int]
    OUTSIDE_VALUE_FIELD_NUMBER: _ClassVar[int]
    STOPS_LESS_FIELD_NUMBER: _ClassVar[int]
    CHAIN_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    SENTENCES_FIELD_NUMBER: _ClassVar[int]
    PARTNERS_FIELD_NUMBER: _ClassVar[int]
    agent: Agent
    role: _solution_pb2.Role
    profit: _solution_pb2.Number
    partner: Agent
    lowest: _solution_pb2.Number
    highest: _solution_pb2.Number
    outside_option: Agent
    outside_value: _solution_pb2.Number
    stops_less: bool
    chain: _containers.RepeatedCompositeFieldContainer[Link]
    limit: Limit
    sentences: _containers.RepeatedScalarFieldContainer[str]
    partners: _containers.RepeatedCompositeFieldContainer[Agent]
    def __init__(self, agent: _Optional[_Union[Agent, _Mapping]] = ..., role: _Optional[_Union[_solution_pb2.Role, str]] = ..., profit: _Optional[_Union[_solution_pb2.Number, _Mapping]] = ..., partner: _Optional[_Union[Agent, _Mapping]] = ..., lowest: _Optional[_Union[_solution_pb2.Number, _Mapping]] = ..., highest: _Optional[_Union[_solution_pb2.Number, _Mapping]] = ..., outside_option: _Optional[_Union[Agent, _Mapping]] = ..., outside_value: _Optional[_Union[_solution_pb2.Number, _Mapping]] = ..., stops_less: bool = ..., chain: _Optional[_Iterable[_Union[Link, _Mapping]]] = ..., limit: _Optional[_Union[Limit, str]] = ..., sentences: _Optional[_Iterable[str]] = ..., partners: _Optional[_Iterable[_Union[Agent, _Mapping]]] = ...) -> None: ...
