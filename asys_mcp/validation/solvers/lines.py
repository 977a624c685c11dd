"""The method of lines: finite differences on a product grid, and Radau steps with the graph's Jacobian.

Each boundary condition takes the place of the equation at one layer of nodes.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from asys_mcp.domain import Axis
from asys_mcp.expression import Array, interpret
from asys_mcp.problem.model import Jet, Nonlocal
from asys_mcp.validation.records import NoReference
from asys_mcp.validation.solvers import stencils
from asys_mcp.validation.solvers.fourier import apply_periodic
from asys_mcp.validation.solvers.stiff import RELAXATION, integrate
from asys_mcp.validation.solvers.system import Attempt, Solution, System

Indices = NDArray[np.intp]


def suits(system: System) -> bool:
    """Without time only linear problems qualify: of several solutions we could not tell which is meant."""
    if system.problem.horizon is not None:
        return system.dimension <= 2
    nodes = system.rates + [condition.node for condition in system.conditions]
    linear = not any(system.jets(system.partials(nodes, index)) for index in system.jets(nodes))
    square = len(system.rates) == len(system.slots)
    return system.dimension <= 2 and linear and square and not system.problem.is_nonlocal


def solve(system: System, attempt: Attempt) -> Solution:
    lines = _Lines(system, attempt.points)
    steady = system.problem.horizon is None
    states = lines.solve_linear() if steady else lines.evolve(attempt)
    values = states.reshape(len(states), -1, *attempt.points).swapaxes(0, 1)[: len(system.problem.components)]

    def sample(axes: Sequence[Array]) -> Array:
        result = values
        for nodes, targets, axis in zip(lines.nodes, axes, system.problem.axes, strict=True):
            matrix = stencils.interpolation(nodes, targets, _period(axis))
            moved = np.moveaxis(result, 2, -1)
            result = (moved.reshape(-1, len(nodes)) @ matrix.T).reshape(*moved.shape[:-1], -1)
        return result

    grid = "radial points" if system.problem.radial else "points"
    steps = "one sparse solve" if steady else "Radau"
    return Solution(f"sixth-order finite differences on {attempt.grid} {grid}, {steps}", sample)


def _period(axis: Axis) -> float | None:
    return axis.high - axis.low if axis.periodic else None


def _nodes(axis: Axis, count: int, radial: bool) -> Array:
    length = axis.high - axis.low
    if axis.periodic:
        return np.linspace(axis.low, axis.high, count, endpoint=False)
    finest = 3 * axis.finest / length if axis.finest else 0.02 if radial and not axis.low else None
    return axis.low + length * stencils.unit_nodes(count, finest)


@dataclass(frozen=True)
class _Block:
    """`node`, taken at the grid points `where`, gives the entries `rows` of the discrete equations."""

    node: int
    where: Indices
    rows: Indices


class _Lines:
    """The unknowns are one flat vector, `[slot, *points]`."""

    def __init__(self, system: System, points: tuple[int, ...]) -> None:
        self.system = system
        axes, radial = system.problem.axes, system.problem.radial
        self.nodes = [_nodes(axis, count, bool(radial)) for axis, count in zip(axes, points, strict=True)]
        self.space = np.reshape(np.meshgrid(*self.nodes, indexing="ij"), (len(axes), -1))
        self.size = self.space.shape[1]
        self.numbers = np.arange(self.size).reshape(points)

        free = np.ones(len(system.slots) * self.size, bool)
        self.blocks = []
        for block in self._conditions():
            unclaimed = free[block.rows]  # Two faces meet at a corner.
            self.blocks.append(_Block(block.node, block.where[unclaimed], block.rows[unclaimed]))
            free[block.rows] = False
        self.pinned = np.flatnonzero(~free)
        for slot, (rate, inner) in enumerate(zip(system.rates, free.reshape(-1, self.size), strict=True)):
            self.blocks.append(_Block(rate, np.flatnonzero(inner), np.flatnonzero(inner) + slot * self.size))

        self.outputs = [block.node for block in self.blocks]
        read = {index: system.symbols[index] for index in system.reads(self.outputs)}
        self.nonlocals = {i: symbol for i, symbol in read.items() if isinstance(symbol, Nonlocal)}
        self.matrices = {i: self._matrix(symbol) for i, symbol in read.items() if isinstance(symbol, Jet)}
        self.slopes = {i: system.partials(self.outputs, i) for i in system.jets(self.outputs)}
        if self.nonlocals and not axes[0].periodic:
            self.cells = stencils.cell_integrals(self.nodes[0], (radial or 1) - 1)

    def _conditions(self) -> Iterator[_Block]:
        system = self.system
        for number, axis in enumerate(system.problem.axes):
            for end, at in ((0, axis.low), (-1, axis.high)) if not axis.periodic else ():
                where = self.numbers.take(end, number).ravel()
                for component, depth, node in self._face(number, at):
                    layer = self.numbers.take(depth if end == 0 else -1 - depth, number).ravel()
                    pins = {component: node}
                    if (component, 1) in system.slots:
                        velocity = system.slots.index((component, 1))
                        if any(jet.orders[-1] for jet in system.jets([node]).values()):
                            pins = {velocity: node}
                        else:
                            pins[velocity] = system.time_derivative(node)
                    for slot, pin in pins.items():
                        yield _Block(pin, where, layer + slot * self.size)

    def _face(self, axis: int, at: float) -> Iterator[tuple[int, int, int]]:
        """For each condition on a face: the component that it sets, at which depth, and its node.

        Conditions beyond those that the order admits, such as the second of u = u_r = 0, are left out.
        """
        system = self.system
        ends = system.problem.axes[axis].low, system.problem.axes[axis].high
        if any(c.axis == axis and c.at not in ends for c in system.conditions):
            raise NoReference("a condition holds inside the domain, not at its boundary")
        nodes = [c.node for c in system.conditions if c.axis == axis and c.at == at]
        components = range(len(system.problem.components))
        if system.problem.radial and at == 0:
            odd = [(c, n) for c in components for n in range(1, system.order(c, 0), 2)]
            nodes += [jet for c, n in odd if (jet := system.jet(c, [n])) not in nodes]
        taken: Counter[int] = Counter()
        for node in nodes:
            jets = sorted(system.jets([node]).values(), key=lambda j: (taken[j.component], -j.orders[axis]))
            for component in (jet.component for jet in jets):
                if 2 * taken[component] < system.order(component, axis):
                    yield component, taken[component], node
                    taken[component] += 1
                    break

    def _matrix(self, jet: Jet) -> sparse.csr_array:
        """Maps the unknowns to the jet's values on the grid."""
        slots = len(self.system.slots)
        factors = [sparse.eye_array(1, slots, k=self.system.slot(jet))]
        for nodes, order, axis in zip(self.nodes, jet.orders, self.system.problem.axes, strict=False):
            factors.append(stencils.derivative(nodes, order, _period(axis)))
        return reduce(lambda a, b: sparse.kron(a, b, format="csr"), factors)

    def _nonlocal(self, operator: str, values: Array) -> Array:
        axis = self.system.problem.axes[0]
        if axis.periodic:
            return apply_periodic(operator, values, axis)
        mass = np.append(0, np.cumsum(self.cells @ values))
        return mass if operator == "mass" else np.full_like(mass, mass[-1])

    def _inputs(self, t: float, state: Array) -> Array:
        rows = self.system.inputs(self.space, t)
        for index, matrix in self.matrices.items():
            rows[index] = matrix @ state
        for index, symbol in self.nonlocals.items():
            rows[index] = interpret(self.system.graph, [symbol.operand], rows)[0]
            for operator in symbol.operators:
                rows[index] = self._nonlocal(operator, rows[index])
        return rows

    def equations(self, t: float, state: Array) -> Array:
        result = np.empty_like(state)
        values = interpret(self.system.graph, self.outputs, self._inputs(t, state))
        for block, value in zip(self.blocks, values, strict=True):
            result[block.rows] = value[block.where]
        return result

    def jacobian(self, t: float, state: Array) -> sparse.csr_array:
        """Without the nonlocal terms, which are dense and not stiff: Newton's method converges regardless."""
        inputs = self._inputs(t, state)
        rows = np.concatenate([block.rows for block in self.blocks])
        where = np.concatenate([block.where for block in self.blocks])
        which = np.repeat(np.arange(len(self.blocks)), [len(block.rows) for block in self.blocks])
        total = sparse.csr_array((len(state), len(state)))
        for index, slopes in self.slopes.items():
            values = np.nan_to_num(
                interpret(self.system.graph, slopes, inputs)[which, where], posinf=0, neginf=0
            )
            total += sparse.csr_array((values, (rows, where)), (len(state), self.size)) @ self.matrices[index]
        return total

    def solve_linear(self) -> Array:
        state = np.zeros(len(self.system.slots) * self.size)
        jacobian = self.jacobian(0.0, state)
        balance = 1 / abs(jacobian).sum(axis=1)
        try:
            factors = splu((sparse.diags_array(balance) @ jacobian).tocsc())
        except RuntimeError:
            raise NoReference("the equations and conditions do not determine one solution") from None
        # A singular matrix that round-off lets through shows in a huge answer to a bounded right-hand side.
        if np.abs(factors.solve(np.cos(np.arange(len(state))) + 1)).max() > 1e13:
            raise NoReference("the equations and conditions do not determine one solution")
        return -factors.solve(balance * self.equations(0.0, state))[None]

    def evolve(self, attempt: Attempt) -> Array:
        initial = self.system.start(self.space)
        state, pinned = initial.ravel().copy(), self.pinned
        mixing = sparse.eye_array(len(state), format="csr")
        if len(pinned):
            try:
                inverse = np.linalg.inv(self.jacobian(0.0, state)[pinned][:, pinned].toarray())
            except np.linalg.LinAlgError:
                raise NoReference("the boundary conditions do not determine the boundary values") from None
            state[pinned] -= inverse @ self.equations(0.0, state)[pinned]
            inverse[np.abs(inverse) < 1e-9 * np.abs(inverse).max(axis=1, keepdims=True)] = 0
            pick = mixing[pinned]
            relaxation = sparse.csr_array(-RELAXATION / attempt.times[-1] * inverse)
            mixing = (mixing - pick.T @ pick) + pick.T @ relaxation @ pick
        states = integrate(
            lambda t, y: mixing @ self.equations(t, y),
            state,
            np.repeat(self._scales(initial, attempt.times[-1]), self.size),
            attempt,
            jac=lambda t, y: (mixing @ self.jacobian(t, y)).tocsc(),
        )
        states[0] = initial.ravel()
        return states

    def _scales(self, initial: Array, horizon: float) -> Array:
        """A typical size for each slot. Velocities carry the round-off of stiff terms, so theirs is ample."""
        sizes = np.abs(initial).max(axis=1)
        orders = np.array([order for _, order in self.system.slots])
        overall = (sizes * horizon**orders).max() or 1.0
        return np.where(orders, 100 * overall / horizon, np.where(sizes > 1e-9 * overall, sizes, overall))
