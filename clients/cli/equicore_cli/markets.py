"""Reads the market that a command was given, and says what was read."""

from equicore import Game
from equicore.inputs.formats.files import read_with_notes
from equicore.model.numbers import write_number
from equicore_cli.options import Input
from equicore_cli.output import note
from equicore_cli.progress import progress


def read_market(file: str, given: Input) -> Game:
    with progress("reading"):
        game, reading = read_with_notes(file, given)
    if not given.quiet:
        sizes = f"{len(game.left):,} left, {len(game.right):,} right, {game.team_count:,} teams"
        note(f"{reading.name}: read {reading.form}: {sizes}")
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
    return game
