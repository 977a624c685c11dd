"""The equation, linearized at a spline: its responses to forces, and how much each place's force matters."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asys_mcp.domain.splines import along_axes
from asys_mcp.expression import Array
from asys_mcp.proof.comparison.collocation import Collocation, Factored, Step
from asys_mcp.proof.comparison.equation import Orders

_ROBIN = 0.25
"""Responses meet w + l w_n = 0 in place of w = 0, with l this share of a cell. That smooths their corners."""
_SETTLING_STEPS = 3
"""Implicit Euler steps before the start, which make a response compatible with its boundary conditions."""


class _Linear(NamedTuple):
    step: Step
    slopes: dict[Orders, Array]
    factors: Factored
    rate: Array | None = None
    """At the start: the reciprocal length of a settling step, at the points at which the equation holds."""


class Linearization:
    def __init__(self, collocation: Collocation, spline: Array) -> None:
        self.collocation, self.equation = collocation, collocation.equation
        self._steps = [self._linear(step, spline) for step in collocation.steps]

    def _linear(self, step: Step, spline: Array) -> _Linear:
        equation, knots, rate = self.equation, self.collocation.knots, None
        slopes = step.linearized(spline)[1]
        for k, row in enumerate(equation.walls, 1):
            assert row.face
            normal = equation.orders(row.face.column)
            if normal not in row.slopes and len(equation.space) + bool(equation.initial) > 1:
                width = np.diff(knots[row.face.column].edges)[-(row.face.normal > 0)]
                slopes.setdefault(normal, np.zeros(step.grid.shape))
                slopes[normal][step.owners == k] = _ROBIN * width * row.face.normal
        if step.column is not None and step.number is None:
            first = np.diff(knots[step.column].edges)[-self.collocation.is_backward]
            rate = np.abs(slopes.pop(equation.orders(step.column))) * 4 / first
            slopes[equation.orders()] = slopes.get(equation.orders(), 0) + rate
        return _Linear(step, slopes, step.factored(slopes), rate)

    def responses(self, forces: Sequence[tuple[int, Array]]) -> Array:
        """Their coefficients. A force is the index of a row of the equation, and values at all points."""
        equation = self.equation
        found = np.zeros((len(forces), *self.collocation.grid.shape))
        for step, slopes, factors, rate in self._steps:
            right = np.array([force[step.spans] * (step.owners == k) for k, force in forces])
            if rate is None:
                known = sum(slope * step.grid.derivative(k, found) for k, slope in slopes.items())
                found[:, *step.spans] = factors.solved(right - known)
                continue
            before = np.array(
                [force[step.spans] * (equation.rows[k] is equation.initial) for k, force in forces]
            )
            for _ in range(_SETTLING_STEPS):
                found[:, *step.spans] = factors.solved(right + rate * before)
                before = step.grid.derivative(equation.orders(), found)
        return self.collocation.centred(found)

    def influence(self, weights: Array) -> Array:
        """At each point, how much a unit defect in its row moves a weighted sum of the coefficients."""
        weights, found = weights.copy(), np.zeros_like(weights)
        for step, slopes, factors, rate in reversed(self._steps):
            found[step.spans] = weights[step.spans]
            if rate is None:
                found[step.spans] = adjoint = factors.solved(weights[step.spans], "T")
                for k, slope in slopes.items():
                    weights -= along_axes([matrix.T for matrix in step.grid.matrices(k)], slope * adjoint)
        return np.abs(found)
