"""Whether the home can hold a search. It is left as it was, and is not created."""

import os
import re
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from asys_mcp.doctor import locks
from asys_mcp.doctor.checks import Finding, Subject
from asys_mcp.home import Home
from asys_mcp.sandbox.mounts import Mount, is_shared_with_host, mount_of

_NETWORK = re.compile("nfs|cifs|smb|afp|afs|lustre|gpfs|beegfs|ceph|gluster|sshfs|dav|rclone")
_ELSEWHERE = "Choose a home on a local disk that you can write to, with --home or ASYS_HOME."


def home(subject: Subject) -> Finding:
    located = Home(Path(subject.home))
    # Each folder may be a link to another disk. One that is missing will be made in the nearest that exists.
    folders = (located.population, located.workspaces, located.references, located.certificates)
    places = dict.fromkeys(next(filter(os.path.lexists, (one, *one.parents))) for one in folders)
    kinds = {place: _file_system(place) for place in places}
    for place, kind in kinds.items():
        where = f"{place} ({kind})" if kind else str(place)
        try:
            with _scratch_in(place) as scratch:
                faults = locks.faults(scratch)
        except (OSError, sqlite3.Error) as error:
            cause = getattr(error, "strerror", None) or error
            return Finding("failed", f"Cannot write and lock files in {where}: {cause}.", _ELSEWHERE)
        if faults:
            return Finding("failed", f"Locks do not work in {where}. {' '.join(faults)}", _ELSEWHERE)
    for place, kind in kinds.items():
        if _NETWORK.search(kind) or is_shared_with_host(kind):
            return Finding(
                "note",
                f"{place} is on a network or shared file system ({kind}). Its locks work on this machine, "
                "but may not between two machines, and the population could then be damaged.",
                "Use this home from one machine only, or choose one on a local disk with --home.",
            )
    state = "is writable" if located.root.exists() else "can be created"
    return Finding("ok", f"{located.root} {state}. File locks and SQLite's keep a second process out.")


def population(subject: Subject) -> Finding:
    from asys_mcp.population import Store

    located = Home(Path(subject.home))
    count = len(Store(located).runs())
    for path in located.population.glob("*.sqlite"):
        if not os.access(path, os.W_OK):
            return Finding("failed", f"{path} is read-only.", "Make it writable, or choose another --home.")
    return Finding("ok", f"It can be read. Runs in it: {count}." if count else "It holds no run yet.")


@contextmanager
def _scratch_in(place: Path) -> Iterator[Path]:
    before = place.stat()
    try:
        with tempfile.TemporaryDirectory(prefix=".asys-doctor-", dir=place) as scratch:
            yield Path(scratch)
    finally:
        with suppress(OSError):
            os.utime(place, ns=(before.st_atime_ns, before.st_mtime_ns))


def _file_system(place: Path) -> str:
    """Its kind, such as ext4 or nfs4. Empty if that is unknown, which is no reason not to try the locks."""
    try:
        import psutil

        disks = psutil.disk_partitions(all=True)  # On macOS too.
    except Exception:
        return ""
    mounts = [Mount(Path("/"), Path(disk.mountpoint), disk.fstype, "") for disk in disks]
    mount = mount_of(Path(os.path.realpath(place)), mounts)
    return mount.kind if mount else ""
