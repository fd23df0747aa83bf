"""The command's entry point: its subcommands, and how each kind of failure ends it."""

import os
import signal
import sys
from typing import Annotated, NoReturn

import typer

from equicore import InvalidGame, SolverError
from equicore_cli import output
from equicore_cli.commands import classify, compare, concepts, events, explain, serve, solve, verify
from equicore_cli.exits import Exit, Failure
from equicore_cli.options import flatten

_HELP = """Match a two-sided market, and split its surplus so that no pair would rather leave.

\b
Examples:
  equicore solve market.csv
  equicore compare market.xlsx --html report.html
  equicore explain market.csv ann

\b
Exit codes:
  0 done   1 a check failed   2 bad input   3 the server is unreachable or refused   4 a plugin failed
"""


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"equicore {version('equicore')}")
        raise typer.Exit


def _root(
    _: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Holds the options that come before a subcommand."""


def build_app(wanted: str | None = None) -> typer.Typer:
    """The whole command, or only the subcommand `wanted`, which is quicker to build."""
    app = typer.Typer(
        help=_HELP,
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    commands = {
        module.__name__.rpartition(".")[2]: module
        for module in (solve, compare, explain, verify, classify, events, concepts, serve)
    }
    for name in [wanted] if wanted in commands else commands:
        app.command(name)(flatten(commands[name].run))
    return app


def _interrupt(*_: object) -> NoReturn:
    """Leave at once. An exception could be swallowed by a compiler, or wait for threads."""
    output.abandon()
    os._exit(Exit.INTERRUPTED)


def _fail(code: Exit, error: object) -> NoReturn:
    output.note(f"error: {error}")
    sys.exit(code)


def main() -> None:
    signal.signal(signal.SIGINT, _interrupt)
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")  # gRPC's own log lines would garble ours
    try:
        build_app(sys.argv[1] if len(sys.argv) > 1 else None)(prog_name="equicore")
    except Failure as failure:
        _fail(failure.code, failure)
    except InvalidGame as error:
        _fail(Exit.BAD_INPUT, error)
    except SolverError as error:
        _fail(Exit.PLUGIN_FAILED, error)
    except MemoryError:
        _fail(Exit.BAD_INPUT, "there is not enough memory for this market")
