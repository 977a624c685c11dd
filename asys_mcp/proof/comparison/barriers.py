"""The verification of a super- and a subsolution, and of the other hypotheses of the comparison theorems.

`docs/proofs.md` states the theorems and proves them. Each check here is one of their hypotheses.
"""

from collections.abc import Sequence

import numpy as np
from flint import arb

from asys_mcp.expression.enclosure.balls import Box, with_side
from asys_mcp.expression.enclosure.splines import Spline, SplineDerivative
from asys_mcp.proof.comparison.equation import Orders, Row, ScalarEquation
from asys_mcp.proof.comparison.search import Band
from asys_mcp.proof.matrices import pivots
from asys_mcp.proof.prover import Prover
from asys_mcp.proof.records import Unproved

Jets = dict[Orders, int]
_NEARBY = 1e-30
"""The radius of the neighbourhood of a barrier in which slopes must be bounded. Any positive one serves."""


class Barriers:
    def __init__(self, equation: ScalarEquation, base: int, band: Band) -> None:
        self.equation, self.graph, self.band = equation, equation.graph, band
        self.setting, self.cuts = equation.setting, [each.edges.tolist() for each in band.knots]
        self._coefficients = band.centre + band.half_width, band.centre - band.half_width
        self.upper, self.lower = (self._jets(base, Spline(band.knots, each)) for each in self._coefficients)

    def _jets(self, base: int, spline: Spline) -> Jets:
        graph = self.graph
        return {
            orders: graph.apply(
                "add", graph.derivative(base, orders), graph.supplied(SplineDerivative(spline, orders))
            )
            for orders in self.equation.jets
        }

    def _at(self, jets: Jets, nodes: Sequence[int]) -> list[int]:
        found = self.graph.substituted(nodes, {self.equation.jets[k]: node for k, node in jets.items()})
        return [self.setting.without_poles(node) for node in found]

    def _along_both(self, nodes: Sequence[int], spread: bool = False) -> list[int]:
        """With `spread`, the value and the gradient may be any that are near a barrier's."""
        found = []
        for jets in (self.upper, self.lower):
            if spread:
                jets = {
                    k: node
                    if sum(k) > 1
                    else self.graph.apply("add", node, self.graph.number(arb(0, _NEARBY)))
                    for k, node in jets.items()
                }
            found += self._at(jets, nodes)
        return list(dict.fromkeys(found))

    def _between(self) -> Jets:
        """Any function on the segment from one barrier to the other."""
        f, share = self.graph.apply, self.graph.number(arb(0).union(arb(1)))
        return {
            k: f("add", low, f("mul", share, f("sub", self.upper[k], low))) for k, low in self.lower.items()
        }

    def _region(self, row: Row) -> Box:
        region = self.setting.region
        return (
            region if row.face is None else with_side(region, row.face.column, self.setting.side_at(row.face))
        )

    def _cuts_for(self, nodes: Sequence[int]) -> Sequence[list[float]]:
        return self.cuts if self.graph.leaves(nodes, "input") & self.graph.given.keys() else ()

    def _positive(
        self, prover: Prover, claim: str, nodes: Sequence[int], region: Box, digits: float = 0
    ) -> None:
        prover.positive(claim, nodes, region, digits, self._cuts_for(nodes))

    def _finite(self, prover: Prover, what: str, nodes: Sequence[int], region: Box) -> None:
        prover.finite(what, nodes, region, self._cuts_for(nodes))

    def verify(self, prover: Prover) -> None:
        equation, region, is_steady = self.equation, self.setting.region, not self.setting.domain.time
        if is_steady and not np.greater(*self._coefficients).all():
            raise Unproved("The supersolution could not be placed above the subsolution.")
        self._check_diffusion(prover)
        if equation.has_origin:
            self._check_origin(prover)
        if not self.setting.domain.is_bounded:
            slopes = self._along_both(list(equation.equation.slopes.values()), spread=True)
            self._finite(prover, "the equation's coefficients", slopes, region)
        for row in reversed(equation.rows):
            (upper,), (lower,) = (self._at(jets, [row.node]) for jets in (self.upper, self.lower))
            nodes = [upper, self.graph.apply("neg", lower)]
            self._positive(
                prover, f"the barriers are strict for {row.name}", nodes, self._region(row), self.band.digits
            )
            if is_steady and not equation.is_linear:
                self._finite(
                    prover,
                    f"{row.name} between the barriers",
                    self._at(self._between(), self._parts(row)),
                    self._region(row),
                )

    def _parts(self, row: Row) -> list[int]:
        """What must be bounded on the band for a row to be continuous, and to meet Nagumo's condition."""
        equation = self.equation
        if row.face or equation.is_semilinear:
            return [row.node, *[equation.slope(row.node)] * equation.has_origin]
        first = equation.slope(row.node, 0)
        return [row.node, first, equation.slope(first, 0)]

    def _check_diffusion(self, prover: Prover) -> None:
        equation, graph, region = self.equation, self.graph, self.setting.region
        matrix = equation.diffusion
        if not self.setting.domain.time:
            self._positive(
                prover, "the equation is elliptic", self._at(self._between(), pivots(graph, matrix)), region
            )
        elif not equation.is_degenerate:
            self._positive(
                prover, "the equation is parabolic", self._along_both(pivots(graph, matrix)), region
            )

    def _check_origin(self, prover: Prover) -> None:
        equation, graph, f = self.equation, self.graph, self.graph.apply
        origin, operator = with_side(self.setting.region, 0, (0.0, 0.0)), equation.equation.node
        by_slope, *others = (f("mul", graph.input(0), equation.slope(operator, *k)) for k in ([0], []))
        near = self._along_both([by_slope, *others, equation.diffusion[0][0]], spread=True)
        self._finite(prover, "the equation's coefficients at the origin", near, origin)
        total = self._along_both([f("sub", equation.diffusion[0][0], by_slope)])
        self._positive(prover, "the origin is a regular point of the equation", total, origin)

    def is_unique(self, prover: Prover) -> bool:
        """Whether the band's width is a strict supersolution of the linearization at any function in the
        band.
        """
        equation, graph, f = self.equation, self.graph, self.graph.apply
        if not equation.is_semilinear:
            return False
        try:
            for row in () if equation.is_linear else equation.rows:
                slopes = graph.substituted(
                    list(row.slopes.values()), {equation.jets[k]: v for k, v in self._between().items()}
                )
                terms = (
                    f("mul", slope, f("sub", self.upper[k], self.lower[k]))
                    for k, slope in zip(row.slopes, slopes, strict=True)
                )
                node = self.setting.without_poles(graph.sum(terms))
                self._positive(prover, "the solution is unique", [node], self._region(row), self.band.digits)
        except Unproved:
            return False
        return True
