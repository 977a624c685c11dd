"""Sums, products and powers. Printers and `problem.yaml` write most of these as operators."""

from typing import Any

import numpy as np

from asys_mcp.expression.functions.record import Function


def _mul0(a: Any, b: Any) -> Any:
    product = a * b
    if np.isnan(product).any():
        return np.where((a == 0) | (b == 0), 0.0, product)
    return product


def _power(base: Any, exponent: Any) -> Any:
    if np.ndim(exponent) == 0 and exponent in (2, 3, 4):
        square = base * base
        return square if exponent == 2 else square * (base if exponent == 3 else square)
    return np.power(base, exponent)


_PRODUCT_RULE = (lambda y, a, b: b, lambda y, a, b: a)

RECORDS = [
    Function(
        "add",
        np.add,
        (lambda y, a, b: 1, lambda y, a, b: 1),
        commutative=True,
        native="vector",
        in_problems=False,
    ),
    Function("sub", np.subtract, (lambda y, a, b: 1, lambda y, a, b: -1), native="vector", in_problems=False),
    Function("neg", np.negative, (lambda y, a: -1,), native="vector", in_problems=False),
    Function(
        "mul",
        np.multiply,
        _PRODUCT_RULE,
        commutative=True,
        bounded_slope=True,
        native="vector",
        in_problems=False,
    ),
    # A product that is zero when either factor is, even if the other is infinite or NaN. Derivatives use
    # it, so that clamp(x, 0)**0.5 has slope 0 where it is flat. Each engine has its own form of it.
    Function(
        "mul0",
        _mul0,
        _PRODUCT_RULE,
        commutative=True,
        native="vector",
        in_problems=False,
        calls={
            "text": "({0}) * ({1})",
            "numpy": "mul0({all})",
            "torch": "mul0({all})",
            "sympy": "mul0({all})",
        },
        definitions={
            "numpy": "def mul0(a, b):\n    return np.where((a == 0) | (b == 0), 0.0, a * b)",
            "torch": "def mul0(a, b):\n    lost = ((a == 0) | (b == 0)) & (a * b).isnan()\n"
            "    return torch.where(lost, 0.0, a) * torch.where(lost, 0.0, b)",
        },
    ),
    Function(
        "div",
        np.divide,
        (lambda y, a, b: 1 / b, lambda y, a, b: -y.apply("mul0", 1 / b)),
        native="vector",
        in_problems=False,
    ),
    Function(
        "pow",
        _power,
        (
            lambda y, a, b: b.apply("mul0", a.apply("pow", b - 1)),
            lambda y, a, b: y.apply("mul0", a.apply("log")),
        ),
        native="vector",
        sensitive=True,
        enclosure=("powers.by_base", "powers.by_exponent"),
    ),
    Function(
        "sqrt", np.sqrt, (lambda y, a: 0.5 / y,), native="vector", sensitive=True, enclosure="powers.sqrt"
    ),
]
