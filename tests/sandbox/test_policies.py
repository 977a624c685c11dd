"""The rules for machines that the tests may not be running on."""

import errno
import struct
from pathlib import Path

import pytest

from asys_mcp.sandbox import seatbelt, seccomp
from asys_mcp.sandbox.installation import Readable

PID = 1234
ALLOW, DENY, MISSING = seccomp.ALLOW, seccomp.FAIL | errno.EPERM, seccomp.FAIL | errno.ENOSYS
# A call's numbers on x86_64 and aarch64, its arguments, and the verdict.
CALLS = {
    "read": (0, 63, [], ALLOW),
    "mmap": (9, 222, [], ALLOW),
    "socket": (41, 198, [], DENY),
    "execve": (59, 221, [], DENY),
    "setsid": (112, 157, [], DENY),
    "unshare": (272, 97, [], DENY),
    "process_vm_readv": (310, 270, [], DENY),
    "clone a thread": (56, 220, [0x3D0F00], ALLOW),
    "clone a process": (56, 220, [0x1200011], DENY),
    "clone a thread with files of its own": (56, 220, [0x3D0B00], DENY),
    "seccomp": (317, 277, [], DENY),
    "clone3": (435, 435, [], MISSING),
    "io_uring_setup": (425, 425, [], MISSING),
    "socket by x32": (0x40000029, 0x40000029, [], MISSING),
    "kill itself": (62, 129, [PID], ALLOW),
    "kill everything": (62, 129, [2**64 - 1], DENY),
    "kill with a high word": (62, 129, [PID << 32 | 1], DENY),
    "read a limit": (302, 261, [0, 4, 0, 8], ALLOW),
    "read another's limit": (302, 261, [1, 4, 0, 8], DENY),
    "set a limit": (302, 261, [0, 4, 8], DENY),
    "set a limit from a high address": (302, 261, [0, 4, 1 << 32], DENY),
    "openat to overwrite": (257, 56, [0, 0, 0o1101], ALLOW),
    "openat to truncate only": (257, 56, [0, 0, 0o1000], DENY),
    "openat with no access": (257, 56, [0, 0, 0o1003], DENY),
    "ioctl to type": (16, 29, [0, 0x5412], DENY),
}
WRITING = {
    "openat to write": (257, 56, [0, 0, 0o1]),
    "openat to create": (257, 56, [0, 0, 0o100]),
    "mkdirat": (258, 34, []),
    "unlinkat": (263, 35, []),
    "renameat2": (316, 276, []),
}


def verdict(machine, architecture, number, arguments, read_only=False):
    """Interpret the filter as the kernel would."""
    data = struct.pack("<IIQ6Q", number, architecture, 0, *[*arguments, *[0] * 6][:6])
    program, position, value = seccomp.build_filter(machine, PID, read_only), 0, 0
    while True:
        operation, if_true, if_false, operand = program[position]
        position += 1
        if operation == seccomp.RETURN:
            return operand
        if operation == seccomp.LOAD:
            value = struct.unpack_from("<I", data, operand)[0]
        elif operation == seccomp.AND:
            value &= operand
        else:
            holds = {seccomp.IF_EQUAL: value == operand, seccomp.IF_AT_LEAST: value >= operand}[operation]
            position += if_true if holds else if_false


@pytest.mark.parametrize("machine", seccomp.MACHINES)
def test_the_filter_judges_calls(machine):
    column, architecture = seccomp.MACHINES[machine]
    verdicts = {name: verdict(machine, architecture, call[column], call[2]) for name, call in CALLS.items()}
    assert verdicts == {name: call[3] for name, call in CALLS.items()}
    assert verdict(machine, 0x40000003, 3, []) == seccomp.KILL  # A 32-bit call.


@pytest.mark.parametrize("machine", seccomp.MACHINES)
@pytest.mark.parametrize("name", WRITING)
def test_writing_is_left_to_landlock_or_else_denied(machine, name):
    column, architecture = seccomp.MACHINES[machine]
    call = machine, architecture, WRITING[name][column], WRITING[name][2]
    assert (verdict(*call), verdict(*call, read_only=True)) == (ALLOW, DENY)


def test_seatbelt_shows_a_process_only_itself():
    rules = [rule for rule in seatbelt.profile(Readable((), ()), "/s").splitlines() if "process" in rule]
    assert rules == ["(deny process-info*)", "(allow process-info* (target self))"]  # The last match wins.


def test_a_path_cannot_add_a_seatbelt_rule():
    profile = seatbelt.profile(Readable((Path('/a\\")) (allow default'),), ()), "/scratch")
    assert profile.splitlines()[1] == "(deny default)"
    assert profile.endswith(r'(subpath "/a\\\")) (allow default"))')
