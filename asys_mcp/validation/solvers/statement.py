"""What the least-squares solver reads from a problem on one axis, whatever its elements are."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from asys_mcp.expression import Array, differentiate, interpret
from asys_mcp.problem.model import Coordinate, Nonlocal, Unknown
from asys_mcp.validation.records import NoReference
from asys_mcp.validation.solvers import features, interfaces
from asys_mcp.validation.solvers.counting import has_open_parity
from asys_mcp.validation.solvers.elements import MARKED_TERMS, Elements, Stretch
from asys_mcp.validation.solvers.floating import floating
from asys_mcp.validation.solvers.system import System

HOLE = 1e-14
"""In s, the radius that is left out around a point source."""
_FLATTEST = 3  # Beside a mark, a solution is followed in relative terms while it vanishes like this power.
_SEARCHED = 1e4  # Steps in the data are looked for within so many scales.


@dataclass(frozen=True)
class Demand:
    """`node` vanishes at one place."""

    node: int
    at: float
    is_plain: bool = False
    """Whether it is weighed by the solution's typical size, and not by the size at that place."""


class Statement:
    def __init__(self, system: System) -> None:
        self.system, self.problem = system, system.problem
        self.stretch = Stretch.of(system.domain)
        self.orders = [system.order(component, 0) for component, _ in system.slots]
        self.smooth_places = [each.at[0][1] for each in self.problem.branch if each.kind == "smooth"]
        self.is_nonlocal = not self._is_local(system.rates)
        """Whether the equations are, and not only the conditions."""
        self.zeros = max((selector.count for selector in self.problem.branch), default=0)
        self.bases: list[int] = []
        """What holds a field and stands under a root."""
        self.equations = self._clamped(system.rates)
        self._partials: dict[tuple[int, int], int] = {}

    def _is_local(self, nodes: Sequence[int]) -> bool:
        return not any(isinstance(self.system.symbols[i], Nonlocal) for i in self.system.reads(nodes))

    def _clamped(self, nodes: Sequence[int]) -> list[int]:
        """A root of a negative number is taken for 0, since round-off has either sign in a tail."""
        graph = self.system.graph
        copies: dict[int, int] = {}
        for position in graph.reachable(nodes):
            op, args, _ = graph.nodes[position]
            new = [copies[arg] for arg in args]
            is_root = op == "sqrt" or (op == "pow" and (graph.value(args[1]) or 0) % 1 != 0)
            if is_root and self.system.jets(args[:1]):
                self.bases.append(new[0])
                new[0] = graph.apply("max", new[0], graph.zero)
            copies[position] = graph.apply(op, *new) if args else position
        return [copies[node] for node in nodes]

    def partial(self, node: int, symbol: int) -> int:
        if (node, symbol) not in self._partials:
            self._partials[node, symbol] = self.system.partials([node], symbol)[0]
        return self._partials[node, symbol]

    @cached_property
    def conditions(self) -> list[Demand]:
        """The stated ones, and those of a free constant, a parity and a point source."""
        system = self.system
        stated = [Demand(c.node, c.at, math.isinf(c.at)) for c in system.conditions if c.at is not None]
        pins = [Demand(system.jet(component), self._anywhere) for component in floating(self.problem)]
        absent = [
            Demand(system.jet(component, [order]), 0.0)
            for component, sign in enumerate(self.problem.parity if has_open_parity(self.problem) else ())
            for order in range(sign > 0, abs(sign) * self.orders[component], 2)
        ]
        return (
            stated
            + self._levelling(stated)
            + pins
            + absent
            + (self._outflow() if self.problem.point_sources else [])
        )

    def _levelling(self, stated: Sequence[Demand]) -> list[Demand]:
        """What has a limit other than 0 stops changing. A faster power could just cross it at the cut."""
        system, graph = self.system, self.system.graph
        zero = np.zeros((len(system.symbols), 1))
        limits = [
            demand
            for demand in stated
            if math.isinf(demand.at)
            and self._is_local([demand.node])
            and 0 not in system.reads([demand.node])
            if interpret(graph, [demand.node], zero).any()
        ]
        return [Demand(self._derivative(demand.node), demand.at) for demand in limits]

    def _outflow(self) -> list[Demand]:
        """Over the hole, the derivative of the flux and the source add up to zero."""
        system, problem, demands = self.system, self.problem, []
        if set(self.orders) != {2}:
            raise NoReference("a point source at the origin needs equations of second order")
        for equation, balance in zip(system.owned, system.balances, strict=True):
            terms = [flux.derivatives[flux.order - 1] for flux in balance.fluxes]
            for index, jet in system.jets([balance.rest]).items():  # A bare u_rr is the derivative of u_r.
                if jet.orders[0] == 2:
                    slope = system.jet(jet.component, [1])
                    terms.append(system.graph.apply("mul", self.partial(balance.rest, index), slope))
            terms += [
                node
                for source, node in zip(problem.point_sources, system.strengths, strict=True)
                if source.equation == equation
            ]
            demands += [Demand(system.graph.sum(terms), HOLE * self.stretch.scale)] * bool(terms)
        return demands

    @property
    def _anywhere(self) -> float:
        return self.problem.axes[0].linear(0.37)

    @cached_property
    def breaks(self) -> Array:
        """In s, the steps and kinks of the coefficients and sources."""
        system, axis = self.system, self.problem.axes[0]
        found = system.equation_breaks[0]
        if not axis.is_bounded:
            wide = features.breaks(
                system.graph, system.equations, axis.cut(_SEARCHED * self.stretch.scale), 0
            )
            found = np.union1d(
                found, wide[np.abs(wide[:, None] - found).min(axis=1, initial=np.inf) > 1e-9 * axis.length]
            )
        return self.stretch.coordinate(found)

    @cached_property
    def ranges(self) -> tuple[float, float]:
        """The ends in s. An infinite one comes nearer if the coefficients overflow, as exp(x) does."""
        system, ends = self.system, []
        sought = [i for i in system.reads(system.rates) if not isinstance(system.symbols[i], Coordinate)]
        nodes = [*system.rates, *(self.partial(node, index) for node in system.rates for index in sought)]
        for end in self.stretch.ends:
            s = np.sign(end) * np.geomspace(2, 120, 200)
            inputs = system.inputs(self.stretch.place(s)[None], 0.0)
            inputs[sought] = 0.3
            is_tame = np.abs(interpret(system.graph, nodes, inputs)).max(axis=0) < 1e250
            ends.append(
                end if math.isfinite(end) or is_tame.all() or not is_tame[0] else s[np.argmin(is_tame) - 1]
            )
        return max(ends[0], HOLE) if self.problem.point_sources else ends[0], ends[1]

    @cached_property
    def continuous(self) -> list[tuple[int, int]]:
        """What is continuous between elements: a derivative, and what takes its place at a break."""
        return [
            (self.system.jet(component, [order]), written)
            for component, nodes in enumerate(interfaces.continuous(self.system, 0))
            for order, written in enumerate(nodes)
        ]

    @cached_property
    def marks(self) -> Array:
        """In s, where the solution is to be smooth, or a condition has the order of the equations."""
        singular = [
            demand.at
            for demand in self.conditions
            for jet in self.system.jets([demand.node]).values()
            if math.isfinite(demand.at) and jet.orders[0] >= max(self.orders[jet.component], 1)
        ]
        return np.unique(self.stretch.coordinate(np.array([*singular, *self.smooth_places])))

    @cached_property
    def smoothness(self) -> list[Demand]:
        """Where a solution is smooth, the derivatives of the equations hold too, and those of its parity.

        A power such as x^(5 + e) is so near a polynomial that collocation alone would find e only to 1e-6.
        These rows are Taylor's recurrence, in which the coefficient of x^5 is multiplied by e itself.
        """
        system, demands = self.system, []
        for at in self.smooth_places:
            inputs = np.full((len(system.symbols), 1), 0.3)
            inputs[0] = at
            for node in system.rates:
                if self._is_local([node]) and np.isfinite(interpret(system.graph, [node], inputs)).all():
                    for _ in range(MARKED_TERMS - max(self.orders)):
                        demands.append(Demand(node, at, is_plain=True))
                        node = self._derivative(node)
            for component, sign in enumerate(self.problem.parity if at == 0 else ()):
                absent = range(sign > 0, MARKED_TERMS, 2) if sign else ()
                demands += [Demand(system.jet(component, [order]), at, is_plain=True) for order in absent]
        return demands

    def held(self, constants: Mapping[str, float]) -> list[Demand]:
        """That the constants keep these values."""
        system, graph, guesses = self.system, self.system.graph, self.problem.unknowns
        leaves = {name: graph.input(system.index(Unknown(name, guesses[name]))) for name in constants}
        return [
            Demand(graph.apply("sub", leaves[n], graph.const(v)), self._anywhere)
            for n, v in constants.items()
        ]

    def _derivative(self, node: int) -> int:
        system, graph = self.system, self.system.graph
        jets = system.jets([node]).items()
        seeds = {graph.input(i): system.jet(jet.component, [jet.orders[0] + 1]) for i, jet in jets}
        return differentiate(graph, [node], seeds | {graph.input(0): graph.one})[0]

    def sizes(self, constants: Mapping[str, float]) -> Array:
        """A constant that passes through zero keeps a hundredth of the size of its first guess."""
        guesses = self.problem.unknowns
        return np.array(
            [max(abs(value), (abs(guesses[name]) or 1) / 100) for name, value in constants.items()]
        )

    def typical(self, elements: Elements, fields: Array) -> Array:
        """Each component's size near the centre. A square's growth does not count, nor a source's peak."""
        far = self.stretch.distance(elements.edges)
        discount = np.maximum(far[:-1], far[1:]) ** -2.0
        if self.problem.point_sources:
            discount *= elements.edges[1:].clip(0, 1) ** self.problem.axes[0].power
        sizes = (elements.bounds_of(fields) * discount).max(axis=-1)
        return np.maximum(sizes, 1e-6 * sizes.max()) if sizes.any() else np.ones(len(sizes))

    def floor(self, elements: Elements) -> Array:
        """In each element, the share of the typical size below which errors are no longer relative.

        It falls like 1/x if a field is integrated, by an operator or by another field's equation, so that
        round-off does not add up along a tail. So it does in a nonlinear equation, where x^2 u^4 may matter.
        """
        lower, upper = elements.edges[:-1], elements.edges[1:]
        first = [symbol.operators[0] for symbol in self.system.symbols if isinstance(symbol, Nonlocal)]
        falls = len(self.orders) > 1 or any("hilbert" not in name for name in first)
        falls |= self.system.may_branch and not self.is_nonlocal
        power = falls * (1 + self.problem.axes[0].power)
        floor = self.stretch.distance(np.clip(0, lower, upper)) ** -float(power)
        for mark in self.marks:
            floor = floor * np.maximum(np.abs(lower - mark), np.abs(upper - mark)).clip(0, 1) ** _FLATTEST
        return floor

    def envelope(self, elements: Elements, fields: Array) -> Array:
        """The size `[component, element]` to which errors are relative."""
        return np.maximum(
            elements.bounds_of(fields), np.outer(self.typical(elements, fields), self.floor(elements))
        )
