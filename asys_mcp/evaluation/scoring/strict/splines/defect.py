"""A candidate's defect in integrated form: its values at the nodes, and all that the nodes do not see."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

import numpy as np

from asys_mcp.domain.cells import Feature
from asys_mcp.domain.points import unit_cube
from asys_mcp.evaluation.scoring.strict.splines.form import Delta, Form
from asys_mcp.evaluation.scoring.strict.splines.hidden import Findings, Intervals, Search, standing
from asys_mcp.evaluation.scoring.strict.splines.mesh import Mesh, finite
from asys_mcp.evaluation.scoring.strict.splines.point_sources import PointMass
from asys_mcp.evaluation.scoring.strict.splines.sampling import Sampler
from asys_mcp.evaluation.scoring.strict.splines.steep import Fronts, rises
from asys_mcp.expression import Array
from asys_mcp.problem.model import Jet

FIRST_TOLERANCE = 1e-6
"""That of the first pass, which is never trusted.

It keeps the seams of steep fronts: it chooses the later meshes, and stored scores depend on those.
"""
_ROUNDING = 16 * float(np.finfo(float).eps)
_TIME_LINES = 24
_INSTANT = 1e-6
"""A step shorter than this share of the time takes a jump as an impulse."""


@dataclass(frozen=True, eq=False)
class Quadrature:
    """Points with weights, which replace the mesh's own nodes in some cells.

    Those come with negative weights.
    """

    coordinates: Array
    slices: np.ndarray
    weights: Array
    defects: Array
    """`[equation, point]`"""
    is_smooth: np.ndarray
    """Whether no jump lies in the point's cell."""


@dataclass(frozen=True, eq=False)
class Seams:
    """Jumps, each between a pair of points `[column, 2, seam]`."""

    coordinates: Array
    slices: np.ndarray
    rows: Array
    strengths: dict[Delta, Array]
    """What each of the form's deltas is multiplied by, besides its jump."""


@dataclass(eq=False)
class Defect:
    values: Array
    """`[equation, time, *space]`"""
    magnitude: float
    """The mean of the summed sizes of the equations' terms."""
    features: list[list[Feature]]
    """For each coordinate, the places that a mesh should resolve."""
    quadratures: list[Quadrature] = field(default_factory=list)
    seams: list[Seams] = field(default_factory=list)
    fronts: list[Fronts] = field(default_factory=list)
    doubt: str = ""


def find_defect(
    sampler: Sampler,
    mesh: Mesh,
    rows: Array,
    start: Array,
    size: float,
    tolerance: float,
    masses: Sequence[PointMass],
) -> Defect:
    """`rows` lie on the mesh and `start` on its first edge in time.

    `size` is the norm of the field, and `tolerance` an error relative to it.
    """
    form = sampler.form
    defect = Defect(np.empty((form.count, *mesh.shape)), 0.0, [[] for _ in form.domain.axes])
    for now in mesh.slabs():
        values, magnitudes = np.split(form.values(form.residuals + form.magnitudes, rows[:, now]), 2)
        defect.values[:, now] = without_rounding(values, magnitudes)
        defect.magnitude += mesh.mean(finite(magnitudes), now)
    searched, covered = [], np.zeros(mesh.shape[1:], dtype=bool)
    for mass in masses:
        if (covered & mass.shells.nodes).any():
            defect.doubt = "two point sources are too near each other for the finest mesh"
        else:
            defect.quadratures.append(_about(mass, sampler, mesh, defect.values))
            covered |= mass.shells.nodes
    for column, chains in enumerate(form.chains):
        if not chains:
            continue
        scales = np.array([_scale(form, mesh, q, rows, size) for q, _ in chains])
        search = Search(sampler, column, mesh.cells[0].order, scales, tolerance)
        if column == form.domain.time_column:
            _search_time(defect, sampler, mesh, search, rows, start, size)
        else:
            searched.append(_Lines(sampler, mesh, column, search, rows, covered))
    total = sum(lines.concern for lines in searched)
    for lines in searched:
        defect.features[lines.column] = standing(lines.findings.features, lines.count)
        if not lines.is_complete:
            defect.doubt = "the formula has more kinks or finer waves than the mesh can follow"
        if len(lines.roots) and form.is_local:
            defect.quadratures.append(
                lines.quadrature(defect.values, lines.concern / np.maximum(total, 1e-300))
            )
        if len(lines.findings.seams):
            _add_seams(defect, sampler, lines, size, tolerance)
    for mass in masses:
        for column, feature in enumerate(mass.features):
            defect.features[column].append(feature)
    return defect


def _about(mass: PointMass, sampler: Sampler, mesh: Mesh, values: Array) -> Quadrature:
    """The shells about a point source, in place of the nodes there. A fit does without the innermost."""
    form, places = sampler.form, mesh.coordinates(mesh.times)[:, :, mass.shells.nodes]
    plain = reduce(np.multiply.outer, [cells.weights for cells in mesh.cells])[mass.shells.nodes]
    outside = mass.outside.coordinates(mesh)
    outer = without_rounding(
        *np.split(form.values(form.residuals + form.magnitudes, sampler.rows(outside)), 2)
    )
    coordinates = np.concatenate([mass.inside.coordinates(mesh), outside, places], axis=-1)
    defects = np.concatenate([mass.defects, outer, values[:, :, mass.shells.nodes]], axis=-1)
    weights, times = np.concatenate([mass.inside.weights, mass.outside.weights, -plain]), len(mesh.times)
    return Quadrature(
        coordinates.reshape(len(coordinates), -1),
        np.repeat(np.arange(times), len(weights)),
        np.tile(weights, times),
        np.nan_to_num(defects.reshape(len(defects), -1), posinf=0, neginf=0),
        np.tile(np.arange(len(weights)) >= len(mass.inside.weights), times),
    )


def _add_seams(defect: Defect, sampler: Sampler, lines: "_Lines", size: float, tolerance: float) -> None:
    """What looks like a shock may be a steep front."""
    seams = lines.seams(size)
    if (is_shock := _shocks(sampler, seams, max(1e-8, 30 * tolerance) * size)).any():
        found = rises(sampler, lines.column, seams.coordinates, seams.rows)
        if (is_shock & ~found.is_continuous).any():
            defect.doubt = "the formula has a jump, which the estimate cannot follow in this kind of problem"
        elif (is_shock & ~found.is_empty).any():
            defect.doubt = (
                f"the formula has a front like distance^{np.median(found.powers[is_shock]):.2g}, which is "
                "too steep for the estimate to follow in this equation"
            )
        elif tolerance != FIRST_TOLERANCE:
            chosen = found.is_empty
            defect.fronts.append(lines.fronts(chosen, found.powers[chosen], found.factors[chosen]))
            seams = replace(seams, strengths={d: np.where(chosen, 0, s) for d, s in seams.strengths.items()})
    defect.seams.append(seams)


def _shocks(sampler: Sampler, seams: Seams, least: float) -> np.ndarray:
    """For each seam, whether the field has a jump that moves, or one that would need an entropy condition."""
    form, domain = sampler.form, sampler.form.domain
    is_broken = (_jumps(form, seams.rows) > least) & (not form.is_two_point)
    is_smoothing = form.space_order > 1
    if is_broken.any() and (is_smoothing or (form.is_linear and domain.dimension == 1)):
        places = seams.coordinates[..., is_broken]
        earlier = domain.at_time(places, domain.start + (1 - 1e-6) * (domain.times(places) - domain.start))
        is_broken[is_broken.copy()] = ~(_jumps(form, sampler.rows(earlier)) > least)
    return is_broken


def _jumps(form: Form, sides: Array) -> Array:
    """The size of the field's jump at each seam, from the rows `[symbol, 2, seam]` on its two sides."""
    return np.linalg.norm(np.diff(form.values(form.fields, sides), axis=1)[:, 0], axis=0)


def without_rounding(differences: Array, sizes: Array) -> Array:
    """A growing solution would amplify round-off, and charge it to an exact formula."""
    return np.where((np.abs(differences) <= _ROUNDING * sizes) & np.isfinite(sizes), 0, differences)


def _scale(form: Form, mesh: Mesh, node: int, rows: Array, size: float) -> float:
    """The jump in q that would cause an error of the field's own size, or q's size if that is less."""
    own = math.sqrt(
        sum(mesh.mean(finite(form.values([node], rows[:, now])) ** 2, now) for now in mesh.slabs())
    )
    op, _, index = form.graph.nodes[node]
    if op != "input" or not isinstance(jet := form.symbols[int(index)], Jet):
        return own
    return min(own, size / math.prod(a.length**n for a, n in zip(form.domain.axes, jet.orders, strict=True)))


def _search_time(
    defect: Defect, sampler: Sampler, mesh: Mesh, search: Search, rows: Array, start: Array, size: float
) -> None:
    """A few lines along time show what happens everywhere at once. Steps then crowd there."""
    form, steps, column = sampler.form, mesh.steps, mesh.domain.time_column
    assert steps is not None and column is not None
    lines = form.domain.linear(unit_cube(len(form.domain.axes), _TIME_LINES, steps.count))
    origins = np.repeat(lines, steps.count, axis=1)
    every = Intervals(
        np.arange(origins.shape[1]), *(np.tile(e, _TIME_LINES) for e in (steps.edges[:-1], steps.edges[1:]))
    )
    most = 4 * _TIME_LINES
    findings = search.run(origins, every[search.worst(*search.inspect(origins, every)[:2], most)[0]], most)
    defect.features[column] = standing(findings.features, _TIME_LINES)
    if not standing(findings.seams, _TIME_LINES):
        return
    sides = np.repeat(origins[:, None, findings.seams.root], 2, axis=1)
    sides[column] = findings.seams.left, findings.seams.right
    waves = [node for node, each in zip(form.fields, form.problem.evolution, strict=True) if each.order > 1]
    if (np.abs(np.diff(form.values(waves, sampler.rows(sides)), axis=1)) > 1e-8 * size).any():
        defect.doubt = "the formula jumps in time, which a solution of a second-order equation cannot"
    held = [form.fields[k] for k in form.mixed.union(*(each.velocities for each in form.pressures))]
    if (np.abs(np.diff(form.values(held, sampler.rows(sides)), axis=1)) > 1e-8 * size).any():
        defect.doubt = "the formula jumps in time, which the estimate cannot follow in this kind of problem"
    widths = np.diff(steps.edges)
    for n in np.flatnonzero(widths < _INSTANT * steps.axis.length):
        now = slice(n * steps.order, (n + 1) * steps.order)
        before = rows[:, now.start - 1] if n else start[:, 0]
        for delta in (delta for delta in form.deltas if delta.column == column and not any(delta.orders)):
            slope = next(pair[1] for pair in form.chains[column] if pair[0] == delta.node)
            q, rate, factor = form.values([delta.node, slope, delta.factor], rows[:, now])
            missed = q[-1] - form.values([delta.node], before)[0] - np.tensordot(steps.weights[now], rate, 1)
            defect.values[delta.row, now] += factor * missed / widths[n]


class _Lines:
    """The search along one space axis, on every line of Gauss nodes at every time, but for the `covered`."""

    def __init__(
        self, sampler: Sampler, mesh: Mesh, column: int, search: Search, rows: Array, covered: np.ndarray
    ) -> None:
        self._sampler, self._mesh, self.column, self._search = sampler, mesh, column, search
        cells = self._cells = mesh.cells[column]
        scores, shares = np.concatenate([self._mismatch(rows[:, now]) for now in mesh.slabs()], axis=1)
        scores *= 1 - cells.by_cell(self._along(covered[None, None]))[0, ..., 0]
        self.count = scores.size // cells.count
        most = max(256, (6 if len(mesh.cells) == 1 else 2) * self.count)
        chosen, self.is_complete = search.worst(scores, shares, most)
        self._where: tuple[Any, ...] = np.unravel_index(chosen, scores.shape)
        """Each root's slice, its node on every other space axis, and its cell."""
        cell = self._where[-1]
        self.roots = Intervals(np.arange(len(chosen)), cells.edges[cell], cells.edges[cell + 1])
        first: tuple[Any, ...] = (slice(None), *self._where[:-1], cell * cells.order)
        self._nearest = self._along(rows)[first]
        self._origins = self._nearest[: len(mesh.domain.axes)]
        self.findings: Findings = search.run(self._origins, self.roots, 2 * most)
        self.is_complete &= self.findings.is_complete

        others = [each for each in mesh.cells if each is not cells]
        across = list(zip(others, self._where[1:-1], strict=True))
        self._breadth = math.prod((each.weights[nodes] for each, nodes in across), start=np.ones(len(cell)))
        boxes = [nodes // each.order for each, nodes in across]
        self._box = (self._where[0], *boxes[:column], cell, *boxes[column:])
        self.concern = np.zeros((len(mesh.times), *(each.count for each in mesh.cells)))
        """How much was missed along this axis, in each box of the mesh."""
        np.add.at(self.concern, self._box, scores.ravel()[chosen])

    def _mismatch(self, rows: Array) -> tuple[Array, Array]:
        cells, values = self._cells, self._along(self._sampler.form.values(self._search.nodes, rows))
        q = cells.at_edges(values[::2])
        return self._search.mismatch(
            (q[..., :-1], q[..., 1:]), cells.by_cell(values[1::2]), cells.edges[:-1], cells.edges[1:]
        )

    def _along(self, values: Array) -> Array:
        """From `[k, time, *space]`, with this axis last, and only the Gauss nodes of the others."""
        inner = (slice(None) if cells is self._cells else slice(cells.inner) for cells in self._mesh.cells)
        return np.moveaxis(values[(slice(None), slice(None), *inner)], self.column + 2, -1)

    def quadrature(self, defects: Array, share: Array) -> Quadrature:
        """The finer rule along any axis is a rule for the box, and so is their mean, weighted by `share`."""
        findings, search = self.findings, self._search
        both = Intervals.joined([findings.leaves, self.roots])
        coarse = self._cells.by_cell(self._along(defects))[(slice(None), *self._where)]
        signs = np.repeat([1.0, -1.0], [len(findings.leaves), len(self.roots)])
        widths, order = both.right - both.left, len(search.shares)
        coordinates = np.repeat(self._origins[:, both.root], order, axis=1)
        coordinates[self.column] = (both.left[:, None] + np.outer(widths, search.shares)).ravel()
        weights = np.outer(signs * widths * (self._breadth * share[self._box])[both.root], search.weights)
        values = np.concatenate([findings.defects, coarse], axis=1).reshape(len(defects), -1)
        return Quadrature(
            coordinates,
            np.repeat(self._where[0][both.root], order),
            weights.ravel(),
            np.nan_to_num(values, posinf=0, neginf=0),
            np.repeat(~np.isin(both.root, findings.seams.root), order),
        )

    def seams(self, size: float) -> Seams:
        form, found = self._sampler.form, self.findings.seams
        coordinates = np.repeat(self._origins[:, None, found.root], 2, axis=1)
        coordinates[self.column] = found.left, found.right
        sides = self._sampler.rows(coordinates)
        for symbol in form.nonlocals:
            sides[form.index(symbol)] = self._nearest[form.index(symbol), found.root]
        is_broken = _jumps(form, sides) > 1e-8 * size
        slants = self._slants(sides, size, is_broken) * self._breadth[found.root]
        strengths = dict(_strengths(form, sides, slants))
        return Seams(coordinates, self._where[0][found.root], sides, strengths)

    def fronts(self, chosen: np.ndarray, powers: Array, factors: Array) -> Fronts:
        """At some of the seams."""
        *lines, cells = (each[self.findings.seams.root[chosen]] for each in self._where)
        return Fronts(self.column, tuple(lines), cells, powers, factors)

    def _slants(self, sides: Array, size: float, is_broken: np.ndarray) -> Array:
        """For each coordinate, the weight of the delta that a derivative by it makes on this line.

        At a kink the gradient jumps along the normal n. A derivative by b then makes n_b/n_a times the delta
        that one along the line's axis a makes, so deltas that cancel do so point by point. The lines along
        the space axes share the kink in proportion to n_a^2. Where no normal is known, each axis takes its
        own derivatives.
        """
        form = self._sampler.form
        lengths = np.array([axis.length for axis in form.domain.axes])
        jumps = np.array([np.diff(form.values(nodes, sides), axis=1)[:, 0] for nodes in form.gradients])
        jumps *= lengths[:, None, None]
        squares = (jumps[form.domain.columns("space")] ** 2).sum(axis=(0, 1))
        normal = (
            (jumps * jumps[self.column]).sum(axis=1) / squares * (lengths[self.column] / lengths[:, None])
        )
        is_kink = (squares > (1e-9 * size) ** 2) & np.isfinite(squares) & ~is_broken
        return np.where(is_kink, normal, np.eye(len(lengths))[:, [self.column]])


def _strengths(form: Form, sides: Array, slants: Array) -> Iterator[tuple[Delta, Array]]:
    """A factor that jumps too counts by its mean.

    Within a flux that is the harmonic one, as for layers in series.
    """
    for delta, (before, after) in zip(
        form.deltas, form.values([d.factor for d in form.deltas], sides), strict=True
    ):
        mean = (before + after) / 2
        if delta.is_in_flux:
            mean = np.where(before * after > 0, before * after / mean, mean)
        yield (
            delta,
            np.nan_to_num(mean * slants[delta.column], posinf=0, neginf=0) * (-1) ** sum(delta.orders),
        )
