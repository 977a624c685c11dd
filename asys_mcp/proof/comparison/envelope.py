"""The half-width w of the band between the barriers. It too is only suggested here, and verified later.

If s nearly solves the problem, s + w and s - w are barriers once every linearized row, applied to w, exceeds
the defect of s in that row. A single linear solve would not do: its own defect has the wrong sign at corners.
So w is a combination of a few responses, to uniform forces and to forces like the defect, in each
row. A linear program finds the lowest combination that meets the inequalities at all samples.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.interpolate import make_interp_spline
from scipy.optimize import linprog

from asys_mcp.domain.splines import along_axes
from asys_mcp.expression import Array
from asys_mcp.proof.comparison.basis import in_cells
from asys_mcp.proof.comparison.collocation import Collocation
from asys_mcp.proof.comparison.equation import Orders, Row
from asys_mcp.proof.comparison.grid import Grid
from asys_mcp.proof.comparison.responses import Linearization

_MARGIN = 2.0
"""Over a cell's largest sampled defect, for what lies between the samples."""
_ROUNDING = 4e-15
"""Of a row's terms. Floating point cannot place a spline more finely."""
_GENTLE, _STEEP = 3.0, 30.0
"""The factors by which the forces that follow the defect may fall from one cell to the next."""


class Defect(NamedTuple):
    """Of one row, at its samples."""

    row: Row
    grid: Grid
    by_cell: Array
    slopes: dict[Orders, Array]
    terms: float


def cell_maxima(values: Array, grid: Grid) -> Array:
    """For samples that lie alike in every cell. An axis with one sample, as across a face, stays."""
    counts = [
        min(len(basis.knots.edges) - 1, size) for basis, size in zip(grid.bases, values.shape, strict=True)
    ]
    shape = [n for count, size in zip(counts, values.shape, strict=True) for n in (count, size // count)]
    return np.abs(values).reshape(shape).max(axis=tuple(range(1, len(shape), 2)))


def dense(collocation: Collocation, axis: int) -> Array:
    """Samples that crowd towards the edges of each cell, where a defect is largest."""
    knots = collocation.knots[axis]
    shares = 0.5 - np.cos(np.linspace(0, np.pi, knots.degree + 4)) / 2
    samples = in_cells(knots.edges, shares.clip(1e-4, 1 - 1e-4))
    if collocation.equation.has_origin and not axis:
        samples[0] = samples[1] / 2  # Nearer to the origin, rounding swamps the terms with poles.
    return samples


class Envelope:
    def __init__(self, collocation: Collocation, spline: Array, least_defect: float) -> None:
        self.collocation, self.equation, self.spline = collocation, collocation.equation, spline
        self.samples = collocation.on([dense(collocation, axis) for axis in range(len(collocation.knots))])
        self.defects = [self._defect(row, least_defect * (row.face is None)) for row in self.equation.rows]
        self.linearization = Linearization(collocation, spline)
        ones, rows = np.ones(spline.shape), range(len(self.defects))
        forces = [(k, ones) for k in rows] + [(k, self._force(k, _STEEP)) for k in rows]
        found = self.linearization.responses([*forces, (0, self._force(0, _GENTLE))])
        self.responses = np.concatenate([found, [ones]])
        """First to a uniform force in each row, then to one like that row's defect."""
        values = self.samples.derivative(self.equation.orders(), self.responses)
        values = values.reshape(len(values), -1)
        self.heights = np.maximum(np.abs(values).max(axis=1), 1e-300)
        self._dips = values[0].min() < -1e-3 * self.heights[0]
        self._applied = [
            np.sum(
                [slope * each.grid.derivative(k, self.responses) for k, slope in each.slopes.items()], axis=0
            )
            for each in self.defects
        ]

    def _defect(self, row: Row, least: float) -> Defect:
        grid = self.samples.on(row)
        values, slopes = grid.row(row, self.spline)
        slopes = {k: np.nan_to_num(slope, posinf=0, neginf=0) for k, slope in slopes.items()}
        sizes = values = np.abs(np.nan_to_num(values))
        noise = np.zeros(grid.shape)
        for k, slope in slopes.items():
            sizes = sizes + np.abs(slope * (grid.base_derivative(k) + grid.derivative(k, self.spline)))
            spread = [abs(matrix) for matrix in grid.matrices(k)]
            noise += np.abs(slope) * along_axes(spread, np.abs(self.spline))
        floor = np.maximum(_ROUNDING * sizes + 1e-16 * noise, least)
        return Defect(row, grid, cell_maxima(values + floor, grid), slopes, float(sizes.max()))

    def _force(self, row: int, fall: float) -> Array:
        """At the collocation points: piecewise linear, of the shape of a row's defect, and at most 1."""
        cells = np.broadcast_to(self.defects[row].by_cell, self.defects[0].by_cell.shape)
        cells = np.maximum(cells / (cells.max() or 1.0), 1e-12)
        while ((wider := np.maximum(cells, ndimage.maximum_filter(cells, 3) / fall)) > cells).any():
            cells = wider
        force = ndimage.maximum_filter(np.pad(cells, [(0, 1)] * cells.ndim, mode="edge"), 2)
        for axis, basis in enumerate(self.collocation.bases):
            force = make_interp_spline(basis.knots.edges, force, 1, axis=axis)(basis.points)
        return force

    @property
    def breaks_principle(self) -> bool:
        """Whether the response to a uniform force is resolved, and yet negative somewhere."""
        return self._dips and np.quantile(np.abs(self._applied[0][0] - 1), 0.9) < 0.05

    @property
    def rough_widths(self) -> Array:
        """For each row, the coefficients of a first guess at what its defect adds to the half-width."""
        local = self.responses[len(self.defects) :]
        return np.array([each.by_cell.max() * own for each, own in zip(self.defects, local, strict=False)])

    def half_width(self, slack: float) -> Array | None:
        """Its coefficients. About `slack` of its height goes to making the inequalities easy to verify."""
        blocks = []
        for each, applied, height in zip(self.defects, self._applied, self.heights, strict=False):
            needs = _MARGIN * each.by_cell + slack / height / len(self.defects) + 1e-300
            for axis, size in enumerate(each.grid.shape):
                needs = np.repeat(needs, size // needs.shape[axis], axis)
            blocks.append((applied / needs).reshape(len(self.heights), -1))
        weights = _lowest(np.concatenate(blocks, axis=1) / self.heights[:, None])
        return None if weights is None else np.tensordot(weights / self.heights, self.responses, 1)


def _lowest(columns: Array) -> Array | None:
    """The weights >= 0 of least sum for which every entry of weights @ columns is at least 1.

    There are few weights and very many inequalities, so those that are violated most join in rounds.
    """
    best = columns.max(axis=0)
    if not np.isfinite(columns).all() or best.min() <= 0:
        return None
    unit = 1 / best.min()
    columns = columns * unit
    scales = np.maximum(np.abs(columns).max(axis=0) / 1e4, 1.0)
    chosen, totals = np.zeros(0, dtype=int), columns.max(axis=0)
    for _ in range(40):
        chosen = np.union1d(chosen, np.argsort(totals / scales)[:60])
        matrix = (columns[:, chosen] / scales[chosen]).T
        found = linprog(np.ones(len(columns)), -matrix, -np.maximum(1 / scales[chosen], 1e-5))
        if not found.success:
            return None
        totals = found.x @ columns
        if totals.min() > 0.8:
            return found.x * unit / totals.min()
        totals = np.where(totals < 0.8, totals - scales, np.inf)
    return None
