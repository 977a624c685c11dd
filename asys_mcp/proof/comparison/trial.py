"""A barrier as nodes of the graph, and the equation's expressions at it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from flint import arb

from asys_mcp.expression import Array
from asys_mcp.expression.enclosure.splines import Knots, Spline, SplineDerivative
from asys_mcp.proof.comparison.collocation import Collocation
from asys_mcp.proof.comparison.equation import Orders, Row, ScalarEquation

Jets = dict[Orders, int]


@dataclass(frozen=True)
class Trial:
    """A function, by the nodes of its derivatives."""

    equation: ScalarEquation
    jets: Jets
    flat: Jets = field(default_factory=dict)
    """On a disc, the derivatives of its part that is flat at the centre."""
    rest: int | None = None
    """On a disc, what the derivatives of its other part add to the equation."""

    def at(self, nodes: Sequence[int]) -> list[int]:
        equation = self.equation
        found = equation.graph.substituted(nodes, {equation.jets[k]: node for k, node in self.jets.items()})
        return list(map(equation.setting.without_poles, found))

    def row(self, row: Row) -> int:
        """A disc's equation is linear in the derivatives, and its poles cancel for each part by itself."""
        if row.face or self.rest is None:
            return self.at([row.node])[0]
        (flat,) = replace(self, jets=self.jets | self.flat).at([row.node])
        return self.equation.graph.apply("add", flat, self.rest)

    def spread(self, radius: float) -> "Trial":
        """With any value and first derivatives that are within a distance of its own."""
        graph = self.equation.graph
        near = {
            k: graph.apply("add", v, graph.number(arb(0, radius))) for k, v in self.jets.items() if sum(k) < 2
        }
        return replace(self, jets=self.jets | near)

    def towards(self, other: "Trial") -> "Trial":
        """Any function on the segment to another."""
        graph = self.equation.graph
        f, share = graph.apply, graph.number(arb(0).union(arb(1)))

        def between(a: int, b: int) -> int:
            return f("add", a, f("mul", share, f("sub", b, a)))

        def mixed(ours: Jets, theirs: Jets) -> Jets:
            return {k: between(node, theirs[k]) for k, node in ours.items()}

        rest = None if self.rest is None or other.rest is None else between(self.rest, other.rest)
        return Trial(self.equation, mixed(self.jets, other.jets), mixed(self.flat, other.flat), rest)


def trial(collocation: Collocation, coefficients: Array) -> Trial:
    """The base plus the spline with these free coefficients."""
    if collocation.disc:
        return _on_disc(collocation, *collocation.disc.split(coefficients))
    graph = collocation.equation.graph
    own = _jets(collocation.equation, Spline(collocation.knots, collocation.all_coefficients(coefficients)))
    jets = {k: graph.apply("add", graph.derivative(collocation.base, k), node) for k, node in own.items()}
    return Trial(collocation.equation, jets)


def _jets(equation: ScalarEquation, spline: Spline) -> Jets:
    return {k: equation.graph.supplied(SplineDerivative(spline, k)) for k in equation.derivatives}


def _on_disc(collocation: Collocation, coefficients: Array, amplitudes: Array) -> Trial:
    """A disc is periodic, so its base is zero."""
    equation, graph, f = collocation.equation, collocation.equation.graph, collocation.equation.graph.apply
    (radius, angle, *others), slopes = collocation.knots, equation.equation.slopes
    coefficients = collocation.all_coefficients(coefficients)
    coefficients[:2] = coefficients[0, 0]  # The ties of the angle's ends round.
    flat = _jets(equation, Spline(collocation.knots, coefficients))
    constant = [Knots(each.edges[[0, -1]], 0, -1, each.ends) for each in (radius, angle)]
    jets, rest = dict(flat), graph.zero
    for name, own in zip(("cos", "sin"), np.moveaxis(amplitudes, -1, 0), strict=True):
        wave = f("mul", graph.input(0), f(name, graph.input(1)))
        amplitude = _jets(equation, Spline([*constant, *others], own[None, None]))
        in_space = {k: graph.derivative(wave, k[:2]) for k in jets}
        later = {k: amplitude[0, 0, *k[2:]] for k in jets}
        jets = {k: f("add", node, f("mul", later[k], in_space[k])) for k, node in jets.items()}
        for factor in dict.fromkeys(later[k] for k in slopes if any(k)):
            terms = (
                f("mul", slope, in_space[k]) for k, slope in slopes.items() if any(k) and later[k] == factor
            )
            rest = f("add", rest, f("mul", factor, equation.setting.without_poles(graph.sum(terms))))
    return Trial(equation, jets, {k: node for k, node in flat.items() if any(k)}, rest)
