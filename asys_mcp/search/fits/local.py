"""Evaluations in warm child processes of this one, each of which runs one job at a time."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Job, Progress, Result
from asys_mcp.problem import build_problem
from asys_mcp.sandbox import ONE_THREAD, Unconfined
from asys_mcp.search.fits.executor import EvaluatorDied, OnProgress

_GRACE_SECONDS = 900
"""Beyond the fit's budget. The sandbox has its own deadlines; this one is for an evaluator that hangs."""
_POLL_SECONDS = 0.2


class LocalExecutor:
    """Starts a child whenever a job finds none idle.

    The caller limits how many jobs run at once, and its `cores` says how many each may keep busy just now.
    """

    def __init__(
        self,
        unconfined: Unconfined,
        environment: Mapping[str, str] | None = None,
        cores: Callable[[], int] = lambda: 1,
    ) -> None:
        self._unconfined, self._cores = unconfined, cores
        self._environment = {**os.environ, **ONE_THREAD, **(environment or {})}
        self._lock = threading.Lock()
        self._idle: list[_Evaluator] = []
        self._busy: set[_Evaluator] = set()
        self._closed = False

    def warm(self) -> None:
        with self._lock, suppress(AsysError):  # The first job will report it.
            if not (self._idle or self._busy):
                self._idle.append(self._start())

    def evaluate(self, job: Job, on_progress: OnProgress) -> Result:
        with self._lock:
            while self._idle and not self._idle[-1].is_alive():
                self._idle.pop().close()
            evaluator = self._idle.pop() if self._idle else self._start()
            self._busy.add(evaluator)
        try:
            result = evaluator.evaluate(job, on_progress, self._cores)
        except BaseException:
            evaluator.close()
            raise
        finally:
            with self._lock:
                self._busy.remove(evaluator)
                self._idle.append(evaluator)
        return result

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for evaluator in self._busy:
                evaluator.kill()
            while self._idle:
                self._idle.pop().close()

    def _start(self) -> "_Evaluator":
        if self._closed:
            raise AsysError("The server is shutting down. The next one will finish this fit.")
        return _Evaluator(self._unconfined, self._environment)


class _Evaluator:
    """The parent's end of `evaluator.py`."""

    def __init__(self, unconfined: Unconfined, environment: Mapping[str, str]) -> None:
        command = [sys.executable, "-P", "-m", "asys_mcp.search.fits.evaluator", json.dumps(unconfined)]
        try:
            # In its own session, so that a Ctrl-C at the server's terminal does not count as its crash.
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=environment,
                start_new_session=True,
            )
        except OSError as error:
            raise AsysError(
                f"Cannot start a process for the fit: {error.strerror}. Free some memory."
            ) from None
        assert self._process.stdin and self._process.stdout
        self._jobs, self._messages = self._process.stdin, self._process.stdout
        self._ready, self._allowed, self._sending = False, 1, threading.RLock()

    def evaluate(self, job: Job, on_progress: OnProgress, cores: Callable[[], int]) -> Result:
        deadline = time.monotonic() + (job.budget or build_problem(job.problem).budget) + _GRACE_SECONDS
        is_done = threading.Event()

        def watch() -> None:
            while not is_done.wait(_POLL_SECONDS):
                if time.monotonic() > deadline:
                    self.kill()
                self._allow(cores())

        threading.Thread(target=watch, daemon=True).start()
        try:
            self._allow(cores())
            self._send(job.model_dump_json())
            while (line := self._messages.readline()).endswith(b"\n"):
                kind, _, body = line.partition(b" ")
                if kind == b"result":
                    return Result.model_validate_json(body)
                if kind == b"error":
                    raise AsysError(json.loads(body))
                if kind == b"ready":
                    self._ready = True
                else:
                    on_progress(Progress.model_validate_json(body))
        finally:
            is_done.set()
        code = self._process.wait()
        if code > 0 and not self._ready:  # No candidate is to blame, so none may be stored as failed.
            raise AsysError(
                "The evaluator cannot start; the server's log says why. "
                "The fit is tried again until the installation is mended."
            )
        raise EvaluatorDied(f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit code {code}")

    def _allow(self, cores: int) -> None:
        if self._sending.acquire(blocking=False):  # A job may be stuck in the pipe, and the watch must go on.
            if cores != self._allowed:
                self._allowed = cores
                self._send(str(cores))
            self._sending.release()

    def _send(self, line: str) -> None:
        with self._sending, suppress(BrokenPipeError, ValueError):  # The latter, once it is closed.
            self._jobs.write(line.encode() + b"\n")
            self._jobs.flush()

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.kill()
        self._process.wait()
        self._messages.close()
        with suppress(BrokenPipeError):
            self._jobs.close()
