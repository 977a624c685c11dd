"""Find the inputs whose values repeat, as each coordinate's do on a grid, and say where that pays.

Values are equal if their bits are, so nothing is assumed of the points or of their order.
"""

import math
from typing import NamedTuple

import numpy as np

from asys_mcp.expression.engines.native.links import GROUP, Patterns, patterns
from asys_mcp.expression.engines.native.loop import padded
from asys_mcp.expression.engines.native.nodes import FITTED, INPUT, LOCAL, Integers, Listing, rows_in
from asys_mcp.expression.engines.native.plan import WORTH_KEEPING
from asys_mcp.expression.engines.native.sweep import POINTS
from asys_mcp.expression.operations import Array

_FEW_POINTS = 512  # On fewer, a stage's fixed cost in Python exceeds what it saves.
_LEAST_COST, _MOST_TABLES = 8, 7
_CACHED, _LARGEST = 2**17, 3 * 2**20  # Numbers in a link that stays in the cache, and in any link.
_SPREADING = 12  # Additions: the price of moving one number into a link.


class Candidate(NamedTuple):
    """The nodes that depend on just these inputs: their cost, and how many of them other nodes read."""

    level: int
    cost: int
    n_read: int


def candidates(listing: Listing, outputs: list[int]) -> list[Candidate]:
    """The dearest levels, those of most inputs first."""
    levels, operands = listing.masks & ~FITTED, listing.rows[:, 1:4]
    is_read = np.zeros(len(levels), bool)
    is_read[operands[levels[operands] != levels[:, None]]] = is_read[outputs] = True
    distinct, which = np.unique(levels, return_inverse=True)
    costs, reads = (
        np.bincount(which, each) for each in (listing.costs(), is_read & (listing.rows[:, 0] > INPUT))
    )
    found = [Candidate(*map(int, each)) for each in zip(distinct, costs, reads, strict=True)]
    found = [each for each in found if each.level and not each.level & LOCAL and each.cost >= _LEAST_COST]
    dearest = sorted(found, key=lambda each: -each.cost)[: _MOST_TABLES + 1]
    return sorted(dearest, key=lambda each: (-each.level.bit_count(), each.level))


class _Distinct(NamedTuple):
    points: Integers
    """The first point with each value."""
    entries: Integers
    """The number of each point's value."""


def _distinct(keys: Integers) -> _Distinct | None:
    """None unless there are three points to a value. If there are, a sample of 4 √N has about 16 repeats."""
    sample = keys[np.random.default_rng(0).choice(len(keys), 4 * math.isqrt(len(keys)), replace=False)]
    if np.diff(np.sort(sample)).all():
        return None
    ordered = np.sort(keys)
    values = ordered[np.append(True, ordered[1:] != ordered[:-1])]
    if 3 * len(values) > len(keys):
        return None
    entries, points = np.searchsorted(values, keys), np.full(len(values), len(keys))
    np.minimum.at(points, entries, np.arange(len(keys)))
    order = np.argsort(points)
    return _Distinct(points[order], np.argsort(order)[entries])


class Repeats:
    """The levels of one set of points."""

    def __init__(self, inputs: Array, wanted: list[Candidate]) -> None:
        self._inputs, n = inputs, inputs.shape[1]
        self._found: dict[int, _Distinct | None] = {}
        self._patterns: dict[tuple[int, int], Patterns] = {}
        self.tables = tuple(each.level for each in wanted if n >= _FEW_POINTS and self._pays(each))
        """The levels that are worth a table of their own."""

    def _pays(self, candidate: Candidate) -> bool:
        level, cost, n_read = candidate
        if self._distinct(level) is None:
            return False
        n, (entries, of_group) = self._inputs.shape[1], self.patterns(POINTS, level)
        size = n_read * entries.size
        fetches = np.count_nonzero(np.diff(of_group)) * GROUP if size > _CACHED else 0
        price = n_read * (n + WORTH_KEEPING * fetches) + _SPREADING * size
        return size <= _LARGEST and cost * (n - len(self.points(level))) > price

    def _distinct(self, level: int) -> _Distinct | None:
        if level not in self._found:
            lowest = level & -level
            if level == lowest:
                self._found[level] = _distinct(self._inputs[rows_in(level)[0]].view(np.int64))
            else:
                a, b = self._distinct(lowest), self._distinct(level - lowest)
                self._found[level] = a and b and _distinct(a.entries * len(b.points) + b.entries)
        return self._found[level]

    def points(self, level: int) -> Integers:
        """A point for each entry of a level."""
        found = self._distinct(level) if level > 0 else None
        return found.points if found else np.arange(self._inputs.shape[1] if level else 1)

    def patterns(self, level: int, lower: int) -> Patterns:
        """What the points of a level, filled up with their last, need of a lower one or of their own."""
        if (level, lower) not in self._patterns:
            points = self.points(level)
            if level == lower:
                entries = np.arange(len(points))
            else:
                found = self._distinct(lower) if lower else None
                entries = found.entries[points] if found else np.zeros_like(points)
            filled = np.append(entries, np.full(padded(len(points)) - len(points), entries[-1]))
            self._patterns[level, lower] = patterns(filled)
        return self._patterns[level, lower]
