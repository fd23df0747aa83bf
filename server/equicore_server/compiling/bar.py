"""A progress bar on standard error, if that is a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TextIO, cast

_WIDTH = 30  # with its figures, it is shorter than any line of the server's log


class _Overwritable:
    """A terminal whose cursor goes back to the line's start, so that a line of the log simply overwrites the bar."""

    def __init__(self, terminal: TextIO) -> None:
        self._terminal = terminal

    def write(self, text: str) -> None:
        self._terminal.write(f"{text}\r")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._terminal, name)


@contextmanager
def progress_bar(total: int) -> Iterator[Callable[[int], None]]:
    """Gives the function that advances it."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    console = Console(file=cast(TextIO, _Overwritable(sys.stderr)))
    columns = "compiling", BarColumn(_WIDTH), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=console, transient=True, redirect_stdout=False, redirect_stderr=False) as bar:
        console.show_cursor()  # or a process that is killed would leave it hidden
        yield partial(bar.advance, bar.add_task("", total=total))
