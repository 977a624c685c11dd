"""From a range to the digits that every number in it shares, and to its text."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal

_MOST = 11
"""The error estimate ends in rounding at 1e-12, so it can vouch for no more."""
_FEWEST = 3
"""A range about 0 has no scale of its own, and counts as 0 only from this many decimals on."""


def shared_digits(lower: float, upper: float) -> str:
    """The longest decimal to which all numbers of the range round, as `0.7` for [0.685, 0.706], or ``."""
    if lower <= 0 <= upper:
        decimals = (n for n in range(_MOST, _FEWEST - 1, -1) if max(-lower, upper) < 0.5 * 10.0**-n)
        return next((f"{0:.{n}f}" for n in decimals), "")
    first = Decimal(max(abs(lower), abs(upper))).adjusted()
    for place in range(first - _MOST + 1, first + 1):
        below, above = (_rounded(end, place, ROUND_HALF_EVEN) for end in (lower, upper))
        if below == above != 0 and upper - lower < 0.5 * abs(float(below)):
            return _text(below)
    return ""


def digit_count(digits: str) -> int:
    return len(Decimal(digits).as_tuple().digits) if digits else 0


def range_text(lower: float, upper: float) -> str:
    """The ends are rounded outwards, to two digits of the width."""
    size = max(abs(lower), abs(upper), 1e-290)
    place = math.floor(math.log10(max(upper - lower, 1e-13 * size))) - 1
    return f"[{_text(_rounded(lower, place, ROUND_FLOOR))}, {_text(_rounded(upper, place, ROUND_CEILING))}]"


def _rounded(value: float, place: int, way: str) -> Decimal:
    return Decimal(repr(float(value))).quantize(Decimal(1).scaleb(place), way) + 0 * Decimal(1).scaleb(place)


def _text(number: Decimal) -> str:
    """A zero that only marks the place would read as a digit, so 1200 to two digits is `1.2e+3`."""
    is_plain = int(number.as_tuple().exponent) <= 0 and (not number or number.adjusted() >= -5)
    return f"{number:f}" if is_plain else f"{number:e}" if number else "0"
