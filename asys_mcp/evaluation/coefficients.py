"""Constants that the problem's data determine: their coefficients in a series of orthogonal modes.

Let m be a mismatch, such as the formula less the initial data, and let it be linear in the constants, with
m = sum(c_k phi_k) - g. If the phi_k are orthogonal, g has the coefficients c_k - (m, phi_k) / |phi_k|^2.
So c_k is that coefficient if m is orthogonal to phi_k. Each such constant is pinned by an equation of its
own, and so cannot carry a value that was fitted to anything else.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from asys_mcp.domain.boundary import Face, face_at
from asys_mcp.domain.points import initial_grid
from asys_mcp.evaluation import constraints
from asys_mcp.expression import Array, Formula, Graph, Parameter
from asys_mcp.expression.engines import Kernel, compile_or_fall_back
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound

_FEWEST, _MOST = 3, 400
_NODES = {1: (1536, 2048), 2: (96, 128), 3: (24, 32)}
"""On each axis, by the dimension. The two grids differ by about the error of the quadrature."""
_NODES_FOR_A_JUMP = (20_000, 32_768)
_AGREEMENT = 1e-6
"""Of the size of the series. An author's own quadrature may be this far off."""
_ROUGH = 1e-2
"""Of a coefficient. However poor the quadrature, as for data with a jump, it must be this near."""
_ORTHOGONAL = 1e-5
_AMPLITUDE = 0.05
"""How far from 1 a parameter that multiplies the whole series may lie."""


def data_coefficients(problem: Problem, formula: Formula, constants: Sequence[float]) -> set[float]:
    """Those of the magnitudes that expand the initial data or, without time, a source or boundary data."""
    sizes = sorted(set(map(abs, constants)))
    if problem.is_family or not problem.domain.dimension or not _FEWEST <= len(sizes) <= _MOST:
        return set()
    formula = formula.with_scalars(problem.unknowns)
    bound, first = Bound(problem, _with_factors(formula, sizes)), len(formula.values)
    found, counts = np.zeros(len(sizes), dtype=bool), _NODES[problem.domain.dimension]
    for nodes, face in _mismatches(bound):
        if not bound.nonlocals_in(nodes) and max(bound.graph.leaves(nodes, "param"), default=-1) >= first:
            kernel = compile_or_fall_back(bound.graph, nodes, len(bound.formula.values))
            with np.errstate(all="ignore"):
                pinned = _pinned(bound, kernel, face, first, counts)
                if pinned.any() and not pinned.all() and problem.domain.dimension == 1:
                    pinned |= _pinned(bound, kernel, face, first, _NODES_FOR_A_JUMP)
            found |= pinned
    return set(np.array(sizes)[found].tolist())


def _with_factors(formula: Formula, sizes: list[float]) -> Formula:
    """Each of these constants times a new parameter that is 1, so that its term is a derivative."""
    graph, first = Graph(), len(formula.values)
    known = np.array(sizes)

    def scaled(node: int) -> int | None:
        if (value := formula.graph.value(node)) is None:
            return None
        same = np.flatnonzero(np.abs(known - abs(value)) <= 1e-14 * known)
        return (
            graph.apply("mul", graph.const(value), graph.param(first + int(same[0]))) if len(same) else None
        )

    copies = graph.copy(formula.graph, formula.outputs, scaled)
    return Formula(
        graph,
        tuple(copies[node] for node in formula.outputs),
        formula.n_inputs,
        (*formula.parameters, Parameter("constant factors", (len(sizes),), first)),
        np.append(formula.values, np.ones(len(sizes))),
    )


def _mismatches(bound: Bound) -> Iterator[tuple[Sequence[int], Face | None]]:
    """Nodes that vanish for the solution, and the face on which they do, if not in all space."""
    problem, domain = bound.problem, bound.problem.domain
    if problem.evolution:
        yield constraints.initial(bound, initial_grid(domain, 4)).nodes, None
        return
    yield bound.lower([equation.residual for equation in problem.equations]), None
    for condition in problem.conditions:
        if domain.dimension > 1 and condition.axis is not None and condition.at is not None:
            yield bound.lower([condition.node]), face_at(domain, condition.axis, condition.at)


def _pinned(
    bound: Bound, kernel: Kernel, face: Face | None, first: int, counts: tuple[int, int]
) -> NDArray[np.bool_]:
    """Which of the factors, from `first` on, belong to coefficients of this mismatch's data."""
    domain, theta = bound.problem.domain, bound.formula.values
    shifts = []
    for count in counts:
        points = initial_grid(domain, count)
        roots = np.sqrt(points.weights * domain.density(points.coordinates))
        if face:
            points = replace(points, coordinates=face.project(points.coordinates))
        mismatch, slopes = kernel.jacobian(points.coordinates, theta)
        terms = (slopes[first:] * roots).reshape(len(theta) - first, -1)
        norms = np.linalg.norm(terms, axis=1)
        shifts.append(terms @ (mismatch * roots).ravel() / norms**2)
    is_mode = norms > 0
    doubled = kernel.jacobian(points.coordinates, np.append(theta[:first], 2 * theta[first:]))[1]
    bend = np.linalg.norm(((doubled - slopes)[first:] * roots).reshape(terms.shape), axis=1)
    is_mode &= bend <= 1e-9 * norms
    is_mode &= _are_orthogonal(np.where(is_mode[:, None], terms / norms[:, None], 0.0))
    if is_mode.sum() < _FEWEST:
        return np.zeros_like(is_mode)
    coarse, shift = shifts
    slack = _AGREEMENT * np.linalg.norm(norms[is_mode]) + 3 * np.max((abs(shift - coarse) * norms)[is_mode])
    if slopes[:first].any() and abs(common := np.median(shift[is_mode])) < _AMPLITUDE:
        shift = np.minimum(abs(shift), abs(shift - common))
    pinned = is_mode & (np.minimum(abs(shift), abs(coarse)) <= np.minimum(slack / norms, _ROUGH))
    return pinned & (pinned.sum() >= _FEWEST)


def _are_orthogonal(modes: Array) -> NDArray[np.bool_]:
    """For each row, whether it is orthogonal to all the others. Rows have the norm 1 or 0."""
    products = modes @ modes.T
    np.fill_diagonal(products, 0)
    return np.abs(products).max(axis=1) < _ORTHOGONAL
