"""The times and points at which a reference is stored."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from asys_mcp.domain import Axis, Domain
from asys_mcp.errors import AsysError
from asys_mcp.expression import Array
from asys_mcp.problem.model import Problem
from asys_mcp.validation.settings import Settings

Function = Callable[[Array], Array]
"""From coordinates `[D, N]` to the values `[component, N]`."""

MAX_VALUES = 20_000_000
_DEFAULTS = {1: (101, 1024), 2: (21, 128), 3: (11, 32)}  # Times, and points on an axis, by dimension.
_EARLY = {1: 2.0 ** (-np.arange(1, 25) / 2), 2: 2.0 ** -np.arange(1.0, 9), 3: 2.0 ** -np.arange(1.0, 4)}
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Grid:
    axes: tuple[Array, ...]
    weights: Array

    @property
    def shape(self) -> tuple[int, ...]:
        return self.weights.shape


def stored_times(problem: Problem, settings: Settings) -> Array:
    """Evenly spaced over the range of time. A problem without time has the single time 0."""
    domain = problem.domain
    if domain.time is None:
        return np.array([domain.start])
    return domain.time.even(settings.times or _DEFAULTS[domain.dimension][0])


def integration_times(problem: Problem, settings: Settings) -> tuple[Array, Array]:
    """The times of an integral over time, and their weights. Times that the user chose count equally.

    Others are joined by times that crowd towards the start, where a stiff solution has a layer, and by one
    at an irrational share of each interval, so that no oscillation vanishes at all of them.
    """
    stored = stored_times(problem, settings)
    if settings.times or len(stored) == 1:
        return stored, np.ones(len(stored))
    step = stored[1] - stored[0]
    early = stored[0] + step * _EARLY[problem.domain.dimension]
    times = np.unique(np.concatenate([stored, early, stored[1:-1] + _GOLDEN * step]))
    return times, problem.domain.evolving.norm_shares(np.convolve(np.diff(times), [0.5, 0.5]))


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
        return axis.even(count + axis.periodic)[:count], np.ones(count)
    finest = axis.finest if problem.weighted_norm else None
    faces = axis.geometric(finest / 1000, count) if finest else axis.even(count + 1)
    return (faces[1:] + faces[:-1]) / 2, axis.volumes(faces) if problem.weighted_norm else np.ones(count)


def evaluate_nearby(function: Function, points: Array, problem: Problem) -> Array:
    """The function's values. Where it has none, as sin(x)/x at 0, those just beside the point serve."""
    values = function(points)
    lost = ~np.isfinite(values).all(axis=0)
    if lost.any():
        step = np.array(
            [
                1e-9 * axis.length * np.where(axis.share(row) > 0.5, -1, 1)
                for axis, row in zip(problem.domain.axes, points[:, lost], strict=False)
            ]
        )
        near, far = function(points[:, lost] + step), function(points[:, lost] + 2 * step)
        with np.errstate(invalid="ignore"):  # Beside a pole the two disagree.
            size = max(np.abs(values[:, ~lost]).max(initial=0), 1e-300)
            values[:, lost] = np.where(np.abs(near - far) <= 1e-3 * size, near, np.nan)
    return values


def place_of(point: Array, domain: Domain) -> str:
    return ", ".join(f"{name} = {x:g}" for name, x in zip(domain.names, point, strict=True))
