"""Reads the market that a command was given, and says what was read."""

from equicore import Game
from equicore.inputs.formats import read_with_notes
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
        ignored = [f"ignored {reading.ignored:,} blank, zero or negative weight(s)"] if reading.ignored else []
        for line in (*ignored, *reading.notes):
            note(f"{reading.name}: {line}")
    warnings = list(reading.guesses)
    if game.weight_grid is not None:
        warnings.append(f"rounded the weights to multiples of {write_number(game.weight_grid)}; --exact keeps them")
    if reading.removal:
        warnings.append(reading.removal)
    for warning in warnings:
        note(f"{reading.name}: warning: {warning}")
    return game
