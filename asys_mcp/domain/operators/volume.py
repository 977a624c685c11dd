"""`integral(f)` over a plane or a space, by a product of the axes' own rules."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from asys_mcp.domain.coordinates import Domain
from asys_mcp.domain.points import Points, product
from asys_mcp.domain.quadrature import Line
from asys_mcp.expression import Array

_COUNTS = {2: (32, 64, 128, 256, 512), 3: (16, 32, 64, 96)}
"""Nodes on each axis, by the dimension."""
_SETTLED = 1e-11
"""Gauss rules of twice the nodes are then at round-off."""


@dataclass(frozen=True, eq=False)
class Volume:
    lines: tuple[Line, ...]
    uncertainty: float = math.inf
    """By how much the next coarser rule differs, as a share of the integral of |f|."""

    @cached_property
    def measure(self) -> Array:
        return np.ravel(reduce(np.multiply.outer, [line.measure for line in self.lines]))


@np.errstate(all="ignore")
def volume_for(domain: Domain, values_on: Callable[[tuple[Line, ...]], Array]) -> Volume:
    """The first rule that agrees with the one before. `values_on` gives the integrands `[k, time, node]`."""
    before: Array = np.array(np.nan)
    for count in _COUNTS[domain.dimension]:
        lines = tuple(axis.line(count if axis.is_bounded else min(2 * count, 480)) for axis in domain.space)
        values, measure = values_on(lines), Volume(lines).measure
        sums, sizes = values @ measure, (np.abs(values) @ measure).max(axis=1, keepdims=True)
        gap = float(np.nan_to_num(np.abs(sums - before) / (sizes + 1e-300), nan=np.inf).max())
        if gap < _SETTLED or not np.isfinite(sums).all():
            break
        before = sums
    return Volume(lines, gap)


class VolumeOperands:
    """As `Operands`, for several space axes. The only operator is the integral."""

    def __init__(self, domain: Domain, points: Points, rule: Volume) -> None:
        self.coordinates, self.rule = points.coordinates, rule
        times, self._slices = np.unique(domain.times(points.coordinates), return_inverse=True)
        self.sources = product(domain, rule.lines, times)

    @np.errstate(all="ignore")
    def apply(self, names: tuple[str, ...], values: Array) -> Array:
        measure = self.rule.measure
        return np.asarray((values.reshape(*values.shape[:-1], -1, len(measure)) @ measure)[..., self._slices])

    def apply_all(self, chains: Collection[tuple[str, ...]], values: Array) -> list[Array]:
        return [self.apply(names, values) for names in chains]

    def transpose(self, names: tuple[str, ...], values: Array) -> Array:
        return np.outer(np.bincount(self._slices, values), self.rule.measure).ravel()
