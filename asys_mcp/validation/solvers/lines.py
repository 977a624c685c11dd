"""The method of lines: finite differences on a product grid, and Radau steps with the graph's Jacobian.

Each boundary condition takes the place of the equation at one layer of nodes. Where the data have a step or a
kink, the axis is cut, and the conditions of an interface take the layers on both sides of the cut.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial, reduce

import numpy as np
from scipy import sparse

from asys_mcp.domain.boundary import Face, sides
from asys_mcp.domain.operators import Between, Operator
from asys_mcp.domain.points import mesh
from asys_mcp.domain.quadrature import Line
from asys_mcp.expression import Array, interpret
from asys_mcp.problem.model import Condition, Jet
from asys_mcp.validation.records import NoReference
from asys_mcp.validation.solution import Profile, Solution
from asys_mcp.validation.solvers import features, gauge, implicit, interfaces, stencils, unbounded
from asys_mcp.validation.solvers.attempt import Attempt, Guess
from asys_mcp.validation.solvers.branches import solve_steady
from asys_mcp.validation.solvers.discrete import Block, Discrete, Indices
from asys_mcp.validation.solvers.newton import newton
from asys_mcp.validation.solvers.rows import highest_rate, rows_of
from asys_mcp.validation.solvers.stiff import integrate, typical_sizes
from asys_mcp.validation.solvers.system import System

_RELAXATION = 1e17
"""A boundary value relaxes to its condition at this rate per horizon, which turns the condition into one more
stiff equation. Radau's steps damp it at once, and the lag that it leaves is below round-off."""


def suits(system: System) -> bool:
    domain = system.domain
    if system.dimension > 2 or system.free or system.multipliers or domain.is_polar:
        return False
    if system.is_profile:
        return domain.is_bounded and not (
            system.problem.point_sources or any(c.is_global for c in system.conditions)
        )
    if system.problem.point_sources and system.dimension > 1:
        return False
    return domain.is_bounded or (system.dimension == 1 and not unbounded.has_transform(system))


def solve(system: System, attempt: Attempt) -> Solution:
    interfaces.refuse_free_steps(system)
    lines = _Lines(system, attempt)
    if system.domain.time is None:
        return solve_steady(system, attempt, partial(lines.settle, attempt))
    return lines.solution(attempt.times, lines.evolve(attempt), "Radau")


def _has_rough_start(system: System) -> bool:
    """Whether diffusion on one axis starts from a step, or from data that miss a condition."""
    if (
        system.dimension > 1
        or system.problem.radial
        or max((e.order for e in system.problem.evolution), default=0) != 1
    ):
        return False
    if (
        any(is_complex for _, is_complex in system.problem.fields)
        or max(system.order(c, 0) for c, _ in system.slots) != 2
    ):
        return False
    if len(system.breaks(system.equations + system.initial, 0)):
        return True
    axis = system.domain.space[0]
    data = system.start(axis.even(65)[None])
    for condition in system.conditions:
        jets = system.jets([condition.node])
        is_plain = not any(any(jet.orders) or jet.component in system.constrained for jet in jets.values())
        if condition.at is not None and np.isfinite(condition.at) and is_plain:
            rows = system.inputs(np.full((1, 2), condition.at), system.domain.start)
            for index, jet in jets.items():
                rows[index] = system.start(rows[:1, :1])[jet.component] + [0, np.abs(data).max()]
            miss, moved = interpret(system.graph, [condition.node], rows)[0]
            if abs(miss) > 1e-6 * abs(moved - miss):
                return True
    return False


class _Lines:
    """The unknowns are one flat vector, `[slot, *points]`."""

    def __init__(self, system: System, attempt: Attempt) -> None:
        self.system = system
        self._operators: dict[str, Array] = {}
        self.imposed: list[int] = []
        self.nodes: list[Array] = []
        self.periods: list[float | None] = []
        sites = []
        for column, (axis, count) in enumerate(zip(system.domain.space, attempt.points, strict=True)):
            cuts = interfaces.cuts(system, column)
            if cuts is None:
                nodes = axis.line(count, 0.0).nodes
            elif not axis.is_bounded:
                nodes = unbounded.stretched_nodes(system, cuts, attempt, _has_rough_start(system))
            else:
                nodes = stencils.piecewise_nodes(
                    axis, features.with_ends(axis, cuts), count, _has_rough_start(system)
                )
            self.nodes.append(nodes)
            self.periods.append(axis.period if cuts is None else None)
            below, above = self._sides_of_cuts(column)
            sites.append(
                nodes
                + np.maximum(features.inset(axis), 1e-14 * np.abs(nodes))
                * (1.0 * np.isin(np.arange(len(nodes)), above) - np.isin(np.arange(len(nodes)), below))
            )
        self.shape = tuple(map(len, self.nodes))
        self.space = mesh(system.domain, sites, [0.0])[system.domain.columns("space")]
        self.size = self.space.shape[1]
        self.numbers = np.arange(self.size).reshape(self.shape)

        free = np.ones(len(system.slots) * self.size, bool)
        is_pinned, blocks = ~free, []
        for rows, terms, pins in self._conditions():
            unclaimed = free[rows]  # Two faces meet at a corner.
            blocks += [Block(node, where[unclaimed], rows[unclaimed]) for node, where in terms]
            is_pinned[rows[unclaimed]], free[rows] = pins, False
        self.pinned = np.flatnonzero(is_pinned)
        for slot, (rate, inner) in enumerate(zip(system.rates, free.reshape(-1, self.size), strict=True)):
            blocks.append(Block(rate, np.flatnonzero(inner), np.flatnonzero(inner) + slot * self.size))
        self.slots = np.arange(len(free)) // self.size
        self.is_rate = np.where(free, np.array(system.is_rate)[self.slots], ~is_pinned)
        floating = [] if system.is_profile else gauge.floating(system, self.imposed)
        self.anchors = {c: self.size * c + self.size // 2 for c in floating}
        for c in floating:
            blocks.append(gauge.slack(system, c, self.size // 2, np.flatnonzero(free & (self.slots == c))))
        self.discrete = Discrete(system, self.space, blocks, self._matrix, self._apply)

    def _sides_of_cuts(self, column: int) -> tuple[Indices, Indices]:
        """The last node below each cut, and the first above it. A periodic seam may be a cut too."""
        nodes = self.nodes[column]
        below = np.flatnonzero(np.diff(nodes) == 0)
        if self.system.domain.axes[column].periodic and self.periods[column] is None:
            below = np.append(below, len(nodes) - 1)
        return below, (below + 1) % len(nodes)

    def _conditions(self) -> Iterator[tuple[Indices, list[tuple[int, Indices]], bool]]:
        """Rows, their terms as a node and its sites, and whether they vanish or are rates."""
        system = self.system
        for column, axis in enumerate(system.domain.space):

            def layer(index: Indices | int, column: int = column) -> Indices:
                return np.ravel(self.numbers.take(index, column))

            for face in () if axis.periodic else sides(system.domain, column):
                end = 0 if face.normal < 0 else -1
                for component, depth, node in self._face(face):
                    self.imposed.append(node)
                    for slot, pin, pins in rows_of(system, component, node):
                        yield layer(end - face.normal * depth) + slot * self.size, [(pin, layer(end))], pins
            below, above = self._sides_of_cuts(column)
            for component, nodes in enumerate(interfaces.continuous(system, column) if len(below) else ()):
                for number, node in enumerate(nodes):
                    rows = layer(above + number // 2 if number % 2 else below - number // 2)
                    for slot, pin, pins in rows_of(system, component, node):
                        terms = [(pin, layer(above)), (system.graph.apply("neg", pin), layer(below))]
                        yield rows + slot * self.size, terms, pins

    def _face(self, face: Face) -> Iterator[tuple[int, int, int]]:
        """For each condition on a face: the component that it sets, at which depth, and its node.

        Conditions beyond those that the order admits, such as the second of u = u_r = 0, are left out. So are
        those inside the domain, if the faces have enough: they serve to fit a constant that is known here.
        """
        system, column = self.system, face.column
        ends, components = (
            [side.at for side in sides(system.domain, column)],
            range(len(system.problem.components)),
        )
        stated = [c for c in system.conditions if c.axis == column]
        has_origin = system.domain.axes[column].has_origin
        needed = sum(system.order(c, column) // (1 + has_origin) for c in components)
        if sum(c.at in ends[has_origin:] for c in stated) < needed and any(c.at not in ends for c in stated):
            raise NoReference("a condition is stated inside the domain, not at its boundary")
        nodes = [c.node for c in stated if c.at == face.at]
        nodes.sort(
            key=lambda n: (not highest_rate(system, n), len({j.component for j in system.jets([n]).values()}))
        )
        if has_origin and face.normal < 0:
            odd = [(c, n) for c in components for n in range(1, system.order(c, 0), 2)]
            nodes += [jet for c, n in odd if (jet := system.jet(c, [n])) not in nodes]
            if not system.problem.is_explicit:  # A potential's value there only sets its constant.
                nodes.sort(key=lambda node: any(system.reads_value([node], c) for c in system.constrained))
        if np.isinf(face.at):
            nodes += unbounded.closures(system, column)
        taken: Counter[int] = Counter()
        for node in nodes:
            jets = sorted(system.jets([node]).values(), key=lambda j: (taken[j.component], -j.orders[column]))
            highest = highest_rate(system, node)
            for component in (jet.component for jet in ([highest[1]] if highest else jets)):
                if 2 * taken[component] < system.order(component, column):
                    yield component, taken[component], node
                    taken[component] += 1
                    break

    def _matrix(self, jet: Jet) -> sparse.csr_array:
        """Maps the unknowns to the jet's values on the grid."""
        factors = [sparse.eye_array(1, len(self.system.slots), k=self.system.slot(jet))]
        factors += map(stencils.derivative, self.nodes, jet.space_orders, self.periods)
        return reduce(lambda a, b: sparse.kron(a, b, format="csr"), factors)

    @cached_property
    def _line(self) -> Line:
        axis, nodes = self.system.domain.space[0], self.nodes[0]
        return axis.line(len(nodes), 0.0) if axis.periodic else stencils.StencilLine.on(axis, nodes)

    def _apply(self, operator: Operator, values: Array) -> Array:
        if not isinstance(operator, Between):
            return operator.apply(self._line, values)
        if operator.name not in self._operators:
            self._operators[operator.name] = operator.matrix(self._line, self._line.nodes)
        return np.asarray(values @ self._operators[operator.name].T)

    def solution(self, times: Array, states: Array, how: str) -> Solution:
        values = states.reshape(len(states), -1, *self.shape)[:, : len(self.system.problem.components)]
        grid = " × ".join(map(str, self.shape)) + (" radial" if self.system.problem.radial else "")
        profiles = [
            Profile(self._nodes_at(t), each, stencils.INTERPOLATION)
            for t, each in zip(times, values, strict=True)
        ]
        reach = unbounded.reach_text(self.system, self.nodes)
        method = f"sixth-order finite differences on {grid} points{reach}, {how}"
        slack = {c: float(np.abs(states[:, at]).max()) for c, at in self.anchors.items()}
        return gauge.completed(self.system, Solution(method, times, profiles), self._unimposed(), slack)

    def _nodes_at(self, t: float) -> tuple[Array, ...]:
        system = self.system
        if system.place is None:
            return tuple(self.nodes)
        return tuple(interpret(system.graph, [system.place], system.domain.join(self.nodes, t)))

    def _unimposed(self) -> list[Condition]:
        """More conditions on a wall, as the slope under `decay`, only say that the domain is wide."""
        system = self.system
        closed = [k for k, axis in enumerate(system.domain.space) if not axis.periodic]
        ends = [(k, face.at) for k in closed for face in sides(system.domain, k)]
        is_plain = system.problem.is_explicit and not self.anchors
        left = [c for c in system.conditions if c.node not in self.imposed or (c.axis, c.at) not in ends]
        return [] if system.is_profile else [c for c in left if not is_plain or (c.axis, c.at) not in ends]

    def settle(self, attempt: Attempt, guess: Guess) -> Solution:
        start = np.nan_to_num(guess.function(self.space), posinf=0, neginf=0).ravel()
        state, left = newton(self.discrete, start, self.slots, attempt)
        solution = self.solution(attempt.times, state[None], "sparse solves")
        return replace(solution, hidden_error=max(solution.hidden_error, left))

    def evolve(self, attempt: Attempt) -> Array:
        initial, discrete, start = self.system.start(self.space), self.discrete, attempt.times[0]
        state, pinned = initial.ravel().copy(), self.pinned
        if discrete.highest or not self.system.problem.is_explicit:
            return implicit.evolve(discrete, self.slots, self.is_rate, state, attempt)
        mixing = sparse.eye_array(len(state), format="csr")
        if len(pinned):
            try:
                inverse = np.linalg.inv(discrete.jacobian(start, state)[pinned][:, pinned].toarray())
            except np.linalg.LinAlgError:
                raise NoReference("the boundary conditions do not determine the boundary values") from None
            state[pinned] -= inverse @ discrete.equations(start, state)[pinned]
            effect = np.abs(inverse) / np.abs(inverse).max(axis=0)  # The conditions' units differ.
            inverse[effect < 1e-9 * effect.max(axis=1, keepdims=True)] = 0
            pick = mixing[pinned]
            relaxation = sparse.csr_array(-_RELAXATION / attempt.duration * inverse)
            mixing = (mixing - pick.T @ pick) + pick.T @ relaxation @ pick
        return integrate(
            lambda t, y: mixing @ discrete.equations(t, y),
            state,
            typical_sizes(discrete, self.slots, state, attempt)[self.slots],
            attempt,
            jac=lambda t, y: (mixing @ discrete.jacobian(t, y)).tocsc(),
        )
