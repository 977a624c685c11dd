"""Quadrature rules along one axis, and the nonlocal operators that act on their nodes."""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import legendre

from asys_mcp.expression import Array
from asys_mcp.problem.model import Axis, Operator

PANEL = 8
"""Gauss nodes in each panel of a non-periodic axis."""


@dataclass(frozen=True, eq=False)
class Line:
    """Nodes and weights for the plain measure dx. `power` is d - 1 on a radius, and 0 otherwise."""

    axis: Axis
    power: int
    nodes: Array
    weights: Array

    def apply(self, operator: Operator, values: Array, *, transposed: bool = False) -> Array:
        """An operator, or its transpose, along the last axis of `values`."""
        if operator in ("mass", "integral"):
            matrix = self._running if operator == "mass" else np.tile(self.weights, (len(self.nodes), 1))
            matrix = matrix * self.nodes**self.power
            flat = values.reshape(-1, len(self.nodes)) @ (matrix if transposed else matrix.T)
            return flat.reshape(values.shape)
        count = len(self.nodes)
        k = np.arange(count // 2 + 1) * (2 * np.pi / (self.axis.high - self.axis.low))
        multiplier = -1j * np.sign(k) / (1.0 if operator == "hilbert" else np.where(k > 0, k, 1.0))
        return np.fft.irfft(np.fft.rfft(values) * (multiplier.conj() if transposed else multiplier), count)

    @cached_property
    def _running(self) -> Array:
        """The matrix that integrates from the lower end to each node."""
        count = len(self.nodes)
        if self.axis.periodic:
            offsets = self.nodes - self.axis.low
            modes = np.arange(1, (count + 1) // 2)
            k = modes * (2 * np.pi / (self.axis.high - self.axis.low))
            at_low = -2 / count * (np.sin(np.outer(offsets, k)) / k).sum(axis=1)
            return self.apply("antiderivative", np.eye(count)).T - at_low + offsets[:, None] / count
        panels = np.eye(count // PANEL)
        whole = np.kron(np.tril(np.ones_like(panels), -1), np.ones((PANEL, PANEL)))
        return (whole + np.kron(panels, _within_panel())) * self.weights


@cache
def _within_panel() -> Array:
    """The share of each Gauss weight in the integral of the interpolant up to each node."""
    nodes, weights = legendre.leggauss(PANEL)
    cardinal = np.linalg.inv(legendre.legvander(nodes, PANEL - 1))
    return legendre.legval(nodes, legendre.legint(cardinal, lbnd=-1)).T / weights


def gauss_panels(edges: Array, order: int = PANEL) -> tuple[Array, Array]:
    """Nodes and weights of the composite Gauss rule between consecutive edges."""
    nodes, weights = legendre.leggauss(order)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def stretch(axis: Axis, unit: Array) -> Array:
    """Map [0, 1] onto the axis: evenly, or geometrically away from the lower end if it has a finest scale."""
    length = axis.high - axis.low
    if axis.finest is None:
        return axis.low + length * unit
    return axis.low + axis.finest * np.sinh(unit * math.asinh(length / axis.finest))


def jittered(intervals: int, shift: float) -> Array:
    """Edges of equal intervals in [0, 1], the inner ones moved by a `shift` in [0, 1); 0.5 moves nothing."""
    unit = np.linspace(0, 1, intervals + 1)
    unit[1:-1] += (shift - 0.5) / (2 * intervals)
    return unit


def line(axis: Axis, power: int, count: int, shift: float = 0.5) -> Line:
    """About `count` nodes: equally spaced on a periodic axis, and in Gauss panels otherwise."""
    if axis.periodic:
        step = (axis.high - axis.low) / count
        return Line(
            axis, power, axis.low + step * (np.arange(count, dtype=np.float64) + shift), np.full(count, step)
        )
    return Line(axis, power, *gauss_panels(stretch(axis, jittered(math.ceil(count / PANEL), shift))))
