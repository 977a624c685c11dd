"""The right side of an error equation as a differentiable function of the parameters, on a fixed mesh."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from itertools import pairwise

import numpy as np
from scipy import sparse

from asys_mcp.domain.points import Points, product
from asys_mcp.evaluation import constraints
from asys_mcp.evaluation.scoring.strict.splines.constants import Readings
from asys_mcp.evaluation.scoring.strict.splines.defect import Seams
from asys_mcp.evaluation.scoring.strict.splines.equation import ErrorEquation
from asys_mcp.evaluation.scoring.strict.splines.point_sources import PointMass
from asys_mcp.evaluation.scoring.strict.splines.sums import GridSums, SparseSums, Sums
from asys_mcp.expression import STEPWISE, Array, Graph
from asys_mcp.expression.derivatives import chain
from asys_mcp.problem.limits import stencil
from asys_mcp.problem.quantity import Quantity

Quantities = Callable[[tuple[int, ...]], Quantity]

_KINKS = ("abs", "min", "max")
_BEYOND = 1e5
"""A branch must go on for so many widths of its seam, which is about 1e-8 of the axis."""
_ENTRIES, _MOST_PARTS = 3_000_000, 8
"""Of a Jacobian on one part of the grid. A kernel remembers the layout of only a dozen sets of points."""


@dataclass(frozen=True, eq=False)
class Channel:
    """`sums` takes the values of a quantity at the points to a stretch of the right side."""

    quantity: Quantity
    points: Points
    sums: Sums
    entries: int


class Channels:
    """The right side is one vector: each time's load, the initial mismatch's moments, and the misfits."""

    def __init__(self, equation: ErrorEquation, readings: list[Readings], quantities: Quantities) -> None:
        self._equation, self._quantities, self._bound = equation, quantities, equation.sampler.bound
        mesh, galerkin = equation.mesh, equation.galerkin
        self.all = [*self._residual(), *map(self._condition, equation.form.loaded)]
        if equation.form.is_local:
            self.all += map(self._jumps, equation.defect.seams)
        self.all += [channel for mass in equation.masses for channel in self._mass(mass)]
        start = len(mesh.times) * galerkin.height
        if mesh.steps:
            self.all.append(self._initial(start))
        start += 2 * galerkin.size
        for each in readings:
            count = len(each.targets)
            nodes = self._bound.adopt(equation.form.graph, equation.form.symbols, [each.node])
            self.all.append(self._channel(nodes, each.coordinates, sparse.eye_array(count), start))
            start += count

    def _channel(
        self, nodes: Sequence[int], coordinates: Array, matrix: sparse.sparray, start: int = 0
    ) -> Channel | None:
        points = Points.at(coordinates)
        if limits := stencil(self._bound, nodes, points):
            sums = sparse.csr_array((limits.weights, (limits.owners, np.arange(len(limits.owners)))))
            points, matrix = limits.points, matrix @ sparse.kron(sparse.eye_array(len(nodes)), sums)
        return self._sparse(nodes, points, matrix, start)

    def _sparse(
        self, nodes: Sequence[int], points: Points, matrix: sparse.sparray, start: int = 0
    ) -> Channel | None:
        sums = SparseSums(sparse.csr_array(matrix), start)
        return (
            Channel(self._quantities(tuple(nodes)), points, sums, matrix.shape[1])
            if sums.matrix.nnz
            else None
        )

    def _residual(self) -> Iterator[Channel | None]:
        form, mesh = self._equation.form, self._equation.mesh
        nodes = self._bound.lower([form.problem.equations[k].residual for k in form.equations])
        if not form.is_local and mesh.domain.is_bounded:
            yield self._scattered(nodes, *self._on_line())
            return
        parts = list(self._finer_rules(nodes))
        if form.is_local:
            yield from self._on_grid(nodes)
        else:  # Its operators are applied once for each set of points.
            weights = reduce(np.multiply.outer, [cells.weights for cells in mesh.cells])[mesh.is_inner]
            slices = np.repeat(np.arange(len(mesh.times)), len(weights))
            parts.insert(0, (self._nodes_at(slice(None)), slices, np.tile(weights, len(mesh.times))))
        if parts:
            coordinates, slices, weights = (
                np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)
            )
            yield self._scattered(nodes, Points.at(coordinates), slices, weights)

    def _nodes_at(self, times: slice) -> Array:
        """The Gauss nodes of these times."""
        mesh = self._equation.mesh
        return mesh.coordinates(mesh.times[times])[:, :, mesh.is_inner].reshape(len(mesh.parts), -1)

    def _factors(self, coordinates: Array) -> Array:
        form = self._equation.form
        rows = np.zeros((len(form.symbols), coordinates.shape[1]))
        rows[: len(coordinates)] = coordinates
        self._equation.sampler.add_unknowns(rows)
        return form.values(form.factors, rows)

    def _on_grid(self, nodes: Sequence[int]) -> Iterator[Channel]:
        """In parts, so that the derivatives at only one part's points are held at a time."""
        mesh = self._equation.mesh
        entries = len(nodes) * len(mesh.times) * int(mesh.is_inner.sum()) * len(self._bound.formula.values)
        count = min(1 + entries // _ENTRIES, _MOST_PARTS, len(mesh.times))
        for low, high in pairwise(len(mesh.times) * k // count for k in range(count + 1)):
            coordinates = self._nodes_at(slice(low, high))
            factors = self._factors(coordinates)
            sums = GridSums(self._equation.galerkin, slice(low, high), factors)
            yield Channel(self._quantities(tuple(nodes)), Points.at(coordinates), sums, factors.size)

    def _scattered(
        self, nodes: Sequence[int], points: Points, slices: np.ndarray, weights: Array
    ) -> Channel | None:
        galerkin, orders = self._equation.galerkin, (0,) * len(self._equation.mesh.cells)
        blocks = [
            galerkin.point_loads(row, orders, points.coordinates, slices, weights * factor)
            for row, factor in enumerate(self._factors(points.coordinates))
        ]
        return self._sparse(nodes, points, sparse.hstack(blocks, format="csr"))

    def _finer_rules(self, nodes: Sequence[int]) -> Iterator[tuple[Array, np.ndarray, Array]]:
        """Their points, times and weights, but not those that hug a jump, which the fit may move."""
        for rule in self._equation.defect.quadratures:
            kept = rule.is_smooth.copy()
            if 0 < kept.sum() <= 2 * self._equation.mesh.size:
                kept[kept] = np.isfinite(self._bound.compute(nodes, rule.coordinates[:, kept])).all(axis=0)
                if kept.any():
                    yield rule.coordinates[:, kept], rule.slices[kept], rule.weights[kept]

    def _on_line(self) -> tuple[Points, np.ndarray, Array]:
        """Nonlocal terms need a line. An even one must have a node in every cell."""
        mesh, sources = self._equation.mesh, self._equation.sources
        assert sources is not None
        (cells,), line = mesh.cells, sources.line
        if cells.axis.periodic:
            needed = min(4096, 64 * math.ceil(cells.axis.length / np.diff(cells.edges).min() / 64))
            line = cells.axis.line(max(needed, len(line.nodes)))
        slices = np.repeat(np.arange(len(mesh.times)), len(line.nodes))
        return product(mesh.domain, [line], mesh.times), slices, np.tile(line.weights, len(mesh.times))

    def _condition(self, index: int) -> Channel | None:
        equation, form, galerkin = self._equation, self._equation.form, self._equation.galerkin
        part, chosen = form.faces[index], equation.on_faces(index)
        tests = sparse.csc_array(reduce(sparse.kron, galerkin.tests(part.row, part.test)))[:, chosen.ravel()]
        placed = sparse.eye_array(galerkin.height, format="csc")[:, galerkin.span(part.row)] @ tests
        return self._channel(
            self._bound.lower([form.conditions[index][0].node]),
            equation.face_points(index),
            sparse.kron(sparse.eye_array(len(equation.mesh.times)), placed),
        )

    def _initial(self, start: int) -> Channel | None:
        form, mesh, galerkin = self._equation.form, self._equation.mesh, self._equation.galerkin
        coordinates = mesh.coordinates(np.array([mesh.domain.start]))[:, 0, mesh.is_inner]
        moments = sparse.csc_array(reduce(sparse.kron, galerkin.moment_matrices))[:, mesh.is_inner.ravel()]
        blocks = [
            order * form.count + k
            for k, each in enumerate(form.problem.evolution)
            for order in range(each.order)
        ]
        nodes = constraints.initial(self._bound, Points.at(coordinates)).nodes
        return self._channel(
            nodes, coordinates, sparse.kron(np.eye(2 * form.count)[:, blocks], moments), start
        )

    def _jumps(self, seams: Seams) -> Channel | None:
        """Each side of a seam keeps its branch of the formula.

        A kink that moves then shows as a small jump. A branch that ends near the seam, as a root does, could
        not follow it, and is left out.
        """
        form, bound = self._equation.form, self._bound
        nodes = bound.adopt(form.graph, form.symbols, [delta.node for delta in seams.strengths])
        nodes, switches = _with_switches_as_inputs(bound.graph, nodes, bound.n_inputs)
        coordinates = seams.coordinates.reshape(len(seams.coordinates), -1)
        unread = np.zeros((len(bound.nonlocals), coordinates.shape[1]))
        inputs = np.concatenate([coordinates, unread, bound.compute(switches, coordinates)])
        crossed, across = inputs.copy(), seams.coordinates[:, ::-1] - seams.coordinates
        for column, part in enumerate(self._equation.mesh.parts):
            crossed[column] = (inputs[column] + _BEYOND * across[column].ravel()).clip(*part.edges[[0, -1]])
        values = bound.compute(nodes, np.hstack([inputs, crossed]))
        is_finite = np.isfinite(values).reshape(4 * len(nodes), -1).all(axis=0)
        is_kept = is_finite & np.any(list(seams.strengths.values()), axis=0)
        kept, blocks = np.flatnonzero(is_kept), []
        for delta, strength in seams.strengths.items():
            loads = self._equation.galerkin.point_loads(
                delta.row, delta.orders, seams.coordinates[:, 0], seams.slices, strength
            )[:, kept]
            blocks += [-loads, loads]
        points = Points.at(inputs[:, np.tile(is_kept, 2)])
        return self._sparse(nodes, points, sparse.hstack(blocks, format="csr"))

    def _mass(self, mass: PointMass) -> Iterator[Channel | None]:
        """The strengths, and the fluxes through the box. What lies inside it changes a million times less."""
        form, f = self._equation.form, self._equation.form.graph.apply
        sums = [(row, node, mass.centre) for row, node in mass.site.strengths]
        sums += [(t.row, f("mul", t.coefficient, t.flux), mass.faces[t.column]) for t in mass.site.terms]
        for row, node, rule in sums:
            coordinates = rule.coordinates(self._equation.mesh)
            yield self._channel(
                self._bound.adopt(form.graph, form.symbols, [node]),
                coordinates.reshape(len(coordinates), -1),
                sparse.kron(mass.loads(self._equation.galerkin, row), rule.weights[None]),
            )

    def __iter__(self) -> Iterator[Channel]:
        return filter(None, self.all)


def _with_switches_as_inputs(graph: Graph, nodes: Sequence[int], first: int) -> tuple[list[int], list[int]]:
    """The nodes with every choice of a branch read from an input, and the choices in the inputs' order."""
    switches: list[int] = []

    @cache
    def stand_in(node: int) -> int | None:
        op, args, _ = graph.nodes[node]
        if op in _KINKS:  # These are homogeneous, so each is its slopes times its arguments.
            whole = graph.sum(chain(graph, node, k, arg) for k, arg in enumerate(args))
            return graph.copy(graph, [whole], stand_in)[whole]
        if op not in STEPWISE:
            return None
        switches.append(node)
        return graph.input(first + len(switches) - 1)

    copies = graph.copy(graph, nodes, stand_in)
    return [copies[node] for node in nodes], switches
