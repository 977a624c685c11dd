"""A graph in which no arithmetic on constants is rounded, for proofs."""

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from asys_mcp.expression.functions import NON_SMOOTH
from asys_mcp.expression.graph import Graph
from asys_mcp.expression.operations import COMMUTATIVE, OPERATIONS

_RATIONAL: dict[str, Callable[..., Fraction]] = {
    "add": operator.add,
    "sub": operator.sub,
    "neg": operator.neg,
    "mul": operator.mul,
    "mul0": operator.mul,
    "div": operator.truediv,
}


def is_exact(value: float) -> bool:
    """Whether a double is the very decimal that it prints as. 0.25 is, and 0.1 and pi are not."""
    return math.isfinite(value) and Fraction(repr(float(value))) == Fraction(value)


class UnroundedGraph(Graph):
    """A constant that `is_exact` stands for itself, and any other for the number that was rounded to it.

    Only operations whose result is exact too are folded. The others stay as nodes, whose `value` is what a
    plain graph would have folded them to.
    """

    def __init__(self) -> None:
        self._exact: dict[int, float] = {}
        self._rounded: dict[int, float] = {}
        super().__init__()

    def _intern(self, op: str, args: tuple[int, ...] = (), data: float = 0) -> int:
        count = len(self.nodes)
        node = super()._intern(op, args, data)
        if node == count and op == "const":
            self._rounded[node] = data
            if is_exact(data):
                self._exact[node] = data
        return node

    def value(self, node: int) -> float | None:
        return self._rounded.get(node)

    def exact(self, node: int) -> float | None:
        return self._exact.get(node)

    def apply(self, op: str, *args: int) -> int:
        exact = [self._exact.get(arg) for arg in args]
        result = None
        if all(arg in self._rounded for arg in args):
            with np.errstate(all="ignore"):
                result = float(OPERATIONS[op].function(*(np.float64(self._rounded[arg]) for arg in args)))
        if result is not None and None not in exact:
            if _loses_nothing(op, [self._exact[arg] for arg in args], result):
                return self.const(result)
        elif (simpler := self._simplify(op, args, exact)) is not None:
            return simpler
        node = self._intern(op, tuple(sorted(args)) if op in COMMUTATIVE else args)
        if result is not None:
            self._rounded[node] = result
        return node


def _loses_nothing(op: str, arguments: Sequence[float], result: float) -> bool:
    if not is_exact(result):
        return False
    first, *others = map(Fraction, arguments)
    if op == "pow":
        return others[0].denominator == 1 and abs(others[0]) <= 64 and first ** others[0] == result
    if op in _RATIONAL:
        return _RATIONAL[op](first, *others) == result
    return op in NON_SMOOTH and op != "atan2"
