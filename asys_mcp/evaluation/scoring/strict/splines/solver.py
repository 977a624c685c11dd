"""Solve an error equation: step by step in time, and by Newton's method within a step."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from asys_mcp.evaluation.scoring.strict.result import INITIAL_DATA
from asys_mcp.evaluation.scoring.strict.splines.equation import ErrorEquation
from asys_mcp.evaluation.scoring.strict.splines.linear import Step
from asys_mcp.evaluation.scoring.strict.splines.mesh import Mesh
from asys_mcp.evaluation.scoring.strict.splines.point_sources import POINT_SOURCES
from asys_mcp.expression import Array
from asys_mcp.expression.engines.parallel import in_parallel, thread_count

_LINEAR = 1e-7
"""A relative error whose square is lost in round-off, so that Newton's first step is the answer."""
_ACCURACY, _STALLED = 1e-3, 1e-2
"""The last correction as a share of the error: what is asked for, and what is taken if the iteration stalls.
"""
_ITERATIONS = 12
_WORTH_A_THREAD, _MOST_AHEAD = 1e5, 1.5e7
"""Numbers in the factors of one step, and in those of all the steps that are made at once."""
MOST_KEPT = 8e7
"""Numbers in the factors that a linear solve keeps: 640 MB."""


@dataclass(frozen=True, eq=False)
class Solution:
    """Coefficients are `[column, time, size]`.

    The first column is the error. Then come the parts that each of the equation's loads causes to first
    order, and last the error's response to each unknown constant that observations determine.
    """

    errors: Array
    starts: Array
    """The error and its velocity at the start of each step: `[2, step, size]`."""
    velocities: Array
    """The error's time derivative, `[time, size]`."""
    shifts: Array
    """By how much the unknown constants were lowered."""
    failures: list[int]
    """The steps in which Newton's method did not converge."""
    steps: list[Step]
    """Kept only by a linear solve."""


def advance(step: Step, equation: ErrorEquation, load: Array, state: Array) -> Array:
    """From a load `[column, stage, height]` and a state `[2, column, size]` to z `[column, stage, size]`."""
    known = load.reshape(len(load), -1).T
    for matrix, past in zip((step.of_value, step.of_velocity), state, strict=True):
        if matrix is not None:
            known = known - matrix @ past.T
    return step.solve(known, False).T.reshape(len(load), equation.mesh.stages, -1)


def levels_of(equation: ErrorEquation, n: int, state: Array, z: Array) -> Array:
    """The error and its time derivatives `[3, ..., stage, size]` at the nodes of a step."""
    steps = equation.mesh.steps
    if steps is None:
        return z[None, ..., : equation.galerkin.size]
    width = steps.edges[n + 1] - steps.edges[n]
    value, velocity = state[..., None, :]
    change = steps.slope / width @ z
    elapsed = width * steps.shares[:, None]
    return np.array([value + elapsed * velocity + z, velocity + change, steps.slope / width @ change])


def solve(equation: ErrorEquation, shifts: Array, *, linear: bool) -> Solution:
    """`shifts` lower the unknown constants.

    A `linear` solve stops at first order in the error, and keeps its steps.
    """
    form, mesh, galerkin = equation.form, equation.mesh, equation.galerkin
    loads, state = _columns(equation, shifts)
    count = mesh.steps.count if mesh.steps else 1
    errors = np.full((len(loads), len(mesh.times), galerkin.size), np.nan)
    velocities, starts = np.zeros(errors.shape[1:]), np.zeros((2, count, galerkin.size))
    failures, kept = [], []
    negligible = _LINEAR * equation.size
    # Far out on an unbounded axis, a second step would only see rounding.
    iterates = form.is_bordered and (len(shifts) or mesh.domain.is_bounded)
    is_plain = linear or (form.is_linear and not shifts.any() and not iterates)
    about_candidate = _steps_about_candidate(equation, count)
    for n in range(count):
        newton = _Newton(equation, n, loads[0], state[:, 0], shifts)
        step = final = next(about_candidate) if is_plain or not n else newton.linearized(newton.zero)
        z = advance(step, equation, loads[:, newton.now], state)
        if not is_plain and (shifts.any() or newton.size(z[0], whole=True) > negligible):
            z[0], is_solved, final = newton.run(step, z[0])
            failures += [n] * (not is_solved)
            if final is not step:
                z[1:] = advance(final, equation, loads[1:, newton.now], state[:, 1:])
        if len(shifts) and not (linear or form.is_bordered):
            z[-len(shifts) :] = newton.responses(final, z[0], state[:, -len(shifts) :])
        if form.is_bordered:
            shifts = z[0, 0, galerkin.size :]
        levels = levels_of(equation, n, state, z)
        errors[:, newton.now], starts[:, n] = levels[0], state[:, 0]
        kept += [step] * linear
        del step, final  # The next factors need their memory.
        if linear and (band := equation.linearizer.band) and count * band.cost(1, 1)[1] > MOST_KEPT:
            raise MemoryError("The factors of all steps would not fit into a sandbox.")
        if mesh.steps:
            velocities[newton.now] = levels[1, 0]
            state = np.array([levels[0, :, -1], levels[1, :, -1] * equation.carried])
        if not np.isfinite(z[0]).all():
            break
    if steps := mesh.steps:  # A field without data starts where its first step's polynomial does.
        is_free = np.repeat([not each.order for each in form.problem.evolution], galerkin.block)
        nodes, weights = steps.interpolation(steps.edges[:1])
        starts[0, 0, is_free] = (weights[0] @ errors[0, nodes[0]])[is_free]
    return Solution(errors, starts, velocities, shifts, failures, kept)


def _steps_about_candidate(equation: ErrorEquation, count: int) -> Iterator[Step]:
    """They do not depend on one another, so threads make several at once. The first lays out the rest."""
    mesh, sources, linearizer = equation.mesh, equation.sources, equation.linearizer

    def step(n: int) -> Step:
        now = slice(n * mesh.stages, (n + 1) * mesh.stages)
        return linearizer.step(
            equation.rows[:, now], sources.rows[:, now] if sources else None, _width(mesh, n)
        )

    yield step(0)
    stored = (
        linearizer.band.cost(1, 1)[1] if linearizer.band else (mesh.stages * equation.galerkin.height) ** 2
    )
    batch = int(np.clip(_MOST_AHEAD // stored, 1, 4 * thread_count()))
    if thread_count() == 1 or stored < _WORTH_A_THREAD:
        batch = 1
    for first in range(1, count, batch):
        made = in_parallel(partial(step, n) for n in range(first, min(first + batch, count)))
        while made:
            yield made.pop(0)


def _width(mesh: Mesh, n: int) -> float:
    return mesh.steps.edges[n + 1] - mesh.steps.edges[n] if mesh.steps else 0.0


def _columns(equation: ErrorEquation, shifts: Array) -> tuple[Array, Array]:
    """The loads `[column, time, height]` and the first state `[2, column, size]`."""
    form, galerkin = equation.form, equation.galerkin
    fitted = [] if form.is_bordered else list(equation.sampler.unknowns)
    source_rows = equation.sources.rows if equation.sources else None
    responses = [
        equation.linearizer.by_unknown(symbol, equation.rows, source_rows)
        + equation.point_load(shifts, symbol)
        for symbol in fitted
    ]
    loads = np.array([sum(equation.loads.values()), *equation.loads.values(), *responses])
    if equation.masses:  # No node sees how they change with the constants.
        loads[0] += equation.point_load(shifts) - equation.loads[POINT_SOURCES]
    state = np.zeros((2, len(loads), galerkin.size))
    if equation.mesh.steps:
        state[:, 0] = galerkin.nearest(equation.initial_mismatch(shifts))
        state[:, 1 + list(equation.loads).index(INITIAL_DATA)] = galerkin.nearest(
            equation.initial_mismatch(0 * shifts)
        )
        for column, symbol in enumerate(fitted, len(loads) - len(fitted)):
            slopes = np.zeros((2, form.count, *equation.mesh.shape[1:]))
            for component, nodes in enumerate(form.system.initial):
                changes = [form.system.slopes(node).get(symbol, form.graph.zero) for node in nodes]
                slopes[: len(nodes), component] = -form.values(changes, equation.start)[:, 0]
            state[:, column] = galerkin.nearest(slopes)
    return loads, state


class _Newton:
    """One step's nonlinear equations in z `[stage, size]`.

    Bordered unknown constants follow the coefficients.
    """

    def __init__(self, equation: ErrorEquation, n: int, load: Array, state: Array, shifts: Array) -> None:
        self._equation, self._n, self._state, self._shifts = equation, n, state, shifts
        mesh = equation.mesh
        self.now = slice(n * mesh.stages, (n + 1) * mesh.stages)
        self._load = load[self.now]
        self._width = _width(mesh, n)
        self.zero = np.zeros((mesh.stages, equation.galerkin.size + equation.form.is_bordered * len(shifts)))

    def _less(self, z: Array) -> tuple[Array, Array | None]:
        """The rows for `zero` are asked for twice, by the matrix and by the first correction."""
        return self._unmoved if z is self.zero else self._moved(z)

    @cached_property
    def _unmoved(self) -> tuple[Array, Array | None]:
        return self._moved(self.zero)

    def _moved(self, z: Array) -> tuple[Array, Array | None]:
        equation = self._equation
        shifts = z[0, equation.galerkin.size :] if equation.form.is_bordered else self._shifts
        return equation.less(self.now, levels_of(equation, self._n, self._state, z), shifts)

    def linearized(self, z: Array) -> Step:
        """About v - e."""
        return self._equation.linearizer.step(*self._less(z), self._width)

    def responses(self, step: Step, z: Array, state: Array) -> Array:
        """To the unknown constants, about v - e. About a poor v they would misjudge what observations say."""
        equation, rows = self._equation, self._less(z)
        loads = [
            equation.linearizer.by_unknown(symbol, *rows)
            + equation.point_load(self._shifts, symbol)[self.now]
            for symbol in equation.sampler.unknowns
        ]
        return advance(step, equation, np.array(loads), state)

    def size(self, z: Array, *, whole: bool = False) -> float:
        """The root mean square of a change of z, or of the `whole` error that z stands for."""
        galerkin = self._equation.galerkin
        errors = z[:, : galerkin.size] + whole * self._state[0]
        return math.sqrt((galerkin.whitened(errors) ** 2).sum() / len(z))

    def run(self, step: Step, first: Array) -> tuple[Array, bool, Step]:
        """From the linear solution `first`, which stands if the iteration fails.

        A matrix serves while corrections shrink fast. A correction is shortened until the next one is
        smaller, which is Deuflhard's test and does not depend on how the equations are scaled.
        """
        equation = self._equation
        own = equation.parts(equation.rows[:, self.now])

        def correction(step: Step, z: Array) -> Array:
            residual = self._load - equation.galerkin.load(own - equation.parts(self._less(z)[0]))
            return step.solve(residual.reshape(-1, 1), False).reshape(z.shape)

        floor = 1e-4 * _LINEAR * equation.size
        z, is_fresh, latest = self.zero, True, step
        change = first if equation.form.is_two_point and not self._shifts.any() else correction(step, z)
        for _ in range(_ITERATIONS):
            share, length = 1.0, self.size(change)
            while True:
                following = correction(latest, z + share * change)
                left = self.size(following)
                if share == 1 and left <= _ACCURACY * self.size(z + change, whole=True) + floor:
                    return z + change + following, True, latest
                if left <= (1 - share / 4) * length or share < 0.02 or not is_fresh:
                    break
                share /= 3
            if left <= (1 - share / 4) * length:
                z, change = z + share * change, following
            elif is_fresh:
                break
            is_fresh = not left < 0.3 * length
            if is_fresh:
                latest = self.linearized(z)
                change = correction(latest, z)
        if self.size(change) <= _STALLED * self.size(z, whole=True) and z is not self.zero:
            return z, True, latest
        return first, False, step
