"""`equicore read`."""

from pathlib import Path
from typing import TextIO

import click

from equicore import Game, InvalidGame
from equicore.inputs.drafts.files import read_into
from equicore.reading.context import Reading
from equicore.reading.notes import Note, is_caveat
from equicore_cli import markets, options
from equicore_cli.corners import write_corner
from equicore_cli.exits import Exit, Failure
from equicore_cli.options import Input
from equicore_cli.output import note, opened
from equicore_cli.progress import progress
from equicore_cli.tables import write_lines
from equicore_cli.wording import CommandLine


@click.command(short_help="Show how a file is read, and the flags that state it.")
@options.market_file
@click.option("--output", "-o", type=options.FILE, metavar="FILE", help="Save the market here, as JSON.")
@click.option("--all", "show_all", is_flag=True, help="Show the whole sheet, not just its corner.")
@options.reading
def run(*, file: str, output: Path | None, show_all: bool, given: Input) -> None:
    """Show which cells of a file are taken for what, what is left out, and the flags that state this reading.

    \b
    Examples:
      equicore read market.xlsx
      equicore read model.xlsx --range B3:F6 --left-quantities I9:I11 --right-quantities C14:F14
      equicore read bids.csv --means yes=2 --means maybe=1 --barred conflict -o market.json
    """
    if output is not None and output.suffix.lower() not in ("", ".json"):
        raise Failure(Exit.BAD_INPUT, f"-o saves the market as JSON, not as {output.suffix}; end its name in .json")
    reading = markets.start_reading(file, given)
    try:
        with progress("reading"):
            game = read_into(reading, file)
    except InvalidGame:
        with opened(None) as screen:
            write_corner(screen, reading, show_all, is_labelled=not reading.questions)
        raise
    if output is not None:
        with opened(output) as target:
            target.write(game.to_json() + "\n")
    if given.quiet or str(output) == "-":
        for warning in markets.warnings(game, game, reading):
            note(f"{reading.name}: warning: {warning}")
        return
    with opened(None) as screen:
        write_lines(screen, [f"{reading.name}: {markets.headline(game, reading)}", ""])
        write_corner(screen, reading, show_all)
        _write_account(screen, game, reading, CommandLine(file, given))


def _write_account(screen: TextIO, game: Game, reading: Reading, wording: CommandLine) -> None:
    remarks, settings = markets.remarks(game, reading), reading.settings()
    given = {option: each.choice for option, each in settings.items() if each.is_given}
    detected = {option: each.choice for option, each in settings.items() if not each.is_given}
    sections = {
        "Taken": [line for line in remarks if not is_caveat(line)],
        "Left out": [line for line in remarks if is_caveat(line)],
        "In doubt": markets.warnings(game, game, reading),
        "Against this reading": reading.reasons,
        "The runner-up": [] if reading.runner_up is None else _runner_up(reading.runner_up, wording),
        "Flags": [
            f"{kind}: {wording.spell(each)}" for kind, each in (("given", given), ("detected", detected)) if each
        ],
        "This reading, stated in full": [
            wording.command("solve", {option: each.choice for option, each in settings.items()})
        ],
    }
    for title, lines in sections.items():
        if lines:
            write_lines(screen, [f"{title}:", *(f"  {line}" for line in lines)])


def _runner_up(rival: Note, wording: CommandLine) -> list[str]:
    (remedy,) = rival.remedies
    return [f"{remedy.purpose}: {wording.spell(remedy.choices)}", f"against it: {rival.fact}"]
