"""A graph's nodes over one box, with its switches decided and its removable points removed.

A switch whose argument changes sign on the box is not decided. The box is then expanded once for each choice
of signs. Each such *piece* equals the function on that part of the box in which the signs are the chosen
ones.
"""

import itertools
import math
import time
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from flint import arb

from asys_mcp.expression.enclosure import values
from asys_mcp.expression.enclosure.balls import Box, with_side
from asys_mcp.expression.enclosure.forms import Form
from asys_mcp.expression.enclosure.graph import SWITCHES, BallGraph, outcome
from asys_mcp.expression.enclosure.piece import Facts, Places, Switch, Undecided
from asys_mcp.expression.enclosure.removable import quotient
from asys_mcp.expression.enclosure.signs import branch, decided, is_chosen_positive, proved_sign
from asys_mcp.expression.enclosure.values import ONE, ZERO, Plain, Stuck, Value, ball_of, is_zero, plain

_MOST_SWITCHES = 4
_MOST_KEPT = 100_000
"""Forms of one coordinate, which many boxes share."""
_ARITHMETIC = {"add": values.add, "sub": values.sub, "mul": values.mul, "mul0": values.mul, "neg": values.neg}


class Choices(NamedTuple):
    signs: tuple[tuple[Switch, int], ...] = ()
    flat: frozenset[Switch] = frozenset()


_NONE = Choices()


class Expander:
    """Makes the expansions for some roots, with Taylor forms of the given order."""

    def __init__(
        self, graph: BallGraph, roots: Sequence[int], order: int, places: Places, walls: Places | None = None
    ) -> None:
        self.graph, self.roots, self.facts = graph, roots, Facts(graph, places, walls)
        self.top = order + max(graph.depths[root] for root in roots)
        self.deadline = math.inf
        """After this time of the monotonic clock, an expansion raises `TimeoutError`."""
        kept = max(8, _MOST_KEPT // len(graph.reachable(roots)))
        self.shared: Callable[[Hashable], dict[int, Value | Stuck]] = lru_cache(kept)(lambda key: {})

    def expansion(
        self, box: Box, choices: Choices = _NONE, below: frozenset[int] = frozenset()
    ) -> "Expansion":
        """A side of no width is approached from above, unless the domain ends there or it is in `below`."""
        at_end = frozenset(
            axis for axis, (start, _) in enumerate(box) if start == max(self.facts.places[axis])
        )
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


class Expansion:
    """A `Piece`."""

    def __init__(self, expander: Expander, box: Box, choices: Choices, from_below: frozenset[int]) -> None:
        self.expander, self.graph, self.facts, self.box = expander, expander.graph, expander.facts, box
        self._choices, self.flat, self.from_below = choices, choices.flat, from_below
        self.choices: Mapping[Switch, int] = dict(choices.signs)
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
            key = tuple((axis, self.box[axis]) for axis in axes), axes & self.from_below, self._choices
            table = self._tables[axes] = self.expander.shared(key) if is_shared else {}
        return table

    def face(self, axis: int, place: float) -> "Expansion":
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
        if op == "mul0" and any(is_zero(self._table(arg)[arg]) for arg in args):
            return ZERO
        if op in _ARITHMETIC:
            return _ARITHMETIC[op](*map(self.value, args))  # type: ignore[operator]
        if op in SWITCHES:
            choice = decided(self, node)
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
                return self.value(branch(self, node))
            case "div":
                return quotient(self, *args)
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

    def _power(self, base: int, exponent: Plain) -> Value:
        a = self.value(base)
        try:
            return values.power(a, exponent)
        except Stuck:
            if not (isinstance(exponent, arb) and isinstance(a := plain(a), Form)):
                raise
            if proved_sign(self, Switch(base), self.facts.places) == 1:
                return values.power_from_zero(a, exponent)
            if not is_chosen_positive(self, base):
                raise
        return values.power_from_zero(Form(a.frame, a.order, None, a.tight().whole), exponent)

    def _angle(self, node: int) -> Value:
        y, x = map(self.plain, self.graph.nodes[node].args)
        side = decided(self, node)
        if ball_of(x) > 0 or side:
            if side and not ball_of(x) < 0:
                raise Stuck("`atan2` may be undefined", x)
            return values.add(values.function("atan", [values.div(y, x)]), side * arb.pi())
        quarter = arb.pi() / 2 * (ONE if ball_of(y) > 0 else -ONE)
        return values.sub(quarter, values.function("atan", [values.div(x, y)]))
