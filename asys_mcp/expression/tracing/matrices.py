"""Formulas for matrix products, network layers and small linear systems, by their ATen names."""

import functools
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from asys_mcp.expression.tracing.complex_numbers import (
    Symbolic,
    conjugate,
    squared_modulus,
    stack,
    symbolic,
    where,
)
from asys_mcp.expression.tracing.reductions import norm, total
from asys_mcp.expression.tracing.refusals import Untraceable
from asys_mcp.expression.tracing.symbols import POINTWISE, ROW_BITS, ROW_MASK, Codes, Real

_MAX_SYSTEM = 16
_MAX_EXPANDED = 4  # Up to this size Cramer's rule is the shorter formula, and needs no pivots.


def _transpose(a: Any) -> Any:
    return a.rearrange(lambda codes: codes.swapaxes(-1, -2))


def _product(a: Any, b: Any) -> Any:
    if isinstance(a, Real) and isinstance(b, Real) and a.builder.layers:
        if (layer := _layer(a, _transpose(b))) is not None:
            return layer
        if (layer := _layer(_transpose(b), a)) is not None:
            return _transpose(layer)
    return total(a[..., :, :, None] * b[..., None, :, :], -2)


def _layer(inputs: Real, weights: Real) -> Real | None:
    """`inputs @ weights.T` as dense nodes, if the weights are one plain matrix of parameters."""
    builder, graph = inputs.builder, inputs.builder.graph
    matrix = weights.codes.reshape(-1, *weights.shape[-2:])
    if min(matrix.shape) < 1 or min(matrix.shape[1:]) < 2 or (matrix != matrix[0]).any():
        return None
    nodes = [graph.nodes[node] for node in (matrix[0] >> ROW_BITS).ravel().tolist()]
    if any(node.op != "param" for node in nodes) or (builder.kinds(inputs.codes) != POINTWISE).all():
        return None
    indices = np.array([node.data for node in nodes], dtype=np.int64).reshape(matrix.shape[1:])
    layer = functools.cache(functools.partial(graph.dense, graph.matrix(indices)))
    flat = inputs.codes.reshape(-1, inputs.shape[-1])
    codes: Codes = np.array([layer(tuple(row)) for row in (flat >> ROW_BITS).tolist()]) << ROW_BITS
    codes = builder.with_rows(codes, (flat & ROW_MASK).T[:, :, None])
    return Real(builder, codes.reshape(*inputs.shape[:-1], -1))


def _entries(a: Symbolic) -> list[list[Any]]:
    """The rows of a matrix. Each entry keeps a last axis, to broadcast against a row of right-hand sides."""
    size = a.shape[-1]
    if size > _MAX_SYSTEM:
        raise Untraceable(
            f"works on a {size} x {size} matrix that is not constant, and the limit is {_MAX_SYSTEM}. "
            "Use a smaller system, or invert a constant matrix in `__init__`."
        )
    return [[a[..., i, j, None] for j in range(size)] for i in range(size)]


def _expand(rows: list[list[Any]]) -> Any:
    """The determinant, by cofactors."""
    if len(rows) == 1:
        return rows[0][0]
    terms = [entry * _expand([row[:j] + row[j + 1 :] for row in rows[1:]]) for j, entry in enumerate(rows[0])]
    result = terms[0]
    for j, term in enumerate(terms[1:], 1):
        result = result - term if j % 2 else result + term
    return result


def _eliminate(rows: list[list[Any]]) -> Any:
    """Make the rows upper triangular in place, with partial pivoting. Returns the permutation's sign."""
    sign: Any = 1.0
    for k in range(len(rows)):
        for i in range(k + 1, len(rows)):
            swap = squared_modulus(rows[i][k]) > squared_modulus(rows[k][k])
            sign = where(swap, -sign, sign)
            for j in range(k, len(rows[k])):
                upper, lower = rows[k][j], rows[i][j]
                rows[k][j], rows[i][j] = where(swap, lower, upper), where(swap, upper, lower)
        for i in range(k + 1, len(rows)):
            factor = rows[i][k] / rows[k][k]
            for j in range(k + 1, len(rows[k])):
                rows[i][j] = rows[i][j] - factor * rows[k][j]
    return sign


def _determinant(a: Symbolic) -> Any:
    rows = _entries(a)
    if len(rows) <= _MAX_EXPANDED:
        return _expand(rows)[..., 0]
    sign = _eliminate(rows)
    return functools.reduce(operator.mul, (row[k] for k, row in enumerate(rows)), sign)[..., 0]


def _solve(a: Any, b: Any, left: bool = True, check_errors: bool = False) -> Any:
    if len(b.shape) == 1 or b.shape == a.shape[:-1]:
        return _solve(a, b[..., None], left)[..., 0]
    if not left:
        return _transpose(_solve(_transpose(a), _transpose(b)))
    if isinstance(a, Real) and (numbers := a.constant()) is not None:
        return _product(a.lift(np.linalg.inv(numbers)), b)
    rows = _entries(a)
    size = len(rows)
    augmented = [[*row, b[..., i, :]] for i, row in enumerate(rows)]
    if size <= _MAX_EXPANDED:
        minors = [_expand([[*r[:j], r[size], *r[j + 1 : size]] for r in augmented]) for j in range(size)]
        return stack([minor / _expand(rows) for minor in minors], -2)
    _eliminate(augmented)
    solution: dict[int, Any] = {}
    for i in reversed(range(size)):
        known = sum(augmented[i][j] * value for j, value in solution.items())
        solution[i] = (augmented[i][size] - known) / augmented[i][i]
    return stack([solution[i] for i in range(size)], -2)


def _log_determinant(a: Symbolic) -> tuple[Any, Any]:
    value = _determinant(a)
    return value / abs(value), abs(value).apply("log")


def _fourier(x: Any, dims: list[int], scaling: int, *, forward: bool, half: bool = False) -> Any:
    for dim in reversed(dims):
        size = x.shape[dim]
        waves = np.arange(size // 2 + 1 if half and dim == dims[-1] else size)
        phases = (-2j if forward else 2j) * np.pi / size * np.outer(waves, np.arange(size))
        matrix = symbolic(x.builder, np.exp(phases).round(15) / size ** (scaling / 2))
        last = functools.partial(np.swapaxes, axis1=dim, axis2=-1)
        x = total(x.rearrange(last)[..., None, :] * matrix, -1).rearrange(last)
    return x


RULES: dict[str, Callable[..., Any]] = {
    "mm": _product,
    "bmm": _product,
    "mv": lambda a, v: total(a * v, -1),
    "dot": lambda a, b: total(a * b),
    "vdot": lambda a, b: total(conjugate(a) * b),
    "addmm": lambda c, a, b, beta=1, alpha=1: _product(a, b) * alpha + c * beta,
    "baddbmm": lambda c, a, b, beta=1, alpha=1: _product(a, b) * alpha + c * beta,
    "addmv": lambda c, a, v, beta=1, alpha=1: total(a * v, -1) * alpha + c * beta,
    "_cdist_forward": lambda a, b, order, mode: norm(a[..., :, None, :] - b[..., None, :, :], order, -1),
    "_fft_c2c": lambda x, dims, scaling, forward: _fourier(x, dims, scaling, forward=forward),
    "_fft_r2c": lambda x, dims, scaling, half: _fourier(x, dims, scaling, forward=True, half=half),
    "_linalg_solve_ex": _solve,
    "linalg_inv_ex": lambda a, check_errors=False: _solve(
        a, a.lift(np.broadcast_to(np.eye(a.shape[-1]), a.shape))
    ),
    "_linalg_det": _determinant,
    "_linalg_slogdet": _log_determinant,
}
