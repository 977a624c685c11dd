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
from asys_mcp.expression.enclosure.splines import Knots, Spline, SplineDerivative
from asys_mcp.proof.distance import Enclosure, distance
from asys_mcp.proof.ode.flow import Flow
from asys_mcp.proof.ode.tube import DEGREE, Tube, TubeSearch
from asys_mcp.proof.prover import Prover, digits_lost
from asys_mcp.proof.records import ErrorBound, Unproved, lowest

_TOLERANCES = (1e-8, 1e-11, 3e-13)
"""Of the centre's defect, as a share of the equation's terms. The next is tried if one is too coarse."""
_LAST_RESORT = 1e-4
"""For data that are not smooth."""
_SHARP = 1.5


def by_ellipsoids(prover: Prover, flow: Flow) -> ErrorBound:
    found, troubles = list[ErrorBound](), list[Unproved]()
    for tolerance in (*_TOLERANCES, _LAST_RESORT):
        if found and (tolerance == _LAST_RESORT or found[-1].is_within(_SHARP)):
            break
        try:
            tube = TubeSearch(flow, tolerance).tube(prover.share(0.4))
            found.append(_Verification(flow, tube).bound(prover, tolerance))
        except Unproved as error:
            troubles.append(error)
    return lowest(found, troubles)


class _Verification:
    def __init__(self, flow: Flow, tube: Tube) -> None:
        self.flow, self.tube, self.setting, self.graph = flow, tube, flow.setting, flow.setting.graph
        self.alpha, self.cuts = self.graph.double(flow.alpha), [tube.edges.tolist()]
        self.knots = Knots(tube.edges, DEGREE, 0, self.setting.region.ends[0])
        self.span = span = range(len(flow.jets))
        self.y, self.y_slope = zip(*map(self._spline, tube.centre.T), strict=True)
        entries = {(i, j): self._spline(tube.matrix[:, i, j]) for i in span for j in span[i:]}
        self.p, self.p_slope = (
            [[entries[min(i, j), max(i, j)][k] for j in span] for i in span] for k in (0, 1)
        )
        self.radii = [self.graph.apply("sqrt", self.p[i][i]) for i in span]

    def _spline(self, coefficients: Array) -> list[int]:
        spline = Spline([self.knots], coefficients)
        return [self.graph.supplied(SplineDerivative(spline, (order,))) for order in (0, 1)]

    def _at(self, state: list[int], nodes: list[int]) -> list[int]:
        return self.graph.substituted(nodes, dict(zip(self.flow.inputs, state, strict=True)))

    def _check_start(self, prover: Prover) -> None:
        f, setting = self.graph.apply, self.setting
        e = [f("sub", *pair) for pair in zip(self.flow.initial, self.y, strict=True)]
        inside = [f("sub", self.p[i][j], f("mul", e[i], e[j])) for i in self.span for j in self.span]
        start = setting.region.on([setting.region.start])
        prover.definite("the initial data lie in the tube", inside, start, cuts=self.cuts)

    def _check_invariance(self, prover: Prover, digits: float) -> None:
        graph, f, flow, span, region = (
            self.graph,
            self.graph.apply,
            self.flow,
            self.span,
            self.setting.region.part,
        )
        anywhere = [
            f("add", y, f("mul", graph.number(arb(0, 1)), r)) for y, r in zip(self.y, self.radii, strict=True)
        ]
        prover.finite("the equation in the tube", self._at(anywhere, flow.rates), region, self.cuts)
        gram = [
            graph.sum(f("mul", *pair) for pair in zip(a, b, strict=True))
            for a in flow.masses
            for b in flow.masses
        ]
        prover.definite(
            "the equations determine the derivatives", self._at(anywhere, gram), region, cuts=self.cuts
        )
        jacobian = self._at(anywhere, flow.jacobian)
        defect = [
            f("sub", *pair) for pair in zip(self.y_slope, self._at(list(self.y), flow.rates), strict=True)
        ]

        def entry(i: int, j: int) -> int:
            pairs = itertools.product([(i, j), (j, i)], span)
            turning = graph.sum(f("mul", jacobian[a * len(span) + k], self.p[k][b]) for (a, b), k in pairs)
            growth = f(
                "mul", graph.const(-self.setting.region.start.normal), f("sub", self.p_slope[i][j], turning)
            )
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
            **found.recorded,
            theorem="the theorem of Picard and Lindelöf, with an invariant tube of ellipsoids",
            solution="The solution exists, is unique, and",
            exists=True,
            is_unique=True,
            hypotheses=[
                "The equations can be solved for their highest derivatives, and are Lipschitz in the tube.",
                f"The initial data lie in a tube of ellipsoids, made of splines of degree {DEGREE} on "
                f"{len(tube.edges) - 1} steps.",
                "The tube meets Lyapunov's matrix inequality, so that no solution can leave it.",
            ],
            remarks=["The bound holds for each real component, but not for its derivative."]
            * (len(self.span) > 1),
        )
