"""Comparisons, choices and rounding: the functions that make kinks and jumps."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from asys_mcp.expression.functions.record import Function
from asys_mcp.expression.functions.slopes import Choice


def _comparison(name: str, holds: Callable[[Any, Any], Any]) -> Function:
    return Function(
        name,
        lambda a, b: holds(a, b) * 1.0,
        (None, None),
        jumps="value",
        commutative=name == "eq",
        native="vector",
        sensitive=True,
        eager=lambda torch, a, b: getattr(operator, name)(a, b).double(),
        in_problems=False,
    )


RECORDS = [
    _comparison("lt", np.less),
    _comparison("le", np.less_equal),
    _comparison("eq", np.equal),
    Function(
        "where",
        lambda condition, a, b: np.where(condition != 0, a, b),
        Choice(3, lambda y, condition, a, b: condition),
        jumps="value",
        native="vector",
        eager=lambda torch, condition, a, b: torch.where(condition != 0, a, b),
        calls={"sympy": "where({all})"},
    ),
    # At a tie these two take their first argument, as `clamp` does in torch.
    Function(
        "min",
        np.minimum,
        Choice(2, lambda y, a, b: a.apply("le", b)),
        jumps="slope",
        native="vector",
        sensitive=True,
        torch="minimum",
        aten=("fmin", "clamp_max"),
        eager=lambda torch, a, b: torch.where((a <= b) | a.isnan(), a, b),
        calls={"sympy": "minimum({all})", "torch": "torch.clamp_max({all})"},
    ),
    Function(
        "max",
        np.maximum,
        Choice(2, lambda y, a, b: b.apply("le", a)),
        jumps="slope",
        native="vector",
        sensitive=True,
        torch="maximum",
        aten=("fmax", "clamp_min", "bitwise_or"),
        eager=lambda torch, a, b: torch.where((a >= b) | a.isnan(), a, b),
        calls={"sympy": "maximum({all})", "torch": "torch.clamp_min({all})"},
    ),
    Function(
        "abs",
        np.abs,
        (lambda y, a: a.apply("sign"),),
        jumps="slope",
        bounded_slope=True,
        native="vector",
        aliases=("Abs",),
        calls={"numpy": "np.abs({0})", "sympy": "sp.Abs({0})"},
        fence="||",
    ),
    Function(
        "sign",
        np.sign,
        (None,),
        jumps="value",
        native="vector",
        sensitive=True,
        eager=lambda torch, a: torch.where(a.isnan(), a, a.sign()).detach(),
        aliases=("sgn",),
        typeset="sgn",
    ),
    Function(
        "floor",
        np.floor,
        (None,),
        jumps="value",
        native="vector",
        sensitive=True,
        eager=lambda torch, a: a.detach().floor(),
        fence="⌊⌋",
    ),
]
