"""Sums and products along an axis."""

import string
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from asys_mcp.expression.tracing.reading.entries import (
    BATCH,
    KINDS,
    Entries,
    Unreadable,
    broadcast,
    positions,
)
from asys_mcp.expression.tracing.reading.moves import squeezed, unsqueezed, varies_along
from asys_mcp.expression.written.sums import over
from asys_mcp.expression.written.terms import ONE, ZERO, Term, Variable
from asys_mcp.expression.written.walks import walk

_BOUND = [Variable("") for _ in range(24)]
"""Equal sums get the same index, so that two calls of a helper are seen to be alike."""


def unused(*terms: Term) -> list[Variable]:
    taken = {term.data for term in walk(*terms) if term.op == "variable"}
    return [variable for variable in _BOUND if variable not in taken]


def reduced(op: str, x: Entries, dims: Sequence[Any] | None, keepdim: bool = False) -> Entries:
    """A sum over the points is the entry itself: it serves only to differentiate each point's value."""
    axes = sorted({x.axis(dim) for dim in dims} if dims else range(len(x.shape)), reverse=True)
    for axis in axes:
        if x.shape[axis] is BATCH and not positions(x.shape)[axis].free & varies_along(x):
            x = replace(x, shape=(*x.shape[:axis], ONE, *x.shape[axis + 1 :]), array=None)
        else:
            x = _over(op, x, axis, ONE, lambda _, size=x.shape[axis]: size)  # type: ignore[misc]
    for axis in [] if keepdim else axes:
        x = squeezed(x, axis)
    return replace(x, kind=max(x.kind, "real", key=KINDS.index))


def running(op: str, x: Entries, dim: Any) -> Entries:
    axis = x.axis(dim)
    return _over(op, x, axis, x.shape[axis], lambda position: position + 1)


def _over(op: str, x: Entries, axis: int, size: Term, stop: Callable[[Term], Term]) -> Entries:
    index = unused(x.term)[0]
    return x.remade(
        [*x.shape[:axis], size, *x.shape[axis + 1 :]],
        lambda at: over(op, index, ZERO, stop(at[axis]), x.at([*at[:axis], index.term, *at[axis + 1 :]])),
    )


def einsum(equation: str, operands: Sequence[Entries]) -> Entries:
    given, arrow, wanted = equation.replace(" ", "").partition("->")
    inputs = given.split(",")
    spare = "".join(letter for letter in string.ascii_letters if letter not in equation)
    hidden = [
        len(x.shape) - len(each) + 3 if "..." in each else 0 for x, each in zip(operands, inputs, strict=True)
    ]
    rest = spare[: max(hidden)]
    inputs = [each.replace("...", rest[len(rest) - n :]) for each, n in zip(inputs, hidden, strict=True)]
    once = sorted(letter for letter in given if given.count(letter) == 1 and letter.isalpha())
    wanted = wanted.replace("...", rest) if arrow else rest + "".join(once)
    sizes: dict[str, Term] = {}
    for x, letters in zip(operands, inputs, strict=True):
        for letter, size in zip(letters, x.shape, strict=True):
            (sizes[letter],) = broadcast([[sizes.get(letter, ONE)], [size]])
    summed = dict(
        zip((k for k in sizes if k not in wanted), unused(*(x.term for x in operands)), strict=False)
    )
    if any(sizes[letter] is BATCH for letter in summed):
        raise Unreadable

    def entry(at: list[Term]) -> Term:
        indices = dict(zip(wanted, at, strict=True)) | {
            letter: index.term for letter, index in summed.items()
        }
        term = ONE
        for x, letters in zip(operands, inputs, strict=True):
            term *= x.at([indices[letter] for letter in letters])
        for letter, index in reversed(summed.items()):
            term = over("sum", index, ZERO, sizes[letter], term)
        return term

    kind = max((x.kind for x in operands), key=KINDS.index)
    return replace(operands[0].remade([sizes[k] for k in wanted], entry), kind=kind)


def matmul(a: Entries, b: Entries) -> Entries:
    if len(b.shape) == 1:
        return einsum("...k,k->...", [a, b])
    if len(a.shape) == 1:
        return squeezed(matmul(unsqueezed(a, 0), b), -2)
    return einsum("...jk,...kn->...jn", [a, b])
