"""Files that have lost their names, or never had one, and take up room while a process holds them."""

import ctypes
import errno
import os
import stat
import struct
import sys
from contextlib import suppress
from pathlib import Path

from asys_mcp.sandbox.records import MAX_OPEN_FILES

_DELETED = b" (deleted)"
_PROC_PIDFDVNODEINFO = 1
_VNODE_FDINFO = struct.Struct("=28xHHQ72xq56x")
"""The mode, links, inode and size in macOS's `struct vnode_fdinfo`, of <sys/proc_info.h>."""


def unlinked_sizes(pid: int, folder: str, largest: int) -> list[int]:
    """Linux tells only an administrator the size of a file that is merely mapped: it counts as `largest`."""
    if sys.platform == "darwin":
        return _open_on_macos(pid)
    with suppress(OSError):
        # All threads share their files and memory, but one that has ended shows neither.
        for thread in os.listdir(f"/proc/{pid}/task"):
            with suppress(OSError):
                if maps := Path(f"/proc/{thread}/maps").read_bytes():
                    return _held_on_linux(Path(f"/proc/{thread}"), maps, folder, largest)
    return []


def _held_on_linux(thread: Path, maps: bytes, folder: str, largest: int) -> list[int]:
    sizes = {}
    for link in (thread / "fd").iterdir():
        with suppress(FileNotFoundError):
            found = link.stat()
            if stat.S_ISREG(found.st_mode) and (not found.st_nlink or _is_deleted(link)):
                sizes[found.st_ino] = found.st_size
    inside = os.fsencode(folder + "/")
    for line in maps.split(b"\n") if inside in maps else ():
        if inside in line and line.endswith(_DELETED):
            span, _, _, _, inode = line.split()[:5]
            if int(inode) not in sizes:
                name = "-".join(f"{int(end, 16):x}" for end in span.split(b"-"))
                try:
                    sizes[int(inode)] = (thread / "map_files" / name).stat().st_size
                except PermissionError:
                    sizes[int(inode)] = largest
                except FileNotFoundError:
                    continue
    return list(sizes.values())


def _is_deleted(link: Path) -> bool:
    """Some network file systems go on counting a link. A path that is too long to read counts as removed."""
    try:
        return os.fsencode(link.readlink()).endswith(_DELETED)
    except OSError as error:
        return error.errno == errno.ENAMETOOLONG


def _open_on_macos(pid: int) -> list[int]:
    ask, answer = ctypes.CDLL(None).proc_pidfdinfo, ctypes.create_string_buffer(_VNODE_FDINFO.size)
    sizes = {}
    for descriptor in range(MAX_OPEN_FILES):
        if ask(pid, descriptor, _PROC_PIDFDVNODEINFO, answer, len(answer)) == len(answer):
            mode, links, inode, size = _VNODE_FDINFO.unpack(answer.raw)
            if stat.S_ISREG(mode) and not links:
                sizes[inode] = size
    return list(sizes.values())
