"""The equations linearized about a field, as one matrix for each step.

Within a step of length h the error is e0 + (t - t0) w0 + z, with z a polynomial that vanishes at its start.
The velocity w0 is carried only by components of second order in time. Radau collocation then gives

    J z = load - A e0 - B w0

for the values of z at the step's nodes. The rule is stiffly accurate, so conditions hold at every node.
"""

from dataclasses import dataclass
from functools import reduce
from typing import TypeAlias

import numpy as np
from scipy import sparse

from asys_mcp.domain.splines import along_axes
from asys_mcp.evaluation.scoring.strict.splines import factors
from asys_mcp.evaluation.scoring.strict.splines.border import Border
from asys_mcp.evaluation.scoring.strict.splines.form import Part
from asys_mcp.evaluation.scoring.strict.splines.galerkin import Galerkin
from asys_mcp.evaluation.scoring.strict.splines.sampling import Sources
from asys_mcp.expression import Array
from asys_mcp.problem.model import Jet, Nonlocal, Unknown

_SOFTNESS = 1e-10
"""Conditions that meet at a corner repeat each other. This much give keeps their multipliers determined."""

Matrix: TypeAlias = sparse.csr_array | Array


@dataclass(frozen=True, eq=False)
class Step:
    """Vectors are `[stage * entry, column]`.

    `solve` takes a load, and with `True` solves the transposed system.
    """

    solve: factors.Solve
    of_value: Matrix | None
    of_velocity: Matrix | None


class Linearizer:
    """The places of the matrices' entries are worked out once. Sums over nodes then go one axis at a time."""

    def __init__(self, galerkin: Galerkin, sources: Sources | None, gauges: Array) -> None:
        self._galerkin, self._sources, self._gauges = galerkin, sources, gauges
        form = self._form = galerkin.form
        self._depth = 1 + max((evolution.order for evolution in form.problem.evolution), default=0)
        self._terms: list[tuple[Part, Jet, slice, list[sparse.csr_array]]] = []
        places = [
            self._add_block(row, k) for row in range(len(galerkin.starts) - 1) for k in range(form.count)
        ]
        self._rows, self._columns = np.concatenate(places, axis=1)
        self.nodes = list(dict.fromkeys(node for part in form.parts for node in part.slopes.values()))
        self._is_condition = self._rows >= galerkin.starts[form.count]
        self._carriers = self._columns[self._is_condition]
        """For each entry of a condition, the equation's row on which its multiplier acts."""
        for index, move in form.moves.items():
            span, rows = galerkin.span(form.count + index), self._rows[self._is_condition]
            self._carriers[(span.start <= rows) & (rows < span.stop)] += move * galerkin.block
        self.border = Border(galerkin)
        self._is_outer = np.isin(self._rows, self.border.places)
        self.band: factors.Band | None = None
        self._through: dict[tuple[Nonlocal, Jet], Array] = {}
        self._layouts: dict[str, tuple[np.ndarray, np.ndarray, np.ndarray]] = {}

    def _add_block(self, row: int, component: int) -> np.ndarray:
        """Note the terms that tie a row to a component, and give the rows and columns of their entries."""
        galerkin = self._galerkin
        terms = [
            (part, jet, galerkin.tests(row, part.test), galerkin.trials(jet.space_orders))
            for part in self._form.parts
            for jet in part.slopes
            if part.row == row and isinstance(jet, Jet) and jet.component == component
        ]
        if not terms:
            return np.empty((2, 0), dtype=np.intp)
        patterns = [
            sparse.coo_array(sum(abs(tests[axis]) @ abs(trials[axis]) for _, _, tests, trials in terms))
            for axis in range(len(galerkin.shape))
        ]
        rows = np.ravel_multi_index(np.ix_(*(p.row for p in patterns)), [p.shape[0] for p in patterns])
        columns = np.ravel_multi_index(np.ix_(*(p.col for p in patterns)), galerkin.shape)
        first = self._terms[-1][2].stop if self._terms else 0
        for part, jet, tests, trials in terms:
            pairs = [
                sparse.csr_array(test[p.row].multiply(sparse.csr_array(trial.T)[p.col]))
                for p, test, trial in zip(patterns, tests, trials, strict=True)
            ]
            self._terms.append((part, jet, slice(first, first + rows.size), pairs))
        return np.array([galerkin.starts[row] + rows.ravel(), component * galerkin.block + columns.ravel()])

    def slopes(self, rows: Array) -> dict[int, Array]:
        values = np.nan_to_num(self._form.values(self.nodes, rows), copy=False, posinf=0, neginf=0)
        return dict(zip(self.nodes, values, strict=True))

    def by_unknown(self, symbol: Unknown, rows: Array, source_rows: Array | None) -> Array:
        """The derivative of the load by an unknown constant."""
        form, slopes = self._form, self.slopes(rows)
        values = []
        for part in form.parts:
            value = np.zeros(rows.shape[1:]) + slopes.get(part.slopes.get(symbol, -1), 0)
            for term, inner in form.nonlocals.items():
                if term in part.slopes and symbol in inner and self._sources and source_rows is not None:
                    moved = self._sources.terms[term].of(form.values([inner[symbol]], source_rows)[0])
                    value += slopes[part.slopes[term]] * moved
                elif term in part.slopes and symbol in inner and form.domain.dimension > 1:
                    moved = self._galerkin.mesh.integral(form.values([inner[symbol]], rows)[0])
                    value += slopes[part.slopes[term]] * moved
            values.append(value)
        return self._galerkin.load(values)

    def step(self, rows: Array, source_rows: Array | None, width: float) -> Step:
        """About the field whose rows at the step's nodes are given."""
        steps, slopes, stages = self._galerkin.mesh.steps, self.slopes(rows), rows.shape[1]
        entries = np.zeros((self._depth, stages, len(self._rows)))
        for part, jet, span, pairs in self._terms:
            entries[jet.time_order, :, span] += along_axes(pairs, slopes[part.slopes[jet]]).reshape(
                stages, -1
            )
        if not self._form.is_two_point:
            self._anchor(entries)
        outer = self._outer(entries, slopes, rows)
        dense = self._nonlocal(slopes, source_rows)
        rate = steps.slope / width if steps else np.zeros((1, 1))
        powers = np.array([np.linalg.matrix_power(rate, k) for k in range(self._depth)])
        whole = self._matrix("whole", entries, dense, powers)
        unknowns = [s for s in self._form.symbols if isinstance(s, Unknown) and self._form.is_bordered]
        border = [self.by_unknown(symbol, rows, source_rows).T for symbol in unknowns]
        if self._form.is_two_point:
            solve = factors.least_squares(
                np.hstack([sparse.csr_array(whole).toarray(), *border]), self._gauges
            )
            return Step(self._centred(solve), None, None)
        directions = np.tensordot(powers[:, -1, -1], entries[:, :, self._is_condition], 1)
        solve = factors.truncated(self._with_multipliers(whole, directions), *whole.shape)
        solve = self._centred(self.border.around(solve, _blended(outer, powers), border, rows))
        if steps is None:
            return Step(solve, None, None)
        blend = np.zeros((2, self._depth, stages, 1))
        blend[0, 0], blend[1, 0, :, 0], blend[1, 1] = 1, steps.shares * width, 1
        past = [
            self.border.added(self._matrix("past", entries, dense, each), _blended(outer, each))
            for each in blend[: max(1, self._depth - 1)]
        ]
        return Step(solve, past[0], past[1] if self._depth > 2 else None)

    def _outer(self, entries: Array, slopes: dict[int, Array], rows: Array) -> Array:
        """The border's rows `[time derivative, stage, condition, size]`, which are taken out of `entries`."""
        form, galerkin, taken = self._form, self._galerkin, self._is_outer
        outer = np.zeros((*entries.shape[:2], len(form.outer), galerkin.size))
        which = np.searchsorted(self.border.places, self._rows[taken])
        outer[:, :, which, self._columns[taken]], entries[:, :, taken] = entries[:, :, taken], 0
        for k, part in enumerate(form.faces[index] for index in form.outer):
            for symbol in (s for s in part.slopes if isinstance(s, Nonlocal)):
                factor = galerkin.tested(part.row, part.test, slopes[part.slopes[symbol]])
                for jet, node in form.nonlocals[symbol].items():
                    if isinstance(jet, Jet):
                        sums = factor * galerkin.integrals(jet.space_orders, form.values([node], rows)[0])
                        first = jet.component * galerkin.block
                        outer[jet.time_order, :, k, first : first + galerkin.block] += sums
        return outer

    def _anchor(self, entries: Array) -> None:
        """Tie each anchored component to zero by a spring on one coefficient, so that the matrix is regular.

        The spring carries no force if the load allows a solution at all, so its stiffness does not matter.
        """
        galerkin, evolution = self._galerkin, self._form.problem.evolution
        for component in self._form.anchored:
            level = entries[evolution[component].order if evolution else 0]
            in_row = self._rows == component * galerkin.block + galerkin.middle
            level[:, in_row & (self._columns == self._rows)] += 4 * np.abs(level[:, in_row]).max()

    def _centred(self, solve: factors.Solve) -> factors.Solve:
        form, galerkin = self._form, self._galerkin
        if not form.floating:
            return solve
        along = zip(galerkin.mesh.measures, galerkin.trials([0] * len(galerkin.shape)), strict=True)
        weights = reduce(np.kron, [measure @ basis for measure, basis in along])
        firsts = [
            s * galerkin.size + k * galerkin.block for s in range(galerkin.mesh.stages) for k in form.floating
        ]
        return factors.without_means(solve, dict.fromkeys(firsts, weights / weights.sum()))

    def _matrix(self, layout: str, entries: Array, dense: Array | None, blend: Array) -> Matrix:
        """The block of stages i and j sums blend[k, i, j] times A_k at stage i, over time derivatives k."""
        galerkin, (_, high, wide) = self._galerkin, blend.shape
        shape = (high * galerkin.height, wide * galerkin.size)
        if layout not in self._layouts:
            i, j = np.indices((high, wide))[..., None]
            rows, columns = (
                (i * galerkin.height + self._rows).ravel(),
                (j * galerkin.size + self._columns).ravel(),
            )
            ranks = sparse.csr_array((np.arange(1.0, len(rows) + 1), (rows, columns)), shape)
            self._layouts[layout] = ranks.data.astype(np.intp) - 1, ranks.indices, ranks.indptr
        order, indices, pointers = self._layouts[layout]
        data = np.einsum("kij,kin->ijn", blend, entries).ravel()
        matrix = sparse.csr_array((data[order], indices, pointers), shape)
        if dense is None:
            return matrix
        return matrix.toarray() + np.einsum("kij,kimn->imjn", blend, dense).reshape(shape)

    def _nonlocal(self, slopes: dict[int, Array], source_rows: Array | None) -> Array | None:
        """`[time derivative, stage, height, size]`"""
        if source_rows is None or self._sources is None:
            return None
        galerkin, form = self._galerkin, self._form
        dense = np.zeros((self._depth, source_rows.shape[1], galerkin.height, galerkin.size))
        for part, symbol in ((p, s) for p in form.parts for s in p.slopes if isinstance(s, Nonlocal)):
            (test,) = galerkin.tests(part.row, part.test)
            for jet, node in form.nonlocals[symbol].items():
                if not isinstance(jet, Jet):
                    continue
                block = slice(jet.component * galerkin.block, (jet.component + 1) * galerkin.block)
                varies = form.varies(node)
                for stage, inner in enumerate(form.values([node], source_rows)[0]):
                    through = self._operator(symbol, jet, inner, varies)
                    outer = self._sources.terms[symbol].gathered(slopes[part.slopes[symbol]][stage])
                    dense[jet.time_order, stage, galerkin.span(part.row), block] += test @ outer @ through
        return dense

    def _operator(self, symbol: Nonlocal, jet: Jet, inner: Array, varies: bool) -> Array:
        """From a component's coefficients to the change of a nonlocal term, in the rows of its matrix."""
        assert self._sources is not None
        if varies or (symbol, jet) not in self._through:
            (cells,) = self._galerkin.mesh.cells
            basis = self._sources.splines(cells.edges, self._galerkin.degree, jet.space_orders[0])
            matrix = self._sources.terms[symbol].matrix
            self._through[symbol, jet] = matrix @ (sparse.diags_array(inner) @ basis)
        return self._through[symbol, jet]

    def _with_multipliers(self, whole: Matrix, directions: Array) -> factors.Solve:
        """In a solution, they follow the coefficients."""
        galerkin, stages = self._galerkin, len(directions)
        count, size = galerkin.height - galerkin.size, stages * galerkin.size
        scale = 1 / np.maximum(
            abs(whole).max(axis=1) if isinstance(whole, np.ndarray) else _row_maxima(whole), 1e-300
        )
        stage = np.arange(stages)[:, None]
        rows = (stage * galerkin.height + self._carriers).ravel()
        columns = (stage * count + self._rows[self._is_condition] - galerkin.size).ravel()
        data, largest = directions.ravel() * scale[rows], np.full(stages * count, 1e-300)
        np.maximum.at(largest, columns, np.abs(data))
        own = (stage * galerkin.height + galerkin.size + np.arange(count)).ravel()
        data = np.append(data / largest[columns], np.full(len(own), _SOFTNESS))
        rows, columns = np.append(rows, own), np.append(columns, np.arange(len(own)))
        if isinstance(whole, np.ndarray):
            full = np.hstack([whole * scale[:, None], np.zeros((len(whole), len(own)))])
            full[rows, size + columns] = data
            for k in (k for k, (each, _) in enumerate(self._form.conditions) if each.is_global):
                for s in range(stages):  # An integral's multiplier acts wherever the integral reads.
                    index = s * count + galerkin.starts[self._form.count + k] - galerkin.size
                    acted = slice(s * galerkin.height, s * galerkin.height + galerkin.size)
                    column = whole[own[index], s * galerkin.size : (s + 1) * galerkin.size] * scale[acted]
                    full[acted, size + index] = column / (np.abs(column).max() + 1e-300)
            plain = factors.dense(full)
        else:
            inner = np.repeat(np.arange(len(scale)), np.diff(whole.indptr))
            if self.band is None:
                of_columns = np.append(np.delete(np.arange(len(scale)), own), own)
                places = np.append(inner, rows), np.append(whole.indices, size + columns)
                self.band = factors.Band(*places, np.argsort(of_columns))
            plain = self.band.factorized(np.append(whole.data * scale[inner], data))

        def solve(load: Array, transposed: bool) -> Array:
            if transposed:
                return scale[:, None] * plain(load, True)
            return plain(scale[:, None] * load, False)

        return solve


def _blended(outer: Array, blend: Array) -> Array:
    """As `Linearizer._matrix`, for the border's rows."""
    return np.einsum("kij,kimn->imjn", blend, outer).reshape(-1, blend.shape[2] * outer.shape[3])


def _row_maxima(matrix: sparse.csr_array) -> Array:
    return np.maximum.reduceat(np.append(np.abs(matrix.data), 0), matrix.indptr[:-1])
