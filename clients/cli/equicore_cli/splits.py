"""Reads a split back: what `solve` saved, anyone's profits, or a table of deals."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from equicore import Game, Imputation, InvalidGame
from equicore.inputs.game import data_of
from equicore.saving.audit import Audit
from equicore.saving.sources import read_statement
from equicore.saving.statements import Statement
from equicore_cli.output import note


@contextmanager
def saved_split(file: str, game: Game, decimal: str | None) -> Iterator[Statement]:
    """What proves to be wrong with it meanwhile is told under the file's name."""
    statement, reading = read_statement(file, data_of(game), decimal)
    for guess in reading.guesses:
        note(f"{reading.name}: warning: {guess}")
    try:
        yield statement
    except InvalidGame as error:
        raise InvalidGame(f"{reading.name}: {error}") from None


def read_start(file: str | None, game: Game, decimal: str | None) -> Imputation | None:
    if file is None:
        return None
    with saved_split(file, game, decimal) as statement:
        label, first = next(iter(statement.splits.items()))
        # Where a start is made of deals, an impossible one is bad input.
        return Audit(game, replace(statement, is_saved=first.profits is not None), label).imputation
