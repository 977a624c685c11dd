"""Space-time cells, and what the candidate leaves of the balance over each.

The defect of a cell is the change of the integral of q, plus the flux through its sides, plus the integral of
g. It needs no derivative of the candidate, and is zero for a jump that meets the Rankine-Hugoniot condition.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from asys_mcp.domain import Unbounded
from asys_mcp.domain.quadrature import gauss_panels
from asys_mcp.evaluation.scoring.strict.shocks.law import Law
from asys_mcp.evaluation.scoring.strict.shocks.segments import Integrator, Pieces
from asys_mcp.evaluation.scoring.strict.shocks.stretch import beyond
from asys_mcp.expression import Array

_WARP = 0.04
"""Cell widths vary smoothly by up to this share, with the seed, so that no fit can know the faces."""


@dataclass(frozen=True, eq=False)
class Grid:
    """`samples` are the indices of the times at which the error is measured."""

    faces: Array
    times: Array
    samples: NDArray[np.intp]

    @property
    def widths(self) -> Array:
        return np.diff(self.faces)

    @property
    def centres(self) -> Array:
        return (self.faces[1:] + self.faces[:-1]) / 2

    def weights(self, law: Law) -> Array:
        """The density of the problem's norm in each cell. The end cells stand for what lies beyond them."""
        (axis,), weighted = law.domain.space, law.domain.weighted_norm
        weights = axis.window(self.centres) * (axis.density(self.centres) if weighted else 1)
        if isinstance(axis, Unbounded):
            weights[[0, -1]] += beyond(axis, self.faces, weighted) / self.widths[[0, -1]]
        return weights

    def coarser(self) -> "Grid":
        return Grid(self.faces[::2], self.times[::2], self.samples // 2)


def faces_of(law: Law, cells: int, seed: int) -> Array:
    """The ends lie a rounding inside the axis, since a formula may have no value at r = 0."""
    size, phase = np.random.default_rng(seed).uniform([_WARP / 2, 0], [_WARP, 2 * np.pi])
    unit = np.linspace(0, 1, cells + 1)
    unit += size * (np.sin(2 * np.pi * unit + phase) - np.sin(phase)) / (2 * np.pi)
    return law.axis.linear(np.clip(unit, 1e-16, 1 - 1e-16))


def steps_needed(law: Law, cells: int, end: float | None = None) -> float:
    """How many steps keep the candidate's waves within a cell a step, and its sources within a factor e."""
    time = law.domain.evolving.until(end)
    x = law.axis.linear((np.arange(cells) + 0.5) / cells)
    t = time.linear(np.geomspace(1e-3, 1, 33))[:, None]
    u = law.candidate(law.u, x, t)
    between = [u[..., :-1] + share * np.diff(u) for share in (0.0, 0.25, 0.5, 0.75, 1.0)]
    speed = np.nan_to_num(np.abs(law.at(law.speeds, x[1:], t, np.stack(between, axis=1)))).max()
    growth = np.nan_to_num(law.matrix(law.times(law.g_u, law.u_q), x, t, u))
    rate = max(
        speed * cells / law.axis.length,
        np.abs(np.linalg.eigvals(growth[growth.any(axis=(2, 3))])).max(initial=0),
    )
    return float(time.length * rate * (1 + _WARP))


def make_grid(law: Law, cells: int, steps: float, samples: int, seed: int, end: float | None = None) -> Grid:
    """A grid that can be halved, with one sample time in each of `samples` equal stretches."""
    stride = max(math.ceil(steps / (2 * samples)), 2)
    shares = np.linspace(0, 1, 2 * stride * samples + 1)
    shares[0] = 1e-30  # A fan, x/t, has no value at the start itself.
    within = np.random.default_rng(seed).integers(1, stride + 1, samples)
    within[0] = (
        stride + 1
    ) // 2  # The error of a fan falls like 1/t, which a random first time would overrate.
    times = law.domain.evolving.until(end).linear(shares)
    return Grid(faces_of(law, cells, seed), times, 2 * (stride * np.arange(samples) + within))


@dataclass(frozen=True, eq=False)
class Defects:
    """Integrals over cells, as `[batch, component, time, cell]`. A batch holds derivatives, or sources."""

    balance: Array
    initial: Array
    """The data's q less the candidate's, with no axis for time."""
    conditions: Array
    """Over each step, as `[batch, condition, step]`."""
    states: Array
    """The candidate's components, at each time."""

    def coarser(self) -> "Defects":
        def pairs(values: Array) -> Array:
            return values[..., ::2] + values[..., 1::2]

        balance = pairs(self.balance[..., ::2, :] + self.balance[..., 1::2, :])
        return Defects(balance, pairs(self.initial), pairs(self.conditions), pairs(self.states[..., ::2, :]))


def defects(integrate: Integrator, grid: Grid) -> Defects:
    law, n = integrate.law, integrate.law.count
    left, times, steps = grid.faces[:-1], grid.times[:, None], np.diff(grid.times)
    held = integrate(law.q + law.u, left, times, grid.widths, 0)[0]
    flux, crossings = integrate(law.f, grid.faces, times[:-1], steps[:, None], 1)
    if law.axis.periodic:
        flux[..., -1] = flux[..., 0]
    balance = np.diff(held[:, :n], axis=2) + np.diff(flux, axis=3)
    if any(node != law.graph.zero for node in law.g):
        balance += _sources(integrate, grid, crossings)
    initial = integrate(law.put(law.q, law.u, law.data), left, times[0], grid.widths, 0)[0] - held[:, :n, 0]
    conditions = np.zeros((len(held), len(law.conditions), len(steps)))
    for k, (_, side, node) in enumerate(law.conditions):
        conditions[:, k] = integrate([node], grid.faces[[-(side > 0)]], grid.times[:-1], steps, 1)[0][:, 0]
    return Defects(balance, initial, conditions, held[:, n:])


def _sources(integrate: Integrator, grid: Grid, crossings: Pieces) -> Array:
    """The integral of g over x has a kink in time where a front crosses a face, so the step is cut there."""
    steps, cells = len(grid.times) - 1, len(grid.widths)
    cuts = np.repeat(grid.times[:-1, None], cells + 1, axis=1)
    shortest = np.argsort(-crossings.length)
    shortest = shortest[crossings.length[shortest] < np.diff(grid.times).min() / 100]
    cuts.flat[crossings.owner[shortest]] = crossings.start[1, shortest]
    edges = np.sort(
        np.broadcast_arrays(grid.times[:-1, None], cuts[:, :-1], cuts[:, 1:], grid.times[1:, None]), axis=0
    )
    total = []
    for share, weight in zip(*gauss_panels(np.array([0.0, 1.0]), 3), strict=True):
        used = np.nonzero(np.diff(edges, axis=0) > 0)
        span, cell = np.diff(edges, axis=0)[used], used[2]
        lines = integrate(
            integrate.law.g, grid.faces[cell], edges[used] + share * span, grid.widths[cell], 0
        )[0]
        total.append(np.zeros((*lines.shape[:2], steps, cells)))
        np.add.at(np.moveaxis(total[-1], (0, 1), (2, 3)), used[1:], np.moveaxis(weight * span * lines, 2, 0))
    return np.asarray(sum(total))
