"""Keeps the cache of compiled kernels sound and small. It is `root/sources/machine`, each named by a digest."""

import hashlib
import json
import re
import shutil
import time
from contextlib import suppress
from pathlib import Path

MANIFEST = "complete"  # the digest of each file; written last
_UNUSED_SECONDS = 30 * 86_400


def _digests(folder: Path) -> dict[str, str]:
    return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in folder.glob("*.nb[ic]")}


def remove_damage(folder: Path) -> bool:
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
