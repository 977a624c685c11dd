"""Minimize a loss that reads `fit.error()`: in rounds, between which its linear map is refreshed.

Within a round the loss is one fixed function, as the optimizers need. It can flatter values far from those
at which its map was frozen, so a round's result counts only once a fresh map has confirmed it. Rounds grow
while they are confirmed. After one that is not, a shorter one starts from the last good values.
"""

import math
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from asys_mcp.evaluation import optimizers
from asys_mcp.evaluation.fitting.error_maps import ErrorMaps
from asys_mcp.evaluation.fitting.objective import (
    MAX_JACOBIAN,
    Objective,
    OutOfTime,
    Rescaled,
    Stale,
    State,
    WorkerLoss,
)
from asys_mcp.evaluation.optimizers import MINIMIZERS, Minimizer, Settings, Stop, within_limits
from asys_mcp.evaluation.optimizers.base import MORE_STEPS, idle, steps_used
from asys_mcp.evaluation.optimizers.endings import Ending, cut_short, fall, reason
from asys_mcp.evaluation.optimizers.verdict import verdict
from asys_mcp.expression import Array

_DROP = 1e-3
"""Once the loss has fallen to this share, the mesh was chosen for an error thirty times as large."""
_SETTLED = 0.8
"""Two meshes may differ by this ratio in the loss, which is a tenth of the error."""
_NEAR = 10
"""A relative move of the values by up to so many times the error is a small one."""
_FIRST_STEPS, _USUAL_STEPS = {"lm": 16, "adam": 1000}, 200
_MOST_SETBACKS = 4
_LOST = " The estimated error is above 0.5, where its linearization is a poor guide."
_SMALL = 1e-4
_TOO_FAR = (
    "The formula is too far from a solution, or too rough for the fit's mesh. Start from other values "
    "or, if there is a time, on shorter windows. Or fit fit.plain_loss() first."
)
_TOO_FINE = (
    "The error is small, so the formula is likely too rough for the fit's mesh, as a series with many modes "
    "is. Drop the highest modes, or go on from these values with fit.plain_loss()."
)
_VERDICT_SECONDS = 2.0
"""How long after its deadline a run may still look at why it ended. A fit is killed only after five."""
_MOST_JUDGED = 600
"""With more parameters, a gradient method's verdict does without the Jacobian."""


def _in_own_units(minimize: Minimizer) -> Minimizer:
    return lambda objective, theta, settings: minimize(Rescaled(objective, theta), 0 * theta, settings)


class Descent:
    """One run of an optimizer from one start. Its rounds share the steps and the time."""

    def __init__(
        self,
        loss: WorkerLoss,
        maps: ErrorMaps,
        method: str,
        settings: Settings,
        free: NDArray[np.bool_],
        limits: Array,
    ) -> None:
        self._loss, self._maps, self._method, self._settings, self._free = loss, maps, method, settings, free
        self._limits = limits[:, free]
        self._left = math.inf if settings.steps is None else settings.steps
        self._since = loss.evaluations

    def run(self, theta: Array, deadline: float) -> str:
        """Why it stopped, starting with an `Ending`. `OutOfTime` passes through."""
        if self._maps.frozen is None:
            ended, values = self._minimize(theta, deadline, self._left), theta.copy()
            values[self._free] = ended.theta
            return (
                self._out_of_steps() if ended.is_cut_short else self._judged(ended, values, deadline).reason
            )
        if time.monotonic() > deadline:
            raise OutOfTime
        # A frozen map is right only nearby, and may be blind to directions in which a bold step goes far.
        state, self._settings = self._loss.refresh(theta), replace(self._settings, bold=False)
        if self._maps.may_mislead:
            state = self._warmed_up(theta, state, time.monotonic() + (deadline - time.monotonic()) / 3)
        length, setbacks, promised = _FIRST_STEPS.get(self._method, _USUAL_STEPS), 0, 0.0
        while state and setbacks < _MOST_SETBACKS:
            frozen = replace(self._maps.frozen, map=None)  # The map must be free to go when it is renewed.
            if frozen.error < frozen.floor and abs(state.loss) <= 2 * frozen.error**2:
                return reason("at round-off", "the estimated error is as small as double precision allows.")
            if self._left <= 0:
                return self._out_of_steps()
            # The last round leaves time for its confirmation.
            last = deadline - min(1.2 * frozen.seconds, (deadline - time.monotonic()) / 2)
            stop, steps = None, min(length, self._left)
            with suppress(OutOfTime, Stale):
                stop = self._minimize(state.theta, last, steps, _DROP * state.loss)
            reached, is_late = self._loss.leader or state, time.monotonic() > last
            promised = (state.loss - reached.loss) / (abs(state.loss) or 1)
            has_ended = stop is not None and not stop.is_cut_short
            is_last = reached.loss > _SETTLED * state.loss and (has_ended or is_late or self._left <= 0)
            if is_last and stop and has_ended:  # On its own map, since another has a slightly other minimum.
                stop = self._judged(stop, reached.theta, deadline)
            if is_last and self._stands(reached, state, frozen.error):
                self._loss.accept()
                if stop and has_ended:
                    return stop.reason + _LOST * reached.is_lost
            elif (fresh := self._loss.refresh(reached.theta)) and fresh.beats(state, 1 / _SETTLED):
                is_spent = has_ended or reached.loss < _DROP * state.loss
                setbacks = 0 if fresh.beats(state, _SETTLED) else setbacks + is_spent
                state, length = fresh, length * (2 if fresh.loss < 2 * reached.loss else 1)
                self._settings = replace(self._settings, damping=stop.damping if stop else None)
            elif not is_late:
                state, length, setbacks = (
                    self._loss.refresh(state.theta),
                    max(2, int(steps) // 4),
                    setbacks + 1,
                )
                self._settings = replace(self._settings, damping=None)
            if is_late:
                raise OutOfTime
        if state is None:
            return reason("failed", "the loss is not finite once the error is estimated afresh.")
        return self._unconfirmed(state, promised, deadline)

    def _stands(self, reached: State, start: State, error: float) -> bool:
        """A small gain needs no fresh map, unless the values moved far: the mesh may be blind that way."""
        move = np.max(np.abs(reached.theta - start.theta) / (1 + np.abs(start.theta)), initial=0)
        if move <= _NEAR * error:
            return True
        return bool((fresh := self._loss.refresh(reached.theta)) and fresh.beats(start, 1 / _SETTLED))

    def cut_short(self, ending: Ending, what: str, remedy: str) -> str:
        """The reason for a run that was stopped from outside, with how fast the loss still fell."""
        best = self._loss.best
        if best is None or self._loss.evaluations - self._since < 3:
            return reason(
                ending, f"{what} before the loss had been evaluated often enough to show a trend. {remedy}"
            )
        before, span = self._loss.latest_fall(self._since)
        return cut_short(ending, what, before, best.loss, span, "evaluations", remedy)

    def _out_of_steps(self) -> str:
        return self.cut_short("out of steps", steps_used(self._settings.steps or 0), MORE_STEPS)

    def _unconfirmed(self, state: State, promised: float, deadline: float) -> str:
        """Several rounds in a row gained nothing that a fresh map confirmed. Rounding does that too."""
        stop = self._judged(
            idle(state.theta[self._free], state.loss, "no round gained"), state.theta, deadline
        )
        if stop.converged:
            return stop.reason
        return reason(
            "stalled",
            f"the linearized error promised a fall {fall(promised)}, but fresh estimates of the error show "
            "no further gain. "
            + (_TOO_FINE if self._maps.frozen and self._maps.frozen.error < _SMALL else _TOO_FAR),
        )

    def _judged(self, stop: Stop, theta: Array, deadline: float) -> Stop:
        """The points that the verdict tries are not kept, so that a plan alone decides the result."""
        if not (stop.idleness and self._settings.judge):
            return stop
        loss, count = self._loss, len(theta)
        is_affordable = loss.entries * count <= 1.5 * MAX_JACOBIAN and (
            self._method == "lm" or count <= _MOST_JUDGED
        )
        has_residuals = is_affordable and not loss.is_scalar

        def judge(objective: optimizers.Objective, free: Array, _: Settings) -> Stop:
            return verdict(objective, replace(stop, theta=free), has_residuals, self._method == "lm")

        objective = Objective(loss, theta, self._free, deadline + _VERDICT_SECONDS)
        with loss.aside(), suppress(OutOfTime):
            return within_limits(judge, objective, theta[self._free], Settings(), self._limits)
        return stop

    def _warmed_up(self, theta: Array, start: State | None, deadline: float) -> State | None:
        """The better of the start and a fit of the plain residual, with the map frozen there."""
        self._maps.is_warming, self._loss.leader = True, None
        with suppress(OutOfTime):
            self._minimize(theta, deadline, np.ceil(self._left / 2))
        self._maps.is_warming = False
        warmed = self._loss.refresh(self._loss.leader.theta if self._loss.leader else theta)
        return warmed if warmed and warmed.beats(start) else self._loss.refresh(theta)

    def _minimize(self, theta: Array, deadline: float, steps: float, floor: float = -math.inf) -> Stop:
        objective = Objective(self._loss, theta, self._free, deadline, floor)
        settings = replace(self._settings, steps=int(steps) if steps < math.inf else None, judge=False)
        method = self._method
        if method == "lm" and self._loss.entries * len(theta) > 1.5 * MAX_JACOBIAN:  # A fresh map has grown.
            method = "bfgs"
        minimize = MINIMIZERS[method]
        if self._maps.frozen and method in ("lbfgs", "bfgs") and self._loss.has_cheap_jacobian(len(theta)):
            minimize = _in_own_units(minimize)
        try:
            return within_limits(minimize, objective, theta[self._free], settings, self._limits)
        finally:
            self._left -= min(steps, objective.steps)
