"""Where rounding is looked for: all over, and ever nearer to the walls and to the zeros of denominators."""

from dataclasses import dataclass

import numpy as np

from asys_mcp.domain import Domain
from asys_mcp.domain.boundary import sides
from asys_mcp.domain.points import norm_weights, scatter
from asys_mcp.evaluation.sight import in_sight
from asys_mcp.expression import Array, Formula
from asys_mcp.expression.engines.computing import compute
from asys_mcp.problem.binding import Bound

DISTANCES = 10.0 ** -np.arange(2, 7)
"""From such a place, as shares of each axis's length."""
_WEIGHED = 1e-4
"""Nearer than this, no mesh of the estimate has a node, so what happens there does not count in a mean."""
_SPREAD, _ALONG_A_WALL, _STARTS, _MOST_FACTORS = 160, 4, 3, 24
_NEWTON_STEPS, _FOUND = 40, 1e-8


@dataclass(frozen=True, eq=False)
class Probes:
    """The spread points come first. After them come rays, each with a point at each of the `DISTANCES`."""

    points: Array
    weights: Array
    spread: int
    targets: Array
    """Where each ray ends: `[column, ray]`."""

    def ray_of(self, index: int) -> int | None:
        return None if index < self.spread else (index - self.spread) // len(DISTANCES)

    def end_of(self, ray: int) -> dict[int, float]:
        """What a ray approaches, in the columns along which it moves."""
        target, outermost = self.targets[:, ray], self.points[:, self.spread + ray * len(DISTANCES)]
        gaps = np.abs(outermost - target)
        return {
            c: float(target[c]) * bool(abs(target[c]) > 1e-5 * gaps[c]) + 0.0
            for c in np.flatnonzero(gaps).tolist()
        }


def probes_of(bound: Bound) -> Probes:
    domain = bound.problem.domain
    scattered = scatter(domain, _SPREAD, seed=3)
    seen = in_sight(domain, scattered.coordinates)
    spread, weights = scattered.coordinates[:, seen], norm_weights(domain, scattered)[seen]
    lengths = np.array([axis.length for axis in domain.axes])[:, None]
    targets, directions = _zeros(bound.formula, domain, spread, lengths)
    along = spread[
        :, np.argsort(-domain.window(spread), kind="stable")[: _ALONG_A_WALL if len(lengths) > 1 else 1]
    ]
    for face in (
        face for column in range(len(lengths)) for face in sides(domain, column) if np.isfinite(face.at)
    ):
        inward = -face.normal * lengths * (np.arange(len(lengths)) == face.column)[:, None]
        targets, directions = (
            np.hstack([targets, face.project(along)]),
            np.hstack([directions, inward + 0 * along]),
        )
    rays = (targets[:, :, None] + directions[:, :, None] * DISTANCES).reshape(len(lengths), -1)
    shares = np.tile(DISTANCES * (DISTANCES >= _WEIGHED / 2) / along.shape[1], targets.shape[1])
    shares = shares * domain.window(rays) * (_density(domain, rays) / (_density(domain, spread) @ weights))
    return Probes(np.hstack([spread, domain.clip(rays)]), np.append(weights, shares), len(weights), targets)


def _density(domain: Domain, points: Array) -> Array:
    return np.abs(domain.density(points)) if domain.weighted_norm else np.ones(points.shape[1])


def _factors(formula: Formula) -> list[int]:
    """Of the denominators that depend on the coordinates, without powers, which slow Newton's method."""
    varying: set[int] = set()
    graph, pending = formula.graph, []
    for node in graph.reachable(formula.outputs):
        op, args, _ = graph.nodes[node]
        if op == "input" or not varying.isdisjoint(args):
            varying.add(node)
        if op == "div" or (op == "pow" and (graph.value(args[1]) or 0) < 0):
            pending.append(args[op == "div"])
    found, met = [], set()
    while pending:
        if (node := pending.pop()) in varying and node not in met:
            met.add(node)
            op, args, _ = graph.nodes[node]
            if op in ("mul", "neg", "abs", "sqrt", "pow", "div"):
                pending += args[: 1 + (op == "mul")]
            elif op not in ("exp", "cosh", "sigmoid", "softplus"):
                found.append(node)
    return sorted(found)[:_MOST_FACTORS]


def _zeros(formula: Formula, domain: Domain, spread: Array, lengths: Array) -> tuple[Array, Array]:
    """Zeros of those factors, by Newton's shortest steps from where each is least, and the ways back."""
    if not (factors := _factors(formula)):
        return spread[:, :0], spread[:, :0]

    def values(points: Array) -> Array:
        return compute(formula.graph, factors, points, formula.values)

    least = np.argsort(np.abs(values(spread)), axis=1)[:, :_STARTS]
    owners, starts = np.repeat(np.arange(len(factors)), least.shape[1]), spread[:, least.ravel()]
    points, size, step = starts.copy(), np.full(len(owners), np.inf), np.full(len(owners), 1e-3)
    is_open, is_found = np.ones(len(owners), dtype=bool), np.zeros(len(owners), dtype=bool)
    stencil = np.hstack([0 * lengths, np.diagflat(lengths), -np.diagflat(lengths)])
    for _ in range(_NEWTON_STEPS):
        if not (live := np.flatnonzero(is_open)).size:
            break
        width = np.minimum(step[live], 1e-3) / 100
        around = points[:, live, None] + stencil[:, None] * width[:, None]
        sampled = values(around.reshape(len(lengths), -1)).reshape(len(factors), len(live), -1)
        here, *beside = sampled[owners[live], np.arange(len(live))].T
        slopes = np.subtract(*np.split(np.array(beside), 2)) / (2 * width)
        moves = np.where(here == 0, 0, -here * slopes / (slopes**2).sum(axis=0))
        step[live] = np.linalg.norm(moves, axis=0)
        is_found[live] = step[live] < _FOUND
        is_open[live] = (step[live] >= _FOUND) & (np.abs(here) < 0.6 * size[live])
        size[live], points[:, live] = np.abs(here), domain.clip(points[:, live] + lengths * moves)
    ways = (starts - points) / lengths
    is_found &= in_sight(domain, points) & ways.any(axis=0)
    _, distinct = np.unique(np.round(points / lengths, 6)[:, is_found], axis=1, return_index=True)
    kept = np.flatnonzero(is_found)[distinct]
    return points[:, kept], lengths * ways[:, kept] / np.linalg.norm(ways[:, kept], axis=0)
