"""The warm parent: it imports once, forks a child for each run, and ends them all when its owner goes.

It hands pipes on unread and never looks into a live owner's scratch folders, so nothing that one
child knew is in the memory that the next one inherits.

Each run has a leash, a socket to the owner. The owner sends the scratch folder's path and gets the
child's id; it sends one byte to have the child killed and gets the exit code; then it hangs up.
"""

import gc
import importlib
import os
import selectors
import signal
import socket
import struct
from contextlib import suppress
from dataclasses import dataclass

from asys_mcp.sandbox import child, scratch
from asys_mcp.sandbox.installation import Readable, find_readable

NUMBER = struct.Struct("=i")
_OWNER_CHECK_SECONDS = 1.0


@dataclass
class _Run:
    leash: socket.socket
    folder: str
    pid: int | None

    def kill(self) -> None:
        # The child is reaped only here, so until now its id cannot have passed to another process.
        if self.pid is not None:
            kill_group(self.pid)
            status = os.waitpid(self.pid, 0)[1]
            self.pid = None
            self.tell(os.waitstatus_to_exitcode(status))

    def tell(self, number: int) -> None:
        with suppress(OSError):
            self.leash.sendall(NUMBER.pack(number))

    def end(self) -> None:
        self.kill()
        self.leash.close()
        scratch.remove(self.folder)


def kill_group(pid: int) -> None:
    for kill in (os.kill, os.killpg):  # A child just forked does not lead its group yet.
        with suppress(ProcessLookupError, PermissionError):
            kill(pid, signal.SIGKILL)


def receive(connection: socket.socket, size: int) -> bytes:
    """Empty when the other end has gone, in whichever way."""
    try:
        return connection.recv(size)
    except ConnectionError:
        return b""


def main(control_fd: int, owner: int, preload: str, unconfined: bool, private: list[str]) -> None:
    control = socket.socket(fileno=control_fd)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    scratch.sweep()
    importlib.import_module(preload)
    readable = None if unconfined else find_readable(private)
    gc.freeze()  # A collection in a child would otherwise copy every page of the heap.
    with suppress(ConnectionError):
        control.sendall(b"!")
        _serve(control, owner, readable)
    os._exit(0)


def _serve(control: socket.socket, owner: int, readable: Readable | None) -> None:
    selector = selectors.PollSelector()
    selector.register(control, selectors.EVENT_READ)
    try:
        # A fork of the owner may hold the control socket open, so its closing is not the only sign.
        while os.getppid() == owner:
            for key, _ in selector.select(_OWNER_CHECK_SECONDS):
                if key.data is None:
                    descriptors = socket.recv_fds(control, 1, 4)[1]
                    if not descriptors:
                        return
                    run = _fork(descriptors, readable)
                    selector.register(run.leash, selectors.EVENT_READ, run)
                elif receive(key.data.leash, 1):
                    key.data.kill()
                else:
                    selector.unregister(key.fileobj)
                    key.data.end()
    finally:
        for key in list(selector.get_map().values()):
            if key.data is not None:
                key.data.end()


def _fork(descriptors: list[int], readable: Readable | None) -> _Run:
    leash, pipes = socket.socket(fileno=descriptors[0]), descriptors[1:]
    folder = os.fsdecode(receive(leash, 4096))
    parent = os.getpid()
    pid = os.fork()
    if pid == 0:
        child.live(parent, pipes, folder, readable)
    for pipe in pipes:
        os.close(pipe)
    run = _Run(leash, folder, pid)
    run.tell(pid)
    return run
