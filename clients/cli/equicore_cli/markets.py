"""Reads the market that a command was given, and says what was read."""

from typing import NamedTuple

from equicore import Game
from equicore.inputs.formats.files import read_with_notes
from equicore.inputs.formats.headings import side_word
from equicore.model.numbers import write_number
from equicore.model.words import Words, counted
from equicore_cli.options import Input
from equicore_cli.output import note
from equicore_cli.progress import progress


class Market(NamedTuple):
    game: Game
    words: Words


def read_market(file: str, given: Input) -> Market:
    with progress("reading"):
        game, reading = read_with_notes(file, given)
    words = Words.of_market(game.buyers, *zip(*map(side_word, reading.side_headings), strict=True))
    if not given.quiet:
        sides = f"{words.counted(0, len(game.left))}, {words.counted(1, len(game.right))}"
        note(f"{reading.name}: read {reading.form}: {sides}, {counted(game.team_count, 'possible pair')}")
        assumed = (
            [] if game.assumed_value is None else [f"assumed a value of {write_number(game.assumed_value)} (--value)"]
        )
        for line in (*reading.remarks(), *assumed):
            note(f"{reading.name}: {line}")
    warnings = reading.doubts()
    if game.weight_grid is not None:
        rounded = f"rounded the weights to multiples of {write_number(game.weight_grid)}; --exact keeps them"
        warnings.insert(len(reading.guesses), rounded)
    for warning in warnings:
        note(f"{reading.name}: warning: {warning}")
    return Market(game, words)
