"""The groups of options that several commands share."""

import dataclasses
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


_FILE_HELP = "The market: CSV, TSV, xlsx, JSON, Matrix Market, .npy or GraphML; - for standard input."
MarketFile = Annotated[str, Argument(metavar="FILE", help=_FILE_HELP, show_default=False)]
Concept = Annotated[
    str, Option("--concept", "-c", metavar="NAME", help="One of those that `equicore concepts` lists.")
]
Start = Annotated[
    str | None, Option(metavar="FILE", help="A saved split in the core for the engine to begin from.")
]
RoundTo = Annotated[
    str | None, Option(metavar="UNIT", help="Round the profits, within the core, to a unit such as 0.01.")
]


@dataclass(frozen=True)
class Input:
    left: Annotated[
        str | None, Option(metavar="COLUMN", help="An edge list's left column, by name or number.")
    ] = None
    right: Annotated[str | None, Option(metavar="COLUMN", help="Its right column.")] = None
    weight: Annotated[str | None, Option(metavar="COLUMN", help="Its weight column.")] = None
    sheet: Annotated[str | None, Option(metavar="NAME", help="A workbook's sheet, by name or number.")] = None
    layout: Annotated[str | None, Option(metavar="edges|matrix", help="How the table is laid out.")] = None
    header: Annotated[
        bool | None, Option("--header/--no-header", help="Whether the first row is a header.")
    ] = None
    row_labels: Annotated[
        bool | None, Option("--row-labels/--no-row-labels", help="Whether a matrix's first column is names.")
    ] = None
    delimiter: Annotated[
        str | None, Option(metavar="CHAR", help="What divides the cells; 'tab' for a tab.")
    ] = None
    decimal: Annotated[str | None, Option(metavar=".|,", help="The decimal mark.")] = None
    encoding: Annotated[str | None, Option(metavar="NAME", help="The text's encoding, such as cp1251.")] = (
        None
    )
    input_format: Annotated[
        str | None, Option(metavar="NAME", help="csv, tsv, xlsx, json, mtx, npy or graphml.")
    ] = None
    exact: Annotated[bool, Option("--exact", help="Never round a weight.")] = False
    quiet: Annotated[bool, Option("--quiet", "-q", help="Do not say what was read, except for warnings.")] = (
        False
    )


@dataclass(frozen=True)
class Output:
    format: Annotated[
        Format | None, Option("--format", "-f", help="By default a table, or what -o's name ends in.")
    ] = None
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Write here, whole or not at all.")
    ] = None
    all: Annotated[bool, Option("--all", help="Do not shorten a long table.")] = False

    @property
    def chosen_format(self) -> Format:
        suffix = self.output.suffix.lower().lstrip(".") if self.output else ""
        return self.format or Format({"json": "json", "jsonl": "json", "csv": "csv"}.get(suffix, "table"))

    @property
    def shortens(self) -> bool:
        return not self.all and self.output is None


@dataclass(frozen=True)
class Remote:
    server: Annotated[
        str | None, Option(metavar="HOST:PORT", envvar="EQUICORE_SERVER", help="Ask this server.")
    ] = None
    timeout: Annotated[
        float | None, Option(metavar="SECONDS", min=0, help="Give up on the server after this long.")
    ] = None
    token_file: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            envvar="EQUICORE_TOKEN_FILE",
            help="Holds the bearer token; or set EQUICORE_TOKEN.",
        ),
    ] = None
    tls: Annotated[bool, Option("--tls", envvar="EQUICORE_TLS", help="Use TLS; the next three imply it.")] = (
        False
    )
    tls_ca: Annotated[
        Path | None, Option(metavar="FILE", envvar="EQUICORE_TLS_CA", help="The authority to trust.")
    ] = None
    client_cert: Annotated[
        Path | None, Option(metavar="FILE", envvar="EQUICORE_CLIENT_CERT", help="For mutual TLS.")
    ] = None
    client_key: Annotated[
        Path | None, Option(metavar="FILE", envvar="EQUICORE_CLIENT_KEY", help="Its private key.")
    ] = None


def flatten(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer each dataclass parameter of `command` as that class's fields."""
    parameters, groups = [], {}
    for parameter in inspect.signature(command).parameters.values():
        if isinstance(group := parameter.annotation, type) and dataclasses.is_dataclass(group):
            groups[parameter.name] = group
            parameters += [_as_parameter(field) for field in dataclasses.fields(group)]
        else:
            parameters.append(parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY))

    def flat(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(
                **{field.name: values.pop(field.name) for field in dataclasses.fields(group)}
            )
        command(**values)

    flat.__doc__ = command.__doc__
    flat.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    flat.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return flat


def _as_parameter(field: "dataclasses.Field[Any]") -> inspect.Parameter:
    return inspect.Parameter(
        field.name, inspect.Parameter.KEYWORD_ONLY, default=field.default, annotation=field.type
    )
