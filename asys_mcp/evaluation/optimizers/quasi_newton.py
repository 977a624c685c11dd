"""Steps along -H g, where H learns the inverse Hessian from steps s and changes of gradient y."""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy.linalg import blas

from asys_mcp.evaluation.optimizers import base
from asys_mcp.evaluation.optimizers.base import Objective, Point, Progress, Settings, Stop
from asys_mcp.evaluation.optimizers.line_search import search
from asys_mcp.expression import Array

_WINDOW = 30


class _Inverse(Protocol):
    def times(self, gradient: Array) -> Array: ...

    def update(self, step: Array, change: Array, expected: float) -> None:
        """`expected` is s' H^-1 s, the curvature that H foresaw along the step."""


class _Limited:
    """The latest pairs, in the compact form of Byrd, Nocedal and Schnabel: no loop over the history."""

    def __init__(self, size: int, history: int) -> None:
        self._steps = np.zeros((history, size))
        self._changes = np.zeros((history, size))
        self._products = np.zeros((history, history), order="F")  # s_i'y_j for i <= j, oldest first.
        self._rows = np.arange(history)  # Where each pair is stored, oldest first.
        self._count = 0
        self._scale = 1.0

    def times(self, gradient: Array) -> Array:
        count = self._count
        rows, products = self._rows[:count], self._products[:count, :count]
        steps, changes = self._steps[:count], self._changes[:count]
        weights = np.empty(count)
        weights[rows] = first = blas.dtrsv(products, (steps @ gradient)[rows])
        rest = self._scale * (gradient - weights @ changes)
        weights[rows] = blas.dtrsv(products, products.diagonal() * first - (changes @ rest)[rows], trans=1)
        return rest + weights @ steps

    def update(self, step: Array, change: Array, expected: float) -> None:
        if self._count < len(self._rows):
            self._count += 1
        else:
            self._rows = (self._rows + 1) % self._count
            self._products[:-1, :-1] = self._products[1:, 1:]
        count = self._count
        rows = self._rows[:count]
        self._steps[rows[-1]], self._changes[rows[-1]] = step, change
        self._products[:count, count - 1] = (self._steps[:count] @ change)[rows]
        self._scale = float((step @ change) / (change @ change))


class _Dense:
    """BFGS on H / tau with tau = min(1, s'y / s'H^-1 s), Oren and Luenberger's self-scaling, capped."""

    def __init__(self) -> None:
        self._upper: Array | None = None

    def times(self, gradient: Array) -> Array:
        return blas.dsymv(1.0, self._upper, gradient)

    def update(self, step: Array, change: Array, expected: float) -> None:
        curvature = step @ change
        if self._upper is None:
            self._upper = np.eye(step.size, order="F") * (curvature / (change @ change))
        elif expected > curvature:
            self._upper *= expected / curvature
        image = self.times(change)
        partner = (0.5 * (1 + (change @ image) / curvature) * step - image) / curvature
        self._upper = blas.dsyr2(1.0, step, partner, a=self._upper, overwrite_a=True)


def lbfgs(objective: Objective, theta: Array, settings: Settings) -> Stop:
    start = base.evaluate(objective, np.array(theta, dtype=float))
    return _descend(objective, start, settings, lambda: _Limited(start.theta.size, settings.history))


def bfgs(objective: Objective, theta: Array, settings: Settings) -> Stop:
    start = base.evaluate(objective, np.array(theta, dtype=float))
    if start.theta.size > base.MAX_DENSE_PARAMETERS:
        return base.too_large(start)
    return _descend(objective, start, settings, _Dense)


@np.errstate(all="ignore")
def _descend(objective: Objective, point: Point, settings: Settings, fresh: Callable[[], _Inverse]) -> Stop:
    if not point.is_finite:
        return base.bad_start(point)
    progress = Progress(settings, _WINDOW)
    inverse: _Inverse | None = None
    blocked = False
    while (stop := progress.check(point, blocked)) is None:
        if inverse is not None:
            trial, blocked = search(objective, point, -inverse.times(point.gradient))
        if inverse is None or not trial.length:
            inverse = None
            trial, blocked = search(objective, point, _steepest(point))
            if not trial.length:
                return base.dead_end(point, blocked)
        step, change = trial.point.theta - point.theta, trial.point.gradient - point.gradient
        # A search cut short by a kink or a NaN may show no curvature; H must stay positive definite.
        if 0 < step @ change < math.inf:
            inverse = inverse or fresh()
            inverse.update(step, change, -trial.length * float(step @ point.gradient))
        point = trial.point
    return stop


def _steepest(point: Point) -> Array:
    """Downhill, by at most 1, and no farther than where a parabola would bring the loss to zero."""
    steepness = blas.dnrm2(point.gradient)
    length = min(1.0, 2 * point.loss / steepness) if point.loss > 0 else 1.0
    return point.gradient / steepness * -length
