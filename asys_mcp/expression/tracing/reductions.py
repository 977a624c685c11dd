"""Formulas for sums, products and other operations along an axis, by their ATen names."""

import functools
import itertools
import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from asys_mcp.expression.tracing.complex_numbers import Symbolic, squared_modulus, stack
from asys_mcp.expression.tracing.pointwise import log_add_exp, nonzero
from asys_mcp.expression.tracing.symbols import Real


def _axes(x: Symbolic, dim: Any) -> list[int]:
    if not x.shape or dim is None or dim == []:
        return list(range(len(x.shape)))
    return [int(axis) % len(x.shape) for axis in np.atleast_1d(dim)]


def _slices(x: Symbolic, dim: Any) -> list[Any]:
    """The entries along the given axes, each keeping those axes with length 1."""
    axes = _axes(x, dim)
    ranges = [
        [slice(i, i + 1) for i in range(size)] if axis in axes else [slice(None)]
        for axis, size in enumerate(x.shape)
    ]
    return [x[index] for index in itertools.product(*ranges)]


def _reduction(combine: Callable[[Any, Any], Any], empty: float = 0.0) -> Callable[..., Any]:
    def reduce(x: Symbolic, dim: Any = None, keepdim: bool = False, dtype: Any = None) -> Any:
        items = _slices(x, dim)
        if not items:
            return x.lift(empty)
        return _drop(functools.reduce(combine, items), _axes(x, dim), keepdim)

    return reduce


def _drop(x: Symbolic, axes: list[int], keepdim: bool) -> Symbolic:
    return x if keepdim else x.rearrange(lambda codes: codes.squeeze(tuple(axes)))


def _join(items: list[Any], x: Symbolic, dim: int) -> Any:
    return stack(items, dim % max(len(x.shape), 1)).rearrange(lambda c: c.reshape(x.shape))


def _scan(combine: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda x, dim, dtype=None: _join(list(itertools.accumulate(_slices(x, dim), combine)), x, dim)


def _larger(a: Real, b: Real) -> Real:
    return a.apply("max", b)


def _smaller(a: Real, b: Real) -> Real:
    return a.apply("min", b)


total = _reduction(operator.add)
_product = _reduction(operator.mul, 1.0)
_largest = _reduction(_larger)
_smallest = _reduction(_smaller)


def _mean(x: Symbolic, dim: Any = None, keepdim: bool = False, dtype: Any = None) -> Any:
    return total(x, dim, keepdim) / math.prod(x.shape[axis] for axis in _axes(x, dim))


def _variance(x: Any, dim: Any = None, correction: float | None = None, keepdim: bool = False) -> Real:
    count = math.prod(x.shape[axis] for axis in _axes(x, dim))
    squares = total(squared_modulus(x - _mean(x, dim, True)), dim, keepdim)
    return squares / (count - (1 if correction is None else correction))


def _log_sum_exp(x: Real, dim: Any, keepdim: bool = False) -> Symbolic:
    top = _largest(x, dim, True)
    return _drop(top + total((x - top).apply("exp"), dim, True).apply("log"), _axes(x, dim), keepdim)


def _softmax(x: Real, dim: int, half_to_float: bool = False) -> Real:
    weights = (x - _largest(x, dim, True)).apply("exp")
    return weights / total(weights, dim, True)


def norm(x: Any, order: Any = 2, dim: Any = None, keepdim: bool = False, dtype: Any = None) -> Real:
    if order in (2, None):
        return total(squared_modulus(x), dim, keepdim).apply("sqrt")
    if math.isinf(order):
        return (_largest if order > 0 else _smallest)(abs(x), dim, keepdim)
    return (
        total(nonzero(x), dim, keepdim) if order == 0 else total(abs(x) ** order, dim, keepdim) ** (1 / order)
    )


def _sort(x: Real, dim: int = -1, descending: bool = False, stable: bool = False) -> Real:
    items = _slices(x, dim)
    for end in range(len(items) - 1, 0, -1):
        for i in range(end):
            items[i], items[i + 1] = _smaller(items[i], items[i + 1]), _larger(items[i], items[i + 1])
    return _join(items[::-1] if descending else items, x, dim)


RULES: dict[str, Callable[..., Any]] = {
    "sum": total,
    "mean": _mean,
    "prod": _product,
    "amax": _largest,
    "amin": _smallest,
    "max": _largest,
    "min": _smallest,
    "any": lambda x, *axes: _largest(nonzero(x), *axes),
    "all": lambda x, *axes: _smallest(nonzero(x), *axes),
    "var": _variance,
    "std": lambda *args, **options: _variance(*args, **options).apply("sqrt"),
    "var_mean": lambda x, dim=None, correction=None, keepdim=False: (
        _variance(x, dim, correction, keepdim),
        _mean(x, dim, keepdim),
    ),
    "logsumexp": _log_sum_exp,
    "_softmax": _softmax,
    "_log_softmax": lambda x, dim, half_to_float: x - _log_sum_exp(x, dim, True),
    "linalg_vector_norm": norm,
    "norm": norm,
    "cumsum": _scan(operator.add),
    "cumprod": _scan(operator.mul),
    "cummax": _scan(_larger),
    "cummin": _scan(_smaller),
    "logcumsumexp": _scan(log_add_exp),
    "sort": _sort,
}
