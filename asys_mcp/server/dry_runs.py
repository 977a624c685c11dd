"""Dry runs, in lanes of their own beside the fits. They live in this process's memory alone."""

import hashlib
import threading
from concurrent.futures import Future

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Job, Result
from asys_mcp.search.fits.executor import EvaluatorDied, Executor

LANES = 2
"""Dry runs at once in a server. Each needs a process, and one slow candidate must not hold up all."""
MOST_WAITING = 32
_KEPT = 16


class DryRuns:
    """A repeated call joins the dry run in hand, or gets the result that its first call left behind."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        self._lanes, self._lock = threading.Semaphore(LANES), threading.Lock()
        self._futures: dict[bytes, Future[Result]] = {}

    def result(self, job: Job, seconds: float) -> Result | None:
        """None if it goes on after that time."""
        key = hashlib.sha256(job.model_dump_json().encode()).digest()
        with self._lock:
            future = self._futures.get(key) or self._start(key, job)
        try:
            future.exception(min(seconds, threading.TIMEOUT_MAX))
        except TimeoutError:
            return None
        with self._lock:
            if self._futures.get(key) is future:
                del self._futures[key]
        return future.result()

    def _start(self, key: bytes, job: Job) -> Future[Result]:
        unclaimed = [other for other, future in self._futures.items() if future.done()]
        if len(self._futures) - len(unclaimed) >= MOST_WAITING:
            raise AsysError(
                f"This dry run did not start, because {MOST_WAITING} others are waiting. Repeat the call "
                "later, or submit without dry_run."
            )
        for other in unclaimed[:-_KEPT]:
            del self._futures[other]
        future = self._futures[key] = Future()
        threading.Thread(target=self._evaluate, args=(job, future), daemon=True).start()
        return future

    def _evaluate(self, job: Job, future: Future[Result]) -> None:
        try:
            with self._lanes:
                future.set_result(self._executor.evaluate(job, lambda _: None))
        except EvaluatorDied as death:
            reason = (
                f"The evaluator died, with {death}. The candidate may need too much memory: try a smaller "
                "one."
            )
            future.set_result(Result(status="failed", reason=reason))
        except Exception as error:
            future.set_exception(error)
