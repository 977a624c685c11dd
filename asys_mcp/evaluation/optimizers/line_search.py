"""A step a along d with f(a) <= f(0) + c1 a f'(0) and |f'(a)| <= c2 |f'(0)|: the strong Wolfe conditions."""

import math
from typing import NamedTuple

from asys_mcp.evaluation.optimizers.base import EPSILON, Objective, Point, evaluate
from asys_mcp.expression import Array

DECREASE, CURVATURE = 1e-4, 0.9
_MAX_TRIALS = 40


class Trial(NamedTuple):
    length: float
    slope: float
    point: Point

    @property
    def is_finite(self) -> bool:
        # A gradient with a non-finite entry has a non-finite slope.
        return math.isfinite(self.point.loss) and math.isfinite(self.slope)


def search(objective: Objective, start: Point, direction: Array) -> tuple[Trial, bool]:
    """Return the best trial, of length 0 if none was lower, and whether non-finite values hemmed it in.

    `low` is the lowest trial so far. Once there is a `high`, an acceptable step lies between the two.
    """
    slope = float(start.gradient @ direction)
    low = before = Trial(0.0, slope, start)
    if not -math.inf < slope < 0:
        return low, False
    high: Trial | None = None
    length = 1.0
    for _ in range(_MAX_TRIALS):
        point = evaluate(objective, start.theta + length * direction)
        trial = Trial(length, float(point.gradient @ direction), point)
        enough = point.loss <= start.loss + DECREASE * length * slope and point.loss < low.point.loss
        if not (trial.is_finite and enough):
            high = trial
        elif abs(trial.slope) <= -CURVATURE * slope:
            return trial, False
        else:
            if trial.slope * (length - low.length) > 0:
                high = low
            before, low = low, trial
        if high is None:
            length = _extrapolate(before, low)
            continue
        width = abs(high.length - low.length)
        if -slope * width <= EPSILON * abs(start.loss) or width <= 1e-6 * low.length:
            break
        length = _interpolate(low, high)
        if not low.length and (start.theta + length * direction == start.theta).all():
            break
    return low, high is not None and not high.is_finite


def _extrapolate(before: Trial, last: Trial) -> float:
    fraction = _cubic_minimum(before, last)
    guess = before.length + fraction * (last.length - before.length) if fraction > 1 else math.inf
    return min(max(guess, 2 * last.length), 10 * last.length)


def _interpolate(low: Trial, high: Trial) -> float:
    width = high.length - low.length
    if not high.is_finite:
        fraction = 0.5 if low.length else 0.1
    elif high.point.loss - low.point.loss > 100 * abs(low.slope * width):
        fraction = 0.1  # A wall, as of an exponential, from which a cubic retreats too slowly.
    else:
        fraction = _cubic_minimum(low, high)
        fraction = 0.5 if math.isnan(fraction) else min(max(fraction, 0.05), 0.9)
    return low.length + fraction * width


def _cubic_minimum(first: Trial, second: Trial) -> float:
    """Where the cubic through both has its minimum, with `first` at 0 and `second` at 1; else NaN."""
    width = second.length - first.length
    start, end = first.slope * width, second.slope * width
    bend = start + end - 3 * (second.point.loss - first.point.loss)
    discriminant = bend * bend - start * end
    if not discriminant >= 0:
        return math.nan
    root = math.sqrt(discriminant)
    denominator = end - start + 2 * root
    return 1 - (end + root - bend) / denominator if denominator else math.nan
