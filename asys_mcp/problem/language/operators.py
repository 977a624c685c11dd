"""Differential operators as values, as in `(1 + Δ)^2 u`. They add and compose until they meet a field."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

from asys_mcp.problem.language.algebra import Algebra, Scalar
from asys_mcp.problem.language.unsupported import FRACTIONAL, INVERSE
from asys_mcp.problem.language.vectors import Value, combine
from asys_mcp.problem.mistakes import Mistake
from asys_mcp.text import quoted

_MOST_POWER = 8


@dataclass(frozen=True, eq=False)
class Operator:
    apply: Callable[[Value], Value]


Signed = Sequence[tuple[str, Value | Operator]]


def _applied(algebra: Algebra, factor: Value | Operator, operand: Value, text: str, sign: str = "*") -> Value:
    """A value acts by multiplication."""
    if isinstance(factor, Operator):
        return factor.apply(operand)
    return combine(algebra, sign, *((factor, operand) if sign == "*" else (operand, factor)), text)


def operator_sum(algebra: Algebra, terms: Signed, text: str) -> Operator:
    def apply(operand: Value) -> Value:
        total: Value = algebra.zero
        for sign, term in terms:
            total = combine(algebra, sign, total, _applied(algebra, term, operand, text), text)
        return total

    return Operator(apply)


def operator_product(
    algebra: Algebra, factors: Signed, varies: Callable[[Value], bool], text: str
) -> Value | Operator:
    """The operators act on the one factor after them that varies. Without one, the product is an operator."""
    if any(sign == "/" and isinstance(factor, Operator) for sign, factor in factors):
        raise INVERSE.of(text)
    last = max(k for k, (_, factor) in enumerate(factors) if isinstance(factor, Operator))
    varying = [
        k for k, (_, f) in enumerate(factors) if k > last and not isinstance(f, Operator) and varies(f)
    ]
    first = min(k for k, (_, factor) in enumerate(factors) if isinstance(factor, Operator))
    between = [f for _, f in factors[first:last] if not isinstance(f, Operator) and varies(f)]
    if between or varying[1:] or (varying and factors[varying[0]][0] == "/"):
        raise Mistake(
            f"{quoted(text)} can be read in two ways. Put brackets around what the operator acts on, as in "
            "`(1 + Δ)(u*v)` or `v*(1 + Δ) u`."
        )

    def apply(operand: Value) -> Value:
        for sign, factor in reversed(factors):
            operand = _applied(algebra, factor, operand, text, sign)
        return operand

    return apply(algebra.one) if varying else Operator(apply)


def operator_power(algebra: Algebra, base: Operator, exponent: Scalar, text: str) -> Operator:
    count = algebra.constant(exponent)
    if count is None or not count.is_integer():
        raise FRACTIONAL.of(text)
    if count < 0:
        raise INVERSE.of(text)
    if count > _MOST_POWER:
        raise Mistake(f"{quoted(text)} is a derivative of too high an order. Write the equation as a system.")
    return Operator(lambda operand: reduce(lambda value, _: base.apply(value), range(int(count)), operand))
