"""Nodes along one axis, and the interpolant through values on them: its derivatives and its integrals."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from asys_mcp.expression import Array

Spectrum = NDArray[np.complex128]
Multiplier = Callable[[Array], Spectrum]
"""From wavenumbers k to the factor by which a real operator multiplies exp(ikx)."""


@dataclass(frozen=True, eq=False)
class Line(ABC):
    """`weights` integrate in dx. `density` is that of the axis's measure, such as r^(d-1), at the nodes."""

    nodes: Array
    weights: Array
    density: Array

    @property
    def measure(self) -> Array:
        """The weights that integrate in the axis's own measure."""
        return self.weights * self.density

    @abstractmethod
    def derivative(self, order: int, at: Array) -> Array:
        """The matrix from values on the nodes to a derivative of their interpolant. Order 0 interpolates."""

    @abstractmethod
    def running(self, at: Array) -> Array:
        """The matrix from values on the nodes to their integral in dx, from the lower end to each place."""

    @cached_property
    def running_at_nodes(self) -> Array:
        return self.running(self.nodes)


@dataclass(frozen=True, eq=False)
class FourierLine(Line):
    """Equally spaced nodes in one period that begins at `start`, with the trigonometric interpolant.

    Of an even number of nodes, the last mode is a cosine whose sine the nodes cannot see. An operator keeps
    only the part of it that stays a cosine.
    """

    start: float
    period: float

    def multiply(self, multiplier: Multiplier, values: Array) -> Array:
        """A Fourier multiplier, along the last axis of `values`."""
        return np.fft.irfft(np.fft.rfft(values) * self._factors(multiplier), len(self.nodes))

    def matrix(self, multiplier: Multiplier, at: Array) -> Array:
        """The matrix from values on the nodes to a multiplier's result at any places."""
        factors, k = self._factors(multiplier).conj(), wavenumbers(len(self.nodes), self.period)
        step = math.isqrt(len(k))  # Each wave is the product of two from short tables.
        long, short = (np.exp(-1j * np.outer(at - self.nodes[0], each)) for each in (k[:step], k[::step]))
        phases = (short[:, :, None] * long[:, None]).reshape(len(at), short.shape[1] * step)[:, : len(k)]
        phases *= factors
        return np.fft.irfft(phases, len(self.nodes))

    def derivative(self, order: int, at: Array) -> Array:
        return self.matrix(lambda k: derivative_multiplier(k, order), at)

    def running(self, at: Array) -> Array:
        """The mean gives a linear part, and the rest a periodic one."""
        swing = self.derivative(-1, np.append(self.start, at))
        return swing[1:] - swing[0] + (at - self.start)[:, None] / len(self.nodes)

    def _factors(self, multiplier: Multiplier) -> Spectrum:
        factors = multiplier(wavenumbers(len(self.nodes), self.period))
        return factors if len(self.nodes) % 2 else np.append(factors[:-1], factors[-1].real)


def wavenumbers(count: int, period: float) -> Array:
    """Those of the real Fourier transform of `count` values over one period."""
    return np.arange(count // 2 + 1, dtype=np.float64) * (2 * np.pi / period)


def derivative_multiplier(k: Array, order: int) -> Spectrum:
    """(ik)^order. A negative order integrates, and drops the mean."""
    if order < 0:
        return np.where(k == 0, 0, 1j**order * np.where(k == 0, 1.0, k) ** order)
    return np.asarray(1j**order * k**order, dtype=np.complex128)


@dataclass(frozen=True, eq=False)
class PanelLine(Line):
    """Gauss nodes between consecutive `edges`, with one polynomial in each panel.

    The polynomials are held in the Legendre basis, which is well conditioned on Gauss nodes at any order.
    They need not meet: a place on an edge belongs to the panel above it.
    """

    edges: Array

    @property
    def order(self) -> int:
        """The nodes in each panel."""
        return len(self.nodes) // (len(self.edges) - 1)

    def derivative(self, order: int, at: Array) -> Array:
        return self._in_panel(legendre.legder(self.cardinal, order), -order, at)

    def tails(self, values: Array) -> Array:
        """The highest two Legendre coefficients of values `[..., nodes]`: what the panels barely resolve."""
        return np.asarray(values.reshape(*values.shape[:-1], -1, self.order) @ self.cardinal[-2:].T)

    def running(self, at: Array) -> Array:
        at = at.clip(self.edges[0], self.edges[-1])
        below = np.arange(len(self.nodes)) // self.order < self._panel(at)[:, None]
        return below * self.weights + self._in_panel(legendre.legint(self.cardinal, lbnd=-1), 1, at)

    @cached_property
    def cardinal(self) -> NDArray[np.floating]:
        """In each column, the Legendre series that is 1 at one Gauss node of [-1, 1] and 0 at the others."""
        return np.linalg.inv(legendre.legvander(gauss_rule(self.order)[0], self.order - 1))

    def _panel(self, at: Array) -> NDArray[np.intp]:
        return np.searchsorted(self.edges[1:-1], at, side="right")

    def _in_panel(self, series: NDArray[np.floating], power: int, at: Array) -> Array:
        """A series for each node of a place's panel, there, times a power of the panel's half width."""
        panel = self._panel(at)
        half = np.diff(self.edges)[panel] / 2
        values = legendre.legval((at - self.edges[panel]) / half - 1, series) * half**power
        matrix = np.zeros((len(at), len(self.edges) - 1, self.order))
        matrix[np.arange(len(at)), panel] = values.T
        return matrix.reshape(len(at), len(self.nodes))


@cache
def gauss_rule(order: int) -> tuple[Array, Array]:
    """Nodes and weights on [-1, 1]. All callers share them."""
    rule = np.array(legendre.leggauss(order))
    rule.flags.writeable = False
    return rule[0], rule[1]


def gauss_panels(edges: Array, order: int) -> tuple[Array, Array]:
    """Nodes and weights of the composite Gauss rule between consecutive edges."""
    nodes, weights = gauss_rule(order)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def jittered(intervals: int, shift: float) -> Array:
    """Edges of equal intervals in [0, 1], the inner ones moved by a `shift` in [0, 1); 0.5 moves nothing."""
    unit = np.linspace(0, 1, intervals + 1)
    unit[1:-1] += (shift - 0.5) / (2 * intervals)
    return unit
