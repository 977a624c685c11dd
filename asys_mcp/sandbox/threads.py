"""Calling a function on every thread of this process, those of native libraries included.

Linux applies Landlock, and the loss of capabilities, to the calling thread alone. A spawned child may have
others already, such as autograd's for a device, and untrusted code could get them to act for it. They are
reached as the C library reaches them for `setuid`, by the one signal that it lets no thread block.
"""

import ctypes
import errno
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from asys_mcp.sandbox.libc import system_call

_UNBLOCKABLE = 33
_ACTION_BYTES, _MASK_BYTES = 32, 8
_ANSWER_SECONDS = 10
_Handler = ctypes.CFUNCTYPE(None, ctypes.c_int)
_handlers: list[object] = []
"""Kept for good, since a thread may still be on its way out of one."""


def on_every_thread(action: Callable[[], object]) -> None:
    """The calling thread comes last, as the action may take away its view of the others."""
    answers: dict[int, OSError | None] = {threading.get_native_id(): None}

    def act(_: int) -> None:
        try:
            action()
        except OSError as error:
            answers[threading.get_native_id()] = error
        else:
            answers[threading.get_native_id()] = None

    while others := _threads() - answers.keys():
        thread, deadline = min(others), time.monotonic() + _ANSWER_SECONDS
        with _handling(act), suppress(ProcessLookupError):
            system_call("tgkill", os.getpid(), thread, _UNBLOCKABLE)
            while thread not in answers and thread in _threads():
                if time.monotonic() > deadline:
                    raise OSError(errno.ETIMEDOUT, "a library's thread did not answer")
                time.sleep(0.001)
        if error := answers.get(thread):
            raise error
    action()


def _threads() -> set[int]:
    return set(map(int, os.listdir("/proc/self/task")))


@contextmanager
def _handling(handler: Callable[[int], None]) -> Iterator[None]:
    """The C library refuses a handler for this signal, so the kernel's record is copied from another's."""
    _handlers.append(callback := _Handler(handler))
    ours, theirs, borrowed = (ctypes.create_string_buffer(_ACTION_BYTES) for _ in range(3))

    def exchange(number: int, new: ctypes.Array | None, old: ctypes.Array | None) -> None:
        addresses = (ctypes.addressof(each) if each else 0 for each in (new, old))
        system_call("rt_sigaction", number, *addresses, _MASK_BYTES)

    exchange(signal.SIGUSR2, None, borrowed)
    ctypes.CDLL(None).signal(signal.SIGUSR2, callback)
    exchange(signal.SIGUSR2, borrowed, ours)
    exchange(_UNBLOCKABLE, ours, theirs)
    yield
    exchange(_UNBLOCKABLE, theirs, None)
