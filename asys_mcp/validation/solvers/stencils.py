"""Sixth-order finite differences, interpolation and quadrature on uneven nodes."""

import math

import numpy as np
from scipy import sparse

from asys_mcp.expression import Array


def unit_nodes(count: int, finest: float | None = None) -> Array:
    """Nodes from 0 to 1. They are evenly spaced, or geometrically above the length `finest`.

    The last few at each end crowd as Chebyshev's do, without which one-sided stencils make waves grow.
    """
    squeeze = 1 / np.cosh(12 / count)
    even = (1 + np.arcsin(-squeeze * np.cos(np.linspace(0, np.pi, count))) / np.arcsin(squeeze)) / 2
    nodes = even if finest is None else finest * np.sinh(even * np.arcsinh(1 / finest))
    nodes[[0, -1]] = 0, 1
    return nodes


def derivative(nodes: Array, order: int, period: float | None = None) -> sparse.csr_array:
    if order == 0:
        return sparse.eye_array(len(nodes), format="csr")
    return _weights(nodes, nodes, order, 7 if order <= 2 else 9, period)


def interpolation(nodes: Array, targets: Array, period: float | None = None) -> sparse.csr_array:
    return _weights(nodes, targets, 0, 8, period)


def cell_integrals(nodes: Array, power: int) -> sparse.csr_array:
    """Maps values at the nodes to their integrals, weighted by x^power, from each node to the next."""
    widths = np.diff(nodes)
    total = sparse.csr_array((len(widths), len(nodes)))
    for place, weight in zip(*np.polynomial.legendre.leggauss(4), strict=True):
        x = nodes[:-1] + widths * (1 + place) / 2
        total += sparse.diags_array(weight * widths / 2 * x**power) @ interpolation(nodes, x)
    return total


def _weights(nodes: Array, targets: Array, order: int, width: int, period: float | None) -> sparse.csr_array:
    """The derivative at each target of the polynomial through the `width` nodes around it."""
    first = np.searchsorted(nodes, targets) - width // 2
    if period is None:
        first = np.clip(first, 0, len(nodes) - width)
    laps, columns = np.divmod(first[:, None] + np.arange(width), len(nodes))
    offsets = nodes[columns] + laps * (period or 0) - targets[:, None]
    scale = np.abs(offsets).max(axis=1, keepdims=True)
    powers = (offsets / scale)[:, None, :] ** np.arange(width)[:, None]
    weights = np.linalg.solve(powers, math.factorial(order) * np.eye(width)[order]) / scale**order
    rows = np.repeat(np.arange(len(targets)), width)
    return sparse.csr_array((weights.ravel(), (rows, columns.ravel())), shape=(len(targets), len(nodes)))
