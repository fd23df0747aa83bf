"""Reads the market that a command was given, and says what was read."""

from typing import NamedTuple

from equicore import Game
from equicore.inputs.drafts.files import read_with_notes
from equicore.inputs.game import words_of
from equicore.inputs.reworking import with_rounded_inputs
from equicore.inputs.weights.losses import write_short
from equicore.model.numbers import write_number
from equicore.presentation.words import Words, counted
from equicore.reading.context import flag
from equicore.run.rounding import TooFine, payable_game, read_unit
from equicore_cli.exits import Exit, Failure
from equicore_cli.options import Input, Rounding
from equicore_cli.output import note
from equicore_cli.progress import progress


class Market(NamedTuple):
    game: Game
    words: Words


def read_market(file: str, given: Input, rounding: Rounding | None = None) -> Market:
    with progress("reading"):
        as_read, reading = read_with_notes(file, given)
        game = as_read if rounding is None else _made_payable(as_read, rounding)
    words = words_of(game)
    if not given.quiet:
        sides = f"{words.counted(0, len(game.left))}, {words.counted(1, len(game.right))}"
        note(f"{reading.name}: read {reading.form}: {sides}, {counted(game.team_count, 'possible pair')}")
        assumed = (
            [] if game.assumed_value is None else [f"assumed a value of {write_number(game.assumed_value)} (--value)"]
        )
        for line in (*reading.remarks(), *assumed):
            note(f"{reading.name}: {line}")
    warnings = list(reading.guesses)
    if as_read.weight_grid is not None:
        warnings.append(f"rounded the weights to multiples of {write_short(as_read.weight_grid)}; --exact keeps them")
    if game.weight_grid is not None and game.weight_grid != as_read.weight_grid:
        lost = as_read.team_count - game.team_count
        removal = f", which removed {counted(lost, 'possible pair')}" if lost > 0 else ""
        warnings.append(
            f"rounded its amounts to multiples of {write_short(game.weight_grid)}{removal} (--round-inputs)"
        )
    warnings += [doubt.text + (f" ({flag(doubt.option)})" if doubt.option else "") for doubt in reading.rules.doubts]
    for warning in warnings:
        note(f"{reading.name}: warning: {warning}")
    return Market(game, words)


def _made_payable(game: Game, rounding: Rounding) -> Game:
    if rounding.round_to is None:
        if rounding.round_inputs:
            raise Failure(Exit.BAD_INPUT, "--round-inputs needs --round-to, which gives the unit")
        return game
    unit = read_unit(rounding.round_to)
    try:
        return payable_game(with_rounded_inputs(game, unit) if rounding.round_inputs else game, unit)
    except TooFine as error:
        raise Failure(Exit.BAD_INPUT, f"{error.cause}. Choose a finer unit, or add --round-inputs") from None
