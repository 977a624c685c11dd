"""The error equation on an unbounded axis.

The mesh ends at the axis's reach, with cells that grow geometrically. A condition at infinity takes its
mismatch there, and imposes it at the mesh's end. So the cut changes the error in proportion to itself, and an
exact formula still scores round-off however slow its tail is. Modes that grow exponentially need no
condition on one axis without time, since the wide cells cannot hold them.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from asys_mcp.domain import Axis, Unbounded
from asys_mcp.domain.boundary import walls
from asys_mcp.domain.quadrature import jittered
from asys_mcp.evaluation.scoring.strict.splines.expressions import Expressions, raised
from asys_mcp.evaluation.scoring.strict.splines.mesh import Mesh
from asys_mcp.expression import Array
from asys_mcp.problem.model import Condition, Jet

_CLOSURE = "the behaviour far out"
_NONLOCAL_REACH = 1e18
"""In scales. An error in a tail like x^(-0.4) acts from beyond it with a factor below 1e-7."""


def first_edges(axis: Axis, count: int, shift: float, dimension: int, is_local: bool) -> Array:
    """Planes and spaces afford fewer cells, and so a shorter reach. A nonlocal term feels a longer one."""
    if not isinstance(axis, Unbounded):
        return axis.map(jittered(count, shift))
    if dimension > 1:
        axis = replace(axis, span=0)
    edges = axis.graded(axis.map(jittered(count * axis.infinite_ends, shift)), 2 if dimension == 1 else 4)
    return edges if is_local else axis.extended(edges, _NONLOCAL_REACH * axis.scale, 4)


def closures(
    form: Expressions, stated: Sequence[tuple[Condition, int]], orders: Sequence[Sequence[int]]
) -> list[tuple[Condition, int]]:
    """Where an infinite end has no condition on a diffusing component, its error gets the slope 0."""
    found = []
    for face in (face for face in walls(form.domain) if np.isinf(face.at)):
        there = [
            node for condition, node in stated if (condition.axis, condition.at) == (face.column, face.at)
        ]
        for component in set(range(form.count)) - {jet.component for jet in form.jets(there)}:
            if orders[face.column][component] > 1:
                node = form.input(raised(Jet.of(form.domain, component), face.column, 1))
                found.append((Condition(_CLOSURE, form.problem.graph.zero, face.column, face.at), node))
    return found


def beyond_the_window(mesh: Mesh, solution: Array) -> str:
    """Why the norm does not serve, if the solution decays but lies mostly outside its window."""
    squares = np.where(mesh.is_inner, np.nan_to_num(solution), 0) ** 2
    for column in mesh.domain.far_columns:
        cells = mesh.cells[column]
        measures = [*mesh.measures[:column], cells.weights, *mesh.measures[column + 1 :]]
        weights = reduce(np.multiply.outer, measures)
        masses = np.moveaxis((squares * weights).sum(axis=0), column + 1, -1)
        masses = masses.reshape(len(masses), -1, len(cells.nodes)).sum(axis=1)
        window = cells.axis.window(cells.nodes)
        total, inside, remote = masses.sum(axis=1), masses @ window, masses @ (window < 1e-7)
        if ((remote < 1e-3 * total) & (inside < 0.3 * total)).any():
            return (
                f"the solution lies mostly beyond the width of the norm in {cells.axis.name}, which `norm` "
                "in problem.yaml sets"
            )
    return ""


def unmet_at_infinity(form: Expressions, mesh: Mesh, residuals: list[int], rows: Array, least: float) -> str:
    """Why the error is none, if least squares met a condition at infinity at the cost of the equation.

    `rows` are those of the formula and of the solution found. An error below `least` does not count.
    """
    (cells,), fields = mesh.cells, [form.jet(k) for k in range(form.count)]
    for face in (face for face in walls(mesh.domain) if np.isinf(face.at)):
        own, found = cells.by_cell(rows)[..., -(face.normal > 0), :]
        error = np.abs(form.values(fields, own) - form.values(fields, found)).max()
        for node in residuals if error > least else ():
            # What the terms would be for an error that is a power of x.
            slopes = {jet: slope for jet, slope in form.slopes(node).items() if isinstance(jet, Jet)}
            terms = [form.values([s], found) * error / found[0] ** j.orders[0] for j, s in slopes.items()]
            if np.abs(form.values([node], found)).mean() > 0.05 * np.abs(terms).sum(axis=0).mean():
                return f"no solution near this formula behaves as it should at {cells.axis.name} = {face.at}"
    return ""
