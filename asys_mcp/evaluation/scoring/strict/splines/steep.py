"""Fronts at which a field rises like c d^p with the distance d, for 0 < p < 1.

Across the shortest interval that round-off allows, such a field still changes by far more than rounding. It
is told from a jump by widening the interval: a jump stays as it is, and this change grows like a power. The
same test on the equation's deltas tells whether the front holds one. If it does not, the defect is complete
without the seam.

The error is another matter. A front that is displaced by s times a cell's width h leaves an error of
c p s h d^(p - 1), which a mesh sees only for d > h. If e is its size there, the part that is missed has the
square

    e^2 h (s^(2p - 1)/p^2 + the integral of y^(2p - 2) from s to 1),    with s = e/(p c h^p).

For p <= 1/2 that exceeds the part that is seen, however fine the mesh.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from asys_mcp.evaluation.scoring.strict.splines.mesh import Mesh
from asys_mcp.evaluation.scoring.strict.splines.sampling import Sampler
from asys_mcp.expression import Array

_WIDENINGS = np.array([1e2, 1e3, 1e5])
"""Of a seam's width. The last is still only 1e-8 of the axis.

A seam may lie beside its front, and one of the others may then end just where the slope is infinite.
"""
_SPANS = _WIDENINGS[-1] / _WIDENINGS[:-1]
_LEAST_POWER = 0.05
"""Below this, a field has a quarter of its height within a seam, and double precision sees a jump."""
_LEAST_DECAY = 0.1
"""The least power with which a delta must vanish. A seam then holds 5% of the defect about the front."""
_ROUNDING = 16 * float(np.finfo(float).eps)


@dataclass(frozen=True, eq=False)
class Rises:
    """For each seam, how the field leaves it."""

    powers: Array
    factors: Array
    is_continuous: np.ndarray
    is_empty: np.ndarray
    """Whether it is continuous, and holds no delta either."""


@dataclass(frozen=True, eq=False)
class Fronts:
    """Those along one axis that were taken out of the defect."""

    column: int
    lines: tuple[np.ndarray, ...]
    """Each one's slice, and its node on every other space axis."""
    cells: np.ndarray
    powers: Array
    factors: Array


def rises(sampler: Sampler, column: int, coordinates: Array, sides: Array) -> Rises:
    """At seams between the points `[column, 2, seam]`, which have the rows `sides`."""
    form = sampler.form
    distances = np.outer(_WIDENINGS, coordinates[column, 1] - coordinates[column, 0])
    wider = np.repeat(coordinates[:, :, None], len(_WIDENINGS), axis=2)
    wider[column] += np.array([-distances, distances])
    rows = sampler.rows(wider)
    for index in map(form.index, form.nonlocals):
        rows[index] = sides[index, :, None]

    inner, outer = form.values(form.fields, sides), form.values(form.fields, rows)
    jumps = np.linalg.norm(inner[:, 1] - inner[:, 0], axis=0)
    near, _, far = jumps + np.linalg.norm(outer - inner[:, :, None], axis=0).sum(axis=0)
    values = form.values([delta.node for delta in form.deltas], rows)
    changes = np.abs(values[:, 1] - values[:, 0])
    changes[changes < _ROUNDING * np.abs(values[:, 1])] = 0
    deltas = changes * np.abs(form.values([delta.factor for delta in form.deltas], rows)).sum(axis=1)

    powers = np.log(far / near) / math.log(_SPANS[0])
    is_continuous = (powers > _LEAST_POWER) & (near > jumps * _WIDENINGS[0] ** _LEAST_POWER)
    grown = (deltas[:, :-1] * _SPANS[:, None] ** _LEAST_DECAY).min(axis=1)
    vanish = (deltas[:, -1] >= grown) & np.isfinite(deltas[:, -1])
    return Rises(powers, far / distances[-1] ** powers, is_continuous, is_continuous & vanish.all(axis=0))


def unseen_error(mesh: Mesh, error: Array, found: Sequence[Fronts]) -> float:
    """The root mean square that the mesh misses, if all of the `error` beside a front is a displacement."""
    square = 0.0
    for fronts in found:
        from scipy.special import boxcox  # It is slow to load.

        cells, p = mesh.cells[fronts.column], fronts.powers
        beside, weights = (
            cells.by_cell(np.moveaxis(each, fronts.column + 1, -1)[fronts.lines])
            for each in (np.linalg.norm(error, axis=0), mesh.weights)
        )
        every = np.arange(len(p))
        around = (fronts.cells + np.array([[-1], [0], [1]])).clip(0, cells.count - 1)
        e = beside[every, around].max(axis=(0, 2))
        s = (e / (p * fronts.factors * np.diff(cells.edges)[fronts.cells] ** p)).clip(1e-100, 1)
        gains = s ** (2 * p - 1) / p**2 + boxcox(1 / s, 1 - 2 * p)
        square += (e**2 * gains) @ weights[every, fronts.cells].sum(axis=-1)
    return math.sqrt(square)
