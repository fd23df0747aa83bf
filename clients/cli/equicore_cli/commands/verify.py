"""`equicore verify`."""

from typing import Any

import click

from equicore import Verdict
from equicore.proof import CLAIMS
from equicore.results.documents import FORMAT_VERSION, optional_number
from equicore.run.verifying import check_statement, conclude, read_tolerance
from equicore.runtime.errors import printable
from equicore.saving.names import spreadsheet_text
from equicore.saving.table_writer import write_csv
from equicore_cli import options
from equicore_cli.backend import backend
from equicore_cli.exits import Exit
from equicore_cli.markets import read_market
from equicore_cli.options import Input, Output, Remote, Rounding
from equicore_cli.output import opened, write_json
from equicore_cli.progress import progress
from equicore_cli.splits import saved_split


@click.command(short_help="Check anyone's split of a market.")
@options.market_file
@click.argument("split")
@click.option("--claim", "--concept", "-c", type=click.Choice(CLAIMS), metavar="NAME", help=f"{', '.join(CLAIMS)}.")
@click.option("--tolerance", default="0", metavar="AMOUNT", help="How far floats may be off, for the claim core.")
@options.rounding
@options.writing
@options.reading
@options.calling
def run(
    *,
    file: str,
    split: str,
    claim: str | None,
    tolerance: str,
    rounding: Rounding,
    out: Output,
    given: Input,
    remote: Remote,
) -> None:
    """Check anyone's split of a market, and say why it fails if it does. A failure exits with 1.

    SPLIT is what solve or compare saved, a table with the columns side, agent and profit, or a table of deals such
    as buyer, house, price and perhaps quantity. Agents that the deals leave out are unmatched. Every deal, total and
    worth that it states is checked too. Without --claim, a saved JSON solution is checked for its own concept, and
    any other split for the core. Give the flags that the market was solved with, --round-inputs among them.

    \b
    Examples:
      equicore verify market.csv split.json
      equicore verify market.csv deals.csv
      equicore verify market.csv payouts.csv --claim leximin
      equicore verify market.csv from-lp.csv --tolerance 1e-6
    """
    allowance = read_tolerance(tolerance, claim or "core")
    game = read_market(file, given, rounding).game
    with backend(remote) as solver, saved_split(split, game, given.decimal) as statement, progress("checking"):
        verdicts = conclude(check_statement(game, statement, claim, allowance), lambda asked: asked.put_to(solver))
    with opened(out.output) as target:
        if out.format == "json":
            results = {label: _document(verdict) for label, verdict in verdicts.items()}
            write_json(target, {"format_version": FORMAT_VERSION, "ok": all(verdicts.values()), "verdicts": results})
        elif out.format == "csv":
            rows = [
                [spreadsheet_text(label), each.claim, each.ok, printable(each.reason)]
                for label, each in verdicts.items()
            ]
            write_csv(target, [["split", "claim", "ok", "reason"], *rows])
        else:
            for label, verdict in verdicts.items():
                named = f"{label}: " if len(verdicts) > 1 else ""
                outcome = "holds" if verdict.ok else "FAILS"
                target.write(printable(f"{named}the claim {verdict.claim!r} {outcome}. {verdict.reason}") + "\n")
    if not all(verdicts.values()):
        raise SystemExit(Exit.CHECK_FAILED)


def _document(verdict: Verdict) -> dict[str, Any]:
    return {
        "claim": verdict.claim,
        "ok": verdict.ok,
        "reason": verdict.reason,
        "fault": verdict.fault,
        "gainers": [[agent.side, str(agent.id)] for agent in verdict.gainers],
        "losers": [[agent.side, str(agent.id)] for agent in verdict.losers],
        "amount": optional_number(verdict.amount),
    }
