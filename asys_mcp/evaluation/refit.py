"""Fit a formula's free values again, in this process, under the default loss and with any values held.

No code of a worker runs, so there is no sandbox. The method is that of a candidate's own fit: Levenberg-
Marquardt in rounds, between which the linear map behind `fit.error()` is refreshed (`fitting/rounds.py`).
Held values are masked, not compiled in, so one set of kernels serves every refit.
"""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from asys_mcp.evaluation.fitting.default_loss import DEFAULT_LOSSES
from asys_mcp.evaluation.fitting.family import fit_for
from asys_mcp.evaluation.fitting.objective import MAX_JACOBIAN, Objective, OutOfTime, WorkerLoss
from asys_mcp.evaluation.fitting.rounds import Descent
from asys_mcp.evaluation.optimizers import MINIMIZERS, Settings, within_limits
from asys_mcp.evaluation.optimizers.endings import ending_of
from asys_mcp.evaluation.records import DEFAULT_SCORING, Scoring
from asys_mcp.evaluation.starting_values import free_entries, limits_of
from asys_mcp.expression import Array, Formula
from asys_mcp.expression.engines import Kernel, compile_or_fall_back, threads
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.observations import without_held_out
from asys_mcp.sandbox import usable_cores

_MOST_DENSE = 500
"""Above this many values a Jacobian costs more than it gains, and L-BFGS runs instead."""


@dataclass(frozen=True, eq=False)
class Refit:
    values: Array
    error: float
    """The root of the default loss. It is infinite if the loss is not finite at the start."""
    is_estimate: bool
    """Whether `error` estimates the relative error. If not, it is the norm of the plain residual."""
    is_finished: bool
    """False if the steps or the time ran out, so that `error` only bounds the best one from above."""
    reason: str


class Refitter:
    """Refits of one formula. They see the training observations only, and a family's training members.

    The figures come from a fit's own meshes, two of which may differ by a tenth. They are not scores.
    """

    def __init__(
        self,
        problem: Problem,
        formula: Formula,
        held_out_seed: int,
        scoring: Scoring = DEFAULT_SCORING,
        map_seconds: float = 3.0,
    ) -> None:
        """`map_seconds` bounds the work of one solve of the error equation, and so its resolution."""
        self._bound = Bound(without_held_out(problem, held_out_seed), formula)
        self.formula = self._bound.formula
        """With the unknown constants among its values. Indices count in this one."""
        self.free = free_entries(problem, self.formula)
        self.limits = limits_of(problem, self.formula)
        self._function, self._cores = DEFAULT_LOSSES[scoring], usable_cores()
        with np.errstate(all="ignore"):
            self._fit = fit_for(self._bound, self._compile, {}, 0, scoring)
        self._end, self._maps = self._fit.end, self._fit.error_maps
        self._maps.seconds = map_seconds
        if len(self.free) <= _MOST_DENSE:
            self._maps.entries = MAX_JACOBIAN / max(1, len(self.free))

    def fit(
        self,
        held: Mapping[int, float] | None = None,
        start: Array | None = None,
        *,
        steps: int = 60,
        seconds: float = math.inf,
        tolerance: float = 1e-3,
        refresh: bool = True,
    ) -> Refit:
        """The best values with the entries `held` at the given ones, even beyond a constant's limits.

        It ends once the loss falls by less than `tolerance` of itself a step. `steps=0` only evaluates.
        Without `refresh` the latest map stays frozen. That is quicker, and such refits share one mesh, but
        their figures hold only near the values at which the map was made.
        """
        deadline, held = time.monotonic() + min(seconds, 1e9), held or {}
        theta = np.clip(self.formula.values if start is None else start, *self.limits)
        free, loss = self.free.copy(), self._loss()
        theta[list(held)], free[list(held)] = list(held.values()), False
        with threadpool_limits(1), threads(self._cores), np.errstate(all="ignore"):
            self._maps.is_stale = refresh
            loss(theta, "values")
            loss.accept()
            if loss.best is None:
                return Refit(theta, math.inf, False, False, "failed: the loss is not finite at the start.")
            reason, is_finished = "not fitted: there was no free value, or no step to take.", not free.any()
            if free.any() and steps:
                try:
                    reason = self._descend(loss, theta, free, Settings(steps, tolerance), deadline, refresh)
                    is_finished = ending_of(reason) not in ("out of steps", "out of time", "failed")
                except OutOfTime:
                    reason = "out of time: the seconds for this refit were used up."
            if not refresh:
                loss.accept()
            best = loss.best
            if refresh and self._maps.frozen and (self._maps.frozen.theta != best.theta).any():
                best = loss.refresh(best.theta) or best
        frozen = self._maps.frozen
        return Refit(best.theta, math.sqrt(best.loss), bool(frozen and frozen.map), is_finished, reason)

    def _descend(
        self,
        loss: WorkerLoss,
        theta: Array,
        free: NDArray[np.bool_],
        settings: Settings,
        deadline: float,
        refresh: bool,
    ) -> str:
        method = "lm"
        if len(theta) > _MOST_DENSE or loss.entries * len(theta) > 1.5 * MAX_JACOBIAN:
            method, settings = "lbfgs", replace(settings, steps=20 * (settings.steps or 0))
        if refresh:
            return Descent(loss, self._maps, method, settings, free, self.limits).run(theta, deadline)
        objective = Objective(loss, theta, free, deadline)
        return within_limits(
            MINIMIZERS[method], objective, theta[free], settings, self.limits[:, free]
        ).reason

    def linearized(self, values: Array, *, refresh: bool = True) -> tuple[Array, Array]:
        """The vector `[M]` whose norm is the error at these values, and its Jacobian `[P, M]` by them all."""
        loss, everything = self._loss(), np.ones(len(values), dtype=bool)
        with threadpool_limits(1), threads(self._cores), np.errstate(all="ignore"):
            self._maps.is_stale = refresh
            return Objective(loss, values, everything, math.inf).linearize(values)

    def _loss(self) -> WorkerLoss:
        return WorkerLoss(self._function, self._fit, self._end, lambda: None)

    def _compile(self, nodes: Sequence[int]) -> Kernel:
        return compile_or_fall_back(self._bound.graph, nodes, len(self._bound.formula.values))
