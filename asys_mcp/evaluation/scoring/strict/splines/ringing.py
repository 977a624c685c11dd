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
from asys_mcp.expression import Array
from asys_mcp.problem.model import Jet


def keeps_short_waves(equation: ErrorEquation) -> bool:
    """Whether the mesh's shortest waves neither decay within the time span, nor leave through a boundary."""
    form, mesh = equation.form, equation.mesh
    if not mesh.steps or form.nonlocals or form.is_rough or any(e.order > 1 for e in form.problem.evolution):
        return False
    for column, axis in enumerate(mesh.domain.space):
        if not axis.periodic and any(order % 2 for order in form.orders[column]):
            return False
    for _, node in form.conditions:
        jets = [symbol for symbol in form.reads([node]) if isinstance(symbol, Jet)]
        if len({(jet.component, jet.time_order) for jet in jets}) > 1:
            return False
    waves = [1j * np.pi / np.median(np.diff(cells.edges)) for cells in mesh.cells]
    for part in form.parts[: form.count]:
        own = {
            jet: node
            for jet, node in part.slopes.items()
            if isinstance(jet, Jet) and jet.component == part.row
        }
        sums = np.zeros((2, *mesh.shape))
        for jet, node in own.items():
            symbol = np.prod(np.power(waves, jet.space_orders)).real
            sums[jet.time_order] += symbol * form.values([node], equation.rows)[0]
        if not abs(mesh.mean(sums[0] / sums[1])) * mesh.steps.axis.length < 0.5:
            return False
    return True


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
