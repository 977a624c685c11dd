"""torch's ways of differentiating within `forward`."""

from dataclasses import replace
from functools import partial
from typing import Any

from asys_mcp.expression.tracing.reading.entries import BATCH, Argument, Entries, Unreadable, as_entries
from asys_mcp.expression.tracing.reading.lists import Members, one_by_one
from asys_mcp.expression.tracing.reading.moves import along, expanded, unsqueezed, varies_along
from asys_mcp.expression.tracing.reading.naming import named
from asys_mcp.expression.tracing.reading.pointwise import each
from asys_mcp.expression.tracing.reading.reductions import reduced
from asys_mcp.expression.tracing.reading.scopes import Reader
from asys_mcp.expression.written.terms import ZERO, Term, apply
from asys_mcp.expression.written.walks import everything


class Transformed(partial[Any]):
    """A function that the reader calls with symbolic values."""


def _slope(value: Term, by: Term) -> Term:
    if by.is_case:  # As `points` is, with a coordinate in each column.
        return apply("where", by.args[0], _slope(value, by.args[1]), _slope(value, by.args[2]))
    if by.op not in ("input", "variable", "use"):
        raise Unreadable
    if hidden := [v for v in value.free if isinstance(v, Argument) and v.term is not by]:
        raise Unreadable(*hidden)  # What a helper was handed may depend on it too.
    if by in everything([value]):
        return apply("derivative", value, by)
    if by.op == "variable":
        raise Unreadable(by.data)
    return ZERO


def _listed(value: Any) -> list[Any]:
    return one_by_one(value) if isinstance(value, tuple | Members) else [value]


def grad(outputs: Any, inputs: Any, grad_outputs: Any = None, *_: Any, **__: Any) -> tuple[Entries, ...]:
    """`torch.autograd.grad`."""
    weights = [1] * len(_listed(outputs)) if grad_outputs is None else _listed(grad_outputs)
    slopes = []
    for x in _listed(inputs):
        term = ZERO
        for y, weight in zip(_listed(outputs), weights, strict=True):
            weight = as_entries(1 if weight is None else weight)
            if y.shape == x.shape and not x.term.is_case:
                term += weight.term * _slope(y.term, x.term)
            elif varies_along(weight) or varies_along(y):
                term += _slope(reduced("sum", each(Term.__mul__, weight, y), None).term, x.term)
            else:
                term += weight.term * _slope(reduced("sum", y, None).term, x.term)
        slopes.append(replace(x, term=term, array=None))
    return tuple(slopes)


def jvp(reader: Reader, function: Any, primals: Any, tangents: Any, **_: Any) -> tuple[Entries, Entries]:
    """`torch.func.jvp`, along directions that are the same for each point."""
    inputs = [_independent(x) for x in _listed(primals)]
    y, term = named("f", reader.call(function, *inputs), incidental=True), ZERO
    for x, tangent in zip(inputs, _listed(tangents), strict=True):
        parts = each(lambda by, size: size * _slope(y.term, by), x, tangent)
        term += reduced("sum", parts, [-1]).term if x.term.is_case else parts.term
    return y, replace(y, term=term, array=None)


def func_grad(reader: Reader, function: Any, argnums: int = 0) -> Transformed:
    """`torch.func.grad`."""

    def slope(*args: Any) -> Entries:
        x = _independent(args[argnums])
        return grad(reader.call(function, *args[:argnums], x, *args[argnums + 1 :]), x)[0]

    return Transformed(slope)


def vmap(reader: Reader, function: Any) -> Transformed:
    """`torch.vmap`, over the points."""

    def mapped(*args: Entries) -> Entries:
        if any(x.shape[0] is not BATCH for x in args):
            raise Unreadable
        y = unsqueezed(reader.call(function, *(along(x, 0, 0) for x in args)), 0)
        return expanded(y, [BATCH, *y.shape[1:]])

    return Transformed(mapped)


def _independent(x: Entries) -> Entries:
    return x if x.term.is_case or x.term.op == "use" else named("z", x)
