"""Which way each switch goes on a box: as is proved, or else as a piece has chosen."""

from flint import arb

from asys_mcp.expression.enclosure import values
from asys_mcp.expression.enclosure.piece import Piece, Places, Switch, Undecided
from asys_mcp.expression.enclosure.removable import zeros
from asys_mcp.expression.enclosure.values import Plain, Stuck, ball_of, is_nonzero, is_whole, plain


def decided(piece: Piece, node: int) -> int:
    """For a switch, the sign of its argument, or the value of a `floor`.

    For `atan2`, its side of the cut.
    """
    op, args, _ = piece.graph.nodes[node]
    if op in ("eq", "where"):
        return _nonzero(piece, args[op == "eq"])
    if op == "atan2":
        is_off_cut = ball_of(piece.plain(args[1])) > 0 or not ball_of(piece.plain(args[0])).contains(0)
        return 0 if is_off_cut else _sign(piece, Switch(args[0])) or 1
    if op != "floor":
        return _sign(piece, Switch(args[-1]))
    a = piece.plain(args[0])
    ball = ball_of(a)
    level = int((ball.mid() + 0.5).floor().mid().fmpz()) if abs(ball) < 1e15 else 0
    if not abs(ball - level) < 1:
        raise Stuck("`floor` may jump", a)
    return level - (_sign(piece, Switch(args[0], level)) < 0)


def branch(piece: Piece, node: int) -> int:
    condition, then, otherwise = piece.graph.nodes[node].args
    return then if _nonzero(piece, condition) else otherwise


def _nonzero(piece: Piece, node: int) -> int:
    """0 for a node that is zero throughout, and 1 for one that is zero at most on faces."""
    sign = proved_sign(piece, Switch(node), _not_of_members(piece, piece.facts.places))
    if sign is None:
        raise Stuck("a test for equality cannot be decided", piece.plain(node))
    return abs(sign)


def _not_of_members(piece: Piece, places: Places) -> Places:
    return [() if axis in piece.graph.members else own for axis, own in enumerate(places)]


def _sign(piece: Piece, switch: Switch) -> int:
    facts = piece.facts
    sign = proved_sign(piece, switch, _not_of_members(piece, facts.walls or facts.places))
    if sign == 0 or (sign is not None and not piece.choices):
        return sign
    first, factor = facts.representative(switch)
    if sign is None:
        a = piece.plain(switch.node)
        is_flat = _may_vanish_widely(piece, values.plus(a, arb(-switch.level)))
        if first not in piece.choices or (is_flat and first not in piece.flat):
            raise Undecided(first, a, is_flat)
    return factor * piece.choices[first] if first in piece.choices else sign or 0


def _may_vanish_widely(piece: Piece, a: Plain) -> bool:
    """Whether on a set of positive volume, in the box or in a member of a family."""
    members = piece.graph.members
    if isinstance(a, arb) or not members.intersection(a.frame.axes):
        return not is_nonzero(a)
    slopes = (a.layer(axis, 1)[0] for axis in a.frame.axes if a.order and axis not in members)
    return all(slope.contains(0) for slope in slopes)


def proved_sign(piece: Piece, switch: Switch, places: Places) -> int | None:
    """It holds on the box, but for faces at these places. 0 means that it is zero throughout."""
    value = piece.value(switch.node)
    is_scaled = isinstance(value, values.Scaled) and not switch.level
    a = value.factor if isinstance(value, values.Scaled) and is_scaled else plain(value)
    ball, flips = ball_of(a) - switch.level, 0
    if ball.is_zero() and (isinstance(a, arb) or all(a.frame.coarse_radii)):
        return 0
    if ball.contains(0) and is_whole(a) and not switch.level:
        for zero in zeros(piece, switch.node, places):
            if zero.axis in a.frame.axes and zero.power <= a.order:
                a = a.divided(*zero)
                flips += zero.power * (piece.box[zero.axis][0] < zero.place or zero.axis in piece.from_below)
        ball = ball_of(a)
    return None if ball.contains(0) else (-1) ** (flips + (ball < 0))


def is_chosen_positive(piece: Piece, node: int) -> bool:
    """Whether a node is at least 0 on the part of the box to which this piece belongs."""
    op, args, _ = piece.graph.nodes[node]
    if op == "where":
        return is_chosen_positive(piece, branch(piece, node))
    if op == "abs" or ball_of(piece.plain(node)) >= 0:
        return True
    first, factor = piece.facts.representative(Switch(node))
    if factor * piece.choices.get(first, 0) > 0:
        return True
    return op in ("mul", "div", "add", "pow", "sqrt") and all(is_chosen_positive(piece, arg) for arg in args)
