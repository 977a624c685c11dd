"""The distance of a formula from a given field, as a least-squares problem in some of its values."""

import numpy as np

from asys_mcp.evaluation.field_sample import MOST_DENSE, FieldSample
from asys_mcp.expression import Array


class Imitation:
    def __init__(self, sample: FieldSample, values: Array, free: list[int]) -> None:
        self._sample, self._values, self._free = sample, values, free

    def whole(self, theta: Array) -> Array:
        values = self._values.copy()
        values[self._free] = theta
        return values

    def residuals(self, theta: Array) -> Array:
        return self._sample.values(self.whole(theta)) - self._sample.field

    def linearize(self, theta: Array) -> tuple[Array, Array]:
        if len(self._values) <= MOST_DENSE:
            field, jacobian = self._sample.jacobian(self.whole(theta))
            return field - self._sample.field, jacobian[self._free]
        steps = np.diag(1e-6 * (np.abs(theta) + 1e-3))  # Of the few values beside a large network.
        slopes = [(self.residuals(theta + s) - self.residuals(theta - s)) / (2 * s.sum()) for s in steps]
        return self.residuals(theta), np.nan_to_num(slopes, posinf=0, neginf=0)

    def value_and_gradient(self, theta: Array) -> tuple[float, Array]:
        residuals, jacobian = self.linearize(theta)
        return float(residuals @ residuals), 2 * jacobian @ residuals
