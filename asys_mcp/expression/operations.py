"""The pointwise operations of a graph, defined by their NumPy meaning.

Truth values are the numbers 0 and 1. Besides these a graph has the leaves `const`, `input` and `param`, and
`dense` with `pick` for network layers.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]


class Operation(NamedTuple):
    arity: int
    function: Callable[..., Any]


def _special(name: str) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        from scipy import special  # Imported late, to keep the server's start-up short.

        return getattr(special, name)(*arguments)

    return call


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


OPERATIONS: dict[str, Operation] = {
    "add": Operation(2, np.add),
    "sub": Operation(2, np.subtract),
    "mul": Operation(2, np.multiply),
    # A product that is zero when either factor is, even if the other is infinite or NaN. Derivatives use
    # it, so that clamp(x, 0)**0.5 has slope 0 where it is flat.
    "mul0": Operation(2, _mul0),
    "div": Operation(2, np.divide),
    "pow": Operation(2, _power),
    "atan2": Operation(2, np.arctan2),
    "min": Operation(2, np.minimum),
    "max": Operation(2, np.maximum),
    "lt": Operation(2, lambda a, b: np.less(a, b) * 1.0),
    "le": Operation(2, lambda a, b: np.less_equal(a, b) * 1.0),
    "eq": Operation(2, lambda a, b: np.equal(a, b) * 1.0),
    "polygamma": Operation(2, _special("polygamma")),  # The order, a constant, comes first.
    "where": Operation(3, lambda condition, a, b: np.where(condition != 0, a, b)),
    "neg": Operation(1, np.negative),
    "abs": Operation(1, np.abs),
    "sign": Operation(1, np.sign),
    "floor": Operation(1, np.floor),
    "sqrt": Operation(1, np.sqrt),
    "exp": Operation(1, np.exp),
    "expm1": Operation(1, np.expm1),
    "log": Operation(1, np.log),
    "log1p": Operation(1, np.log1p),
    "sin": Operation(1, np.sin),
    "cos": Operation(1, np.cos),
    "tan": Operation(1, np.tan),
    "sinh": Operation(1, np.sinh),
    "cosh": Operation(1, np.cosh),
    "tanh": Operation(1, np.tanh),
    "asin": Operation(1, np.arcsin),
    "acos": Operation(1, np.arccos),
    "atan": Operation(1, np.arctan),
    "asinh": Operation(1, np.arcsinh),
    "acosh": Operation(1, np.arccosh),
    "atanh": Operation(1, np.arctanh),
    "sigmoid": Operation(1, lambda a: 1 / (1 + np.exp(-a))),
    "softplus": Operation(1, lambda a: np.maximum(a, 0) + np.log1p(np.exp(-np.abs(a)))),
    "erf": Operation(1, _special("erf")),
    "erfc": Operation(1, _special("erfc")),
    "lgamma": Operation(1, _special("gammaln")),
}

COMMUTATIVE = frozenset({"add", "mul", "mul0", "eq"})
