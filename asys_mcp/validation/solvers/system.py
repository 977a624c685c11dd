"""A problem as a system that is of first order in time, y_t = F(y), or as F(y) = 0 if it has no time.

Equations that cannot be solved for their time derivatives stay as G(y, y_t) = 0.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from scipy.optimize import linear_sum_assignment

from asys_mcp.domain.points import mesh
from asys_mcp.expression import Array, Graph, differentiate, interpret
from asys_mcp.expression.overflow import without_overflow
from asys_mcp.problem.model import Coordinate, Jet, Nonlocal, Problem, Symbol, Unknown
from asys_mcp.problem.system import Balance, system_of
from asys_mcp.validation.grid import evaluate_nearby
from asys_mcp.validation.records import NoReference
from asys_mcp.validation.solvers import features
from asys_mcp.validation.solvers.counting import square_conditions
from asys_mcp.validation.solvers.floating import is_plane_eigenproblem


class System:
    """The rows of the state are `slots`: every component, then the velocities of those of second order.

    The graph is private. In it the unknown constants have their true values, except those in `free`, which
    are found with the fields.
    """

    def __init__(self, problem: Problem, truths: Mapping[str, float]) -> None:
        self.problem, self.domain, self.truths = problem, problem.domain, truths
        self.dimension = self.domain.dimension
        self.graph = Graph()
        self.symbols: list[Symbol] = [Coordinate(column) for column in range(len(problem.coordinates))]
        self.has_modes = is_plane_eigenproblem(problem)
        """Whether its solutions are eigenfunctions in a plane, which may have others beside them."""
        stated, self.free = square_conditions(
            problem, {**problem.unknowns, **truths} if self.has_modes else truths
        )
        self.free = list(problem.unknowns) if self.has_modes else self.free

        def own(node: int) -> int:
            return self._adopt(problem.graph, problem.symbols, node)

        self.is_profile = self.dimension == 1 and self.domain.time is None
        conditions = [replace(condition, node=own(condition.node)) for condition in stated]
        self.off_faces = [c for c in conditions if (c.pins or c.is_global) and not self.is_profile]
        """Pins and integrals, which no face of a grid takes."""
        self.conditions = [condition for condition in conditions if condition not in self.off_faces]
        self.slots = [(component, 0) for component in range(len(problem.components))]
        self.slots += [(component, 1) for component, e in enumerate(problem.evolution) if e.order == 2]
        residuals = [own(equation.residual) for equation in problem.equations]
        self.residuals, self.strengths = residuals, [own(source.strength) for source in problem.point_sources]
        self.owned = self._assign(residuals)
        """For each component, the equation that holds its highest derivatives in space."""
        self.rates: list[int] = []
        """Each slot's time derivative, if it `is_rate`, and else the residual of its equation."""
        self.is_rate: list[bool] = []
        self.initial: list[int] = []
        for component, order in self.slots:
            evolution = problem.evolution[component] if problem.evolution else None
            is_last = evolution is None or order + 1 >= evolution.order
            if not is_last:
                self.rates.append(self.jet(component, (), 1))
            elif evolution and problem.is_explicit:
                self.rates.append(own(evolution.rate))
            else:
                self.rates.append(residuals[self.owned[component]])
            self.is_rate.append(not is_last or (evolution is not None and problem.is_explicit))
            if evolution:
                self.initial.append(own(evolution.initial[order]) if evolution.order else self.graph.zero)
        self.place: int | None = None
        """If the grid moves with an interface, where a node is, as a function of its first place and time."""
        self.singular: list[int] = []
        """With point sources, the part of each component that is known. The state is the rest."""

    def singular_values(self, points: Array) -> Array | float:
        return interpret(self.graph, self.singular, points) if self.singular else 0.0

    @property
    def is_plain(self) -> bool:
        """Whether it has no constraint, pin, integral condition or point source."""
        return self.problem.is_explicit and not (self.off_faces or self.problem.point_sources)

    def evaluator(self, nodes: Sequence[int]) -> Callable[[Array], Array]:
        """From inputs to the nodes' values. Far out on an unbounded axis, no exponential overflows."""
        if self.domain.is_bounded or self.is_profile:
            return partial(interpret, self.graph, nodes)
        graph = Graph()
        return partial(
            interpret, graph, without_overflow(graph, self.graph, nodes, self.domain.columns("space"))
        )

    def _adopt(self, graph: Graph, symbols: Sequence[Symbol], node: int) -> int:
        def stand_in(position: int) -> int | None:
            op, _, index = graph.nodes[position]
            if op != "input":
                return None
            symbol = symbols[int(index)]
            if isinstance(symbol, Unknown) and symbol.name not in self.free:
                return self.graph.const(self.truths[symbol.name])
            if isinstance(symbol, Nonlocal):
                symbol = replace(symbol, operand=self._adopt(graph, symbols, symbol.operand))
            return self.graph.input(self.index(symbol))

        return self.graph.copy(graph, [node], stand_in)[node]

    def _assign(self, residuals: Sequence[int]) -> list[int]:
        orders = np.eye(len(residuals)) / 100  # A tie keeps the stated order.
        for equation, residual in enumerate(residuals):
            for jet in self.jets([residual]).values():
                weight = (1 + sum(jet.space_orders)) ** 2 + (jet.component == equation) / 100
                weight += 100 * (self.is_highest(jet) and not self.problem.is_explicit)
                orders[jet.component, equation] = max(orders[jet.component, equation], weight)
        return linear_sum_assignment(orders, maximize=True)[1].tolist()

    @cached_property
    def balances(self) -> list[Balance]:
        """Each component's equation in its divergence form."""
        written = system_of(self.problem)

        def own(node: int) -> int:
            return self._adopt(written.graph, written.symbols, node)

        return [
            Balance(
                own(balance.rest),
                tuple(
                    replace(flux, derivatives=tuple(map(own, flux.derivatives))) for flux in balance.fluxes
                ),
                own(balance.factor),
            )
            for balance in (written.balances[equation] for equation in self.owned)
        ]

    @cached_property
    def equations(self) -> list[int]:
        """The rates, with what writing them out may have lost: the fluxes, and the nonlocal operands."""
        operands = [s.operand for i in self.reads(self.rates) if isinstance(s := self.symbols[i], Nonlocal)]
        return self.rates + operands + [flux.derivatives[0] for b in self.balances for flux in b.fluxes]

    @cached_property
    def equation_breaks(self) -> list[Array]:
        """Along each space axis, the steps and kinks of the coefficients and sources."""
        return [self.breaks(self.equations, column) for column in self.domain.columns("space")]

    def breaks(self, nodes: Sequence[int], column: int) -> Array:
        return features.breaks(self.graph, nodes, self.domain.axes[column], column)

    def data(self, nodes: Sequence[int], columns: Collection[int]) -> list[int]:
        """The largest parts of the nodes that read nothing but these coordinates."""
        graph, order = self.graph, self.graph.reachable(nodes)
        given: set[int] = set()
        for position in order:
            op, args, index = graph.nodes[position]
            if given.issuperset(args) and (op != "input" or int(index) in columns):
                given.add(position)
        return sorted(
            given & {*nodes, *(arg for p in order if p not in given for arg in graph.nodes[p].args)}
        )

    def resolving_edges(self, nodes: Sequence[int], tolerance: float) -> Array:
        """On the one space axis, panels that resolve all that the nodes hold which is free of the fields."""
        data = self.data(nodes, range(len(self.domain.axes)))
        t = self.domain.time.linear(0.37) if self.domain.time else 0.0
        edges = features.with_ends(self.domain.space[0], self.breaks(nodes, 0))
        return features.resolving_edges(
            lambda x: interpret(self.graph, data, self.inputs(x[None], t)), edges, tolerance
        )

    @cached_property
    def stops(self) -> Array:
        """Times at which a step must end, so that none passes over a pulse in a source or a condition."""
        if (column := self.domain.time_column) is None:
            return np.empty(0)
        nodes = self.equations + [condition.node for condition in self.conditions]
        data = self.data(nodes, [column])
        edges = features.resolving_edges(
            lambda t: interpret(self.graph, data, np.tile(t, (column + 1, 1))),
            features.with_ends(self.domain.evolving, self.breaks(nodes, column)),
            1e-2,
        )
        middles = (edges[1:] + edges[:-1]) / 2 if len(edges) > 2 else np.empty(0)
        return np.union1d(middles, self._around_pulses(nodes, column))

    def watched(self, data: Sequence[int]) -> list[Array]:
        """On each space axis a few places, among them those at which the data may have a narrow peak."""
        shares = np.array([0.11, 0.43, 0.82])
        return [
            np.append(features.centres(self.graph, data, axis, column)[:4], axis.linear(shares))
            for column, axis in enumerate(self.domain.space)
        ]

    @cached_property
    def narrow_peaks(self) -> list[dict[float, float]]:
        """Along each space axis, the places and widths of the data's narrow peaks."""
        nodes = self.equations + self.initial + [condition.node for condition in self.conditions]
        data = self.data(nodes, range(len(self.domain.axes)))
        watched, times = self.watched(data), self.domain.slice_times([0, 0.37])

        def along(column: int, x: Array) -> Array:
            places = [x if k == column else each for k, each in enumerate(watched)]
            values = interpret(self.graph, data, mesh(self.domain, places, times))
            values = values.reshape(len(data), -1, *map(len, places))
            return np.moveaxis(values, 2 + column, -1).reshape(len(data), -1, len(x))

        return [
            features.peaks(partial(along, k), axis, features.centres(self.graph, data, axis, k))
            if data
            else {}
            for k, axis in enumerate(self.domain.space)
        ]

    def _around_pulses(self, nodes: Sequence[int], column: int) -> Array:
        graph, time = self.graph, self.domain.evolving
        data = [n for n in self.data(nodes, range(len(self.domain.axes))) if column in self.reads([n])]
        if not data:
            return np.empty(0)
        watched = self.watched(data)

        def history(times: Array) -> Array:
            values = interpret(graph, data, mesh(self.domain, watched, times))
            return values.reshape(len(data), len(times), -1).swapaxes(1, 2).reshape(-1, len(times))

        places = np.append(features.centres(graph, data, time, column), time.even(2))
        edges = features.around_pulses(history, time, places)
        return edges[(time.share(edges) > 0) & (time.share(edges) < 1)]

    @cached_property
    def finest_scales(self) -> list[float]:
        """As a share of the axis, the narrowest smooth feature in the equations and in the initial data.

        Those beside an end or a break do not count, since every grid has a node there.
        """
        axis, scales = self.domain.space[0], []
        for nodes in (self.equations, self.initial):
            edges = axis.unit(self.resolving_edges(nodes, 1e-2))
            marks = axis.unit(features.with_ends(axis, self.breaks(nodes, 0)))
            widths, away = np.diff(edges), np.abs(edges[:-1, None] - marks).min(axis=1)
            scales.append(float(widths[away > 4 * widths].min(initial=1.0)))
        return scales

    @cached_property
    def may_branch(self) -> bool:
        """Whether the problem has no time and is nonlinear, so that it may have several solutions."""
        nodes = self.equations + [condition.node for condition in self.conditions]

        def sought(roots: Sequence[int]) -> list[int]:
            return [i for i in self.reads(roots) if not isinstance(self.symbols[i], Coordinate)]

        steps = [switch for switch, _ in features.switches(self.graph, nodes)]
        slopes = [slope for index in sought(nodes) for slope in self.partials(nodes, index)]
        return self.domain.time is None and bool(sought(steps + slopes))

    def index(self, symbol: Symbol) -> int:
        """A symbol's row among the inputs. A new one is added."""
        if symbol not in self.symbols:
            self.symbols.append(symbol)
        return self.symbols.index(symbol)

    def jet(self, component: int, space: Sequence[int] = (), time: int = 0) -> int:
        return self.graph.input(self.index(Jet.of(self.domain, component, space, time)))

    def slot(self, jet: Jet) -> int:
        """The row of the state, or of its rate if the jet `is_highest`, of which the jet is a slope."""
        slot = jet.component, jet.time_order - self.is_highest(jet)
        if slot not in self.slots:
            raise NoReference("a condition contains a higher derivative in time than the equations do")
        return self.slots.index(slot)

    def is_highest(self, jet: Jet) -> bool:
        """Whether a jet has more derivatives in time than the state holds."""
        return (jet.component, jet.time_order) not in self.slots

    @cached_property
    def constrained(self) -> list[int]:
        """The components that have no initial data."""
        evolution = self.problem.evolution
        return [c for c in range(len(self.owned)) if not (evolution and evolution[c].order)]

    @cached_property
    def multipliers(self) -> list[int]:
        """Those of them that their own equation does not hold, as that of continuity holds no pressure."""
        return [
            c for c in self.constrained if all(j.component != c for j in self.jets([self.rates[c]]).values())
        ]

    def reads(self, nodes: Sequence[int]) -> list[int]:
        """The symbols that the nodes need, with the nonlocal ones after those that their operands need."""
        direct = self.graph.leaves(nodes, "input")
        operands = {i: s.operand for i in direct if isinstance(s := self.symbols[i], Nonlocal)}
        local = (direct | self.graph.leaves(operands.values(), "input")) - operands.keys()
        return sorted(local) + sorted(operands)

    def reads_value(self, nodes: Sequence[int], component: int) -> bool:
        """Whether the nodes read more of a component than its slopes."""
        jets = (symbol for index in self.reads(nodes) if isinstance(symbol := self.symbols[index], Jet))
        return any(jet.component == component and not any(jet.space_orders) for jet in jets)

    def jets(self, nodes: Sequence[int]) -> dict[int, Jet]:
        """The derivatives that the nodes read at the point itself, by their symbol's index."""
        indices = sorted(self.graph.leaves(nodes, "input"))
        return {i: symbol for i in indices if isinstance(symbol := self.symbols[i], Jet)}

    def partials(self, nodes: Sequence[int], symbol: int) -> list[int]:
        return differentiate(self.graph, nodes, {self.graph.input(symbol): self.graph.one})

    def substituted(self, nodes: Sequence[int], replacements: Mapping[int, int]) -> list[int]:
        copies = self.graph.copy(self.graph, nodes, replacements.get)
        return [copies[node] for node in nodes]

    def time_derivative(self, node: int) -> int:
        seeds = {self.graph.input(column): self.graph.one for column in self.domain.columns("time")}
        for index, jet in self.jets([node]).items():
            seeds[self.graph.input(index)] = self.jet(jet.component, jet.space_orders, jet.time_order + 1)
        return differentiate(self.graph, [node], seeds)[0]

    def order(self, component: int, axis: int) -> int:
        """The highest derivative of a component along an axis in any equation."""
        jets = (self.symbols[index] for index in self.reads(self.rates))
        return max(
            (j.orders[axis] for j in jets if isinstance(j, Jet) and j.component == component), default=0
        )

    def inputs(self, space: Array, t: Array | float) -> Array:
        """A row for each symbol at the points `[dimension, N]`: the coordinates, and zeros to be filled."""
        rows = np.zeros((len(self.symbols), space.shape[1]))
        rows[: len(self.domain.axes)] = self.domain.join(space, t)
        return rows

    def initial_values(self, space: Array) -> Array:
        def data(x: Array) -> Array:
            return self.evaluator(self.initial)(self.inputs(x, self.domain.start))

        return evaluate_nearby(data, space, self.problem)

    def start(self, space: Array) -> Array:
        state = self.initial_values(space)
        if not np.isfinite(state).all():
            raise NoReference("the initial data are not finite on its grid")
        return state

    def start_in_cells(self, edges: Array) -> Array:
        """The means of the initial data between edges on the one axis, exact at steps and kinks."""
        parts = np.union1d(edges, self.breaks(self.initial, 0))
        line = self.domain.space[0].panels(parts, 4)
        first = 4 * np.searchsorted(parts, edges[:-1])
        return np.add.reduceat(self.start(line.nodes[None]) * line.weights, first, axis=1) / np.diff(edges)
