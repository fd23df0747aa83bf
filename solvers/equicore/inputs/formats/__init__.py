"""Reads games from files as people save them. What is ambiguous is refused or reported, never guessed in silence."""

import os
import warnings
from importlib import import_module
from typing import IO, Literal

from equicore.inputs.formats.lookalikes import find_lookalikes
from equicore.inputs.formats.reading import Options, Reading
from equicore.inputs.formats.source import FORMATS, detect_format, load, name_of
from equicore.inputs.game import Game, assemble
from equicore.inputs.weights import describe_removal
from equicore.runtime.errors import InvalidGame, RoundingWarning, printable, quote

Source = str | os.PathLike[str] | IO[bytes] | IO[str]


def read_game(
    source: Source,
    *,
    format: str | None = None,
    layout: Literal["edges", "matrix"] | None = None,
    left: str | int | None = None,
    right: str | int | None = None,
    weight: str | int | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    row_labels: bool | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    exact: bool = False,
) -> Game:
    """Read a path, an open file, or "-" for standard input.

    `format` is "csv", "tsv", "xlsx", "json", "mtx", "npy" or "graphml". Like the other options it is
    detected, and is needed only when an error asks for it. `left`, `right` and `weight` choose an edge
    list's columns, and `sheet` a workbook's sheet, by name or by number from 1.
    """
    options = Options(
        format, layout, left, right, weight, sheet, header, row_labels, delimiter, decimal, encoding, exact
    )
    game, reading = read_with_notes(source, options)
    for guess in reading.guesses:
        warnings.warn(f"{reading.name}: {guess}", stacklevel=2)
    if reading.removal:
        warnings.warn(f"{reading.name}: {reading.removal}", RoundingWarning, stacklevel=2)
    return game


def read_with_notes(source: Source, options: Options) -> tuple[Game, Reading]:
    reading = Reading(printable(name_of(source)), options)
    try:
        data = load(source)
        module = FORMATS[detect_format(data, reading)]
        parts = import_module(f"equicore.inputs.formats.{module}").read(data, reading)
    except InvalidGame as error:
        raise type(error)(f"{reading.name}: {error}") from None
    if parts.weights.removed and parts.weights.grid:
        reading.removal = describe_removal(parts.weights.removed, parts.weights.grid)
    for agents in (parts.left, parts.right):
        if agents.named and (twins := find_lookalikes(agents.ids)):
            reading.guesses.append(f"{quote(twins[0])} and {quote(twins[1])} look alike, but are taken as two agents")
    return assemble(parts), reading
