"""What it costs in error to fix a parameter, once the others have made up for it.

Near a least-squares optimum, a step s adds |J's|^2 to the squared error, for the Jacobian J `[P, M]` of the
error vector. The cheapest step that moves entry i by d is s = d C e_i / C_ii, with C = (J J')^-1, and it adds
d^2 / C_ii. This is the saliency of Hassibi and Stork's "optimal brain surgeon".

C is kept as S S', with S from the singular values of J, since J J' itself is blind past a condition of 1e8.
A ridge charges a little for moving any parameter by its own size. That keeps C finite where parameters are
degenerate, and the steps within reach of the linear model.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from asys_mcp.expression import Array

_ROUNDING = 1e-13
_NEAR = 0.05
"""A value all but is p/q if it lies within this over q^3. One value in seven does so by chance."""


class Costs:
    """The quadratic model of the error in the entries `free` of `values`, whose rows of J are `slopes`."""

    def __init__(self, slopes: Array, values: Array, free: Sequence[int], ridge: float) -> None:
        """`ridge` is the error that is charged for moving a parameter by its size, or by 1 if more."""
        self.values, self._free = values.copy(), list(free)
        self._slopes = slopes
        self._rows = {index: row for row, index in enumerate(free)}
        prior = ridge / np.maximum(np.abs(values[self._free]), 1)
        unit = 1 / (np.hypot(np.linalg.norm(slopes, axis=1), prior) + 1e-150)
        stacked = np.concatenate([slopes.T * unit, np.diag(np.maximum(prior * unit, _ROUNDING))])
        _, singular, directions = np.linalg.svd(np.linalg.qr(stacked, mode="r"))
        self._root = unit[:, None] * directions.T / singular

    def of(self, index: int, target: float) -> float:
        """The error that fixing this entry adds, in quadrature."""
        return float(
            abs(target - self.values[index]) / (np.linalg.norm(self._root[self._rows[index]]) + 1e-300)
        )

    def moved(self, index: int, target: float) -> Array:
        """All values, with this entry at the target and the others making up for it."""
        row, values = self._root[self._rows[index]], self.values.copy()
        values[self._free] += (target - values[index]) * (self._root @ row) / (row @ row + 1e-300)
        values[index] = target
        return values

    def correction(self, residuals: Array, index: int) -> Array:
        """The Gauss-Newton step against these residuals that leaves this entry alone."""
        row, step = self._root[self._rows[index]], np.zeros(len(self.values))
        slope = self._root.T @ (self._slopes @ residuals)
        step[self._free] = -self._root @ (slope - row * (row @ slope) / (row @ row + 1e-300))
        step[index] = 0
        return step

    def fix(self, index: int, target: float) -> None:
        """Make that move, and hold the entry from now on."""
        self.values, row = self.moved(index, target), self._root[self._rows[index]].copy()
        self._root -= np.outer(self._root @ row, row / (row @ row + 1e-300))
        self._root[self._rows[index]] = 0


def simple_values(value: float) -> list[float]:
    """Where a parameter may be fixed: at 0, at 1 with its sign, or at a small fraction within a factor 2."""
    ratios = [Fraction(round(value * q), q) for q in (1, 2, 3, 4)]
    near = [
        r
        for r in ratios
        if r and 0.5 <= value / r <= 2 and abs(r.numerator) <= (10 if r.denominator == 1 else 5)
    ]
    return list(dict.fromkeys([0.0, math.copysign(1.0, value), *map(float, near)]))


def snapped(value: float) -> Fraction | None:
    """The simple fraction that a value all but is, if any. A finer one is nearer by chance alone."""
    for ratio in (Fraction(value).limit_denominator(q) for q in (1, 2, 4, 10)):
        if 0 < abs(ratio.numerator) <= 32 and abs(value - ratio) * ratio.denominator**3 <= _NEAR:
            return ratio
    return None
