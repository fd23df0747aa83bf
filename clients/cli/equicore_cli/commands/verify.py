from typing import Annotated, Any

import typer
from typer import Argument, Option

from equicore import Verdict
from equicore.errors import printable
from equicore.proof import CLAIMS
from equicore_cli.backend import backend
from equicore_cli.exits import Exit
from equicore_cli.markets import read_market
from equicore_cli.options import Format, Input, MarketFile, Output, Remote
from equicore_cli.output import opened, spreadsheet_text, write_csv, write_json
from equicore_cli.progress import progress
from equicore_cli.solutions import FORMAT_VERSION, optional_number
from equicore_cli.splits import read_splits


def run(
    file: MarketFile,
    split: Annotated[
        str, Argument(metavar="SPLIT", help="Saved JSON, or CSV with the columns side, agent and profit.")
    ],
    *,
    claim: Annotated[
        str | None, Option("--claim", "--concept", "-c", metavar="NAME", help=f"One of {', '.join(CLAIMS)}.")
    ] = None,
    tolerance: Annotated[
        str, Option(metavar="AMOUNT", help="How far floats may be off, for the claim core.")
    ] = "0",
    out: Output,
    given: Input,
    remote: Remote,
) -> None:
    """Check anyone's split of a market, and say why it fails if it does. A failure exits with 1.

    Without --claim, a saved JSON solution is checked for its own concept, and any other split for the core.

    \b
    Examples:
      equicore verify market.csv split.json
      equicore verify market.csv payouts.csv --claim leximin
      equicore verify market.csv from-lp.csv --tolerance 1e-6
    """
    game = read_market(file, given)
    saved = read_splits(split, game, given.decimal)
    splits = {claim: saved.imputations[claim]} if claim in saved.imputations else saved.imputations
    verdicts = {}
    with backend(remote) as solver, progress("checking"):
        for label, imputation in splits.items():
            own_claim = label if label in CLAIMS and saved.keeps_claims and tolerance == "0" else "core"
            verdicts[label] = solver.verify(game, imputation, claim or own_claim, tolerance=tolerance)
    with opened(out.output) as target:
        if out.chosen_format == Format.JSON:
            results = {label: _document(verdict) for label, verdict in verdicts.items()}
            write_json(
                target, {"format_version": FORMAT_VERSION, "ok": all(verdicts.values()), "verdicts": results}
            )
        elif out.chosen_format == Format.CSV:
            rows = [
                [spreadsheet_text(label), each.claim, each.ok, printable(each.reason)]
                for label, each in verdicts.items()
            ]
            write_csv(target, [["split", "claim", "ok", "reason"], *rows])
        else:
            for label, verdict in verdicts.items():
                outcome = "ok" if verdict.ok else f"FAILED as {verdict.claim}"
                target.write(printable(f"{label}: {outcome}. {verdict.reason}") + "\n")
    if not all(verdicts.values()):
        raise typer.Exit(Exit.CHECK_FAILED)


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
