"""Jacobi's elliptic functions, in the parameter m = k^2. Derivatives by m use the moments of `elliptic`."""

from typing import Any, NamedTuple

import numpy as np

from asys_mcp.expression.functions.elliptic import MOMENTS, integral_to, periods, quarter_moment
from asys_mcp.expression.functions.record import (
    FIRST,
    Function,
    Sign,
    special,
    special_function,
)
from asys_mcp.expression.functions.slopes import Expr, Rule


def _jacobi(u: Any, m: Any) -> Any:
    """The half periods in u, and sn, cn and dn of the rest, for any real m.

    SciPy's `ellipj` needs 0 <= m <= 1, and near m = 1 it is right only well within a quarter period K. So the
    imaginary and the reciprocal modulus transformations bring m there, and sn(K - v) = cd(v) brings u within
    K/2.
    """
    negative, large = m < 0, m > 1
    stretch = np.where(negative, 1 - m, np.maximum(m, 1))
    parameter = np.where(large, 1, np.abs(m)) / stretch
    complement = np.where(negative, 1, np.abs(1 - m)) / stretch
    quarter, v = special.ellipkm1(complement), u * np.sqrt(stretch)
    turns = np.round(v / (2 * quarter))
    v = v - periods(turns, quarter)
    far = np.abs(v) > quarter / 2
    sn, cn, _, _ = special.ellipj(np.where(far, quarter - np.abs(v), np.abs(v)), parameter)
    dn, root = np.sqrt(complement + parameter * cn**2), np.sqrt(complement)
    sn, cn, dn = np.where(far, [cn / dn, root * sn / dn, root / dn], [sn, cn, dn])
    sn = np.copysign(sn, v) / np.sqrt(stretch)
    if np.any(negative | (m >= 1)):
        sn, cn, dn = np.where(
            negative, [sn / dn, cn / dn, 1 / dn], np.where(large, [sn, dn, cn], [sn, cn, dn])
        )
        sn, cn, dn = np.where(m == 1, [np.tanh(v), 1 / np.cosh(v), 1 / np.cosh(v)], [sn, cn, dn])
    return turns, sn, cn, dn


def jacobi_sn(u: Any, m: Any) -> Any:
    turns, sn, _, _ = _jacobi(u, m)
    return np.where(turns % 2, -sn, sn)


def jacobi_cn(u: Any, m: Any) -> Any:
    turns, _, cn, _ = _jacobi(u, m)
    return np.where(turns % 2 * (m < 1), -cn, cn)


def jacobi_dn(u: Any, m: Any) -> Any:
    turns, _, _, dn = _jacobi(u, m)
    return np.where(turns % 2 * (m > 1), -dn, dn)


def jacobi_am(u: Any, m: Any) -> Any:
    turns, sn, cn, _ = _jacobi(u, m)
    angle = np.arctan2(sn, cn)
    return np.where(m > 1, np.where(turns % 2, -angle, angle), angle + np.pi * turns)


def jacobi_moment(k: Any, u: Any, m: Any) -> Any:
    """The integral of (sn/dn)^2k from 0 to u, for m <= 1. It is M(k) at the amplitude of u."""
    turns, sn, cn, dn = _jacobi(u, m)
    return quarter_moment(k, sn, cn**2, dn**2) + periods(turns, quarter_moment(k, 1.0, 0.0, 1 - m))


class _ByParameter(NamedTuple):
    """The parts of the derivatives by m. For m <= 1 the amplitude has the derivative dn * drift.

    For m > 1 the moments have poles where dn = 0, which only cancel in the result. So there the parts come
    from sn(u | m) = sn(u sqrt(m) | 1/m) / sqrt(m).
    """

    sn: Expr
    cn: Expr
    dn: Expr
    large: Expr
    drift: Expr
    rest: Expr

    @classmethod
    def at(cls, u: Expr, m: Expr) -> "_ByParameter":
        sn, cn, dn = (u.apply(f"jacobi_{name}", m) for name in ("sn", "cn", "dn"))
        large = m.lift(1).apply("lt", m)
        stretch = large.apply("where", m, 1)
        moment = m.lift(1).apply("jacobi_moment", u * stretch.apply("sqrt"), m / stretch**2)
        drift = 0.5 * large.apply("where", u / stretch + moment / stretch**2.5, -moment)
        return cls(sn, cn, dn, large, drift, sn / (2 * stretch * large.apply("where", cn, dn)))

    @property
    def am(self) -> Expr:
        return self.dn * self.drift - self.large * self.rest


def _jacobi_function(name: str, value: Any, by_u: Rule, by_m: Rule, mpmath: str = "") -> Function:
    return special_function(
        f"jacobi_{name}",
        value,
        lambda y, u, m: by_u(*(u.apply(f"jacobi_{other}", m) for other in ("sn", "cn", "dn")), m),
        lambda y, u, m: by_m(_ByParameter.at(u, m), m),
        enclosure=(f"jacobi.{name}", None),
        aliases=(name,),
        mpmath=mpmath or f'mpmath.ellipfun("{name}", a, b)',
        typeset=Sign(name, bar=True),
    )


def _sd_power(k: Expr, u: Expr, m: Expr) -> Expr:
    return (u.apply("jacobi_sn", m) / u.apply("jacobi_dn", m)) ** (2 * k)


RECORDS = [
    _jacobi_function("sn", jacobi_sn, lambda sn, cn, dn, m: cn * dn, lambda by, m: by.cn * by.am),
    _jacobi_function("cn", jacobi_cn, lambda sn, cn, dn, m: -(sn * dn), lambda by, m: -(by.sn * by.am)),
    _jacobi_function(
        "dn",
        jacobi_dn,
        lambda sn, cn, dn, m: -(m * sn * cn),
        lambda by, m: -(by.sn * (m * by.cn * by.drift + (1 - by.large) * by.rest)),
    ),
    _jacobi_function(
        "am",
        jacobi_am,
        lambda sn, cn, dn, m: dn,
        lambda by, m: by.am,
        integral_to("a", 'mpmath.ellipfun("dn", s, b)'),
    ),
    special_function(
        "jacobi_moment",
        jacobi_moment,
        None,
        lambda y, k, u, m: _sd_power(k, u, m),
        lambda y, k, u, m: (
            (k + 0.5) * (k + 1).apply("jacobi_moment", u, m)
            - 0.5 * _sd_power(k, u, m) * k.lift(1).apply("jacobi_moment", u, m)
        ),
        orders=MOMENTS,
        in_problems=False,
        mpmath=integral_to("b", 'mpmath.ellipfun("sd", s, c) ** (2 * a)'),
        typeset=Sign("S", FIRST, bar=True),
        meaning=r"S_k(u \mid m) = \int_0^u \mathrm{sd}^{2k}(v \mid m)\,\mathrm{d}v",
        enclosure=(None, "jacobi.moment", None),
    ),
]
