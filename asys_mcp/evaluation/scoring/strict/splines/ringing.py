"""The part of the error that rings too fast for the steps.

Radau collocation damps what it cannot follow. It is the discontinuous Galerkin method in time, so each step
removes exactly the square of the jump at its start. Where the equation keeps the L2 norm of short waves, as
Schrödinger's does, that square is still in the true error, and is put back.
"""

import math

import numpy as np

from asys_mcp.domain.cells import Steps
from asys_mcp.evaluation.scoring.strict.splines.equation import ErrorEquation
from asys_mcp.evaluation.scoring.strict.splines.solver import Solution
from asys_mcp.evaluation.scoring.strict.splines.waves import rates
from asys_mcp.expression import Array


def keeps_short_waves(equation: ErrorEquation) -> bool:
    """Whether the mesh's shortest waves neither decay within the time span, nor leave through a boundary."""
    form, mesh = equation.form, equation.mesh
    if not mesh.steps or (found := rates(equation)) is None:
        return False
    for column, axis in enumerate(mesh.domain.space):
        if not axis.periodic and any(order % 2 for order in form.orders[column]):
            return False
    for _, node in form.conditions:
        if len({(jet.component, jet.time_order) for jet in form.jets([node])}) > 1:
            return False
    return bool((np.abs(found[0][:, -1]) * mesh.steps.axis.length < 0.5).all())


def lifetimes(equation: ErrorEquation) -> Array:
    """For each step, how long a wave that it cannot follow may last."""
    steps = equation.mesh.steps
    assert steps is not None
    left = steps.edges[-1] - steps.edges[:-1]
    if (found := rates(equation)) is None:
        return left
    decay, change = found
    is_fast = change * np.diff(steps.edges)[:, None, None] > 1
    is_fast[..., -1] = True
    slowest = np.where(is_fast, decay, np.inf).min(axis=(1, 2))
    return np.fmin(left, np.maximum(4 / np.maximum(slowest, 1e-300), np.diff(steps.edges)))


def jump_weights(steps: Steps) -> Array:
    """From the changes since a step's start to its jump: with s stages, 2 sqrt(2s + 1) highest modes."""
    return 2 * math.sqrt(2 * steps.order + 1) * steps.tail


def step_sizes(equation: ErrorEquation, solution: Solution, weights: Array) -> Array:
    """For the error and its velocity, the size of a weighted sum of the changes in each step: `[2, step]`."""
    now = np.array([solution.errors[0], solution.velocities])
    changes = now.reshape(2, -1, len(weights), now.shape[-1]) - solution.starts[:, :, None]
    return np.asarray(np.linalg.norm(equation.galerkin.whitened(weights @ changes), axis=-1))


def damped(equation: ErrorEquation, solution: Solution) -> Array:
    """At each slice, the mean square that the steps have removed."""
    steps = equation.mesh.steps
    assert steps is not None
    return np.repeat(np.cumsum(step_sizes(equation, solution, jump_weights(steps))[0] ** 2), steps.order)
