"""Sets of points in a domain, with the weights that turn sums into averages."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from asys_mcp.domain.boundary import faces_at
from asys_mcp.domain.coordinates import Domain
from asys_mcp.domain.quadrature import Line
from asys_mcp.expression import Array

RESOLUTIONS = {
    # Nodes on each space axis: of one bounded axis, of one periodic axis, of two axes, of three.
    "check": (513, 513, 65, 21),
    "fit": (160, 384, 48, 16),
    "initial": (1024, 1024, 96, 24),
    "diagnostics": (256, 768, 56, 16),
    "picture": (512, 512, 128, 32),
    "report": (1024, 1024, 129, 129),
}


def resolution(domain: Domain, purpose: str) -> int:
    """The nodes on each space axis of a grid whose size is fixed."""
    if not domain.dimension:
        return 1
    return RESOLUTIONS[purpose][domain.dimension if domain.dimension > 1 else domain.space[0].periodic]


@dataclass(frozen=True, eq=False)
class Points:
    """Coordinates `[D, N]`, and weights `[N]` that sum to 1 for the measure dx dt, within the domain's
    window.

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

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """A grid's `(times, *nodes on each axis)`. A problem without time has one slice."""
        space = tuple(len(rule.nodes) for rule in self.lines)
        return (len(self.weights) // math.prod(space), *space)


def norm_weights(domain: Domain, points: Points) -> Array:
    """Weights that sum to 1 in the measure of the domain's norms, which may carry r^(d-1)."""
    if not domain.weighted_norm:
        return points.weights
    weights = points.weights * domain.density(points.coordinates)
    return weights / weights.sum()


def mesh(domain: Domain, places: Sequence[Sequence[float] | Array], times: Sequence[float] | Array) -> Array:
    """The coordinates `[D, N]` of the entries of an array `[time, *axes]`, given each space axis's places."""
    t, *space = np.meshgrid([0.0] if domain.time is None else times, *places, indexing="ij")
    return domain.join([row.ravel() for row in space], t.ravel())


def product(domain: Domain, lines: Sequence[Line], times: Line | Sequence[float] | Array) -> Points:
    """The grid of the lines' nodes at the nodes of a line in time, or at equally weighted times.

    A domain without time ignores `times`.
    """
    if domain.time is None:
        times = [0.0]
    nodes, weights = (times.nodes, times.weights) if isinstance(times, Line) else (times, np.ones(len(times)))
    weights = np.prod(np.meshgrid(weights, *(line.weights for line in lines), indexing="ij"), axis=0).ravel()
    coordinates = mesh(domain, [line.nodes for line in lines], nodes)
    if not domain.is_bounded:
        weights = weights * domain.window(coordinates)
    return Points(coordinates, weights / weights.sum(), tuple(lines))


def grid(
    domain: Domain,
    n_space: int,
    times: int | Sequence[float] | Array,
    *,
    end: float | None = None,
    shift: float = 0.5,
) -> Points:
    """A tensor grid with about `n_space` nodes on each axis, at the given times or at about so many of them.

    Counted times are Gauss nodes up to `end`, by default the last time. `shift`, in [0, 1), moves all nodes a
    little. A domain without time ignores `times`.
    """
    lines = [axis.line(n_space, shift) for axis in domain.space]
    if not isinstance(times, int):
        return product(domain, lines, times)
    return product(domain, lines, domain.time.until(end).line(times, shift) if domain.time else ())


def initial_grid(domain: Domain, n_space: int, *, shift: float = 0.5) -> Points:
    """The one slice of a grid on which the initial data hold."""
    return grid(domain, n_space, [domain.start], shift=shift)


def unit_cube(dimension: int, count: int, seed: int) -> Array:
    """Evenly spread points `[dimension, count]`: a Kronecker sequence with a random offset."""
    ratio = 2.0
    for _ in range(60):  # The root of x^(d+1) = x + 1 generalizes the golden ratio.
        ratio = (1 + ratio) ** (1 / (dimension + 1))
    steps = ratio ** -np.arange(1.0, dimension + 1)
    offset = np.random.default_rng(seed).random(dimension)
    return (offset[:, None] + steps[:, None] * np.arange(count)) % 1


def scatter(domain: Domain, count: int, seed: int, *, end: float | None = None) -> Points:
    """Points spread over space and the times up to `end`, denser where an axis has a fine scale."""
    knots = np.linspace(0, 1, 513)
    rows, weights = [], np.ones(count)
    for axis, u in zip(domain.until(end).axes, unit_cube(len(domain.axes), count, seed), strict=True):
        positions = axis.map(knots)
        is_mixed = axis.role == "space" and axis.is_bounded
        shares = (knots + axis.share(positions)) / 2 if is_mixed else knots  # Half stay uniform.
        rows.append(np.interp(u, shares, positions))
        cell = np.searchsorted(shares, u, side="right").clip(1, len(knots) - 1) - 1
        weights *= (np.diff(positions) / np.diff(shares))[cell] * axis.window(rows[-1])
    return Points(np.array(rows), weights / weights.sum())


def on_faces(
    domain: Domain, column: int, place: float | None, count: int, seed: int, *, end: float | None = None
) -> list[Points]:
    """Points on each of `faces_at` a place. Those on the two sides of a seam match."""
    base = scatter(domain, count if len(domain.axes) > 1 else 1, seed, end=end)
    if domain.axes[column].finest is not None or not domain.is_bounded:
        # That axis's weights mean nothing on its face.
        windows = domain.window(faces_at(domain, column, place)[0].project(base.coordinates))
        base = Points(base.coordinates, windows / windows.sum())
    return [Points(face.project(base.coordinates), base.weights) for face in faces_at(domain, column, place)]
