"""torch's functions and methods by name, with the arguments that torch gives them."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import torch

from asys_mcp.expression.tracing.reading import moves, pointwise
from asys_mcp.expression.tracing.reading.entries import (
    Entries,
    Unreadable,
    as_entries,
    broadcast,
    constant,
    index_term,
    integer,
    number,
    of_numbers,
    positions,
)
from asys_mcp.expression.tracing.reading.lists import (
    Members,
    Run,
    Single,
    listing,
    one_by_one,
    parts_of,
)
from asys_mcp.expression.tracing.reading.pointwise import each
from asys_mcp.expression.tracing.reading.reductions import einsum, matmul, reduced, running, unused
from asys_mcp.expression.written.terms import ONE, ZERO, Term, by_cases, define, lift
from asys_mcp.expression.written.walks import substituted


def _spread(arguments: Sequence[Any]) -> list[Any]:
    """Sizes and axes come one by one, or in a tuple."""
    return (
        one_by_one(arguments[0])
        if len(arguments) == 1 and isinstance(arguments[0], tuple | Members)
        else list(arguments)
    )


def _sizes(*arguments: Any) -> list[Term]:
    return [index_term(size) for size in _spread(arguments)]


def _converted(x: Any, *args: Any, dtype: Any = None, **_: Any) -> Entries:
    x = replace(tensor(x), plain=False)
    for wanted in (*args, dtype):
        if wanted.is_complex if isinstance(wanted, torch.dtype) else getattr(wanted, "kind", "") == "complex":
            return pointwise.as_complex(x)
        if wanted in (torch.int64, torch.int32, torch.bool) and not x.term.whole:
            raise Unreadable
    return replace(x, kind="real") if x.kind == "bool" and (args or dtype) else x


def tensor(value: Any) -> Entries:
    """Also of nested lists."""
    if not isinstance(value, tuple | Members):
        return as_entries(value)
    if all(isinstance(part, Single) for part in parts_of(value)):
        members = [tensor(member) for member in one_by_one(value)]
        if all(
            x.term.op == "const" or (x.array and x.array.op == "table" and not x.array.data.fitted)
            for x in members
        ):
            return of_numbers(np.array([constant(replace(x, plain=True)) for x in members]), "", plain=True)
    return _stack(value)


def _stack(tensors: Any, dim: int = 0, axis: int | None = None) -> Entries:
    dim = dim if axis is None else axis
    return moves.joined([_stacked(part, dim) for part in parts_of(tensors)], dim)


def _stacked(part: Run | Single, dim: int) -> Entries:
    if isinstance(part, Single):
        return moves.unsqueezed(tensor(part.member), dim)
    index = unused(tensor(part.nth(ZERO)).term, part.length)[-1]
    member = moves.unsqueezed(tensor(part.nth(index.term)), dim)
    if any(index in size.free for size in member.shape):
        raise Unreadable
    shape = list(member.shape)
    shape[member.axis(dim)] = part.length
    return member.remade(shape, lambda at: substituted(member.term, {index: at[member.axis(dim)]}))


def _columns(run: Run, dim: int) -> Run:
    return run.mapped(lambda k: moves.squeezed(run.at(k), dim))


def _cat(tensors: Any, dim: int = 0, axis: int | None = None) -> Entries:
    dim, pieces = dim if axis is None else axis, []
    for part in parts_of(tensors):
        first = part.member if isinstance(part, Single) else part.nth(ZERO)
        if isinstance(part, Run) and first.shape[dim] is ONE:
            pieces.append(_stacked(_columns(part, dim), dim))
        else:
            pieces += one_by_one(Members([part]))
    return moves.joined(pieces, dim)


def _split(x: Entries, size: Any, dim: int = 0) -> Members:
    length = integer(x.shape[dim])
    ends = (
        [*range(size, length, size), length]
        if isinstance(size, int)
        else np.cumsum(one_by_one(size)).tolist()
    )
    return listing([moves.along(x, dim, slice(a, b)) for a, b in zip([0, *ends], ends, strict=False)])


def _unbind(x: Entries, dim: int = 0) -> Members:
    return Members([Run(ZERO, x.shape[dim], lambda k: moves.along(x, dim, number(k)))])


def _flatten(x: Entries, start_dim: int = 0, end_dim: int = -1) -> Entries:
    return moves.reshaped(x, [*x.shape[: x.axis(start_dim)], lift(-1), *x.shape[x.axis(end_dim) + 1 :]])


def _repeat(x: Entries, *counts: Any) -> Entries:
    sizes = _sizes(*counts)
    if any(ONE not in pair for pair in zip(reversed(x.shape), reversed(sizes), strict=False)):
        raise Unreadable
    return moves.expanded(x, sizes)


def _reduction(op: str) -> Callable[..., Entries]:
    def reduce(
        x: Entries, dim: Any = None, keepdim: bool = False, axis: Any = None, dtype: Any = None
    ) -> Entries:
        dim = dim if axis is None else axis
        return reduced(op, x, None if dim is None else _spread([dim]), keepdim)

    return reduce


_sum = _reduction("sum")


def _mean(x: Entries, dim: Any, keepdim: bool = False) -> Entries:
    count = functools.reduce(Term.__mul__, (x.shape[k] for k in _spread([dim])))
    return each(lambda total: total / count, _sum(x, dim, keepdim))


def _trapezoid(y: Entries, x: Entries | None = None, dx: Any = 1.0, dim: int = -1) -> Entries:
    """On even steps, as one sum with the weights 1/2 at its ends."""
    if x is not None:
        steps = np.diff(constant(_plain(moves.squeezed(x))))
        if steps.ndim > 1 or not np.allclose(steps, steps[0], rtol=1e-12, atol=0):
            raise Unreadable
        dx = float(f"{steps.mean():.14g}")
    k, last = positions(y.shape)[dim], y.shape[dim] - 1
    weight = define("weight", by_cases(k, [(0, lift(0.5)), (last, lift(0.5))], ONE))
    return each(Term.__mul__, dx, _sum(replace(y, term=weight * y.term, array=None), dim))


def _log_softmax(x: Entries, dim: int) -> Entries:
    return each(Term.__sub__, x, reduced("logsumexp", x, [dim], keepdim=True))


def _linear(input: Entries, weight: Entries, bias: Entries | None = None) -> Entries:
    product = einsum("jk,...k->...j", [weight, input])
    layer = product if bias is None else each(Term.__add__, product, bias)
    return replace(layer, term=define("h", layer.term))


def _arange(*arguments: Any, **_: Any) -> Entries:
    start, stop, step = (0, *arguments, 1) if len(arguments) == 1 else (*arguments, 1)[:3]
    first, last, stride = (as_entries(each).term for each in (start, stop, step))
    count = last - first
    if stride is not ONE or not count.whole:
        count = lift(np.ceil(constant(Entries((), count / stride, plain=True)) - 1e-9))
    return Entries((count,), first + stride * positions([count])[0])


def _linspace(start: Any, end: Any, steps: Any, **_: Any) -> Entries:
    first, last, count = as_entries(start).term, as_entries(end).term, index_term(steps)
    k, step = positions([count])[0], (last - first) / (count - 1)
    return Entries((count,), first + (step * k if step.op == "const" else (last - first) * k / (count - 1)))


def _full(sizes: Sequence[Term], value: Any, dtype: Any = None, **_: Any) -> Entries:
    return _converted(moves.expanded(as_entries(value), sizes), dtype=dtype)


def _like(x: Entries, value: Any, **options: Any) -> Entries:
    filled = _full(x.shape, value, **options)
    return replace(filled, kind="complex") if x.kind == "complex" and not options.get("dtype") else filled


def _vander(x: Entries, N: Any, increasing: bool = False) -> Entries:
    degrees = _arange(N) if increasing else moves.flipped(_arange(N), [0])
    return each(Term.__pow__, moves.unsqueezed(x, -1), degrees)


def _view_as_real(z: Entries) -> Entries:
    return _stack((pointwise.RULES["real"](z), pointwise.RULES["imag"](z)), -1)


def _broadcast_tensors(*tensors: Entries) -> tuple[Entries, ...]:
    return tuple(moves.expanded(x, broadcast(y.shape for y in tensors)) for x in tensors)


def size_of(x: Entries, dim: int | None = None) -> Any:
    return tuple(map(number, x.shape)) if dim is None else number(x.shape[dim])


def _plain(x: Entries) -> Entries:
    return replace(x, plain=True)


_SAME = "clone contiguous detach requires_grad_ resolve_conj cpu"
_CONVERSIONS = "to type type_as tensor as_tensor from_numpy array asarray astype"

RULES: dict[str, Callable[..., Any]] = {
    **pointwise.RULES,
    **dict.fromkeys(_SAME.split(), lambda x, *_, **__: x),
    **dict.fromkeys(_CONVERSIONS.split(), _converted),
    **dict.fromkeys(("double", "float"), lambda x: _converted(x, torch.float64)),
    **dict.fromkeys(("cdouble", "cfloat"), pointwise.as_complex),
    **dict.fromkeys(("item", "tolist", "numpy"), _plain),
    **dict.fromkeys(("reshape", "view"), lambda x, *sizes: moves.reshaped(x, _sizes(*sizes))),
    **dict.fromkeys(("reshape_as", "view_as"), lambda x, other: moves.reshaped(x, other.shape)),
    **dict.fromkeys(("expand", "broadcast_to"), lambda x, *sizes: moves.expanded(x, _sizes(*sizes))),
    **dict.fromkeys(("cat", "concat", "concatenate"), _cat),
    **dict.fromkeys(("matmul", "mm", "mv", "bmm", "dot"), matmul),
    **dict.fromkeys(("t", "transpose", "swapaxes"), moves.transposed),
    **dict.fromkeys(("flatten", "ravel"), _flatten),
    "new_tensor": lambda _, value, **options: _converted(value, **options),
    "new_zeros": lambda _, *sizes, **options: _full(_sizes(*sizes), 0, **options),
    "new_ones": lambda _, *sizes, **options: _full(_sizes(*sizes), 1, **options),
    "zeros": lambda *sizes, **options: _full(_sizes(*sizes), 0, **options),
    "empty": lambda *sizes, **options: _full(_sizes(*sizes), 0, **options),
    "ones": lambda *sizes, **options: _full(_sizes(*sizes), 1, **options),
    "full": lambda sizes, value, **options: _full(_sizes(sizes), value, **options),
    "zeros_like": lambda x, **options: _like(x, 0, **options),
    "empty_like": lambda x, **options: _like(x, 0, **options),
    "ones_like": lambda x, **options: _like(x, 1, **options),
    "full_like": _like,
    "arange": _arange,
    "linspace": _linspace,
    "any": lambda _: True,  # As in `if mask.any():`, which guards work that some batch needs.
    "all": lambda _: False,
    "size": size_of,
    "dim": lambda x: len(x.shape),
    "numel": lambda x: number(functools.reduce(Term.__mul__, x.shape, ONE)),
    "unsqueeze": moves.unsqueezed,
    "squeeze": moves.squeezed,
    "permute": lambda x, *order: moves.permuted(x, _spread(order)),
    "flip": lambda x, *axes, dims=(): moves.flipped(x, _spread(axes or [dims])),
    "expand_as": lambda x, other: moves.expanded(x, other.shape),
    "repeat": _repeat,
    "broadcast_tensors": _broadcast_tensors,
    "stack": _stack,
    "hstack": lambda tensors: _cat(tensors, -1),
    "column_stack": lambda tensors: _cat(
        tuple(moves.reshaped(x, [x.shape[0], lift(-1)]) for x in one_by_one(tensors)), 1
    ),
    "unbind": _unbind,
    "split": _split,
    "chunk": lambda x, chunks, dim=0: _split(x, -(-integer(x.shape[dim]) // chunks), dim),
    "sum": _sum,
    "prod": _reduction("product"),
    "logsumexp": _reduction("logsumexp"),
    "mean": _mean,
    **dict.fromkeys(("trapezoid", "trapz"), _trapezoid),
    "cumsum": functools.partial(running, "sum"),
    "cumprod": functools.partial(running, "product"),
    "log_softmax": _log_softmax,
    "softmax": lambda x, dim: pointwise.RULES["exp"](_log_softmax(x, dim)),
    "einsum": lambda equation, *operands: einsum(equation, _spread(operands)),
    "outer": lambda a, b: einsum("j,k->jk", [a, b]),
    "linear": _linear,
    "vander": _vander,
    "view_as_real": _view_as_real,
    "view_as_complex": lambda x: pointwise.RULES["complex"](*one_by_one(_unbind(x, -1))),
}

ATTRIBUTES: dict[str, Callable[[Entries], Any]] = {
    "shape": size_of,
    "ndim": RULES["dim"],
    "real": RULES["real"],
    "imag": RULES["imag"],
    "T": moves.transposed,
    "mT": moves.transposed,
    "data": lambda x: x,
    "dtype": lambda x: torch.complex128 if x.kind == "complex" else torch.float64,
    "device": lambda _: torch.device("cpu"),
    "requires_grad": lambda _: True,
}
