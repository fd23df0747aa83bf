"""The processors and the memory that this process may use."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

# For each version of control groups: the folder, the limit's file, and the statistic of what cannot be reclaimed.
_MEMORY_CONTROLS = (("", "memory.max", "anon"), ("memory", "memory.limit_in_bytes", "total_rss"))


def usable_cores(root: Path = Path("/")) -> int:
    """A container's quota counts, rounded up."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *map(math.ceil, _quotas(root))])


def spare_bytes(root: Path = Path("/")) -> int:
    """The memory that is still to be had. A container's limit counts."""
    return min([int(psutil.virtual_memory().available), *_rooms(root)])


def _control_groups(root: Path) -> set[Path]:
    """This process's and those above them, in either version."""
    groups = {Path()}
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            own = Path(line.split(":", 2)[-1].lstrip("/"))
            groups.update((own, *own.parents))
    return groups


def _quotas(root: Path) -> Iterator[float]:
    for group in _control_groups(root):
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            folder = root / "sys/fs/cgroup" / ("cpu" if len(files) == 2 else "") / group
            with suppress(OSError, ValueError):  # "max" is no quota, and so is −1
                quota, period = map(int, " ".join((folder / file).read_text() for file in files).split())
                if quota > 0:
                    yield quota / period


def _rooms(root: Path) -> Iterator[int]:
    for group in _control_groups(root):
        for controller, limit_file, held in _MEMORY_CONTROLS:
            folder = root / "sys/fs/cgroup" / controller / group
            with suppress(OSError, ValueError):  # "max" is no limit
                limit = int((folder / limit_file).read_text())
                statistics = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
                yield max(limit - int(statistics.get(held, 0)), 0)
