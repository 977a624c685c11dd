"""Periodic problems: y_t = L y + N(y) in Fourier modes, by the exponential integrator ETD-RK4.

L holds the terms that are linear with constant coefficients, as one small matrix for each mode.
"""

import math
from functools import cache

import numpy as np
from scipy import fft

from asys_mcp.expression import Array, interpret
from asys_mcp.problem.model import Jet, Nonlocal
from asys_mcp.validation.solvers.fourier import Spectrum, apply_periodic, multiplier, resample
from asys_mcp.validation.solvers.system import Attempt, Solution, System

_STEPWISE = ("lt", "le", "eq", "sign", "floor")
_MAX_HALVINGS = 30


def suits(system: System) -> bool:
    """Whether all axes are periodic and L holds what is stiff."""
    if system.problem.horizon is None or not all(axis.periodic for axis in system.problem.axes):
        return False
    linear = _linear_terms(system)
    orders = {i: sum(jet.orders[: system.dimension]) for i, jet in system.jets(system.rates).items()}
    highest = max((order for i, order in orders.items() if i in linear), default=0)
    return all(order < max(highest, 2) for i, order in orders.items() if i not in linear)


def solve(system: System, attempt: Attempt) -> Solution:
    modes = _Modes(system, attempt.points)
    state = modes.transform(system.start(modes.space))
    count = len(system.problem.components)
    stored = [modes.values(state[:count])]
    halvings, step_errors = 0, 0.0
    for start, end in zip(attempt.times, attempt.times[1:], strict=False):
        done = 0  # Steps of (end - start) / 2^halvings.
        while done < 2**halvings:
            step = float(f"{end - start:.13e}") / 2**halvings  # Rounded, so that equal steps share weights.
            t = start + done * step
            attempt.reached(t)
            rate = modes.nonlinear(t, state)
            whole = modes.step(t, state, rate, step)
            half = modes.step(t, state, rate, step / 2)
            both = modes.step(t + step / 2, half, modes.nonlinear(t + step / 2, half), step / 2)
            error = np.linalg.norm(both - whole) / (15 * attempt.tolerance * np.linalg.norm(both) + 1e-300)
            if not error <= 1:
                halvings, done = halvings + 1, 2 * done
                if halvings > _MAX_HALVINGS:
                    raise attempt.broke_down(t)
                continue
            state, done = both, done + 1
            step_errors += float(error) * attempt.tolerance
            if error < 1 / 40 and halvings and done % 2 == 0:
                halvings, done = halvings - 1, done // 2
        stored.append(modes.values(state[:count]))
    values = np.stack(stored, axis=1).reshape(count, len(stored), *attempt.points)
    return Solution(
        f"Fourier pseudospectral on {attempt.grid} points, adaptive ETD-RK4",
        lambda axes: resample(values, [len(axis) for axis in axes]),
        step_errors,
    )


def _as_multiplier(system: System, index: int) -> tuple[Jet, tuple[str, ...]] | None:
    """The jet and the operators on it, if a symbol is a Fourier multiplier applied to the state."""
    symbol = system.symbols[index]
    if isinstance(symbol, Jet):
        return symbol, ()
    if isinstance(symbol, Nonlocal) and set(symbol.operators) <= {"hilbert", "antiderivative"}:
        op, _, data = system.graph.nodes[symbol.operand]
        if op == "input" and isinstance(jet := system.symbols[int(data)], Jet):
            return jet, symbol.operators
    return None


def _linear_terms(system: System) -> dict[int, Array]:
    """The symbols that enter the rates only through constant coefficients, with those coefficients."""
    graph = system.graph
    jumps = [node for node in graph.reachable(system.rates) if graph.nodes[node].op in _STEPWISE]
    terms = {}
    for index in graph.leaves(system.rates, "input") - graph.leaves(jumps, "input"):
        slopes = [graph.value(node) for node in system.partials(system.rates, index)]
        if _as_multiplier(system, index) and None not in slopes:
            terms[index] = np.array(slopes)
    return terms


class _Modes:
    """States are `[slot, mode]`, with the modes of all axes in one row."""

    def __init__(self, system: System, points: tuple[int, ...]) -> None:
        self.system, self.points = system, points
        axes = list(zip(system.problem.axes, points, strict=True))
        nodes = [np.linspace(axis.low, axis.high, n, endpoint=False) for axis, n in axes]
        self.space = np.reshape(np.meshgrid(*nodes, indexing="ij"), (len(axes), -1))
        numbers = [fft.fftfreq(n, 1 / n) for n in points[:-1]] + [fft.rfftfreq(points[-1], 1 / points[-1])]
        self.shape = tuple(map(len, numbers))
        mesh = np.reshape(np.meshgrid(*numbers, indexing="ij"), (len(axes), -1))
        self.wavenumbers = 2 * np.pi * mesh / np.array([[axis.high - axis.low] for axis, _ in axes])
        # A smooth cut-off at the highest modes keeps aliasing from feeding an instability.
        self.filter = np.exp(-36 * np.sum((2 * mesh / np.array(points)[:, None]) ** 36, axis=0))

        linear = _linear_terms(system)
        matrices = np.zeros((mesh.shape[1], len(system.slots), len(system.slots)), complex)
        for index, coefficients in linear.items():
            slot, factor = self._factor(index)
            matrices[:, :, slot] += factor[:, None] * coefficients
        self.distinct, self.which = np.unique(matrices, axis=0, return_inverse=True)
        graph = system.graph
        copies = graph.copy(graph, system.rates, {graph.input(i): graph.zero for i in linear}.get)
        self.remainder = [copies[rate] for rate in system.rates]

        read = system.reads(self.remainder)
        self.multiplied = [i for i in read if _as_multiplier(system, i)]
        self.slots = [self._factor(i)[0] for i in self.multiplied]
        self.factors = np.array([self._factor(i)[1] for i in self.multiplied])
        self.nonlocals = {
            i: s for i in read if i not in self.multiplied and isinstance(s := system.symbols[i], Nonlocal)
        }
        self.rows = system.inputs(self.space, 0.0)
        self.weights = cache(self._weights)

    def _factor(self, index: int) -> tuple[int, Spectrum]:
        found = _as_multiplier(self.system, index)
        assert found
        jet, operators = found
        factor = np.prod([(1j * k) ** n for k, n in zip(self.wavenumbers, jet.orders, strict=False)], axis=0)
        for operator in operators:
            factor = factor * multiplier(operator, self.wavenumbers[0])
        return self.system.slot(jet), factor

    def transform(self, values: Array) -> Spectrum:
        if len(self.points) == 1:
            return np.fft.rfft(values)
        return fft.rfftn(values.reshape(-1, *self.points), self.points).reshape(len(values), -1)

    def values(self, state: Spectrum) -> Array:
        if len(self.points) == 1:
            return np.fft.irfft(state, self.points[0])
        return fft.irfftn(state.reshape(-1, *self.shape), self.points).reshape(len(state), -1)

    def nonlinear(self, t: float, state: Spectrum) -> Spectrum:
        system, rows = self.system, self.rows
        rows[system.dimension] = t
        if self.multiplied:
            rows[self.multiplied] = self.values(self.factors * state[self.slots])
        for index, symbol in self.nonlocals.items():
            rows[index] = interpret(system.graph, [symbol.operand], rows)[0]
            for operator in symbol.operators:
                rows[index] = apply_periodic(operator, rows[index], system.problem.axes[0])
        return self.filter * self.transform(interpret(system.graph, self.remainder, rows))

    def _weights(self, step: float) -> list[Spectrum]:
        """Cox and Matthews' six matrices, each as `[slot, slot, mode]`."""
        z = np.asarray(self.distinct * step, dtype=np.complex128)
        half, half_first, *_ = _phi(z / 2)
        whole, first, second, third = _phi(z)
        stages = [half_first / 2, first - 3 * second + 4 * third, 2 * second - 4 * third, 4 * third - second]
        matrices = [whole, half, *(step * stage for stage in stages)]
        return [np.ascontiguousarray(matrix[self.which.ravel()].transpose(1, 2, 0)) for matrix in matrices]

    def step(self, t: float, state: Spectrum, rate: Spectrum, step: float) -> Spectrum:
        whole, half, stage, first, middle, last = self.weights(step)
        drifted = _times(half, state)
        a = drifted + _times(stage, rate)
        rate_a = self.nonlinear(t + step / 2, a)
        rate_b = self.nonlinear(t + step / 2, drifted + _times(stage, rate_a))
        rate_c = self.nonlinear(t + step, _times(half, a) + _times(stage, 2 * rate_b - rate))
        return (
            _times(whole, state)
            + _times(first, rate)
            + _times(middle, rate_a + rate_b)
            + _times(last, rate_c)
        )


def _times(matrices: Spectrum, state: Spectrum) -> Spectrum:
    product = matrices[:, 0] * state[0]
    for column in range(1, len(state)):
        product += matrices[:, column] * state[column]
    return product


def _phi(z: Spectrum) -> list[Spectrum]:
    """exp(z) and the next three phi functions, sum_j z^j / (j + k)!, of a stack of matrices.

    A Taylor series serves for z / 2^n, and n doublings lead back to z. Nothing cancels near z = 0.
    """
    doublings = np.maximum(np.frexp(np.abs(z).sum(axis=2).max(axis=1))[1] + 1, 0)
    small = z / 2.0 ** doublings[:, None, None]
    identity = np.eye(z.shape[1])
    phi = [np.zeros_like(z)]
    for k in range(16, -1, -1):
        phi = [small @ phi[0] + identity / math.factorial(k), *phi[:3]]
    for done in range(doublings.max()):
        short = doublings > done
        e, first, second, third = (p[short] for p in phi)
        phi[0][short] = e @ e
        phi[1][short] = (e @ first + first) / 2
        phi[2][short] = (e @ second + first + second) / 4
        phi[3][short] = (e @ third + first / 2 + second + third) / 8
    return phi
