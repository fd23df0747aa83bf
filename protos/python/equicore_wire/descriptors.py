"""Concepts' descriptors on the wire."""

from equicore import Descriptor, Option
from equicore_wire.enums import EXPLAINS
from equicore_wire.v1 import service_pb2

_PLAIN = ("name", "summary", "exact", "emits_events", "cooperative", "warm_up", "takes_limits")


def to_message(concept: Descriptor) -> service_pb2.Solver:
    message = service_pb2.Solver(max_pairs=concept.max_pairs, **{name: getattr(concept, name) for name in _PLAIN})
    if concept.explains is not None:
        message.explains = EXPLAINS.code[concept.explains]
    for each in concept.options:
        message.options.add(
            name=each.name,
            type=each.type,
            required=each.required,
            default_value=each.default,
            choices=each.choices,
            summary=each.summary,
        )
    return message


def from_message(message: service_pb2.Solver) -> Descriptor:
    return Descriptor(
        max_pairs=message.max_pairs if message.HasField("max_pairs") else None,
        options=tuple(map(_get_option, message.options)),
        explains=EXPLAINS.member.get(message.explains),
        **{name: getattr(message, name) for name in _PLAIN},
    )


def _get_option(message: service_pb2.SolverOption) -> Option:
    default = message.default_value if message.HasField("default_value") else None
    return Option(message.name, message.type, message.required, default, tuple(message.choices), message.summary)
