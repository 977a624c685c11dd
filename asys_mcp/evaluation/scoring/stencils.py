"""Fourth-order finite differences on the nodes of one axis."""

import math
from functools import cache

import numpy as np
from scipy import sparse

from asys_mcp.domain import Axis
from asys_mcp.domain.quadrature import Line
from asys_mcp.domain.stencils import stencil_weights, windows
from asys_mcp.expression import Array

_GHOSTS = 3


class Stencils:
    """Stencils wrap around a periodic axis, mirror at a radius's origin, and lean inwards at other ends."""

    def __init__(self, axis: Axis, line: Line) -> None:
        self.axis, self.line, self.size = axis, line, len(line.nodes)
        nodes, index = line.nodes, np.arange(len(line.nodes))
        self.is_mirrored = axis.power > 0 and axis.low == 0
        if axis.periodic:
            extended = np.arange(-_GHOSTS, self.size + _GHOSTS)
            self._turns, self._owners = np.divmod(extended, self.size)
            self._places = nodes[self._owners] + self._turns * (axis.high - axis.low)
        else:
            ghosts = index[:_GHOSTS][::-1] if self.is_mirrored else index[:0]
            self._owners = np.concatenate([ghosts, index])
            self._places = np.concatenate([-nodes[ghosts], nodes])
        self.derivative = cache(self._derivative)

    def _weights(self, order: int, at: Array) -> tuple[np.ndarray, Array]:
        """For each place, the extended nodes of its stencil and their weights."""
        window, offsets = windows(self._places, at, 5 if order <= 2 else 7)
        return window, stencil_weights(offsets, order)

    def _derivative(self, order: int, at: float | None = None) -> sparse.csr_array:
        """The matrix from nodal values to a derivative at every node, or at the one place `at`."""
        if order == 0 and at is None:
            return sparse.eye_array(self.size, format="csr")
        window, weights = self._weights(order, self.line.nodes if at is None else np.array([at]))
        rows = np.repeat(np.arange(len(window)), window.shape[1])
        return sparse.csr_array(
            (weights.ravel(), (rows, self._owners[window].ravel())), (len(window), self.size)
        )

    def seam(self, order: int, jump_order: int) -> Array:
        """What a unit jump of one derivative, upper end less lower, adds to a stencil that wraps around."""
        window, weights = self._weights(order, self.line.nodes)
        turns = self._turns[window]
        beyond = self._places[window] - np.where(turns > 0, self.axis.high, self.axis.low)
        return (weights * turns * beyond**jump_order).sum(axis=1) / math.factorial(jump_order)
