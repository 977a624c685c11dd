"""Values at removable points, such as that of sin(r)/r at r = 0, as limits from inside the domain.

Along a ray from the point, f is sampled at distances s = 1, 1/2, 1/4, ... Each run of six samples gives an
estimate of f(0) by polynomial extrapolation, with an error of order s^6 and weights whose sizes add up to 8.
A long ray leaves truncation, and a short one leaves cancellation: the k-th derivative of sin(r)/r loses
eps/r^k. So each estimate carries a bound on its rounding, and the longest ray is taken whose estimate agrees
with all shorter ones within those bounds (Lepski's rule). It must then differ little from the estimate before
it, which fails at a pole and at a logarithm.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from asys_mcp.domain import Domain
from asys_mcp.domain.axes import FAR
from asys_mcp.domain.points import Points
from asys_mcp.expression import Array, Graph
from asys_mcp.expression.derivatives import chain
from asys_mcp.problem.binding import Bound

_DISTANCES = 0.5 ** np.arange(44.0)
"""The last is about 100 roundings of a coordinate."""
_RUN = _DISTANCES[:6]
_WEIGHTS = np.array([np.prod([b / (b - a) for b in _RUN if b != a]) for a in _RUN])
_ROUNDING = 2 * np.finfo(np.float64).eps
_SETTLED = 1e-3
"""The share of its size to which a limit must be known. It admits an approach as slow as s^(1/4)."""
_ROUNDINGS: WeakKeyDictionary[Graph, dict[int, int]] = WeakKeyDictionary()


def finite_values(bound: Bound, nodes: Sequence[int], points: Points) -> Array:
    """`bound.evaluate`, with each entry that is not finite replaced by its limit, if it has one.

    Inside the domain that is the mean of the limits from two opposite sides, and both must exist.
    """
    points = _before_cancellation(bound, nodes, points)
    values = bound.evaluate(nodes, points)
    if found := _limits(bound, nodes, points, values):
        values[:, found.columns] = np.where(found.exists, found.values, values[:, found.columns])
    return values


@dataclass(frozen=True, eq=False)
class Stencil:
    """Limits as a fixed linear map of plain values, so that a fit can differentiate them."""

    points: Points
    """Those that were asked for, then the samples."""
    owners: NDArray[np.intp]
    """For each of them, the point that was asked for to whose value it adds."""
    weights: Array


def stencil(bound: Bound, nodes: Sequence[int], points: Points) -> Stencil | None:
    """The samples that give `finite_values` at the present parameters. None if no point needs any."""
    asked, points = points, _before_cancellation(bound, nodes, points)
    found = _limits(bound, nodes, points, bound.evaluate(nodes, points))
    if found is None or not found.exists.any():
        count = len(points.weights)
        return None if points is asked else Stencil(points, np.arange(count), np.ones(count))
    kept = found.exists.any(axis=0)
    # The nodes share one ray, the shortest that any of them needs.
    runs = np.where(found.exists[..., None], found.runs, 0).max(axis=0)[kept]
    chosen = runs[..., None] + np.arange(len(_RUN))
    samples = np.take_along_axis(found.samples[:, kept], chosen[None], axis=-1)
    coordinates = points.coordinates.copy()
    coordinates[:, found.columns[kept]] = samples[:, :, 0, 0]  # A weight of 0 would not cancel a NaN.
    everything = np.concatenate([coordinates, samples.reshape(len(samples), -1)], axis=1)
    replaced, count = found.columns[kept], len(points.weights)
    rows = np.append(np.arange(count), np.repeat(replaced, 2 * len(_RUN)))
    weights = np.append(
        np.where(np.isin(np.arange(count), replaced), 0.0, 1.0), np.tile(_WEIGHTS / 2, 2 * len(replaced))
    )
    return Stencil(Points.at(everything), rows, weights)


@np.errstate(all="ignore")
def _before_cancellation(bound: Bound, nodes: Sequence[int], points: Points) -> Points:
    """Points at infinity, moved in if rounding spoils a value there, as it does x (sqrt(1 + x^2) - x).

    They go to the distance at which the rounding and the last change add up to least.
    """
    domain, coordinates = bound.problem.domain, points.coordinates
    for column in () if bound.nonlocals_in(nodes) else domain.far_columns:
        if not (far := np.flatnonzero(np.abs(coordinates[column]) == FAR)).size:
            continue
        distances = np.geomspace(domain.axes[column].length, FAR, 60)
        samples = np.repeat(coordinates[:, far, None], len(distances), axis=2)
        samples[column] = np.sign(samples[column]) * distances
        values, rounding = _sampled(bound, nodes, samples)
        margins = np.nan_to_num((rounding[..., 1:] + np.abs(np.diff(values))).max(axis=0), nan=np.inf)
        best, each = margins.argmin(axis=1) + 1, np.arange(len(far))
        gaps = np.abs(values[:, each, best] - values[..., -1]).max(axis=0)
        is_kept = (gaps <= 3 * margins.min(axis=1)) | (rounding[..., -1].max(axis=0) < _SETTLED * gaps)
        if not is_kept.all():
            coordinates = coordinates.copy()
            coordinates[:, far[~is_kept]] = samples[:, each, best][:, ~is_kept]
    return points if coordinates is points.coordinates else Points(coordinates, points.weights)


def _sampled(bound: Bound, nodes: Sequence[int], samples: Array) -> Array:
    """The values and the bounds on their rounding, `[2, node, ...]`, at samples `[coordinate, ...]`."""
    errors = _ROUNDINGS.setdefault(bound.graph, {})
    rows = bound.compute([*nodes, *_roundings(bound.graph, nodes, errors)], samples.reshape(len(samples), -1))
    rows[len(nodes) :] *= _ROUNDING
    return rows.reshape(2, len(nodes), *samples.shape[1:])


@dataclass(frozen=True, eq=False)
class _Limits:
    columns: NDArray[np.intp]
    samples: Array
    """`[coordinate, column, side, distance]`"""
    runs: NDArray[np.intp]
    """`[node, column, side]`: the first distance of the run that was taken."""
    values: Array
    exists: NDArray[np.bool_]
    """`[node, column]`: whether the entry needs a limit and has one."""


def _limits(bound: Bound, nodes: Sequence[int], points: Points, values: Array) -> _Limits | None:
    missing = ~np.isfinite(values)
    columns = np.flatnonzero(missing.any(axis=0))
    if not columns.size or bound.nonlocals_in(nodes):
        return None
    samples = _rays(bound.problem.domain, points.coordinates[:, columns])
    with np.errstate(all="ignore"):
        runs, limits = _extrapolate(*_sampled(bound, nodes, samples))
    means = limits.mean(axis=-1)
    return _Limits(columns, samples, runs, means, missing[:, columns] & np.isfinite(means))


def _rays(domain: Domain, coordinates: Array) -> Array:
    """Two opposite rays from each point. Along an axis on whose end the point lies, both lead inward."""
    steps = []
    for column, (axis, row) in enumerate(zip(domain.axes, coordinates, strict=True)):
        share = axis.share(row)
        room = np.array([1 - share, -share])
        room = np.where(np.abs(room) > 1e-3, room, room[::-1])
        slant = np.pi ** (-column / 4)  # Off any diagonal that the formula may single out.
        steps.append(axis.length * slant * room.T / 4)
    return np.asarray(coordinates[:, :, None, None] + np.array(steps)[..., None] * _DISTANCES)


def _roundings(graph: Graph, roots: Sequence[int], errors: dict[int, int]) -> list[int]:
    """A running bound on the rounding of each, in units of eps: |f| + sum |f_a| e_a. `errors` keeps them."""
    f = graph.apply

    def make(node: int) -> None:
        op, args, _ = graph.nodes[node]
        if op in ("const", "param", "dense"):
            errors[node] = graph.zero
            return
        total = f("abs", node)
        for k, arg in enumerate(() if op == "pick" else args):
            if op in ("add", "sub", "neg"):
                total = f("add", total, errors[arg])
            elif op in ("mul", "mul0"):
                total = f("add", total, f(op, errors[arg], f("abs", args[1 - k])))
            else:
                total = f("add", total, f("abs", chain(graph, node, k, errors[arg])))
        errors[node] = total

    if not all(root in errors for root in roots):
        graph.derive([node for node in graph.reachable(roots) if node not in errors], make)
    return [errors[root] for root in roots]


def _extrapolate(values: Array, rounding: Array) -> tuple[NDArray[np.intp], Array]:
    """For samples along the last axis, the run that is taken and its estimate, which is NaN with no limit."""
    finite = np.isfinite(values)
    sizes = np.maximum.accumulate(np.where(finite, np.abs(values), 0), axis=-1)
    rounding = np.where(np.isfinite(rounding), rounding, _ROUNDING * np.abs(values))
    # Once cancellation has eaten the digits, a division by zero proves nothing.
    excused = ~finite & np.logical_or.accumulate(finite & (rounding > _SETTLED * sizes), axis=-1)

    def runs(samples: np.ndarray) -> np.ndarray:
        return sliding_window_view(samples, len(_RUN), axis=-1)

    estimates = runs(values) @ _WEIGHTS
    margins = runs(rounding) @ np.abs(_WEIGHTS) + 1e-15 * runs(sizes)[..., -1]
    skipped = runs(excused).any(axis=-1)
    floor, ceiling = (
        np.maximum.accumulate(np.where(skipped, -np.inf, sign * estimates - margins)[..., ::-1], axis=-1)
        for sign in (1, -1)
    )
    agrees = (floor <= -ceiling)[..., ::-1] & ~skipped & np.isfinite(estimates)
    settled = np.ones_like(agrees)
    settled[..., 1:] = np.abs(np.diff(estimates)) + margins[..., 1:] <= _SETTLED * runs(sizes)[..., 1:, -1]
    taken = agrees.argmax(axis=-1, keepdims=True)
    limits = np.take_along_axis(np.where(agrees & settled, estimates, np.nan), taken, axis=-1)
    return taken[..., 0], limits[..., 0]
