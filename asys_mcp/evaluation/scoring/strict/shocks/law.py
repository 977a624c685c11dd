"""A first-order evolution problem as a balance law, q(u)_t + f(u)_x + g(u) = 0, and a candidate for it.

A flux that was written as one is kept. The rest, M u_t + A u_x, is integrated along the straight path from a
fixed state to u. That gives q and f if M and A are Jacobians, as they are for any scalar equation. If they
are not, the equations do not say how a jump moves, and there is no law.
"""

from collections.abc import Sequence
from copy import copy
from functools import cache, lru_cache

import numpy as np

from asys_mcp.domain import Axis, Unbounded
from asys_mcp.domain.boundary import face_at
from asys_mcp.domain.quadrature import gauss_panels
from asys_mcp.evaluation.scoring.strict.shocks.stretch import active_stretch, probed
from asys_mcp.expression import Array, Graph, differentiate
from asys_mcp.expression.engines.computing import compute
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.model import Coordinate, Jet, Problem, Symbol, Unknown
from asys_mcp.problem.system import NON_SMOOTH, system_of

_PATH_NODES = (1, 2, 4, 12, 40)
"""Gauss rules for the path, tried in turn: a polynomial needs few nodes, and a rational flux many."""
_PROBES = 24


class Law:
    """Integers are nodes of `graph`, whose inputs are x, t, then u, u_x and u_t for each component."""

    def __init__(self, bound: Bound) -> None:
        self.bound, self.domain, self.graph = bound, bound.problem.domain, Graph()
        self.axis, self.count = self.domain.space[0], len(bound.problem.components)
        self._lowered: dict[tuple[int, ...], list[int]] = {}
        self._sizes: dict[tuple[int, ...], Array] = {}
        problem, graph, system = bound.problem, self.graph, system_of(bound.problem)
        self.x, self.t, *inputs = (graph.input(i) for i in range(2 + 3 * self.count))
        self.u, self.u_x, self.u_t = (inputs[k * self.count : (k + 1) * self.count] for k in range(3))

        def adopt(nodes: Sequence[int]) -> list[int]:
            return self._adopt(problem.graph, problem.symbols, nodes)

        self.rate = adopt([evolution.rate for evolution in problem.evolution])
        self.data = adopt([evolution.initial[0] for evolution in problem.evolution])
        self.speeds = self._extreme_speeds()
        self.conditions = [
            (condition.text, face_at(self.domain, condition.axis, condition.at).normal, node)
            for condition, node in zip(
                problem.conditions, adopt([c.node for c in problem.conditions]), strict=True
            )
            if condition.at is not None
        ]
        """The text, the outward direction and the node of each boundary condition."""
        if isinstance(self.axis, Unbounded):
            self.axis = self._active(self.axis)
        self._probe()
        rest = self._adopt(system.graph, system.symbols, [b.rest for b in system.balances])
        written = [system.graph.sum(flux.derivatives[0] for flux in b.fluxes) for b in system.balances]
        self.is_balance = self._integrate(rest, self._adopt(system.graph, system.symbols, written))

    def _adopt(self, source: Graph, symbols: Sequence[Symbol], nodes: Sequence[int]) -> list[int]:
        def stand_in(node: int) -> int | None:
            op, _, index = source.nodes[node]
            match symbols[int(index)] if op == "input" else None:
                case Coordinate(column):
                    return self.t if column == self.domain.time_column else self.x
                case Jet() as jet:
                    return (self.u_t if jet.time_order else self.u_x if any(jet.orders) else self.u)[
                        jet.component
                    ]
                case Unknown(name):
                    return self.graph.param(self.bound.offset(name))
            return None

        copies = self.graph.copy(source, nodes, stand_in)
        return [copies[node] for node in nodes]

    def with_values(self, theta: Array) -> "Law":
        """The same graphs with other parameters."""
        law = copy(self)
        law.bound, law._sizes = self.bound.at(theta), {}
        return law

    def put(self, nodes: Sequence[int], leaves: Sequence[int], values: Sequence[int]) -> list[int]:
        copies = self.graph.copy(self.graph, nodes, dict(zip(leaves, values, strict=True)).get)
        return [copies[node] for node in nodes]

    def slopes(self, nodes: Sequence[int], leaves: Sequence[int]) -> list[int]:
        """The Jacobian, row after row."""
        columns = [differentiate(self.graph, nodes, {leaf: self.graph.one}) for leaf in leaves]
        return [entry for row in zip(*columns, strict=True) for entry in row]

    def dot(self, left: Sequence[int], right: Sequence[int]) -> int:
        return self.graph.sum(self.graph.apply("mul", a, b) for a, b in zip(left, right, strict=True))

    def minus(self, left: Sequence[int], right: Sequence[int]) -> list[int]:
        return [self.graph.apply("sub", a, b) for a, b in zip(left, right, strict=True)]

    def times(self, matrix: Sequence[int], other: Sequence[int]) -> list[int]:
        """The product with a state, or with another Jacobian by u."""
        n, wide = self.count, len(other) // self.count
        return [self.dot(matrix[i * n : (i + 1) * n], other[j::wide]) for i in range(n) for j in range(wide)]

    def at(self, nodes: Sequence[int], x: Array | float, t: Array | float, *states: Array) -> Array:
        """Nodes at states `[component, ...]`: u, and u_x and u_t if they read them."""
        given = [x, t, *(row for state in states for row in state)]
        rows = np.empty((len(given), *np.broadcast(*given).shape))
        for k, row in enumerate(given):
            rows[k] = row
        values = compute(self.graph, nodes, rows.reshape(len(rows), -1), self.bound.formula.values)
        return values.reshape(len(nodes), *rows.shape[1:])

    def matrix(self, entries: Sequence[int], x: Array | float, t: Array | float, *states: Array) -> Array:
        """The same for a Jacobian by u, as `[..., row, component]`."""
        values = np.moveaxis(self.at(entries, x, t, *states), 0, -1)
        return values.reshape(*values.shape[:-1], -1, self.count)

    def lower(self, nodes: Sequence[int]) -> list[int]:
        """Nodes of the bound graph, with the candidate put in for u."""
        if tuple(nodes) not in self._lowered:
            self._lowered[tuple(nodes)] = self._lower(nodes)
        return list(self._lowered[tuple(nodes)])

    def _lower(self, nodes: Sequence[int]) -> list[int]:
        bound, domain = self.bound, self.domain
        inputs = [bound.graph.input(domain.columns(role)[0]) for role in ("space", "time")]
        for orders in (domain.orders(), domain.orders([1]), domain.orders(time=1)):
            inputs += [bound.jet(k, orders) for k in range(self.count)]
        leaves = [self.x, self.t, *self.u, *self.u_x, *self.u_t]
        copies = bound.graph.copy(self.graph, nodes, dict(zip(leaves, inputs, strict=True)).get)
        return [copies[node] for node in nodes]

    def candidate(self, nodes: Sequence[int], x: Array, t: Array | float) -> Array:
        """Nodes with the candidate put in for u."""
        points = self.domain.join([x], t)
        values = self.bound.compute(self.lower(nodes), points.reshape(len(points), -1))
        return values.reshape(len(nodes), *points.shape[1:])

    def sizes(self, nodes: Sequence[int]) -> Array:
        """How large the nodes get over the range of the data and the candidate."""
        if tuple(nodes) not in self._sizes:
            values = np.nan_to_num(np.abs(self.at(nodes, *self._probes)), posinf=0.0)
            self._sizes[tuple(nodes)] = values.max(axis=1) + np.finfo(float).tiny
        return self._sizes[tuple(nodes)].copy()

    def _active(self, axis: Unbounded) -> Axis:
        x, t = probed(axis), self.domain.slice_times(np.linspace(0, 1, 17))[:, None]
        states = np.concatenate([self.at(self.data, x, t[:1]), self.candidate(self.u, x, t)], axis=1)
        slowest, fastest = np.nan_to_num(self.at(self.speeds, x, t[:1], states), posinf=0, neginf=0)
        travel = np.array([slowest.min(initial=0), fastest.max(initial=0)]) * self.domain.evolving.length
        return active_stretch(axis, x, states, travel)

    def _probe(self) -> None:
        """Points with states spread over the range of data and candidate, widened by a tenth."""
        shares = np.linspace(0.01, 0.99, _PROBES)
        x, t = np.reshape(np.meshgrid(self.axis.linear(shares), self.domain.slice_times(shares)), (2, -1))
        states = np.nan_to_num([self.at(self.data, x, t), self.candidate(self.u, x, t)], posinf=0, neginf=0)
        self._centre = states[0].mean(axis=1)
        random = np.random.default_rng(0)
        u = random.permuted(np.concatenate(states[:, :, ::2], axis=1), axis=1)
        u = np.where(u.any(axis=1, keepdims=True), u, 1.0) * random.uniform(1, 1.1, u.shape)
        self._probes = (x, t, u, u / self.axis.length, u / self.domain.evolving.length)

    def _extreme_speeds(self) -> list[int]:
        """Bounds on the characteristic speeds from their mean and variance, exact for up to two of them."""
        graph, f, n = self.graph, self.graph.apply, self.count
        self.transport = [f("neg", entry) for entry in self.slopes(self.rate, self.u_x)]
        """M^-1 A, whose eigenvalues are the speeds."""
        mean = f("div", graph.sum(self.transport[:: n + 1]), graph.const(n))
        centred = [e if k % (n + 1) else f("sub", e, mean) for k, e in enumerate(self.transport)]
        squares = self.dot(centred, [entry for k in range(n) for entry in centred[k::n]])
        spread = f("sqrt", f("mul", graph.const((n - 1) / n), f("max", squares, graph.zero)))
        return [f("sub", mean, spread), f("add", mean, spread)]

    def _integrate(self, rest: list[int], written: list[int]) -> bool:
        """Set q, f, g and their Jacobians, and say whether they restate the equations."""
        graph, f, n = self.graph, self.graph.apply, self.count
        forms = self.slopes(rest, self.u_t) + self.slopes(rest, self.u_x)
        if set(self.u_x + self.u_t) & set(graph.reachable(forms + written)):
            return False
        steps = [node for node in graph.reachable(forms + written) if graph.nodes[node].op in NON_SMOOTH]
        if any({self.x, self.t} & set(graph.reachable([node])) for node in steps):
            return False
        centre = [graph.const(value) for value in self._centre]
        way = self.minus(self.u, centre)
        for order in _PATH_NODES:
            potentials = [graph.zero] * (2 * n)
            for share, weight in zip(*gauss_panels(np.array([0.0, 1.0]), order), strict=True):
                state = [
                    f("add", c, f("mul", graph.const(share), w)) for c, w in zip(centre, way, strict=True)
                ]
                there = self.put(forms, self.u, state)
                for k in range(2 * n):
                    term = f("mul", graph.const(weight), self.dot(there[k * n : (k + 1) * n], way))
                    potentials[k] = f("add", potentials[k], term)
            misfit = self.sizes(self.minus(self.slopes(potentials, self.u), forms)).reshape(-1, n)
            if (misfit.max(axis=1) <= 1e-12 * self.sizes(forms).reshape(-1, n).max(axis=1) + 1e-300).all():
                break
        else:
            return False
        self.q, flux = potentials[:n], potentials[n:]
        self.f = [f("add", a, b) for a, b in zip(flux, written, strict=True)]
        plain = self.put(rest, self.u_x + self.u_t, [graph.zero] * (2 * n))
        g = self.minus(self.minus(plain, self.slopes(self.q, [self.t])), self.slopes(flux, [self.x]))
        cancels = self.sizes(g) <= 1e-14 * self.sizes(rest)
        self.g = [graph.zero if is_rounding else node for node, is_rounding in zip(g, cancels, strict=True)]
        self.q_u, self.f_u, self.g_u = (
            forms[: n * n],
            self.slopes(self.f, self.u),
            self.slopes(self.g, self.u),
        )
        self.u_q = _inverse(graph, self.q_u, n)
        """Zero where q_u is singular, as on a dry bed."""
        return True

    def outside(self, side: int) -> list[int]:
        """The state beyond an end: that inside, moved onto each condition on values by two Newton steps."""
        state, nodes = self.u, [node for _, at, node in self.conditions if at == side]
        for node in 2 * [node for node in nodes if not set(self.u_x) & set(self.graph.reachable([node]))]:
            value, *slope = self.put([node, *self.slopes([node], self.u)], self.u, state)
            step = self.graph.apply("div", value, self.dot(slope, slope))
            state = self.minus(state, [self.graph.apply("mul", step, entry) for entry in slope])
        return state

    def is_hyperbolic(self) -> bool:
        """Whether something travels, and at real speeds where the data hold."""
        x, t = self._probes[:2]
        speeds = np.linalg.eigvals(np.nan_to_num(self.matrix(self.transport, x, t, self.at(self.data, x, t))))
        real = np.abs(speeds.imag).max() <= 1e-6 * np.abs(speeds).max()
        return bool(real) and any(entry != self.graph.zero for entry in self.transport)


def _inverse(graph: Graph, entries: Sequence[int], n: int) -> list[int]:
    """By Cramer's rule, in which the many zeros of a Jacobian drop out. It is zero if there is none."""
    f, every = graph.apply, frozenset(range(n))

    @cache
    def minor(rows: frozenset[int], columns: frozenset[int]) -> int:
        total = graph.zero if rows else graph.one
        for k, row in enumerate(sorted(rows)):
            if (entry := entries[row * n + min(columns)]) != graph.zero:
                term = f("mul", entry, minor(rows - {row}, columns - {min(columns)}))
                total = f("sub" if k % 2 else "add", total, term)
        return total

    whole = minor(every, every)
    factor = f("where", f("eq", whole, graph.zero), graph.zero, f("div", graph.one, whole))
    signed = factor, f("neg", factor)
    return [
        f("mul", signed[(i + j) % 2], minor(every - {j}, every - {i})) for i in range(n) for j in range(n)
    ]


def _is_first_order(problem: Problem) -> bool:
    domain = problem.domain
    if domain.dimension != 1 or len(domain.axes) != 2 or domain.time is None or problem.is_nonlocal:
        return False
    if not problem.is_explicit or problem.point_sources:
        return False
    system = system_of(problem)
    terms = [node for b in system.balances for node in (b.rest, *(f.derivatives[-1] for f in b.fluxes))]
    inside, on_faces = (
        [symbol for symbol in system.reads(nodes) if isinstance(symbol, Jet)]
        for nodes in (
            terms,
            [n for n, c in zip(system.conditions, problem.conditions, strict=True) if c.at is not None],
        )
    )
    return (
        len(system.balances) == len(problem.components)
        and all(sum(jet.orders) <= 1 for jet in inside + on_faces)
        and not any(jet.time_order for jet in on_faces)
        and all(c.at is None or face_at(domain, c.axis, c.at).normal for c in problem.conditions)
    )


@lru_cache(maxsize=2)
@np.errstate(all="ignore")
def law_of(bound: Bound) -> Law | None:
    """The problem as a hyperbolic balance law, if it is one."""
    if not _is_first_order(bound.problem):
        return None
    law = Law(bound)
    return law if law.is_balance and law.is_hyperbolic() else None
