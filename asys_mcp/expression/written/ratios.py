"""Numbers that are short to write."""

import math
from fractions import Fraction
from typing import NamedTuple

SHORT_DIGITS = 7


class Ratio(NamedTuple):
    """The number `top / bottom`, times pi if `pi`."""

    top: int
    bottom: int
    pi: bool


def as_ratio(size: float) -> Ratio | None:
    """A simple fraction, or multiple of pi, that gives this positive number to the last bit."""
    for pi, unit in ((False, 1.0), (True, math.pi)):
        if 1e-3 < size < 1e3:
            top, bottom = Fraction(size / unit).limit_denominator(128).as_integer_ratio()
            if top <= 128 and top * unit / bottom == size:
                return (
                    Ratio(top, bottom, pi)
                    if pi or (bottom in (2, 3, 4, 8) and top < 10) or 1000 % bottom
                    else None
                )
    return None


def is_decimal(value: float) -> bool:
    """Whether it has only a few digits, but for round-off."""
    return float(f"{value:.{SHORT_DIGITS}g}") == float(f"{value:.14g}")


def is_short(value: float) -> bool:
    return is_decimal(value) or as_ratio(abs(value)) is not None
