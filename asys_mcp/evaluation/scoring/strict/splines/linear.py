"""The equations linearized about a field, as one matrix for each step.

Within a step of length h the error is e0 + (t - t0) w0 + z, with z a polynomial that vanishes at its start.
The velocity w0 is carried only by components of second order in time. Radau collocation then gives

    J z = load - A e0 - B w0

for the values of z at the step's nodes. The rule is stiffly accurate, so conditions hold at every node.
"""

import copy
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import TypeAlias

import numpy as np
from scipy import sparse

from asys_mcp.domain.splines import along_axes
from asys_mcp.evaluation.scoring.strict.splines import factors
from asys_mcp.evaluation.scoring.strict.splines.border import Border
from asys_mcp.evaluation.scoring.strict.splines.form import Part
from asys_mcp.evaluation.scoring.strict.splines.galerkin import Galerkin
from asys_mcp.evaluation.scoring.strict.splines.mesh import finite
from asys_mcp.evaluation.scoring.strict.splines.sampling import Sources
from asys_mcp.evaluation.scoring.strict.splines.sweep import sweep
from asys_mcp.expression import Array
from asys_mcp.problem.model import Jet, Nonlocal, Unknown

_SOFTNESS = 1e-10
"""Conditions that meet at a corner repeat each other. This much give keeps their multipliers determined."""

Matrix: TypeAlias = sparse.csr_array | Array
_Term: TypeAlias = tuple[Part, Jet, slice, list[sparse.csr_array]]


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
        self._terms: list[_Term] = []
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
        self._steady: Array | None = None
        """The sum of the terms that are the same in every step."""
        is_steady = {node: form.is_steady(node) for node in self.nodes}
        self._moving = [term for term in self._terms if not is_steady[term[0].slopes[term[1]]]]
        self._read = [
            node
            for part in form.parts
            for symbol, node in part.slopes.items()
            if isinstance(symbol, Nonlocal) or not is_steady[node]
        ]
        """The slopes that each step needs anew."""
        self._by_row = np.lexsort([self._columns, self._rows])
        self._counts = np.bincount(self._rows, minlength=galerkin.height)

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

    def _slopes(self, nodes: list[int], rows: Array) -> dict[int, Array]:
        return dict(zip(nodes, finite(self._form.values(nodes, rows)), strict=True))

    def _summed(self, entries: Array, terms: list[_Term], slopes: dict[int, Array]) -> Array:
        """The entries `[time derivative, stage, entry]`, to which the terms are added."""
        for part, jet, span, pairs in terms:
            sums = along_axes(pairs, slopes[part.slopes[jet]])
            entries[jet.time_order, :, span] += sums.reshape(len(sums), -1)
        return entries

    def by_unknown(self, symbol: Unknown, rows: Array, source_rows: Array | None) -> Array:
        """The derivative of the load by an unknown constant."""
        form, slopes = self._form, self._slopes(self.nodes, rows)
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
        steps, slopes, stages = self._galerkin.mesh.steps, self._slopes(self._read, rows), rows.shape[1]
        if self._steady is None:
            terms = [term for term in self._terms if not any(term is each for each in self._moving)]
            none = np.zeros((self._depth, 1, len(self._rows)))
            self._steady = self._summed(none, terms, self._slopes(self.nodes, rows[:, :1]))
        entries = self._summed(np.repeat(self._steady, stages, axis=1), self._moving, slopes)
        if not self._form.is_two_point:
            self._anchor(entries)
        outer = self._outer(entries, slopes, rows)
        dense = self._nonlocal(slopes, source_rows)
        rate = steps.slope / width if steps else np.zeros((1, 1))
        powers = np.array([np.linalg.matrix_power(rate, k) for k in range(self._depth)])
        unknowns = [s for s in self._form.symbols if isinstance(s, Unknown) and self._form.is_bordered]
        border = [self.by_unknown(symbol, rows, source_rows).T for symbol in unknowns]
        if self._form.is_two_point:
            solve = factors.least_squares(
                np.hstack([self._full(entries, dense, powers), *border]), self._gauges
            )
            return Step(self._centred(solve), None, None)
        solve = self._with_multipliers(entries, dense, powers)
        solve = factors.truncated(solve, stages * self._galerkin.height, stages * self._galerkin.size)
        solve = self._centred(self.border.around(solve, _blended(outer, powers), border, rows))
        if steps is None:
            return Step(solve, None, None)
        blend = np.zeros((2, self._depth, stages, 1))
        blend[0, 0], blend[1, 0, :, 0], blend[1, 1] = 1, steps.shares * width, 1
        past = [
            self.border.added(self._past(entries, dense, each), _blended(outer, each))
            for each in blend[: max(1, self._depth - 1)]
        ]
        return Step(solve, past[0], past[1] if self._depth > 2 else None)

    def _outer(self, entries: Array, slopes: dict[int, Array], rows: Array) -> Array:
        """The border's rows `[time derivative, stage, condition, size]`, which are taken out of `entries`."""
        form, galerkin, taken = self._form, self._galerkin, self._is_outer
        outer = np.zeros((*entries.shape[:2], len(form.outer), galerkin.size))
        if not form.outer:
            return outer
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

    def _full(self, entries: Array, dense: Array | None, blend: Array) -> Array:
        """The block of stages i and j sums blend[k, i, j] times A_k at stage i, over time derivatives k."""
        galerkin, (_, high, wide) = self._galerkin, blend.shape
        shape = (high, galerkin.height, wide, galerkin.size)
        matrix = np.zeros(shape) if dense is None else _blended(dense, blend).reshape(shape)
        matrix[:, self._rows, :, self._columns] += _blocks(entries, blend).transpose(2, 0, 1)
        return matrix.reshape(high * galerkin.height, -1)

    def _past(self, entries: Array, dense: Array | None, blend: Array) -> Matrix:
        """The same with one column of blocks, and sparse if it can be."""
        if dense is not None:
            return self._full(entries, dense, blend)
        matrix = copy.copy(self._stacked)
        matrix.data = _blocks(entries, blend).take(self._by_row, axis=2).ravel()
        return matrix

    @cached_property
    def _stacked(self) -> sparse.csr_array:
        """The pattern of that column."""
        galerkin, stages = self._galerkin, self._galerkin.mesh.stages
        starts = np.append(0, np.cumsum(np.tile(self._counts, stages)))
        columns, shape = (
            np.tile(self._columns[self._by_row], stages),
            (stages * galerkin.height, galerkin.size),
        )
        return sparse.csr_array((np.zeros(len(columns)), columns, starts), shape)

    def _nonlocal(self, slopes: dict[int, Array], source_rows: Array | None) -> Array | None:
        """`[time derivative, stage, height, size]`"""
        if source_rows is None or self._sources is None:
            return None
        galerkin, form, stages = self._galerkin, self._form, source_rows.shape[1]
        dense = np.zeros((self._depth, stages, galerkin.height, galerkin.size))
        for part, symbol in ((p, s) for p in form.parts for s in p.slopes if isinstance(s, Nonlocal)):
            (test,), term = galerkin.tests(part.row, part.test), self._sources.terms[symbol]
            outer = slopes[part.slopes[symbol]]
            for jet, node in form.nonlocals[symbol].items():
                if not isinstance(jet, Jet):
                    continue
                columns = slice(jet.component * galerkin.block, (jet.component + 1) * galerkin.block)
                block = dense[jet.time_order, :, galerkin.span(part.row), columns]
                if (through := self.steady_operators.get((symbol, jet))) is not None:
                    block += (term.tested(test, outer) @ through).reshape(block.shape)
                    continue
                for stage, inner in enumerate(form.values([node], source_rows)[0]):
                    block[stage] += term.tested(test, outer[[stage]]) @ self._operator(symbol, jet, inner)
        return dense

    @cached_property
    def steady_operators(self) -> dict[tuple[Nonlocal, Jet], Array]:
        """Each `_operator` that is the same in every step."""
        assert self._sources is not None
        form, rows = self._form, self._sources.rows[:, :1]
        return {
            (symbol, jet): self._operator(symbol, jet, form.values([node], rows)[0, 0])
            for symbol, slopes in form.nonlocals.items()
            for jet, node in slopes.items()
            if isinstance(jet, Jet) and form.is_steady(node)
        }

    def _operator(self, symbol: Nonlocal, jet: Jet, inner: Array) -> Array:
        """From a component's coefficients to the change of a nonlocal term, in the rows of its matrix."""
        assert self._sources is not None
        basis = sparse.diags_array(inner) @ self.source_bases[jet]
        return np.ascontiguousarray(self._sources.terms[symbol].matrix @ basis)

    @cached_property
    def source_bases(self) -> dict[Jet, sparse.csr_array]:
        """From a component's coefficients to each derivative under a nonlocal operator, on its line."""
        assert self._sources is not None
        (cells,), degree = self._galerkin.mesh.cells, self._galerkin.degree
        jets = {jet for slopes in self._form.nonlocals.values() for jet in slopes if isinstance(jet, Jet)}
        return {jet: self._sources.splines(cells.edges, degree, jet.space_orders[0]) for jet in jets}

    @cached_property
    def _multipliers(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Their entries' rows and columns, and each one's own row. Their entries on those come last."""
        galerkin, stage = self._galerkin, np.arange(self._galerkin.mesh.stages)[:, None]
        count = galerkin.height - galerkin.size
        own = (stage * galerkin.height + galerkin.size + np.arange(count)).ravel()
        columns = stage * count + self._rows[self._is_condition] - galerkin.size
        return (
            np.append(stage * galerkin.height + self._carriers, own),
            np.append(columns, np.arange(len(own))),
            own,
        )

    def _forces(self, entries: Array, powers: Array, scale: Array) -> Array:
        """Those entries, for rows with this scale. The largest in each column is 1."""
        rows, columns, own = self._multipliers
        data = (powers[:, -1, -1] @ entries[:, :, self._is_condition].reshape(len(entries), -1)).ravel()
        data *= scale[rows[: len(data)]]
        largest = np.full(len(own), 1e-300)
        np.maximum.at(largest, columns[: len(data)], np.abs(data))
        return np.append(data / largest[columns[: len(data)]], np.full(len(own), _SOFTNESS))

    def _dense_factors(self, entries: Array, dense: Array, powers: Array) -> tuple[factors.Solve, Array]:
        galerkin, whole, (rows, columns, own) = (
            self._galerkin,
            self._full(entries, dense, powers),
            self._multipliers,
        )
        count, size = galerkin.height - galerkin.size, whole.shape[1]
        scale = 1 / np.maximum(abs(whole).max(axis=1), 1e-300)
        full = np.zeros((len(whole), len(whole)), order="F")
        np.multiply(whole, scale[:, None], out=full[:, :size])
        full[rows, size + columns] = self._forces(entries, powers, scale)
        for k in (k for k, (each, _) in enumerate(self._form.conditions) if each.is_global):
            for s in range(
                galerkin.mesh.stages
            ):  # An integral's multiplier acts wherever the integral reads.
                index = s * count + galerkin.starts[self._form.count + k] - galerkin.size
                acted = slice(s * galerkin.height, s * galerkin.height + galerkin.size)
                column = whole[own[index], s * galerkin.size : (s + 1) * galerkin.size] * scale[acted]
                full[acted, size + index] = column / (np.abs(column).max() + 1e-300)
        return factors.dense(full), scale

    def _band_factors(self, entries: Array, powers: Array) -> tuple[factors.Solve, Array]:
        galerkin, blocks, (rows, columns, own) = self._galerkin, _blocks(entries, powers), self._multipliers
        stages, is_filled = len(blocks), self._counts > 0
        if self.band is None:
            i, j = np.indices((stages, stages))[..., None]
            self.band = factors.Band(
                np.append(i * galerkin.height + self._rows, rows),
                np.append(j * galerkin.size + self._columns, stages * galerkin.size + columns),
                np.argsort(np.append(np.delete(np.arange(stages * galerkin.height), own), own)),
                sweep(galerkin, self._rows, self._columns),
            )
        sizes, scale = (
            np.abs(blocks).max(axis=1).take(self._by_row, axis=1),
            np.ones((stages, galerkin.height)),
        )
        firsts = (np.cumsum(self._counts) - self._counts)[is_filled]
        scale[:, is_filled] = 1 / np.maximum(np.maximum.reduceat(sizes, firsts, axis=1), 1e-300)
        blocks *= scale.take(self._rows, axis=1)[:, None]
        return self.band.factorized(blocks, self._forces(entries, powers, scale.ravel())), scale.ravel()

    def _with_multipliers(self, entries: Array, dense: Array | None, powers: Array) -> factors.Solve:
        """In a solution, they follow the coefficients. Each row is scaled by its largest entry."""
        plain, scale = (
            self._band_factors(entries, powers)
            if dense is None
            else self._dense_factors(entries, dense, powers)
        )

        def solve(load: Array, transposed: bool) -> Array:
            if transposed:
                return scale[:, None] * plain(load, True)
            return plain(scale[:, None] * load, False)

        return solve


def _blocks(entries: Array, blend: Array) -> Array:
    """The entries `[i, j, entry]` of the blocks of `Linearizer._full`."""
    return np.asarray(np.ascontiguousarray(blend.transpose(1, 2, 0)) @ entries.swapaxes(0, 1))


def _blended(rows: Array, blend: Array) -> Array:
    """As `Linearizer._full`, for dense rows `[time derivative, stage, row, size]`."""
    blocks = np.ascontiguousarray(blend.transpose(1, 2, 0))[:, None] @ rows.transpose(1, 2, 0, 3)
    return np.asarray(blocks.reshape(-1, blend.shape[2] * rows.shape[3]))
