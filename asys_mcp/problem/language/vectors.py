"""Arithmetic on values that may be vectors, such as a gradient."""

from functools import reduce
from typing import TypeAlias, cast

from asys_mcp.problem.language.algebra import Algebra, Scalar
from asys_mcp.problem.mistakes import Mistake
from asys_mcp.text import quoted

Value: TypeAlias = Scalar | list[Scalar]
"""A list is a vector, with an entry for each space axis. On one axis there are only scalars."""


def entries(value: Value) -> list[Scalar]:
    return value if isinstance(value, list) else [value]


def squared_norm(algebra: Algebra, value: Value) -> Scalar:
    return reduce(algebra.add, map(algebra.squared_modulus, entries(value)))


def norm(algebra: Algebra, value: Value) -> Scalar:
    if isinstance(value, list):
        return algebra.call("sqrt", squared_norm(algebra, value))
    return algebra.call("abs", value)


def power(algebra: Algebra, base: Value, exponent: Scalar, text: str) -> Scalar:
    """An even power of a vector is that of its dot product with itself, as in `(∇h)^2`."""
    if not isinstance(base, list):
        return algebra.power(base, exponent)
    count = algebra.constant(exponent)
    if count is None or count % 2:
        raise Mistake(f"{quoted(text)} is not an even power of a vector. For its length write `|∇u|^3`.")
    square = reduce(algebra.add, map(algebra.mul, base, base))
    return square if count == 2 else algebra.power(square, algebra.number(count / 2))


def combine(algebra: Algebra, sign: str, a: Value, b: Value, text: str) -> Value:
    """One of `+ - * /`, within the expression `text`. The product of two vectors is their dot product."""
    operation = {"+": algebra.add, "-": algebra.sub, "*": algebra.mul, "/": algebra.div}[sign]
    if isinstance(a, list) and isinstance(b, list):
        if sign != "/":
            results = list(map(operation, a, b))
            return reduce(algebra.add, results) if sign == "*" else results
    elif isinstance(a, list):
        if sign in "*/":
            return [operation(entry, cast(Scalar, b)) for entry in a]
    elif not isinstance(b, list):
        return operation(a, b)
    elif sign == "*" or (sign != "/" and a == algebra.zero):
        return [operation(a, entry) for entry in b]
    raise Mistake(f"{quoted(text)} mixes a vector and a scalar. Take a `div` or `dot` of the vector.")
