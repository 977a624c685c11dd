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
from asys_mcp.domain.operators import Operator
from asys_mcp.domain.points import mesh
from asys_mcp.domain.quadrature import Line
from asys_mcp.expression import Array, interpret
from asys_mcp.problem.model import Jet
from asys_mcp.validation.records import NoReference
from asys_mcp.validation.solution import Profile, Solution
from asys_mcp.validation.solvers import features, interfaces, stencils
from asys_mcp.validation.solvers.attempt import Attempt, Guess
from asys_mcp.validation.solvers.branches import solve_steady
from asys_mcp.validation.solvers.discrete import Block, Discrete, Indices
from asys_mcp.validation.solvers.newton import newton
from asys_mcp.validation.solvers.stiff import integrate
from asys_mcp.validation.solvers.system import System

_MOST_CUTS = {1: 100, 2: 8}
_RELAXATION = 1e17
"""A boundary value relaxes to its condition at this rate per horizon, which turns the condition into one more
stiff equation. Radau's steps damp it at once, and the lag that it leaves is below round-off."""


def suits(system: System) -> bool:
    return system.dimension <= 2 and not system.free


def solve(system: System, attempt: Attempt) -> Solution:
    interfaces.refuse_free_steps(system)
    lines = _Lines(system, attempt.points)
    if system.domain.time is None:
        return solve_steady(system, attempt, partial(lines.settle, attempt))
    return lines.solution(attempt.times, lines.evolve(attempt), "Radau")


def _cuts(system: System, column: int) -> Array | None:
    """The inner places at which an axis is cut. None leaves a periodic axis closed."""
    axis = system.domain.axes[column]
    conditions = [condition.node for condition in system.conditions]
    places = system.breaks(system.equations + system.initial + conditions, column)
    has_steps = interfaces.has_steps(system, column)
    is_even = all(system.order(component, column) % 2 == 0 for component, _ in system.slots)
    if (
        is_even
        and len(places) <= _MOST_CUTS[system.dimension]
        and not (axis.periodic and system.problem.is_nonlocal)
    ):
        return places if len(places) or has_steps or not axis.periodic else None
    if has_steps:
        raise NoReference(f"it cannot keep the flux continuous at the steps along {axis.name}")
    return None if axis.periodic else np.empty(0)


def _has_rough_start(system: System) -> bool:
    """Whether diffusion on one axis starts from a step, or from data that miss a condition."""
    if (
        system.dimension > 1
        or system.problem.radial
        or [e.order for e in system.problem.evolution] != [1] * len(system.slots)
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
        if condition.at is not None and not any(any(jet.orders) for jet in jets.values()):
            rows = system.inputs(np.full((1, 2), condition.at), system.domain.start)
            for index, jet in jets.items():
                rows[index] = system.start(rows[:1, :1])[jet.component] + [0, np.abs(data).max()]
            miss, moved = interpret(system.graph, [condition.node], rows)[0]
            if abs(miss) > 1e-6 * abs(moved - miss):
                return True
    return False


class _Lines:
    """The unknowns are one flat vector, `[slot, *points]`."""

    def __init__(self, system: System, points: tuple[int, ...]) -> None:
        self.system = system
        self.nodes: list[Array] = []
        self.periods: list[float | None] = []
        sites = []
        for column, (axis, count) in enumerate(zip(system.domain.space, points, strict=True)):
            cuts = _cuts(system, column)
            if cuts is None:
                nodes = axis.line(count, 0.0).nodes
            else:
                nodes = stencils.piecewise_nodes(
                    axis, features.with_ends(axis, cuts), count, _has_rough_start(system)
                )
            self.nodes.append(nodes)
            self.periods.append(axis.period if cuts is None else None)
            below, above = self._sides_of_cuts(column)
            sites.append(
                nodes
                + features.inset(axis)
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
                    for slot, pin, pins in self._rows(component, node):
                        yield layer(end - face.normal * depth) + slot * self.size, [(pin, layer(end))], pins
            below, above = self._sides_of_cuts(column)
            for component, nodes in enumerate(interfaces.continuous(system, column) if len(below) else ()):
                for number, node in enumerate(nodes):
                    rows = layer(above + number // 2 if number % 2 else below - number // 2)
                    for slot, pin, pins in self._rows(component, node):
                        terms = [(pin, layer(above)), (system.graph.apply("neg", pin), layer(below))]
                        yield rows + slot * self.size, terms, pins

    def _rows(self, component: int, node: int) -> list[tuple[int, int, bool]]:
        """The slots that a condition sets, with the node for each, and whether that vanishes or is a rate."""
        system, graph = self.system, self.system.graph
        if highest := self._highest_rate(node):
            index, jet = highest
            (factor,), (rest,) = (
                system.partials([node], index),
                system.substituted([node], {graph.input(index): graph.zero}),
            )
            if index in graph.leaves([factor], "input"):
                raise NoReference("a condition is not linear in its time derivative")
            slot = system.slots.index((jet.component, jet.time_order - 1))
            return [(slot, graph.apply("neg", graph.apply("div", rest, factor)), False)]
        if (component, 1) not in system.slots:
            return [(component, node, True)]
        velocity = system.slots.index((component, 1))
        if any(jet.time_order for jet in system.jets([node]).values()):
            return [(velocity, node, True)]
        return [(component, node, True), (velocity, system.time_derivative(node), True)]

    def _highest_rate(self, node: int) -> tuple[int, Jet] | None:
        """The time derivative for which the equations are solved, if a condition holds it too."""
        for index, jet in self.system.jets([node]).items():
            if (jet.component, jet.time_order) not in self.system.slots and not any(jet.space_orders):
                return index, jet
        return None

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
            raise NoReference("a condition holds inside the domain, not at its boundary")
        nodes = sorted((c.node for c in stated if c.at == face.at), key=lambda n: not self._highest_rate(n))
        if has_origin and face.normal < 0:
            odd = [(c, n) for c in components for n in range(1, system.order(c, 0), 2)]
            nodes += [jet for c, n in odd if (jet := system.jet(c, [n])) not in nodes]
        taken: Counter[int] = Counter()
        for node in nodes:
            jets = sorted(system.jets([node]).values(), key=lambda j: (taken[j.component], -j.orders[column]))
            highest = self._highest_rate(node)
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
        return operator.apply(self._line, values)

    def solution(self, times: Array, states: Array, how: str) -> Solution:
        values = states.reshape(len(states), -1, *self.shape)[:, : len(self.system.problem.components)]
        grid = " × ".join(map(str, self.shape)) + (" radial" if self.system.problem.radial else "")
        profiles = [Profile(tuple(self.nodes), each, stencils.INTERPOLATION) for each in values]
        return Solution(f"sixth-order finite differences on {grid} points, {how}", times, profiles)

    def settle(self, attempt: Attempt, guess: Guess) -> Solution:
        start = np.nan_to_num(guess.function(self.space), posinf=0, neginf=0).ravel()
        state, left = newton(self.discrete, start, np.arange(len(start)) // self.size, attempt)
        return replace(self.solution(attempt.times, state[None], "sparse solves"), hidden_error=left)

    def evolve(self, attempt: Attempt) -> Array:
        initial, discrete, start = self.system.start(self.space), self.discrete, attempt.times[0]
        state, pinned = initial.ravel().copy(), self.pinned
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
            np.repeat(self._scales(state.reshape(initial.shape), attempt), self.size),
            attempt,
            jac=lambda t, y: (mixing @ discrete.jacobian(t, y)).tocsc(),
        )

    def _scales(self, initial: Array, attempt: Attempt) -> Array:
        """A typical size for each slot. Velocities carry the round-off of stiff terms, so theirs is ample."""
        sizes, duration = np.abs(initial).max(axis=1), attempt.duration
        orders = np.array([order for _, order in self.system.slots])
        overall = attempt.size or (sizes * duration**orders).max() or 1.0
        return np.where(orders, 100 * overall / duration, np.where(sizes > 1e-9 * overall, sizes, overall))
