"""Where text goes. Results go to standard output or a file; everything else goes to standard error."""

import csv
import io
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TextIO

from equicore.presentation.tables import Table
from equicore.runtime.errors import printable
from equicore_cli.exits import Exit, Failure

clean_ups: list[Callable[[], object]] = []  # what an interruption must not leave behind


def abandon() -> None:
    for clean_up in clean_ups:
        with suppress(OSError):
            clean_up()


def note(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def write_json(file: TextIO, document: Any) -> None:
    file.write(json.dumps(document) + "\n")


def write_csv(file: TextIO, rows: Iterable[Sequence[object]]) -> None:
    """Text is quoted where a spreadsheet with another delimiter would split it."""
    plain = csv.writer(file, lineterminator="\n")
    quoted = csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in rows:
        (quoted if any(";" in str(cell) for cell in row) else plain).writerow(row)


def write_sheets(file: TextIO, sheets: Mapping[str, Table]) -> None:
    from equicore_cli.workbooks import write_workbook

    if not write_workbook(file.buffer, sheets):
        note(
            "warning: a spreadsheet holds 15 digits, so some figures are not exact; --round-to, JSON or CSV avoids that"
        )


@contextmanager
def opened(path: Path | None) -> Iterator[TextIO]:
    try:
        with _standard_output() if path is None or str(path) == "-" else _whole_file(path) as file:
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


@contextmanager
def _whole_file(path: Path) -> Iterator[TextIO]:
    """Write beside the file, and put the result in its place only once it is complete."""
    if path.exists() and not path.is_file():
        with path.open("w", encoding="utf-8") as device:
            yield device
        return
    target = path.resolve()
    draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.tmp")
    clean_ups.append(draft.unlink)
    try:
        with draft.open("x", encoding="utf-8", errors="backslashreplace", newline="") as file:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
