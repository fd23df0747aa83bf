from equicore_wire.v1 import events_pb2 as _events_pb2
from equicore_wire.v1 import game_pb2 as _game_pb2
from equicore_wire.v1 import reasons_pb2 as _reasons_pb2
from equicore_wire.v1 import solution_pb2 as _solution_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Feature(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    FEATURE_UNSPECIFIED: _ClassVar[Feature]
    FEATURE_OPTIONS: _ClassVar[Feature]
    FEATURE_QUANTITIES: _ClassVar[Feature]
    FEATURE_TERMS: _ClassVar[Feature]
    FEATURE_IDEMPOTENCY_KEY: _ClassVar[Feature]
    FEATURE_LIST_DEALS: _ClassVar[Feature]
    FEATURE_CONSTRAINTS: _ClassVar[Feature]
FEATURE_UNSPECIFIED: Feature
FEATURE_OPTIONS: Feature
FEATURE_QUANTITIES: Feature
FEATURE_TERMS: Feature
FEATURE_IDEMPOTENCY_KEY: Feature
FEATURE_LIST_DEALS: Feature
FEATURE_CONSTRAINTS: Feature

class ClassifyRequest(_message.Message):
    __slots__ = ("game", "packed")
    GAME_FIELD_NUMBER: _ClassVar[int]
    PACKED_FIELD_NUMBER: _ClassVar[int]
    game: _game_pb2.Game
    packed: bool
    def __init__(self, game: _Optional[_Union[_game_pb2.Game, _Mapping]] = ..., packed: bool = ...) -> None: ...

class ClassifyResponse(_message.Message):
    __slots__ = ("classification", "understood")
    CLASSIFICATION_FIELD_NUMBER: _ClassVar[int]
    UNDERSTOOD_FIELD_NUMBER: _ClassVar[int]
    classification: _solution_pb2.Classification
    understood: _containers.RepeatedScalarFieldContainer[Feature]
    def __init__(self, classification: _Optional[_Union[_solution_pb2.Classification, _Mapping]] = ..., understood: _Optional[_Iterable[_Union[Feature, str]]] = ...) -> None: ...

class SolveRequest(_message.Message):
    __slots__ = ("game", "concept", "start", "round_to", "packed", "topic", "options", "idempotency_key", "list_deals")
    class OptionsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    GAME_FIELD_NUMBER: _ClassVar[int]
    CONCEPT_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    ROUND_TO_FIELD_NUMBER: _ClassVar[int]
    PACKED_FIELD_NUMBER: _ClassVar[int]
    TOPIC_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    IDEMPOTENCY_KEY_FIELD_NUMBER: _ClassVar[int]
    LIST_DEALS_FIELD_NUMBER: _ClassVar[int]
    game: _game_pb2.Game
    concept: str
    start: _solution_pb2.Imputation
    round_to: str
    packed: bool
    topic: str
    options: _containers.ScalarMap[str, str]
    idempotency_key: str
    list_deals: bool
    def __init__(self, game: _Optional[_Union[_game_pb2.Game, _Mapping]] = ..., concept: _Optional[str] = ..., start: _Optional[_Union[_solution_pb2.Imputation, _Mapping]] = ..., round_to: _Optional[str] = ..., packed: bool = ..., topic: _Optional[str] = ..., options: _Optional[_Mapping[str, str]] = ..., idempotency_key: _Optional[str] = ..., list_deals: bool = ...) -> None: ...

class SolveResponse(_message.Message):
    __slots__ = ("solution", "run", "understood")
    SOLUTION_FIELD_NUMBER: _ClassVar[int]
    RUN_FIELD_NUMBER: _ClassVar[int]
    UNDERSTOOD_FIELD_NUMBER: _ClassVar[int]
    solution: _solution_pb2.Solution
    run: str
    understood: _containers.RepeatedScalarFieldContainer[Feature]
    def __init__(self, solution: _Optional[_Union[_solution_pb2.Solution, _Mapping]] = ..., run: _Optional[str] = ..., understood: _Optional[_Iterable[_Union[Feature, str]]] = ...) -> None: ...

class StreamEventsRequest(_message.Message):
    __slots__ = ("game", "concept", "start", "round_to", "packed", "topic", "after", "kinds", "cursor", "only_new", "options", "early_heartbeats", "list_deals", "with_constraints")
    class OptionsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    GAME_FIELD_NUMBER: _ClassVar[int]
    CONCEPT_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    ROUND_TO_FIELD_NUMBER: _ClassVar[int]
    PACKED_FIELD_NUMBER: _ClassVar[int]
    TOPIC_FIELD_NUMBER: _ClassVar[int]
    AFTER_FIELD_NUMBER: _ClassVar[int]
    KINDS_FIELD_NUMBER: _ClassVar[int]
    CURSOR_FIELD_NUMBER: _ClassVar[int]
    ONLY_NEW_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    EARLY_HEARTBEATS_FIELD_NUMBER: _ClassVar[int]
    LIST_DEALS_FIELD_NUMBER: _ClassVar[int]
    WITH_CONSTRAINTS_FIELD_NUMBER: _ClassVar[int]
    game: _game_pb2.Game
    concept: str
    start: _solution_pb2.Imputation
    round_to: str
    packed: bool
    topic: str
    after: int
    kinds: _containers.RepeatedScalarFieldContainer[_events_pb2.EventKind]
    cursor: str
    only_new: bool
    options: _containers.ScalarMap[str, str]
    early_heartbeats: bool
    list_deals: bool
    with_constraints: bool
    def __init__(self, game: _Optional[_Union[_game_pb2.Game, _Mapping]] = ..., concept: _Optional[str] = ..., start: _Optional[_Union[_solution_pb2.Imputation, _Mapping]] = ..., round_to: _Optional[str] = ..., packed: bool = ..., topic: _Optional[str] = ..., after: _Optional[int] = ..., kinds: _Optional[_Iterable[_Union[_events_pb2.EventKind, str]]] = ..., cursor: _Optional[str] = ..., only_new: bool = ..., options: _Optional[_Mapping[str, str]] = ..., early_heartbeats: bool = ..., list_deals: bool = ..., with_constraints: bool = ...) -> None: ...

class StreamEventsResponse(_message.Message):
    __slots__ = ("opened", "batch", "heartbeat", "history_lost", "run_aborted", "renew", "fragment", "cursor", "last")
    OPENED_FIELD_NUMBER: _ClassVar[int]
    BATCH_FIELD_NUMBER: _ClassVar[int]
    HEARTBEAT_FIELD_NUMBER: _ClassVar[int]
    HISTORY_LOST_FIELD_NUMBER: _ClassVar[int]
    RUN_ABORTED_FIELD_NUMBER: _ClassVar[int]
    RENEW_FIELD_NUMBER: _ClassVar[int]
    FRAGMENT_FIELD_NUMBER: _ClassVar[int]
    CURSOR_FIELD_NUMBER: _ClassVar[int]
    LAST_FIELD_NUMBER: _ClassVar[int]
    opened: Opened
    batch: EventBatch
    heartbeat: Heartbeat
    history_lost: HistoryLost
    run_aborted: RunAborted
    renew: Renew
    fragment: Fragment
    cursor: str
    last: bool
    def __init__(self, opened: _Optional[_Union[Opened, _Mapping]] = ..., batch: _Optional[_Union[EventBatch, _Mapping]] = ..., heartbeat: _Optional[_Union[Heartbeat, _Mapping]] = ..., history_lost: _Optional[_Union[HistoryLost, _Mapping]] = ..., run_aborted: _Optional[_Union[RunAborted, _Mapping]] = ..., renew: _Optional[_Union[Renew, _Mapping]] = ..., fragment: _Optional[_Union[Fragment, _Mapping]] = ..., cursor: _Optional[str] = ..., last: bool = ...) -> None: ...

class Opened(_message.Message):
    __slots__ = ("events_version", "heartbeat_seconds", "understood")
    EVENTS_VERSION_FIELD_NUMBER: _ClassVar[int]
    HEARTBEAT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    UNDERSTOOD_FIELD_NUMBER: _ClassVar[int]
    events_version: str
    heartbeat_seconds: float
    understood: _containers.RepeatedScalarFieldContainer[Feature]
    def __init__(self, events_version: _Optional[str] = ..., heartbeat_seconds: _Optional[float] = ..., understood: _Optional[_Iterable[_Union[Feature, str]]] = ...) -> None: ...

class EventBatch(_message.Message):
    __slots__ = ("events", "run", "offset")
    EVENTS_FIELD_NUMBER: _ClassVar[int]
    RUN_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    events: _containers.RepeatedCompositeFieldContainer[_events_pb2.Event]
    run: str
    offset: int
    def __init__(self, events: _Optional[_Iterable[_Union[_events_pb2.Event, _Mapping]]] = ..., run: _Optional[str] = ..., offset: _Optional[int] = ...) -> None: ...

class Heartbeat(_message.Message):
    __slots__ = ("history_unavailable",)
    HISTORY_UNAVAILABLE_FIELD_NUMBER: _ClassVar[int]
    history_unavailable: bool
    def __init__(self, history_unavailable: bool = ...) -> None: ...

class HistoryLost(_message.Message):
    __slots__ = ("reason",)
    class Reason(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = ()
        REASON_UNSPECIFIED: _ClassVar[HistoryLost.Reason]
        REASON_EXPIRED: _ClassVar[HistoryLost.Reason]
        REASON_MOVED: _ClassVar[HistoryLost.Reason]
    REASON_UNSPECIFIED: HistoryLost.Reason
    REASON_EXPIRED: HistoryLost.Reason
    REASON_MOVED: HistoryLost.Reason
    REASON_FIELD_NUMBER: _ClassVar[int]
    reason: HistoryLost.Reason
    def __init__(self, reason: _Optional[_Union[HistoryLost.Reason, str]] = ...) -> None: ...

class RunAborted(_message.Message):
    __slots__ = ("run",)
    RUN_FIELD_NUMBER: _ClassVar[int]
    run: str
    def __init__(self, run: _Optional[str] = ...) -> None: ...

class Fragment(_message.Message):
    __slots__ = ("data", "last")
    DATA_FIELD_NUMBER: _ClassVar[int]
    LAST_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    last: bool
    def __init__(self, data: _Optional[bytes] = ..., last: bool = ...) -> None: ...

class Renew(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class VerifyRequest(_message.Message):
    __slots__ = ("game", "imputation", "claim", "tolerance")
    GAME_FIELD_NUMBER: _ClassVar[int]
    IMPUTATION_FIELD_NUMBER: _ClassVar[int]
    CLAIM_FIELD_NUMBER: _ClassVar[int]
    TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    game: _game_pb2.Game
    imputation: _solution_pb2.Imputation
    claim: str
    tolerance: str
    def __init__(self, game: _Optional[_Union[_game_pb2.Game, _Mapping]] = ..., imputation: _Optional[_Union[_solution_pb2.Imputation, _Mapping]] = ..., claim: _Optional[str] = ..., tolerance: _Optional[str] = ...) -> None: ...

class VerifyResponse(_message.Message):
    __slots__ = ("verdict", "understood", "warnings")
    VERDICT_FIELD_NUMBER: _ClassVar[int]
    UNDERSTOOD_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    verdict: _reasons_pb2.Verdict
    understood: _containers.RepeatedScalarFieldContainer[Feature]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, verdict: _Optional[_Union[_reasons_pb2.Verdict, _Mapping]] = ..., understood: _Optional[_Iterable[_Union[Feature, str]]] = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class ExplainRequest(_message.Message):
    __slots__ = ("game", "agent", "concept", "imputation", "partners", "options", "explains", "trades")
    class OptionsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    GAME_FIELD_NUMBER: _ClassVar[int]
    AGENT_FIELD_NUMBER: _ClassVar[int]
    CONCEPT_FIELD_NUMBER: _ClassVar[int]
    IMPUTATION_FIELD_NUMBER: _ClassVar[int]
    PARTNERS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    EXPLAINS_FIELD_NUMBER: _ClassVar[int]
    TRADES_FIELD_NUMBER: _ClassVar[int]
    game: _game_pb2.Game
    agent: _reasons_pb2.Agent
    concept: str
    imputation: _solution_pb2.Imputation
    partners: _containers.RepeatedScalarFieldContainer[int]
    options: _containers.ScalarMap[str, str]
    explains: _solution_pb2.Explains
    trades: _solution_pb2.Trades
    def __init__(self, game: _Optional[_Union[_game_pb2.Game, _Mapping]] = ..., agent: _Optional[_Union[_reasons_pb2.Agent, _Mapping]] = ..., concept: _Optional[str] = ..., imputation: _Optional[_Union[_solution_pb2.Imputation, _Mapping]] = ..., partners: _Optional[_Iterable[int]] = ..., options: _Optional[_Mapping[str, str]] = ..., explains: _Optional[_Union[_solution_pb2.Explains, str]] = ..., trades: _Optional[_Union[_solution_pb2.Trades, _Mapping]] = ...) -> None: ...

class ExplainResponse(_message.Message):
    __slots__ = ("explanation", "understood")
    EXPLANATION_FIELD_NUMBER: _ClassVar[int]
    UNDERSTOOD_FIELD_NUMBER: _ClassVar[int]
    explanation: _reasons_pb2.Explanation
    understood: _containers.RepeatedScalarFieldContainer[Feature]
    def __init__(self, explanation: _Optional[_Union[_reasons_pb2.Explanation, _Mapping]] = ..., understood: _Optional[_Iterable[_Union[Feature, str]]] = ...) -> None: ...

class ListSolversRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ListSolversResponse(_message.Message):
    __slots__ = ("solvers", "understood")
    SOLVERS_FIELD_NUMBER: _ClassVar[int]
    UNDERSTOOD_FIELD_NUMBER: _ClassVar[int]
    solvers: _containers.RepeatedCompositeFieldContainer[Solver]
    understood: _containers.RepeatedScalarFieldContainer[Feature]
    def __init__(self, solvers: _Optional[_Iterable[_Union[Solver, _Mapping]]] = ..., understood: _Optional[_Iterable[_Union[Feature, str]]] = ...) -> None: ...

class Solver(_message.Message):
    __slots__ = ("name", "summary", "exact", "emits_events", "max_pairs", "options", "explains", "cooperative", "warm_up", "takes_limits")
    NAME_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    EXACT_FIELD_NUMBER: _ClassVar[int]
    EMITS_EVENTS_FIELD_NUMBER: _ClassVar[int]
    MAX_PAIRS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    EXPLAINS_FIELD_NUMBER: _ClassVar[int]
    COOPERATIVE_FIELD_NUMBER: _ClassVar[int]
    WARM_UP_FIELD_NUMBER: _ClassVar[int]
    TAKES_LIMITS_FIELD_NUMBER: _ClassVar[int]
    name: str
    summary: str
    exact: bool
    emits_events: bool
    max_pairs: int
    options: _containers.RepeatedCompositeFieldContainer[SolverOption]
    explains: _solution_pb2.Explains
    cooperative: bool
    warm_up: bool
    takes_limits: bool
    def __init__(self, name: _Optional[str] = ..., summary: _Optional[str] = ..., exact: bool = ..., emits_events: bool = ..., max_pairs: _Optional[int] = ..., options: _Optional[_Iterable[_Union[SolverOption, _Mapping]]] = ..., explains: _Optional[_Union[_solution_pb2.Explains, str]] = ..., cooperative: bool = ..., warm_up: bool = ..., takes_limits: bool = ...) -> None: ...

class SolverOption(_message.Message):
    __slots__ = ("name", "type", "required", "default_value", "choices", "summary")
    NAME_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    REQUIRED_FIELD_NUMBER: _ClassVar[int]
    DEFAULT_VALUE_FIELD_NUMBER: _ClassVar[int]
    CHOICES_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    name: str
    type: str
    required: bool
    default_value: str
    choices: _containers.RepeatedScalarFieldContainer[str]
    summary: str
    def __init__(self, name: _Optional[str] = ..., type: _Optional[str] = ..., required: bool = ..., default_value: _Optional[str] = ..., choices: _Optional[_Iterable[str]] = ..., summary: _Optional[str] = ...) -> None: ...
