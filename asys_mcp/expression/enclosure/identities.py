"""Exact algebra, for what no ball can show: that something is zero, and not just small.

A node becomes a polynomial with rational coefficients in *atoms*: the coordinates, and each function of
arguments that are such polynomials themselves. If that polynomial is zero, so is the node, wherever it is
defined. The converse fails, since the atoms may be related.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import cache

from flint import arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from asys_mcp.expression.enclosure.functions import NoEnclosure, taylor
from asys_mcp.expression.enclosure.graph import BallGraph, outcome
from asys_mcp.expression.functions import NON_SMOOTH

_MOST_ATOMS, _MOST_WORK = 512, 200_000
"""Beyond these, and so many terms in all, nothing further is shown."""
_MOST_TERMS, _MOST_DEGREE, _MOST_BITS = 100, 32, 10_000
"""A polynomial beyond these becomes an atom itself, which bounds the work."""

_EVEN = frozenset({"abs", "cos", "cosh"})
_ODD = frozenset({"sign", "sin", "sinh", "tan", "tanh", "asin", "asinh", "atan", "atanh", "erf"})

Decide = Callable[[int], int | None]
"""What `signs.decided` says of a switch, or None if that is not known."""


@cache
def _ring() -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(("a", _MOST_ATOMS), "lex")


def _rational(ball: arb) -> fmpq | None:
    if not (ball.is_finite() and ball.is_exact()):
        return None
    mantissa, exponent = ball.man_exp()
    return mantissa * fmpq(2) ** exponent if abs(exponent) < _MOST_BITS else None


class Algebra:
    """Polynomials for nodes that are written out. None stands for a node that may be undefined."""

    def __init__(self, graph: BallGraph) -> None:
        self.graph = graph
        self._atoms: dict[Hashable, int] = {("input", axis): axis for axis in range(graph.count)}
        self._named: dict[Hashable, list[fmpq_mpoly]] = {}
        self._work = 0
        self._general: dict[int, fmpq_mpoly | None] = {}

    def general(self, nodes: Sequence[int]) -> list[fmpq_mpoly | None]:
        """Valid everywhere. Each switch is an atom."""
        return self._evaluated(nodes, self._general, None, None)

    def where_zero(
        self, nodes: Sequence[int], condition: fmpq_mpoly | None, decide: Decide = lambda _: None
    ) -> list[fmpq_mpoly | None]:
        """Valid where `condition` vanishes, with the switches as decided: the remainders after division."""
        return self._evaluated(nodes, {}, condition, decide)

    def _evaluated(
        self, roots: Sequence[int], done: dict, condition: fmpq_mpoly | None, decide: Decide | None
    ) -> list[fmpq_mpoly | None]:
        for node in self.graph.reachable(root for root in roots if root not in done):
            if self._work > _MOST_WORK:
                done.setdefault(node, None)
            elif node not in done:
                value = self._value(node, [done[arg] for arg in self.graph.nodes[node].args], decide)
                self._work += len(value or ())
                if value is not None and condition is not None:
                    value = value % condition
                done[node] = self._atom(("large", self.name(value))) if value and _is_large(value) else value
        return [done[root] for root in roots]

    def name(self, value: fmpq_mpoly) -> Hashable:
        """Equal polynomials get one name. Their text would serve, but python-flint leaks its memory."""
        key = len(value), value.total_degree(), value.leading_coefficient() if value else 0
        known = self._named.setdefault(key, [])
        if value not in known:
            known.append(value)
        return key, known.index(value)

    def _atom(self, key: Hashable) -> fmpq_mpoly | None:
        index = self._atoms.setdefault(key, len(self._atoms))
        return _ring().gen(index) if index < _MOST_ATOMS else None

    def _value(self, node: int, args: list, decide: Decide | None) -> fmpq_mpoly | None:
        op, _, data = self.graph.nodes[node]
        if op == "input":
            return self._atom((op, int(data)))
        if not args:
            exact = _rational(self.graph.ball(node))
            return self._atom(node) if exact is None else _ring().constant(exact)
        if decide and op in NON_SMOOTH:
            if (choice := decide(node)) is None:
                return None
            if op == "where":
                return args[1 if choice else 2]
            if op == "abs":
                return None if args[0] is None else choice * args[0]
            if op != "atan2":
                return _ring().constant(outcome(op, choice))
            args = [*args, _ring().constant(choice)]
        return None if any(arg is None for arg in args) else self._applied(op, args)

    def _applied(self, op: str, args: list[fmpq_mpoly]) -> fmpq_mpoly | None:
        a, b = args[0], args[-1]
        match op:
            case "add":
                return a + b
            case "sub":
                return a - b
            case "neg":
                return -a
            case "mul" | "mul0":
                return a * b
            case "div":
                if b.is_constant():
                    return a / b if b else None
                inverse = self._atom(("inverse", self.name(b * _sign(b))))
                return None if inverse is None else a * inverse * _sign(b)
        numbers = [arg.leading_coefficient() if arg else fmpq(0) for arg in args if arg.is_constant()]
        if op == "pow" and b.is_constant():
            if a.is_zero():
                return a if numbers[-1] > 0 else None
            if numbers[-1] in range(9) and len(a) ** int(numbers[-1]) <= _MOST_TERMS**2:
                return a ** int(numbers[-1])
        if len(numbers) == len(args) and op not in NON_SMOOTH:
            try:
                found = taylor(op, [arb(number) for number in numbers], len(args) - 1, 0)
            except NoEnclosure:
                found = []
            if not found:
                return None
            if (exact := _rational(found[0])) is not None:
                return _ring().constant(exact)
        if op in _EVEN or op in _ODD:
            atom = self._atom((op, self.name(a * _sign(a))))
            return atom if atom is None or op in _EVEN else atom * _sign(a)
        return self._atom((op, *map(self.name, args)))


def _sign(value: fmpq_mpoly) -> int:
    return -1 if value and value.leading_coefficient() < 0 else 1


def _is_large(value: fmpq_mpoly) -> bool:
    return (
        len(value) > _MOST_TERMS
        or value.total_degree() > _MOST_DEGREE
        or max(each.height_bits() for each in value.coeffs()) > _MOST_BITS
    )


def double_roots(value: fmpq_mpoly, axis: int) -> list[float]:
    """The doubles c for which x - c is a factor of a polynomial of low degree, with x along an axis."""
    if not 0 < value.total_degree() <= 4:
        return []
    linear = (factor / factor.leading_coefficient() for factor, _ in value.factor()[1])
    roots = (_ring().gen(axis) - factor for factor in linear)
    numbers = [root.leading_coefficient() if root else fmpq(0) for root in roots if root.is_constant()]
    return [float(arb(each)) for each in numbers if _rational(arb(float(arb(each)))) == each]
