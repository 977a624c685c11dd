"""What every nonlocal operator provides."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from asys_mcp.domain.axes import Axis
from asys_mcp.domain.quadrature import Line
from asys_mcp.expression import Array, Graph


@dataclass(frozen=True)
class Operand:
    """The expression f under an operator, and the means to build others from it. Integers are nodes."""

    graph: Graph
    node: int
    position: int
    """The coordinate along which the operator acts."""
    has_zero_mean: bool
    differentiate: Callable[[int], int]
    """The total derivative by that coordinate."""
    apply: Callable[[str, int], int]
    """An operator, by its name."""


class Operator(ABC):
    """A linear operator L along one space axis, the same at all times. Values lie along their last axis."""

    name: str
    meaning: ClassVar[str]
    """Its definition, as a worker reads it."""
    has_zero_mean: ClassVar[bool] = False
    """Whether the mean of L f is always 0."""
    requirement: ClassVar[str] = ""
    """What it needs of an axis and how to meet that, if it is not valid on all."""
    is_uniform: bool = False
    """Whether L f is the same at every place."""

    def valid_on(self, axis: Axis) -> bool:
        return True

    def parity_of(self, parity: int) -> int:
        """That of L f about 0, from that of f. Even is 1, odd is -1, and neither is 0."""
        return -parity

    def written(self, operand: str, coordinate: str) -> str:
        """L f as a problem states it."""
        return f"{self.name}({operand})"

    @abstractmethod
    def derivative(self, axis: Axis, operand: Operand) -> int:
        """The node of (L f)_x."""

    @abstractmethod
    def matrix(self, line: Line, at: Array) -> Array:
        """The matrix from values on the nodes of a line over the whole axis to L f at any places."""

    def apply(self, line: Line, values: Array) -> Array:
        """L f on the line's own nodes."""
        return values @ self.matrix(line, line.nodes).T

    def transpose(self, line: Line, values: Array) -> Array:
        """The transpose of `apply`, as a matrix: no weights enter."""
        return values @ self.matrix(line, line.nodes)
