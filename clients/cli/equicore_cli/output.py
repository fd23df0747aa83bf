"""Where text goes. Results go to standard output or a file; everything else goes to standard error."""

import io
import json
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TextIO

from equicore import Solution
from equicore.presentation.tables import Table
from equicore.presentation.words import Words
from equicore.results.solution import outcome_of
from equicore.runtime.errors import printable
from equicore.saving.whole_files import drafts, whole_file
from equicore_cli.exits import Exit, Failure

clean_ups: list[Callable[[], object]] = []  # what an interruption must not leave behind


def abandon() -> None:
    for clean_up in (*clean_ups, *(draft.unlink for draft in drafts)):
        with suppress(OSError):
            clean_up()


def note(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def write_json(file: TextIO, document: Any) -> None:
    file.write(json.dumps(document) + "\n")


def write_solutions_as_sheets(file: TextIO, solutions: Sequence[Solution], words: Words) -> None:
    from equicore.saving.workbook_writer import sheets_of

    write_sheets(file, sheets_of([outcome_of(each, words) for each in solutions]))


def write_sheets(file: TextIO, sheets: Mapping[str, Table]) -> None:
    from equicore.saving.workbook_writer import write_workbook

    if not write_workbook(file.buffer, sheets):
        note(
            "warning: a spreadsheet holds 15 digits, so some figures are not exact; --round-to, JSON or CSV avoids that"
        )


@contextmanager
def opened(path: Path | None) -> Iterator[TextIO]:
    try:
        with _standard_output() if path is None or str(path) == "-" else whole_file(path) as file:
            yield file
    except BrokenPipeError:
        os._exit(Exit.PIPE_CLOSED)
    except OSError as error:
        raise Failure(Exit.BAD_INPUT, f"cannot write {path or 'the output'}: {error.strerror}") from None


@contextmanager
def _standard_output() -> Iterator[TextIO]:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="backslashreplace")
    yield sys.stdout
    sys.stdout.flush()
