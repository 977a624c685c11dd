"""Taylor coefficients of the pointwise functions, enclosed for all points of a ball at once.

A record's `enclosure` names a rule in this package. A rule receives a count n and a ball for each argument,
and returns the first n coefficients by one of them, or fewer. It checks the domain itself, and gives a finite
second coefficient only if the function is analytic on the ball.
"""

from collections.abc import Sequence
from functools import cache
from importlib import import_module

from flint import arb

from asys_mcp.errors import AsysError
from asys_mcp.expression.enclosure.functions.series import Rule, finite_prefix, whole
from asys_mcp.expression.functions import FUNCTIONS


class NoEnclosure(AsysError):
    """No rigorous bound is known for a function, or for its derivatives by one argument."""


def taylor(name: str, arguments: Sequence[arb], place: int, order: int) -> list[arb]:
    """Enclosures of f^(k)/k! for k = 0 to `order`, by the argument at `place`, for all points of the balls.

    The list stops before the first coefficient that is not proved finite. It is empty unless the function is
    proved real and finite on the balls, and has two or more entries only where it is analytic.
    """
    rule = _rule(name, place, order > 0)
    if not all(map(arb.is_finite, arguments)):
        return []
    orders = FUNCTIONS[name].orders
    if orders and not (arguments[0].is_integer() and whole(arguments[0]) in orders):
        return []
    return finite_prefix(rule(order + 1, *arguments)[: order + 1])


@cache
def _rule(name: str, place: int, with_derivatives: bool) -> Rule:
    function = FUNCTIONS[name]
    paths = function.enclosures
    if not any(paths):
        raise NoEnclosure(f"A formula with `{name}` cannot be certified, because it has no rigorous bounds.")
    if with_derivatives and not paths[place]:
        which = ("first", "second", "third")[place]
        raise NoEnclosure(
            f"A formula in which the {which} argument of `{name}` varies cannot be certified, because the "
            "derivatives by that argument have no rigorous bounds. Make that argument a constant."
        )
    family, rule = (paths[place] or next(filter(None, paths))).split(".")
    return getattr(import_module(f"{__name__}.{family}"), rule)
