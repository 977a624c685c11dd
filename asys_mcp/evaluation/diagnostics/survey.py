"""A candidate's field, terms and residuals on one grid."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from asys_mcp.domain import Domain
from asys_mcp.domain.points import Points, grid, norm_weights, resolution
from asys_mcp.expression import Array
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound


def survey_grid(domain: Domain, times: int | Sequence[float] | Array) -> Points:
    """The shift keeps its nodes off those of a fit."""
    return grid(domain, resolution(domain, "diagnostics"), times, shift=0.37)


@dataclass(frozen=True, eq=False)
class Survey:
    """Arrays are `[..., times, points in space]`."""

    bound: Bound
    points: Points
    weights: Array
    field: Array
    residuals: Array
    terms: Array

    @classmethod
    def of(cls, bound: Bound, points: Points | None = None) -> "Survey":
        problem = bound.problem
        points = points or survey_grid(problem.domain, 32 if problem.domain.dimension == 1 else 8)
        field = [bound.jet(k) for k in range(len(problem.components))]
        residuals = bound.lower([equation.residual for equation in problem.equations])
        terms = bound.lower([term.node for equation in problem.equations for term in equation.terms])
        shape = (points.shape[0], -1)
        values = bound.evaluate(field + residuals + terms, points).reshape(
            len(field + residuals + terms), *shape
        )
        parts = np.split(values, np.cumsum([len(field), len(residuals)]))
        return cls(bound, points, norm_weights(problem.domain, points).reshape(shape), *parts)

    @property
    def problem(self) -> Problem:
        return self.bound.problem

    @property
    def times(self) -> Array:
        return self.problem.domain.times(self.points.coordinates).reshape(self.weights.shape)[:, 0]

    def slice_rms(self, values: Array) -> Array:
        """The root mean square over space at each time, for each leading row."""
        return np.sqrt((values**2 * self.weights).sum(axis=-1) / self.weights.sum(axis=-1))

    def place(self, index: int) -> str:
        at = self.points.coordinates[:, index]
        return ", ".join(
            f"{name}={value:.4g}" for name, value in zip(self.problem.coordinates, at, strict=True)
        )


def why_not_finite(bound: Bound) -> str:
    """Where the field or its residual first fails to be a number."""
    problem = bound.problem
    remedy = "Keep the arguments of roots, logs and powers positive, and exponentials from overflowing."
    for points in (None, survey_grid(problem.domain, [problem.domain.start])):
        with np.errstate(all="ignore"):
            survey = Survey.of(bound, points)
        for name, values in (("field", survey.field), ("equation's residual", survey.residuals)):
            bad = np.flatnonzero(~np.isfinite(values).all(axis=0))
            if bad.size:
                return f"The {name} is infinite or NaN at {survey.place(int(bad[0]))}. {remedy}"
    return f"A value or a derivative is infinite, NaN or huge, most likely on the boundary. {remedy}"
