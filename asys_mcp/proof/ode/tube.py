"""Splines for the tube's centre Y and its matrix P. They are only suggested here, and verified later.

Each step is a collocation at Radau's points, of y' = f and of

    P' = J P + P Jᵀ + 2α P + (2m/α) diag(ρ²),

where ρ is the defect that is tolerated in Y's m entries. That is twice what the theorem asks of P. A step is
accepted if, at samples, the defect is within half of ρ and half of that margin is left.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import roots_jacobi

from asys_mcp.domain.splines import spline_matrix
from asys_mcp.expression import Array
from asys_mcp.proof.ode.flow import Flow
from asys_mcp.proof.prover import Prover
from asys_mcp.proof.records import OutOfTime, Unproved

DEGREE = 10
_SHORTEST = 1e-13
"""Of a step, as a share of the time at which it begins."""


class _Points:
    """Shares of a step, and the Bernstein polynomials and their slopes there."""

    def __init__(self, shares: Array) -> None:
        self.shares = shares.clip(1e-9, 1 - 1e-9)
        ends = np.array([0.0, 1.0])
        self.values, self.slopes = (spline_matrix(ends, DEGREE, k, self.shares).toarray() for k in (0, 1))


_RADAU = _Points(np.append((roots_jacobi(DEGREE - 1, 1, 0)[0] + 1) / 2, 1))
_SAMPLES = _Points(0.5 - np.cos(np.linspace(0, np.pi, 2 * DEGREE + 3)) / 2)


class Tube(NamedTuple):
    edges: Array
    centre: Array
    """Coefficients, as `[coefficient, i]`."""
    matrix: Array
    """As `[coefficient, i, j]`."""


class TubeSearch:
    def __init__(self, flow: Flow, tolerance: float) -> None:
        self.flow, self.tolerance, setting = flow, tolerance, flow.setting
        self.time, graph = setting.domain.evolving, setting.graph
        self.alpha = flow.alpha
        self.start = graph.sampled(flow.initial, np.array([[self.time.start]]))[:, 0]
        own = [setting.typical_size([setting.jets_of(setting.fields)(jet)]) for jet in flow.jets]
        sizes = np.maximum(np.abs(self.start), 1e-3 * np.array(own))
        self.sizes = np.maximum(sizes, 1e-3 * sizes.max() or 1.0)

    def tube(self, prover: Prover) -> Tube:
        setting, sign = self.flow.setting, -1 if self.time.backward else 1
        first, *stops = sorted(setting.places(self.flow.rates)[0])[::sign]
        edges, step = [first], sign * self.time.length / 16
        centres, matrices = [self.start[None]], [np.diag((self.tolerance * self.sizes) ** 2)[None]]
        for stop in stops:
            while edges[-1] != stop:
                now = edges[-1]
                prover.say(f"looking for a tube: t = {now:.4g}")
                if prover.left < 0:
                    raise OutOfTime("looking for a tube about the solution")
                if abs(step) < _SHORTEST * max(_SHORTEST * self.time.length, abs(now)):
                    raise Unproved(
                        f"The solution could not be enclosed beyond t = {now:.6g}. It may blow up there, "
                        "or the equation may be singular, or errors may have grown too much."
                    )
                end = stop if (stop - now) / step < 1.2 else now + step
                if found := self._step(now, end - now, centres[-1][-1], matrices[-1][-1]):
                    edges.append(end)
                    centres.append(found[0])
                    matrices.append(found[1])
                step = (end - now) * (1.3 if found else 0.5)
        return Tube(
            np.array(edges[::sign]), np.concatenate(centres)[::sign], np.concatenate(matrices)[::sign]
        )

    def _step(self, now: float, step: float, centre: Array, matrix: Array) -> tuple[Array, Array] | None:
        """The further coefficients of Y and P, or None if the step is too long."""
        size, sign = len(centre), np.sign(step)
        y = np.tile(centre, (DEGREE + 1, 1))
        try:
            for _ in range(12):
                defect, jacobian, forcing = self._defect(_RADAU, now, step, y)
                y[1:] -= (change := _collocated(step, jacobian, defect))
                if np.abs(change / (np.abs(y[1:]) + self.sizes)).max() < 1e-3 * self.tolerance + 1e-14:
                    break
            eye = np.eye(size)
            operator = np.array([np.kron(j, eye) + np.kron(eye, j) for j in jacobian])
            operator += 2 * sign * self.alpha * np.eye(size * size)
            scales = np.sqrt(np.outer(np.diag(matrix), np.diag(matrix))).ravel()
            right = operator @ matrix.ravel() + 2 * sign * forcing.reshape(DEGREE, -1)
            rise = _collocated(step, operator * scales / scales[:, None], right / scales) * scales
            p = matrix + np.vstack([np.zeros(size * size), rise]).reshape(-1, size, size)
            p = (p + p.mT) / 2
            defect, jacobian, forcing = self._defect(_SAMPLES, now, step, y)
            value, slope = (np.tensordot(each, p, 1) for each in (_SAMPLES.values, _SAMPLES.slopes / step))
            margin = sign * (slope - jacobian @ value - value @ jacobian.mT) - 1.5 * (
                self.alpha * value + forcing
            )
            is_small = (4 * size / self.alpha * defect**2 <= forcing.diagonal(0, 1, 2)).all()
            if is_small and np.isfinite([np.linalg.cholesky(margin), np.linalg.cholesky(value)]).all():
                return y[1:], p[1:]
        except np.linalg.LinAlgError:
            pass
        return None

    def _defect(self, points: _Points, now: float, step: float, y: Array) -> tuple[Array, Array, Array]:
        """With the Jacobian and (m/α) diag(ρ²). ρ follows the size of f's terms, and so of their rounding."""
        states = points.values @ y
        rates, jacobian = self.flow.sampled(now + step * points.shares, states)
        spread = states**2 + self.sizes**2
        terms = rates**2 + np.einsum("pij,pj->pi", jacobian**2, spread) + self.alpha**2 * spread
        forcing = (
            len(self.sizes) / self.alpha * self.tolerance**2 * terms[:, :, None] * np.eye(len(self.sizes))
        )
        return points.slopes @ (y - y[0]) / step - rates, jacobian, forcing


def _collocated(step: float, jacobian: Array, right: Array) -> Array:
    """The coefficients, after a first one of zero, of the z with z' - J z = right at Radau's points."""
    size = right.shape[1]
    matrix = np.einsum("pk,ij->pikj", _RADAU.slopes[:, 1:] / step, np.eye(size))
    matrix -= np.einsum("pk,pij->pikj", _RADAU.values[:, 1:], jacobian)
    return np.linalg.solve(matrix.reshape(right.size, -1), right.ravel()).reshape(right.shape)
