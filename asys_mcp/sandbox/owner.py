"""The sandbox as its owner sees it: a warm parent that is started on demand and replaced if it dies."""

import json
import os
import socket
import subprocess
import tempfile
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from asys_mcp.errors import AsysError
from asys_mcp.sandbox import interpreter
from asys_mcp.sandbox.confinement import describe
from asys_mcp.sandbox.records import Limits, Outcome, Setup, Start, Unconfined
from asys_mcp.sandbox.start_method import choose
from asys_mcp.sandbox.supervision import ChildKilled, ParentLost, setting_up, supervise
from asys_mcp.sandbox.wire import START_SECONDS, hand_over, kill_group, receive_until
from asys_mcp.text import printable

_STOP_SECONDS = 10
_TRIAL_SECONDS = 60


class Sandbox:
    """Runs functions in confined children that have imported `preload`, and nothing of yours. Thread-safe.

    The `private` folders, like the user's home, stay unreadable even inside the Python installation.
    Children are forked from one warm process. Where that is unsafe, for which the preload may give a reason
    in its `FORK_HAZARD`, they are spawned, and so many `spares` are kept warm. `start` forces either way.
    """

    def __init__(
        self,
        preload: str,
        unconfined: Unconfined = False,
        private: Iterable[Path] = (),
        start: Start | None = None,
        spares: int = 1,
    ) -> None:
        homes = [os.path.expanduser("~"), os.environ.get("ASYS_HOME"), *private]
        self._unconfined = unconfined
        warming = [preload, unconfined, [os.path.abspath(home) for home in homes if home]]
        self._arguments = [warming, spares, *choose(start)]
        self._lock = threading.Lock()
        self._parent: _WarmParent | None = None

    def start(self) -> None:
        """Begin to warm up, without waiting for it."""
        self._living_parent()

    def check(self) -> Setup:
        """Start and confine a child, and say how. Raises what would keep any run from starting."""
        outcome = self.run("asys_mcp.sandbox.child:do_nothing", {}, Limits(_TRIAL_SECONDS))
        if outcome.reply is None:
            raise AsysError(f"The sandbox cannot run even an empty function. {outcome.failure}")
        method = self._living_parent().method
        return Setup(*method, describe(self._unconfined)) if method else self.check()

    def run(
        self,
        target: str,
        request: dict,
        limits: Limits,
        on_message: Callable[[dict], object] | None = None,
        cores: Callable[[], int] | None = None,
    ) -> Outcome:
        """Call `target`, "module:function", as `function(request, send)` in a fresh child.

        Messages and the reply are strict JSON objects, and otherwise as untrusted as the child.
        What `cores` says from time to time reaches the child as its `allowance`.
        If the child or the warm parent is killed meanwhile, the run starts over, once.
        """
        order = json.dumps({"target": target, "request": request, "limits": asdict(limits)}).encode()
        for last_try in (False, True):
            parent = self._living_parent()
            try:
                return supervise(parent.ask_for_child, order, limits, on_message, cores)
            except (ChildKilled, ParentLost) as loss:
                if parent.dismissed:
                    raise AsysError("The sandbox was closed during a run. Try again.") from None
                if isinstance(loss, ParentLost):
                    cause = parent.last_words()
                    parent.stop()
                elif last_try:
                    return loss.outcome
        raise AsysError(
            f"The sandbox's parent process keeps ending ({cause}). "
            "Check that the installation is complete and that the machine has memory to spare."
        )

    def close(self) -> None:
        """End the warm parent and every run in progress. A later run starts a new one."""
        with self._lock:
            parent, self._parent = self._parent, None
        if parent is not None:
            parent.dismissed = True
            parent.stop()

    def _living_parent(self) -> "_WarmParent":
        with self._lock:
            if self._parent is not None and self._parent.process.poll() is not None:
                self._parent.stop()
                self._parent = None
            if self._parent is None:
                with setting_up():
                    self._parent = _WarmParent(self._arguments)
            return self._parent


class _WarmParent:
    def __init__(self, arguments: list) -> None:
        self.dismissed = False
        self.method: tuple[Start, str] | None = None
        """How it starts children and why, once it has said that it is ready."""
        self._lock = threading.Lock()
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 - lives until stop()
        self._control, theirs = socket.socketpair()
        self._control.settimeout(START_SECONDS)
        with theirs:
            theirs.setblocking(True)
            self.process = subprocess.Popen(
                interpreter.command(
                    "warm", interpreter.import_path(), theirs.fileno(), os.getpid(), *arguments
                ),
                stdin=subprocess.DEVNULL,
                stdout=self._log,
                stderr=self._log,
                pass_fds=[theirs.fileno()],
                cwd="/",
                env=interpreter.environment(),
                start_new_session=True,
            )

    def ask_for_child(self, folder: str, descriptors: list[int]) -> None:
        """Wait for the warm-up, and then until the parent has these descriptors."""
        with self._lock:
            try:
                self.method = self.method or tuple(json.loads(receive_until(self._control, b"\n")))
                hand_over(self._control, folder, descriptors)
            except OSError:
                raise ParentLost from None

    def last_words(self) -> str:
        with suppress(OSError, ValueError, IndexError):
            size = os.fstat(self._log.fileno()).st_size
            tail = os.pread(self._log.fileno(), 1000, max(0, size - 1000))
            return printable(tail.decode(errors="replace").strip().splitlines()[-1])
        return "it was killed, or did not answer"

    def stop(self) -> None:
        with suppress(OSError):
            self._control.shutdown(socket.SHUT_RDWR)
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(_STOP_SECONDS if self.method else 0)
        if self.process.poll() is None:
            kill_group(self.process.pid)  # With its spares.
        self.process.wait()
        with self._lock:
            self._control.close()
            self._log.close()
