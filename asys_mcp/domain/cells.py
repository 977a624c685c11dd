"""Meshes of one axis that can be refined: cells with Gauss nodes in space, steps with Radau nodes in time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from asys_mcp.domain.axes import Axis
from asys_mcp.domain.quadrature import gauss_panels, gauss_rule
from asys_mcp.expression import Array

_GRADING = 0.6
"""How fast a cell's width may grow with distance, so that neighbours differ by less than a factor of 2."""


class Feature(NamedTuple):
    """A place at which cells should be no wider than `width`."""

    at: float
    width: float


@dataclass(frozen=True, eq=False)
class Cells:
    """The nodes are `order` Gauss nodes for each cell, then the edges, then `places`.

    Only the first weigh.
    """

    axis: Axis
    edges: Array
    order: int
    places: tuple[float, ...] = ()

    @property
    def count(self) -> int:
        return len(self.edges) - 1

    @property
    def inner(self) -> int:
        """How many nodes have a weight."""
        return self.count * self.order

    @cached_property
    def nodes(self) -> Array:
        return np.concatenate([gauss_panels(self.edges, self.order)[0], self.edges, self.places])

    @cached_property
    def weights(self) -> Array:
        return np.pad(gauss_panels(self.edges, self.order)[1], (0, len(self.nodes) - self.inner))

    def index(self, place: float) -> int:
        """The node at an end of the axis, or at one of `places`."""
        return self.inner + int(
            np.abs(self.nodes[self.inner :] - np.clip(place, *self.edges[[0, -1]])).argmin()
        )

    def by_cell(self, values: Array) -> Array:
        """Values `[..., nodes]` at the Gauss nodes, as `[..., cells, order]`."""
        return values[..., : self.inner].reshape(*values.shape[:-1], self.count, self.order)

    def at_edges(self, values: Array) -> Array:
        return values[..., self.inner : self.inner + len(self.edges)]

    def tails(self, values: Array) -> Array:
        """In each cell, the root mean square of the highest Legendre modes: what the nodes barely resolve."""
        highest = _modes(tuple(gauss_rule(self.order)[0])).T[-(1 + (self.order > 4)) :]
        return np.asarray(np.sqrt(sum((self.by_cell(values) @ mode) ** 2 for mode in highest)))


@dataclass(frozen=True, eq=False)
class Steps:
    """Steps in time, each with the nodes of the Radau IIA rule. The last node of a step is its end."""

    axis: Axis
    edges: Array
    order: int

    @property
    def count(self) -> int:
        return len(self.edges) - 1

    @cached_property
    def shares(self) -> Array:
        """Where the nodes lie in a step: the roots of the difference of two Legendre polynomials."""
        roots = legendre.legroots([0] * (self.order - 1) + [-1, 1])
        return np.append((np.sort(roots.real)[:-1] + 1) / 2, 1)

    @cached_property
    def nodes(self) -> Array:
        return (self.edges[:-1, None] + np.diff(self.edges)[:, None] * self.shares).ravel()

    @cached_property
    def weights(self) -> Array:
        return np.outer(np.diff(self.edges), _modes(tuple(2 * self.shares - 1))[:, 0]).ravel()

    @cached_property
    def slope(self) -> Array:
        """From values at the nodes of a unit step to the slopes of the polynomial that starts at 0."""
        powers = np.arange(1, self.order + 1)
        return powers * self.shares[:, None] ** (powers - 1) @ np.linalg.inv(self.shares[:, None] ** powers)

    @cached_property
    def tail(self) -> Array:
        """From the same values to the root mean square of that polynomial's highest Legendre mode."""
        return _modes((-1.0, *(2 * self.shares - 1)))[1:, -1]

    def tails(self, values: Array) -> Array:
        """In each step, the root mean square of the highest Legendre mode of values `[..., nodes, line]`."""
        by_step = values.reshape(*values.shape[:-2], -1, self.order, values.shape[-1])
        return np.asarray(np.abs(_modes(tuple(2 * self.shares - 1))[:, -1] @ by_step))

    def interpolation(self, times: Array) -> tuple[np.ndarray, Array]:
        """For each time, the indices of the nodes of its step and their weights in the interpolant."""
        step = np.searchsorted(self.edges[1:-1], times)
        share = (times - self.edges[step]) / np.diff(self.edges)[step]
        powers = np.arange(self.order)
        weights = share[:, None] ** powers @ np.linalg.inv(self.shares[:, None] ** powers)
        return step[:, None] * self.order + powers, weights


@cache
def _modes(nodes: tuple[float, ...]) -> Array:
    """From values at nodes in [-1, 1] to the coefficients of Legendre polynomials of mean square 1."""
    norms = np.sqrt(2 * np.arange(len(nodes)) + 1)
    return np.linalg.inv(legendre.legvander(np.array(nodes), len(nodes) - 1) * norms).T


def refined_on(axis: Axis, edges: Array, factors: Array, features: Sequence[Feature], least: float) -> Array:
    """`refined` in the axis's straightened coordinate, in which cells far out are not wide."""
    if axis.is_bounded:
        return refined(edges, factors, features, least)
    spans = [axis.straightened(np.array([at, at + width])) for at, width in features]
    features = [Feature(left, right - left) for left, right in spans]
    inner = axis.bent(refined(axis.straightened(edges), factors, features, least))[1:-1]
    return np.concatenate([edges[:1], inner, edges[-1:]])


def refined(edges: Array, factors: Array, features: Sequence[Feature], narrowest: float) -> Array:
    """New edges: each cell narrower by its factor, graded towards the features, and none below `narrowest`.

    The wanted width is the lower envelope of these demands at the slope `_GRADING`. Edges then divide the
    integral of its reciprocal evenly.
    """
    centres = (edges[1:] + edges[:-1]) / 2
    samples = [edges, centres]
    for at, width in features:
        first = max(width, narrowest) / 4
        ladder = first * 1.3 ** np.arange(math.log((edges[-1] - edges[0]) / first) / math.log(1.3))
        samples += [np.array([at]), at - ladder, at + ladder]
    places = np.unique(np.concatenate(samples).clip(edges[0], edges[-1]))
    widths = np.exp(np.interp(places, centres, np.log(np.diff(edges) / factors)))
    for at, width in features:
        widths = np.minimum(widths, width + _GRADING * np.abs(places - at))
    rise = _GRADING * (places - places[0])
    widths = np.minimum.accumulate(widths - rise) + rise
    widths = np.minimum.accumulate((widths + rise)[::-1])[::-1] - rise
    widths = np.maximum(widths, narrowest)
    counts = np.append(0, np.cumsum(2 * np.diff(places) / (widths[1:] + widths[:-1])))
    return np.interp(np.linspace(0, counts[-1], math.ceil(counts[-1] - 1e-9) + 1), counts, places)
