"""What is bounded of several values on a box: their length, the largest, or a matrix's indefiniteness."""

import math
from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np
from flint import arb

from asys_mcp.expression.enclosure.balls import above, below
from asys_mcp.expression.enclosure.forms import Form, Range
from asys_mcp.expression.enclosure.subdivision import Verdict
from asys_mcp.expression.enclosure.values import Plain, middle, plus, times

Measure = Callable[[Sequence[Plain]], Verdict]


def range_of(value: Plain) -> Range:
    return value.range() if isinstance(value, Form) else Range(below(value), above(value), [value])


def largest(values: Sequence[Plain]) -> Verdict:
    """With its sign."""
    ranges = list(map(range_of, values))
    worst = max(ranges, key=lambda each: each.most)
    seen = max((below(value) for each in ranges for value in each.samples), default=-math.inf)
    return Verdict(worst.most, seen, _axes(worst), noise=_noise([worst]))


def length(values: Sequence[Plain]) -> Verdict:
    """The Euclidean one."""
    ranges = list(map(range_of, values))
    most = _hypot([arb(_size(each)) for each in ranges])
    if len(values) > 1:  # Parts that turn into one another have a length that varies less than they do.
        square = range_of(reduce(plus, (times(each, each) for each in values)))
        most = min(most, arb(square.most).sqrt(), key=above)
    samples = [each.samples for each in ranges if each.samples]
    centre = _hypot([each[0].abs_lower() for each in samples])
    seen = max(below(size) for size in (centre, *(v.abs_lower() for each in samples for v in each)))
    return Verdict(above(most), seen, _axes(max(ranges, key=_size)), noise=_noise(ranges))


def indefiniteness(values: Sequence[Plain]) -> Verdict:
    """It is negative only if the symmetric matrix with these entries, row by row, is positive definite.

    M is definite if C M Cᵀ is, for any C. With the C that makes that the identity at the box's centre, it
    suffices by Gershgorin's theorem that its diagonal dominates.
    """
    span = range(math.isqrt(len(values)))
    rows = [[values[i * len(span) + j] for j in span] for i in span]
    centre = np.array([[float(middle(entry)) for entry in row] for row in rows])
    if not np.isfinite(centre).all():
        return Verdict(math.inf)
    try:
        factor = [list(map(arb, row)) for row in np.linalg.inv(np.linalg.cholesky(centre)).tolist()]
    except np.linalg.LinAlgError:
        is_known = all(isinstance(entry, arb) or entry.centre is not None for entry in values)
        return Verdict(math.inf, 0.0 if is_known else -math.inf)

    def combined(weights: Sequence[arb], entries: Sequence[Plain]) -> Plain:
        return reduce(plus, map(times, entries, weights))

    half = [[combined(weights, row) for row in rows] for weights in factor]
    ranges = [[range_of(combined(weights, row)) for weights in factor] for row in half]
    excesses = [
        sum((arb(_size(ranges[i][j])) for j in span if j != i), -arb(ranges[i][i].least)) for i in span
    ]
    widest = max((each for row in ranges for each in row), key=lambda each: each.most - each.least)
    return Verdict(max(map(above, excesses)), axes=_axes(widest), noise=_noise([widest]))


def _size(found: Range) -> float:
    return max(-found.least, found.most)


def _hypot(sizes: Sequence[arb]) -> arb:
    return sizes[0] if len(sizes) == 1 else sum((size * size for size in sizes), arb(0)).sqrt()


def _axes(found: Range) -> list[int]:
    return [] if found.axis is None else [found.axis]


def _noise(ranges: Sequence[Range]) -> float:
    return max((2 * float(each.samples[0].rad()) for each in ranges if each.samples), default=0.0)
