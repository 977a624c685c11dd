"""Refines a mesh until the band between the barriers is narrow beside the formula's error."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from asys_mcp.domain.splines import row_products
from asys_mcp.expression import Array
from asys_mcp.expression.enclosure.balls import Box
from asys_mcp.expression.enclosure.splines import Knots
from asys_mcp.proof.comparison.collocation import Collocation, NotSolved, in_cells
from asys_mcp.proof.comparison.envelope import Envelope, cell_maxima, dense
from asys_mcp.proof.comparison.equation import Orders, ScalarEquation
from asys_mcp.proof.mesh import first_knots, halved, with_edges
from asys_mcp.proof.prover import Prover, digits_lost
from asys_mcp.proof.records import OutOfTime, Unproved

_DEGREES = {1: 10, 2: 7, 3: 5}
_FIRST_CELLS = {1: 4, 2: 4, 3: 2}
_CELLS_A_SECOND = {1: 200, 2: 50, 3: 10}
"""By the number of coordinates, about how many can be verified."""
_MOST_STEADY_COEFFICIENTS = {1: 50_000, 2: 40_000, 3: 10_000}
"""Of one sparse factorization, which cannot be interrupted."""
_NARROW = 0.4
"""The share of the formula's error below which a narrower band is not worth its time."""
_MARKED = 0.05
"""Cells are halved if their defect matters at least this share of the most."""
_PATIENCE = 6
"""Refinements in a row that may fail to narrow the band."""


class Band(NamedTuple):
    """The barriers are the base plus the splines with the coefficients `centre` ± `half_width`."""

    knots: Sequence[Knots]
    centre: Array
    half_width: Array
    width: float
    distance: float
    """The largest sampled one between the formula and the centre."""
    size: float
    """Of the solution."""
    digits: float
    """How many cancel in the equation."""


class BandSearch:
    def __init__(
        self, equation: ScalarEquation, base: int, peaks: Sequence[Box], least_defect: float
    ) -> None:
        """`peaks` are places at which the formula may be worst. No defect counts as below `least_defect`."""
        self.equation, self.base, self.peaks, self.least_defect = equation, base, peaks, least_defect
        setting, count = equation.setting, equation.graph.count
        places = setting.places([row.node for row in equation.rows])
        self.knots = [
            first_knots(setting, k, _DEGREES[count], _FIRST_CELLS[count], places[k]) for k in range(count)
        ]
        if equation.has_origin:
            self.knots[0] = replace(self.knots[0], flat=(True, self.knots[0].flat[1]))
        self._latest: tuple[Collocation, Array] | None = None

    def look_closer(self, box: Box) -> None:
        """At a place where verification found what the samples had missed."""
        for axis, (knots, (start, stop)) in enumerate(zip(self.knots, box, strict=True)):
            knots = with_edges(knots, (start, stop))
            self.knots[axis] = halved(knots, (knots.edges[1:] > start) & (knots.edges[:-1] < stop))

    def band(self, prover: Prover, seconds_to_verify: float) -> Band:
        best, trouble, failures = None, _UNRESOLVED, 0
        while failures < _PATIENCE and prover.left > 0:
            cells = [len(each.edges) - 1 for each in self.knots]
            prover.say(f"looking for barriers on {' × '.join(map(str, cells))} cells")
            failures += 1
            try:
                envelope = self._envelope()
            except NotSolved as error:
                finer, trouble = self._after_failure(error.step), _NOT_SOLVED
            else:
                found, trouble = self._narrowest(envelope), _UNRESOLVED
                effect = max(envelope.effects)
                if found is None and effect < getattr(self, "_effect", math.inf) / 2:
                    failures, self._effect = 0, effect
                if found and (best is None or found.width < best.width):
                    failures *= best is not None and found.width > 0.7 * best.width
                    best, self._latest = found, (envelope.collocation, envelope.spline)
                if best and best.width <= max(_NARROW * best.distance, 1e-11 * best.size):
                    break
                finer = self._refined(envelope)
            if not self._is_affordable(finer, seconds_to_verify):
                break
            self.knots = finer
        if best is None:
            raise Unproved(trouble) if prover.left > 0 else OutOfTime("looking for barriers")
        self.knots = list(best.knots)
        return best

    def centre_at(self, derivatives: Iterable[Orders], points: Array) -> dict[Orders, Array]:
        """Of the last solution that was resolved."""
        assert self._latest
        (collocation, spline), graph = self._latest, self.equation.graph
        found = {}
        for orders in derivatives:
            rows = row_products(
                [b.matrix(k, at) for b, k, at in zip(collocation.bases, orders, points, strict=True)]
            )
            found[orders] = (
                graph.sampled([graph.derivative(self.base, orders)], points)[0] + rows @ spline.ravel()
            )
        return found

    def _is_affordable(self, knots: Sequence[Knots], seconds: float) -> bool:
        column = self.equation.domain.time_column
        at_once = math.prod(each.degree if axis == column else each.size for axis, each in enumerate(knots))
        cells = math.prod(len(each.edges) - 1 for each in knots)
        return (
            cells <= _CELLS_A_SECOND[len(knots)] * seconds
            and at_once <= _MOST_STEADY_COEFFICIENTS[len(knots)]
        )

    def _envelope(self) -> Envelope:
        equation, value = self.equation, self.equation.orders()
        collocation = Collocation(equation, self.knots, self.base)
        grid = collocation.grid
        if self._latest:
            guess = self._latest[0].on(grid.lines).derivative(value, self._latest[1])
        else:
            guess = grid.values_of(equation.setting.fields[0]) - grid.base_derivative(value)
        spline = collocation.solution(guess)
        envelope = Envelope(collocation, spline, self.least_defect)
        defect = envelope.defects[0]
        if np.median(defect.by_cell) < 1e-4 * defect.terms or not defect.terms:
            self._latest = collocation, spline
            if not equation.domain.time and not envelope.is_positive:
                raise Unproved(_NO_PRINCIPLE)
        return envelope

    def _narrowest(self, envelope: Envelope) -> Band | None:
        """The first band, of less and less slack, whose nonlinear inequalities hold at the samples."""
        collocation, value, spline = envelope.collocation, self.equation.orders(), envelope.spline
        peaks = [
            collocation.on([np.linspace(*side, 9) for side in box])
            for box in self.peaks
            if np.isfinite(box).all()
        ]
        distance = size = 0.0
        for grid in (envelope.samples, *peaks):
            centre = grid.base_derivative(value) + grid.derivative(value, spline)
            size = max(size, np.abs(centre).max())
            gaps = (grid.values_of(fields[0]) - centre for fields in self.equation.setting.readings)
            distance = max(distance, *(np.abs(gap).max() for gap in gaps))
        slack = max(min(0.1 * distance, 1e-3 * (size or distance)), 1e-14 * size) or 1e-30
        for share in (1, 1e-2, 1e-5):
            if (half := envelope.half_width(share * slack)) is None:
                continue
            holds = (
                (sign * each.grid.row(each.row, spline + sign * half)[0] <= 0).sum() == 0
                for each in envelope.defects
                for sign in (1, -1)
            )
            if all(holds) and (self.equation.domain.time or half.min() > 0):
                defect, width = envelope.defects[0], float(half.max())
                margin = max(float(np.median(defect.by_cell)), share * slack / envelope.heights[0])
                centre, half = map(collocation.all_coefficients, (spline, half))
                return Band(
                    self.knots, centre, half, width, distance, size, digits_lost(margin, defect.terms)
                )
        return None

    def _after_failure(self, step: int | None) -> list[Knots]:
        marks = [np.ones(len(each.edges) - 1) for each in self.knots]
        if step is not None and (column := self.equation.domain.time_column) is not None:
            marks[column][:step] = marks[column][step + 1 :] = 0
        return list(map(halved, self.knots, marks))

    def _refined(self, envelope: Envelope) -> list[Knots]:
        """Between one axis's collocation points, at those of the others, the defect is that axis's own."""
        collocation, domain = envelope.collocation, self.equation.domain
        widths = [np.diff(axis.unit(each.edges)) for axis, each in zip(domain.axes, self.knots, strict=True)]
        thinnest = np.minimum.reduce(np.meshgrid(*widths, indexing="ij"))
        indicators = []
        for axis, knots in enumerate(self.knots):
            lines = [in_cells(basis.knots.edges, basis.shares) for basis in collocation.bases]
            lines[axis] = dense(knots.edges, knots.degree)
            grid, own = collocation.on(lines), np.zeros(len(knots.edges) - 1)
            for row, height in zip(self.equation.rows, envelope.heights, strict=False):
                if row.face is None or row.face.column != axis:
                    sizes = (
                        cell_maxima(np.nan_to_num(grid.on(row).row(row, envelope.spline)[0]), grid) * height
                    )
                    sizes *= np.minimum(1, 8 * thinnest) if row.face is None else 1
                    own = np.maximum(own, np.moveaxis(sizes, axis, 0).reshape(len(own), -1).max(axis=1))
            indicators.append(own)
        most = max(each.max() for each in indicators)
        return [
            halved(knots, own >= _MARKED * most) for knots, own in zip(self.knots, indicators, strict=True)
        ]


_NOT_SOLVED = (
    "No barriers were found, since Newton's method found no solution near the formula. There may be none, or "
    "it may blow up."
)
_UNRESOLVED = (
    "No super- and subsolution were found. The solution may be too rough or too sensitive for a mesh that "
    "can be verified in the time allowed."
)
_NO_PRINCIPLE = (
    "The maximum principle fails at the solution near the formula: the linearized operator has no positive "
    "supersolution. That is so for an unstable solution, such as one on an upper branch."
)
