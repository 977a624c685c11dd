"""Run the stages of a plan within the budget."""

import fnmatch
import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.fitting.context import Fit
from asys_mcp.evaluation.fitting.family import fit_for
from asys_mcp.evaluation.fitting.free_part import FreePart
from asys_mcp.evaluation.fitting.messages import Checkpoint, FitReply, FitRequest
from asys_mcp.evaluation.fitting.objective import MAX_JACOBIAN, OutOfTime, WorkerLoss
from asys_mcp.evaluation.fitting.plan import Plan, Stage
from asys_mcp.evaluation.fitting.rounds import Descent
from asys_mcp.evaluation.optimizers import Settings
from asys_mcp.evaluation.records import FitSummary, Progress, StageSummary
from asys_mcp.evaluation.starting_values import limits_of, limits_reached
from asys_mcp.expression import Array, Formula
from asys_mcp.expression.engines import Kernel, Unsupported, compile_kernel
from asys_mcp.garbage import rare_collections
from asys_mcp.problem import build_problem
from asys_mcp.problem.binding import Bound

MAX_DENSE_PARAMETERS = 2000
_GO_ON = "To go on, submit it again with this candidate as its parent."
_TRY_LM = " The method lm often needs far fewer evaluations."


class Driver:
    @rare_collections()
    def __init__(
        self, request: FitRequest, loss: Callable[[Fit], Any], plan: Plan, send: Callable[[Checkpoint], None]
    ) -> None:
        self._began = self._reported = self._saved = time.monotonic()
        self._deadline = self._began + request.budget
        self._function, self._plan, self._send = loss, plan, send
        self._engine = request.engine
        self._notes: list[str] = []
        problem = build_problem(request.problem)
        whole = Formula.from_data(request.formula).with_scalars(problem.unknowns)
        self._part = FreePart.of(whole, problem.unknowns)
        self._bound = Bound(problem, self._part.formula)
        self._fit = fit_for(self._bound, self._compile, request.config, plan.seed, request.scoring)
        self._fit.free_part = self._part
        self._limits = np.where(
            self._part.is_free, limits_of(problem, self._part.formula), [[-np.inf], [np.inf]]
        )
        self._fit.error_maps.seconds = max(1.0, request.budget / 10)
        if any(stage.method == "lm" for stage in plan.stages):
            self._fit.error_maps.entries = MAX_JACOBIAN / max(1, len(self._bound.formula.values))
        self._random = np.random.default_rng(plan.seed)
        self._losses: dict[float, WorkerLoss] = {}
        self._current = self._loss(1.0)
        self._last = self._loss(plan.stages[-1].windows[-1])
        self._evaluations = 0
        self._history: list[tuple[int, float]] = []

    @rare_collections()
    def run(self) -> FitReply:
        if not self._part.is_free.any():
            idle = FitSummary(stop_reason="not fitted: the formula has no free value.", engine=self._engine)
            return FitReply(values=self._part.whole.values.tolist(), summary=idle)
        steps = [(stage, window) for stage in self._plan.stages for window in stage.windows]
        whole, theta = self._loss(1.0), np.clip(self._bound.formula.values, *self._limits)
        whole.refresh(theta)  # The start competes too, so a fit never ends worse than it began.
        stages = []
        for index, (stage, window) in enumerate(steps):
            left = self._deadline - time.monotonic()
            seconds = stage.seconds / len(stage.windows) if stage.seconds else left / (len(steps) - index)
            theta, summary = self._run_stage(stage, window, theta, time.monotonic() + min(seconds, left))
            stages.append(summary)
        if steps[-1][1] < 1:
            self._notes.append("The last stage fitted only part of the time; the scores cover all of it.")
        elif whole.best is not None:
            theta = whole.best.theta
        final = self._current.best
        if final and final.is_plain:
            self._notes.append(
                "The fit used the plain loss instead of fit.error(), whose equation is too large or has no "
                "solution."
            )
        values = self._part.completed(theta)
        self._notes += limits_reached(self._bound.problem, self._part.whole.with_values(values))
        return FitReply(
            values=values.tolist(),
            summary=FitSummary(
                seconds=time.monotonic() - self._began,
                evaluations=self._evaluations,
                stop_reason=stages[-1].stop_reason,
                engine=self._engine,
                stages=stages[-40:],
                history=self._thinned_history(final.loss) if final else [],
                parts=dict(list(final.parts.items())[:20]) if final else {},
                notes=list(dict.fromkeys(self._notes)),
            ),
        )

    def _thinned_history(self, final: float) -> list[tuple[int, float]]:
        """It ends with the loss of the values that are returned."""
        history = [entry for entry in self._history if entry[0] < self._evaluations]
        keep = np.unique(np.geomspace(1, max(len(history), 1), 7).round().astype(int)) - 1
        return [*(history[i] for i in keep if history), (self._evaluations, final)]

    def _run_stage(
        self, stage: Stage, window: float, theta: Array, deadline: float
    ) -> tuple[Array, StageSummary]:
        began, evaluations = time.monotonic(), self._evaluations
        self._current.linearized = None
        loss = self._current = self._loss(window)
        if evaluations > 1 or window < 1:  # Otherwise the start has just been evaluated.
            loss.refresh(theta)
        free = self._free(stage)
        method = self._usable_method(stage.method, loss, len(theta))
        settings = Settings(stage.steps, stage.tolerance, stage.learning_rate, stage.history)
        reason = ""
        for start in range(stage.starts):
            guess = theta.copy()
            if start:
                guess[free] += (
                    stage.spread * (np.abs(guess[free]) + 0.1) * self._random.standard_normal(free.sum())
                )
                guess = self._reflected(guess)
            now, before = time.monotonic(), loss.best
            descent = Descent(loss, self._fit.error_maps, method, settings, free, self._limits)
            try:
                outcome = descent.run(guess, now + (deadline - now) / (stage.starts - start))
            except OutOfTime:
                spent = time.monotonic() >= self._deadline
                spent |= start == stage.starts - 1 and deadline > self._deadline - 1e-3
                what = (
                    "the time budget was used up" if spent else "this stage's share of the time was used up"
                )
                outcome = descent.cut_short("out of time", what, _GO_ON + _TRY_LM * (method != "lm"))
            if not reason or loss.best is not before:
                reason = outcome
        if loss.best is None:
            bad = ", ".join(loss.not_finite)
            raise AsysError(
                f"The training loss is not finite at the starting values{f' (in: {bad})' if bad else ''}. "
                "Look for a log, root or power of zero or of a negative number, an overflow, or a derivative "
                "that is infinite on the boundary or at t = 0."
            )
        label = method + (f" on the first {window:.0%} of the time" if window < 1 else "")
        return loss.best.theta, StageSummary(
            method=label,
            evaluations=self._evaluations - evaluations,
            seconds=time.monotonic() - began,
            loss=loss.best.loss,
            stop_reason=reason,
        )

    def _reflected(self, theta: Array) -> Array:
        """Back within the limits. Clipped starts would pile up on one, where the loss may not be finite."""
        return np.clip(2 * np.clip(theta, *self._limits) - theta, *self._limits)

    def _loss(self, window: float) -> WorkerLoss:
        if window not in self._losses:
            axis = self._bound.problem.domain.time
            end = axis.after(window * axis.length) if axis else None
            self._losses[window] = WorkerLoss(self._function, self._fit, end, self._count)
        return self._losses[window]

    def _free(self, stage: Stage) -> NDArray[np.bool_]:
        parameters = self._part.whole.parameters
        free = np.ones(len(self._part.whole.values), dtype=bool)
        for pattern in stage.freeze:
            matches = [p for p in parameters if fnmatch.fnmatchcase(p.name, pattern)]
            if not matches:
                names = ", ".join(p.name for p in parameters[:30])
                raise AsysError(f"optim.py freezes {pattern!r}, which is none of the parameters: {names}.")
            for parameter in matches:
                free[parameter.span] = False
        free = free[self._part.kept] & self._part.is_free
        if not free.any():
            raise AsysError(
                "A stage in optim.py freezes every parameter that is not fixed. Leave one free, or drop the "
                "stage."
            )
        return free

    def _usable_method(self, method: str, loss: WorkerLoss, count: int) -> str:
        if method in ("lm", "bfgs") and count > MAX_DENSE_PARAMETERS:
            why, instead = f"{method} takes at most {MAX_DENSE_PARAMETERS:,} parameters", "lbfgs"
        elif method == "lm" and loss.is_scalar:
            why, instead = "lm needs loss(fit) to return residual vectors, not a scalar", "bfgs"
        elif method == "lm" and loss.entries * count > MAX_JACOBIAN:
            why, instead = f"lm's Jacobians would exceed {MAX_JACOBIAN:,} entries (use fewer points)", "bfgs"
        else:
            return method
        self._notes.append(f"{instead} ran in place of {method}, because {why}.")
        return instead

    def _compile(self, nodes: Sequence[int]) -> Kernel:
        arguments = (self._bound.graph, nodes, len(self._bound.formula.values))
        try:
            return compile_kernel(*arguments, self._engine)
        except Unsupported as error:
            self._engine = "torch"
            self._notes.append(f"The fit fell back to the slower torch engine: {error}")
            return compile_kernel(*arguments, "torch")

    def _count(self) -> None:
        self._evaluations += 1
        best, now = self._current.best, time.monotonic()
        if best is None:
            return
        leader = None if self._fit.error_maps.is_warming else self._current.leader
        least = min(best.loss, (leader or best).loss)
        if self._current is self._last and (not self._history or best.loss < self._history[-1][1]):
            self._history.append((self._evaluations, best.loss))
        if now > self._reported + 0.5:
            save = now > self._saved + len(best.theta) / 1000  # Large states are sent less often.
            self._reported, self._saved = now, now if save else self._saved
            progress = Progress(
                stage="fit", seconds=now - self._began, evaluations=self._evaluations, loss=least
            )
            values = self._part.completed(best.theta).tolist() if save else None
            self._send(Checkpoint(progress=progress, values=values))
