"""The sandbox as its owner sees it: a warm parent that is started on demand and replaced if it dies."""

import json
import os
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from asys_mcp.errors import AsysError
from asys_mcp.sandbox.child import WRITABLE_VARIABLES
from asys_mcp.sandbox.installation import PACKAGE
from asys_mcp.sandbox.records import Limits, Outcome
from asys_mcp.sandbox.supervision import ChildKilled, ParentLost, setting_up, supervise
from asys_mcp.sandbox.warm import receive
from asys_mcp.text import printable

_START_SECONDS = 300
_STOP_SECONDS = 10
_BOOT = (
    "import json, sys; sys.path[:], arguments = json.loads(sys.argv[1]); "
    "from asys_mcp.sandbox.warm import main; main(*arguments)"
)
_ONE_THREAD = (
    "OMP_NUM_THREADS",
    "OMP_THREAD_LIMIT",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "MALLOC_ARENA_MAX",
)


class Sandbox:
    """Forks confined children from a clean process that has imported `preload`. Thread-safe.

    The `private` folders, like the user's home, stay unreadable even inside the Python installation.
    """

    def __init__(self, preload: str, unconfined: bool = False, private: Iterable[Path] = ()) -> None:
        homes = [os.path.expanduser("~"), os.environ.get("ASYS_HOME"), *private]
        self._arguments = [preload, unconfined, [os.path.abspath(home) for home in homes if home]]
        self._lock = threading.Lock()
        self._parent: _WarmParent | None = None

    def start(self) -> None:
        """Begin to warm up, without waiting for it."""
        self._living_parent()

    def run(
        self, target: str, request: dict, limits: Limits, on_message: Callable[[dict], object] | None = None
    ) -> Outcome:
        """Call `target`, "module:function", as `function(request, send)` in a fresh child.

        Messages and the reply are strict JSON objects, and otherwise as untrusted as the child.
        If the child or the warm parent is killed meanwhile, the run starts over, once.
        """
        order = json.dumps({"target": target, "request": request, "limits": asdict(limits)}).encode()
        for last_try in (False, True):
            parent = self._living_parent()
            try:
                return supervise(parent.fork, order, limits, on_message)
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
        self._ready = False
        self._lock = threading.Lock()
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 - lives until stop()
        self._control, theirs = socket.socketpair()
        self._control.settimeout(_START_SECONDS)
        with theirs:
            theirs.setblocking(True)
            boot = json.dumps([_import_path(), [theirs.fileno(), os.getpid(), *arguments]])
            # As isolated as -I, which would also ignore the fixed hash seed.
            self.process = subprocess.Popen(
                [sys.executable, "-s", "-P", "-u", "-X", "utf8", "-c", _BOOT, boot],
                stdin=subprocess.DEVNULL,
                stdout=self._log,
                stderr=self._log,
                pass_fds=[theirs.fileno()],
                cwd="/",
                env=_environment(),
                start_new_session=True,
            )

    def fork(self, descriptors: list[int]) -> None:
        """Wait for the warm-up, then ask for a child on these descriptors."""
        with self._lock:
            try:
                self._ready = self._ready or bool(receive(self._control, 1))
                if not self._ready:
                    raise ParentLost
                socket.send_fds(self._control, [b"!"], descriptors)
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
            self.process.wait(_STOP_SECONDS if self._ready else 0)
        self.process.kill()
        self.process.wait()
        with self._lock:
            self._control.close()
            self._log.close()


def _import_path() -> list[str]:
    """The owner's, without the working directory: a worker may have written a `torch.py` there."""
    entries = [entry for entry in sys.path if os.path.isabs(entry)]
    with suppress(FileNotFoundError):
        if entries[0] == os.getcwd():
            del entries[0]
    return [*entries, str(PACKAGE.parent)]


def _environment() -> dict[str, str]:
    environment = dict.fromkeys(_ONE_THREAD, "1") | dict.fromkeys(WRITABLE_VARIABLES, tempfile.gettempdir())
    environment |= {"HOME": "/nonexistent", "USER": "sandbox", "PYTHONHASHSEED": "0"}
    environment["CUDA_VISIBLE_DEVICES"] = ""
    if "LD_LIBRARY_PATH" in os.environ:  # A Python from a cluster's modules does not start without it.
        environment["LD_LIBRARY_PATH"] = os.environ["LD_LIBRARY_PATH"]
    return environment
