"""Equations of first order on one axis, as q(u)_t + F(u)_x + B(u) u_x = S(u). Each part may hold x and t.

Across a shock it matters which quantity is conserved, so q and F are read as they were written. What was
written out, such as u u_x, is in B.
"""

import numpy as np

from asys_mcp.domain.boundary import walls
from asys_mcp.domain.quadrature import gauss_panels
from asys_mcp.expression import Array, interpret
from asys_mcp.problem.model import Jet
from asys_mcp.validation.records import NoReference
from asys_mcp.validation.solvers.system import System


def is_law(system: System) -> bool:
    """Whether the equations are of first order, local, and linear in the derivatives."""
    problem = system.problem
    if system.dimension > 1 or not problem.evolution or len(system.slots) > len(problem.components):
        return False
    if not system.is_plain:
        return False
    if problem.is_nonlocal or max(system.order(component, 0) for component, _ in system.slots) != 1:
        return False
    slopes = {i for i, jet in system.jets(system.rates).items() if any(jet.orders)}
    speeds = [node for index in slopes for node in system.partials(system.rates, index)]
    fluxes = [flux.derivatives[flux.order - 1] for balance in system.balances for flux in balance.fluxes]
    has_rates = any(jet.time_order for jet in system.jets([c.node for c in system.conditions]).values())
    return not has_rates and not slopes & system.jets(speeds + fluxes).keys()


def refuse_inner_conditions(system: System) -> None:
    """Waves enter only at the ends. If those have their data, an inner condition may fit a constant."""
    ends = [face.at for face in walls(system.domain)]
    inner = [condition for condition in system.conditions if condition.at not in ends]
    if inner and not (system.problem.unknowns and (len(inner) < len(system.conditions) or not ends)):
        raise NoReference(f"`{inner[0].text}` is stated inside the domain, not at its boundary")


class Law:
    """Vectors and matrices are lists of nodes, a matrix one column after another."""

    def __init__(self, system: System) -> None:
        self.system, self.count = system, len(system.slots)
        graph, components = system.graph, range(self.count)
        self.values, slopes, rates = (
            [system.index(Jet.of(system.domain, c, [space], time)) for c in components]
            for space, time in ((0, 0), (1, 0), (0, 1))
        )
        rests = [balance.rest for balance in system.balances]
        self.flux = [graph.sum(f.derivatives[f.order - 1] for f in b.fluxes) for b in system.balances]
        self.mass, self.transport = self.jacobian(rests, rates), self.jacobian(rests, slopes)
        self.speeds = [graph.apply("neg", node) for node in self.jacobian(system.rates, slopes)]
        """The matrix A of u_t + A u_x = ..., whose eigenvalues are the speeds of the waves."""
        self.density = self._density()
        still = system.substituted(rests, {graph.input(index): graph.zero for index in slopes + rates})
        ageing = system.partials(self.density, system.domain.columns("time")[0])
        self.source = [graph.apply("sub", a, b) for a, b in zip(ageing, still, strict=True)]

    def jacobian(self, nodes: list[int], symbols: list[int]) -> list[int]:
        return [node for symbol in symbols for node in self.system.partials(nodes, symbol)]

    def _density(self) -> list[int]:
        """(h u)_t reaches us as h u_t + u h_t. Its factors M give q as the integral of M(s u) u ds."""
        system, graph = self.system, self.system.graph
        u = [graph.input(index) for index in self.values]
        density = [graph.zero] * self.count
        for share, weight in zip(
            *gauss_panels(np.array([0.0, 1.0]), 6 if system.jets(self.mass) else 1), strict=True
        ):
            scaled = system.substituted(
                self.mass, {node: graph.apply("mul", graph.const(share), node) for node in u}
            )
            for number, entry in enumerate(scaled):
                column, row = divmod(number, self.count)
                term = graph.apply("mul", graph.apply("mul", graph.const(weight), entry), u[column])
                density[row] = graph.apply("add", density[row], term)
        return density

    def at(self, nodes: list[int], x: Array, t: Array | float, u: Array) -> Array:
        rows = self.system.inputs(x[None], t)
        rows[self.values] = u
        return interpret(self.system.graph, nodes, rows)

    def matrices(self, nodes: list[int], x: Array, t: float, u: Array) -> Array:
        """`[point, row, column]`."""
        return self.at(nodes, x, t, u).reshape(self.count, -1, len(x)).T

    def conditions(self, place: float) -> list[int]:
        """Those on the values at an end. One on a slope only says that waves leave."""
        system = self.system
        stated = [c.node for c in system.conditions if c.at == place]
        return [node for node in stated if system.jets([node]).keys() <= set(self.values)]
