"""Decides when Numba is worth importing, and hands out compiled kernels once it is."""

import hashlib
import os
import sys
import threading
import warnings
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, cast

from equicore.runtime.kernels import Function, entries, helpers
from equicore.runtime.optional import FULL_INSTALL, is_installed
from equicore.runtime.tuning import tuning

_lock = threading.RLock()
_compiled: dict[Callable[..., Any], Callable[..., Any]] = {}
_interpreted_teams = 0


def worth_compiling(teams: int) -> bool:
    """Small work stays uncompiled until, added up, it has cost about as much as compiling would."""
    global _interpreted_teams
    if _compiled:
        return True
    _interpreted_teams += teams
    if _interpreted_teams > tuning.teams_before_compiling:
        return _can_compile()
    return _interpreted_teams > tuning.teams_before_loading and _has_cache() and _can_compile()


@cache
def _can_compile() -> bool:
    if not is_installed("numba"):
        cause = f"Numba is missing; {FULL_INSTALL}"
    elif import_module("numba").config.DISABLE_JIT:
        cause = "NUMBA_DISABLE_JIT is set"
    else:
        return True
    warnings.warn(f"Equicore's kernels run uncompiled, and far more slowly, as {cause}", RuntimeWarning, stacklevel=1)
    return False


def compiled(function: Function) -> Function:
    if function not in _compiled:
        load()
    return cast(Function, _compiled.get(function, function))


def load(announce: Callable[[str], object] | None = None) -> None:
    """Compile every entry point, or read it from the cache. `announce` is told of a compilation."""
    if not _can_compile():
        return
    from equicore.runtime.kernels import compiler

    with _lock:
        missing = [function for function in entries if function not in _compiled]
        if missing:
            _compiled.update(compiler.build(missing, _cache_folder(), announce or _announce))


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
    sources = {Path(function.__code__.co_filename) for function in helpers + entries}
    digest = hashlib.sha256()
    for source in sorted({*here.glob("*.py"), *(path for path in sources if here.parents[1] in path.parents)}):
        digest.update(source.read_bytes())
    return Path(root) / digest.hexdigest()[:16]
