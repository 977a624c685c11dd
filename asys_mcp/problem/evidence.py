"""What the initial and boundary conditions say of several readings of one array.

Each condition gives each reading a misfit: its mean residual on the face, over what a change of the field by
its own standard deviation would make of it. Where the face lies between or just beyond the nodes, or a
derivative is needed, a polynomial through the nearest nodes gives the value, and one of a lower degree its
uncertainty. A reading is ruled out only by a misfit that is large, and certain, beside another reading's.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from asys_mcp.datafiles import Grid, Verdict
from asys_mcp.domain.boundary import Face, faces_at, sides
from asys_mcp.expression import Array, interpret
from asys_mcp.problem.language.calculus import symbols_in
from asys_mcp.problem.model import Coordinate, Jet, Problem, Unknown
from asys_mcp.text import quoted

_CLEARLY = 5
"""A reading is out if it misses so many times more than another does. Noise of 10% still leaves that."""
_SLIGHT = 0.02
"""A misfit below this rules nothing out, since a solver may impose a condition weakly."""
_POOR = 0.25
"""A reading that misses any condition by more than this is no witness against the others."""
_ON_A_NODE = 1e-4  # As a share of the axis, which allows for an end such as pi in four decimals.


class _Statement(NamedTuple):
    """`node` vanishes on a face, or is equal on two. With `given`, it equals that jet instead."""

    text: str
    node: int
    faces: Sequence[Face]
    given: Jet | None = None


def judge(
    problem: Problem, unknowns: Mapping[str, float], component: int, grid: Grid, readings: Sequence[Array]
) -> Verdict:
    statements = [
        each for each in _statements(problem, component) if _reads_only(problem, each, component, unknowns)
    ]
    with np.errstate(all="ignore"):
        known = readings[0][np.isfinite(readings[0])]
        size = float(known.std()) if known.size else 0.0
        found = [
            [_misfit(problem, unknowns, s, grid, values, size) for s in statements] for values in readings
        ]
    least, most = np.array(found).reshape(len(readings), len(statements), 2).transpose(2, 0, 1)
    worst = least.max(axis=1, initial=0)
    bar = np.where(worst[:, None] <= _POOR, np.maximum(most, worst[:, None]), np.inf).min(axis=0)
    misses = least > np.maximum(_CLEARLY * bar, _SLIGHT)
    missed = dict.fromkeys(
        each.text for each, column in zip(statements, misses.T, strict=True) if column.any()
    )
    return Verdict([k for k, row in enumerate(misses) if not row.any()], list(missed))


def _statements(problem: Problem, component: int) -> Iterator[_Statement]:
    domain = problem.domain
    for column in domain.columns("time"):
        for order, node in enumerate(problem.evolution[component].initial):
            given = Jet.of(domain, component, time=order)
            yield _Statement("the initial data", node, faces_at(domain, column, domain.start), given)
    for condition in problem.conditions:
        if not condition.pins:
            text = quoted(condition.text)
            yield _Statement(text, condition.node, faces_at(domain, condition.axis, condition.at))


def _reads_only(
    problem: Problem, statement: _Statement, component: int, unknowns: Mapping[str, float]
) -> bool:
    """Whether it needs no more than this component, its derivatives across the face, and known constants."""
    column = statement.faces[0].column
    return all(math.isfinite(face.at) for face in statement.faces) and all(
        isinstance(symbol, Coordinate)
        or (isinstance(symbol, Unknown) and symbol.name in unknowns)
        or (
            isinstance(symbol, Jet)
            and (symbol.component, symbol.orders[column]) == (component, sum(symbol.orders))
        )
        for symbol in symbols_in(problem.graph, problem.symbols, [statement.node])
    )


def _misfit(
    problem: Problem,
    unknowns: Mapping[str, float],
    statement: _Statement,
    grid: Grid,
    values: Array,
    size: float,
) -> tuple[float, float]:
    """The least and the most that it can be. Data that do not reach the face leave it open."""
    found = [_residuals(problem, unknowns, statement, face, grid, values, size) for face in statement.faces]
    fine, coarse = found[0][:2] - sum(other[:2] for other in found[1:])
    counted = np.isfinite(fine + coarse + found[0][2])
    if counted.sum() < 2 or not (scale := found[0][2][counted].mean()):
        return 0.0, math.inf
    misfit, doubt = np.abs(fine[counted]).mean() / scale, np.abs(fine - coarse)[counted].mean() / scale
    return max(misfit - doubt, 0.0), misfit + doubt


def _residuals(
    problem: Problem,
    unknowns: Mapping[str, float],
    statement: _Statement,
    face: Face,
    grid: Grid,
    values: Array,
    size: float,
) -> Array:
    """At the points of a face: the residual by each polynomial, and its scale. NaN where it has none."""
    points = _points_on(problem, face, grid, values.shape)
    read = [s for s in symbols_in(problem.graph, problem.symbols, [statement.node]) if isinstance(s, Jet)]
    jets = [*read, *filter(None, [statement.given])]
    length = problem.domain.axes[face.column].length
    traces = [_trace(values, grid, face, jet.orders[face.column], _ON_A_NODE * length) for jet in jets]

    def residual(at: Sequence[Array]) -> Array:
        known = dict(zip(jets, at, strict=True))
        inputs = np.zeros((len(problem.symbols), points.shape[1]))
        for row, symbol in zip(inputs, problem.symbols, strict=True):
            if isinstance(symbol, Coordinate):
                row[:] = points[symbol.index]
            elif isinstance(symbol, Unknown):
                row[:] = unknowns.get(symbol.name, 0.0)
            elif isinstance(symbol, Jet):
                row[:] = known.get(symbol, 0.0)
        node = interpret(problem.graph, [statement.node], inputs)[0]
        return node - known[statement.given] if statement.given else node

    fine, coarse = ([trace[k] for trace in traces] for k in (0, 1))
    plain, scale = residual(fine), np.zeros(points.shape[1])
    for k, jet in enumerate(jets):  # A derivative is given the size that it has in a single wave.
        step = size * (2 * np.pi / length) ** jet.orders[face.column]
        scale += np.abs(residual([each + step * (j == k) for j, each in enumerate(fine)]) - plain)
    return np.where(np.isnan(points).any(axis=0), np.nan, [plain, residual(coarse), scale])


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


def _trace(values: Array, grid: Grid, face: Face, order: int, slack: float) -> Array:
    """A derivative across a face, by two polynomials. NaN unless the nodes come within a step of it."""
    from asys_mcp.domain.stencils import stencil_weights

    index = grid.indices[face.column]
    lines = np.moveaxis(values, index, 0)
    offsets, where = np.unique(grid.places[face.column] - face.at, return_index=True)
    nearest = np.argsort(np.abs(offsets))[: order + 3]
    near, slices = offsets[nearest], lines[where[nearest]].reshape(len(nearest), -1)
    if grid.indices.count(index) == 1:
        if not order and abs(near[0]) <= slack:
            return slices[[0, 0]]
        if len(near) == order + 3 and abs(near[0]) <= 1.01 * abs(near[1] - near[0]):
            return np.array(
                [stencil_weights(near[None, :n], order)[0] @ slices[:n] for n in (order + 3, order + 2)]
            )
    return np.full((2, slices.shape[1]), np.nan)
