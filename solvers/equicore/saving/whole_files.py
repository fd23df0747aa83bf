"""Writes a file whole or not at all."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, TextIO

drafts: set[Path] = set()  # those being written, for a process that must leave at once


@contextmanager
def whole_file(path: Path) -> Iterator[TextIO]:
    """Write beside the file, and put the result in its place only once it is complete."""
    if path.exists() and not path.is_file():
        with path.open("w", encoding="utf-8") as device:
            yield device
        return
    target = path.resolve()
    prefix = f".{target.name[:100]}."
    _remove_abandoned(target.parent, prefix)
    draft = target.with_name(f"{prefix}{os.getpid()}.tmp")
    with draft.open("x", encoding="utf-8", errors="backslashreplace", newline="") as file:
        drafts.add(draft)
        try:
            with suppress(OSError):  # some file systems have no locks
                _lock(file)
            if target.exists():
                draft.chmod(target.stat().st_mode)
            yield file
            file.flush()
            os.fsync(file.fileno())
            if sys.platform == "win32":
                file.close()  # an open file cannot be renamed there
            draft.replace(target)
        finally:
            with suppress(OSError):
                file.close()
            draft.unlink(missing_ok=True)
            drafts.discard(draft)


def _remove_abandoned(folder: Path, prefix: str) -> None:
    """A writer holds a lock on its draft, and loses it when it is killed."""
    pattern, names = re.compile(rf"{re.escape(prefix)}[0-9]+\.tmp"), list[str]()
    with suppress(OSError):
        names = os.listdir(folder)
    for draft in (folder / name for name in names if pattern.fullmatch(name)):
        with suppress(OSError):
            with draft.open("rb") as file:
                _lock(file)
            draft.unlink()


def _lock(file: IO[Any]) -> None:
    """Raises OSError if another process holds it. Windows needs no lock, as it removes no file that is open."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
