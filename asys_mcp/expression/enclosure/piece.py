"""What decides switches and removes singular points may ask of a function's expansion over one box."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import NamedTuple, Protocol

from asys_mcp.expression.enclosure.balls import Box
from asys_mcp.expression.enclosure.graph import BallGraph
from asys_mcp.expression.enclosure.identities import Algebra
from asys_mcp.expression.enclosure.values import Plain, Stuck, Value

Places = Sequence[Collection[float]]
"""For each axis, the places at which something may vanish exactly. Boxes end at them."""
_MOST_FAILURES = 6
"""Of exact algebra, which is slow on a large formula."""


class Switch(NamedTuple):
    """The surface on which a node equals a whole number."""

    node: int
    level: int = 0


class Undecided(Stuck):
    def __init__(self, switch: Switch, culprit: Plain, is_flat: bool) -> None:
        super().__init__("too many switches meet", culprit)
        self.switch, self.is_flat = switch, is_flat


class Zero(NamedTuple):
    """A factor (x - place)^power."""

    axis: int
    place: float
    power: int


class Facts:
    """What holds on all boxes.

    A switch that changes only on a face at one of the `places` counts as decided. If `walls` are given, that
    holds only at those, so that both sides of every other face are seen.
    """

    def __init__(self, graph: BallGraph, places: Places, walls: Places | None) -> None:
        self.graph, self.places, self.walls, self.algebra = graph, places, walls, Algebra(graph)
        self._names: dict[Hashable, tuple[Switch, int]] = {}
        self._switches: dict[Switch, tuple[Switch, int]] = {}
        self._vanishes: dict[tuple[int, Zero], bool] = {}

    def representative(self, switch: Switch) -> tuple[Switch, int]:
        """One for all switches whose arguments are multiples of each other, and the sign of that multiple."""
        if switch not in self._switches:
            (form,) = self.algebra.general([self.graph.written_out(switch.node)])
            key: Hashable = switch
            sign = 1
            if form is not None and (form := form - switch.level):
                leading = form.leading_coefficient()
                key, sign = self.algebra.name(form / leading), 1 if leading > 0 else -1
            first, its_sign = self._names.setdefault(key, (switch, sign))
            self._switches[switch] = first, sign * its_sign
        return self._switches[switch]

    def vanishes(self, node: int, zero: Zero) -> bool:
        """Whether exact algebra shows that the derivative of order `zero.power` is zero on all of a face."""
        if (node, zero) not in self._vanishes:
            graph, algebra = self.graph, Algebra(self.graph)
            is_plain = all(index < graph.count for index in graph.leaves([node], "input"))
            if not is_plain or list(self._vanishes.values()).count(False) >= _MOST_FAILURES:
                return False
            (face,) = algebra.general([graph.apply("sub", graph.input(zero.axis), graph.double(zero.place))])
            derivative = graph.derivative(node, [zero.power * (k == zero.axis) for k in range(graph.count)])
            (form,) = algebra.where_zero([graph.written_out(derivative)], face)
            self._vanishes[node, zero] = form is not None and form.is_zero()
        return self._vanishes[node, zero]


class Piece(Protocol):
    """It equals the function on that part of the box in which the switches have the signs in `choices`."""

    graph: BallGraph
    facts: Facts
    box: Box
    choices: Mapping[Switch, int]
    flat: frozenset[Switch]
    """Those of the switches whose argument may vanish on a whole region, so that 0 is among their signs."""
    from_below: frozenset[int]
    """On a side of no width, values are limits: from above, except along these axes."""

    def value(self, root: int) -> Value: ...

    def plain(self, node: int) -> Plain: ...

    def face(self, axis: int, place: float) -> "Piece": ...
