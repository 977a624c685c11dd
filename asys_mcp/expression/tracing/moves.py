"""Operations that only move entries about. Running them on the codes themselves says where each one goes."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import torch

from asys_mcp.expression.tracing.complex_numbers import Complex, Symbolic, as_complex, symbolic, where
from asys_mcp.expression.tracing.refusals import LOOKUP, Untraceable
from asys_mcp.expression.tracing.shadows import Shadows
from asys_mcp.expression.tracing.symbols import Builder, Codes, Real

_DATA_FIRST = """cat stack flip roll repeat tril triu diag_embed index index_select gather take embedding
    masked_select slice_backward select_backward diagonal_backward reflection_pad1d replication_pad1d
    _unsafe_index _unsafe_view"""
_DATA_AT: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(_DATA_FIRST.split(), (0,)),
    **dict.fromkeys(("slice_scatter", "select_scatter", "diagonal_scatter", "as_strided_scatter"), (0, 1)),
    **dict.fromkeys(("scatter", "index_copy", "index_fill"), (0, 3)),
    "constant_pad_nd": (0, 2),
    "scatter_add": (0, 3),
    "masked_scatter": (0, 2),
}
"""The arguments that hold data. The others are indices and sizes. Zero padding is the code of 0 already."""

_JOINS: dict[str, Callable[..., Codes]] = {"cat": np.concatenate, "stack": np.stack}
"""Loops are full of these, and NumPy takes the codes as they are."""

WRITES = ("index_put", "_index_put_impl", "_unsafe_index_put")
MOVES = frozenset({*_DATA_AT, *WRITES})


def tensors_among(values: Iterable[Any]) -> list[torch.Tensor]:
    """Those of ATen's arguments or results. For these, torch's `tree_leaves` is needlessly slow."""
    found = []
    for value in values:
        if isinstance(value, torch.Tensor):
            found.append(value)
        elif isinstance(value, (list, tuple)):
            found += tensors_among(value)
    return found


def _mapped(function: Callable[[Any], Any], argument: Any) -> Any:
    """Of one of ATen's arguments, or of each member if it is a list."""
    return [*map(function, argument)] if isinstance(argument, (list, tuple)) else function(argument)


def open_masks(name: str, args: tuple[Any, ...], shadows: Shadows) -> tuple[Any, ...]:
    """Let a mask that depends on the point select every entry.

    Then `out[mask] = f(x[mask])` computes f everywhere, and the assignment chooses, as `where` would.
    """
    if name not in ("index", "masked_select", *WRITES):
        return args

    def opened(index: torch.Tensor | None) -> torch.Tensor | None:
        varies = index is not None and index.dtype == torch.bool and shadows.holds_formula(index)
        return torch.ones_like(index) if index is not None and varies else index

    return (args[0], _mapped(opened, args[1]), *args[2:])


def move(
    name: str, function: Callable[..., Any], args: tuple[Any, ...], shadows: Shadows, builder: Builder
) -> Symbolic:
    if name in _JOINS and all(tensor.numel() and not tensor.is_complex() for tensor in args[0]):
        parts: list[Any] = [*map(shadows.read, args[0])]
        return Real(builder, _JOINS[name]([part.codes for part in parts], *args[1:]))
    opened = open_masks(name, args, shadows)
    data = (0, 2) if name in WRITES else _DATA_AT[name]
    indices = tensors_among(arg for k, arg in enumerate(opened) if k not in data)
    if any(map(shadows.holds_formula, indices)):
        raise Untraceable(LOOKUP)
    if name in WRITES:
        return _assign(args, opened[1], shadows)
    if name == "scatter_add":
        target, dim, index, source = args
        places = list(torch.meshgrid(*map(torch.arange, index.shape), indexing="ij"))
        values = source[tuple(map(slice, index.shape))]
        places[dim] = index
        return _assign((target, places, values, True), [*places], shadows)

    def moved(imaginary: bool) -> Real:
        def encode(value: Any) -> Any:
            is_tensor = isinstance(value, torch.Tensor)
            read = shadows.read(value) if is_tensor else symbolic(builder, value)
            codes = (as_complex(read).im if imaginary else as_complex(read).re).codes
            if not is_tensor:
                return int(codes)
            numbers = np.empty(value.shape)
            numbers[...] = codes
            return torch.from_numpy(numbers)

        coded = [_mapped(encode, arg) if k in data else arg for k, arg in enumerate(opened)]
        return Real(builder, function(*coded).numpy().astype(np.int64))

    is_complex = any(tensor.is_complex() for tensor in tensors_among(args))
    return Complex(moved(False), moved(True)) if is_complex else moved(False)


def _assign(args: tuple[Any, ...], indices: list[torch.Tensor | None], shadows: Shadows) -> Symbolic:
    """`target[indices] = values`, or `+=` with repeats counted if the fourth argument says so."""
    target, masks, values = args[:3]
    places = torch.ops.aten.index(torch.arange(target.numel()).reshape(target.shape), indices).numpy()
    old: Any = shadows.read(target).rearrange(np.ravel)
    new: Any = shadows.read(values).rearrange(lambda codes: np.broadcast_to(codes, places.shape).ravel())
    chosen, axis = as_complex(old).re.lift(1.0), 0
    for mask in masks:
        spans = mask.dim() if mask is not None and mask.dtype == torch.bool else 1
        axis += spans
        if mask is not None and shadows.holds_formula(mask):
            chosen = chosen * shadows.read(mask)[(..., *[None] * (target.dim() - axis))]
    chosen = chosen.rearrange(lambda codes: np.broadcast_to(codes, target.shape).ravel())

    pending, places = np.arange(places.size), places.ravel()
    while pending.size:  # One round for each repeat of an index.
        at, first = np.unique(places[pending], return_index=True)
        before, entries = old[at], new[pending[first]]
        after = where(chosen[at], before + entries if len(args) > 3 and args[3] else entries, before)
        old = _replaced(old, at, after)
        pending = np.delete(pending, first)
    return old.rearrange(lambda codes: codes.reshape(target.shape))


def _replaced(whole: Symbolic, at: Codes, entries: Symbolic) -> Symbolic:
    if isinstance(whole, Real) and isinstance(entries, Real):
        codes = whole.codes.copy()
        codes[at] = entries.codes
        return Real(whole.builder, codes)
    old, new = as_complex(whole).rearrange(np.asarray), as_complex(entries)
    return Complex(_replaced(old.re, at, new.re), _replaced(old.im, at, new.im))  # type: ignore[arg-type]
