"""Barriers on a disc: a spline that is constant and flat at the centre, plus a r cos θ + b r sin θ.

Such a function has bounded second derivatives in the plane. A spline in θ alone cannot hold cos θ exactly,
and what it misses would give the Laplacian a pole. So collocation finds a plain spline, from which a and b
are then read off.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from asys_mcp.expression import Array
from asys_mcp.proof.comparison.basis import Basis


class Disc:
    """Arrays of free coefficients end in the radius, the angle and perhaps a third axis."""

    def __init__(self, radius: Basis, angle: Basis, count: int) -> None:
        self._angle, self._count = angle, count
        self._line = np.linalg.solve(radius.matrix(0, radius.points).toarray(), radius.points)
        """The coefficients of r."""
        self._waves = np.linalg.solve(angle.matrix(0, angle.points).toarray(), _waves(0, angle.points))
        """Those of splines near cos θ and sin θ, as columns."""
        self._amplitudes = np.linalg.pinv(self._waves)

    def _first(self, coefficients: Array) -> Array:
        """A view with the angle last and the radius before it."""
        radius = coefficients.ndim - self._count
        return np.moveaxis(coefficients, (radius, radius + 1), (-2, -1))

    def centred(self, coefficients: Array) -> Array:
        """With one value at the centre, and a slope there that is a wave of period one turn."""
        own = self._first(coefficients)
        centre = own[..., :1, :].mean(axis=-1, keepdims=True)
        own[..., 1:2, :] = centre + (own[..., 1:2, :] - centre) @ (self._waves @ self._amplitudes).T
        own[..., :1, :] = centre
        return coefficients

    def split(self, coefficients: Array) -> tuple[Array, Array]:
        """Centred coefficients into those of the flat part, and a and b along a last axis."""
        flat = coefficients.copy()
        own = self._first(flat)
        amplitudes = (own[..., 1, :] - own[..., 0, :]) @ self._amplitudes.T / self._line[1]
        own -= self._line[:, None] * (amplitudes @ self._waves.T)[..., None, :]
        own[..., :2, :] = own[..., :1, :1].copy()
        return flat, amplitudes

    def correction(self, orders: Sequence[int], lines: Sequence[Array]) -> list[sparse.csr_array]:
        """Along the radius and the angle, the matrices that give a barrier's derivative less its spline's."""
        (by_radius, by_angle, *_), (radii, angles, *_) = orders, lines
        slope = np.zeros(len(self._line))
        slope[:2] = np.array([-1, 1]) / self._line[1]
        line = (radii, np.ones_like(radii), np.zeros_like(radii))[by_radius]
        missed = _waves(by_angle, angles) - self._angle.matrix(by_angle, angles) @ self._waves
        return [sparse.csr_array(np.outer(line, slope)), sparse.csr_array(missed @ self._amplitudes)]


def _waves(order: int, angles: Array) -> Array:
    """A derivative of cos θ and sin θ, as columns."""
    return np.cos(angles[:, None] + (order - np.arange(2)) * np.pi / 2)
