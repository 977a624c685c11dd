"""The power k and the rate c of a tail exp(-c x^k), with their ranges.

The fall -d log(size)/d log(x) is c k x^k, so its slope in log-log is k. A shifted centre adds a multiple of
1/x to that, and a power in front adds one of 1/x^k. Either is removed by Richardson's rule, and what is left
must settle as any exponent must.
"""

import math
from dataclasses import dataclass

import numpy as np

from asys_mcp.evaluation.explain.records import Kind
from asys_mcp.evaluation.explain.settling import Settled, Slopes, believed_logs, extrapolated, secants, settle
from asys_mcp.expression import Array

_NAMED: dict[int, Kind] = {1: "exponential", 2: "gaussian"}
_NEAR, _NARROW = 0.02, 0.15
"""For a name, k is within the first share of 1 or 2, and its uncertainty is below the second."""
_CHOSEN = 1.5
"""The tightest of several results is widened by this factor, since two corrections may cancel in it."""
_STEEPEST = 4.0
"""Convergence is judged against x^k, with k up to this."""


@dataclass(frozen=True)
class Decay:
    power: Settled
    rate: Settled | None = None
    """Only if the power can be 1 or 2, and is then taken to be that."""

    @property
    def kind(self) -> Kind:
        return _NAMED[round(self.power.value)] if self.rate else "stretched"


def decay(offsets: Array, sizes: Array, errors: Array) -> Decay | None:
    """`offsets` are geometric, and `errors` are relative."""
    logs = believed_logs(sizes, errors)
    # Central differences in log x, of an even length, are off by a constant factor for a pure power.
    falls = np.gradient(-logs, np.log(offsets))
    falls[[0, -1]] = np.nan
    errors = 2 * errors
    slopes = secants(offsets, falls, errors)
    rough = np.nan_to_num(slopes(4)[0], nan=1.0)[len(offsets) // 2]
    stages = (offsets / offsets[0]) ** np.clip(rough, 1, _STEEPEST)

    def limit(local: Slopes) -> Settled | None:
        found = (settle(extrapolated(local, variable), stages) for variable in (offsets, stages))
        best = min(filter(None, found), key=lambda each: each.uncertainty, default=None)
        return best and best.at_least(_CHOSEN * best.uncertainty)

    power = limit(slopes)
    if power is None or power.range[0] <= 0:
        return None
    k, step = round(power.value), math.log(offsets[1] / offsets[0])
    if k not in _NAMED or abs(power.value - k) > min(_NEAR * k, power.uncertainty):
        return Decay(power)
    rates = falls / offsets**k * step / math.sinh(k * step)
    unit = float(rates[power.last])
    rate = limit(lambda _: (rates / unit, errors))
    if rate is None or power.uncertainty > _NARROW * k:
        return Decay(power)
    return Decay(power, Settled(unit * rate.value, unit * rate.uncertainty, rate.last, rate.stride))
