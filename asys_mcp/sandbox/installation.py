"""The files that a child may read: the Python installation, less what would give answers away."""

import os
import sys
import sysconfig
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]

_SYSTEM = {
    "linux": "/lib /lib64 /usr/lib /usr/lib64 /etc/ld.so.cache /proc/cpuinfo /sys/devices/system/cpu",
    "darwin": "/usr/lib /System/Library /System/Volumes/Preboot/Cryptexes /private/var/db/dyld",
}


@dataclass(frozen=True)
class Readable:
    """`whole` files and trees may be read; the `listed` folders only give the names in them."""

    whole: tuple[Path, ...]
    listed: tuple[Path, ...]


def find_readable(private: Iterable[str]) -> Readable:
    """Leave out the `private` folders even where they lie inside the installation."""
    stdlib = Path(sysconfig.get_path("stdlib"))
    sites = [path for path in map(Path, sys.path) if _holds_libraries(path)]
    roots = [PACKAGE, stdlib, *sites, *map(Path, _SYSTEM.get(sys.platform, "").split())]
    roots += [Path("/dev/urandom"), *Path(sys.base_prefix, "lib").glob("lib*.[sd][oy]*")]
    hidden = [PACKAGE / "validation", *map(Path, private)]
    hidden += [site / "asys_mcp_data" for site in (*sites, stdlib / "site-packages")]
    return carve(roots, hidden)


def _holds_libraries(path: Path) -> bool:
    """A checkout or a working directory on the import path does not count."""
    if path.name in ("site-packages", "dist-packages", "lib-dynload"):
        return True
    return any(path.glob("numpy-*.dist-info")) or any(path.glob("torch-*.dist-info"))


def carve(roots: Iterable[Path], hidden: Iterable[Path]) -> Readable:
    """Cover the roots but not the hidden folders. Rules can only allow, so their siblings are named."""
    holes = {Path(os.path.realpath(path)) for path in hidden}
    above_holes = {parent for hole in holes if os.path.exists(hole) for parent in hole.parents}
    whole: set[Path] = set()
    listed: set[Path] = set()
    pending = list(roots)
    while pending:
        path = Path(os.path.realpath(pending.pop()))
        if path in holes or path in listed or not os.path.exists(path):
            continue
        if path not in above_holes:
            whole.add(path)
            continue
        listed.add(path)
        with suppress(OSError):
            pending += [entry for entry in path.iterdir() if not _leads_astray(entry, holes, above_holes)]
    return Readable(tuple(sorted(whole)), tuple(sorted(listed)))


def _leads_astray(entry: Path, holes: set[Path], above_holes: set[Path]) -> bool:
    """Links are how some installers place libraries, but one must not open up a hidden folder."""
    if not entry.is_symlink():
        return False
    target = Path(os.path.realpath(entry))
    return target in above_holes or not holes.isdisjoint(target.parents)
