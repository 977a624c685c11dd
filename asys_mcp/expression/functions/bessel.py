"""Bessel and Airy functions. Derivatives are recurrences without 1/x, so they hold at the origin too."""

import math
from functools import cache
from typing import Any

import numpy as np

from asys_mcp.errors import AsysError
from asys_mcp.expression.functions.record import FIRST, Function, SciPy, Sign, special, special_function
from asys_mcp.expression.functions.slopes import Differences, Expr, Rule

HIGHEST_ORDER, _MOST_ZEROS = 1000, 10_000


def besselj(order: Any, x: Any) -> Any:
    """SciPy's `jv`, or for a small whole order its `j0` and `j1`, which are 20 times faster.

    They start the recurrence J(n + 1) = (2n/x) J(n) - J(n - 1), which is stable while n <= |x|.
    """
    n = np.max(order, initial=0)
    if n not in range(8) or np.any(order != n):
        return special.jv(order, x)
    x = np.asarray(x + 0.0 * order)
    if n < 2:
        return special.j1(x) if n else special.j0(x)
    near = np.abs(x) < n
    below, value = special.j0(x), special.j1(x)
    for k in range(1, int(n)):
        below, value = value, 2 * k / np.where(near, n, x) * value - below
    value = np.asarray(value)
    value[near] = special.jv(n, x[near])
    return value


def _hankel(order: Any, x: Any) -> Any:
    """The asymptotic series of I and K. Beyond 1e9, where SciPy stops, it is exact for orders up to 3000."""
    term = total = 1.0
    for k in range(1, 7):
        term = term * (4 * order**2 - (2 * k - 1) ** 2) / (8 * k * x)
        total = total + term
    return total


def besseli_scaled(order: Any, x: Any) -> Any:
    """exp(-x) I(order, x)."""
    value = special.ive(order, x) * np.exp(np.maximum(-2 * x, 0))
    return np.where(x > 1e9, _hankel(order, -x) / np.sqrt(2 * np.pi * x), value) if np.any(x > 1e9) else value


def besselk_scaled(order: Any, x: Any) -> Any:
    """exp(x) K(order, x)."""
    value = special.kve(order, x)
    return (
        np.where(x > 1e9, _hankel(order, x) * np.sqrt(np.pi / (2 * x)), value) if np.any(x > 1e9) else value
    )


def spherical_jn(order: Any, x: Any) -> Any:
    whole = (order % 1 == 0) & (order >= 0)
    return np.where(whole, special.spherical_jn(np.where(whole, order, 0).astype(int), x), np.nan)


def _airy(which: int, x: Any) -> Any:
    """Ai, Ai', Bi or Bi'. SciPy has none far out, where the leading asymptotic term is exact to rounding."""
    value = special.airy(x)[which]
    if not np.isnan(value).any():
        return value
    phase = 2 / 3 * np.abs(x) ** 1.5 + np.pi * (1 / 4, -1 / 4, 3 / 4, 1 / 4)[which]
    wave = np.sin(phase) * np.abs(x) ** (0.25 if which % 2 else -0.25) / np.sqrt(np.pi)
    return np.where(np.isnan(value), np.where(x > 0, np.inf if which > 1 else 0.0, wave), value)


def airyai(x: Any) -> Any:
    return _airy(0, x)


def airyaiprime(x: Any) -> Any:
    return _airy(1, x)


def airybi(x: Any) -> Any:
    return _airy(2, x)


def airybiprime(x: Any) -> Any:
    return _airy(3, x)


@cache
def bessel_zero(order: float, number: float, of_slope: bool = False) -> float:
    """The positive zero of J or of J' with that number, counted from 1.

    All lie above the order and more than 3 apart, so steps of 1 bracket each. McMahon's expansion puts the
    k-th of J below (k + order/2 + 1) pi.
    """
    from scipy.optimize import brentq

    if not (0 <= order <= HIGHEST_ORDER and 1 <= number <= _MOST_ZEROS and number % 1 == 0):
        raise AsysError(
            f"There is no Bessel zero of order {order:g} and number {number:g} here. Give first an order "
            f"from 0 to {HIGHEST_ORDER}, then a whole number from 1 to {_MOST_ZEROS}."
        )
    function = special.jvp if of_slope else special.jv
    grid = np.arange(order or 1.0, (number + order / 2 + 1) * math.pi + 1)
    left = grid[np.flatnonzero(np.diff(function(order, grid) > 0))[int(number) - 1]]
    return float(brentq(lambda x: function(order, x), left, left + 1, xtol=1e-300))


def _recurrence(op: str, below: float, above: float, own: float = 0) -> Rule:
    """f' = (below f(n - 1) + above f(n + 1)) / 2 + own f. For n = 0 the two neighbours' terms are equal."""

    def slope(y: Expr, order: Expr, x: Expr) -> Expr:
        higher = (order + 1).apply(op, x) * above
        mean = higher if order.constant == 0 else ((order - 1).apply(op, x) * below + higher) * 0.5
        return mean + y * own if own else mean

    return slope


def _bessel(name: str, value: Any, signs: tuple[float, ...], sign: Sign, **fields: Any) -> Function:
    return special_function(name, value, Differences(name), _recurrence(name, *signs), typeset=sign, **fields)


def _spherical_slope(y: Expr, n: Expr, x: Expr) -> Expr:
    lower = (n - 1).apply("abs").apply("spherical_jn", x)  # For n = 0 it has no part.
    return (n * lower - (n + 1) * (n + 1).apply("spherical_jn", x)) / (2 * n + 1)


RECORDS = [
    _bessel(
        "besselj",
        besselj,
        (1, -1),
        Sign("J", FIRST),
        aliases=("jv",),
        calls={"numpy": "special.jv({all})"},
        enclosure="bessel.j",
    ),
    _bessel("bessely", SciPy("yv"), (1, -1), Sign("Y", FIRST), aliases=("yv",), enclosure="bessel.y"),
    _bessel("besseli", SciPy("iv"), (1, 1), Sign("I", FIRST), aliases=("iv",), enclosure="bessel.i"),
    _bessel("besselk", SciPy("kv"), (-1, -1), Sign("K", FIRST), aliases=("kv",), enclosure="bessel.k"),
    _bessel(
        "besseli_scaled",
        besseli_scaled,
        (1, 1, -1),
        Sign("I", FIRST, "tilde"),
        mpmath="mpmath.besseli(a, b) * mpmath.exp(-b)",
        meaning=r"\widetilde{I}_{\nu}(z) = \mathrm{e}^{-z} I_{\nu}(z)",
        enclosure="bessel.i_scaled",
    ),
    _bessel(
        "besselk_scaled",
        besselk_scaled,
        (-1, -1, 1),
        Sign("K", FIRST, "tilde"),
        aliases=("kve",),
        mpmath="mpmath.besselk(a, b) * mpmath.exp(b)",
        meaning=r"\widetilde{K}_{\nu}(z) = \mathrm{e}^{z} K_{\nu}(z)",
        enclosure="bessel.k_scaled",
    ),
    special_function(
        "spherical_jn",
        spherical_jn,
        None,
        _spherical_slope,
        orders=range(200),
        mpmath="b**a * mpmath.hyp0f1(a + 1.5, -b * b / 4) / mpmath.fac2(2 * a + 1)",
        typeset=Sign("j", FIRST),
        meaning=r"j_n(z) = \sqrt{\pi/2z}\,J_{n+1/2}(z)",
        enclosure="bessel.spherical_j",
    ),
    special_function(
        "airyai",
        airyai,
        lambda y, x: x.apply("airyaiprime"),
        aliases=("Ai", "airy_ai"),
        typeset="Ai",
        mpmath="mpmath.airyai(a)",
        in_sympy="sp.airyai(a)",
        enclosure="bessel.ai",
    ),
    special_function(
        "airyaiprime",
        airyaiprime,
        lambda y, x: x * x.apply("airyai"),
        typeset=Sign("Ai", mark="prime"),
        mpmath="mpmath.airyai(a, 1)",
        in_sympy="sp.airyaiprime(a)",
        enclosure="bessel.ai_prime",
    ),
    special_function(
        "airybi",
        airybi,
        lambda y, x: x.apply("airybiprime"),
        aliases=("Bi",),
        typeset="Bi",
        mpmath="mpmath.airybi(a)",
        in_sympy="sp.airybi(a)",
        enclosure="bessel.bi",
    ),
    special_function(
        "airybiprime",
        airybiprime,
        lambda y, x: x * x.apply("airybi"),
        typeset=Sign("Bi", mark="prime"),
        mpmath="mpmath.airybi(a, 1)",
        in_sympy="sp.airybiprime(a)",
        enclosure="bessel.bi_prime",
    ),
]
