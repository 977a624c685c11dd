"""Refines a mesh until the band between the barriers is narrow beside the formula's error."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from asys_mcp.domain.splines import row_products
from asys_mcp.expression import Array
from asys_mcp.expression.enclosure.balls import Box
from asys_mcp.expression.enclosure.splines import Knots
from asys_mcp.proof.comparison.basis import Basis
from asys_mcp.proof.comparison.collocation import Collocation, NotSolved
from asys_mcp.proof.comparison.envelope import Envelope
from asys_mcp.proof.comparison.equation import Orders, ScalarEquation
from asys_mcp.proof.comparison.grid import Approach
from asys_mcp.proof.comparison.refinement import refined
from asys_mcp.proof.mesh import cells_of, first_knots, halved, with_edges
from asys_mcp.proof.prover import Prover, digits_lost
from asys_mcp.proof.records import OutOfTime, Unproved

_DEGREES = {1: 10, 2: 7, 3: 5}
_FIRST_CELLS = {1: 4, 2: 4, 3: 2}
_SECONDS_A_CELL = {1: 0.004, 2: 0.02, 3: 0.1}
"""About how long verification takes, by the number of coordinates."""
_OPERATIONS = 300
"""A formula of so many operations takes as long again."""
_MOST_STEADY_COEFFICIENTS = {1: 50_000, 2: 40_000, 3: 10_000}
"""Of one sparse factorization, which cannot be interrupted."""
_NARROW = 0.4
"""The share of the formula's error below which a narrower band is not worth its time."""
_PATIENCE = 6
"""Refinements in a row that may fail to narrow the band."""


class Band(NamedTuple):
    """The barriers are the base plus the splines with the free coefficients `centre` ± `half_width`."""

    collocation: Collocation
    centre: Array
    half_width: Array
    distance: float
    """The largest sampled one between the formula and the centre."""
    size: float
    """Of the solution."""
    digits: float
    """How many cancel in the equation."""

    @property
    def knots(self) -> Sequence[Knots]:
        return self.collocation.knots

    @property
    def width(self) -> float:
        return float(self.half_width.max())

    def centre_at(self, orders: Orders, points: Array) -> Array:
        """A derivative of the band's middle, in plain doubles."""
        collocation, graph = self.collocation, self.collocation.equation.graph
        matrices = list(map(Basis.matrix, collocation.bases, orders, points))
        (base,) = graph.sampled([graph.derivative(collocation.base, orders)], points)
        return base + row_products(matrices) @ self.centre.ravel()


class BandSearch:
    def __init__(
        self, equation: ScalarEquation, approach: Approach, peaks: Sequence[Box], least_defect: float
    ) -> None:
        """`peaks` are places at which the formula may be worst. No defect counts as below `least_defect`."""
        self.equation, self.approach, self.peaks, self.least_defect = equation, approach, peaks, least_defect
        setting, count = equation.setting, equation.graph.count
        places = setting.places([row.node for row in equation.rows])
        self.knots = [
            first_knots(setting, k, _DEGREES[count], _FIRST_CELLS[count], places[k]) for k in range(count)
        ]
        if equation.has_origin and not equation.is_disc:
            self.knots[0] = replace(self.knots[0], flat=(True, self.knots[0].flat[1]))
        self._least_slack = 3e-14
        """As a share of the solution's size."""
        self.was_hurried = False
        """Whether more time would have allowed a finer mesh."""
        self._latest: tuple[Collocation, Array] | None = None

    def look_closer(self, band: Band, box: Box) -> None:
        """At a place where a band's verification found what the samples had missed, or only rounding."""
        self._least_slack *= 10
        for axis, (knots, (start, stop)) in enumerate(zip(band.knots, box, strict=True)):
            knots = with_edges(knots, (start, stop))
            self.knots[axis] = halved(knots, (knots.edges[1:] > start) & (knots.edges[:-1] < stop))

    def bands(self, prover: Prover, seconds_to_verify: float) -> list[Band]:
        """Each is narrower than the one before, and there is at least one."""
        found, trouble, failures, least = list[Band](), _UNRESOLVED, 0, math.inf
        while failures < _PATIENCE and prover.left > 0:
            prover.say(f"looking for barriers on {cells_of(self.knots)} cells")
            failures += 1
            try:
                envelope = self._envelope()
            except NotSolved as error:
                finer, trouble = self._after_failure(error.step), _NOT_SOLVED
            else:
                band, trouble = self._narrowest(envelope), _UNRESOLVED
                if (width := np.abs(envelope.rough_widths).max()) < 0.7 * least:
                    failures, least = 0, width
                if band and (not found or band.width < 0.9 * found[-1].width):
                    found.append(band)
                    if band.width <= max(_NARROW * band.distance, 1e-11 * band.size):
                        break
                finer = refined(envelope)
            self.was_hurried = self._seconds_to_verify(finer) > seconds_to_verify or prover.left < 0
            if self.was_hurried or not self._can_be_solved(finer):
                break
            self.knots = finer
        if not found:
            raise Unproved(trouble) if prover.left > 0 else OutOfTime("looking for barriers")
        return found

    def _can_be_solved(self, knots: Sequence[Knots]) -> bool:
        column = self.equation.domain.time_column
        at_once = math.prod(each.degree if axis == column else each.size for axis, each in enumerate(knots))
        return at_once <= _MOST_STEADY_COEFFICIENTS[len(knots)]

    def _seconds_to_verify(self, knots: Sequence[Knots]) -> float:
        cells = math.prod(len(each.edges) - 1 for each in knots)
        operations = len(self.equation.graph.reachable(self.equation.setting.fields))
        operations *= 1 if self.approach.base == self.equation.graph.zero else 4
        return cells * _SECONDS_A_CELL[len(knots)] * (1 + operations / _OPERATIONS)

    def _envelope(self) -> Envelope:
        equation, value = self.equation, self.equation.orders()
        collocation = Collocation(equation, tuple(self.knots), self.approach)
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
            if not equation.domain.time and envelope.breaks_principle:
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
        if self.approach.has_formulas_data:  # No mesh lessens what their mismatch adds.
            distance = max(distance, 3 / _NARROW * np.abs(envelope.rough_widths[1:].sum(axis=0)).max())
        slack = max(min(0.1 * distance, 1e-3 * (size or distance)), self._least_slack * size) or 1e-30
        for share in (1, 1e-2, 1e-5):
            if (half := envelope.half_width(share * slack)) is None:
                continue
            holds = (
                (sign * each.grid.row(each.row, spline + sign * half)[0] <= 0).sum() == 0
                for each in envelope.defects
                for sign in (1, -1)
            )
            if all(holds) and (self.equation.domain.time or half.min() > 0):
                defect = envelope.defects[0]
                margin = max(float(np.median(defect.by_cell)), share * slack / envelope.heights[0])
                return Band(collocation, spline, half, distance, size, digits_lost(margin, defect.terms))
        return None

    def _after_failure(self, step: int | None) -> list[Knots]:
        marks = [np.ones(len(each.edges) - 1) for each in self.knots]
        if step is not None and (column := self.equation.domain.time_column) is not None:
            marks[column][:step] = marks[column][step + 1 :] = 0
        return list(map(halved, self.knots, marks))


_NOT_SOLVED = (
    "No barriers were found, since Newton's method found no solution near the formula. There may be none, it "
    "may blow up, or the equation may not be Lipschitz at it, as a square root is not at 0."
)
_UNRESOLVED = (
    "No super- and subsolution were found. The solution may be too rough or too sensitive for a mesh that "
    "can be verified in the time allowed."
)
_NO_PRINCIPLE = (
    "The maximum principle fails at the solution near the formula: the linearized operator has no positive "
    "supersolution. That is so for an unstable solution, such as one on an upper branch."
)
