"""The mesh of one pass: cells on each space axis, steps in time, and the grid of their nodes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np

from asys_mcp.domain import Domain
from asys_mcp.domain.cells import Cells, Steps
from asys_mcp.domain.points import mesh
from asys_mcp.expression import Array

_SLAB = 2**15


@dataclass(frozen=True, eq=False)
class Mesh:
    """Values on it are arrays `[..., time, *space]`. A problem without time has one slice."""

    domain: Domain
    cells: tuple[Cells, ...]
    steps: Steps | None

    @property
    def parts(self) -> list[Cells | Steps]:
        """One for each coordinate."""
        return [*self.cells, self.steps] if self.steps else list(self.cells)

    def with_edges(self, edges: Sequence[Array]) -> "Mesh":
        cells = tuple(replace(part, edges=new) for part, new in zip(self.cells, edges, strict=False))
        return Mesh(self.domain, cells, self.steps and replace(self.steps, edges=edges[len(cells)]))

    @property
    def stages(self) -> int:
        """The slices in one step."""
        return self.steps.order if self.steps else 1

    @cached_property
    def times(self) -> Array:
        return self.steps.nodes if self.steps else np.zeros(1)

    @cached_property
    def time_shares(self) -> Array:
        """The slices' weights in the problem's norm."""
        return self.domain.evolving.norm_shares(self.steps.weights) if self.steps else np.ones(1)

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return (len(self.times), *(len(cells.nodes) for cells in self.cells))

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def slabs(self) -> list[slice]:
        """Runs of whole steps. Work on a fine mesh goes by them, to stay in the cache and to spare memory."""
        count = self.stages * max(1, _SLAB // (self.stages * math.prod(self.shape[1:])))
        return [slice(first, first + count) for first in range(0, len(self.times), count)]

    def coordinates(self, times: Array) -> Array:
        """`[column, time, *space]`."""
        flat = mesh(self.domain, [cells.nodes for cells in self.cells], times)
        return flat.reshape(len(flat), -1, *self.shape[1:])

    @cached_property
    def measures(self) -> list[Array]:
        """For each space axis, its weights in the problem's norm."""
        weighted = self.domain.weighted_norm
        windowed = [(c, c.weights * c.axis.window(c.nodes)) for c in self.cells]
        return [weights * (c.axis.density(c.nodes) if weighted else 1) for c, weights in windowed]

    @cached_property
    def weights(self) -> Array:
        """Those of the problem's norm, with the sum 1."""
        weights = reduce(np.multiply.outer, self.measures, self.time_shares)
        return weights / weights.sum()

    @cached_property
    def is_inner(self) -> np.ndarray:
        """For each place in space, whether it is a Gauss node on every axis."""
        return reduce(np.logical_and.outer, [cells.weights > 0 for cells in self.cells])

    @cached_property
    def volumes(self) -> Array:
        """The weights of `integral`, for each place in space."""
        return reduce(np.multiply.outer, [c.weights * c.axis.density(c.nodes) for c in self.cells])

    def integral(self, values: Array) -> Array:
        """Over space, whose axes are kept with the length 1."""
        space = tuple(range(-len(self.cells), 0))
        return np.asarray((np.where(self.is_inner, values, 0) * self.volumes).sum(space, keepdims=True))

    def inside(self, values: Array) -> Array:
        """The values at the Gauss nodes alone."""
        index: tuple[Any, ...] = (..., *(slice(cells.inner) for cells in self.cells))
        return np.asarray(values[index])

    @cached_property
    def space_shares(self) -> Array:
        """The weights of those nodes in the problem's norm, with the sum 1."""
        weights = self.inside(reduce(np.multiply.outer, self.measures))
        return np.asarray(weights / weights.sum())

    def mean(self, values: Array, now: slice = slice(None)) -> float:
        """Over the mesh, summed over any leading axes. Values at some slices give their part of it."""
        return self._summed(np.vecdot(self.inside(values), self.space_shares), now)

    def _summed(self, lines: Array, now: slice = slice(None)) -> float:
        """From weighted sums along the last axis."""
        slices = lines.sum(axis=tuple(range(1 - len(self.cells), 0)))
        return float((slices * self.time_shares[now]).sum() / self.time_shares.sum())

    def centred(self, values: Array) -> Array:
        """Values less their mean over space, at each time."""
        shares, space = self.weights[0] / self.weights[0].sum(), tuple(range(-len(self.cells), 0))
        return np.asarray(values - (np.where(self.is_inner, values, 0) * shares).sum(space, keepdims=True))

    def norm(self, values: Array) -> float:
        inside = self.inside(values)
        return math.sqrt(self._summed(np.einsum("...i,...i,...i->...", inside, inside, self.space_shares)))


def finite(values: Array) -> Array:
    """With 0 for each entry that is not finite. If there is none, it is the same array."""
    is_finite = np.isfinite(values)
    return values if is_finite.all() else np.where(is_finite, values, 0)
