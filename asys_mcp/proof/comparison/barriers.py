"""The verification of a super- and a subsolution, and of the other hypotheses of the comparison theorems.

`docs/proofs.md` states the theorems and proves them. Each check here is one of their hypotheses.
"""

from collections.abc import Sequence

from asys_mcp.expression.enclosure.balls import Box, with_side
from asys_mcp.proof.comparison.equation import Row
from asys_mcp.proof.comparison.search import Band
from asys_mcp.proof.comparison.trial import trial
from asys_mcp.proof.prover import Prover
from asys_mcp.proof.records import Unproved
from asys_mcp.proof.region import Cuts

_NEARBY = 1e-30
"""The radius of the neighbourhood of a barrier in which slopes must be bounded. Any positive one serves."""


class Barriers:
    def __init__(self, band: Band) -> None:
        self.band, self.equation = band, band.collocation.equation
        self.setting, self.graph = self.equation.setting, self.equation.graph
        self.cuts = [each.edges.tolist() for each in band.knots]
        self.upper, self.lower = (trial(band.collocation, band.centre + s * band.half_width) for s in (1, -1))
        self._between = self.lower.towards(self.upper)
        self._origin = with_side(self.setting.region.part, 0, (0.0, 0.0))

    def verify(self, prover: Prover) -> None:
        equation, is_steady = self.equation, not self.setting.domain.time
        self._check_diffusion(prover)
        if equation.is_disc:
            self._check_centre(prover)
        elif equation.has_origin:
            self._check_origin(prover)
        if not self.setting.domain.is_bounded:
            self._check_far_coefficients(prover)
        for row in reversed(equation.rows):
            nodes = [self.upper.row(row), self.graph.apply("neg", self.lower.row(row))]
            claim = f"the barriers are strict for {row.name}"
            prover.positive(claim, nodes, self._region(row), self.band.digits, self.cuts)
        if is_steady:
            self._check_band(prover)

    def is_unique(self, prover: Prover) -> bool:
        """Whether the band's width is a strict supersolution of the linearization throughout the band."""
        equation, f = self.equation, self.graph.apply
        if not equation.is_semilinear or equation.is_disc:
            return False
        width = {k: f("sub", node, self.lower.jets[k]) for k, node in self.upper.jets.items()}
        try:
            for row in equation.rows:
                slopes = zip(row.slopes, self._between.at(list(row.slopes.values())), strict=True)
                node = self.setting.without_poles(self.graph.sum(f("mul", v, width[k]) for k, v in slopes))
                prover.positive(
                    "the solution is unique", [node], self._region(row), self.band.digits, self.cuts
                )
        except Unproved:
            return False
        return True

    def _region(self, row: Row) -> Box:
        return self.setting.region.on([row.face] if row.face else [])

    def _cuts_for(self, nodes: Sequence[int]) -> Cuts:
        return self.cuts if self.graph.leaves(nodes, "input") & self.graph.given.keys() else ()

    def _finite(self, prover: Prover, what: str, nodes: Sequence[int], region: Box) -> None:
        prover.finite(what, nodes, region, self._cuts_for(nodes))

    def _near_both(self, nodes: Sequence[int]) -> list[int]:
        near = (node for each in (self.upper, self.lower) for node in each.spread(_NEARBY).at(nodes))
        return list(dict.fromkeys(near))

    def _check_diffusion(self, prover: Prover) -> None:
        """One that need only be semidefinite has passed `check_form`."""
        equation, is_steady = self.equation, not self.setting.domain.time
        if equation.is_degenerate:
            return
        claim = f"the equation is {'elliptic' if is_steady else 'parabolic'}"
        for each in (
            [self._between] if is_steady else [self.upper.spread(_NEARBY), self.lower.spread(_NEARBY)]
        ):
            entries = each.at([entry for row in equation.diffusion for entry in row])
            prover.definite(claim, entries, self.setting.region.part, cuts=self._cuts_for(entries))

    def _check_origin(self, prover: Prover) -> None:
        equation, f, r = self.equation, self.graph.apply, self.graph.input(0)
        by_slope, by_value = (equation.slope(equation.equation.node, *k) for k in ([0], []))
        by_value = f("mul", r, by_value) if self.setting.domain.time else by_value
        by_slope, diffusion = f("mul", r, by_slope), equation.diffusion[0][0]
        near = self._near_both([by_slope, by_value, diffusion])
        self._finite(prover, "the equation's coefficients at the origin", near, self._origin)
        slopes = [f("div", each.jets[equation.orders(0)], r) for each in (self.upper, self.lower)]
        self._finite(prover, "the curvature of a barrier at the origin", slopes, self._origin)
        totals = self._near_both([f("sub", diffusion, by_slope)])
        prover.positive("the origin is a regular point", totals, self._origin, cuts=self._cuts_for(totals))

    def _check_centre(self, prover: Prover) -> None:
        """In Cartesian coordinates the coefficients are bounded, and isotropic at the centre."""
        equation, f, r = self.equation, self.graph.apply, self.graph.input(0)
        (radial, mixed), (_, angular) = equation.diffusion
        by_radius, by_angle, by_value = (equation.slope(equation.equation.node, *k) for k in ([0], [1], []))
        nodes = [f("div", f("sub", radial, angular), r), f("div", mixed, r), f("mul", r, by_angle), by_value]
        nodes.append(f("add", by_radius, f("div", angular, r)))
        self._finite(
            prover, "the equation's coefficients at the centre", self._near_both(nodes), self._origin
        )

    def _check_far_coefficients(self, prover: Prover) -> None:
        """They must be bounded out to infinity. At an origin, their poles have passed its own check."""
        for row in [self.equation.equation, *self.equation.walls]:
            region = self._region(row)
            if self.equation.has_origin and not row.face:
                region = with_side(region, 0, (self.cuts[0][1], region[0][1]))
            self._finite(
                prover, f"the slopes of {row.name}", self._near_both(list(row.slopes.values())), region
            )

    def _check_band(self, prover: Prover) -> None:
        """The barriers are ordered. Between them each row is Lipschitz, and meets Nagumo's condition."""
        equation, value = self.equation, self.equation.orders()
        width = self.graph.apply("sub", self.upper.jets[value], self.lower.jets[value])
        prover.positive("the barriers are ordered", [width], self.setting.region.part, cuts=self.cuts)
        for row in equation.rows:
            slopes = [equation.slope(row.node)] if equation.has_origin else list(row.slopes.values())
            if not row.face and not equation.is_semilinear:
                slopes.append(equation.slope(equation.slope(row.node, 0), 0))
            nodes = self._between.at(slopes) + [self._between.row(row)] * (not equation.is_linear)
            self._finite(prover, f"{row.name} between the barriers", nodes, self._region(row))
