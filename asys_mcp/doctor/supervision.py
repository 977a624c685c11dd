"""Running the checks so that none can stop the others, whether it fails, crashes or hangs."""

import json
import os
import select
import signal
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict

from asys_mcp.doctor.checks import CHECKS, Finding, Subject
from asys_mcp.doctor.examiner import MARK

_BOOT = "from asys_mcp.doctor.examiner import main; main()"
_GRACE_SECONDS = 5
_POLL_SECONDS = 0.2
_KEPT_BYTES = 100_000


def examine(names: Iterable[str], subject: Subject, seconds: float) -> Iterator[tuple[str, Finding]]:
    """Checks share a process, and so its imports, until one fails. Each may take so many seconds."""
    examiner = None
    try:
        for name in names:
            examiner = examiner or _Examiner(subject)
            finding = examiner.ask(name, seconds)
            if finding.status == "failed":
                examiner.stop()
                examiner = None
            yield name, finding
    finally:
        if examiner:
            examiner.stop()


class _Examiner:
    def __init__(self, subject: Subject) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT, json.dumps(asdict(subject))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            bufsize=0,
            start_new_session=True,
        )
        self._is_busy = False

    def ask(self, name: str, seconds: float) -> Finding:
        process, output, deadline = self._process, b"", time.monotonic() + seconds
        assert process.stdin and process.stdout
        self._is_busy = True
        with suppress(BrokenPipeError):
            process.stdin.write(f"{name}\n".encode())
        while time.monotonic() < deadline:
            status = process.poll()
            is_ready = select.select([process.stdout], [], [], _POLL_SECONDS)[0]
            news = process.stdout.read(_KEPT_BYTES) if is_ready else b""
            output = output[-_KEPT_BYTES:] + news
            answer, is_whole, _ = output.partition(MARK)[2].partition(b"\n")
            if is_whole:
                self._is_busy = False
                return Finding(**json.loads(answer))
            if status is not None and not news:
                return Finding("failed", _death(status, output), CHECKS[name].remedy)
        remedy = f"On a slow or busy machine, give a longer --time-limit. Otherwise: {CHECKS[name].remedy}"
        return Finding("failed", f"It did not end within {seconds:g} s.", remedy)

    def stop(self) -> None:
        """Every wait has a limit, since a process that waits for a dead network disk may not be killable."""
        process = self._process
        assert process.stdin and process.stdout
        process.stdin.close()
        if self._is_busy:
            process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(_GRACE_SECONDS)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
        with suppress(subprocess.TimeoutExpired):
            process.wait(_GRACE_SECONDS)
        process.stdout.close()


def _death(status: int, output: bytes) -> str:
    how = f"was killed ({signal.strsignal(-status)})" if status < 0 else f"exited with status {status}"
    last = output.decode(errors="replace").strip().rpartition("\n")[2][-300:]
    return f"Its process {how}." + f' It said: "{last}".' * bool(last)
