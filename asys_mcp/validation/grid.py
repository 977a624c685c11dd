"""The times and points at which a reference is stored."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np

from asys_mcp.domain import Axis, Domain, Radius
from asys_mcp.errors import AsysError
from asys_mcp.expression import Array, Formula, Graph
from asys_mcp.expression.engines.computing import compute
from asys_mcp.expression.overflow import without_overflow
from asys_mcp.problem.model import Problem
from asys_mcp.validation.settings import Settings

Function = Callable[[Array], Array]
"""From coordinates `[D, N]` to the values `[component, N]`."""

MAX_VALUES = 20_000_000
_DEFAULTS = {0: (1001, 1), 1: (101, 1024), 2: (21, 128), 3: (11, 32)}
"""Times, and points on an axis, by dimension."""
_EARLY = {
    0: 2.0 ** (-np.arange(1, 61) / 3),
    1: 2.0 ** (-np.arange(1, 25) / 2),
    2: 2.0 ** -np.arange(1.0, 9),
    3: 2.0 ** -np.arange(1.0, 4),
}
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Grid:
    axes: tuple[Array, ...]
    weights: Array

    @property
    def shape(self) -> tuple[int, ...]:
        return self.weights.shape


def dimension_of(problem: Problem) -> int:
    """The axis that the standard form gives an ODE does not count."""
    return (problem.stated or problem).domain.dimension


def function_of(formula: Formula, problem: Problem) -> Function:
    """Its values, of which none is lost to an overflow far out on an unbounded axis."""
    graph, outputs = formula.graph, formula.outputs
    if not problem.domain.is_bounded:
        graph = Graph()
        outputs = tuple(without_overflow(graph, formula.graph, outputs, problem.domain.far_columns))
    return partial(compute, graph, outputs, theta=formula.values)


def stored_times(problem: Problem, settings: Settings) -> Array:
    """Evenly spaced over the range of time. A problem without time has the single time 0."""
    domain = problem.domain
    if domain.time is None:
        return np.array([domain.start])
    return domain.time.even(settings.times or _DEFAULTS[dimension_of(problem)][0])


def integration_times(problem: Problem, settings: Settings) -> tuple[Array, Array]:
    """The times of an integral over time, and their weights. Times that the user chose count equally.

    Others are joined by times that crowd towards the start, where a stiff solution has a layer, and by one
    at an irrational share of each interval, so that no oscillation vanishes at all of them.
    """
    stored = stored_times(problem, settings)
    if settings.times or len(stored) == 1:
        return stored, np.ones(len(stored))
    time = problem.domain.evolving
    order = slice(None, None, -1 if time.backward else 1)
    stored = stored[order]
    step = stored[1] - stored[0]
    early = stored[0] + step * _EARLY[dimension_of(problem)]
    times = np.unique(np.concatenate([stored, early, stored[1:-1] + _GOLDEN * step]))
    return times, time.norm_shares(np.convolve(np.diff(times), [0.5, 0.5])[order])[order]


def stored_grid(problem: Problem, settings: Settings) -> Grid:
    if not dimension_of(problem):
        return Grid(tuple(axis.even(1) for axis in problem.axes), np.ones((1,) * len(problem.axes)))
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
    """Points and their weights in the problem's norm. None lies on an origin or on a point source."""
    if not axis.is_bounded:
        faces, places = axis.map(np.linspace(0, 1, count + 1)), axis.map((np.arange(count) + 0.5) / count)
        weights = np.diff(faces) * norm_weight(problem, axis, places)
    elif isinstance(axis, Radius):
        finest = axis.finest if problem.weighted_norm else None
        faces = axis.geometric(finest / 1000, count) if finest else axis.even(count + 1)
        places = (faces[1:] + faces[:-1]) / 2
        weights = axis.volumes(faces) if problem.weighted_norm else np.ones(count)
    else:
        places, weights = axis.even(count + axis.periodic)[:count], np.ones(count)
    for place in source_places(problem, axis) if axis == problem.axes[0] else ():
        steps = np.gradient(places)
        places = np.where(np.abs(places - place) < steps / 10, place + steps / 4, places)
    return places, weights


def source_places(problem: Problem, axis: Axis) -> list[float]:
    return [source.at[problem.axes.index(axis)] for source in problem.point_sources]


def norm_weight(problem: Problem, axis: Axis, places: Array) -> Array:
    """One axis's factor in the weight of the norm, over dx."""
    return axis.window(places) * (axis.density(places) if problem.weighted_norm else 1)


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
