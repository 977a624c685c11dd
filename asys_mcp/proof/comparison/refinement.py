"""Which cells to halve: those whose defect, times its influence, adds most to the band where that is wide."""

from collections.abc import Sequence

import numpy as np

from asys_mcp.expression import Array
from asys_mcp.expression.enclosure.splines import Knots
from asys_mcp.proof.comparison.basis import Basis, in_cells
from asys_mcp.proof.comparison.envelope import Envelope, cell_maxima, dense
from asys_mcp.proof.comparison.equation import Row
from asys_mcp.proof.mesh import halved

_MARKED = 0.05
"""Cells are halved if they add at least this share of what the worst one adds."""


def refined(envelope: Envelope) -> list[Knots]:
    """Between one axis's collocation points, at those of the others, the defect is that axis's own."""
    collocation, width = envelope.collocation, np.abs(envelope.rough_widths.sum(axis=0))
    influence = envelope.linearization.influence((width / (width.max() or 1.0)) ** 2)
    shares = []
    for axis, knots in enumerate(collocation.knots):
        lines = [in_cells(basis.knots.edges, basis.shares) for basis in collocation.bases]
        lines[axis] = dense(collocation, axis)
        grid, own = collocation.on(lines), np.zeros(len(knots.edges) - 1)
        for row in envelope.equation.rows:
            if row.face is None or row.face.column != axis:
                defects = cell_maxima(np.nan_to_num(grid.on(row).solved_row(row, envelope.spline)[0]), grid)
                effects = defects * _by_cell(influence, collocation.bases, row)
                own += np.moveaxis(effects, axis, 0).reshape(len(own), -1).sum(axis=1)
        shares.append(own)
    most = max(each.max() for each in shares)
    return [halved(k, own >= _MARKED * most) for k, own in zip(collocation.knots, shares, strict=True)]


def _by_cell(values: Array, bases: Sequence[Basis], row: Row) -> Array:
    """Sums over the collocation points at which a row holds."""
    for axis, basis in enumerate(bases):
        if row.face and row.face.column == axis:
            values = values.take([-(row.face.normal > 0)], axis)
        else:
            inner = values.take(range(len(basis.points))[basis.inner], axis)
            values = np.add.reduceat(inner, range(0, inner.shape[axis], len(basis.shares)), axis)
    return values
