"""Minimize a loss that reads `fit.error()`: in rounds, between which its linear map is refreshed.

Within a round the loss is one fixed function, as the optimizers need. It can flatter values far from those at
which its map was frozen, so a round's result counts only once a fresh map has confirmed it.
"""

import math
import time
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from asys_mcp.evaluation.fitting.error_maps import ErrorMaps
from asys_mcp.evaluation.fitting.objective import Objective, OutOfTime, Stale, State, WorkerLoss
from asys_mcp.evaluation.optimizers import MINIMIZERS, Settings
from asys_mcp.expression import Array

_DROP = 1e-3
"""Once the loss has fallen to this share, the mesh was chosen for an error thirty times as large."""
_SETTLED = 0.8
"""A round that leaves more than this share has gained about as much as two meshes differ."""
_MOST_ROUNDS, _MOST_SETBACKS = 40, 3


class Descent:
    """One run of an optimizer from one start. Its rounds share the steps and the time."""

    def __init__(
        self, loss: WorkerLoss, maps: ErrorMaps, method: str, settings: Settings, free: NDArray[np.bool_]
    ) -> None:
        self._loss, self._maps, self._method, self._settings, self._free = loss, maps, method, settings, free
        self._steps = math.inf if settings.steps is None else settings.steps

    def run(self, theta: Array, deadline: float) -> str:
        """Why it stopped. `OutOfTime` passes through."""
        if self._maps.frozen is None:
            return self._minimize(theta, deadline, self._steps)
        if time.monotonic() > deadline:
            raise OutOfTime
        longest = (deadline - time.monotonic()) / 3
        state = self._loss.refresh(theta)
        if self._maps.may_mislead:
            state = self._warmed_up(theta, state, time.monotonic() + longest)
        if state is None:
            return "the loss is not finite at the starting values"
        least, setbacks = state.loss, 0
        for _ in range(_MOST_ROUNDS):
            now, refresh = time.monotonic(), self._maps.frozen.seconds
            last = deadline - min(1.2 * refresh, (deadline - now) / 2)
            try:
                reason = self._minimize(
                    state.theta, min(last, now + max(longest, 10 * refresh)), self._steps, _DROP * state.loss
                )
            except (OutOfTime, Stale):
                reason = ""
            reached = self._loss.leader or state
            if reached.loss > _SETTLED * state.loss and (reason or time.monotonic() > last):
                self._loss.accept()
                state = None
            elif state := self._loss.refresh(reached.theta):
                setbacks += state.loss > _SETTLED * least and (bool(reason) or state.loss > least)
                least = min(least, state.loss)
            if self._steps <= 0:
                return f"the limit of {self._settings.steps} steps was reached"
            if not reason and time.monotonic() > last:
                raise OutOfTime
            if state is None or setbacks == _MOST_SETBACKS:
                break
        return reason if reason and state is None else "refreshing the error's linear map gains no more"

    def _warmed_up(self, theta: Array, start: State | None, deadline: float) -> State | None:
        """The better of the start and a fit of the plain residual, with the map frozen there."""
        self._maps.is_warming, self._loss.leader = True, None
        try:
            self._minimize(theta, deadline, (self._steps + 1) // 2 if self._steps < math.inf else math.inf)
        except OutOfTime:
            pass
        finally:
            self._maps.is_warming = False
        warmed = self._loss.refresh(self._loss.leader.theta if self._loss.leader else theta)
        return warmed if warmed and warmed.beats(start) else self._loss.refresh(theta)

    def _minimize(self, theta: Array, deadline: float, steps: float, floor: float = -math.inf) -> str:
        objective = Objective(self._loss, theta, self._free, deadline, floor)
        settings = replace(self._settings, steps=int(steps) if steps < math.inf else None)
        try:
            return MINIMIZERS[self._method](objective, theta[self._free], settings).reason
        finally:
            self._steps -= min(steps, objective.steps)
