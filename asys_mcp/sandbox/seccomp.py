"""Seccomp: a filter in classic BPF that lets through only the system calls that computing needs."""

import ctypes
import errno
import os
import struct

from asys_mcp.sandbox.libc import machine, system_call
from asys_mcp.sandbox.syscalls import ALLOWED, CHANGING_PATHS, GUARDED, MACHINES

Instruction = tuple[int, int, int, int]  # Operation, skip if true, skip if false, operand.

LOAD, AND, IF_EQUAL, IF_AT_LEAST, RETURN = 0x20, 0x54, 0x15, 0x35, 0x06
ALLOW, FAIL, KILL = 0x7FFF0000, 0x00050000, 0x80000000
_NUMBER, _ARCHITECTURE, _ARGUMENTS = 0, 4, 16
_SET_FILTER = _ALL_THREADS = 1

# The C library falls back to older calls when these, such as clone3 and openat2, seem to be missing.
_FIRST_RECENT_CALL = 424
# A thread must share the table of open files, which is where the owner looks for unlinked ones.
_CLONE_THREAD_AND_FILES, _CLONE_NAMESPACES = 0x00010400, 0x7E020000
_ACCESS_MODE, _CREATE, _TRUNCATE, _NAMELESS = 0o3, 0o100, 0o1000, 0o20000000
_FCNTL = (0, 1, 2, 3, 4, 1030)  # Duplicate, get and set flags; no locks, leases or signal owners.
_IOCTL = (0x5401, 0x5413, 0x5421, 0x5450, 0x5451)  # TCGETS, TIOCGWINSZ, FIONBIO, FIONCLEX, FIOCLEX.
_PRCTL = (15, 16)  # Set and get a thread's name; the signal at the parent's death stays as it is.


def restrict(read_only: bool) -> None:
    """A filter cannot see paths. So without Landlock it must be `read_only`, even in the scratch folder."""
    install(build_filter(machine(), os.getpid(), read_only))


def install(program: list[Instruction]) -> None:
    code = ctypes.create_string_buffer(b"".join(struct.pack("=HBBI", *each) for each in program))
    header = struct.pack("HP", len(program), ctypes.addressof(code))
    if thread := system_call("seccomp", _SET_FILTER, _ALL_THREADS, header):
        raise OSError(errno.EBUSY, f"thread {thread} has a filter of its own")


def build_filter(machine: str, pid: int, read_only: bool = False) -> list[Instruction]:
    column, architecture = MACHINES[machine]
    opening: tuple[tuple[int, ...], int]
    if read_only:
        opening = (os.O_RDONLY,), _ACCESS_MODE | _CREATE | _TRUNCATE | _NAMELESS
    else:  # Before Linux 6.2, Landlock overlooks a truncating open that does not ask to write.
        opening = (0, 1, 2, _TRUNCATE | os.O_WRONLY, _TRUNCATE | os.O_RDWR), _TRUNCATE | _ACCESS_MODE
    guards = {
        "open": _only_if(1, *opening),
        "openat": _only_if(2, *opening),
        "clone": _only_if(0, (_CLONE_THREAD_AND_FILES,), _CLONE_THREAD_AND_FILES | _CLONE_NAMESPACES),
        "kill": _only_if(0, (pid,)),
        "tgkill": _only_if(0, (pid,)),
        # Limits may only be read: at a limit of 0, a crash would start the machine's crash reporter.
        "prlimit64": [*_only_if(0, (0, pid))[:-1], *_only_if(2, (0,))[:-1], *_only_if(2, (0,), word=1)],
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
    for name, numbers in (ALLOWED | GUARDED | ({} if read_only else CHANGING_PATHS)).items():
        if (number := numbers[column]) is not None:
            verdict = guards[name] if name in GUARDED else [(RETURN, 0, 0, ALLOW)]
            program += [(IF_EQUAL, 0, len(verdict), number), *verdict]
    return [
        *program,
        (IF_AT_LEAST, 0, 1, _FIRST_RECENT_CALL),
        (RETURN, 0, 0, FAIL | errno.ENOSYS),
        (RETURN, 0, 0, FAIL | errno.EPERM),
    ]


def _only_if(
    argument: int, values: tuple[int, ...], mask: int = 0xFFFFFFFF, word: int = 0
) -> list[Instruction]:
    """Allow the call if a masked word of the argument is one of the values.

    Of an integer, the kernel reads only the low word. Without its last instruction, a guard leads on to the
    next.
    """
    return [
        (LOAD, 0, 0, _ARGUMENTS + 8 * argument + 4 * word),
        (AND, 0, 0, mask),
        *((IF_EQUAL, len(values) - index, 0, value) for index, value in enumerate(values)),
        (RETURN, 0, 0, FAIL | errno.EPERM),
        (RETURN, 0, 0, ALLOW),
    ]
