"""The terms in which a record states its derivative."""

from collections.abc import Callable
from typing import NamedTuple, Protocol, TypeAlias


class Builder(Protocol):
    """What a rule needs of a graph. The graph itself stands on the records, so it cannot be imported here."""

    def const(self, value: float) -> int: ...

    def apply(self, op: str, *args: int) -> int: ...


class Expr:
    """A node of a graph, with operators that build further nodes."""

    __slots__ = ("graph", "node")

    def __init__(self, graph: Builder, node: int) -> None:
        self.graph, self.node = graph, node

    def lift(self, other: "Expr | float") -> "Expr":
        return other if isinstance(other, Expr) else Expr(self.graph, self.graph.const(other))

    def apply(self, op: str, *others: "Expr | float") -> "Expr":
        return Expr(self.graph, self.graph.apply(op, self.node, *[self.lift(other).node for other in others]))

    def __add__(self, other: "Expr | float") -> "Expr":
        return self.apply("add", other)

    def __sub__(self, other: "Expr | float") -> "Expr":
        return self.apply("sub", other)

    def __mul__(self, other: "Expr | float") -> "Expr":
        return self.apply("mul", other)

    def __truediv__(self, other: "Expr | float") -> "Expr":
        return self.apply("div", other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: float) -> "Expr":
        return self.lift(other) - self

    def __rtruediv__(self, other: float) -> "Expr":
        return self.lift(other) / self

    def __neg__(self) -> "Expr":
        return self.apply("neg")


Rule: TypeAlias = Callable[..., Expr | float]
"""An expression in a function's own value `y`, followed by its arguments."""


class Choice(NamedTuple):
    """The function is one of its last two arguments, and has that argument's derivative."""

    arity: int
    takes_first: Rule
