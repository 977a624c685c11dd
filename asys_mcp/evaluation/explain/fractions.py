"""The simplest number in a range, and the chance that a range so wide holds one by accident.

There are about 3 q^2/pi^2 fractions with a denominator up to q in a stretch of length 1. Multiples of pi and
of roots are many families, so each counts as that many times likelier.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

RARE = 0.01
"""Below this chance, a match is worth a test."""
_DENOMINATORS, _NUMERATORS = 12, 100
_UNITS = {"pi": math.pi, "pi^2": math.pi**2, **{f"sqrt({n})": math.sqrt(n) for n in (2, 3, 5, 6)}}
_FAMILIES = 30


class Match(NamedTuple):
    chance: float
    text: str
    value: float


def simplest(lower: float, upper: float) -> Match | None:
    """A range that holds 0 has no scale by which to judge a match."""
    return min(_matches(lower, upper), default=None) if lower * upper > 0 else None


def _matches(lower: float, upper: float) -> Iterator[Match]:
    for name, unit in {"": 1.0, **_UNITS}.items():
        for q in range(1, _DENOMINATORS + 1):
            p = round(min(max((lower + upper) / 2 / unit * q, -1e6), 1e6))
            if abs(p) <= _NUMERATORS and math.gcd(p, q) == 1 and lower <= p * unit / q <= upper:
                count = sum(math.gcd(k, n) == 1 for n in range(1, q + 1) for k in range(n))
                chance = (upper - lower) / unit * count * (_FAMILIES if name else 1)
                top = f"{p}*{name}".replace("-1*", "-") if name and p != 1 else name or str(p)
                if not name or chance < RARE:
                    yield Match(min(chance, 1.0), top + f"/{q}" * (q > 1), p * unit / q)
