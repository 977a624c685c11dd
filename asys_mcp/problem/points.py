"""Sets of points in a problem's domain, with the weights that turn sums into averages."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from asys_mcp.expression import Array
from asys_mcp.problem.lines import Line, gauss_panels, jittered, line, stretch
from asys_mcp.problem.model import Condition, Problem

_TIME_PANEL = 4


@dataclass(frozen=True, eq=False)
class Points:
    """Coordinates `[D, N]`, and weights `[N]` that sum to 1 for the plain measure dx dt.

    A grid also has `lines`, one for each space axis, and is ordered as `[time, *axes]`. Only a grid can serve
    nonlocal operators.
    """

    coordinates: Array
    weights: Array
    lines: tuple[Line, ...] = ()

    @classmethod
    def at(cls, coordinates: Array) -> "Points":
        count = coordinates.shape[1]
        return cls(np.ascontiguousarray(coordinates, dtype=np.float64), np.full(count, 1 / max(count, 1)))

    @property
    def shape(self) -> tuple[int, ...]:
        """A grid's `(times, *nodes on each axis)`. A problem without time has one slice."""
        space = tuple(len(rule.nodes) for rule in self.lines)
        return (len(self.weights) // math.prod(space), *space)


def norm_weights(problem: Problem, points: Points) -> Array:
    """Weights that sum to 1 in the measure of the problem's norms, which may carry r^(d-1)."""
    if not (problem.weighted_norm and problem.radial):
        return points.weights
    weights = points.weights * points.coordinates[0] ** (problem.radial - 1)
    return weights / weights.sum()


def stretch_time(problem: Problem, unit: Array, end: float) -> Array:
    """Map [0, 1] onto [0, end]: evenly, or crowding towards a singular time.

    The crowding is even in the fourth root of the time left, which resolves a collapse and keeps the start.
    """
    if problem.singular_time is None:
        return end * unit
    last = (1 - end / problem.singular_time) ** 0.25
    return problem.singular_time * (1 - (1 - unit * (1 - last)) ** 4)


def grid(
    problem: Problem,
    n_space: int,
    times: int | Sequence[float] | Array,
    *,
    end: float | None = None,
    shift: float = 0.5,
) -> Points:
    """A tensor grid with about `n_space` nodes on each axis, at the given times or at about so many of them.

    Counted times are Gauss nodes in [0, `end`], by default up to the horizon. `shift`, in [0, 1), moves all
    nodes a little. A problem without time ignores `times`.
    """
    lines = tuple(line(axis, (problem.radial or 1) - 1, n_space, shift) for axis in problem.axes)
    if problem.horizon is None:
        return product(lines, None)
    if isinstance(times, int):
        return product(lines, time_panels(problem, jittered(math.ceil(times / _TIME_PANEL), shift), end))
    return product(lines, (np.asarray(times, dtype=np.float64), np.ones(len(times))))


def time_panels(problem: Problem, edges: Array, end: float | None) -> tuple[Array, Array]:
    """Gauss times and weights in [0, `end`], by default up to the horizon, from panel edges in [0, 1]."""
    return gauss_panels(stretch_time(problem, edges, end or problem.bounds[-1][1]), _TIME_PANEL)


def product(lines: tuple[Line, ...], time_rule: tuple[Array, Array] | None) -> Points:
    """The grid of the lines' nodes at each time of a rule of times and weights."""
    rules = ([] if time_rule is None else [time_rule]) + [(rule.nodes, rule.weights) for rule in lines]
    coordinates = np.array([mesh.ravel() for mesh in np.meshgrid(*(n for n, _ in rules), indexing="ij")])
    weights = np.prod(np.meshgrid(*(w for _, w in rules), indexing="ij"), axis=0).ravel()
    return Points(np.roll(coordinates, len(lines) - len(rules), axis=0), weights / weights.sum(), lines)


def unit_cube(dimension: int, count: int, seed: int) -> Array:
    """Evenly spread points `[dimension, count]`: a Kronecker sequence with a random offset."""
    ratio = 2.0
    for _ in range(60):  # The root of x^(d+1) = x + 1 generalizes the golden ratio.
        ratio = (1 + ratio) ** (1 / (dimension + 1))
    steps = ratio ** -np.arange(1.0, dimension + 1)
    offset = np.random.default_rng(seed).random(dimension)
    return (offset[:, None] + steps[:, None] * np.arange(count)) % 1


def scatter(problem: Problem, count: int, seed: int, *, end: float | None = None) -> Points:
    """Points spread over space and [0, `end`], denser where the problem states a fine scale."""
    unit = unit_cube(len(problem.coordinates), count, seed)
    knots = np.linspace(0, 1, 513)
    rows, weights = [], np.ones(count)
    for index, u in enumerate(unit):
        if index < len(problem.axes):
            axis = problem.axes[index]
            positions = stretch(axis, knots)
            shares = (knots + (positions - axis.low) / (axis.high - axis.low)) / 2  # Half stay uniform.
        else:
            positions, shares = stretch_time(problem, knots, end or problem.bounds[index][1]), knots
        rows.append(np.interp(u, shares, positions))
        cell = np.searchsorted(shares, u, side="right").clip(1, len(knots) - 1) - 1
        weights *= (np.diff(positions) / np.diff(shares))[cell]
    return Points(np.array(rows), weights / weights.sum())


def faces(
    problem: Problem, condition: Condition, count: int, seed: int, *, end: float | None = None
) -> list[Points]:
    """Where a condition holds: one face, or the matching lower and upper faces of a periodic axis."""
    base = scatter(problem, count if len(problem.coordinates) > 1 else 1, seed, end=end)
    if problem.axes[condition.axis].finest is not None:  # That axis's weights mean nothing on its face.
        base = Points.at(base.coordinates)
    places = problem.bounds[condition.axis] if condition.at is None else (condition.at,)
    result = []
    for place in places:
        coordinates = base.coordinates.copy()
        coordinates[condition.axis] = place
        result.append(Points(coordinates, base.weights))
    return result
