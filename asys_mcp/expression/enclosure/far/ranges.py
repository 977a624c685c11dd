"""Expand each node of a graph in turn."""

import math
import operator
from collections.abc import Callable, Sequence
from contextlib import suppress

from flint import arb

from asys_mcp.expression.enclosure.far import elementary
from asys_mcp.expression.enclosure.far.coefficients import exact, hull
from asys_mcp.expression.enclosure.far.expansion import Expansion
from asys_mcp.expression.enclosure.far.scale import Scale
from asys_mcp.expression.enclosure.far.switches import SWITCHES, either
from asys_mcp.expression.enclosure.far.tails import TAILS
from asys_mcp.expression.enclosure.functions import NoEnclosure
from asys_mcp.expression.graph import Graph

_OF_ANY: dict[str, Callable[..., Expansion]] = {
    "add": operator.add,
    "sub": operator.sub,
    "neg": operator.neg,
    "mul": operator.mul,
    "mul0": operator.mul,
    "div": lambda a, b: a * b.reciprocal,
    "pow": elementary.power,
    "sqrt": elementary.sqrt,
    "log": elementary.log,
    "atan2": elementary.atan2,
    "where": lambda condition, a, b: either(a, b),
    **SWITCHES,
}
_OF_UNBOUNDED = elementary.OF_UNBOUNDED | TAILS


def far_ranges(
    graph: Graph, nodes: Sequence[int], sides: Sequence[tuple[float, float]], leaf: Callable[[int], arb]
) -> list[arb]:
    """For each node, a ball that holds all its values on a box, or a non-finite ball if none is proved.

    Input i ranges over `sides[i]`, which is finite, or (X, inf) or (-inf, -X) with X >= 1. `leaf` gives the
    ball of every other leaf.
    """
    scale = Scale()
    coordinates = [_coordinate(scale, *side) for side in sides]
    known: dict[int, Expansion] = {}
    for position in graph.reachable(nodes):
        op, args, data = graph.nodes[position]
        with suppress(NoEnclosure):
            if args:
                known[position] = _apply(op, [known.get(arg) for arg in args])
            elif op == "input" and data < len(sides):
                known[position] = coordinates[int(data)]
            else:
                known[position] = scale.constant(exact(leaf(position)))
    return [_ball(known.get(node)) for node in nodes]


def _coordinate(scale: Scale, low: float, high: float) -> Expansion:
    if math.isfinite(low) and math.isfinite(high):
        return scale.constant(exact(hull(low, high)))
    if 1 <= low < high:
        return scale.axis(low)
    if low < high <= -1:
        return -scale.axis(-high)
    raise ValueError(f"The side ({low}, {high}) is not finite, and does not start at least 1 from zero.")


def _apply(op: str, arguments: list[Expansion | None]) -> Expansion:
    """None is an argument that may be undefined. Only `where` and `mul0` can do without one."""
    if op == "where" and (condition := arguments[0]) is not None:
        if condition.signs == {0} or 0 not in condition.signs:
            return _defined(arguments[2 if 0 in condition.signs else 1])
    elif op == "mul0":
        for factor in arguments:
            if factor is not None and not factor.terms:
                return factor
    values = [_defined(argument) for argument in arguments]
    if op in _OF_ANY:
        return _OF_ANY[op](*values)
    if op in _OF_UNBOUNDED and not values[-1].is_bounded:
        return _OF_UNBOUNDED[op](*values)
    return elementary.of_bounded(op, *values)


def _defined(value: Expansion | None) -> Expansion:
    if value is None:
        raise NoEnclosure("An argument may be undefined on the box.")
    return value


def _ball(value: Expansion | None) -> arb:
    try:
        return _defined(value).ball
    except NoEnclosure:
        return arb.nan()
