"""Formulas for torch's elementwise operations, by their ATen names.

A function with a record needs no rule of its own, unless torch gives it further arguments. Every positional
number reaches a rule as a constant array. What is missing here is taken apart by torch's own decompositions;
the rules for composite functions exist to keep them short and stable.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.functions.spellings import wrong_order
from asys_mcp.expression.sinc import SERIES_REACH, sinc_series
from asys_mcp.expression.tensors import OPERATION
from asys_mcp.expression.tracing.complex_numbers import Complex, angle, conjugate, polar, where
from asys_mcp.expression.tracing.refusals import UNKNOWN, Untraceable
from asys_mcp.expression.tracing.symbols import Real
from asys_mcp.expression.written.polynomials import FAMILIES

_LARGEST = float(np.finfo(np.float64).max)


def _function(name: str) -> Callable[..., Any]:
    return lambda x, *others: x.apply(name, *others)


def nonzero(x: Any) -> Real:
    return 1 - x.apply("eq", 0.0)


def _equal(a: Any, b: Any) -> Real:
    return b.apply("eq", a) if isinstance(b, Complex) else a.apply("eq", b)


def _scaled(x: Any, scale: Any, alpha: Any) -> Any:
    return x if scale == alpha == 1 else x * scale * alpha


def _truncate(x: Real) -> Real:
    return x.apply("sign") * abs(x).apply("floor")


def _round(x: Real, decimals: int = 0) -> Real:
    shifted = x * 10.0**decimals + 0.5
    up = shifted.apply("floor")
    odd = up - 2 * (up / 2).apply("floor")
    return (up - odd * up.apply("eq", shifted)) / 10.0**decimals  # Halves go to the even neighbour.


def _divide(a: Any, b: Any, rounding_mode: str | None = None) -> Any:
    if rounding_mode is None:
        return a / b
    return (a / b).apply("floor") if rounding_mode == "floor" else _truncate(a / b)


def _clamp(x: Real, low: Real | None = None, high: Real | None = None) -> Real:
    x = x if low is None else x.apply("max", low)
    return x if high is None else x.apply("min", high)


def _softplus(x: Real, beta: Any = 1.0, threshold: Real | None = None) -> Real:
    smooth = (x * beta).apply("softplus") / beta
    if threshold is None or np.all((threshold >= 20).constant()):  # The switch is only there for overflow.
        return smooth
    return where(x * beta > threshold, x, smooth)


def _sinc(x: Any) -> Any:
    z = x * math.pi
    return where(abs(z) < SERIES_REACH, sinc_series(z), z.apply("sin") / z)


def log_add_exp(a: Real, b: Real) -> Real:
    top = a.apply("max", b)
    return top + ((a - top).apply("exp") + (b - top).apply("exp")).apply("log")


def _gelu(x: Real, approximate: str = "none") -> Real:
    if approximate == "tanh":
        return 0.5 * x * (1 + (math.sqrt(2 / math.pi) * (x + 0.044715 * x**3)).apply("tanh"))
    return 0.5 * x * (1 + (x / math.sqrt(2)).apply("erf"))


def _special(op: str, *arguments: Real | None) -> Real:
    first, *others = (argument for argument in arguments if argument is not None)
    if (orders := FUNCTIONS[op].orders) and not (
        (given := first.constant()) is not None and np.isin(given, orders).all()
    ):
        raise Untraceable(wrong_order(op))
    return first.apply(op, *others)


def _log_ndtr(x: Real) -> Real:
    z = x / math.sqrt(2)
    return where(x < -1, ((-z).apply("erfcx") / 2).apply("log") - z**2, (-z.apply("erfc") / 2).apply("log1p"))


def _nan_to_num(x: Real, nan: Any = None, high: Any = None, low: Any = None) -> Real:
    finite = where(x.apply("eq", x), x, 0.0 if nan is None else nan)
    finite = where(x.apply("eq", math.inf), _LARGEST if high is None else high, finite)
    return where(x.apply("eq", -math.inf), -_LARGEST if low is None else low, finite)


def _elu(x: Real, alpha: Any = 1.0, scale: Any = 1.0, input_scale: Any = 1.0) -> Real:
    return scale * where(x > 0, x, alpha * (x * input_scale).apply("expm1"))


def _orthogonal(
    first: Callable[[Real], Real], step: Callable[[int, Real, Real, Real], Real]
) -> Callable[[Real, Real], Real]:
    """A family of polynomials, from its member of degree 1 and its three-term recurrence."""

    def polynomial(x: Real, degree: Real) -> Real:
        degrees = degree.constant()
        if degrees is None:
            raise Untraceable(UNKNOWN)
        previous, current = x.lift(1.0), first(x)
        result = x.lift(degrees == 0)
        for n in range(1, int(degrees.max()) + 1):
            result = where(x.lift(degrees == n), current, result)
            previous, current = current, step(n + 1, x, current, previous)
        return result

    return polynomial


RULES: dict[str, Callable[..., Any]] = {
    **{
        aten: _function(name)
        for name, function in FUNCTIONS.items()
        if function.in_torch
        for aten in (function.torch_path.replace(".", "_"), *function.aten)
    },
    "neg": operator.neg,
    "abs": abs,
    "add": lambda a, b, scale=1, alpha=1: a + _scaled(b, scale, alpha),
    "sub": lambda a, b, scale=1, alpha=1: a - _scaled(b, scale, alpha),
    "rsub": lambda a, b, scale=1, alpha=1: b - _scaled(a, scale, alpha),
    "mul": operator.mul,
    "div": _divide,
    "pow": operator.pow,
    "reciprocal": lambda x: 1 / x,
    "rsqrt": lambda x: 1 / x.apply("sqrt"),
    "addcmul": lambda x, a, b, value=1: x + a * b * value,
    "addcdiv": lambda x, a, b, value=1: x + a / b * value,
    "lerp": lambda a, b, weight: a + weight * (b - a),
    "hypot": lambda a, b: (a**2 + b**2).apply("sqrt"),
    "exp2": lambda x: x.lift(2.0) ** x,
    "log2": lambda x: x.apply("log") / math.log(2),
    "log10": lambda x: x.apply("log") / math.log(10),
    "logaddexp": log_add_exp,
    "xlogy": lambda a, b: a.apply("mul0", b.apply("log")),
    "special_xlog1py": lambda a, b: a.apply("mul0", b.apply("log1p")),
    "sinc": _sinc,
    "digamma": lambda x: x.lift(0.0).apply("polygamma", x),
    OPERATION: _special,
    "special_log_ndtr": _log_ndtr,
    "special_spherical_bessel_j0": lambda x: _sinc(x / math.pi),
    **{f"special_{name}": _orthogonal(first, step) for name, (_, first, step) in FAMILIES.items()},
    # Activations
    "relu": lambda x: x.apply("max", 0.0),
    "softplus": _softplus,
    "log_sigmoid_forward": lambda x: (-(-x).apply("softplus"), x.lift(0.0)),
    "log_sigmoid_backward": lambda slope, x, buffer: slope * (-x).apply("sigmoid"),
    "silu": lambda x: x * x.apply("sigmoid"),
    "mish": lambda x: x * x.apply("softplus").apply("tanh"),
    "gelu": _gelu,
    "elu": _elu,
    "hardtanh": lambda x, low=-1.0, high=1.0: _clamp(x, low, high),
    "tanh_backward": lambda slope, y: slope * conjugate(1 - y * y),
    "sigmoid_backward": lambda slope, y: slope * conjugate(y * (1 - y)),
    "softplus_backward": lambda slope, x, beta, threshold: slope * (x * beta).apply("sigmoid"),
    # Selection and rounding
    "where": where,
    "masked_fill": lambda x, mask, value: where(mask, value, x),
    "clamp": _clamp,
    "nan_to_num": _nan_to_num,
    "heaviside": lambda x, at_zero: where(x.apply("eq", 0.0), at_zero, x > 0),
    "copysign": lambda a, b: where(b < 0, -abs(a), abs(a)),
    "sgn": lambda z: where(nonzero(z), z / abs(z), 0.0) if isinstance(z, Complex) else z.apply("sign"),
    "ceil": lambda x: -(-x).apply("floor"),
    "trunc": _truncate,
    "round": _round,
    "frac": lambda x: x - _truncate(x),
    "floor_divide": lambda a, b: _divide(a, b, "floor"),
    "remainder": lambda a, b: a - b * _divide(a, b, "floor"),
    "fmod": lambda a, b: a - b * _truncate(a / b),
    # Truth values
    "lt": operator.lt,
    "le": operator.le,
    "gt": operator.gt,
    "ge": operator.ge,
    "eq": _equal,
    "ne": lambda a, b: 1 - _equal(a, b),
    "signbit": lambda x: x < 0,
    "isnan": lambda x: 1 - x.apply("eq", x),
    "isinf": lambda x: abs(x).apply("eq", math.inf),
    "bitwise_not": lambda a: 1 - a,
    "bitwise_and": operator.mul,
    "bitwise_xor": lambda a, b: 1 - _equal(a, b),
    "logical_not": lambda a: a.apply("eq", 0.0),
    "logical_and": lambda a, b: nonzero(a) * nonzero(b),
    "logical_or": lambda a, b: nonzero(a).apply("max", nonzero(b)),
    "logical_xor": lambda a, b: 1 - _equal(nonzero(a), nonzero(b)),
    # Complex numbers
    "complex": Complex,
    "polar": polar,
    "angle": angle,
    "conj_physical": conjugate,
    "_conj_physical": conjugate,
    "fill": lambda _, value: value,
    "zero": lambda x: x.lift(0.0),
}
