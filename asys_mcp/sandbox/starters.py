"""The parent's two sources of children: forks of itself, and spare interpreters that have warmed up."""

import os
import selectors
import socket
import subprocess
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from asys_mcp.sandbox import child
from asys_mcp.sandbox.confinement import Policy
from asys_mcp.sandbox.wire import hand_over, kill_group, receive

_ANSWER_SECONDS = 30


class Process(Protocol):
    pid: int

    def wait(self) -> int:
        """Reap it, and give its exit code."""


class Starter(Protocol):
    def prepare(self, waiting: int) -> bool:
        """Get ready for so many runs, without waiting. True if one can start now."""

    def start(self, folder: str, pipes: list[int]) -> Process:
        """A child for one run. The caller may then close the pipes."""

    def close(self) -> None:
        """End the processes that were never used."""


@dataclass
class _Fork:
    pid: int

    def wait(self) -> int:
        return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])


class Forks:
    """For a parent that has imported the preload itself."""

    def __init__(self, policy: Policy) -> None:
        self._policy = policy

    def prepare(self, waiting: int) -> bool:
        return True

    def start(self, folder: str, pipes: list[int]) -> Process:
        parent = os.getpid()
        if (pid := os.fork()) == 0:
            child.live(parent, pipes, folder, self._policy)
        return _Fork(pid)

    def close(self) -> None:
        """A fork exists only for its run."""


@dataclass(eq=False)
class _Spare:
    process: subprocess.Popen
    line: socket.socket
    is_warm: bool = False


class Spares:
    """For a parent that has imported nothing. Each spare runs `command`, and serves one run."""

    def __init__(self, command: list[str], count: int, selector: selectors.BaseSelector) -> None:
        self._command, self._count, self._selector = command, count, selector
        self._spares: list[_Spare] = []
        self._waiting = 0
        self._may_add = True

    def prepare(self, waiting: int) -> bool:
        self._waiting = waiting
        self._may_add |= waiting > 0
        while self._may_add and len(self._spares) < max(self._count, waiting):
            self._add()
        return any(spare.is_warm for spare in self._spares)

    def start(self, folder: str, pipes: list[int]) -> Process:
        spare = next(spare for spare in self._spares if spare.is_warm)
        try:
            hand_over(spare.line, folder, pipes)
        except OSError:
            kill_group(spare.process.pid)  # The owner finds its child killed, and starts over.
        self._release(spare)
        return spare.process

    def close(self) -> None:
        for spare in list(self._spares):
            self._end(spare)

    def _add(self) -> None:
        line, theirs = socket.socketpair()
        line.settimeout(_ANSWER_SECONDS)
        with theirs:
            spare = _Spare(subprocess.Popen(self._command, stdin=theirs.fileno()), line)
        self._spares.append(spare)
        self._selector.register(line, selectors.EVENT_READ, partial(self._hear, spare))

    def _hear(self, spare: _Spare) -> None:
        if receive(spare.line, 1):
            spare.is_warm = True
            return
        self._end(spare)
        self._may_add = False  # Until a run asks: what ended this one may well end the next.
        if self._waiting and not spare.is_warm:
            raise SystemExit(1)  # The owner reports the spare's last words, which are in our log.

    def _end(self, spare: _Spare) -> None:
        self._release(spare)
        spare.process.kill()
        spare.process.wait()

    def _release(self, spare: _Spare) -> None:
        self._spares.remove(spare)
        self._selector.unregister(spare.line)
        spare.line.close()
