"""A graph's nodes over one box, with its switches decided and its removable points removed.

A switch whose argument changes sign on the box is not decided. The box is then expanded once for each choice
of signs. Each such *piece* equals the function on that part of the box in which the signs are the chosen
ones.
"""

import itertools
import math
from collections.abc import Collection, Hashable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeGuard

from flint import arb

from asys_mcp.expression.enclosure import values
from asys_mcp.expression.enclosure.balls import Box, with_side
from asys_mcp.expression.enclosure.forms import Form
from asys_mcp.expression.enclosure.graph import SWITCHES, BallGraph, outcome
from asys_mcp.expression.enclosure.identities import Algebra
from asys_mcp.expression.enclosure.values import ONE, ZERO, Plain, Pole, Stuck, Value, ball_of, plain

Places = Sequence[Collection[float]]
"""For each axis, the places at which something may vanish exactly. Boxes end at them."""
_MOST_SWITCHES = 4
_MOST_KEPT = 100_000
"""Forms of one coordinate, which many boxes share."""
_ARITHMETIC = {"add": values.add, "sub": values.sub, "mul": values.mul, "mul0": values.mul, "neg": values.neg}


class Switch(NamedTuple):
    """The surface on which a node equals a whole number."""

    node: int
    level: int = 0


Choices = tuple[tuple[Switch, int], ...]


class Undecided(Stuck):
    def __init__(self, switch: Switch, culprit: Plain) -> None:
        super().__init__("too many switches meet", culprit)
        self.switch = switch


class _Zero(NamedTuple):
    """A factor (x - place)^power."""

    axis: int
    place: float
    power: int


class Expander:
    """Makes the expansions for some roots, with Taylor forms of the given order.

    A switch that changes only on a face at one of the `places` counts as decided. If `walls` are given, that
    holds only at those, so that both sides of every other face are seen.
    """

    def __init__(
        self, graph: BallGraph, roots: Sequence[int], order: int, places: Places, walls: Places | None = None
    ) -> None:
        self.graph, self.roots, self.places, self.walls = graph, roots, places, walls
        self.top = order + max(graph.depths[root] for root in roots)
        self.algebra = Algebra(graph)
        self.shared = lru_cache(max(8, _MOST_KEPT // len(graph.reachable(roots))))(lambda *key: {})
        self._names: dict[Hashable, tuple[Switch, int]] = {}
        self._switches: dict[Switch, tuple[Switch, int]] = {}
        self._vanishes: dict[tuple[int, _Zero], bool] = {}

    def expansion(self, box: Box, choices: Choices = ()) -> "Expansion":
        at_end = frozenset(axis for axis, (start, _) in enumerate(box) if start == max(self.places[axis]))
        return Expansion(self, box, dict(choices), at_end)

    def pieces(self, box: Box) -> dict[Choices, "Expansion"]:
        """By their choices. All roots have an enclosure in each, or else this raises `Stuck`."""
        switches: list[Switch] = []
        while True:
            signs = itertools.product((1, -1), repeat=len(switches))
            choices = [tuple(zip(switches, each, strict=True)) for each in signs]
            found = {each: self.expansion(box, each) for each in choices}
            try:
                for piece, root in itertools.product(found.values(), self.roots):
                    piece.value(root)
            except Undecided as error:
                if len(switches) == _MOST_SWITCHES:
                    raise
                switches.append(error.switch)
            else:
                return found

    def representative(self, switch: Switch) -> tuple[Switch, int]:
        """One for all switches whose arguments are multiples of each other, and the sign of that multiple."""
        if switch not in self._switches:
            form = self.algebra.general(self.graph.written_out(switch.node))
            key: Hashable = switch
            sign = 1
            if form is not None and (form := form - switch.level):
                key, sign = (
                    str(form / form.leading_coefficient()),
                    1 if form.leading_coefficient() > 0 else -1,
                )
            first, its_sign = self._names.setdefault(key, (switch, sign))
            self._switches[switch] = first, sign * its_sign
        return self._switches[switch]

    def vanishes(self, node: int, zero: _Zero) -> bool:
        """Whether exact algebra shows that the derivative of order `zero.power` is zero on all of a face."""
        if (node, zero) not in self._vanishes:
            graph, is_zero = self.graph, False
            if all(index < graph.count for index in graph.leaves([node], "input")):
                orders = [zero.power * (axis == zero.axis) for axis in range(graph.count)]
                algebra = Algebra(graph)
                face = algebra.general(graph.apply("sub", graph.input(zero.axis), graph.double(zero.place)))
                (form,) = algebra.where_zero([graph.written_out(graph.derivative(node, orders))], face)
                is_zero = form is not None and form.is_zero()
            self._vanishes[node, zero] = is_zero
        return self._vanishes[node, zero]


class Expansion:
    """On a side of no width, values are limits: from above, except along the axes in `from_below`."""

    def __init__(
        self, expander: Expander, box: Box, choices: Mapping[Switch, int], from_below: frozenset[int]
    ) -> None:
        self.expander, self.graph, self.box, self.choices = expander, expander.graph, box, choices
        self.from_below = from_below
        self._tables: dict[frozenset[int], dict[int, Value | Stuck]] = {}
        self._faces: dict[Box, Expansion] = {}

    def value(self, root: int) -> Value:
        """It raises `Stuck` if there is no enclosure. Only what the root needs is computed."""
        nodes, table = self.graph.nodes, self._table
        pending = [] if root in table(root) else [root]
        while pending:
            node = pending[-1]
            op, args, _ = nodes[node]
            if op != "face" and (missing := [arg for arg in args if arg not in table(arg)]):
                pending += missing
            elif pending.pop() not in (own := table(node)):
                try:
                    own[node] = self._computed(node)
                except Stuck as trouble:  # It matters only if a branch that is taken reads it.
                    own[node] = trouble
        found = table(root)[root]
        if isinstance(found, Stuck):
            raise found.with_traceback(None)
        return found

    def plain(self, node: int) -> Plain:
        return plain(self.value(node))

    def is_stuck(self, node: int) -> bool:
        try:
            self.value(node)
        except Stuck:
            return True
        return False

    def _table(self, node: int) -> dict[int, Value | Stuck]:
        axes = self.graph.axes[node]
        if (table := self._tables.get(axes)) is None:
            is_shared = len(axes) < min(2, len(self.box))
            key: tuple = (
                *((axis, self.box[axis]) for axis in axes),
                axes & self.from_below,
                *self.choices.items(),
            )
            table = self._tables[axes] = self.expander.shared(*key) if is_shared else {}
        return table

    def _face(self, axis: int, side: tuple[float, float]) -> "Expansion":
        box = with_side(self.box, axis, side)
        if box == self.box:
            return self
        if box not in self._faces:
            is_upper = side[0] == self.box[axis][1] or side[0] == max(self.expander.places[axis])
            from_below = self.from_below | {axis} if is_upper else self.from_below - {axis}
            self._faces[box] = Expansion(self.expander, box, self.choices, from_below)
        return self._faces[box]

    def _computed(self, node: int) -> Value:
        graph, top = self.graph, self.expander.top
        op, args, data = graph.nodes[node]
        if op == "mul0" and any(_is_zero(self._table(arg)[arg]) for arg in args):
            return ZERO
        if op in _ARITHMETIC:
            return _ARITHMETIC[op](*map(self.value, args))  # type: ignore[operator]
        if op in SWITCHES:
            choice = self.decided(node)
            if op == "abs":
                return values.mul(self.value(args[0]), arb(choice))
            return arb(outcome(op, choice))
        match op:
            case "const" | "param":
                if not graph.ball(node).is_finite():
                    raise Stuck("a constant is not finite")
                return graph.ball(node)
            case "input" if data < graph.count:
                return Form.coordinate(int(data), self.box[int(data)], top)
            case "input":
                return graph.given[int(data)].over(self.box, top)
            case "derivative":
                return self._derivative(self.plain(args[0]), int(data))
            case "face":
                axis, side = graph.faces[int(data)]
                found = self._face(axis, side).plain(args[0])
                return found.on_face(axis) if isinstance(found, Form) and axis in found.frame.axes else found
            case "where":
                return self.value(self._branch(node))
            case "div":
                return self._quotient(*args)
            case "pow" | "sqrt":
                return self._power(args[0], self.plain(args[1]) if op == "pow" else arb(0.5))
            case "atan2":
                return self._angle(node)
        return values.function(op, [self.value(arg) for arg in args])

    def _derivative(self, a: Plain, axis: int) -> Plain:
        if isinstance(a, arb) or axis not in a.frame.axes:
            return ZERO
        if not a.order:
            raise Stuck("a derivative may not exist", a)
        return a.derivative(axis)

    def decided(self, node: int) -> int:
        """For a switch, the sign of its argument, or the value of a `floor`.

        For `atan2`, its side of the cut.
        """
        op, args, _ = self.graph.nodes[node]
        if op in ("eq", "where"):
            return self._nonzero(args[op == "eq"])
        if op == "atan2":
            is_off_cut = ball_of(self.plain(args[1])) > 0 or not ball_of(self.plain(args[0])).contains(0)
            return 0 if is_off_cut else self._sign(Switch(args[0])) or 1
        if op != "floor":
            return self._sign(Switch(args[-1]))
        a = self.plain(args[0])
        ball = ball_of(a)
        level = int((ball.mid() + 0.5).floor().mid().fmpz()) if abs(ball) < 1e15 else 0
        if not abs(ball - level) < 1:
            raise Stuck("`floor` may jump", a)
        return level - (self._sign(Switch(args[0], level)) < 0)

    def _branch(self, node: int) -> int:
        condition, then, otherwise = self.graph.nodes[node].args
        return then if self._nonzero(condition) else otherwise

    def _nonzero(self, node: int) -> int:
        """0 for a node that is zero throughout, and 1 for one that is zero at most on faces."""
        sign = self._proved_sign(Switch(node), self.expander.places)
        if sign is None:
            raise Stuck("a test for equality cannot be decided", self.plain(node))
        return abs(sign)

    def _sign(self, switch: Switch) -> int:
        expander, value = self.expander, self.value(switch.node)
        sign = self._proved_sign(switch, expander.walls or expander.places)
        if sign is not None and not self.choices:
            return sign
        first, factor = expander.representative(switch)
        if first in self.choices:
            return factor * self.choices[first]
        if sign is None:
            raise Undecided(first, plain(value))
        return sign

    def _proved_sign(self, switch: Switch, places: Places) -> int | None:
        """It holds on the box, but for faces at these places. 0 means that it is zero throughout."""
        value = self.value(switch.node)
        is_scaled = isinstance(value, values.Scaled) and not switch.level
        a = value.factor if isinstance(value, values.Scaled) and is_scaled else plain(value)
        ball, flips = ball_of(a) - switch.level, 0
        if ball.is_zero() and (isinstance(a, arb) or all(a.frame.coarse_radii)):
            return 0
        if ball.contains(0) and _is_whole(a) and not switch.level:
            for zero in self._zeros(switch.node, places):
                if zero.axis in a.frame.axes and zero.power <= a.order:
                    a = a.divided(*zero)
                    flips += zero.power * (
                        self.box[zero.axis][0] < zero.place or zero.axis in self.from_below
                    )
            ball = ball_of(a)
        return None if ball.contains(0) else (-1) ** (flips + (ball < 0))

    def _zeros(self, node: int, places: Places) -> list[_Zero]:
        """At most one face along each axis on which the node vanishes, with the order."""
        found = []
        for axis in sorted(self.graph.axes[node]):
            ends = (end for end in dict.fromkeys(self.box[axis]) if end in places[axis])
            zeros = (_Zero(axis, end, self._order(node, axis, end, math.inf)) for end in ends)
            found += [zero for zero in zeros if zero.power][:1]
        return found

    def _order(self, node: int, axis: int, place: float, most: float) -> int:
        """How many of a node's derivatives along an axis, from the 0th on, are zero on all of a face."""
        a = self._face(axis, (place, place)).plain(node)
        if isinstance(a, arb) or axis not in a.frame.axes:
            return 0
        for power in range(int(min(a.order + 1, most))):
            layer = a.layer(axis, power)
            if not all(each.is_zero() for each in layer) and not (
                all(each.contains(0) for each in layer)
                and self.expander.vanishes(node, _Zero(axis, place, power))
            ):
                return power
        return int(min(a.order + 1, most))

    def _quotient(self, above: int, below: int) -> Value:
        a, b = self.value(above), self.value(below)
        op, args, _ = self.graph.nodes[below]
        try:
            if op in ("pow", "sqrt") and not isinstance(b, arb):  # The base's reciprocal is tighter.
                exponent = self.plain(args[1]) if op == "pow" else arb(0.5)
                return values.mul(a, values.power(self.value(args[0]), plain(values.neg(exponent))))
            return values.div(a, b)
        except Stuck:
            # Continuity across a switch is proved by an algebra that needs true denominators.
            if (self.choices and self.expander.walls) or not _is_whole(b := plain(b)):
                raise
        a = plain(a)
        for zero in self._zeros(below, self.expander.places):
            if zero.axis not in b.frame.axes or zero.power > b.order:
                continue
            if _is_zero(a):
                b = b.divided(*zero)
            elif (power := self._order(above, zero.axis, zero.place, zero.power)) < zero.power:
                self._refuse_pole(above, zero._replace(power=power))
            elif _is_whole(a) and zero.axis in a.frame.axes and zero.power <= a.order:
                a, b = a.divided(*zero), b.divided(*zero)
        return values.div(a, b)

    def _refuse_pole(self, numerator: int, first: _Zero) -> None:
        """Given the first power at which it was not shown to vanish, if it surely does not."""
        a = self._face(first.axis, (first.place, first.place)).plain(numerator)
        is_along = isinstance(a, Form) and first.axis in a.frame.axes and first.power <= a.order
        layer = (
            a.layer(first.axis, first.power, at_centre=True)
            if isinstance(a, Form) and is_along
            else [ball_of(a)]
        )
        if not self.choices and (is_along or not first.power) and not all(each.contains(0) for each in layer):
            raise Pole("a denominator vanishes, and its numerator does not")

    def _power(self, base: int, exponent: Plain) -> Value:
        a = self.value(base)
        try:
            return values.power(a, exponent)
        except Stuck:
            if not (isinstance(exponent, arb) and isinstance(a := plain(a), Form)):
                raise
            if self._proved_sign(Switch(base), self.expander.places) == 1:
                return values.power_from_zero(a, exponent)
            if not self._is_chosen_positive(base):
                raise
        return values.power_from_zero(Form(a.frame, a.order, None, a.tight().whole), exponent)

    def _is_chosen_positive(self, node: int) -> bool:
        """Whether a node is at least 0 on the part of the box to which this piece belongs."""
        op, args, _ = self.graph.nodes[node]
        if op == "where":
            return self._is_chosen_positive(self._branch(node))
        if op == "abs" or ball_of(self.plain(node)) >= 0:
            return True
        first, factor = self.expander.representative(Switch(node))
        if factor * self.choices.get(first, 0) > 0:
            return True
        return op in ("mul", "div", "add", "pow", "sqrt") and all(map(self._is_chosen_positive, args))

    def _angle(self, node: int) -> Value:
        y, x = map(self.plain, self.graph.nodes[node].args)
        side = self.decided(node)
        if ball_of(x) > 0 or side:
            if side and not ball_of(x) < 0:
                raise Stuck("`atan2` may be undefined", x)
            return values.add(values.function("atan", [values.div(y, x)]), side * arb.pi())
        quarter = arb.pi() / 2 * (ONE if ball_of(y) > 0 else -ONE)
        return values.sub(quarter, values.function("atan", [values.div(x, y)]))


def _is_whole(value: Value) -> TypeGuard[Form]:
    """Whether it is a form that holds on all of its box."""
    return isinstance(value, Form) and value.centre is not None


def _is_zero(value: Value | Stuck) -> bool:
    return isinstance(value, arb) and value.is_zero()
