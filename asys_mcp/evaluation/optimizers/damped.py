"""Solve (J J' + D) v = -g for many diagonal matrices D, with one Jacobian J of shape [P, M].

Cholesky's factor of J J' is blind to directions that J shrinks by more than about 1e7. Where those matter,
the rows of J are first made nearly orthonormal by the inverse T of a shifted factor, and the equation is
formed again from T J. That is the shifted Cholesky QR factorization. It sees down to 1e-14, and unlike
Householder's it consists of matrix products.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from asys_mcp.evaluation.chunks import in_chunks
from asys_mcp.evaluation.optimizers.base import EPSILON
from asys_mcp.expression import Array

_VISIBLE = 1e-13
"""The least eigenvalue that rounding leaves a few digits of, in a matrix with a unit diagonal."""
_PRODUCTS, _PARTIAL = 1 << 24, 1 << 22
"""A chunk has at least so many multiplications, and the sums of all chunks hold about so many numbers."""
_ENTRIES = 1 << 20


def times(jacobian: Array, vector: Array) -> Array:
    most = max(4, _ENTRIES // max(len(vector), 1))
    return np.concatenate(in_chunks(lambda span: jacobian[span] @ vector, len(jacobian), most))


def gram(jacobian: Array, basis: Array | None = None) -> Array:
    """J J', or the same of T J."""

    def part(span: slice) -> Array:
        rows = jacobian[:, span] if basis is None else basis @ jacobian[:, span]
        return rows @ rows.T  # NumPy sees the transpose and calls syrk.

    count, length = jacobian.shape
    size = count**2 + 1
    total, *others = in_chunks(part, length, 1 + max(_PRODUCTS // size, length // max(2, _PARTIAL // size)))
    for other in others:
        total += other
    return total


@dataclass(frozen=True, eq=False)
class Factor:
    """The inverse of the damped matrix as W' W, where W = L^-1 T diag(unit)."""

    lower: Array
    unit: Array
    basis: Array | None = None

    def whitened(self, slope: Array) -> Array:
        slope = self.unit * slope
        return lapack.dtrtrs(self.lower, slope if self.basis is None else self.basis @ slope, lower=True)[0]

    def step(self, whitened: Array) -> Array:
        step = lapack.dtrtrs(self.lower, whitened, lower=True, trans=True)[0]
        return -self.unit * (step if self.basis is None else step @ self.basis)


class Damped:
    def __init__(self, jacobian: Array) -> None:
        self.jacobian: Array | None = jacobian
        """None once its memory was needed."""
        self._normal = gram(jacobian)
        self.effects = self._normal.diagonal().copy()
        self._unit = 1 / np.sqrt(np.where(self.effects > 1e-280, self.effects, 1.0))
        self._normal *= self._unit
        self._normal *= self._unit[:, None]
        np.fill_diagonal(self._normal, 1.0)  # Also for a parameter without effect, which then stays.

    def factor(self, diagonal: Array, *, roughly: bool = False) -> Factor | None:
        """None if the matrix is not positive. `roughly` damps what Cholesky's factor cannot see."""
        added = diagonal * self._unit**2
        if not roughly and added.min() < _VISIBLE:
            lower = _cholesky(self._normal, added)
            if lower is not None and lapack.dtrcon(lower, uplo="L")[0] ** 2 > _VISIBLE:
                return Factor(lower, self._unit)
            if self._orthogonal:
                basis, normal = self._orthogonal
                matrix = normal + gram(basis * np.sqrt(added))
                lower = _cholesky(matrix, 100 * EPSILON * np.maximum(matrix.diagonal(), 1))
                if lower is not None:
                    return Factor(lower, self._unit, basis)
        lower = _cholesky(self._normal, np.maximum(added, _VISIBLE))
        return None if lower is None else Factor(lower, self._unit)

    @cached_property
    def _orthogonal(self) -> tuple[Array, Array] | None:
        """T, and J J' in its basis."""
        lower = _cholesky(self._normal, max(_VISIBLE, 4 * EPSILON * len(self._unit)))
        if lower is None or self.jacobian is None:
            return None
        basis = lapack.dtrtri(lower, lower=True, overwrite_c=True)[0]
        return basis, gram(self.jacobian, basis * self._unit)


def _cholesky(matrix: Array, added: Array | float) -> Array | None:
    copy = matrix.copy()
    np.fill_diagonal(copy, matrix.diagonal() + added)
    lower, failed = lapack.dpotrf(copy.T, lower=True, overwrite_a=True)
    return None if failed else lower
