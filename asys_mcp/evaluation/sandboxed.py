"""The two steps that run a worker's code, as the trusted side sees them. Every reply is checked."""

from collections.abc import Callable
from typing import Any

from pydantic import ValidationError

from asys_mcp.errors import AsysError
from asys_mcp.evaluation import sandboxes
from asys_mcp.evaluation.admission import Rejected
from asys_mcp.evaluation.fitting.messages import Checkpoint, FitReply, FitRequest
from asys_mcp.evaluation.legible import OPEN_SEED, vetted
from asys_mcp.evaluation.records import FitSummary, Progress
from asys_mcp.expression import Formula, FormulaData
from asys_mcp.expression.engines.parallel import MOST_THREADS, thread_count
from asys_mcp.problem import Problem
from asys_mcp.problem.family import scattered
from asys_mcp.sandbox import Limits, Outcome, Sandbox, Unconfined, usable_cores

TRACE_SECONDS = 20.0
"""Processor time, so that a candidate's fate does not depend on what else is running."""
TRACE_CLOCK_SECONDS = 60.0
"""When tracing is killed, even if it waits or has ignored the first limit."""
GRACE_SECONDS = 5.0
"""How long after its budget a fit that has not stopped is killed."""

_MAX_SUMMARY = 20_000
_MAX_OUTPUT = 2000


class Failed(AsysError):
    """The candidate crashed or exceeded a limit."""


class Confined:
    """Traces and fits one candidate, and keeps the end of what it printed."""

    def __init__(self, unconfined: Unconfined) -> None:
        self._unconfined = unconfined
        self.output = ""

    def _run(
        self,
        sandbox: Sandbox,
        entry: str,
        request: dict[str, Any],
        limits: Limits,
        on_message: Callable[[dict], None] | None = None,
        cores: Callable[[], int] | None = None,
    ) -> Outcome:
        outcome = sandbox.run(f"asys_mcp.evaluation.confined.{entry}:run", request, limits, on_message, cores)
        self.output = (self.output + outcome.output)[-_MAX_OUTPUT:]
        return outcome

    def trace(self, problem: Problem, model_py: str, config: dict[str, Any]) -> Formula:
        return vetted(problem, self.trace_unvetted(problem, model_py, config), OPEN_SEED)

    def trace_unvetted(self, problem: Problem, model_py: str, config: dict[str, Any]) -> Formula:
        """Its written form may be anything, and must be `vetted` before it is printed or stored."""
        request = {
            "model_py": model_py,
            "config": config,
            "points": scattered(problem, 256, 0).tolist(),
            "n_outputs": len(problem.components),
            "seconds": TRACE_SECONDS,
        }
        sandbox = sandboxes.for_traces(self._unconfined)
        outcome = self._run(sandbox, "trace_entry", request, Limits(TRACE_CLOCK_SECONDS))
        advice = (
            " A loop is slow too if most of its passes add nothing to the formula, or copy a large tensor."
        )
        if outcome.reply is None:
            raise Failed(f"While model.py was traced: {outcome.failure}{advice * outcome.timed_out}")
        if "late" in outcome.reply:
            raise Failed(
                f"While model.py was traced: The code did not finish within {TRACE_SECONDS:g} s of processor "
                f"time. Look for an endless loop.{advice}"
            )
        for key, error in (("rejected", Rejected), ("failed", Failed)):
            if key in outcome.reply:
                raise error(str(outcome.reply[key])[:4000])
        try:
            data = FormulaData.model_validate(outcome.reply.get("formula"))
        except ValidationError:
            raise _forged("tracing") from None
        if (data.n_inputs, len(data.outputs)) != (len(problem.coordinates), len(problem.components)):
            raise _forged("tracing")
        return Formula.from_data(data.model_copy(update={"fixed": [], "precision": []}))

    def fit(
        self, request: FitRequest, on_progress: Callable[[Progress], None]
    ) -> tuple[list[float], FitSummary]:
        count = len(request.formula.values)
        saved: list[Checkpoint] = []

        def receive(message: dict[str, Any]) -> None:
            checkpoint = Checkpoint.model_validate(message)
            if checkpoint.values is not None and len(checkpoint.values) == count:
                saved[:] = [checkpoint]
            on_progress(checkpoint.progress)

        seconds = request.budget + GRACE_SECONDS
        # The fit takes over this process's share of the cores, which may grow.
        limits = Limits(seconds, cores=max(thread_count(), min(usable_cores(), MOST_THREADS)))
        sandbox, asked = sandboxes.for_fits(self._unconfined), request.model_dump(mode="json")
        try:
            outcome = self._run(sandbox, "fit_entry", asked, limits, receive, thread_count)
            reply = None if outcome.reply is None else FitReply.model_validate(outcome.reply)
        except ValidationError:
            raise _forged("the fit") from None
        if reply is None:
            if not (outcome.timed_out and saved):
                advice = (
                    " If you find no such loop, the formula is too costly for the budget: use fewer terms."
                )
                raise Failed(f"During the fit: {outcome.failure}{advice * outcome.timed_out}")
            reason = (
                "out of time: one step took so long that the fit was killed at its deadline; the last saved "
                "values were kept"
            )
            summary = FitSummary(
                seconds=seconds, evaluations=saved[0].progress.evaluations, stop_reason=reason
            )
            return saved[0].values or [], summary
        if reply.failed:
            raise Failed(reply.failed)
        if len(reply.values) != count or len(reply.summary.model_dump_json()) > _MAX_SUMMARY:
            raise _forged("the fit")
        return reply.values, reply.summary


def _forged(step: str) -> Failed:
    return Failed(
        f"The reply from {step} was malformed. A candidate must not alter the evaluator's own code."
    )
