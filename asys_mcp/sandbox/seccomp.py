"""Seccomp: a filter in classic BPF that lets through only the system calls that computing needs."""

import ctypes
import errno
import os
import platform
import struct
import sys

from asys_mcp.sandbox.libc import prctl
from asys_mcp.sandbox.syscalls import ALLOWED, GUARDED

Instruction = tuple[int, int, int, int]  # Operation, skip if true, skip if false, operand.

# For each machine: its column in the tables of numbers, and its AUDIT_ARCH value.
MACHINES = {"x86_64": (0, 0xC000003E), "aarch64": (1, 0xC00000B7)}

LOAD, AND, IF_EQUAL, IF_AT_LEAST, RETURN = 0x20, 0x54, 0x15, 0x35, 0x06
ALLOW, FAIL, KILL = 0x7FFF0000, 0x00050000, 0x80000000
_NUMBER, _ARCHITECTURE, _ARGUMENTS = 0, 4, 16
_PR_SET_SECCOMP, _MODE_FILTER = 22, 2

# The C library falls back to older calls when these, such as clone3 and openat2, seem to be missing.
_FIRST_RECENT_CALL = 424
_CLONE_THREAD, _CLONE_NAMESPACES = 0x00010000, 0x7E020000
_ACCESS_MODE, _TRUNCATE = 0o3, 0o1000
_FCNTL = (0, 1, 2, 3, 4, 1030)  # Duplicate, get and set flags; no locks, leases or signal owners.
_IOCTL = (0x5401, 0x5413, 0x5421, 0x5450, 0x5451)  # TCGETS, TIOCGWINSZ, FIONBIO, FIONCLEX, FIOCLEX.
_PRCTL = (15, 16)  # Set and get a thread's name; the signal at the parent's death stays as it is.


def restrict() -> None:
    machine = platform.machine()
    if machine not in MACHINES or sys.maxsize < 2**32:
        raise OSError(errno.ENOSYS, f"there is a filter only for 64-bit {' and '.join(MACHINES)}")
    install(build_filter(machine, os.getpid()))


def install(program: list[Instruction]) -> None:
    code = ctypes.create_string_buffer(b"".join(struct.pack("=HBBI", *each) for each in program))
    prctl(_PR_SET_SECCOMP, _MODE_FILTER, struct.pack("HP", len(program), ctypes.addressof(code)))


def build_filter(machine: str, pid: int) -> list[Instruction]:
    column, architecture = MACHINES[machine]
    # Before Linux 6.2, Landlock overlooks a truncating open that does not ask to write.
    opening = (0, 1, 2, _TRUNCATE | os.O_WRONLY, _TRUNCATE | os.O_RDWR), _TRUNCATE | _ACCESS_MODE
    guards = {
        "open": _only_if(1, *opening),
        "openat": _only_if(2, *opening),
        "clone": _only_if(0, (_CLONE_THREAD,), _CLONE_THREAD | _CLONE_NAMESPACES),
        "kill": _only_if(0, (pid,)),
        "tgkill": _only_if(0, (pid,)),
        "prlimit64": _only_if(0, (0, pid)),
        "fcntl": _only_if(1, _FCNTL),
        "ioctl": _only_if(1, _IOCTL),
        "prctl": _only_if(0, _PRCTL),
    }
    program = [
        (LOAD, 0, 0, _ARCHITECTURE),
        (IF_EQUAL, 1, 0, architecture),
        (RETURN, 0, 0, KILL),
        (LOAD, 0, 0, _NUMBER),
    ]
    for name, numbers in (ALLOWED | GUARDED).items():
        if (number := numbers[column]) is not None:
            verdict = guards[name] if name in GUARDED else [(RETURN, 0, 0, ALLOW)]
            program += [(IF_EQUAL, 0, len(verdict), number), *verdict]
    return [
        *program,
        (IF_AT_LEAST, 0, 1, _FIRST_RECENT_CALL),
        (RETURN, 0, 0, FAIL | errno.ENOSYS),
        (RETURN, 0, 0, FAIL | errno.EPERM),
    ]


def _only_if(argument: int, values: tuple[int, ...], mask: int = 0xFFFFFFFF) -> list[Instruction]:
    """Allow the call if the argument's masked low word, all that the kernel reads, is one of the values."""
    return [
        (LOAD, 0, 0, _ARGUMENTS + 8 * argument),
        (AND, 0, 0, mask),
        *((IF_EQUAL, len(values) - index, 0, value) for index, value in enumerate(values)),
        (RETURN, 0, 0, FAIL | errno.EPERM),
        (RETURN, 0, 0, ALLOW),
    ]
