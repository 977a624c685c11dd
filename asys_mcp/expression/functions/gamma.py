"""The gamma function, its incomplete forms, and the exponential integrals."""

from typing import Any

import numpy as np

from asys_mcp.expression.functions.record import (
    FIRST,
    Function,
    SciPy,
    Sign,
    special,
    special_function,
)
from asys_mcp.expression.functions.slopes import Differences, Expr


def half_line(reach: float) -> Any:
    """Nodes and weights for a smooth integrand that has decayed by t = exp(reach).

    This is the trapezoidal rule in s, with t = exp(s - exp(-s)). Even a Gaussian is bounded within pi/4 of
    the real s, so the step 0.1 errs by exp(-pi^2 / 0.2), which is below rounding.
    """
    s = 0.1 * np.arange(-37, 10 * reach)
    t = np.exp(s - np.exp(-s))
    return zip(t, 0.1 * t * (1 + np.exp(-s)), strict=True)


def expint(order: Any, x: Any) -> Any:
    """E(order, x), the integral of exp(-x t) / t^order over t > 1.

    SciPy has it for whole orders and, as an incomplete gamma function, for those below 1. For the others the
    recurrence from there would cancel, so the integral is summed.
    """
    order, x = np.broadcast_arrays(order, x)
    value = np.full(x.shape, np.nan)
    whole = (order % 1 == 0) & (order >= 0) & (order < 50)
    value[whole] = special.expn(order[whole].astype(int), x[whole])
    low = ~whole & (order < 1)
    a, z = 1 - order[low], x[low]
    value[low] = special.gamma(a) * special.gammaincc(a, z) / z**a
    high = ~whole & (order > 1) & (x >= 0)
    if high.any():
        n, z = order[high], np.minimum(x[high], 800)
        reach = np.log(np.max(1 + n / z, where=z > 1e-290, initial=1)) + 4
        total = sum(
            w * np.exp(-z * t / (z + n) - n * np.log1p(t / (z + n))) for t, w in half_line(min(reach, 700))
        )
        value[high] = np.where(z > 1e-290, np.exp(-z) * total / (z + n), 1 / (n - 1))
    return value


def lowergamma(a: Any, x: Any) -> Any:
    return special.gamma(a) * special.gammainc(a, x)


def uppergamma(a: Any, x: Any) -> Any:
    value = special.gamma(a) * special.gammaincc(a, x)
    if np.all(a > 0):
        return value
    return np.where(a > 0, value, x**a * expint(np.maximum(1 - a, 1), x))


def gamma_density(a: Any, x: Any) -> Any:
    """x^(a - 1) exp(-x) / Gamma(a), which is zero at the poles of Gamma."""
    size = np.exp(special.xlogy(a - 1, x) - x - special.gammaln(a))
    return np.where((a <= 0) & (a % 1 == 0), 0.0, special.gammasgn(a) * size)


def _integrand(a: Expr, x: Expr) -> Expr:
    return x ** (a - 1) * (-x).apply("exp")


def _width(a: Expr, x: Expr) -> Expr:
    """The regularized functions end at a = 0, and for large a they change over sqrt(a)."""
    return a / (1 + a).apply("sqrt")


RECORDS = [
    Function(
        "lgamma",
        SciPy("gammaln"),
        (lambda y, a: a.lift(0).apply("polygamma", a),),
        native="libm",
        in_problems=False,
        mpmath="mpmath.loggamma(a)",
        in_sympy="sp.log(sp.Abs(sp.gamma(a)))",
        enclosure="gamma.lgamma",
    ),
    Function(
        "polygamma",
        SciPy("polygamma"),
        (None, lambda y, order, a: (order + 1).apply("polygamma", a)),
        orders=range(9),
        eager=lambda torch, order, a: torch.polygamma(int(order.flatten()[0]), a),
        in_problems=False,
        enclosure="gamma.polygamma",
    ),
    special_function(
        "gamma",
        SciPy("gamma"),
        lambda y, a: y * a.lift(0).apply("polygamma", a),
        aliases=("Gamma",),
        typeset="Gamma",
        enclosure="gamma.gamma",
    ),
    special_function(
        "lowergamma",
        lowergamma,
        Differences("lowergamma", length=lambda a, x: a / (1 + a)),
        lambda y, a, x: _integrand(a, x),
        mpmath="mpmath.gammainc(a, 0, b)",
        in_sympy="sp.lowergamma(a, b)",
        typeset="gamma",
        meaning=r"\gamma(a, z) = \int_0^z s^{a-1} \mathrm{e}^{-s}\,\mathrm{d}s",
        enclosure="gamma.lowergamma",
    ),
    special_function(
        "uppergamma",
        uppergamma,
        Differences("uppergamma"),
        lambda y, a, x: -_integrand(a, x),
        mpmath="mpmath.gammainc(a, b)",
        in_sympy="sp.uppergamma(a, b)",
        typeset="Gamma",
        meaning=r"\Gamma(a, z) = \int_z^\infty s^{a-1} \mathrm{e}^{-s}\,\mathrm{d}s",
        enclosure="gamma.uppergamma",
    ),
    special_function(
        "gammainc",
        SciPy("gammainc"),
        Differences("gammainc", length=_width),
        lambda y, a, x: a.apply("gamma_density", x),
        mpmath="mpmath.gammainc(a, 0, b, regularized=True)",
        in_sympy="sp.lowergamma(a, b) / sp.gamma(a)",
        typeset="P",
        meaning=r"P(a, z) = \gamma(a, z)/\Gamma(a)",
        enclosure="gamma.gammainc",
    ),
    special_function(
        "gammaincc",
        SciPy("gammaincc"),
        Differences("gammaincc", length=_width),
        lambda y, a, x: -a.apply("gamma_density", x),
        mpmath="mpmath.gammainc(a, b, regularized=True)",
        in_sympy="sp.uppergamma(a, b) / sp.gamma(a)",
        typeset="Q",
        meaning=r"Q(a, z) = \Gamma(a, z)/\Gamma(a)",
        enclosure="gamma.gammaincc",
    ),
    special_function(
        "gamma_density",
        gamma_density,
        Differences("gamma_density"),
        lambda y, a, x: (a - 1).apply("gamma_density", x) - y,
        in_problems=False,
        mpmath="b ** (a - 1) * mpmath.exp(-b) * mpmath.rgamma(a) if mpmath.rgamma(a) else 0",
        typeset=Sign("p", FIRST),
        meaning=r"p_a(z) = z^{a-1} \mathrm{e}^{-z}/\Gamma(a)",
        enclosure="gamma.gamma_density",
    ),
    special_function(
        "Ei", SciPy("expi"), lambda y, x: x.apply("exp") / x, aliases=("expi",), enclosure="gamma.ei"
    ),
    special_function(
        "expint",
        expint,
        Differences("expint"),
        lambda y, order, x: -(order - 1).apply("expint", x),
        aliases=("expn",),
        mpmath="mpmath.expint(a, b)",
        in_sympy="sp.expint(a, b)",
        typeset=Sign("E", FIRST),
        meaning=r"E_{\nu}(z) = \int_1^\infty s^{-\nu} \mathrm{e}^{-zs}\,\mathrm{d}s",
        enclosure="gamma.expint",
    ),
]
