"""Special functions, whose values come from SciPy."""

import math

from asys_mcp.expression.functions.record import Function, SciPy
from asys_mcp.expression.functions.slopes import Expr


def _bell(a: Expr) -> Expr:
    return a.lift(2 / math.sqrt(math.pi)) * (-(a * a)).apply("exp")


RECORDS = [
    Function("erf", SciPy("erf"), (lambda y, a: _bell(a),), native="libm"),
    Function("erfc", SciPy("erfc"), (lambda y, a: -_bell(a),), native="libm"),
    Function(
        "lgamma",
        SciPy("gammaln"),
        (lambda y, a: a.lift(0).apply("polygamma", a),),
        native="libm",
        in_problems=False,
        calls={"sympy": "sp.log(sp.Abs(sp.gamma({0})))"},
    ),
    Function(
        "polygamma",
        SciPy("polygamma"),
        (None, lambda y, order, a: (order + 1).apply("polygamma", a)),
        orders=range(9),
        eager=lambda torch, order, a: torch.polygamma(int(order[0]), a),
        in_problems=False,
    ),
]
