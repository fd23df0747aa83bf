"""Reads the market that a command was given, and says what was read."""

from fractions import Fraction
from typing import Any, NamedTuple

from equicore import Game, Solution
from equicore.inputs.files import read_into
from equicore.inputs.game import data_of, doubts_of, words_of
from equicore.inputs.reworking import with_rounded_inputs
from equicore.inputs.weights.losses import write_short
from equicore.model.numbers import write_number
from equicore.presentation.tables import name
from equicore.presentation.words import Words, counted
from equicore.reading.context import Reading
from equicore.reading.formats.source import name_of
from equicore.results.columns import columns_of
from equicore.run.rounding import TooFine, payable_game, read_unit
from equicore.runtime.errors import printable
from equicore_cli.exits import Exit, Failure
from equicore_cli.options import Input, Rounding
from equicore_cli.output import note
from equicore_cli.progress import progress
from equicore_cli.wording import CommandLine


class Market(NamedTuple):
    game: Game
    words: Words


def start_reading(file: str, given: Input) -> Reading:
    return Reading(printable(name_of(file)), given, CommandLine(file, given))


def read_market(file: str, given: Input, rounding: Rounding | None = None) -> Market:
    reading = start_reading(file, given)
    with progress("reading"):
        as_read = read_into(reading, file)
        game = as_read if rounding is None else _made_payable(as_read, rounding)
    if not given.quiet:
        for line in (headline(game, reading), *remarks(game, reading)):
            note(f"{reading.name}: {line}")
    for warning in warnings(as_read, game, reading):
        note(f"{reading.name}: warning: {warning}")
    return Market(game, words_of(game))


def headline(game: Game, reading: Reading) -> str:
    words = words_of(game)
    sides = f"{words.counted(0, len(game.left))}, {words.counted(1, len(game.right))}"
    return f"read {reading.form}: {sides}, {counted(game.team_count, 'possible pair')}"


def remarks(game: Game, reading: Reading) -> list[str]:
    if game.assumed_value is None:
        return reading.remarks()
    return [*reading.remarks(), f"assumed a value of {write_number(game.assumed_value)} (--value)"]


def warnings(as_read: Game, game: Game, reading: Reading) -> list[str]:
    """`game` is the market after any rounding to a unit."""
    rounded = []
    if as_read.weight_grid is not None:
        rounded.append(f"rounded the weights to multiples of {write_short(as_read.weight_grid)}; --exact keeps them")
    if game.weight_grid is not None and game.weight_grid != as_read.weight_grid:
        lost = as_read.team_count - game.team_count
        removal = f", which removed {counted(lost, 'possible pair')}" if lost > 0 else ""
        rounded.append(f"rounded its amounts to multiples of {write_short(game.weight_grid)}{removal} (--round-inputs)")
    return [*rounded, *reading.doubts()]


def warn_of_repeats(game: Game, solution: Solution, given: Input) -> None:
    """Scores, such as a reviewer's for a paper, seldom mean that one pair should meet again and again."""
    data, trades = data_of(game), columns_of(solution.matching)
    has_limits = given.pair_limits is not None or (data.constraints is not None and data.constraints.limits is not None)
    if data.terms is not None or has_limits or not (is_repeated := trades.quantities.exceed(Fraction(1))).any():
        return
    left, right = solution.matching[at := int(is_repeated.argmax())]
    note(
        f"warning: {counted(int(is_repeated.sum()), 'pair')} will trade more than once, such as {name(left)} and "
        f"{name(right)} ({write_number(trades.quantities.at(at))} units). "
        "If each may meet only once, give --pair-limits 1"
    )


def with_doubts(document: dict[str, Any], game: Game) -> dict[str, Any]:
    """A saved answer, with whatever was set aside or doubted in reading its market."""
    return document | {"doubts": list(doubts)} if (doubts := doubts_of(game)) else document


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
