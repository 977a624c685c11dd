"""Exponentials, logarithms, and the circular and hyperbolic functions with their inverses."""

from typing import Any

import numpy as np

from asys_mcp.expression.functions.record import Function
from asys_mcp.expression.functions.slopes import Rule


def sigmoid(a: Any) -> Any:
    return 1 / (1 + np.exp(-a))


def softplus(a: Any) -> Any:
    return np.maximum(a, 0) + np.log1p(np.exp(-np.abs(a)))


def _inverse(of: str, slope: Rule) -> Function:
    """The inverse of `sin` is `asin` in graphs and `arcsin` in NumPy. In print, that of `sinh` is arsinh."""
    printed = f"ar{of}" if of.endswith("h") else f"arc{of}"
    value = getattr(np, f"arc{of}")
    return Function(
        f"a{of}",
        value,
        (slope,),
        native="libm",
        aliases=(f"arc{of}",),
        typeset=printed,
        enclosure=f"elementary.a{of}",
    )


RECORDS = [
    Function("exp", np.exp, (lambda y, a: y,), native="vector", enclosure="elementary.exp"),
    Function(
        "expm1",
        np.expm1,
        (lambda y, a: a.apply("exp"),),
        native="vector",
        mpmath="mpmath.expm1(a)",
        in_sympy="sp.exp(a) - 1",
        enclosure="elementary.expm1",
    ),
    Function("log", np.log, (lambda y, a: 1 / a,), native="vector", aliases=("ln",), enclosure="powers.log"),
    Function(
        "log1p",
        np.log1p,
        (lambda y, a: 1 / (1 + a),),
        native="vector",
        mpmath="mpmath.log1p(a)",
        in_sympy="sp.log(1 + a)",
        enclosure="powers.log1p",
    ),
    Function(
        "sin",
        np.sin,
        (lambda y, a: a.apply("cos"),),
        bounded_slope=True,
        native="vector",
        enclosure="elementary.sin",
    ),
    Function(
        "cos",
        np.cos,
        (lambda y, a: -a.apply("sin"),),
        bounded_slope=True,
        native="vector",
        enclosure="elementary.cos",
    ),
    Function("tan", np.tan, (lambda y, a: 1 + y * y,), native="libm", enclosure="elementary.tan"),
    Function("sinh", np.sinh, (lambda y, a: a.apply("cosh"),), native="vector", enclosure="elementary.sinh"),
    Function("cosh", np.cosh, (lambda y, a: a.apply("sinh"),), native="vector", enclosure="elementary.cosh"),
    Function("tanh", np.tanh, (lambda y, a: 1 - y * y,), native="vector", enclosure="elementary.tanh"),
    _inverse("sin", lambda y, a: 1 / (1 - a * a).apply("sqrt")),
    _inverse("cos", lambda y, a: -(1 / (1 - a * a).apply("sqrt"))),
    _inverse("tan", lambda y, a: 1 / (1 + a * a)),
    _inverse("sinh", lambda y, a: 1 / (a * a + 1).apply("sqrt")),
    _inverse("cosh", lambda y, a: 1 / (a * a - 1).apply("sqrt")),
    _inverse("tanh", lambda y, a: 1 / (1 - a * a)),
    Function(
        "atan2",
        np.arctan2,
        (lambda y, a, b: b / (a * a + b * b), lambda y, a, b: -(a / (a * a + b * b))),
        jumps="value",  # By 2 pi, where the first argument changes sign while the second is negative.
        native="libm",
    ),
    Function(
        "sigmoid",
        sigmoid,
        (lambda y, a: y * (1 - y),),
        native="vector",
        mpmath="1 / (1 + mpmath.exp(-a))",
        in_sympy="1 / (1 + sp.exp(-a))",
        meaning=r"\mathrm{sigmoid}(z) = 1/(1 + \mathrm{e}^{-z})",
        enclosure="elementary.sigmoid",
    ),
    Function(
        "softplus",
        softplus,
        (lambda y, a: a.apply("sigmoid"),),
        native="vector",
        torch="nn.functional.softplus",
        eager=lambda torch, a: torch.nn.functional.softplus(a, threshold=40),
        calls={"numpy": "np.logaddexp(0, {0})", "torch": "nn.functional.softplus({0}, threshold=40)"},
        mpmath="mpmath.log1p(mpmath.exp(a))",
        in_sympy="sp.log(1 + sp.exp(a))",
        meaning=r"\mathrm{softplus}(z) = \log(1 + \mathrm{e}^{z})",
        enclosure="elementary.softplus",
    ),
]
