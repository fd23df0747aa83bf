"""Decides when Numba is worth importing, and hands out compiled kernels once it is."""

import hashlib
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from equicore.runtime.kernels import Function, Kernel, entries, helpers
from equicore.runtime.kernels.workspace import interpret
from equicore.runtime.optional import FULL_INSTALL, is_installed
from equicore.runtime.tuning import tuning

T = TypeVar("T")

_lock = threading.RLock()
_compiled: dict[Kernel, Kernel] = {}
_interpreted_teams = 0
_is_held_back = False


def hold_back(from_now_on: bool) -> None:
    """While kernels are held back all work runs uncompiled, and so never waits for the thread that loads them."""
    global _is_held_back
    _is_held_back = from_now_on


def is_held_back() -> bool:
    return _is_held_back


def is_in_use() -> bool:
    """Whether this process has paid to load kernels already, and may run them."""
    return bool(_compiled) and not _is_held_back


def worth_compiling(teams: int) -> bool:
    """Small work stays uncompiled until, added up, it has cost about as much as compiling would."""
    global _interpreted_teams
    if _is_held_back:
        return False
    if _compiled:
        return True
    _interpreted_teams += teams
    if _interpreted_teams > tuning.teams_before_compiling:
        return can_compile()
    return _interpreted_teams > tuning.teams_before_loading and _has_cache() and can_compile()


@cache
def can_compile() -> bool:
    if not is_installed("numba"):
        cause = f"Numba is missing; {FULL_INSTALL}"
    elif import_module("numba").config.DISABLE_JIT:
        cause = "NUMBA_DISABLE_JIT is set"
    elif (name := import_module("equicore.runtime.kernels.native.private_names").first_missing()) is not None:
        cause = _lacking(name)
    else:
        return True
    warnings.warn(f"Equicore's kernels run uncompiled, and far more slowly, as {cause}", RuntimeWarning, stacklevel=1)
    return False


def _lacking(name: str) -> str:
    return (
        f"Numba {import_module('numba').__version__} lacks {name}; install a Numba that Equicore's requirements allow"
    )


def compiled(function: Function) -> Function:
    """Only what is asked for is compiled, so a first run waits for no kernel that it does not need."""
    if function not in _compiled:
        load(functions=[function])
    return _compiled.get(function, function)  # type: ignore[return-value]


def run_plainly(function: Callable[..., T], *arguments: Any) -> T:
    """Call an entry point that needs no workspace, compiled if that can be done."""
    is_compiled = not _is_held_back and can_compile()
    result: T = compiled(function)(*arguments) if is_compiled else interpret(function, arguments)
    return result


def load(announce: Callable[[str], object] | None = None, functions: list[Kernel] = entries) -> None:
    """Compile entry points, by default all, or read them from the cache. `announce` is told of each compilation."""
    if not can_compile():
        return
    with _lock:
        if missing := [function for function in functions if function not in _compiled]:
            with opened_cache() as found:
                for function in missing:
                    message = f"compiling the kernel to {function.__name__.replace('_', ' ').strip()}, {found.why}"
                    build(function, found.folder, partial(announce or _announce, message))


@dataclass(frozen=True)
class Cache:
    """This machine's folder of compiled kernels, while it is locked."""

    folder: Path | None
    was_damaged: bool

    @property
    def is_writable(self) -> bool:
        return self.folder is not None and os.access(self.folder, os.W_OK)

    @property
    def why(self) -> str:
        """The end of a sentence that says that kernels are being compiled."""
        if not self.is_writable:
            return "with no writable cache (set EQUICORE_CACHE_DIR)"
        return "again, as cached files were damaged" if self.was_damaged else "once for this install"

    def seal(self) -> None:
        """Keep what it holds so far, even if this process is killed."""
        from equicore.runtime.kernels.native import cache_folders

        if self.folder is not None:
            cache_folders.seal(self.folder)


@contextmanager
def opened_cache() -> Iterator[Cache]:
    """It waits for any other process that has it open."""
    from equicore.runtime.kernels.native import cache_folders

    with _lock, cache_folders.opened(_cache_folder()) as (folder, was_damaged):
        yield Cache(folder, was_damaged)


def build(function: Kernel, folder: Path | None, announce: Callable[[], object] = lambda: None) -> None:
    """Read an entry point from the folder, or else call `announce` and compile it there."""
    from equicore.runtime.kernels.native import compiler

    try:
        _compiled[function] = compiler.build(function, folder, announce)
    except AttributeError as error:
        raise RuntimeError(f"Equicore cannot compile, as {_lacking(str(error.name))}") from error


class _NotCached(Exception):
    """Stops a compilation as it begins."""


def read(function: Kernel, folder: Path | None) -> bool:
    """Load an entry point only if that takes no compiling. Returns whether it is loaded now."""

    def refuse() -> None:
        raise _NotCached

    if function not in _compiled:
        with suppress(_NotCached):
            build(function, folder, refuse)
    return function in _compiled


def _announce(message: str) -> None:
    print(f"equicore: {message}", file=sys.stderr, flush=True)


@cache
def _has_cache() -> bool:
    folder = _cache_folder()
    return folder is not None and any(folder.glob("*/complete"))


@cache
def _cache_folder() -> Path | None:
    """A folder named for all kernel sources, because Numba misses an edit in another file."""
    root = os.environ.get("EQUICORE_CACHE_DIR")
    if not root:
        home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
        if not os.path.isabs(home):
            return None
        root = os.path.join(home, "equicore")
    here = Path(__file__).parent
    sources = {Path(function.__code__.co_filename) for function in helpers}
    digest = hashlib.sha256()
    for source in sorted({*here.rglob("*.py"), *(path for path in sources if here.parents[1] in path.parents)}):
        digest.update(source.read_bytes())
    return Path(root) / digest.hexdigest()[:16]
