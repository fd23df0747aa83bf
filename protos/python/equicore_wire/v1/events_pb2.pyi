from equicore_wire.v1 import solution_pb2 as _solution_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class EventKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    EVENT_KIND_UNSPECIFIED: _ClassVar[EventKind]
    EVENT_KIND_STARTED: _ClassVar[EventKind]
    EVENT_KIND_SWEEP_STARTED: _ClassVar[EventKind]
    EVENT_KIND_ACTIVATED: _ClassVar[EventKind]
    EVENT_KIND_ATTACHED: _ClassVar[EventKind]
    EVENT_KIND_SETTLED: _ClassVar[EventKind]
    EVENT_KIND_RELEASED: _ClassVar[EventKind]
    EVENT_KIND_FINISHED: _ClassVar[EventKind]

class Direction(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    DIRECTION_UNSPECIFIED: _ClassVar[Direction]
    DIRECTION_RISING: _ClassVar[Direction]
    DIRECTION_FALLING: _ClassVar[Direction]

class Rotation(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ROTATION_UNSPECIFIED: _ClassVar[Rotation]
    ROTATION_CLOCKWISE: _ClassVar[Rotation]
    ROTATION_ANTICLOCKWISE: _ClassVar[Rotation]

class Cause(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    CAUSE_UNSPECIFIED: _ClassVar[Cause]
    CAUSE_BOTH_SIDES: _ClassVar[Cause]
    CAUSE_BOUND: _ClassVar[Cause]
    CAUSE_MET_OPPOSING: _ClassVar[Cause]
    CAUSE_MET_REPAIRED: _ClassVar[Cause]
    CAUSE_MET_FROZEN: _ClassVar[Cause]
EVENT_KIND_UNSPECIFIED: EventKind
EVENT_KIND_STARTED: EventKind
EVENT_KIND_SWEEP_STARTED: EventKind
EVENT_KIND_ACTIVATED: EventKind
EVENT_KIND_ATTACHED: EventKind
EVENT_KIND_SETTLED: EventKind
EVENT_KIND_RELEASED: EventKind
EVENT_KIND_FINISHED: EventKind
DIRECTION_UNSPECIFIED: Direction
DIRECTION_RISING: Direction
DIRECTION_FALLING: Direction
ROTATION_UNSPECIFIED: Rotation
ROTATION_CLOCKWISE: Rotation
ROTATION_ANTICLOCKWISE: Rotation
CAUSE_UNSPECIFIED: Cause
CAUSE_BOTH_SIDES: Cause
CAUSE_BOUND: Cause
CAUSE_MET_OPPOSING: Cause
CAUSE_MET_REPAIRED: Cause
CAUSE_MET_FROZEN: Cause

class Event(_message.Message):
    __slots__ = ("sequence", "clock", "started", "sweep_started", "activated", "attached", "settled", "released", "finished")
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    CLOCK_FIELD_NUMBER: _ClassVar[int]
    STARTED_FIELD_NUMBER: _ClassVar[int]
    SWEEP_STARTED_FIELD_NUMBER: _ClassVar[int]
    ACTIVATED_FIELD_NUMBER: _ClassVar[int]
    ATTACHED_FIELD_NUMBER: _ClassVar[int]
    SETTLED_FIELD_NUMBER: _ClassVar[int]
    RELEASED_FIELD_NUMBER: _ClassVar[int]
    FINISHED_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    clock: _solution_pb2.Number
    started: Started
    sweep_started: SweepStarted
    activated: Activated
    attached: Attached
    settled: Settled
    released: Released
    finished: Finished
    def __init__(self, sequence: _Optional[int] = ..., clock: _Optional[_Union[_solution_pb2.Number, _Mapping]] = ..., started: _Optional[_Union[Started, _Mapping]] = ..., sweep_started: _Optional[_Union[SweepStarted, _Mapping]] = ..., activated: _Optional[_Union[Activated, _Mapping]] = ..., attached: _Optional[_Union[Attached, _Mapping]] = ..., settled: _Optional[_Union[Settled, _Mapping]] = ..., released: _Optional[_Union[Released, _Mapping]] = ..., finished: _Optional[_Union[Finished, _Mapping]] = ...) -> None: ...

class TightTeam(_message.Message):
    __slots__ = ("left_index", "right_index", "left", "right")
    LEFT_INDEX_FIELD_NUMBER: _ClassVar[int]
    RIGHT_INDEX_FIELD_NUMBER: _ClassVar[int]
    LEFT_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    left_index: int
    right_index: int
    left: str
    right: str
    def __init__(self, left_index: _Optional[int] = ..., right_index: _Optional[int] = ..., left: _Optional[str] = ..., right: _Optional[str] = ...) -> None: ...

class Started(_message.Message):
    __slots__ = ("concept", "imputation", "components")
    CONCEPT_FIELD_NUMBER: _ClassVar[int]
    IMPUTATION_FIELD_NUMBER: _ClassVar[int]
    COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    concept: str
    imputation: _solution_pb2.Imputation
    components: _solution_pb2.Components
    def __init__(self, concept: _Optional[str] = ..., imputation: _Optional[_Union[_solution_pb2.Imputation, _Mapping]] = ..., components: _Optional[_Union[_solution_pb2.Components, _Mapping]] = ...) -> None: ...

class SweepStarted(_message.Message):
    __slots__ = ("name", "direction")
    NAME_FIELD_NUMBER: _ClassVar[int]
    DIRECTION_FIELD_NUMBER: _ClassVar[int]
    name: str
    direction: Direction
    def __init__(self, name: _Optional[str] = ..., direction: _Optional[_Union[Direction, str]] = ...) -> None: ...

class Activated(_message.Message):
    __slots__ = ("component", "rotation")
    COMPONENT_FIELD_NUMBER: _ClassVar[int]
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    component: int
    rotation: Rotation
    def __init__(self, component: _Optional[int] = ..., rotation: _Optional[_Union[Rotation, str]] = ...) -> None: ...

class Attached(_message.Message):
    __slots__ = ("component", "rotation", "parent", "team")
    COMPONENT_FIELD_NUMBER: _ClassVar[int]
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    PARENT_FIELD_NUMBER: _ClassVar[int]
    TEAM_FIELD_NUMBER: _ClassVar[int]
    component: int
    rotation: Rotation
    parent: int
    team: TightTeam
    def __init__(self, component: _Optional[int] = ..., rotation: _Optional[_Union[Rotation, str]] = ..., parent: _Optional[int] = ..., team: _Optional[_Union[TightTeam, _Mapping]] = ...) -> None: ...

class Settled(_message.Message):
    __slots__ = ("components", "cause", "team")
    COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    CAUSE_FIELD_NUMBER: _ClassVar[int]
    TEAM_FIELD_NUMBER: _ClassVar[int]
    components: _containers.RepeatedScalarFieldContainer[int]
    cause: Cause
    team: TightTeam
    def __init__(self, components: _Optional[_Iterable[int]] = ..., cause: _Optional[_Union[Cause, str]] = ..., team: _Optional[_Union[TightTeam, _Mapping]] = ...) -> None: ...

class Released(_message.Message):
    __slots__ = ("components",)
    COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    components: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, components: _Optional[_Iterable[int]] = ...) -> None: ...

class Finished(_message.Message):
    __slots__ = ("solution",)
    SOLUTION_FIELD_NUMBER: _ClassVar[int]
    solution: _solution_pb2.Solution
    def __init__(self, solution: _Optional[_Union[_solution_pb2.Solution, _Mapping]] = ...) -> None: ...
