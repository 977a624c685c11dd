"""Fits every candidate that awaits a result, exactly once, whichever process took it in.

The queue is the population itself. A claim, which dies with its holder, keeps two servers off one candidate,
and the store takes only one result for it. So a kill at any moment costs no more than the fits in hand.
The stored formulas of an older run are rescored in the same way, and its fits wait for that.
"""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Self

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Job, Progress, Result
from asys_mcp.expression import Formula
from asys_mcp.expression.engines.kernel import Engine
from asys_mcp.home import Home
from asys_mcp.population import LiveFits, Run, Store
from asys_mcp.sandbox import Unconfined, usable_cores
from asys_mcp.search.fits.executor import EvaluatorDied, Executor
from asys_mcp.search.fits.local import LocalExecutor
from asys_mcp.search.fits.rescoring import Rescoring, carried_over
from asys_mcp.search.runs import is_current

MAX_CRASHES = 3
_CLUSTER_FITS = 64
_POLL_SECONDS = 0.25
_RETRY_SECONDS = 10.0
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class FitOptions:
    engine: Engine = "native"
    fits: int | None = None
    """How many fits may run at once in the home, by default one for each core; or be out on the cluster."""
    scheduler: str | None = None
    unconfined: Unconfined = False
    adopt: bool = True
    """Whether to fit candidates that nobody waits for here. A short-lived process would abandon them."""


class FitQueue:
    """Works in background threads for as long as it is entered."""

    def __init__(self, home: Home, options: FitOptions) -> None:
        self._store, self._live, self.options = Store(home), LiveFits(home), options
        self._cores = usable_cores()
        self.local = LocalExecutor(options.unconfined, {"ASYS_HOME": str(home.root)}, self._share)
        """Evaluates on this host even beside a cluster. It starts nothing until it is used."""
        self._executor: Executor
        if options.scheduler:
            from asys_mcp.search.fits.cluster import ClusterExecutor

            self._executor, self._limit = ClusterExecutor(options.scheduler), options.fits or _CLUSTER_FITS
        else:
            self._executor, self._limit = self.local, options.fits or self._cores
        self._rescoring = Rescoring(self._store, 2 * self._limit)
        self._runs: dict[int, Run] = {}
        self._wanted: set[str] = set()
        self._in_hand: set[str] = set()
        self._troubles: dict[str, tuple[float, AsysError]] = {}
        self._closed, self._look = threading.Event(), threading.Event()
        self._changed = threading.Condition()

    def __enter__(self) -> Self:
        threading.Thread(target=self._dispatch, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        self._look.set()
        for executor in {self._executor, self.local}:
            executor.close()

    def expect(self, run: Run) -> None:
        """Note that this server serves the run."""
        self._runs[run.key] = run
        if self.options.adopt:
            self._rescoring.ask(run)

    def rescore(self, run: Run, seconds: float) -> bool:
        """Whether the run is ranked by the present estimate within the time. Raises what prevents that."""
        if is_current(self._store, run):
            return True
        deadline = time.monotonic() + seconds
        self._rescoring.ask(run)
        self._want_again(self._rescoring.next_of(run))
        while names := self._rescoring.next_of(run):
            if trouble := self._trouble(names):
                raise AsysError(
                    f"Run {run.name} must be rescored first, but that is being held up. {trouble}"
                )
            if not self._pause(deadline):
                return False
        return True

    def warm(self) -> None:
        """Pay for the first fit's imports while a worker thinks."""
        if self.options.adopt:
            self._executor.warm()

    def wait(self, candidate_id: str, seconds: float) -> bool:
        """Whether the candidate has its result within the time. Raises what keeps it from being fitted."""
        deadline = time.monotonic() + seconds
        held_back = candidate_id in self._store.held_back()
        if held_back and not self.rescore(self._store.candidate(candidate_id).run, seconds):
            return False
        parents = self._store.pending_parents()
        lineage = [candidate_id]
        while (parent := parents.get(lineage[-1])) and parent in parents:
            lineage.append(parent)
        self._wanted.update(lineage)
        self._want_again(lineage)
        while candidate_id in self._store.pending():
            if trouble := self._trouble(lineage):
                raise AsysError(f"Candidate {candidate_id} is stored, but its fit cannot run yet. {trouble}")
            if not self._pause(deadline):
                return False
        self._wanted.difference_update(lineage)
        return True

    def _share(self) -> int:
        """The cores for each evaluation on this host, which the home's fits divide evenly."""
        return max(1, self._cores // max(1, len(self._live.running())))

    def _want_again(self, names: list[str]) -> None:
        for name in names:
            self._troubles.pop(name, None)
        self._look.set()

    def _trouble(self, names: list[str]) -> AsysError | None:
        return next((error for _, error in filter(None, map(self._troubles.get, names))), None)

    def _pause(self, deadline: float) -> bool:
        """Wait for a change. False if it is too late for that."""
        left = deadline - time.monotonic()
        if left <= 0 or self._closed.is_set():
            return False
        with self._changed:
            self._changed.wait(min(left, _POLL_SECONDS))
        return True

    def _dispatch(self) -> None:
        while not self._closed.is_set():
            self._look.clear()
            try:
                due = self._due()
            except AsysError:
                due = []  # Every caller meets the same fault in the store, and reports it.
            for candidate_id in due:
                try:
                    if not self._begin(candidate_id):
                        break
                except AsysError as error:
                    self._hold_up(candidate_id, error)
            self._look.wait(_POLL_SECONDS if due else 4 * _POLL_SECONDS)

    def _due(self) -> list[str]:
        """What to fit now, then what to rescore. A candidate waits for the parent that it starts from."""
        parents = self._store.pending_parents()
        others = list(parents) if self.options.adopt else []
        if others and self.options.unconfined:
            # The consent to go with less of a sandbox does not extend to other servers' runs.
            others = [other for run in list(self._runs.values()) for other in self._store.pending(run)]
        ours = {*others, *self._wanted.copy()} - self._store.held_back() if parents else set()
        ready = [name for name, parent in parents.items() if name in ours and parent not in parents]
        now = time.monotonic()
        return [
            name
            for name in ready + self._rescoring.due()
            if name not in self._in_hand and self._troubles.get(name, (0.0,))[0] <= now
        ]

    def _begin(self, candidate_id: str) -> bool:
        """Start the fit unless another server has it. False if there is no room for any."""
        if len(self._in_hand) >= self._limit:
            return False
        with ExitStack() as locks:
            if not self.options.scheduler:
                if not (slot := self._live.take_slot(self._limit)):
                    return False
                locks.enter_context(slot)
            if claim := self._live.claim(candidate_id):
                locks.enter_context(claim)
                self._in_hand.add(candidate_id)
                threading.Thread(target=self._fit, args=(candidate_id, locks.pop_all()), daemon=True).start()
        return True

    def _fit(self, candidate_id: str, locks: ExitStack) -> None:
        try:
            if job := self._job(candidate_id):
                result, add = self._evaluate(candidate_id, job), self._store.add_result
                if job.rescore:
                    result, add = carried_over(job.rescore, result, job.scoring), self._store.add_rescoring
                self._keep(candidate_id, result, add)
            self._live.forget(candidate_id)
        except AsysError as error:
            self._hold_up(candidate_id, error)
        except Exception as error:
            _log.exception("The fit of %s failed.", candidate_id)
            self._hold_up(
                candidate_id, AsysError(f"The server failed with {type(error).__name__}; see its log.")
            )
        finally:
            locks.close()
            self._in_hand.discard(candidate_id)
            self._look.set()
            with self._changed:
                self._changed.notify_all()

    def _job(self, candidate_id: str) -> Job | None:
        candidate = self._store.candidate(candidate_id)
        run = candidate.run
        if candidate.result and candidate_id not in self._rescoring.next_of(run):
            return None  # Another server finished it just before we claimed it.
        parent = self._store.candidate(candidate.parent).result if candidate.parent else None
        return Job(
            problem=run.source,
            sources=candidate.sources,
            held_out_seed=run.held_out_seed,
            warm_start=Formula.from_data(parent.formula).named_values() if parent and parent.formula else {},
            budget=run.settings.budget,
            engine=self.options.engine,
            scoring=run.settings.scoring,
            max_numbers=run.settings.max_numbers,
            unconfined=self.options.unconfined,
            rescore=(*candidate.earlier, candidate.result)[0],
        )

    def _evaluate(self, candidate_id: str, job: Job) -> Result:
        while True:
            self._live.report(candidate_id, Progress(stage="score" if job.rescore else "trace"))
            try:
                return self._executor.evaluate(
                    job, lambda progress: self._live.report(candidate_id, progress)
                )
            except EvaluatorDied as death:
                if self._closed.is_set():
                    raise AsysError("The server is shutting down.") from None
                if self._store.add_crash(candidate_id, str(death)) >= MAX_CRASHES:
                    reason = (
                        f"The evaluator died {MAX_CRASHES} times on this candidate, last with: {death}. "
                        "It probably needs too much memory. Submit a smaller one."
                    )
                    return Result(status="failed", reason=reason)

    def _keep(self, candidate_id: str, result: Result, add: Callable[[str, Result], bool]) -> None:
        """Store a result, waiting out a full disk instead of fitting again."""
        while True:
            try:
                add(candidate_id, result)
                self._troubles.pop(candidate_id, None)
                return
            except AsysError as error:
                self._hold_up(candidate_id, error)
                if self._closed.wait(_RETRY_SECONDS / 5):
                    raise

    def _hold_up(self, candidate_id: str, error: AsysError) -> None:
        if candidate_id not in self._troubles and not self._closed.is_set():
            _log.warning("The fit of %s cannot run yet. %s", candidate_id, error)
        self._troubles[candidate_id] = (time.monotonic() + _RETRY_SECONDS, error)
