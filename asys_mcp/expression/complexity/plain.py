"""Single numbers that nobody would have to fit: simple ones, and those that follow from the problem's."""

import math
from functools import lru_cache

import numpy as np
from numpy.polynomial.hermite import hermgauss
from numpy.polynomial.legendre import leggauss

from asys_mcp.expression.operations import Array

SHORT = 5
"""Up to this many digits, a decimal could match a long list by chance, so it is held against a short one."""
MAX_STATED = 32
_MAX_COMBINED = 14
_GELU = 0.044715


def is_plain(size: float, stated: tuple[float, ...], tolerance: float = 1e-14) -> bool:
    """Whether a magnitude is simple, or a simple multiple or power of what the problem states."""
    if size == 0 or not math.isfinite(size):
        return True
    if size < 1e38 and float(np.float32(size)) == size and digits(size, tolerance) > 7:
        tolerance = 1e-7
    length = digits(size, tolerance)
    guard = size != 1 and abs(size - 1) < 0.011 and digits(abs(size - 1), tolerance / abs(size - 1)) == 1
    if length == 1 or (guard and f"{abs(size - 1):.0e}"[0] == "1"):
        return True
    return holds((_short if length <= SHORT else _long)(stated), size, tolerance)


def any_is_simple(factors: Array, stated: tuple[float, ...]) -> bool:
    """Whether one of these computed numbers is simple, or a simple multiple or power of a stated one."""
    low, high = (_long(stated).searchsorted(factors * (1 + side * 1e-14)) for side in (-1, 1))
    return bool((low < high).any())


def is_derived(size: float, stated: tuple[float, ...]) -> bool:
    """Whether it is a sum or product of stated numbers, or a distance, angle or weighted mean of them."""
    return holds((_pairs if digits(size) <= SHORT else _geometry)(stated), size, 1e-13)


def digits(size: float, tolerance: float = 1e-14) -> int:
    """The significant digits of the shortest decimal within the relative tolerance."""
    return next((n for n in range(1, 13) if abs(float(f"{size:.{n - 1}e}") - size) <= tolerance * size), 17)


def holds(numbers: Array, size: float, tolerance: float) -> bool:
    return bool(numbers.searchsorted(size * (1 - tolerance)) < numbers.searchsorted(size * (1 + tolerance)))


def table(*parts: Array) -> Array:
    return np.unique(np.abs(np.concatenate([part.ravel() for part in parts])))


def ratios(limit: int) -> Array:
    counts = np.arange(1.0, limit + 1)
    return np.unique(counts[:, None] / counts)


def _whole() -> Array:
    factorials = np.cumprod(np.arange(1.0, 31))
    steps = [n * (n + 1) for n in range(6, 15, 2)]  # Of the sine's series in Horner's form.
    return np.concatenate([np.arange(1.0, 33), 2.0 ** np.arange(6, 54), [48, 96], factorials, steps])


@lru_cache(maxsize=16)
@np.errstate(all="ignore")
def _short(stated: tuple[float, ...]) -> Array:
    few = np.array(stated[:MAX_STATED])
    powers, multiples = np.power.outer(few, [-2, -1, 2, 3, 4]), np.outer(few, [1 / 4, 1 / 2, 2, 4])
    return table(_whole(), 1 / _whole(), ratios(10), np.array([*stated, _GELU]), powers, multiples)


@lru_cache(maxsize=16)
@np.errstate(all="ignore")
def _long(stated: tuple[float, ...]) -> Array:
    few = np.array(stated[:MAX_STATED])
    bases = np.append(few, math.pi)
    powers = np.append(np.power.outer(bases, [-2, -1, -0.5, 0.5, 1, 2]), 1.0)
    singles = np.append(powers, np.power.outer(bases, [-4, -3, 3, 4]))
    surds = np.sqrt([1, 2, 3])
    small_rules = [rule(n) for rule in (leggauss, hermgauss) for n in range(2, 7)]
    nodes, weights = map(np.concatenate, zip(*small_rules, strict=True))
    return table(
        _short(stated),
        np.outer(ratios(32), [1, math.pi, math.sqrt(2)]),
        np.sqrt(ratios(10)),
        np.outer(singles, np.outer(ratios(10), surds)),
        np.outer(np.unique(np.outer(powers, powers)), np.outer([1 / 4, 1 / 2, 1, 2, 4], surds[:2])),
        np.outer(math.pi ** np.arange(1, 17), 1 / _whole()),
        np.outer([math.pi, math.pi**2], _whole()),
        np.outer([math.pi, 2 * math.pi], 1 / np.arange(1, 257)),
        *(f(np.outer(np.append(few, 1), [1, 2, 3, 4])) for f in (np.cosh, np.sinh, np.tanh)),
        np.power.outer([math.e, math.log(2), math.log(10)], [-1, 1]),
        np.sin(math.pi * np.arange(65)),  # Zeros, as they are computed.
        np.cos(math.pi * np.arange(0.5, 65)),
        np.array([nodes, (1 + nodes) / 2, weights, weights / 2]),
    )


def _combined(stated: tuple[float, ...]) -> Array:
    """The numbers that were most likely typed, and not computed from others."""
    return np.array(sorted(stated, key=digits)[:_MAX_COMBINED])


def _gaps(numbers: Array) -> Array:
    return table(numbers, np.add.outer(numbers, numbers), np.subtract.outer(numbers, numbers))


@lru_cache(maxsize=16)
@np.errstate(all="ignore")
def _pairs(stated: tuple[float, ...]) -> Array:
    few = _combined(stated)
    return table(_gaps(few), _gaps(few) / 2, _gaps(few**2), np.outer(few, few))


@lru_cache(maxsize=16)
@np.errstate(all="ignore")
def _geometry(stated: tuple[float, ...]) -> Array:
    few = _combined(stated)
    gaps = _gaps(few)
    distances = np.hypot.outer(gaps, gaps)
    shares = table(*(1 / (1 + np.divide.outer(few, few) ** power) for power in (1, 2, 3)))
    means = (np.multiply.outer(shares, np.subtract.outer(few, s * few)) + s * few for s in (1, -1))
    return table(
        _pairs(stated),
        np.outer(distances, [1, 1 / 2]),
        gaps / distances,
        np.divide.outer(gaps, gaps),
        np.arctan2.outer(gaps, gaps),
        np.outer(shares, np.append(gaps, 1)),
        *means,
    )
