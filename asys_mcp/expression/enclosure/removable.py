"""Quotients whose numerator and denominator vanish together, on a face of the box."""

import math

from flint import arb

from asys_mcp.expression.enclosure import values
from asys_mcp.expression.enclosure.forms import Form
from asys_mcp.expression.enclosure.piece import Piece, Places, Switch, Zero
from asys_mcp.expression.enclosure.values import (
    Pole,
    Stuck,
    Value,
    ball_of,
    is_nonzero,
    is_whole,
    is_zero,
    plain,
)


def zeros(piece: Piece, node: int, places: Places) -> list[Zero]:
    """At most one face along each axis on which the node vanishes, with the order."""
    found = []
    for axis in sorted(piece.graph.axes[node]):
        ends = (end for end in dict.fromkeys(piece.box[axis]) if end in places[axis])
        candidates = (Zero(axis, end, _order(piece, node, axis, end, math.inf)) for end in ends)
        found += [zero for zero in candidates if zero.power][:1]
    return found


def _order(piece: Piece, node: int, axis: int, place: float, most: float) -> int:
    """How many of a node's derivatives along an axis, from the 0th on, are zero on all of a face."""
    a = piece.face(axis, place).plain(node)
    if isinstance(a, arb) or axis not in a.frame.axes:
        return 0
    for power in range(int(min(a.order + 1, most))):
        layer = a.layer(axis, power)
        if not all(each.is_zero() for each in layer) and not (
            all(each.is_finite() and each.contains(0) for each in a.layer(axis, power, at_centre=True))
            and piece.facts.vanishes(node, Zero(axis, place, power))
        ):
            return power
    return int(min(a.order + 1, most))


def quotient(piece: Piece, above: int, below: int) -> Value:
    a, b = piece.value(above), piece.value(below)
    op, args, _ = piece.graph.nodes[below]
    try:
        if op in ("pow", "sqrt") and not isinstance(b, arb):  # The base's reciprocal is tighter.
            exponent = piece.plain(args[1]) if op == "pow" else arb(0.5)
            return values.mul(a, values.power(piece.value(args[0]), plain(values.neg(exponent))))
        return values.div(a, b)
    except Stuck:
        if not is_whole(b := plain(b)):
            raise
    a = plain(a)
    for zero in zeros(piece, below, piece.facts.places):
        if zero.axis not in b.frame.axes or zero.power > b.order or _is_switch_on(piece, zero):
            continue
        if is_zero(a):
            b = b.divided(*zero)
        elif (power := _order(piece, above, zero.axis, zero.place, zero.power)) < zero.power:
            _refuse_pole(piece, above, zero._replace(power=power))
        elif is_whole(a) and zero.axis in a.frame.axes and zero.power <= a.order:
            a, b = a.divided(*zero), b.divided(*zero)
    return values.div(a, b)


def _is_switch_on(piece: Piece, zero: Zero) -> bool:
    """Whether a face may be a surface across which continuity is asked. That needs true denominators."""
    face = piece.face(zero.axis, zero.place)

    def may_vanish(switch: Switch) -> bool:
        a = values.plus(face.plain(switch.node), arb(-switch.level))
        is_along = isinstance(a, Form) and zero.axis in a.frame.axes
        layer = a.layer(zero.axis, 0, at_centre=True) if isinstance(a, Form) and is_along else None
        return not is_nonzero(a) if layer is None else all(each.contains(0) for each in layer)

    return bool(piece.facts.walls) and any(map(may_vanish, piece.choices))


def _refuse_pole(piece: Piece, numerator: int, first: Zero) -> None:
    """Given the first power at which it was not shown to vanish, if it surely does not."""
    a = piece.face(first.axis, first.place).plain(numerator)
    is_along = isinstance(a, Form) and first.axis in a.frame.axes and first.power <= a.order
    layer = (
        a.layer(first.axis, first.power, at_centre=True) if isinstance(a, Form) and is_along else [ball_of(a)]
    )
    if not piece.choices and (is_along or not first.power) and not all(each.contains(0) for each in layer):
        raise Pole("a denominator vanishes, and its numerator does not")
