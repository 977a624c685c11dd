"""The warm parent: it starts a child for each run, and ends them all when its owner goes.

It hands pipes on unread and never looks into a live owner's scratch folders, so nothing that one
child knew is in the memory that the next one inherits.

Each run has a leash, a socket to the owner. The owner gets the child's id on it once there is a child;
it sends one byte to have the child killed and gets the exit code; then it hangs up.
"""

import json
import os
import selectors
import signal
import socket
import sys
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import psutil

from asys_mcp.sandbox import child, scratch
from asys_mcp.sandbox.interpreter import command
from asys_mcp.sandbox.records import Start
from asys_mcp.sandbox.start_method import fork_hazard
from asys_mcp.sandbox.starters import Forks, Process, Spares, Starter
from asys_mcp.sandbox.wire import NUMBER, kill_group, receive, take_over

_OWNER_CHECK_SECONDS = 1.0


def main(control_fd: int, owner: int, warming: list, spares: int, start: Start | None, why: str) -> None:
    """`warming` has the arguments of `child.warm_up`. With no `start`, fork if that turns out to be safe."""
    control, selector = socket.socket(fileno=control_fd), selectors.PollSelector()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    scratch.sweep()
    starter: Starter
    if start == "spawn":
        starter = Spares(command("spare", sys.path, os.getpid(), *warming), spares, selector)
    else:
        path, environment, threads = list(sys.path), dict(os.environ), psutil.Process().num_threads()
        preload, policy = child.warm_up(*warming)
        if not start and (hazard := fork_hazard(preload, psutil.Process().num_threads() - threads)):
            # Begin again as the same process, rid of all that was imported.
            again = command("warm", path, control_fd, owner, warming, spares, "spawn", hazard)
            os.execve(again[0], again, environment)
        starter, start, why = (
            Forks(policy),
            "fork",
            why or "Nothing here makes a fork unsafe, and it is quicker.",
        )
    with suppress(ConnectionError):
        control.sendall(json.dumps([start, why]).encode() + b"\n")
        _Parent(control, starter, selector).serve(owner)
    os._exit(0)


@dataclass(eq=False)
class _Run:
    leash: socket.socket
    folder: str
    pipes: list[int]
    """Empty once a child has them."""
    process: Process | None = None

    def start(self, starter: Starter) -> None:
        self.process = starter.start(self.folder, self.pipes)
        self._close_pipes()
        self._tell(self.process.pid)

    def kill(self) -> None:
        # The child is reaped only here, so until now its id cannot have passed to another process.
        if self.process is not None:
            kill_group(self.process.pid)
            code, self.process = self.process.wait(), None
            self._tell(code)

    def end(self) -> None:
        self.kill()
        self._close_pipes()
        self.leash.close()
        scratch.remove(self.folder)

    def _close_pipes(self) -> None:
        while self.pipes:
            os.close(self.pipes.pop())

    def _tell(self, number: int) -> None:
        with suppress(OSError):
            self.leash.sendall(NUMBER.pack(number))


class _Parent:
    def __init__(self, control: socket.socket, starter: Starter, selector: selectors.BaseSelector) -> None:
        self._control, self._starter, self._selector = control, starter, selector
        self._runs: list[_Run] = []
        selector.register(control, selectors.EVENT_READ, self._accept)

    def serve(self, owner: int) -> None:
        try:
            # A fork of the owner may hold the control socket open, so its closing is not the only sign.
            while os.getppid() == owner:
                waiting = [run for run in self._runs if run.pipes]
                if self._starter.prepare(len(waiting)) and waiting:
                    waiting[0].start(self._starter)
                elif events := self._selector.select(_OWNER_CHECK_SECONDS):
                    events[0][0].data()
        finally:
            self._starter.close()
            for run in self._runs:
                run.end()

    def _accept(self) -> None:
        folder, (leash, *pipes) = take_over(self._control)
        run = _Run(socket.socket(fileno=leash), folder, pipes)
        self._runs.append(run)
        self._selector.register(run.leash, selectors.EVENT_READ, partial(self._hear, run))

    def _hear(self, run: _Run) -> None:
        if receive(run.leash, 1):
            run.kill()
        else:
            self._selector.unregister(run.leash)
            self._runs.remove(run)
            run.end()
