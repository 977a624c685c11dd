"""How far a constant can be held off its value before no refit of the rest makes up for it.

Near the optimum the least error with constant k held at an offset d is sqrt(e^2 + (s d)^2), where s is the
part of row k of the Jacobian that the other rows cannot make. That gives the first offset to try. Refits then
only ever widen the range, since one that stops short of its optimum would make it look too narrow.
"""

import math
import time
from collections.abc import Mapping

import numpy as np
from scipy.linalg import lstsq, qr

from asys_mcp.evaluation.explain.subject import OutOfBudget
from asys_mcp.evaluation.refit import Refit, Refitter
from asys_mcp.expression import Array

_STEPS, _TRIES, _TOLERANCE = 12, 5, 0.01
_CUTS = (1e-13, 1e-8, 1e-4)
"""Singular values below these shares are dropped for the starts of a refit. The first also gives s."""
_BEYOND = 1.1


class Profiles:
    """Refits about the optimum, all on the one linear map of the error that was made there."""

    def __init__(self, refitter: Refitter, optimum: Refit, deadline: float) -> None:
        self._refitter, self._deadline, self.values = refitter, deadline, optimum.values
        errors, jacobian = refitter.linearized(optimum.values, refresh=False)
        self.error = float(np.linalg.norm(errors))
        self.is_finite = bool(np.isfinite(jacobian).all() and math.isfinite(self.error))
        self._lengths = np.linalg.norm(jacobian, axis=1) + 1e-300
        scaled = np.nan_to_num(jacobian / self._lengths[:, None])
        self._triangle = qr(scaled.T, mode="r", check_finite=False)[0][: len(scaled)]

    def predicted(self, index: int, level: float) -> float:
        """The offset at which the Jacobian says that the error reaches `level`."""
        _, left = self._moved({index: self.values[index] + 1 / self._lengths[index]}, _CUTS[0])
        return math.sqrt(max(level**2 - self.error**2, 0)) / max(left * self._lengths[index], 1e-300)

    def end(self, index: int, side: int, level: float, farthest: float) -> float | None:
        """Where the refitted error has reached `level`. None if it has not, at the offset `farthest`."""
        offset = _BEYOND * max(self.predicted(index, level), 1e-14 * abs(self.values[index]))
        for _ in range(_TRIES):
            value = self.values[index] + side * offset
            error = self.held({index: value}).error
            if error >= level:
                return float(value)
            rise = math.sqrt(max(error**2 - self.error**2, 0) / (level**2 - self.error**2))
            if offset >= farthest:
                break
            offset = min(offset * 1.3 / max(rise, 0.1), farthest)
        return None

    def held(self, held: Mapping[int, float], steps: int = _STEPS) -> Refit:
        """A refit from the best of the starts that the Jacobian suggests."""
        fit = self._refitter.fit
        if time.monotonic() > self._deadline:
            raise OutOfBudget
        starts = [*(self._moved(held, cut)[0] for cut in _CUTS), self.values]
        start = min((fit(held, each, steps=0, refresh=False) for each in starts), key=lambda each: each.error)
        left = self._deadline - time.monotonic()
        found = fit(held, start.values, steps=steps, seconds=left, tolerance=_TOLERANCE, refresh=False)
        if time.monotonic() > self._deadline and not found.is_finished:
            raise OutOfBudget
        return found

    def _moved(self, held: Mapping[int, float], cut: float) -> tuple[Array, float]:
        """The values that best make up for the held ones to first order, and the error that they leave."""
        values, free = self.values.copy(), self._refitter.free.copy()
        values[list(held)], free[list(held)] = list(held.values()), False
        change = self._triangle @ ((values - self.values) * self._lengths)
        if free.any():
            step = lstsq(self._triangle[:, free], -change, cond=cut)[0]
            values[free] += step / self._lengths[free]
            change = change + self._triangle[:, free] @ step
        return values, float(np.linalg.norm(change))
