"""Landlock: which files a process may open, make and remove (Linux 5.13 and later)."""

import os
import stat
import struct
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from asys_mcp.sandbox.installation import Readable
from asys_mcp.sandbox.libc import call
from asys_mcp.sandbox.threads import on_every_thread

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446
_ASK_VERSION = _PATH_BENEATH = 1

_WRITE_FILE, _READ_FILE, _READ_DIR, _REMOVE_DIR, _REMOVE_FILE = (1 << bit for bit in range(1, 6))
_MAKE_DIR, _MAKE_FILE, _REFER, _TRUNCATE = 1 << 7, 1 << 8, 1 << 13, 1 << 14
_ON_FILES = _WRITE_FILE | _READ_FILE | _TRUNCATE
_IN_SCRATCH = _ON_FILES | _READ_DIR | _REMOVE_DIR | _REMOVE_FILE | _MAKE_DIR | _MAKE_FILE | _REFER
_RIGHTS_IN_VERSION = {1: 13, 2: 14, 3: 15, 4: 15}
_KERNELS_OWN = ("/proc/", "/sys/", "/dev/")


class Barred(Exception):
    """A rule that allows this path has no effect, as on some shared file systems."""


def restrict(readable: Readable, scratch: str) -> None:
    version = call("syscall", _CREATE_RULESET, 0, 0, _ASK_VERSION)
    handled = (1 << _RIGHTS_IN_VERSION.get(version, 16)) - 1
    # Seccomp forbids sockets and signals too; newer kernels give a second lock on them.
    tcp = 0b11 if version >= 4 else 0
    scopes = 0b11 if version >= 6 else 0
    attributes = struct.pack("=QQQ", handled, tcp, scopes)
    ruleset = call("syscall", _CREATE_RULESET, attributes, len(attributes), 0)
    samples = list(_samples(readable))
    for path in readable.whole:
        _allow(ruleset, path, _READ_FILE | _READ_DIR)
    for path in readable.listed:
        _allow(ruleset, path, _READ_DIR)
    _allow(ruleset, os.devnull, _ON_FILES & handled)
    _allow(ruleset, scratch, _IN_SCRATCH & handled)
    on_every_thread(lambda: call("syscall", _RESTRICT_SELF, ruleset, 0))
    os.close(ruleset)
    _try_rules(samples, scratch)


def _allow(ruleset: int, path: str | os.PathLike, rights: int) -> None:
    try:
        target = os.open(path, os.O_PATH)
    except OSError:
        return  # Gone since the warm parent started: nothing to allow.
    if not stat.S_ISDIR(os.fstat(target).st_mode):
        rights &= _ON_FILES
    try:
        call("syscall", _ADD_RULE, ruleset, _PATH_BENEATH, struct.pack("=Qi", rights, target), 0)
    except OSError:
        raise Barred(os.fspath(path)) from None
    os.close(target)


def _samples(readable: Readable) -> Iterator[Path]:
    """Each allowed path that opens now, and a file of each file system: its folders alone may open."""
    seen = set()
    for path in readable.whole:
        if str(path).startswith(_KERNELS_OWN) or not _opens(path):
            continue
        yield path
        with suppress(OSError):
            if (device := path.stat().st_dev) not in seen:
                files = (each for each in path.iterdir() if each.is_file() and not each.is_symlink())
                if file := next(filter(_opens, files), None):
                    seen.add(device)
                    yield file


def _try_rules(samples: list[Path], scratch: str) -> None:
    """The kernel accepts a rule on any file system, and a candidate would be blamed for the denials."""
    for path in samples:
        if not _opens(path) and path.exists():
            raise Barred(str(path))
    trial = Path(scratch, "trial")
    try:
        trial.open("x").close()
        trial.unlink()
    except PermissionError:
        raise Barred(scratch) from None
    except OSError:
        return  # A full disk stops only the code that writes.


def _opens(path: Path) -> bool:
    try:
        os.close(os.open(path, os.O_RDONLY | os.O_NONBLOCK))
    except OSError:
        return False
    return True
