"""The cheap operations, which tapes and fused code share so that both round alike."""

from collections.abc import Callable

from asys_mcp.expression.engines.native.ir import Operand, Vector


def _truth(predicate: str) -> Callable[[Vector, Vector], Vector]:
    return lambda a, b: a.function.select(a.function.compare(predicate, a, b), 1, 0)


def _extreme(predicate: str) -> Callable[[Vector, Vector], Vector]:
    def choose(a: Vector, b: Vector) -> Vector:
        f = a.function
        return f.select(f.compare("uno", a, a), a, f.select(f.compare(predicate, a, b), a, b))

    return choose


def _sign(a: Vector) -> Vector:
    f = a.function
    return f.select(f.compare("one", a, 0), f.intrinsic("copysign", 1, a), abs(a))


ARITHMETIC: dict[str, Callable[..., Vector]] = {
    "copy": lambda a: a,
    "neg": lambda a: -a,
    "abs": abs,
    "sign": _sign,
    "floor": lambda a: a.function.intrinsic("floor", a),
    "sqrt": lambda a: a.function.intrinsic("sqrt", a),
    "add": lambda a, b: a + b,
    "sub": lambda a, b: a - b,
    "mul": lambda a, b: a * b,
    "div": lambda a, b: a / b,
    "min": _extreme("olt"),
    "max": _extreme("ogt"),
    "lt": _truth("olt"),
    "le": _truth("ole"),
    "eq": _truth("oeq"),
    "where": lambda condition, a, b: a.function.select(a.function.compare("une", condition, 0), a, b),
    "muladd": lambda a, b, c: a.function.fma(a, b, c),
    "mulsub": lambda a, b, c: a.function.fma(a, b, -c),
    "submul": lambda a, b, c: a.function.fma(-a, b, c),
}

ABSORBING = {f"{op}0": op for op in ("mul", "muladd", "mulsub", "submul")}
"""The operations in which zero times anything is zero, and the plain form of each."""


def absorbed(op: str, plain: Vector, a: Vector, b: Vector, c: Vector | None = None) -> Vector:
    """What an absorbing operation gives in the lanes where its plain form gave NaN."""
    f = a.function
    rest: Operand = 0 if c is None else -c if op == "mulsub0" else c
    return f.select(f.masks("or", f.compare("oeq", a, 0), f.compare("oeq", b, 0)), rest, plain)
