"""Bringing stored runs to the present error estimate: which formulas are due, and what becomes of each."""

import logging
import time

from asys_mcp.evaluation.records import ESTIMATE_VERSION, WORST, Estimate, Result, Scoring
from asys_mcp.population import Run, Store
from asys_mcp.search.runs import is_current

REPORT_SECONDS = 15.0
_log = logging.getLogger(__name__)


class Rescoring:
    """The runs that this process was asked to rescore. All progress is in the store, so any can resume it."""

    def __init__(self, store: Store, batch: int) -> None:
        self._store, self._batch = store, batch
        self._runs: dict[int, Run] = {}
        self._reported: dict[int, float] = {}

    def ask(self, run: Run) -> None:
        if not is_current(self._store, run):
            self._runs[run.key] = run

    def next_of(self, run: Run) -> list[str]:
        """The run's next candidates. If there are none, it is ranked by the present estimate from now on."""
        if not (names := self._store.to_rescore(run, self._batch)):
            self._store.end_rescoring(run)
            self._runs.pop(run.key, None)
            if self._reported.pop(run.key, None):
                _log.warning("Run %s of %s is rescored.", run.name, run.problem)
        elif time.monotonic() >= self._reported.get(run.key, 0.0):
            self._reported[run.key] = time.monotonic() + REPORT_SECONDS
            _log.warning("%s", describe(self._store, run))
        return names

    def due(self) -> list[str]:
        return [name for run in list(self._runs.values()) for name in self.next_of(run)]


def describe(store: Store, run: Run) -> str:
    done, total = store.rescored(run)
    return (
        f"Run {run.name} of {run.problem} was scored by an earlier error estimate, and its formulas are "
        f"being rescored without refitting: {done:,} of {total:,} are done."
    )


def carried_over(stored: Result, fresh: Result, scoring: Scoring) -> Result:
    """The fresh verdict on the stored formula and fit. The paper's losses stay as they are.

    The exception is `compatibility`, whose definition for rough data changed with version 3.
    """
    if fresh.status == "scored":
        renewed = {name: loss for name, loss in fresh.scores["paper"].items() if name == "compatibility"}
        scores = {"paper": stored.scores["paper"] | renewed, "strict": fresh.scores["strict"]}
        same = {name: getattr(stored, name) for name in ("formula", "fit", "output")}
        return fresh.model_copy(update={"scores": scores, **same})
    reason = f"Its stored formula could not be rescored. {fresh.reason}"
    if scoring == "paper":
        estimate = Estimate(relative=WORST, trusted=False, why=reason)
        changes = {"scores": {"paper": stored.scores["paper"]}, "estimate": estimate}
        return stored.model_copy(update={**changes, "estimate_version": ESTIMATE_VERSION})
    kept = {name: getattr(stored, name) for name in ("formula", "size", "fit", "output")}
    return Result(status="failed", reason=reason, **kept)
