"""Any minimizer within limits on some parameters, by an active set.

A parameter on a limit that its gradient presses against is held there, and the minimizer runs on the others.
It sees the loss at the nearest point within the limits, so nothing is ever evaluated outside them. The run
starts afresh when its best point crosses a limit, and when a held parameter is pulled back inside. So it ends
only where the Karush-Kuhn-Tucker conditions hold, and a limit never flattens a gradient, as a change of
variables would.
"""

import math
from dataclasses import replace

import numpy as np

from asys_mcp.evaluation.optimizers import base
from asys_mcp.evaluation.optimizers.base import Minimizer, Objective, Point, Settings, Stop
from asys_mcp.expression import Array

_FIRST_PATIENCE = 4
"""Steps before a held parameter may be released. They double with each release, so that it cannot zigzag."""


class _Changed(Exception):
    """Other parameters should be held."""


class _Face:
    """The objective as a function of the parameters that are not held. It keeps its best point."""

    def __init__(self, objective: Objective, start: Point, limits: Array, patience: int) -> None:
        self._objective, self._limits, self._patience = objective, limits, patience
        self.best, self.steps = start, 0
        self.held = self._pressed(start)

    def _pressed(self, point: Point) -> np.ndarray:
        least, most = self._limits
        theta, gradient = point.theta, point.gradient
        return np.asarray((theta <= least) & (gradient >= 0) | (theta >= most) & (gradient <= 0))

    @property
    def releases(self) -> bool:
        return bool((self.held & ~self._pressed(self.best)).any())

    def _whole(self, theta: Array) -> tuple[Array, np.ndarray]:
        """All parameters, within their limits, and which of the free ones were within them already."""
        whole = self.best.theta.copy()
        whole[~self.held] = theta
        clipped = np.clip(whole, *self._limits)
        return clipped, (clipped == whole)[~self.held]

    def _note(self, point: Point, inside: np.ndarray) -> None:
        self.steps += 1
        if point.is_finite and point.loss < self.best.loss:
            self.best = point
            if not inside.all() or (self.steps > self._patience and self.releases):
                raise _Changed

    def value_and_gradient(self, theta: Array) -> tuple[float, Array]:
        whole, inside = self._whole(theta)
        point = base.evaluate(self._objective, whole)
        self._note(point, inside)
        return point.loss, point.gradient[~self.held] * inside

    def residuals(self, theta: Array) -> Array:
        return self._objective.residuals(self._whole(theta)[0])

    def linearize(self, theta: Array) -> tuple[Array, Array]:
        whole, inside = self._whole(theta)
        residuals, jacobian = self._objective.linearize(whole)
        self._note(Point(whole, float(residuals @ residuals), 2 * (jacobian @ residuals)), inside)
        jacobian = jacobian[~self.held] if self.held.any() or not inside.all() else jacobian
        jacobian[~inside] *= 0
        return residuals, jacobian


@np.errstate(all="ignore")
def within_limits(
    minimize: Minimizer, objective: Objective, theta: Array, settings: Settings, limits: Array
) -> Stop:
    """`limits` holds the least and the most of each parameter: `[2, P]`."""
    if not np.isfinite(limits).any():
        return minimize(objective, theta, settings)
    point = base.evaluate(objective, np.clip(theta, *limits))
    if not point.is_finite:
        return base.bad_start(point)
    first = point.loss
    patience, left = _FIRST_PATIENCE, math.inf if settings.steps is None else settings.steps
    while True:
        face, stop = _Face(objective, point, limits, patience), None
        if face.held.all():
            return point.stop("converged", "every parameter is stuck at one of its limits.")
        steps = None if left == math.inf else int(left)
        try:
            stop = minimize(face, point.theta[~face.held], replace(settings, steps=steps))
        except _Changed:
            patience *= 1 + face.releases
        point, left = face.best, left - max(face.steps - 1, 1)
        if stop and not stop.is_cut_short and not face.releases:
            return replace(stop, theta=point.theta, loss=point.loss)
        if left <= 0 or (stop and stop.is_cut_short):
            spent = base.out_of_steps(point, settings.steps or 0, first, settings.steps or 0)
            return replace(spent, damping=stop.damping if stop else None)
