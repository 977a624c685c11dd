"""Levenberg-Marquardt with steps that follow a curved valley.

With J of shape [P, M], the velocity solves (J J' + damping D) v = -J r. Where the loss falls short of what
that predicts, the step s is corrected towards J r(theta + s) + damping D s = 0, with the same J and factors.
The first correction is geodesic acceleration (Transtrum and Sethna); Anderson mixing speeds up the later
ones. Each costs one evaluation of the residuals, a small part of what a new Jacobian costs.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.linalg import lapack

from asys_mcp.evaluation.optimizers import base
from asys_mcp.evaluation.optimizers.base import EPSILON, Objective, Point, Progress, Settings, Stop
from asys_mcp.expression import Array

_WINDOW = 10
_FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 1e-2, 1e-30, 1e30
_REFINEMENTS = 8
_CORRECTIONS = 4
_TOLERATED = 0.2  # The shortfall that needs no correction, as a share of the predicted gain or loss.
_CONTRACTION = 0.7  # Corrections go on while each leaves at most this share of the shortfall.
_MAX_BEND = 0.75  # A larger first correction, relative to the velocity, is not believed.


class _Model:
    """The residuals to first order about theta, in units that make D the identity."""

    def __init__(self, objective: Objective, theta: Array) -> None:
        residuals, jacobian = objective.linearize(theta)
        self._objective = objective
        self._residuals = np.array(residuals, dtype=float)
        self._jacobian: Array | None = jacobian
        self.point = Point(theta, float(residuals @ residuals), 2 * (jacobian @ residuals))
        self.blocked = False  # Whether the latest trial from here was not finite.
        self.bounced = False  # Whether any was.
        self._normal = jacobian @ jacobian.T  # NumPy sees the transpose and calls syrk.
        # Marquardt's diagonal alone would fling a nearly dead parameter away, so changing a parameter
        # by its own size also costs as much as the present loss.
        size = np.maximum(np.abs(theta), 1.0)
        self._unit = 1 / np.sqrt(self._normal.diagonal() + self.point.loss / size**2 + 1e-300)
        self._normal *= self._unit
        self._normal *= self._unit[:, None]

    def advance(self, damping: float) -> "tuple[_Model, float] | None":
        """Raise the damping until a step lowers the loss; give the model there and the next damping."""
        slope = self._unit * self.point.gradient / 2
        growth = 2.0
        while damping < _MOST_DAMPING:
            if (factor := self._factorize(damping)) is not None:
                velocity = self._solve(factor, slope, damping)
                predicted = float(velocity @ (damping * velocity - slope))
                if predicted <= EPSILON * self.point.loss:
                    return None
                if (self._moved(velocity) == self.point.theta).all():
                    return None
                step, loss = self._follow(velocity, factor, damping, predicted)
                self.blocked = not math.isfinite(loss)
                if self.point.loss - loss > 1e-4 * predicted and (found := self._model_at(step)):
                    ratio = min((self.point.loss - found.point.loss) / predicted, 1.0)
                    return found, max(damping * max(0.2, 1 - (2 * ratio - 1) ** 3), _LEAST_DAMPING)
            self.bounced |= self.blocked
            damping *= growth
            growth *= 2
        self.blocked = True
        return None

    def _factorize(self, damping: float) -> Array | None:
        matrix = self._normal.copy()
        np.fill_diagonal(matrix, self._normal.diagonal() * (1 + 4 * EPSILON) + damping)
        factor, failed = lapack.dpotrf(matrix.T, overwrite_a=True)
        return None if failed else factor

    def _solve(self, factor: Array, slope: Array, damping: float) -> Array:
        """J J' is blind past a condition of 1e8. Conjugate gradients on J itself see the rest."""
        direction = -lapack.dpotrs(factor, slope)[0]
        if damping > 100 * EPSILON or self._jacobian is None:
            return direction
        velocity, residuals = np.zeros_like(slope), self._residuals
        error = -slope @ direction
        for _ in range(_REFINEMENTS):
            change = (self._unit * direction) @ self._jacobian
            length = -(slope @ direction) / (change @ change + damping * direction @ direction)
            if not 0 < length < math.inf:
                break
            velocity, residuals = velocity + length * direction, residuals + length * change
            slope = self._unit * (self._jacobian @ residuals) + damping * velocity
            descent = -lapack.dpotrs(factor, slope)[0]
            previous, error = error, -slope @ descent
            direction = descent + error / previous * direction
        return velocity

    def _moved(self, step: Array) -> Array:
        return self.point.theta + self._unit * step

    def _follow(
        self, velocity: Array, factor: Array, damping: float, predicted: float
    ) -> tuple[Array, float]:
        """The best of the velocity and its corrections, and the loss there."""
        best = step = velocity
        least = shortfall = math.inf
        goal = self.point.loss - predicted
        targets: list[Array] = []
        errors: list[Array] = []
        while True:
            residuals = self._objective.residuals(self._moved(step))
            loss = float(residuals @ residuals)
            if loss < least:
                best, least = step, loss
            previous, shortfall = shortfall, loss - goal
            worthwhile = _TOLERATED * min(predicted, abs(goal)) < shortfall < _CONTRACTION * previous
            if not worthwhile or len(targets) == _CORRECTIONS or self._jacobian is None:
                return best, least
            slope = self._unit * (self._jacobian @ residuals) + damping * step
            correction = -lapack.dpotrs(factor, slope)[0]
            limit = math.inf if targets else _MAX_BEND * np.linalg.norm(velocity)
            if not np.linalg.norm(correction) < limit:
                return best, least
            targets.append(step + correction)
            errors.append(factor @ correction)
            mixture = np.linalg.lstsq(np.diff(errors, axis=0).T, errors[-1], rcond=None)[0]
            step = targets[-1] - mixture @ np.diff(targets, axis=0)

    def _model_at(self, step: Array) -> "_Model | None":
        self._jacobian = None  # It may take hundreds of megabytes; never hold two.
        found = _Model(self._objective, self._moved(step))
        self.blocked = not found.point.is_finite
        return found if not self.blocked and found.point.loss < self.point.loss else None


@np.errstate(all="ignore")
def levenberg_marquardt(objective: Objective, theta: Array, settings: Settings) -> Stop:
    theta = np.array(theta, dtype=float)
    if theta.size > base.MAX_DENSE_PARAMETERS:
        return base.too_large(base.evaluate(objective, theta))
    model = _Model(objective, theta)
    if not model.point.is_finite:
        return base.bad_start(model.point)
    progress = Progress(settings, _WINDOW)
    damping, bounced, held_back = settings.damping or _FIRST_DAMPING, False, False
    while (stop := progress.check(model.point, bounced, held_back)) is None:
        advanced = model.advance(damping)
        blocked, bounced = model.blocked, model.bounced
        # The damping may hide a parameter that has very far to go, so try without it before giving up.
        advanced = advanced or model.advance(_LEAST_DAMPING)
        if advanced is None:
            return base.dead_end(model.point, blocked)
        # After a warm start, what is left to gain lies where the damping has yet to let go.
        held_back = EPSILON < advanced[1] < damping / 4
        model, damping = advanced
    return replace(stop, damping=damping)
