"""A candidate's error equation on one mesh.

If v is the candidate and N(u) = 0 the problem, with its conditions, then e = v - u solves

    N(v) - N(v - e) = d,

where d = N(v) is the defect. The left side is discretized, and vanishes with e on any mesh. The right side is
integrated accurately. So the mesh has to resolve the error to a few percent, and never the solution to many
digits.
"""

import math
from functools import cached_property, reduce

import numpy as np

from asys_mcp.domain.boundary import faces_at
from asys_mcp.domain.points import Points
from asys_mcp.domain.splines import along_axes
from asys_mcp.evaluation.scoring.strict.result import INITIAL_DATA, JUMPS, RESIDUAL
from asys_mcp.evaluation.scoring.strict.splines.defect import find_defect, without_rounding
from asys_mcp.evaluation.scoring.strict.splines.form import VOLUME
from asys_mcp.evaluation.scoring.strict.splines.freedoms import gauges
from asys_mcp.evaluation.scoring.strict.splines.galerkin import Galerkin
from asys_mcp.evaluation.scoring.strict.splines.linear import Linearizer
from asys_mcp.evaluation.scoring.strict.splines.mesh import Mesh
from asys_mcp.evaluation.scoring.strict.splines.pins import pin_of
from asys_mcp.evaluation.scoring.strict.splines.point_sources import POINT_SOURCES, PointMass
from asys_mcp.evaluation.scoring.strict.splines.sampling import Sampler, add_nonlocals, sources_on
from asys_mcp.expression import Array
from asys_mcp.problem.limits import finite_values
from asys_mcp.problem.model import Unknown

_PIN_ROUNDING = 1e-10


class ErrorEquation:
    """`tolerance` is the relative error below which a hidden feature of the candidate may go unseen."""

    def __init__(self, sampler: Sampler, mesh: Mesh, degree: int, tolerance: float) -> None:
        form = self.form = sampler.form
        self.sampler, self.mesh, self.galerkin = sampler, mesh, Galerkin(form, mesh, degree)
        self.rows = sampler.on(mesh)
        self.start = sampler.rows(mesh.coordinates(np.array([mesh.domain.start])))
        self.sources = sources_on(sampler, mesh, tolerance)
        if self.sources:
            add_nonlocals(form, self.rows, self.sources.rows, self.sources.terms)
        self._integrals = list(form.nonlocals) if mesh.domain.dimension > 1 else []
        if self._integrals:
            self._add_integrals()
        form.softening.fill(mesh, self.rows)
        for each in form.stabilizations:
            each.fill(mesh, self.rows)
        self.field = form.values(form.fields, self.rows)
        # Or a large free constant would make any error look small.
        self.field[form.floating] = mesh.centred(self.field[form.floating])
        self.size = mesh.norm(self.field)
        self.masses = [PointMass(sampler, mesh, site) for site in form.sites if site.is_understood]
        self.defect = find_defect(sampler, mesh, self.rows, self.start, self.size, tolerance, self.masses)
        if self.sources and not self.sources.is_resolved:
            self.defect.doubt = "the formula is too steep for the grid of the nonlocal operator"
        pinned = [k for k, (condition, _) in enumerate(form.conditions) if condition.pins]
        self.pins = [pin_of(sampler, mesh, k, self.face_points(k)) for k in pinned]
        for pin in self.pins:
            for column, feature in pin.features(max(tolerance, _PIN_ROUNDING) * self.size):
                self.defect.features[column].append(feature)
        self.linearizer = Linearizer(self.galerkin, self.sources, gauges(sampler, self.galerkin, self.rows))
        self._jets = {form.index(jet): jet for jet in form.jets([part.node for part in form.parts])}

    def _add_integrals(self) -> None:
        """The candidate's integrals over a plane or a space. They come from a finer rule than the mesh."""
        form, bound, space = self.form, self.sampler.bound, (1,) * len(self.mesh.cells)
        points = Points.at(
            self.rows[: len(self.mesh.parts)].reshape(len(self.mesh.parts), len(self.mesh.times), -1)[..., 0]
        )
        operands = bound.adopt(form.graph, form.symbols, [symbol.operand for symbol in self._integrals])
        terms = bound.operands(points)
        for symbol, values in zip(self._integrals, bound.evaluate(operands, terms.sources), strict=True):
            self.rows[form.index(symbol)] = terms.apply(symbol.operators, values).reshape(-1, *space)

    @cached_property
    def loads(self) -> dict[str, Array]:
        """What each source adds to the defect's sums `[time, height]`. The initial data add none."""
        loads = {RESIDUAL: self._residual_load()}
        if self.defect.seams:
            loads[JUMPS] = self._jump_load()
        if self.masses:
            loads[POINT_SOURCES] = self.point_load(np.zeros(len(self.sampler.unknowns)))
        if self.mesh.steps:
            loads[INITIAL_DATA] = np.zeros_like(loads[RESIDUAL])
        for k in self.form.loaded:
            condition, part = self.form.conditions[k][0], self.form.faces[k]
            load = loads.setdefault(condition.text, np.zeros_like(loads[RESIDUAL]))
            load[:, self.galerkin.span(part.row)] = self._condition_load(k)
        return loads

    @cached_property
    def carried(self) -> Array:
        """1 for each coefficient whose velocity passes from step to step, and 0 for the others."""
        return np.repeat([float(e.order > 1) for e in self.form.problem.evolution], self.galerkin.block)

    def _residual_load(self) -> Array:
        galerkin = self.galerkin
        load = np.zeros((len(self.mesh.times), galerkin.height))
        for row, values in enumerate(self.defect.values):
            load[:, galerkin.span(row)] = galerkin.tested(row, VOLUME, values) + sum(
                galerkin.point_sums(row, rule.coordinates, rule.slices, rule.weights * rule.defects[row])
                for rule in self.defect.quadratures
            )
        return load

    def point_load(self, shifts: Array, by: Unknown | None = None) -> Array:
        """That of all point masses with the unknown constants lowered, or its derivative by one of them."""
        none = np.zeros((len(self.mesh.times), self.galerkin.height))
        return sum((mass.load(self.galerkin, shifts, by) for mass in self.masses), none)

    def _jump_load(self) -> Array:
        galerkin, form = self.galerkin, self.form
        flat = np.zeros(len(self.mesh.times) * galerkin.height)
        for seams in self.defect.seams:
            for delta, strength in seams.strengths.items():
                before, after = form.values([delta.node], seams.rows)[0]
                loads = galerkin.point_loads(
                    delta.row, delta.orders, seams.coordinates[:, 0], seams.slices, strength
                )
                flat += loads @ np.nan_to_num(
                    without_rounding(after - before, np.abs(after)), posinf=0, neginf=0
                )
        return flat.reshape(-1, galerkin.height)

    def on_faces(self, index: int) -> np.ndarray:
        """The nodes in space at which an imposed condition is read."""
        test = self.form.faces[index].test
        along = [cells.weights > 0 for cells in self.mesh.cells]
        for column, at in ((test.axis, test.at), *test.pins):
            nodes = [
                self.mesh.cells[column].index(face.at) for face in faces_at(self.mesh.domain, column, at)
            ]
            along[column] = np.isin(np.arange(len(along[column])), nodes)
        return reduce(np.logical_and.outer, along)

    def face_points(self, index: int) -> Array:
        """The coordinates of those nodes, flat.

        A condition at infinity is read there, not where the mesh ends, unless its mismatch goes on growing.
        """
        condition, count = self.form.conditions[index][0], len(self.mesh.domain.axes)
        points = self.rows[:count, :, self.on_faces(index)].reshape(count, -1)
        face, *seam = faces_at(self.mesh.domain, condition.axis, condition.at)
        if seam or math.isfinite(face.at):
            return points
        bound, far = self.sampler.bound, face.project(points)
        here, there = (np.abs(bound.values([condition.node], Points.at(each))[0]) for each in (points, far))
        return np.where(there > 10 * here, points, far)

    def _condition_load(self, index: int) -> Array:
        (condition, node), chosen = self.form.conditions[index], self.on_faces(index)
        rows = self.rows[:, :, chosen]
        values = self.form.values([node], rows)[0]
        if not np.isfinite(values).all() or math.isinf(condition.at or 0):
            bound, points = self.sampler.bound, Points.at(self.face_points(index))
            values = finite_values(bound, bound.lower([condition.node]), points).reshape(values.shape)
        part, nodes = self.form.faces[index], (np.unique(each) for each in np.nonzero(chosen))
        tests = [m[:, at] for m, at in zip(self.galerkin.tests(part.row, part.test), nodes, strict=True)]
        return along_axes(tests, values.reshape(-1, *(m.shape[1] for m in tests))).reshape(len(values), -1)

    def initial_mismatch(self, shifts: Array) -> Array:
        """The first error and velocity `[2, component, *space]`, with the unknown constants lowered."""
        form, data = self.form, self.start.copy()
        self.lower(data, shifts)
        mismatch = np.zeros((2, form.count, *self.mesh.shape[1:]))
        for component, nodes in enumerate(form.system.initial):
            own = self._own_start[component]
            mismatch[: len(nodes), component] = without_rounding(own - form.values(nodes, data), np.abs(own))[
                :, 0
            ]
        return mismatch

    @cached_property
    def _own_start(self) -> list[Array]:
        """For each component, the candidate's values that data are given for. They may be limits."""
        form, bound, inner = self.form, self.sampler.bound, self.mesh.is_inner
        found = []
        for component, data in enumerate(form.system.initial):
            nodes = [form.jet(component, order) for order in range(len(data))]
            found.append(own := form.values(nodes, self.start))
            if not np.isfinite(own[:, :, inner]).all():
                points = Points.at(self.start[: len(self.mesh.parts), 0, inner])
                own[:, 0, inner] = finite_values(bound, bound.adopt(form.graph, form.symbols, nodes), points)
        return found

    def lower(self, rows: Array, shifts: Array) -> None:
        for symbol, shift in zip(self.sampler.unknowns, shifts, strict=True):
            rows[self.form.index(symbol)] -= shift

    def less(self, now: slice, levels: Array, shifts: Array) -> tuple[Array, Array | None]:
        """The rows of v - e at some slices, on the mesh and on the line of nonlocal sources.

        `levels` holds the coefficients `[time derivative, slice, size]` of e. Linear operands have the same
        slopes about any field, so their line keeps the rows of v.
        """
        galerkin, rows = self.galerkin, self.rows[:, now].copy()
        parts = galerkin.components(levels)
        self.lower(rows, shifts)
        for index, jet in self._jets.items():
            rows[index] -= along_axes(
                galerkin.trials(jet.space_orders), parts[jet.time_order, :, jet.component]
            )
        for symbol in self._integrals:
            own, moved = (self.form.values([symbol.operand], each)[0] for each in (self.rows[:, now], rows))
            rows[self.form.index(symbol)] -= self.mesh.integral(own - moved)
        if self.sources is None:
            return rows, None
        if self.form.has_linear_operands:
            for (symbol, jet), through in self.linearizer.steady_operators.items():
                change = parts[jet.time_order, :, jet.component] @ through.T
                rows[self.form.index(symbol)] -= change[:, self.sources.terms[symbol].rows]
            return rows, self.sources.rows[:, now]
        source_rows = self.sources.rows[:, now].copy()
        self.lower(source_rows, shifts)
        for jet, basis in self.linearizer.source_bases.items():
            source_rows[self.form.index(jet)] -= along_axes([basis], parts[jet.time_order, :, jet.component])
        add_nonlocals(self.form, rows, source_rows, self.sources.terms)
        return rows, source_rows

    def parts(self, rows: Array) -> Array:
        """The values of the form's parts at v - e. Off the Gauss nodes a removable point counts as 0."""
        form = self.form
        values = form.values([part.node for part in form.parts], rows)
        is_finite = np.isfinite(values)
        return values if is_finite.all() else np.where(self.mesh.is_inner | is_finite, values, 0)
