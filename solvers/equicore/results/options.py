"""A concept's options, as callers see them."""

import dataclasses
import types
import typing
from dataclasses import MISSING, dataclass
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from equicore.model.numbers import write_number

TYPES: dict[type, str] = {bool: "bool", int: "integer", Fraction: "exact", float: "float", str: "text"}


@dataclass(frozen=True)
class Option:
    name: str
    type: str
    """One of "bool", "integer", "exact" (any exact number), "float" or "text"."""
    required: bool = False
    default: str | None = None
    """As text; None if it has none."""
    choices: tuple[str, ...] = ()
    """If there are any, the only values allowed."""
    summary: str = ""


class DeclaredOptions(tuple[Option, ...]):
    """The fields of a plugin's dataclass. `kind` is that class, which never leaves the plugin's process."""

    kind: type


def declare(kind: type) -> DeclaredOptions:
    if not dataclasses.is_dataclass(kind):
        raise TypeError(f"options must be a dataclass, and {kind.__name__} is none")
    hints = field_types(kind)
    declared = DeclaredOptions(_describe(field, hints[field.name]) for field in dataclasses.fields(kind) if field.init)
    declared.kind = kind
    return declared


def field_types(kind: type) -> dict[str, Any]:
    """Each field's annotation, less any `| None`."""
    hints = typing.get_type_hints(kind)
    for name, hint in hints.items():
        if typing.get_origin(hint) in (typing.Union, types.UnionType):
            members = [member for member in typing.get_args(hint) if member is not type(None)]
            hints[name] = members[0] if len(members) == 1 else hint
    return hints


def choices_of(hint: Any) -> dict[str, Any]:
    """The values of a `Literal` or an enum by their text; else none."""
    if typing.get_origin(hint) is Literal:
        return {as_text(value): value for value in typing.get_args(hint)}
    return {as_text(member): member for member in hint} if isinstance(hint, type) and issubclass(hint, Enum) else {}


def as_text(value: object) -> str:
    """How an option's value travels, and so how it is read in this process too."""
    if isinstance(value, Enum):
        return as_text(value.value)
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, int | Fraction):
        return write_number(value)
    if isinstance(value, str | float | Decimal | np.number):
        return str(value)
    raise TypeError(f"expected text, a number or a bool, not {type(value).__name__}")


def _describe(field: "dataclasses.Field[Any]", hint: Any) -> Option:
    choices = choices_of(hint)
    if not choices and hint not in TYPES:
        raise TypeError(f"the option {field.name!r} must be a bool, int, Fraction, float, str, Literal or enum")
    default = field.default if field.default_factory is MISSING else field.default_factory()
    text = None if default is None or default is MISSING else as_text(default)
    summary = str(field.metadata.get("summary", ""))
    return Option(field.name, "text" if choices else TYPES[hint], default is MISSING, text, tuple(choices), summary)
