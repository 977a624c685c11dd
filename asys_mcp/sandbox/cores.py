"""How many cores this process may keep busy. A container sees all of its host's, whatever its quota."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from asys_mcp.sandbox.mounts import SELF, read_mounts

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
"""The environment that keeps numerical libraries to one core."""


def usable_cores(process: Path = SELF) -> int:
    """A part of a core does not count, since a fit's budget is kept by the clock."""
    quota = cpu_quota(process)
    return _visible_cores() if quota is None else max(1, min(_visible_cores(), int(quota)))


def keep_threads_to_quota(process: Path = SELF) -> None:
    """Size the thread pools of the numerical libraries that are not loaded yet, unless the user has."""
    cores = usable_cores(process)
    if cores < _visible_cores() and os.environ.keys().isdisjoint(ONE_THREAD):
        os.environ.update(dict.fromkeys(ONE_THREAD, str(cores)))


def cpu_quota(process: Path = SELF) -> float | None:
    """In cores: the tightest limit of the process's control group and those above it, in version 1 or 2."""
    quotas = []
    for group in _groups(process):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):  # No limit is written as `max`, or as -1.
                allowed, period = (int(word) for name in names for word in (group / name).read_text().split())
                if allowed > 0 and period > 0:
                    quotas.append(allowed / period)
    return min(quotas, default=None)


def _groups(process: Path) -> Iterator[Path]:
    try:
        lines = os.fsdecode((process / "cgroup").read_bytes()).splitlines()
    except OSError:
        return
    rows = (line.split(":", 2) for line in lines)
    paths = {controller: Path(row[-1]) for row in rows if len(row) == 3 for controller in row[1].split(",")}
    for mount in read_mounts(process):
        if mount.kind == "cgroup2":
            path = paths.get("")
        elif mount.kind == "cgroup" and "cpu" in mount.options.split(","):
            path = paths.get("cpu")
        else:
            continue
        # A container may be shown only its own group, under a name that the host gave it.
        inner = path.relative_to(mount.root) if path and path.is_relative_to(mount.root) else Path()
        yield from (mount.point / each for each in (inner, *inner.parents))


def _visible_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
