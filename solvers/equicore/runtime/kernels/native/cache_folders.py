"""Keeps the cache of compiled kernels sound and small. It is `root/sources/machine`, each named by a digest."""

import hashlib
import json
import os
import re
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import numba
from llvmlite import binding

MANIFEST = "complete"  # the digest of each file; written last
_UNUSED_SECONDS = 30 * 86_400


@contextmanager
def opened(root: Path | None) -> Iterator[tuple[Path | None, bool]]:
    """This machine's folder, if it can be read or written, and whether it was damaged.

    It is locked meanwhile, so that processes that start together compile once between them.
    """
    folder, was_damaged = _usable(root / _machine_key()) if root else None, False
    with ExitStack() as stack:
        if folder is not None and sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                fcntl.flock(stack.enter_context((folder / "lock").open("w")), fcntl.LOCK_EX)
        try:
            was_damaged = folder is not None and _remove_damage(folder)
        except OSError:
            folder = None
        if folder is not None:
            stack.callback(seal, folder)
        yield folder, was_damaged


def _machine_key() -> str:
    features = binding.get_host_cpu_features().flatten()
    settings = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    facts = (sys.version, numba.__version__, binding.get_host_cpu_name(), features, settings)
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def _usable(folder: Path) -> Path | None:
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK) or (folder / MANIFEST).exists():
            return folder
    return None


def _digests(folder: Path) -> dict[str, str]:
    return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in folder.glob("*.nb[ic]")}


def _remove_damage(folder: Path) -> bool:
    """Numba trusts its files, and can crash on a bad one. Returns whether there was any; raises OSError if it stays."""
    recorded = {}
    with suppress(FileNotFoundError, ValueError, TypeError):
        recorded = dict(json.loads((folder / MANIFEST).read_bytes()))
    found = _digests(folder)
    damaged = [name for name in found.keys() | recorded.keys() if found.get(name) != recorded.get(name)]
    kernels = {re.sub(r"(\.[0-9]+)?\.nb[ic]$", ".", name) for name in damaged}
    for name in found:
        if name.startswith(tuple(kernels)):
            (folder / name).unlink()
    return bool(damaged)


def seal(folder: Path) -> None:
    """Record the files, and that the folder is in use; remove other folders that long have not been."""
    with suppress(OSError):
        (folder / "sealing").write_text(json.dumps(_digests(folder)))
        (folder / "sealing").replace(folder / MANIFEST)
        for lock in folder.parents[1].glob(f"{'[0-9a-f]' * 16}/{'[0-9a-f]' * 12}/lock"):
            if lock.stat().st_mtime < time.time() - _UNUSED_SECONDS:
                shutil.rmtree(lock.parent, ignore_errors=True)
                with suppress(OSError):
                    lock.parents[1].rmdir()
