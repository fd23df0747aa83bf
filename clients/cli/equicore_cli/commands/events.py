from collections.abc import Iterable
from typing import Annotated, Any, TextIO

from typer import Argument, Option

from equicore.game.numbers import write_number
from equicore_cli.backend import backend
from equicore_cli.exits import Exit, Failure
from equicore_cli.markets import read_market
from equicore_cli.options import Concept, Format, Input, Output, Remote, RoundTo, Start
from equicore_cli.output import note, opened, spreadsheet_text, write_csv, write_json
from equicore_cli.splits import read_start
from equicore_cli.stories import Storyteller, event_document
from equicore_cli.tables import figure


def run(
    file: Annotated[
        str | None, Argument(metavar="[FILE]", help="The market, unless --topic is given.")
    ] = None,
    *,
    concept: Concept = "leximin",
    round_to: RoundTo = None,
    start: Start = None,
    after: Annotated[int, Option(metavar="N", min=0, help="Skip the events up to this number.")] = 0,
    kind: Annotated[
        list[str] | None, Option(metavar="NAME", help="Show only this kind of event; may repeat.")
    ] = None,
    topic: Annotated[
        str | None, Option(metavar="NAME", help="Follow this topic on --server, until Ctrl-C.")
    ] = None,
    cursor: Annotated[str | None, Option(metavar="TEXT", help="Resume the topic after this cursor.")] = None,
    only_new: Annotated[bool, Option("--only-new", help="Skip the topic's history.")] = False,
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
    """
    if (file is None) == (topic is None):
        raise Failure(Exit.BAD_INPUT, "give either a market's FILE or --topic")
    if file is not None and (cursor or only_new):
        raise Failure(Exit.BAD_INPUT, "--cursor and --only-new need --topic")
    if topic is not None and (not remote.server or out.output or after or start or round_to):
        raise Failure(
            Exit.BAD_INPUT, "--topic needs --server, and takes none of -o, --after, --start and --round-to"
        )
    with backend(remote) as solver, opened(out.output) as target:
        if file is None:
            events = solver.subscribe(topic, cursor=cursor, only_new=only_new, kinds=kind)
            note(f"following {topic} from the cursor {events.cursor}")
        else:
            game = read_market(file, given)
            beginning = read_start(start, game, given.decimal)
            events = solver.stream_events(
                game, concept, start=beginning, round_to=round_to, after=after, kinds=kind
            )
        _write(target, events, out.chosen_format)


def _write(file: TextIO, events: Iterable[Any], chosen: Format) -> None:
    teller = Storyteller()
    if chosen == Format.CSV:
        write_csv(file, [["run", "sequence", "clock", "kind", "detail"]])
    for event in events:
        run, sequence, clock = (getattr(event, field, None) for field in ("run", "sequence", "clock"))
        if chosen == Format.JSON:
            write_json(file, event_document(event))
        elif chosen == Format.CSV:
            exact = "" if clock is None else write_number(clock)
            write_csv(
                file, [[run or "", sequence or "", exact, event.kind, spreadsheet_text(teller.tell(event))]]
            )
        else:
            label = f"{run}  " if run else ""
            file.write(
                f"{label}{sequence or '':>4}  clock {figure(clock):>8}  {event.kind:<13}  {teller.tell(event)}\n"
            )
        file.flush()
