"""The values of a candidate's derivatives, and of the nonlocal terms that they make."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from asys_mcp.domain import Unbounded
from asys_mcp.domain.cells import Cells
from asys_mcp.domain.operators import FourierOperator, chained, interpolated, operator_named
from asys_mcp.domain.points import mesh as grid_of
from asys_mcp.domain.quadrature import FourierLine, Line
from asys_mcp.domain.splines import spline_matrix
from asys_mcp.evaluation.scoring.strict.splines.form import Form
from asys_mcp.evaluation.scoring.strict.splines.mesh import Mesh
from asys_mcp.evaluation.scoring.strict.splines.series import Series, series_in
from asys_mcp.evaluation.scoring.strict.splines.spectral import SpectralMatrix
from asys_mcp.expression import Array
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.model import Jet, Nonlocal, Symbol, Unknown

_POINTS = 2**16
_WORTH_SERIES = 3e8
"""Operations times points: about 0.1 s."""
_SAME = 1e-12
_SOURCE_ORDER = 10
_FINEST_TAIL = 1e-10
_FEWEST_MODES, _MOST_MODES = 128, 8192


class Sampler:
    """Gives the rows of a form's symbols at any points."""

    def __init__(self, form: Form, bound: Bound) -> None:
        self.form, self.bound = form, bound
        unread = {jet for each in form.stabilizations for jet in each.jets} - set(form.system.symbols)
        jets = [symbol for symbol in form.symbols if isinstance(symbol, Jet) and symbol not in unread]
        self._jets = [form.index(jet) for jet in jets]
        self._nodes = [bound.jet(jet.component, jet.orders) for jet in jets]
        self.operations = len(bound.graph.reachable(self._nodes))
        self.unknowns = {
            symbol: bound.offset(symbol.name) for symbol in form.symbols if isinstance(symbol, Unknown)
        }
        """Each unknown constant's place among the parameters."""

    def only(self, symbols: Sequence[Symbol]) -> "Sampler":
        """Its `rows` leave all other jets at zero."""
        moved, kept = (
            copy.copy(self),
            [k for k, row in enumerate(self._jets) if self.form.symbols[row] in symbols],
        )
        moved._jets, moved._nodes = [self._jets[k] for k in kept], [self._nodes[k] for k in kept]
        return moved

    def at(self, theta: Array) -> "Sampler":
        """For other values of the parameters."""
        moved = copy.copy(self)
        moved.bound = self.bound.at(theta)
        return moved

    @property
    def theta(self) -> Array:
        return self.bound.formula.values

    @property
    def sizes_of_unknowns(self) -> Array:
        """Each one's value or first guess, whichever is larger. A guess of 0 counts as 1."""
        guesses = [self.bound.problem.unknowns[symbol.name] or 1.0 for symbol in self.unknowns]
        return np.maximum(np.abs(self.theta[list(self.unknowns.values())]), np.abs(guesses))

    def rows(self, coordinates: Array) -> Array:
        """`[symbol, ...]` at `[column, ...]`. Nonlocal terms are left at zero."""
        flat = coordinates.reshape(len(coordinates), -1)
        rows = np.zeros((len(self.form.symbols), flat.shape[1]))
        rows[: len(flat)] = flat
        self._fill(rows, len(flat))
        self.add_unknowns(rows)
        return rows.reshape(len(rows), *coordinates.shape[1:])

    def on(self, mesh: Mesh) -> Array:
        """The rows at a mesh's nodes."""
        rows, count = np.zeros((len(self.form.symbols), *mesh.shape)), len(mesh.parts)
        grid = rows.reshape(len(rows), len(mesh.times), -1)
        for now in mesh.slabs():
            rows[:count, now] = mesh.coordinates(mesh.times[now])
        is_long = mesh.steps and self.operations * mesh.size > _WORTH_SERIES
        if not (is_long and self._series and self._fill_by_series(self._series, grid, mesh)):
            self._fill(grid.reshape(len(rows), -1), count)
        self.add_unknowns(rows)
        return rows

    def _fill(self, rows: Array, count: int) -> None:
        """The jets, from the first `count` rows."""
        for first in range(0, rows.shape[1], _POINTS):
            some = rows[:, first : first + _POINTS]
            some[self._jets] = self.bound.compute(self._nodes, some[:count])

    @cached_property
    def _series(self) -> Series | None:
        """The fields are far fewer nodes than their derivatives, so they are looked at first."""
        fields = [self.bound.jet(k) for k in range(self.form.count)]
        return series_in(self.bound, fields) and series_in(self.bound, self._nodes)

    def _fill_by_series(self, series: Series, grid: Array, mesh: Mesh) -> bool:
        """Whether that gave finite values, and on some slices the plain ones. Else the order matters."""
        count, few = len(mesh.parts), np.linspace(0, len(mesh.times) - 1, 4).astype(int)
        factors = series.factors(self.bound, grid[:count, 0], grid[:count, :, 0])
        if not all(np.isfinite(each).all() for pair in factors for each in pair):
            return False
        for now in mesh.slabs():
            values = series.values(self.bound, factors, now, grid[:count, now])
            grid[self._jets, now] = values.reshape(len(values), -1, grid.shape[2])
        plain = self.bound.compute(self._nodes, grid[:count, few].reshape(count, -1))
        gaps = np.abs(grid[:, few][self._jets].reshape(plain.shape) - plain).max(axis=1)
        return bool((gaps <= _SAME * np.abs(plain).max(axis=1)).all())

    def add_unknowns(self, rows: Array) -> None:
        for symbol, offset in self.unknowns.items():
            rows[self.form.index(symbol)] = self.theta[offset]


@dataclass(frozen=True, eq=False)
class Term:
    """From an operand on a line to a nonlocal term at the mesh's nodes.

    A row for every node would take gigabytes on a fine mesh, so nodes share rows where they can.
    """

    matrix: Array | SpectralMatrix
    rows: np.ndarray
    """Each node's row of the matrix."""

    def of(self, operand: Array) -> Array:
        return np.asarray((self.matrix @ operand.T)[self.rows].T)

    def tested(self, test: sparse.csr_array, factors: Array) -> sparse.csr_array:
        """From the matrix's rows to the sums `[slice * test]` of the term times `factors` `[slice, node]`."""
        count, shape = len(factors), (len(factors) * test.shape[0], len(self.matrix))
        starts = np.append(0, np.cumsum(np.tile(np.diff(test.indptr), count)))
        entries = (factors[:, test.indices] * test.data).ravel()
        return sparse.csr_array((entries, np.tile(self.rows[test.indices], count), starts), shape)


def _terms(
    form: Form, cells: Cells, line: Line, matrix: Callable[[tuple[str, ...], Line, Array], Array]
) -> dict[Nonlocal, Term]:
    """A term that only conditions read is right only where they are stated."""
    terms, every = {}, np.arange(len(cells.nodes))
    stated = np.unique([cells.index(place) for place in (*cells.edges[[0, -1]], *cells.places)])
    for symbol in form.nonlocals:
        operators = [operator_named(name) for name in symbol.operators]
        nodes = every[:1] if operators[-1].is_uniform else stated if form.is_local else every
        rows = np.searchsorted(nodes, every).clip(max=len(nodes) - 1)
        if isinstance(line, FourierLine) and all(isinstance(each, FourierOperator) for each in operators):
            terms[symbol] = Term(SpectralMatrix(operators, line, cells.nodes[nodes]), rows)
        else:  # In any other order, each product with a sparse matrix would copy it.
            terms[symbol] = Term(np.asfortranarray(matrix(symbol.operators, line, cells.nodes[nodes])), rows)
    return terms


@dataclass(frozen=True, eq=False)
class Sources:
    """The line on which nonlocal operators take their operands, and the rows that those read there."""

    line: Line
    rows: Array
    terms: dict[Nonlocal, Term]
    is_resolved: bool

    def splines(self, edges: Array, degree: int, order: int) -> sparse.csr_array:
        """From an error's coefficients to a derivative on the line. Beyond the mesh, the error is dropped."""
        nodes = self.line.nodes
        within = sparse.diags_array(1.0 * ((edges[0] <= nodes) & (nodes <= edges[-1])))
        return sparse.csr_array(within @ spline_matrix(edges, degree, order, nodes))


def sources_on(sampler: Sampler, mesh: Mesh, tolerance: float) -> Sources | None:
    """A periodic line doubles until the top quarter of the operands' spectra is below `tolerance`."""
    form = sampler.form
    if not form.nonlocals or mesh.domain.dimension > 1:
        return None
    (cells,), operands = mesh.cells, [symbol.operand for symbol in form.nonlocals]
    sampler = sampler.only(form.reads(operands))

    def rows_on(line: Line, times: Sequence[float] | Array) -> Array:
        return sampler.rows(
            grid_of(mesh.domain, [line.nodes], times).reshape(-1, len(times), len(line.nodes))
        )

    def operands_on(line: Line) -> Array:
        rows = rows_on(line, mesh.times[:: -max(1, len(mesh.times) // 6)])
        return form.values(operands, rows)

    line: Line = cells.axis.panels(cells.edges, _SOURCE_ORDER)
    if isinstance(axis := cells.axis, Unbounded):
        if not form.is_local:
            line, tail = axis.source_line(operands_on, max(tolerance, _FINEST_TAIL))
            terms = _terms(form, cells, line, interpolated)
            return Sources(line, rows_on(line, mesh.times), terms, tail < 300 * tolerance)
        line = axis.fine_panels(cells.edges)
    tail, count = 0.0, _FEWEST_MODES
    while cells.axis.periodic:
        line = cells.axis.line(count)
        spectra = np.abs(np.fft.rfft(operands_on(line)))
        tail = (spectra[..., 3 * count // 8 :].max(axis=(1, 2)) / (spectra.max(axis=(1, 2)) + 1e-300)).max()
        if count == _MOST_MODES or (count >= 2 * cells.count and not tail > tolerance):
            break
        count *= 2
    return Sources(line, rows_on(line, mesh.times), _terms(form, cells, line, chained), tail < 1e-3)


def add_nonlocals(form: Form, rows: Array, source_rows: Array, terms: dict[Nonlocal, Term]) -> None:
    for symbol, term in terms.items():
        rows[form.index(symbol)] = term.of(form.values([symbol.operand], source_rows)[0])
