"""`equicore verify`."""

from typing import Any

import click

from equicore import Verdict
from equicore.proof import CLAIMS
from equicore.runtime.errors import printable
from equicore_cli import options
from equicore_cli.backend import backend
from equicore_cli.exits import Exit
from equicore_cli.markets import read_market
from equicore_cli.options import Input, Output, Remote
from equicore_cli.output import opened, spreadsheet_text, write_csv, write_json
from equicore_cli.progress import progress
from equicore_cli.solutions import FORMAT_VERSION, optional_number
from equicore_cli.splits import read_splits


@click.command(short_help="Check anyone's split of a market.")
@options.market_file
@click.argument("split")
@click.option("--claim", "--concept", "-c", type=click.Choice(CLAIMS), metavar="NAME", help=f"{', '.join(CLAIMS)}.")
@click.option("--tolerance", default="0", metavar="AMOUNT", help="How far floats may be off, for the claim core.")
@options.writing
@options.reading
@options.calling
def run(*, file: str, split: str, claim: str | None, tolerance: str, out: Output, given: Input, remote: Remote) -> None:
    """Check anyone's split of a market, and say why it fails if it does. A failure exits with 1.

    SPLIT is saved JSON, a table with the columns side, agent and profit, or a table of deals such as
    buyer, house, price and perhaps quantity. Agents that the deals leave out are unmatched.
    Without --claim, a saved JSON solution is checked for its own concept, and any other split for the core.

    \b
    Examples:
      equicore verify market.csv split.json
      equicore verify market.csv deals.csv
      equicore verify market.csv payouts.csv --claim leximin
      equicore verify market.csv from-lp.csv --tolerance 1e-6
    """
    game = read_market(file, given).game
    saved = read_splits(split, game, given.decimal)
    splits = {claim: saved.imputations[claim]} if claim in saved.imputations else saved.imputations
    verdicts = {}
    with backend(remote) as solver, progress("checking"):
        for label, imputation in splits.items():
            own_claim = label if label in CLAIMS and saved.keeps_claims and tolerance == "0" else "core"
            verdicts[label] = solver.verify(game, imputation, claim or own_claim, tolerance=tolerance)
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
