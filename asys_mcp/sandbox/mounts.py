"""Linux's table of mounted file systems."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

SELF = Path("/proc/self")


@dataclass(frozen=True)
class Mount:
    """The folder `root` of a file system of this `kind` appears at `point`."""

    root: Path
    point: Path
    kind: str
    options: str


def read_mounts(process: Path = SELF) -> list[Mount]:
    """In the order of mounting. Empty where there is no such table."""
    try:
        table = os.fsdecode((process / "mountinfo").read_bytes())
    except OSError:
        return []
    rows = re.findall(r"(?m)^\S+ \S+ \S+ (\S+) (\S+) .*? - (\S+) \S* (.*)$", table)
    return [Mount(_path(root), _path(point), kind, options) for root, point, kind, options in rows]


def _path(field: str) -> Path:
    return Path(re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), field))


def is_shared_with_host(kind: str) -> bool:
    """Whether such a file system comes from outside a container or a virtual machine."""
    return kind.removeprefix("fuse.") in (
        "9p",
        "drvfs",
        "virtiofs",
        "vboxsf",
        "fakeowner",
        "grpcfuse",
        "osxfs",
    )


def mount_of(path: Path, mounts: list[Mount]) -> Mount | None:
    above = [mount for mount in reversed(mounts) if path.is_relative_to(mount.point)]
    return max(above, key=lambda mount: len(mount.point.parts), default=None)
