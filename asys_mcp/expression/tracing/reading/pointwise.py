"""Arithmetic and functions of each entry."""

import ast
import operator
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from asys_mcp.errors import AsysError
from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.functions.slopes import Expr
from asys_mcp.expression.functions.spellings import spell
from asys_mcp.expression.tracing.reading.entries import (
    KINDS,
    Entries,
    Kind,
    Unreadable,
    as_entries,
    broadcast,
    constant,
)
from asys_mcp.expression.written.polynomials import FAMILIES, polynomial
from asys_mcp.expression.written.terms import IMAGINARY, ONE, ZERO, Term, TermBuilder, apply


def each(entry: Callable[..., Term], *operands: Any, kind: Kind | None = None) -> Entries:
    arrays = [as_entries(operand) for operand in operands]
    kind = kind or ("complex" if any(x.kind == "complex" for x in arrays) else "real")
    shape = broadcast(x.shape for x in arrays)
    return Entries(shape, entry(*(x.term for x in arrays)), kind, all(x.plain for x in arrays))


def _function(op: str, kind: Kind | None = None) -> Callable[..., Entries]:
    return lambda *operands: each(partial(apply, op), *operands, kind=kind)


def _test(entry: Callable[..., Term]) -> Callable[..., Entries]:
    return lambda *operands: each(entry, *operands, kind="bool")


def _division(op: str, a: Term, b: Term) -> Term:
    if a.whole and b.whole:
        return apply(op, a, b)
    quotient = apply("floor", a / b)
    return quotient if op == "floordiv" else a - b * quotient


def _part(op: str, z: Any) -> Entries:
    """`re`, `im` or `conj`."""
    z = as_entries(z)
    if z.kind != "complex":
        return each(lambda a: ZERO if op == "im" else a, z)
    return each(partial(apply, op), z, kind="complex" if op == "conj" else "real")


def _complex(re: Any, im: Any) -> Entries:
    return each(lambda a, b: apply("complex", a) if b is ZERO else a + IMAGINARY * b, re, im, kind="complex")


def as_complex(x: Entries) -> Entries:
    return x if x.kind == "complex" else replace(x, term=apply("complex", x.term), kind="complex", array=None)


def _opposite(test: Term) -> Term:
    return apply("le" if test.op == "lt" else "lt", *test.args[::-1]) if test.op in ("lt", "le") else 1 - test


def _clamp(x: Any, min: Any = None, max: Any = None) -> Entries:
    x = x if min is None else _function("max")(x, min)
    return x if max is None else _function("min")(x, max)


def where(test: Any, then: Any, otherwise: Any) -> Entries:
    kind = max(as_entries(then).kind, as_entries(otherwise).kind, key=KINDS.index)
    return each(partial(apply, "where"), test, then, otherwise, kind=kind)


def special(name: str, *operands: Any) -> Entries:
    """A function of `asys_mcp.special`."""

    def entry(*terms: Any) -> Any:
        return spell(name, *(Expr(TermBuilder(), term) for term in terms)).node

    try:
        found = each(entry, *operands)
    except AsysError:
        raise Unreadable(*(v for x in operands for v in as_entries(x).term.free)) from None
    orders = FUNCTIONS[found.term.op].orders if found.term.op in FUNCTIONS else None
    if orders is not None and found.term.args[0].op != "const":
        return special(name, constant(replace(as_entries(operands[0]), plain=True)) + 0.0, *operands[1:])
    return replace(found, plain=False)


def _polynomial(family: str, x: Any, n: Any) -> Entries:
    if not as_entries(n).term.whole:
        raise Unreadable
    return each(lambda a, degree: polynomial(family, degree, a), x, n)


_ELEMENTARY = {
    spelling: _function(name)
    for name, function in FUNCTIONS.items()
    if function.in_torch and not function.torch and not function.orders and function.in_problems
    for spelling in (name, *function.aliases)
}

RULES: dict[str, Callable[..., Entries]] = {
    **_ELEMENTARY,
    **{name: partial(_polynomial, name) for name in FAMILIES},
    **{name: _function(name) for name in ("add", "sub", "mul", "div", "neg")},
    **{name: partial(_part, op) for name, op in (("real", "re"), ("imag", "im"), ("conj", "conj"))},
    "conjugate": partial(_part, "conj"),
    "conj_physical": partial(_part, "conj"),
    "abs": _function("abs", "real"),
    "angle": _function("arg", "real"),
    "sgn": _function("sign"),
    "arctan2": _function("atan2"),
    "minimum": _function("min"),
    "maximum": _function("max"),
    "square": lambda x: each(lambda a: a**2, x),
    "reciprocal": lambda x: each(lambda a: ONE / a, x),
    "rsqrt": lambda x: each(lambda a: ONE / apply("sqrt", a), x),
    "complex": _complex,
    "polar": lambda r, phase: each(lambda a, b: a * apply("exp", IMAGINARY * b), r, phase, kind="complex"),
    "clamp": _clamp,
    "clip": _clamp,
    "where": where,
    "factorial": _function("factorial"),
    "comb": _function("binomial"),
    "gamma": _function("gamma"),
}

OPERATORS: dict[type, tuple[Callable[..., Any], Callable[..., Entries]]] = {
    ast.Add: (operator.add, RULES["add"]),
    ast.Sub: (operator.sub, RULES["sub"]),
    ast.Mult: (operator.mul, RULES["mul"]),
    ast.Div: (operator.truediv, RULES["div"]),
    ast.Pow: (operator.pow, _function("pow")),
    ast.FloorDiv: (operator.floordiv, partial(each, partial(_division, "floordiv"))),
    ast.Mod: (operator.mod, partial(each, partial(_division, "mod"))),
    ast.USub: (operator.neg, RULES["neg"]),
    ast.UAdd: (operator.pos, as_entries),
    ast.Lt: (operator.lt, _test(partial(apply, "lt"))),
    ast.LtE: (operator.le, _test(partial(apply, "le"))),
    ast.Gt: (operator.gt, _test(lambda a, b: apply("lt", b, a))),
    ast.GtE: (operator.ge, _test(lambda a, b: apply("le", b, a))),
    ast.Eq: (operator.eq, _test(partial(apply, "eq"))),
    ast.NotEq: (operator.ne, _test(lambda a, b: 1 - apply("eq", a, b))),
    ast.BitAnd: (operator.and_, _test(Term.__mul__)),
    ast.BitOr: (operator.or_, _test(partial(apply, "max"))),
    ast.Invert: (operator.invert, _test(_opposite)),
    ast.Not: (operator.not_, _test(lambda a: apply("eq", a, ZERO))),
}
"""What each does with plain values, and with entries."""
