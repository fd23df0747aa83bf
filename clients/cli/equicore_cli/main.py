"""The command's entry point: its subcommands, and how each kind of failure ends it."""

import os
import signal
import sys
from collections.abc import Iterator
from importlib import import_module
from typing import NoReturn

import click

from equicore import Infeasible, InvalidGame, SolverError
from equicore.runtime.errors import quote
from equicore_cli import output
from equicore_cli.exits import Exit, Failure

_NAMED_IN_AN_ERROR, _MOST_NAMED = 5, 40  # agents
_HELP = """Match a two-sided market, and split its surplus so that no pair would rather leave.

A market is a file: CSV, a workbook, Parquet, JSON, a graph and more; or - for standard input.

\b
Examples:
  equicore solve market.csv
  equicore read market.xlsx
  equicore compare market.xlsx --html report.html
  equicore explain market.csv ann

\b
Exit codes:
  0 done   1 a check failed   2 bad input   3 the server is unreachable or refused   4 a plugin failed
"""


_COMMANDS = (
    "solve",
    "read",
    "compare",
    "explain",
    "verify",
    "classify",
    "events",
    "rent",
    "concepts",
    "serve",
    "compile",
)


class _Commands(click.Group):
    """Imports only the subcommand that is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"equicore_cli.commands.{cmd_name}").run if cmd_name in _COMMANDS else None


@click.group(
    cls=_Commands, help=_HELP, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120}
)
@click.version_option(package_name="equicore", message="equicore %(version)s")
def _app() -> None:
    """The root of the subcommands."""


def _interrupt(*_: object) -> NoReturn:
    """Leave at once. An exception could be swallowed by a compiler, or wait for threads."""
    output.abandon()
    os._exit(Exit.INTERRUPTED)


def _fail(code: Exit, error: object, *more: str) -> NoReturn:
    first, *rest = getattr(error, "lines", [error])
    for line in (f"error: {first}", *rest, *more):
        output.note(line)
    sys.exit(code)


def _about_a_shortfall(error: Infeasible) -> Iterator[str]:
    if _NAMED_IN_AN_ERROR < len(error.agents) <= _MOST_NAMED:
        yield f"They include {', '.join(map(quote, error.agents))}."
    yield f"To see what would go unserved without these minimums, give --{error.side}-minimums none."


def main() -> None:
    signal.signal(signal.SIGINT, _interrupt)
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")  # gRPC's own log lines would garble ours
    try:
        _app(prog_name="equicore")
    except Failure as failure:
        _fail(failure.code, failure)
    except Infeasible as error:
        _fail(Exit.BAD_INPUT, error, *_about_a_shortfall(error))
    except InvalidGame as error:
        _fail(Exit.BAD_INPUT, error)
    except SolverError as error:
        _fail(Exit.PLUGIN_FAILED, error)
    except MemoryError:
        _fail(Exit.BAD_INPUT, "there is not enough memory for this market")
