"""Carry the kernels' Jacobians through `loss.py`, by forward rules on the graph that autograd recorded.

A pointwise operation only multiplies derivatives by its slope. So a tensor's derivative is kept as a sum of
a few coefficients times earlier derivatives, and a chain of such operations costs one pass over the
parameters.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
import torch

from asys_mcp.evaluation.fitting.rows import Pipeline, Rows, Shape
from asys_mcp.expression import Array

Node = Any
"""One of autograd's. Each kind has attributes of its own."""

_ONE = np.ones(())
_MOST_TERMS = 4
_POINTWISE = """Abs Acos Acosh Add Addcdiv Addcmul Asin Asinh Atan Atan2 Atanh Clamp ClampMax ClampMin Cos
Cosh Div Erf Erfc Exp Expm1 Hypot Log Log10 Log1P Log2 Logaddexp MaskedFill Maximum Minimum Mul NanToNum Neg
Pow Reciprocal Relu Rsqrt Rsub Sigmoid Sign Sin Sinh Softplus Sqrt Sub Tan Tanh Where""".split()  # noqa: SIM905
_REDUCTIONS = ("Amax", "Amin", "LinalgVectorNorm", "Logsumexp", "Mean", "Sum")
_RESHAPES = ("Alias", "Clone", "ReshapeAlias", "Squeeze", "UnsafeView", "Unsqueeze", "View")


class _NoRule(Exception):
    """The loss uses an operation, or a type of number, that is not known here."""


@dataclass(eq=False)
class _Tangent:
    """The sum of each coefficient times its rows, broadcast to the shape."""

    shape: Shape
    terms: dict[Rows, Array]


def carried(
    outputs: Sequence[torch.Tensor], leaves: Sequence[torch.Tensor], jacobians: Sequence[Array]
) -> Array | None:
    """The derivatives `[P, M]` of flat outputs, from those `[P, *shape]` of the leaves.

    None if an operation has no rule, or if the result is not finite: a slope of 0 does not hide a NaN here.
    """
    rules = _Rules(len(jacobians[0]), {id(leaf): rows for leaf, rows in zip(leaves, jacobians, strict=True)})
    try:
        roots = [output.view(-1).grad_fn for output in outputs]
        with torch.no_grad(), np.errstate(all="ignore"):
            return rules.run(roots, [output.numel() for output in outputs])
    except (_NoRule, AttributeError):  # Another release of torch may name what it saves otherwise.
        return None


def _in_order(roots: Sequence[Node]) -> list[Node]:
    """Each node after those that it reads. A loop in a loss may be too deep for recursion."""
    order, seen, pending = [], set(), [(root, False) for root in roots]
    while pending:
        node, is_ready = pending.pop()
        if is_ready:
            order.append(node)
        elif node is not None and node not in seen:
            seen.add(node)
            pending += [(node, True), *((source, False) for source, _ in node.next_functions)]
    return order


def _signed(number: int) -> int:
    """Autograd hands out negative numbers as unsigned ones."""
    return number - (1 << 64) if number >= 1 << 63 else number


def _axis(number: int, shape: Shape) -> int:
    if not shape:
        raise _NoRule
    return _signed(number) % len(shape)


def _numbers(tensor: torch.Tensor) -> Array:
    if tensor.layout != torch.strided or tensor.is_complex():
        raise _NoRule
    return tensor.numpy(force=True)


class _Rules:
    def __init__(self, count: int, jacobians: dict[int, Array]) -> None:
        self._pipeline, self._jacobians = Pipeline(count), jacobians
        self._ones = cache(partial(torch.ones, dtype=torch.float64))

    def run(self, roots: list[Node], sizes: list[int]) -> Array | None:
        found: dict[Node, list[_Tangent | None]] = {}
        for node in _in_order(roots):
            sources = [source and found[source][number] for source, number in node.next_functions]
            found[node] = [
                self._tangent(node, k, meta, sources) for k, meta in enumerate(node._input_metadata)
            ]
        tangents = [root and found[root][0] for root in roots]
        return self._pipeline.run(
            [self._rows(each) if each else size for each, size in zip(tangents, sizes, strict=True)]
        )

    def _tangent(self, node: Node, number: int, meta: Any, sources: list[_Tangent | None]) -> _Tangent | None:
        """Of the node's output with this number. None stands for zero."""
        kind, shape = node.name().partition("Backward")[0], tuple(meta.shape)
        if meta.dtype != torch.float64 or isinstance(node, torch.autograd.function.BackwardCFunction):
            raise _NoRule
        if not math.prod(shape):
            return None
        if not sources:  # A leaf.
            jacobian = self._jacobians.get(id(node.variable))
            if jacobian is None:
                return None
            return _Tangent(shape, {self._pipeline.step(shape, jacobian.__getitem__, is_view=True): _ONE})
        if not any(sources):
            return None
        if kind in _POINTWISE:
            return self._pointwise(node, kind, shape, sources)
        if kind in ("Mm", "Bmm", "Mv", "Dot"):
            return self._product(node, kind, shape, sources)
        if kind in ("Cat", "Stack"):
            return self._joined(node, shape, sources)
        if (source := sources[0]) is None or len(sources) > 1:
            raise _NoRule
        if kind == "Expand" or (kind in _RESHAPES and shape == source.shape):
            return _Tangent(shape, source.terms)
        if kind in _REDUCTIONS:
            return self._reduced(node, shape, source)
        function, is_view = _rearranged(node, kind, number, source.shape, shape)
        return _Tangent(
            shape, {self._pipeline.step(shape, function, self._rows(source), is_view=is_view): _ONE}
        )

    def _rows(self, tangent: _Tangent) -> Rows:
        """Add the terms up, once."""
        rows = self._pipeline.combined(tangent.shape, tangent.terms)
        tangent.terms = {rows: _ONE}
        return rows

    def _pointwise(self, node: Node, kind: str, shape: Shape, sources: list[_Tangent | None]) -> _Tangent:
        terms: dict[Rows, Array] = {}
        for source, slope in zip(sources, self._slopes(node, kind, shape, sources), strict=True):
            if source is None or slope is None:
                continue
            if len(source.terms) > _MOST_TERMS:
                self._rows(source)
            for rows, coefficient in source.terms.items():
                term = coefficient if slope is _ONE else slope if coefficient is _ONE else slope * coefficient
                terms[rows] = terms[rows] + term if rows in terms else term
        return _Tangent(shape, terms)

    def _slopes(
        self, node: Node, kind: str, shape: Shape, sources: list[_Tangent | None]
    ) -> list[Array | None]:
        """A node's own backward function, given ones, returns them. The commonest have a quicker way."""
        if kind == "Add" and len(sources) == 2 and node._saved_alpha == 1:
            return [_ONE, _ONE]
        if kind == "Mul" and len(sources) == 2:
            names = ("_saved_other", "_saved_self")
            return [_numbers(getattr(node, n)) if s else None for s, n in zip(sources, names, strict=True)]
        slopes = node(self._ones(shape))
        return [
            None if s is None else _numbers(s) for s in (slopes if isinstance(slopes, tuple) else [slopes])
        ]

    def _reduced(self, node: Node, shape: Shape, source: _Tangent) -> _Tangent:
        """Each entry of the source goes into one of the result, so ones give the slopes here too."""
        whole, slope = source.shape, _numbers(node(self._ones(shape)))
        axes = [_axis(a, whole) for a in getattr(node, "_saved_dim", None) or range(len(whole))]
        parts = [
            self._pipeline.contracted(r, r.shape, c * slope, whole, axes) for r, c in source.terms.items()
        ]
        return self._total(parts, tuple(1 if a in axes else n for a, n in enumerate(whole)), shape)

    def _product(self, node: Node, kind: str, shape: Shape, sources: list[_Tangent | None]) -> _Tangent:
        """As the sum of left[..., i, k, None] * right[..., None, k, j] over k."""
        names = ({"Mv": "_saved_vec", "Dot": "_saved_tensor"}.get(kind, "_saved_mat2"), "_saved_self")
        lifts: tuple[Callable[[Shape], Shape], ...] = (
            lambda left: (*left, 1),
            lambda right: (*right, 1) if len(right) == 1 else (*right[:-2], 1, *right[-2:]),
        )
        parts = []
        for side, source in enumerate(sources):
            if source:
                factor, own = _numbers(getattr(node, names[side])), lifts[side](source.shape)
                factor = factor.reshape(lifts[1 - side](factor.shape))
                whole = np.broadcast_shapes(own, factor.shape)
                parts.append(
                    self._pipeline.contracted(self._rows(source), own, factor, whole, [len(whole) - 2])
                )
        return self._total(parts, parts[0].shape, shape)

    def _total(self, parts: list[Rows], kept: Shape, shape: Shape) -> _Tangent:
        total = self._pipeline.combined(kept, dict.fromkeys(parts, _ONE))
        rows = self._pipeline.step(shape, lambda a: a.reshape(-1, *shape), total, is_view=True)
        return _Tangent(shape, {rows: _ONE})

    def _joined(self, node: Node, shape: Shape, sources: list[_Tangent | None]) -> _Tangent:
        """The node's backward function, given the places along the axis, says where each part starts."""
        axis = _axis(node._saved_dim, shape)
        places = torch.arange(shape[axis], dtype=torch.float64).view(-1, *[1] * (len(shape) - axis - 1))
        pieces = node(places.expand(shape))
        spans, parts = [], []
        for source, piece in zip(sources, pieces if isinstance(pieces, tuple) else [pieces], strict=True):
            if source:
                start = int(piece.numpy().flat[0])
                span = slice(start, start + source.shape[axis]) if len(source.shape) == len(shape) else start
                spans.append(_along(axis, span))
                parts.append(self._rows(source))

        def join(*arrays: Array) -> Array:
            whole = (np.empty if all(sources) else np.zeros)((len(arrays[0]), *shape))
            for span, array in zip(spans, arrays, strict=True):
                whole[span] = array
            return whole

        return _Tangent(shape, {self._pipeline.step(shape, join, *parts): _ONE})


def _along(axis: int, index: Any) -> tuple[Any, ...]:
    return (*[slice(None)] * (axis + 1), index)


def _rearranged(
    node: Node, kind: str, number: int, before: Shape, shape: Shape
) -> tuple[Callable[[Array], Array], bool]:
    """A linear operation of one tensor as a function of its rows, and whether that is only a view of them."""
    if kind in _RESHAPES:
        return lambda a: a.reshape(-1, *shape), True
    if kind in ("T", "Transpose", "Permute"):
        order = [_axis(a, before) for a in getattr(node, "_saved_dims", range(len(before)))]
        if kind != "Permute":
            ends = (0, -1) if kind == "T" else (node._saved_dim0, node._saved_dim1)
            first, second = (_axis(a, before) for a in ends)
            order[first], order[second] = second, first
        return lambda a: a.transpose(0, *(k + 1 for k in order)), True
    if kind in ("Flip", "Roll") and node._saved_dims:
        axes = tuple(_axis(a, before) + 1 for a in node._saved_dims)
        if kind == "Flip":
            return lambda a: np.flip(a, axes), True
        shifts = [_signed(shift) for shift in node._saved_shifts]
        return lambda a: np.roll(a, shifts, axes), False
    if kind == "Index":
        index = tuple(slice(None) if each is None else each.numpy() for each in node._saved_indices)
        flat = np.arange(math.prod(before)).reshape(before)[index]
        return lambda a: a.reshape(len(a), -1).take(flat, 1), False
    if kind not in ("Cumsum", "IndexSelect", "Select", "Slice", "Split", "SplitWithSizes", "Unbind"):
        raise _NoRule
    axis = _axis(node._saved_dim, before)
    if kind == "Cumsum":
        return lambda a: a.cumsum(axis + 1), False
    if kind == "IndexSelect":
        chosen = node._saved_index.numpy().reshape(-1)
        return lambda a: a.take(chosen, axis + 1), False
    place: int | slice
    if kind == "Slice":
        bounds = (node._saved_start, node._saved_end, node._saved_step)
        place = slice(*(None if each is None else _signed(each) for each in bounds))
    elif kind in ("Select", "Unbind"):
        place = _signed(node._saved_index) if kind == "Select" else number
    else:
        start = sum(meta.shape[axis] for meta in node._input_metadata[:number])
        place = slice(start, start + shape[axis])
    return lambda a: a[_along(axis, place)], True
