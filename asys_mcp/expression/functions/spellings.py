"""What people call the special functions, in `problem.yaml` and in `asys_mcp.special`.

SymPy's names come first, then those of SciPy and torch. Each is an expression in the records.
"""

import math
from collections.abc import Callable
from functools import partial

from asys_mcp.errors import AsysError
from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.functions.bessel import bessel_zero
from asys_mcp.expression.functions.slopes import Expr

Forms = dict[int, Callable[..., Expr]]
"""What a name means with each number of arguments."""


def _record(op: str, first: Expr, *others: Expr) -> Expr:
    return first.apply(op, *others)


def _of_order(function: Callable[[Expr, Expr], Expr], order: int) -> Forms:
    return {1: lambda x: function(x.lift(order), x)}


def _ive(order: Expr, x: Expr) -> Expr:
    """exp(-|x|) I(order, x). At 0 it has the derivatives from the right, which a radius needs."""
    size = x.apply("max", -x)
    value = order.apply("besseli_scaled", size)
    if order.constant is not None and order.constant % 2 == 0:
        return value
    return x.apply("lt", 0).apply("where", (order * math.pi).apply("cos") * value, value)


def _lambert(x: Expr, branch: Expr) -> Expr:
    if branch.constant not in (0, -1):
        raise AsysError("`LambertW` has two real branches. Give the number 0 or -1 as its second argument.")
    return x.apply("LambertW_lower" if branch.constant else "LambertW")


def _polylog(order: Expr, x: Expr) -> Expr:
    if order.constant != 2:
        raise AsysError(
            "Of the polylogarithms only the dilogarithm is known here. Write `polylog(2, z)`, or a few terms "
            "of the series."
        )
    return x.apply("dilog")


def _zero(of_slope: bool, order: Expr, number: Expr) -> Expr:
    if order.constant is None or number.constant is None:
        raise AsysError(
            "A Bessel zero needs a fixed order and number, as in `besseljzero(0, 3)`. Make a zero that "
            "varies an unknown, with the condition that the function vanishes there."
        )
    return order.lift(bessel_zero(order.constant, number.constant, of_slope))


def _spellings() -> dict[str, Forms]:
    names: dict[str, Forms] = {}
    for function in FUNCTIONS.values():
        if not function.in_torch or (function.mpmath and not function.in_sympy):
            forms: Forms = {function.arity: partial(_record, function.name)}
            names |= dict.fromkeys((function.name, *function.aliases), forms)
    names["LambertW"][2] = _lambert
    names["elliptic_e"][2] = names["elliptic_e_incomplete"][2]
    names["elliptic_pi"][2] = lambda n, m: n.apply("elliptic_pi", math.pi / 2, m)
    names["E1"] = names["exp1"] = _of_order(names["expint"][2], 1)
    names |= {
        "ive": {2: _ive},
        "polylog": {2: _polylog},
        "spence": {1: lambda x: (1 - x).apply("dilog")},
        "besseljzero": {2: partial(_zero, False)},
        "besseljprimezero": {2: partial(_zero, True)},
    }
    for n in (0, 1):
        for letter in "jyik":
            in_torch = f"{'modified_' * (letter in 'ik')}bessel_{letter}{n}"
            forms = _of_order(names[f"bessel{letter}"][2], n)
            names |= dict.fromkeys((f"{letter.upper()}{n}", f"{letter}{n}", in_torch), forms)
        names[f"i{n}e"] = _of_order(_ive, n)
        names[f"k{n}e"] = names[f"scaled_modified_bessel_k{n}"] = _of_order(names["kve"][2], n)
    names["spherical_bessel_j0"] = _of_order(names["spherical_jn"][2], 0)
    return names


SPELLINGS = _spellings()


def spell(name: str, *arguments: Expr) -> Expr:
    forms = SPELLINGS[name]
    if len(arguments) not in forms:
        raise AsysError(
            f"`{name}` takes {' or '.join(map(str, sorted(forms)))} arguments, and has {len(arguments)}. An "
            "order comes first, as in `besselj(0, x)`, and an elliptic parameter last, as in `sn(u, m)`."
        )
    return forms[len(arguments)](*arguments)


def wrong_order(op: str) -> str:
    """The end of a message on a first argument that is not among the record's `orders`."""
    orders = FUNCTIONS[op].orders
    assert orders is not None
    return (
        f"needs a fixed whole number from {orders[0]} to {orders[-1]} as its first argument, so that cannot "
        "vary or be fitted. Give such a number."
    )
