"""A graph's nodes over one box, with its switches decided and its removable points removed.

A switch whose argument changes sign on the box is not decided. The box is then expanded once for each choice
of signs. Each such *piece* equals the function on that part of the box in which the signs are the chosen
ones.
"""

import itertools
import math
import time
from collections.abc import Collection, Hashable, Sequence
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
_MOST_FAILURES = 6
"""Of exact algebra, which is slow on a large formula."""
_MOST_KEPT = 100_000
"""Forms of one coordinate, which many boxes share."""
_ARITHMETIC = {"add": values.add, "sub": values.sub, "mul": values.mul, "mul0": values.mul, "neg": values.neg}


class Switch(NamedTuple):
    """The surface on which a node equals a whole number."""

    node: int
    level: int = 0


class Choices(NamedTuple):
    signs: tuple[tuple[Switch, int], ...] = ()
    flat: frozenset[Switch] = frozenset()
    """The switches whose argument may vanish on a whole region, so that 0 is among their signs."""


_NONE = Choices()


class Undecided(Stuck):
    def __init__(self, switch: Switch, culprit: Plain, is_flat: bool) -> None:
        super().__init__("too many switches meet", culprit)
        self.switch, self.is_flat = switch, is_flat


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
        self.deadline = math.inf
        """After this time of the monotonic clock, an expansion raises `TimeoutError`."""
        self.algebra = Algebra(graph)
        self.shared = lru_cache(max(8, _MOST_KEPT // len(graph.reachable(roots))))(lambda *key: {})
        self._names: dict[Hashable, tuple[Switch, int]] = {}
        self._switches: dict[Switch, tuple[Switch, int]] = {}
        self._vanishes: dict[tuple[int, _Zero], bool] = {}

    def expansion(
        self, box: Box, choices: Choices = _NONE, below: frozenset[int] = frozenset()
    ) -> "Expansion":
        """A side of no width is approached from above, unless the domain ends there or it is in `below`."""
        at_end = frozenset(axis for axis, (start, _) in enumerate(box) if start == max(self.places[axis]))
        return Expansion(self, box, choices, at_end | below)

    def pieces(self, box: Box) -> dict[tuple[tuple[Switch, int], ...], "Expansion"]:
        """By their signs. All roots have an enclosure in each, or else this raises `Stuck`."""
        options: dict[Switch, tuple[int, ...]] = {}
        while True:
            flat = frozenset(switch for switch, signs in options.items() if 0 in signs)
            every = [tuple(zip(options, each, strict=True)) for each in itertools.product(*options.values())]
            found = {signs: self.expansion(box, Choices(signs, flat)) for signs in every}
            try:
                for piece, root in itertools.product(found.values(), self.roots):
                    piece.value(root)
            except Undecided as error:
                if len(options.keys() | {error.switch}) > _MOST_SWITCHES:
                    raise
                options[error.switch] = (1, -1, 0) if error.is_flat else (1, -1)
            else:
                return found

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

    def vanishes(self, node: int, zero: _Zero) -> bool:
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


class Expansion:
    """On a side of no width, values are limits: from above, except along the axes in `from_below`."""

    def __init__(self, expander: Expander, box: Box, choices: Choices, from_below: frozenset[int]) -> None:
        self.expander, self.graph, self.box = expander, expander.graph, box
        self._choices, self.choices, self.from_below = choices, dict(choices.signs), from_below
        self._tables: dict[frozenset[int], dict[int, Value | Stuck]] = {}
        self._faces: dict[Box, Expansion] = {}

    def value(self, root: int) -> Value:
        """It raises `Stuck` if there is no enclosure. Only what the root needs is computed."""
        nodes, table = self.graph.nodes, self._table
        pending = [] if root in table(root) else [root]
        while pending:
            node = pending[-1]
            if missing := [arg for arg in nodes[node].args if arg not in table(arg)]:
                pending += missing
            elif pending.pop() not in (own := table(node)):
                if time.monotonic() > self.expander.deadline:
                    raise TimeoutError
                try:
                    own[node] = self._computed(node)
                except Stuck as trouble:  # It matters only if a branch that is taken reads it.
                    own[node] = trouble.with_traceback(None)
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

    def switching_axes(self) -> list[int]:
        """For each switch that was chosen, the axis along which its argument varies most."""
        arguments = (self.plain(each.node) for each in self.choices if not self.is_stuck(each.node))
        return [axis for a in arguments if isinstance(a, Form) for axis in a.steep_axes()]

    def _table(self, node: int) -> dict[int, Value | Stuck]:
        axes = self.graph.axes[node]
        if (table := self._tables.get(axes)) is None:
            is_shared = len(axes) < min(2, len(self.box))
            key: tuple = (
                *((axis, self.box[axis]) for axis in axes),
                axes & self.from_below,
                self._choices,
            )
            table = self._tables[axes] = self.expander.shared(*key) if is_shared else {}
        return table

    def _face(self, axis: int, place: float) -> "Expansion":
        box = with_side(self.box, axis, (place, place))
        if box == self.box:
            return self
        if box not in self._faces:
            from_below = self.from_below | {axis} if place == self.box[axis][1] else self.from_below
            self._faces[box] = Expansion(self.expander, box, self._choices, from_below)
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
        sign = self._proved_sign(Switch(node), self._not_of_members(self.expander.places))
        if sign is None:
            raise Stuck("a test for equality cannot be decided", self.plain(node))
        return abs(sign)

    def _not_of_members(self, places: Places) -> Places:
        return [() if axis in self.graph.members else own for axis, own in enumerate(places)]

    def _sign(self, switch: Switch) -> int:
        expander = self.expander
        sign = self._proved_sign(switch, self._not_of_members(expander.walls or expander.places))
        if sign == 0 or (sign is not None and not self.choices):
            return sign
        first, factor = expander.representative(switch)
        if sign is None:
            a = self.plain(switch.node)
            is_flat = self._may_vanish_widely(values.plus(a, arb(-switch.level)))
            if first not in self.choices or (is_flat and first not in self._choices.flat):
                raise Undecided(first, a, is_flat)
        return factor * self.choices[first] if first in self.choices else sign or 0

    def _may_vanish_widely(self, a: Plain) -> bool:
        """Whether on a set of positive volume, in the box or in a member of a family."""
        members = self.graph.members
        if isinstance(a, arb) or not members.intersection(a.frame.axes):
            return not _is_nonzero(a)
        slopes = (a.layer(axis, 1)[0] for axis in a.frame.axes if a.order and axis not in members)
        return all(slope.contains(0) for slope in slopes)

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
        a = self._face(axis, place).plain(node)
        if isinstance(a, arb) or axis not in a.frame.axes:
            return 0
        for power in range(int(min(a.order + 1, most))):
            layer = a.layer(axis, power)
            if not all(each.is_zero() for each in layer) and not (
                all(each.is_finite() and each.contains(0) for each in a.layer(axis, power, at_centre=True))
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
            if not _is_whole(b := plain(b)):
                raise
        a = plain(a)
        for zero in self._zeros(below, self.expander.places):
            if zero.axis not in b.frame.axes or zero.power > b.order or self._is_switch_on(zero):
                continue
            if _is_zero(a):
                b = b.divided(*zero)
            elif (power := self._order(above, zero.axis, zero.place, zero.power)) < zero.power:
                self._refuse_pole(above, zero._replace(power=power))
            elif _is_whole(a) and zero.axis in a.frame.axes and zero.power <= a.order:
                a, b = a.divided(*zero), b.divided(*zero)
        return values.div(a, b)

    def _is_switch_on(self, zero: _Zero) -> bool:
        """Whether a face may be a surface across which continuity is asked. That needs true denominators."""
        face = self._face(zero.axis, zero.place)

        def may_vanish(switch: Switch) -> bool:
            a = values.plus(face.plain(switch.node), arb(-switch.level))
            is_along = isinstance(a, Form) and zero.axis in a.frame.axes
            layer = a.layer(zero.axis, 0, at_centre=True) if isinstance(a, Form) and is_along else None
            return not _is_nonzero(a) if layer is None else all(each.contains(0) for each in layer)

        return bool(self.expander.walls) and any(map(may_vanish, self.choices))

    def _refuse_pole(self, numerator: int, first: _Zero) -> None:
        """Given the first power at which it was not shown to vanish, if it surely does not."""
        a = self._face(first.axis, first.place).plain(numerator)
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


def _is_nonzero(value: Plain) -> bool:
    return value.is_nonzero if isinstance(value, Form) else not value.contains(0)


def _is_zero(value: Value | Stuck) -> bool:
    return isinstance(value, arb) and value.is_zero()
