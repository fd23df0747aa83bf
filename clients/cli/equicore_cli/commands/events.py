"""`equicore events`."""

from collections.abc import Iterable
from itertools import islice
from typing import Any, TextIO

import click

from equicore.events import KINDS
from equicore.explaining.stories import Storyteller
from equicore.model.numbers import write_number
from equicore.presentation.figures import figure
from equicore.presentation.words import Words
from equicore.results.documents import solution_document
from equicore.results.solution import outcome_of
from equicore.saving.names import spreadsheet_text
from equicore.saving.table_writer import deal_rows, write_csv
from equicore_cli import options
from equicore_cli.answers import write_solution
from equicore_cli.backend import backend
from equicore_cli.documents import event_document
from equicore_cli.exits import Exit, Failure
from equicore_cli.markets import read_market
from equicore_cli.options import Input, Output, Remote, Rounding
from equicore_cli.output import note, opened, write_json
from equicore_cli.splits import read_start

_AMOUNTS = ("quantity", "price", "left_gain", "right_gain")


@click.command(short_help="Show the engine's events as they happen.")
@click.argument("file", required=False)
@options.concept
@options.concept_options
@options.rounding
@options.start
@click.option("--after", type=click.IntRange(0), default=0, metavar="N", help="Skip the events up to this number.")
@click.option(
    "--kind", type=click.Choice(KINDS), multiple=True, metavar="NAME", help=f"Only these: {', '.join(KINDS)}."
)
@click.option("--topic", metavar="NAME", help="Follow this topic on --server, until Ctrl-C.")
@click.option("--cursor", help="Resume the topic after this cursor.")
@click.option("--only-new", is_flag=True, help="Skip the topic's history.")
@click.option("--deals", is_flag=True, help="Print each finished run's deals, in place of its events.")
@options.writing
@options.reading
@options.calling
def run(
    *,
    file: str | None,
    concept: str,
    settings: dict[str, str],
    rounding: Rounding,
    start: str | None,
    after: int,
    kind: tuple[str, ...],
    topic: str | None,
    cursor: str | None,
    only_new: bool,
    deals: bool,
    out: Output,
    given: Input,
    remote: Remote,
) -> None:
    """Show the engine's events as they happen. With --format json, each is one line.

    \b
    Examples:
      equicore events market.csv --concept min-spread
      equicore events market.csv --kind settled --kind finished --format json
      equicore events --topic rides --server localhost:50051
      equicore events --topic tenders --deals --format csv --server localhost:50051
    """
    if (file is None) == (topic is None):
        raise Failure(Exit.BAD_INPUT, "give either a market's FILE or --topic")
    if file is not None and (cursor or only_new):
        raise Failure(Exit.BAD_INPUT, "--cursor and --only-new need --topic")
    if topic is not None and (not remote.server or out.output or after or start or rounding != Rounding() or settings):
        refused = "-o, --after, --start, --round-to and --option"
        raise Failure(Exit.BAD_INPUT, f"--topic needs --server, and takes none of {refused}")
    if deals and kind:
        raise Failure(Exit.BAD_INPUT, "--deals takes no --kind")
    kind = ("finished",) if deals else kind
    with backend(remote) as solver, opened(out.output) as target:
        words = Words()
        if file is None:
            events = solver.subscribe(topic, cursor=cursor, only_new=only_new, kinds=kind)
            note(f"following {topic} from the cursor {events.cursor}")
        else:
            game, words = read_market(file, given, rounding)
            beginning = read_start(start, game, given.decimal)
            events = solver.stream_events(
                game, concept, start=beginning, round_to=rounding.round_to, options=settings, after=after, kinds=kind
            )
        if deals:
            _write_deals(target, events, out, None if file is None else words)
        else:
            _write(target, events, out.format, Storyteller(words))


def _write_deals(file: TextIO, events: Iterable[Any], out: Output, words: Words | None) -> None:
    """A notice, such as of lost history, goes to standard error."""
    if out.format == "csv":
        write_csv(file, [["run", "split", "left", "right", *_AMOUNTS]])
        file.flush()
    for event in events:
        run = getattr(event, "run", None)
        if event.kind != "finished":
            note(f"{run + ': ' if run else ''}{Storyteller(Words()).tell(event)}")
        elif out.format == "json":
            write_json(file, {"run": run, **solution_document(event.solution)})
        elif out.format == "csv":
            write_csv(file, ([run or "", *row] for row in islice(deal_rows(event.solution, _AMOUNTS), 1, None)))
        else:
            file.write(f"run {run}\n" if run else "")
            write_solution(
                file, outcome_of(event.solution, words or Words.of_market(event.solution.buyers)), out.shortens
            )
            file.write("\n")
        file.flush()


def _write(file: TextIO, events: Iterable[Any], chosen: str, teller: Storyteller) -> None:
    if chosen == "csv":
        write_csv(file, [["run", "sequence", "clock", "kind", "detail"]])
    for event in events:
        run, sequence, clock = (getattr(event, field, None) for field in ("run", "sequence", "clock"))
        if chosen == "json":
            write_json(file, event_document(event))
        elif chosen == "csv":
            exact = "" if clock is None else write_number(clock)
            write_csv(file, [[run or "", sequence or "", exact, event.kind, spreadsheet_text(teller.tell(event))]])
        else:
            label = f"{run}  " if run else ""
            file.write(
                f"{label}{sequence or '':>4}  clock {figure(clock):>8}  {event.kind:<13}  {teller.tell(event)}\n"
            )
        file.flush()
