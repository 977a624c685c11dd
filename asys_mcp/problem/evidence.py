"""What the initial and boundary conditions say of several readings of one array.

Each condition gives each reading a misfit: its mean residual on the face, over what a change of the field by
its own standard deviation would make of it. A reading is ruled out only by a misfit that is large beside all
those of another reading.

Values on the face are exact evidence, and are heard first. A derivative, or a face between or just beyond the
nodes, takes a polynomial through the nearest nodes, and those of lower degrees give its uncertainty. No such
polynomial sees a layer that is thinner than the grid. So it takes two such conditions to rule a reading out,
and another reading that also solves the equation, or else one condition whose data vary along the face, which
a wrong reading does not match by chance. Neither counts if the equation is better met by the first reading.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from asys_mcp.datafiles import Grid, Verdict
from asys_mcp.domain.boundary import Face, faces_at, sides
from asys_mcp.expression import Array
from asys_mcp.problem.grid_residual import equation_misfit, jets_read, node_values, wave_size
from asys_mcp.problem.model import Jet, Problem
from asys_mcp.text import quoted

_CLEARLY = 5
"""A reading is out if it misses so many times more than another does. Noise of 10% still leaves that."""
_SLIGHT, _ROUND_OFF = 0.02, 1e-6
"""A misfit below the first rules nothing out, since a solver may impose a condition weakly. Where another
reading follows data that vary, the second applies."""
_POOR = 0.25
"""A reading that misses any condition by more than this is no witness against the others."""
_SOLVED, _ALIKE = 0.05, 1.2
"""A reading solves the equation if its misfit is below the first. Misfits within the second factor tie."""
_ON_A_NODE = 1e-4  # As a share of the axis, which allows for an end such as pi in four decimals.
_OF_A_STEP = 0.1  # On a graded grid, the first cell's centre may be nearer than that.


class _Statement(NamedTuple):
    """`node` vanishes on a face, or is equal on two. With `given`, it equals that jet instead."""

    text: str
    node: int
    faces: Sequence[Face]
    jets: Sequence[Jet]
    given: Jet | None


class _Misfit(NamedTuple):
    least: float
    most: float
    variation: float
    """That of the condition's own data along the face, on the same scale."""


def judge(
    problem: Problem, unknowns: Mapping[str, float], component: int, grid: Grid, readings: Sequence[Array]
) -> Verdict:
    statements = list(_testable(problem, unknowns, component))
    is_exact = np.array([_is_exact(problem, each, grid) for each in statements], dtype=bool)
    with np.errstate(all="ignore"):
        known = readings[0][np.isfinite(readings[0])]
        size = float(known.std()) if known.size else 0.0
        found = [[_misfit(problem, unknowns, s, grid, each, size) for s in statements] for each in readings]
        misfits = np.array(found).reshape(len(readings), len(statements), 3)
        misses = np.zeros(misfits.shape[:2], dtype=bool)
        misses[:, is_exact] = _misses(misfits[:, is_exact])[0]
        possible = np.flatnonzero(~misses.any(axis=1))
        estimated, is_followed = _misses(misfits[possible])
        if estimated.any():
            equation = [
                equation_misfit(problem, unknowns, component, grid, readings[k], size)
                for k in possible.tolist()
            ]
            misses[possible] = _confirmed(estimated, is_followed, np.array(equation))
    missed = dict.fromkeys(statements[k].text for k in np.flatnonzero(misses.any(axis=0)))
    return Verdict(possible.tolist(), np.flatnonzero(~misses.any(axis=1)).tolist(), list(missed))


def _misses(misfits: Array) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """`[reading, statement]`, and the statements whose varying data some reading follows.

    The reading whose worst misfit is least misses nothing.
    """
    least, most, variation = misfits.transpose(2, 0, 1)
    worst = least.max(axis=1, initial=0, keepdims=True)
    bar = _CLEARLY * np.where(worst <= _POOR, np.maximum(most, worst), np.inf).min(axis=0)
    is_followed = variation.max(axis=0) > np.maximum(bar, _ROUND_OFF)
    return least > np.maximum(bar, np.where(is_followed, _ROUND_OFF, _SLIGHT)), is_followed


def _confirmed(
    misses: NDArray[np.bool_], is_followed: NDArray[np.bool_], equation: Array
) -> NDArray[np.bool_]:
    """The estimated misses that count, given each reading's misfit in the equation, which may be NaN."""
    witness = equation[~misses.any(axis=1)].min()
    is_solved = (witness < _SOLVED) & (misses.sum(axis=1, keepdims=True) > 1)
    is_better = witness > _ALIKE * equation[:, None] + _ROUND_OFF
    return misses & (is_followed | is_solved) & ~is_better


def _testable(problem: Problem, unknowns: Mapping[str, float], component: int) -> Iterator[_Statement]:
    """Those that need no more than this component, its derivatives across the face, and known constants."""
    domain = problem.domain
    stated: list[tuple[str, int, Sequence[Face], Jet | None]] = [
        ("the initial data", node, faces_at(domain, column, domain.start), Jet.of(domain, component, time=k))
        for column in domain.columns("time")
        for k, node in enumerate(problem.evolution[component].initial)
    ]
    stated += [
        (quoted(c.text), c.node, faces_at(domain, c.axis, c.at), None)
        for c in problem.conditions
        if not c.pins
    ]
    for text, node, faces, given in stated:
        read = jets_read(problem, unknowns, node, component)
        if read is not None and all(math.isfinite(face.at) for face in faces):
            jets = [*read, given] if given else read
            if jets and all(jet.orders[faces[0].column] == sum(jet.orders) for jet in jets):
                yield _Statement(text, node, faces, jets, given)


def _misfit(
    problem: Problem,
    unknowns: Mapping[str, float],
    statement: _Statement,
    grid: Grid,
    values: Array,
    size: float,
) -> _Misfit:
    """Data that do not reach the face leave it open."""
    found = [_residuals(problem, unknowns, statement, face, grid, values, size) for face in statement.faces]
    fine, coarse, crude, given = found[0][:-1] - sum(other[:-1] for other in found[1:])
    counted = np.isfinite(fine + coarse + crude + found[0][-1])
    if counted.sum() < 2 or not (scale := found[0][-1][counted].mean()):
        return _Misfit(0.0, math.inf, 0.0)
    rows = np.array([fine, fine - coarse, fine - crude, given - given[counted].mean()])
    misfit, doubt, step, variation = np.abs(rows[:, counted]).mean(axis=1) / scale
    return _Misfit(max(misfit - max(doubt, step), 0.0), misfit + doubt, float(np.nan_to_num(variation)))


def _is_on_a_node(problem: Problem, face: Face, grid: Grid) -> bool:
    gap, *others = np.sort(np.abs(np.unique(grid.places[face.column]) - face.at))[:2]
    return bool(
        gap <= min([_ON_A_NODE * problem.domain.axes[face.column].length, *(_OF_A_STEP * o for o in others)])
    )


def _is_exact(problem: Problem, statement: _Statement, grid: Grid) -> bool:
    reads_values = not any(any(jet.orders) for jet in statement.jets)
    return reads_values and all(_is_on_a_node(problem, face, grid) for face in statement.faces)


def _residuals(
    problem: Problem,
    unknowns: Mapping[str, float],
    statement: _Statement,
    face: Face,
    grid: Grid,
    values: Array,
    size: float,
) -> Array:
    """Along a face: the residual by each polynomial, that of a field of zero, and its scale. Or NaN."""
    points, jets = _points_on(problem, face, grid, values.shape), statement.jets
    is_on_a_node = _is_on_a_node(problem, face, grid)
    traces = np.array([_trace(values, grid, face, jet.orders[face.column], is_on_a_node) for jet in jets])

    def residual(at: Array) -> Array:
        known = dict(zip(jets, at, strict=True))
        node = node_values(problem, unknowns, statement.node, points, known)
        return node - known[statement.given] if statement.given else node

    fine = traces[:, 0]
    rows = [residual(at) for at in (*traces.transpose(1, 0, 2), np.zeros_like(fine))]
    steps = np.diag([size * wave_size(problem, jet) for jet in jets])
    rows.append(np.abs([residual(fine + step[:, None]) - rows[0] for step in steps]).sum(axis=0))
    return np.where(np.isnan(points).any(axis=0), np.nan, rows)


def _points_on(problem: Problem, face: Face, grid: Grid, shape: tuple[int, ...]) -> Array:
    """NaN outside the domain, and on the face's own edges, where two conditions may be at odds."""
    sizes = [1 if k == grid.indices[face.column] else size for k, size in enumerate(shape)]
    along, rows = np.indices(sizes, sparse=True), []
    for column, (axis, places) in enumerate(zip(problem.domain.axes, grid.places, strict=True)):
        gap = np.min([np.abs(places - side.at) for side in sides(problem.domain, column)], axis=0)
        inner = np.where(axis.contains(places) & (gap > _ON_A_NODE * axis.length), places, np.nan)
        row = face.at if column == face.column else inner[along[grid.indices[column]]]
        rows.append(np.broadcast_to(row, sizes).ravel())
    return np.array(rows)


def _trace(values: Array, grid: Grid, face: Face, order: int, is_on_a_node: bool) -> Array:
    """A derivative across a face, by three polynomials. NaN unless the nodes come within a step of it."""
    from asys_mcp.domain.stencils import stencil_weights

    index = grid.indices[face.column]
    lines = np.moveaxis(values, index, 0)
    offsets, where = np.unique(grid.places[face.column] - face.at, return_index=True)
    nearest = np.argsort(np.abs(offsets))[: order + 3]
    near, slices = offsets[nearest], lines[where[nearest]].reshape(len(nearest), -1)
    if grid.indices.count(index) == 1:
        if not order and is_on_a_node:
            return slices[[0, 0, 0]]
        if len(near) == order + 3 and abs(near[0]) <= 1.01 * abs(near[1] - near[0]):
            widths = range(order + 3, order, -1)
            return np.array([stencil_weights(near[None, :n], order)[0] @ slices[:n] for n in widths])
    return np.full((3, slices.shape[1]), np.nan)
