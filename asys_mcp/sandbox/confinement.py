"""What a fresh child does to itself, for good, before it runs anything untrusted."""

import math
import os
import resource
import signal
import struct
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from asys_mcp.sandbox import landlock, seatbelt, seccomp
from asys_mcp.sandbox.installation import Readable
from asys_mcp.sandbox.libc import call, prctl
from asys_mcp.sandbox.records import Limits

MAX_OPEN_FILES = 64
_PR_SET_PDEATHSIG, _PR_SET_DUMPABLE, _PR_SET_NO_NEW_PRIVS = 1, 4, 38
_CAPABILITY_VERSION = 0x20080522


class Unavailable(Exception):
    """This machine cannot confine a process. The message is the cause."""


def follow_parent(parent: int) -> None:
    """Die with the warm parent, and before any other process if the machine runs out of memory."""
    if sys.platform == "linux":
        prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        with suppress(OSError):
            Path("/proc/self/oom_score_adj").write_bytes(b"1000")
    if os.getppid() != parent:
        os._exit(1)


def limit_resources(limits: Limits) -> None:
    _lower(resource.RLIMIT_CORE, 0)
    _lower(resource.RLIMIT_NOFILE, MAX_OPEN_FILES)
    _lower(resource.RLIMIT_FSIZE, limits.scratch_bytes)
    # The owner keeps the deadline. This ends a busy child whose owner has been suspended.
    _lower(resource.RLIMIT_CPU, 2 * math.ceil(limits.seconds) + 5)
    try:
        _lower(resource.RLIMIT_AS, psutil.Process().memory_info().vms + limits.memory_bytes)
    except ValueError:
        if sys.platform == "linux":  # macOS may refuse; the owner also watches resident memory.
            raise


def _lower(kind: int, value: int) -> None:
    hard = resource.getrlimit(kind)[1]
    value = value if hard == resource.RLIM_INFINITY else min(value, hard)
    resource.setrlimit(kind, (value, value))


def confine(readable: Readable, scratch: str) -> None:
    if sys.platform == "linux":
        with _needing("Dropping privileges"):
            prctl(_PR_SET_DUMPABLE, 0)
            prctl(_PR_SET_NO_NEW_PRIVS, 1)
            call("capset", struct.pack("=Ii", _CAPABILITY_VERSION, 0), bytes(24))
        with _needing(
            "Landlock, which needs Linux 5.13 or later with `landlock` among its security modules,"
        ):
            landlock.restrict(readable, scratch)
        with _needing("Seccomp"):
            seccomp.restrict()
    elif sys.platform == "darwin":
        with _needing("Seatbelt"):
            seatbelt.restrict(readable, scratch)
    else:
        raise Unavailable(f"There is confinement for Linux and macOS, but none for {sys.platform}")


@contextmanager
def _needing(mechanism: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Unavailable(f"{mechanism} failed: {error.strerror}") from None
