"""Events and components as JSON."""

from dataclasses import fields
from fractions import Fraction
from typing import Any

from equicore import Imputation, Solution
from equicore.model.numbers import write_number
from equicore.results.classification import Components
from equicore.results.documents import FORMAT_VERSION, imputation_document, solution_document


def components_document(components: Components) -> list[dict[str, Any]]:
    return [
        {"left": [*map(str, each.left)], "right": [*map(str, each.right)], "fundamental": each.fundamental}
        for each in components
    ]


def event_document(event: Any) -> dict[str, Any]:
    """An event, or a subscription's notice."""
    document = {"format_version": FORMAT_VERSION, "kind": event.kind}
    for field in fields(event):
        if (value := getattr(event, field.name)) is not None:
            document[field.name] = [*map(str, value)] if field.name == "team" else _plain(value)
    return document


def _plain(value: object) -> object:
    match value:
        case Fraction():
            return write_number(value)
        case Imputation():
            return imputation_document(value)
        case Components():
            return components_document(value)
        case Solution():
            return solution_document(value)
    return value
