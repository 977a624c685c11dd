"""A list of constants as a formula in its index."""

from collections.abc import Sequence

import numpy as np

from asys_mcp.expression.operations import Array
from asys_mcp.expression.written.ratios import is_short
from asys_mcp.expression.written.terms import Table, Term, apply, lift

_FEWEST = 4
"""A geometric or a quadratic law is believed from so many numbers on."""


def progression(numbers: Sequence[float], index: Term, start: int = 0) -> Term | None:
    """The numbers, of which the first has the index `start`. None if they follow no simple law."""
    values = np.array(numbers, dtype=np.float64)
    k: Array = start + np.arange(len(values), dtype=np.float64)
    if not np.isfinite(values).all():
        return None
    if _equal(values, values[:1]):
        return lift(values[0])
    with np.errstate(all="ignore"):
        if found := _linear(values, k, index):
            return found
        if len(values) < _FEWEST:
            return None
        ratio = _rounded(values[1] / values[0])
        if is_short(ratio) and _equal(values, values[0] * ratio ** (k - start)):
            first = _rounded(values[0] / ratio**start)
            return (
                first * lift(ratio) ** index
                if is_short(first)
                else values[0] * lift(ratio) ** (index - start)
            )
        if (values[1:] * values[:-1] < 0).all():
            sizes = progression((values * (-1.0) ** k).tolist(), index, start)
            return sizes and lift(-1) ** index * sizes
        if found := _linear(1 / values, k, index):
            return lift(1) / found
        for sign in (1, -1):
            if root := _linear(np.sqrt(sign * values), k, index):
                return sign * root**2
    return None


def listed(name: str, numbers: Sequence[float], index: Term) -> Term:
    """The entry of a table of constants. Integers stay integers, so that they can serve as indices."""
    whole = all(lift(number).whole for number in numbers)
    return apply("item", Table(name, tuple(map(int if whole else float, numbers))).term, index)


def _linear(values: Array, k: Array, index: Term) -> Term | None:
    """As a (k + b) with a half-integer b, or as a k + b with short numbers."""
    slope = _rounded((values[-1] - values[0]) / (len(values) - 1))
    if not np.isfinite(slope) or not slope:
        return None
    offset = _rounded(values[0] - slope * k[0])
    if lift(slope).whole and lift(offset).whole and _equal(values, slope * k + offset):
        return slope * index + offset
    halves = np.round(2 * (values[0] / slope - k[0]))
    if abs(halves) < 20 and _equal(values, slope * (k + halves / 2)):
        return slope / 2 * (2 * index + halves) if halves % 2 else slope * (index + halves / 2)
    if len(values) > 2 and (is_short(slope) or len(values) >= _FEWEST) and _equal(values, slope * k + offset):
        return slope * index + offset
    return None


def _rounded(value: float) -> float:
    short = float(f"{value:.13g}")
    return short if is_short(short) else float(value)


def _equal(values: Array, law: Array) -> bool:
    return bool(
        np.allclose(
            values,
            law,
            rtol=2e-15,
            atol=4e-16 * np.abs(values).min(initial=1, where=values != 0) * len(values),
        )
    )
