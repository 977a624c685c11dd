"""The verification of a tube of ellipsoids about a spline Y, and the bound that follows.

The difference e = y - Y obeys e' = J e - r, where r = Y' - f(t, Y) and J is a mean of f's Jacobian. It stays
within e·P⁻¹e < 1 if it starts there and

P' - J P - P Jᵀ - α P - r rᵀ/α is positive definite

for every Jacobian in the tube. `docs/proofs.md` has the proof. Unlike a box, an ellipsoid turns with the
flow, so the bound grows only as errors truly do.
"""

import itertools

from flint import arb

from asys_mcp.expression import Array
from asys_mcp.expression.enclosure.balls import with_side
from asys_mcp.expression.enclosure.splines import Spline, SplineDerivative
from asys_mcp.proof.distance import Enclosure, distance
from asys_mcp.proof.ode.flow import Flow
from asys_mcp.proof.ode.tube import DEGREE, Tube, TubeSearch
from asys_mcp.proof.prover import Prover, digits_lost
from asys_mcp.proof.records import ErrorBound, OutOfTime, Unproved

_TOLERANCES = (1e-8, 1e-11, 3e-13)
"""Of the centre's defect, as a share of the equation's terms.

Each is tried if the one before is too coarse.
"""
_SHARP = 1.5


def by_ellipsoids(prover: Prover, flow: Flow) -> ErrorBound:
    found, trouble = list[ErrorBound](), None
    for tolerance in _TOLERANCES:
        try:
            search = TubeSearch(flow, tolerance)
            found.append(
                _Verification(flow, search.tube(prover.share(0.4)), search.alpha).bound(prover, tolerance)
            )
        except Unproved as error:
            trouble = trouble or error
            if isinstance(error, OutOfTime):
                break
        if found and (found[-1].bound or 0) <= _SHARP * (found[-1].at_least or 0):
            break
    if trouble and not found:
        raise trouble
    return min(found, key=lambda each: each.bound or 0)


class _Verification:
    def __init__(self, flow: Flow, tube: Tube, alpha: float) -> None:
        self.flow, self.tube, self.setting, self.graph = flow, tube, flow.setting, flow.setting.graph
        self.alpha, self.cuts = self.graph.double(alpha), [tube.knots.edges.tolist()]
        self.span = span = range(len(flow.jets))
        self.y, self.y_slope = zip(*map(self._spline, tube.centre.T), strict=True)
        entries = {(i, j): self._spline(tube.matrix[:, i, j]) for i in span for j in span[i:]}
        self.p, self.p_slope = (
            [[entries[min(i, j), max(i, j)][k] for j in span] for i in span] for k in (0, 1)
        )
        self.radii = [self.graph.apply("sqrt", self.p[i][i]) for i in span]

    def _spline(self, coefficients: Array) -> list[int]:
        spline = Spline([self.tube.knots], coefficients)
        return [self.graph.supplied(SplineDerivative(spline, (order,))) for order in (0, 1)]

    def _at(self, state: list[int], nodes: list[int]) -> list[int]:
        return self.graph.substituted(nodes, dict(zip(self.flow.inputs, state, strict=True)))

    def _check_start(self, prover: Prover) -> None:
        f, setting = self.graph.apply, self.setting
        e = [f("sub", *pair) for pair in zip(self.flow.initial, self.y, strict=True)]
        inside = [f("sub", self.p[i][j], f("mul", e[i], e[j])) for i in self.span for j in self.span]
        start = with_side(setting.region, 0, setting.side_at(setting.start))
        prover.definite("the initial data lie in the tube", inside, start, cuts=self.cuts)

    def _check_invariance(self, prover: Prover, digits: float) -> None:
        graph, f, flow, span, region = self.graph, self.graph.apply, self.flow, self.span, self.setting.region
        anywhere = [
            f("add", y, f("mul", graph.number(arb(0, 1)), r)) for y, r in zip(self.y, self.radii, strict=True)
        ]
        prover.finite("the equation in the tube", self._at(anywhere, flow.rates), region, self.cuts)
        jacobian = self._at(anywhere, flow.jacobian)
        defect = [
            f("sub", *pair) for pair in zip(self.y_slope, self._at(list(self.y), flow.rates), strict=True)
        ]

        def entry(i: int, j: int) -> int:
            pairs = itertools.product([(i, j), (j, i)], span)
            turning = graph.sum(f("mul", jacobian[a * len(span) + k], self.p[k][b]) for (a, b), k in pairs)
            growth = f("mul", graph.const(-self.setting.start.normal), f("sub", self.p_slope[i][j], turning))
            force = f("div", f("mul", defect[i], defect[j]), self.alpha)
            return f("sub", growth, f("add", f("mul", self.alpha, self.p[i][j]), force))

        matrix = [entry(*sorted((i, j))) for i in span for j in span]
        prover.definite("the solution cannot leave the tube", matrix, region, digits, self.cuts)

    def bound(self, prover: Prover, tolerance: float) -> ErrorBound:
        f, setting, tube = self.graph.apply, self.setting, self.tube
        self._check_start(prover)
        digits = digits_lost(tolerance, 1.0)
        self._check_invariance(prover.share(0.8), digits)
        values = [i for i, jet in enumerate(self.flow.jets) if not jet.time_order]
        enclosures = [
            Enclosure(field, f("sub", self.y[i], self.radii[i]), f("add", self.y[i], self.radii[i]))
            for field, i in zip(setting.fields, values, strict=True)
        ]
        found = distance(prover, enclosures, self.cuts, digits, 0.0)
        return ErrorBound(
            **found.model_dump(),
            theorem="the theorem of Picard and Lindelöf, with an invariant tube of ellipsoids",
            solution="The solution exists, is unique, and",
            hypotheses=[
                "The equations can be solved for their highest derivatives, and are Lipschitz in the tube.",
                f"The initial data lie in a tube of ellipsoids, made of splines of degree {DEGREE} on "
                f"{len(tube.knots.edges) - 1} steps.",
                "The tube meets Lyapunov's matrix inequality, so that no solution can leave it.",
            ],
            remarks=["The bound holds for each real component."] * (len(values) > 1),
        )
