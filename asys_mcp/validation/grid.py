"""The times and points at which a reference is stored and errors are pooled."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from asys_mcp.domain import Axis
from asys_mcp.errors import AsysError
from asys_mcp.expression import Array
from asys_mcp.problem.model import Problem
from asys_mcp.validation.settings import Settings

MAX_VALUES = 20_000_000
_DEFAULTS = {1: (101, 1024), 2: (21, 128), 3: (11, 32)}  # Times, and points on an axis, by dimension.


@dataclass(frozen=True)
class Grid:
    axes: tuple[Array, ...]
    weights: Array

    @property
    def shape(self) -> tuple[int, ...]:
        return self.weights.shape


def stored_times(problem: Problem, settings: Settings) -> Array:
    """Evenly spaced from 0 to the horizon. A problem without time has the single time 0."""
    if problem.horizon is None:
        return np.zeros(1)
    return np.linspace(0, problem.horizon, settings.times or _DEFAULTS[len(problem.axes)][0])


def stored_grid(problem: Problem, settings: Settings) -> Grid:
    counts = settings.grid or _DEFAULTS[len(problem.axes)][1]
    counts = [counts] * len(problem.axes) if isinstance(counts, int) else counts
    values = math.prod(counts) * len(stored_times(problem, settings)) * len(problem.components)
    if values > MAX_VALUES:
        raise AsysError(
            f"The reference would hold {values:,} values, and the limit is {MAX_VALUES:,}. "
            "Lower `grid` or `times` under `validation` in problem.yaml."
        )
    axes, weights = zip(
        *(axis_points(problem, a, n) for a, n in zip(problem.axes, counts, strict=True)), strict=True
    )
    return Grid(axes, reduce(np.multiply.outer, weights))


def axis_points(problem: Problem, axis: Axis, count: int) -> tuple[Array, Array]:
    """Points and their weights: equal on a uniform grid, unless the problem's norm is r^(d-1) dr."""
    if not problem.radial:
        return np.linspace(axis.low, axis.high, count, endpoint=not axis.periodic), np.ones(count)
    faces = np.linspace(axis.low, axis.high, count + 1)
    if problem.weighted_norm and axis.finest:
        faces[1:] = axis.low + np.geomspace(axis.finest / 1000, axis.high - axis.low, count)
    weights = np.diff(faces**problem.radial) / problem.radial if problem.weighted_norm else np.ones(count)
    return (faces[1:] + faces[:-1]) / 2, weights


def product_points(problem: Problem, times: Array, axes: Sequence[Array]) -> Array:
    """The coordinates `[D, N]` of the entries of an array `[time, *axes]`, in order."""
    t, *space = np.meshgrid(times, *axes, indexing="ij")
    return np.reshape([*space, t][: len(problem.coordinates)], (len(problem.coordinates), -1))


def evaluate_nearby(function: Callable[[Array], Array], points: Array, problem: Problem) -> Array:
    """The function's values. Where it has none, as sin(x)/x at 0, those just beside the point serve."""
    values = function(points)
    lost = ~np.isfinite(values).all(axis=0)
    if lost.any():
        low, high = np.array(problem.bounds[: len(points)]).T[..., None]
        step = 1e-9 * (high - low) * np.where(2 * points[:, lost] > low + high, -1, 1)
        near, far = function(points[:, lost] + step), function(points[:, lost] + 2 * step)
        with np.errstate(invalid="ignore"):  # Beside a pole the two disagree.
            size = max(np.abs(values[:, ~lost]).max(initial=0), 1e-300)
            values[:, lost] = np.where(np.abs(near - far) <= 1e-3 * size, near, np.nan)
    return values
