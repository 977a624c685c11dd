"""Child processes that end with their launcher, however it ends, and take their own children along."""

import asyncio
import os
import signal
import subprocess
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager, suppress
from pathlib import Path

from asys_mcp.errors import AsysError

_GRACE_SECONDS = 5
_TAIL_BYTES = 4000
_POLL_SECONDS = 0.1
_WATCHDOG = 'read -r never; kill -s KILL -- "-$0"'
"""Its stdin is a pipe from the launcher, which closes even if the launcher is killed."""


class Child:
    def __init__(self, process: subprocess.Popen[bytes], log: Path, start: int) -> None:
        self._process, self.log, self._start = process, log, start

    @property
    def status(self) -> int | None:
        return self._process.poll()

    async def wait(self, seconds: float) -> int | None:
        """The exit status, or None if it still runs after so long."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while self.status is None:
                    await asyncio.sleep(_POLL_SECONDS)
        return self.status

    def last_output(self, size: int = _TAIL_BYTES) -> str:
        """At most so many bytes, from the beginning of a line if one begins in them."""
        with self.log.open("rb") as file:
            start = file.seek(max(self._start, self.log.stat().st_size - size))
            text = file.read(size).decode(errors="replace").strip()
        return text.split("\n", 1)[-1] if start > self._start else text


@asynccontextmanager
async def running(
    command: Sequence[str], environment: Mapping[str, str], folder: Path, log: Path
) -> AsyncIterator[Child]:
    """Start a process group with no stdin and its output appended to `log`, and end it on the way out."""
    with log.open("ab") as file:
        start = file.tell()
        try:
            process = subprocess.Popen(
                command,
                cwd=folder,
                env={**os.environ, **environment, "PWD": str(folder)},
                stdin=subprocess.DEVNULL,
                stdout=file,
                stderr=file,
                start_new_session=True,
            )
        except OSError as error:
            raise AsysError(f"Cannot start {command[0]}: {error.strerror}. Check that it runs.") from None
    watchdog = subprocess.Popen(
        ["/bin/sh", "-c", _WATCHDOG, str(process.pid)],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    child = Child(process, log, start)
    try:
        yield child
    finally:
        try:
            _signal_group(process.pid, signal.SIGTERM)
            await child.wait(_GRACE_SECONDS)
        finally:
            _signal_group(process.pid, signal.SIGKILL)
            process.wait()
            watchdog.kill()
            watchdog.communicate()


def _signal_group(leader: int, number: signal.Signals) -> None:
    # macOS answers EPERM for a group that holds only zombies.
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, number)
