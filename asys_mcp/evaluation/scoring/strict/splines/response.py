"""The linear map of one pass, from the right side of the error equation to the error, and its transpose."""

import math

import numpy as np

from asys_mcp.evaluation.scoring.strict.splines.constants import CONSTANT_WEIGHT
from asys_mcp.evaluation.scoring.strict.splines.passes import Pass
from asys_mcp.evaluation.scoring.strict.splines.ringing import jump_weights, keeps_short_waves
from asys_mcp.evaluation.scoring.strict.splines.solver import advance, levels_of
from asys_mcp.expression import Array


class Response:
    """The output's norm is the relative error.

    It holds the error's coefficients in an orthonormal basis, the waves that the steps damp, and the
    corrections to the unknown constants. Without those last a fit could leave a constant wrong beside the
    right field.
    """

    def __init__(self, solved: Pass, size: float) -> None:
        equation = self._equation = solved.equation
        mesh, self._galerkin = equation.mesh, equation.galerkin
        self._steps, self._calibration = solved.solution.steps, solved.calibration
        self._loads = len(mesh.times) * self._galerkin.height
        self._roots = np.sqrt(mesh.time_shares)[:, None] / size
        self._jumps = np.zeros((len(self._steps), 0, mesh.stages))
        if mesh.steps and keeps_short_waves(equation):
            left = (mesh.steps.edges[-1] - mesh.steps.edges[:-1]) / mesh.steps.axis.length
            self._jumps = np.outer(np.sqrt(left) / size, jump_weights(mesh.steps))[:, None]
        is_solved = self._calibration or equation.form.is_bordered
        self._constants = CONSTANT_WEIGHT / equation.sampler.sizes_of_unknowns if is_solved else np.empty(0)
        self.size = (len(self._roots) + math.prod(self._jumps.shape[:2])) * self._galerkin.size + len(
            self._constants
        )

    def apply(self, sides: Array) -> Array:
        """For each row of `sides`."""
        equation, galerkin, count = self._equation, self._galerkin, len(sides)
        loads, moments, misfits = np.split(sides, [self._loads, self._loads + 2 * galerkin.size], axis=1)
        loads = loads.reshape(count, len(self._steps), -1, galerkin.height)
        state = galerkin.from_moments(moments.reshape(count, 2, -1)).swapaxes(0, 1)
        parts, jumps = [], []
        for n, step in enumerate(self._steps):
            z = advance(step, equation, loads[:, n], state)
            values, *rates = levels_of(equation, n, state, z)
            parts.append(values)
            jumps.append(self._jumps[n] @ z[..., : galerkin.size])
            if rates:
                state = np.array([values[:, -1], rates[0][:, -1] * equation.carried])
        errors, shifts = np.concatenate(parts, axis=1), z[:, 0, galerkin.size :]
        if calibration := self._calibration:
            shifts = (misfits - (calibration.sampling @ errors.reshape(count, -1).T).T) @ calibration.gain.T
            errors -= (shifts @ calibration.responses).reshape(errors.shape)
        whitened = galerkin.whitened(np.concatenate([errors * self._roots, *jumps], axis=1))
        return np.concatenate([whitened.reshape(count, -1), shifts * self._constants], axis=1)

    def transpose(self, cotangent: Array) -> Array:
        """For one vector."""
        equation, galerkin, steps = self._equation, self._galerkin, self._equation.mesh.steps
        whitened, shifts = np.split(cotangent, [len(cotangent) - len(self._constants)])
        errors, jumps = np.split(
            galerkin.whitened(whitened.reshape(-1, galerkin.size), transposed=True), [len(self._roots)]
        )
        errors, shifts, misfits = errors * self._roots, shifts * self._constants, np.empty(0)
        if calibration := self._calibration:
            misfits = (shifts - calibration.responses @ errors.ravel()) @ calibration.gain
            errors, shifts = errors - (calibration.sampling.T @ misfits).reshape(errors.shape), shifts[:0]
        errors = errors.reshape(len(self._steps), -1, galerkin.size)
        jumps = jumps.reshape(*self._jumps.shape[:2], galerkin.size)
        loads, state = [], np.zeros((2, galerkin.size))
        for n, step in reversed(list(enumerate(self._steps))):
            z = errors[n] + self._jumps[n].T @ jumps[n]
            if steps:
                width, velocity = steps.edges[n + 1] - steps.edges[n], state[1] * equation.carried
                z[-1] += state[0]
                z += np.outer(steps.slope[-1] / width, velocity)
                errors[n, -1] += state[0]
                state = np.array([errors[n].sum(axis=0), width * steps.shares @ errors[n] + velocity])
            loads.append(step.solve(np.append(z, shifts)[:, None], True)[:, 0])
            for past, matrix in zip(state, (step.of_value, step.of_velocity), strict=True):
                past -= 0 if matrix is None else loads[-1] @ matrix
        return np.concatenate([*loads[::-1], galerkin.from_moments(state).ravel(), misfits])
