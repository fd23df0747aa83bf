"""`equicore explain`."""

from collections.abc import Hashable
from typing import Any

import click

from equicore import Agent, Explanation, Game, InvalidGame
from equicore.explaining.sentences import retold
from equicore.inputs.game import data_of
from equicore.model.agents import SIDES
from equicore.model.numbers import write_number
from equicore.results.documents import FORMAT_VERSION
from equicore.runtime.errors import printable, quote
from equicore.saving.names import spreadsheet_text
from equicore.saving.table_writer import write_csv
from equicore_cli import options
from equicore_cli.backend import backend
from equicore_cli.markets import read_market
from equicore_cli.options import Input, Output, Remote, Rounding
from equicore_cli.output import opened, write_json
from equicore_cli.progress import progress


@click.command(short_help="Say why one agent gets what it gets.")
@options.market_file
@click.argument("agent")
@click.option("--side", type=click.Choice(SIDES), help="Needed if both sides have that name.")
@options.concept
@options.concept_options
@options.rounding
@options.writing
@options.reading
@options.calling
def run(
    *,
    file: str,
    agent: str,
    side: str | None,
    concept: str,
    settings: dict[str, str],
    rounding: Rounding,
    out: Output,
    given: Input,
    remote: Remote,
) -> None:
    """Say in plain words why one agent gets what it gets. As CSV, it gives the chain that stops it.

    \b
    Examples:
      equicore explain market.csv ann
      equicore explain market.csv 7 --side right --concept leximax
    """
    game, words = read_market(file, given, rounding)
    chosen = _find(game, agent, side)
    with backend(remote) as solver, progress("solving"):
        solution = solver.solve(game, concept, round_to=rounding.round_to, options=settings)
        explanation = retold(solver.explain(game, solution, **chosen), data_of(game), solution, words)
    with opened(out.output) as target:
        if out.format == "json":
            write_json(target, _document(explanation))
        elif out.format == "csv":
            links = [
                [who.side, spreadsheet_text(who.id), write_number(profit), gains]
                for who, profit, gains in explanation.chain
            ]
            write_csv(target, [["side", "agent", "profit", "gains"], *links])
        else:
            target.writelines(printable(sentence) + "\n" for sentence in explanation.sentences)


def _find(game: Game, name: str, side: str | None) -> dict[str, Hashable]:
    found = {each: agent for each in ([side] if side else SIDES) for agent in getattr(game, each) if str(agent) == name}
    if not found:
        raise InvalidGame(f"there is no {side + ' ' if side else ''}agent named {quote(name)}")
    if len(found) > 1:
        raise InvalidGame(f"both sides have an agent named {quote(name)}; choose with --side left or --side right")
    return found


def _document(explanation: Explanation) -> dict[str, Any]:
    def agent(who: Agent | None) -> list[str] | None:
        return None if who is None else [who.side, str(who.id)]

    return {
        "format_version": FORMAT_VERSION,
        **{key: agent(getattr(explanation, key)) for key in ("agent", "partner", "outside_option")},
        **{key: write_number(getattr(explanation, key)) for key in ("profit", "lowest", "highest", "outside_value")},
        **{key: getattr(explanation, key) for key in ("role", "direction", "limit", "sentences")},
        **({"partners": [*map(agent, explanation.partners)]} if len(explanation.partners) > 1 else {}),
        "chain": [
            {"agent": agent(who), "profit": write_number(profit), "gains": gains}
            for who, profit, gains in explanation.chain
        ],
    }
