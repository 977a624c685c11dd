"""Constants that belong together: even and geometric grids, and Gauss rules, however shifted and scaled.

Two numbers fix a whole family, so it counts as two at most, and as none if those are plain.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.hermite import hermgauss
from numpy.polynomial.laguerre import laggauss
from numpy.polynomial.legendre import leggauss

from asys_mcp.expression.complexity.plain import SHORT, digits, is_plain
from asys_mcp.expression.operations import Array

_TOLERANCE = 1e-10
_STRIDES = range(1, 13)  # A loop makes a few other constants between two members.
_FEWEST = 4
_ORDERS = (*range(5, 33), 36, 40, 48, 50, 60, 64, 80, 96, 100, 128)


class _View(NamedTuple):
    """A scale on which a family is evenly spaced, or is an affine image of a rule."""

    into: Callable[[Array], Array]
    back: Callable[[Array], Array]


_VIEWS = (
    _View(np.positive, np.positive),
    _View(lambda v: np.log(np.abs(v)), np.exp),
    _View(lambda v: np.sqrt(np.abs(v)), np.square),  # Eigenvalues.
    _View(np.reciprocal, np.reciprocal),  # Fourier coefficients.
    _View(lambda v: np.abs(v) ** -0.5, lambda v: v**-2.0),
    _View(np.arccos, np.cos),  # Chebyshev's nodes, and points on a circle.
    _View(np.arcsin, np.sin),
)


class _Family(NamedTuple):
    members: list[float]
    """Magnitudes, in the family's order."""
    shift: float
    slope: float


@np.errstate(all="ignore")
def in_families(values: Array, doubtful: set[float], stated: tuple[float, ...]) -> set[float]:
    """The doubtful magnitudes that a family explains. `values` are all constants, in the order of making."""
    sizes, first = np.unique(np.abs(values), return_index=True)
    made = dict(zip(sizes.tolist(), first.tolist(), strict=True))
    left = set(doubtful)
    counted: set[float] = set()
    for view in _VIEWS:
        search = _Search(values, sizes, view, left)
        for family in search.families():
            open_members = [size for size in dict.fromkeys(family.members) if size in left]
            if open_members and not _may_be_chance(family, [made[size] for size in open_members], left):
                counted.update(open_members[: _freedom(family, left, view, stated)])
                left.difference_update(open_members)
    return doubtful - left - counted


def _freedom(family: _Family, left: set[float], view: _View, stated: tuple[float, ...]) -> int:
    """How many of the two numbers that fix the family are not plain."""

    def is_simple(number: float) -> bool:
        forms = np.abs([number, *view.back(np.array([number]))]).tolist()
        return any(size < _TOLERANCE or is_plain(size, stated, _TOLERANCE) for size in forms)

    half_steps = 2 * family.shift / family.slope
    anchored = abs(half_steps - round(half_steps)) < 1e-7 or is_simple(family.shift)
    return max(2 - is_simple(family.slope) - max(len(set(family.members) - left), anchored), 0)


def _may_be_chance(family: _Family, places: list[int], left: set[float]) -> bool:
    """Among many rounded values some are evenly spaced. A grid is longer, in order, and mostly alone."""
    members = set(family.members)
    if any(digits(size) > SHORT for size in members):
        return False
    low, high = min(members), max(members)
    strangers = sum(low < size < high and digits(size) <= SHORT for size in left - members)
    in_order = places in (sorted(places), sorted(places, reverse=True))
    return len(members) <= max(_FEWEST, strangers) or not in_order


class _Search:
    """Three constants made at equal strides suggest a family, and the other constants confirm it."""

    def __init__(self, values: Array, sizes: Array, view: _View, left: set[float]) -> None:
        self.values, self.sizes, self.view, self.left = values, sizes, view, left
        self.seen = view.into(values)

    def families(self) -> Iterator[_Family]:
        keys, places, rules = _rules()
        for stride in _STRIDES:
            a, b, c = self.seen[: -2 * stride], self.seen[stride:-stride], self.seen[2 * stride :]
            ratios = (c - b) / (b - a)
            apart = np.abs(b - a) > 1e5 * _TOLERANCE * np.abs(b)  # Or the tolerance would let anything in.
            low, high = (keys.searchsorted(ratios + side * 1e-8 * np.abs(ratios)) for side in (-1, 1))
            for start in np.flatnonzero(apart & ((high > low) | (np.abs(ratios - 1) < 1e-8))):
                if self.left.isdisjoint(np.abs(self.values[start : start + 3 * stride : stride]).tolist()):
                    continue
                for number, index in places[low[start] : high[start]]:
                    rule = rules[number]
                    slope = (c[start] - a[start]) / (rule[index + 2] - rule[index])
                    shift = a[start] - slope * rule[index]
                    found = self._nearest(shift + slope * rule)
                    if not np.isnan(found).any():
                        yield _Family(found.tolist(), shift, slope)
                if abs(ratios[start] - 1) < 1e-8:
                    step = (c[start] - a[start]) / 2
                    members = self._run(a[start] - step, -step)[::-1] + self._run(a[start], step)
                    if len(set(members)) >= _FEWEST:
                        yield _Family(members, a[start], step)

    def _run(self, start: float, step: float) -> list[float]:
        count = 8
        while True:
            found = self._nearest(start + step * np.arange(count, dtype=np.float64))
            gaps = np.flatnonzero(np.isnan(found))
            if len(gaps) or count > len(self.values):
                return found[: gaps[0] if len(gaps) else count].tolist()
            count *= 4

    def _nearest(self, predicted: Array) -> Array:
        """The magnitude that each prediction hits, or NaN. A graph has no need to hold a 0 or a 1."""
        wanted = np.abs(self.view.back(np.where(np.abs(predicted) < 1e-13, 0.0, predicted)))
        found = self.sizes[self.sizes.searchsorted(wanted * (1 - _TOLERANCE)).clip(max=len(self.sizes) - 1)]
        found = np.where(np.abs(found - wanted) <= _TOLERANCE * found, found, np.nan)
        found[np.isnan(found) & (np.abs(wanted - 1) < _TOLERANCE)] = 1.0
        found[np.isnan(found) & (wanted < 1e-14) & (np.abs(predicted) < 7)] = 0.0
        return found


@cache
def _rules() -> tuple[Array, list[tuple[int, int]], list[Array]]:
    """The ratios of consecutive gaps, which no affine map changes; where each is; and the rules."""
    rules = []
    for make in (leggauss, hermgauss, laggauss):
        for nodes, weights in map(make, _ORDERS):
            rules += [nodes, np.log(weights)]
    found = sorted(
        (ratio, number, index)
        for number, rule in enumerate(rules)
        for index, ratio in enumerate((np.diff(rule)[1:] / np.diff(rule)[:-1]).tolist())
        if np.isfinite(ratio) and 1e-6 < abs(ratio) < 1e6 and abs(abs(ratio) - 1) > 1e-6
    )
    return np.array([ratio for ratio, _, _ in found]), [place[1:] for place in found], rules
