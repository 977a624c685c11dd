"""What a fresh child does to itself, for good, before it runs anything untrusted."""

import math
import os
import resource
import signal
import struct
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from asys_mcp.sandbox import landlock, seatbelt, seccomp
from asys_mcp.sandbox.installation import Readable
from asys_mcp.sandbox.libc import call, prctl
from asys_mcp.sandbox.records import MAX_OPEN_FILES, Limits, Unconfined
from asys_mcp.sandbox.threads import on_every_thread

_THREAD_BYTES = 80 << 20
"""Addresses that a thread reserves and hardly uses: its stack, and a buffer in each of two BLAS libraries."""
_PR_SET_PDEATHSIG, _PR_SET_DUMPABLE, _PR_SET_NO_NEW_PRIVS = 1, 4, 38
_CAPABILITY_VERSION = 0x20080522
_LANDLOCK = "Landlock, which needs Linux 5.13 or later with `landlock` among its security modules,"


@dataclass(frozen=True)
class Policy:
    unconfined: Unconfined
    readable: Readable


class Unavailable(Exception):
    """This machine cannot confine a process."""

    def __init__(self, cause: str, needs_landlock: bool = False) -> None:
        self.cause, self.needs_landlock = cause, needs_landlock


def follow_parent(parent: int) -> None:
    """Die with the warm parent, and before any other process if the machine runs out of memory."""
    if sys.platform == "linux":
        prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        with suppress(OSError):
            Path("/proc/self/oom_score_adj").write_bytes(b"1000")
    if os.getppid() != parent:
        os._exit(1)


def limit_resources(limits: Limits) -> None:
    # A crash reporter is given the core in spite of a limit of 0. Linux takes 1 to mean never.
    _lower(resource.RLIMIT_CORE, int(sys.platform == "linux"))
    with suppress(OSError), open("/proc/self/coredump_filter", "r+b", buffering=0) as contents:
        contents.write(b"0")
    _lower(resource.RLIMIT_NOFILE, MAX_OPEN_FILES)
    _lower(resource.RLIMIT_FSIZE, limits.scratch_bytes)
    # The owner keeps the deadline. This ends a busy child whose owner has been suspended.
    busy = 2 * limits.cores * math.ceil(limits.seconds)
    _lower(resource.RLIMIT_CPU, math.ceil(time.process_time()) + busy + 5)
    room = limits.memory_bytes + (limits.cores - 1) * _THREAD_BYTES
    try:
        _lower(resource.RLIMIT_AS, psutil.Process().memory_info().vms + room)
    except (ValueError, OSError):
        if sys.platform == "linux":  # macOS may refuse; the owner also watches resident memory.
            raise


def _lower(kind: int, value: int) -> None:
    hard = resource.getrlimit(kind)[1]
    value = value if hard == resource.RLIM_INFINITY else min(value, hard)
    resource.setrlimit(kind, (value, value))


def confine(policy: Policy, scratch: str) -> None:
    if policy.unconfined is True:
        return
    if sys.platform == "linux":
        _confine_on_linux(policy.readable, scratch, has_landlock=policy.unconfined != "reading")
    elif sys.platform == "darwin":
        with _needing("Seatbelt"):
            seatbelt.restrict(policy.readable, scratch)
    else:
        raise Unavailable(f"There is confinement for Linux and macOS, but none for {sys.platform}")


def describe(unconfined: Unconfined) -> str:
    if unconfined is True:
        return "limits alone"
    if sys.platform == "darwin":
        return "Seatbelt and limits"
    return "seccomp and limits alone" if unconfined == "reading" else "Landlock, seccomp and limits"


def _confine_on_linux(readable: Readable, scratch: str, has_landlock: bool) -> None:
    with _needing("Dropping privileges"):
        # The owner must see a child's unlinked files. Without Landlock it can make none, and must be
        # hidden from the other children instead.
        prctl(_PR_SET_DUMPABLE, has_landlock)
        on_every_thread(_drop_privileges)
    if has_landlock:
        with _needing(_LANDLOCK):
            landlock.restrict(readable, scratch)
    with _needing("Seccomp"):
        seccomp.restrict(read_only=not has_landlock)


def _drop_privileges() -> None:
    prctl(_PR_SET_NO_NEW_PRIVS, 1)
    call("capset", struct.pack("=Ii", _CAPABILITY_VERSION, 0), bytes(24))


@contextmanager
def _needing(mechanism: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Unavailable(f"{mechanism} failed: {error.strerror}", mechanism == _LANDLOCK) from None
