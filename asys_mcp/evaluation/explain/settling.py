"""Where a local slope settles, and how far from there its limit may still lie.

A power law with a correction, Q = C s^p (1 + a s^g), has the local slope p + a g s^g in log-log. Three slopes
over successive windows give g and so the distance that is left, by the sum of a geometric series. To that
comes what the formula's estimated error can do to the slope. No later window may contradict the result.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from asys_mcp.expression import Array

BELIEVED = 0.1
"""The largest local relative error at which the formula still speaks for the solution."""
SAFETY = 3.0
"""A logarithmic correction leaves twice the geometric sum, and the estimated error may be off by a half."""
_SLOWEST, _FASTEST = 0.1, 1.0
"""The limits of g. Slopes that do not converge get the first, and no convergence counts as quicker."""
_RESONANT, _LOGARITHM = (3, 4), 1.0
"""The denominators of the exponents that may carry a logarithm, and the largest power of it."""
_ALONE = 4.0
"""The largest power of a logarithm that stands alone, with the exponent 0."""
_STRIDES = (1, 2, 3, 4, 6, 8, 12)
_SHORTEST = 0.3
"""Of a window, in the logarithm, unless the whole approach is too short for that."""
_WIDEST = 0.15
"""An uncertainty above this share of the exponent, or of 1 for a smaller one, is no settling."""

Slopes = Callable[[int], tuple[Array, Array]]
"""For a stride, the exponent and its error over the window that ends at each point. NaN is none."""


@dataclass(frozen=True)
class Settled:
    value: float
    uncertainty: float
    last: int
    """The point at which the window that gave the value ends."""
    stride: int

    @property
    def range(self) -> tuple[float, float]:
        return self.value - self.uncertainty, self.value + self.uncertainty

    @property
    def first(self) -> int:
        return self.last - self.stride

    def at_least(self, uncertainty: float) -> "Settled":
        return replace(self, uncertainty=max(self.uncertainty, uncertainty))

    def allows(self, value: float) -> bool:
        return abs(value - self.value) <= self.uncertainty


def secants(variable: Array, sizes: Array, errors: Array) -> Slopes:
    """Of `sizes` against `variable` in log-log. `errors` are relative, and too large ones leave a gap."""
    x, y = np.log(variable), believed_logs(sizes, errors)

    def slopes(stride: int) -> tuple[Array, Array]:
        lengths = x - earlier(x, stride)
        return (y - earlier(y, stride)) / lengths, (errors + earlier(errors, stride)) / np.abs(lengths)

    return slopes


def extrapolated(slopes: Slopes, variable: Array) -> Slopes:
    """By Richardson's rule, which removes a correction with g = 1.

    It scales any other correction and its change alike, so the distance that is left is judged as before.
    """

    def limits(stride: int) -> tuple[Array, Array]:
        values, errors = slopes(stride)
        weight = 1 / np.expm1(np.abs(np.log(variable / earlier(variable, stride))))
        change, spread = values - earlier(values, stride), errors + earlier(errors, stride)
        return values + weight * change, errors + weight * spread

    return limits


def believed_logs(sizes: Array, errors: Array) -> Array:
    return np.where((errors <= BELIEVED) & (sizes > 0) & np.isfinite(sizes), np.log(sizes), np.nan)


def earlier(values: Array, stride: int) -> Array:
    return np.concatenate([np.full(stride, np.nan), values])[: len(values)]


@np.errstate(all="ignore")
def settle(slopes: Slopes, variable: Array) -> Settled | None:
    """The tightest result of any window. `variable` is geometric, and runs towards the limit."""
    whole = abs(math.log(variable[-1] / variable[0]))
    step, fastest = whole / (len(variable) - 1), float(np.clip(whole / 3, _SLOWEST, _FASTEST))
    found = []
    for stride in (each for each in _STRIDES if each * step >= min(_SHORTEST, whole / 8)):
        values, errors = slopes(stride)
        length, latest = stride * step, values - earlier(values, stride)
        before = earlier(latest, stride)
        rate = np.nan_to_num(np.log(before / latest) / length, nan=0.0).clip(_SLOWEST, fastest)
        # A slope that passes through an extreme stands still for a moment, so the change before counts too.
        change = np.maximum(np.abs(latest), np.abs(before) * math.exp(-fastest * length))
        widths = SAFETY * (change / np.expm1(rate * length) + errors)
        widths = np.maximum(widths, earlier(widths, 1))
        for last in np.flatnonzero(np.isfinite(widths)).tolist():
            later = np.fmax.reduce(np.abs(values[last:] - values[last]) - errors[last:])
            value = float(values[last])
            width = max(widths[last], SAFETY * later, _logarithm(value, change[last] / length, latest[last]))
            found.append(Settled(value, float(width), last, stride))
    best = min(found, key=lambda each: each.uncertainty, default=None)
    return best if best and is_settled(best.value, best.uncertainty) else None


def is_settled(exponent: float, uncertainty: float) -> bool:
    return uncertainty <= _WIDEST * max(abs(exponent), 1)


def _logarithm(slope: float, change: float, direction: float) -> float:
    """Beyond a simple fraction, if a factor log(s)^a could make the slope out of that. Else 0.

    Such a factor adds a/(c + log s) to the slope, with any c, and so changes it at the rate of the square of
    that over a. It can be far too slow to see. It comes with resonances, whose exponents are simple. The
    nearest fraction is tried, and so are 0 and the next half and whole, if the slope is moving their way.
    """
    gaps = [(min(abs(slope - round(slope * q) / q) for q in _RESONANT), _LOGARITHM)]
    gaps += [((slope if direction < 0 else -slope) % step, _LOGARITHM) for step in (0.5, 1)]
    gaps += [(abs(slope), _ALONE)] * bool(slope * direction < 0)
    return 1.5 * max((gap for gap, most in gaps if gap**2 <= most * change), default=0.0)


def drift(variable: Array, sizes: Array) -> tuple[float, float] | None:
    """The local slope halfway through an approach, and at its end."""
    slopes = secants(variable, sizes, np.zeros(len(sizes)))(2)[0]
    slopes = slopes[np.isfinite(slopes)]
    return (float(slopes[len(slopes) // 2]), float(slopes[-1])) if len(slopes) > 1 else None
