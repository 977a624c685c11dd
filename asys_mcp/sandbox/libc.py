"""Linux system calls that Python does not wrap."""

import ctypes
import errno
import os
import platform
import sys

from asys_mcp.sandbox.syscalls import ALLOWED, GUARDED, MACHINES, TO_CONFINE

_LIBC = ctypes.CDLL(None, use_errno=True)


def call(name: str, *arguments: int | bytes) -> int:
    """Call a function of the C library with full-width arguments; raise OSError if it fails."""
    result = getattr(_LIBC, name)(*(ctypes.c_long(a) if isinstance(a, int) else a for a in arguments))
    if result < 0:
        number = ctypes.get_errno()
        raise OSError(number, os.strerror(number))
    return result


def machine() -> str:
    if platform.machine() not in MACHINES or sys.maxsize < 2**32:
        raise OSError(errno.ENOSYS, f"the system calls are known only for 64-bit {' and '.join(MACHINES)}")
    return platform.machine()


def system_call(name: str, *arguments: int | bytes) -> int:
    """Go past the C library, which may not know the call, or may refuse its arguments."""
    number = (ALLOWED | GUARDED | TO_CONFINE)[name][MACHINES[machine()][0]]
    assert number is not None
    return call("syscall", number, *arguments)


def prctl(option: int, first: int, second: int | bytes = 0) -> None:
    call("prctl", option, first, second, 0, 0)
