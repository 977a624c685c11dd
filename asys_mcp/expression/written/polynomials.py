"""The orthogonal polynomials of `torch.special`, as their recurrences."""

from collections.abc import Callable
from typing import Any

from asys_mcp.expression.written.terms import ONE, Definition, Term, Variable, by_cases

_N, _X = Variable("n"), Variable("x", is_index=False)

FAMILIES: dict[str, tuple[str, Callable[..., Any], Callable[..., Any]]] = {
    "chebyshev_polynomial_t": ("T", lambda x: x, lambda n, x, p, q: 2 * x * p - q),
    "chebyshev_polynomial_u": ("U", lambda x: 2 * x, lambda n, x, p, q: 2 * x * p - q),
    "hermite_polynomial_h": ("H", lambda x: 2 * x, lambda n, x, p, q: 2 * x * p - 2 * (n - 1) * q),
    "hermite_polynomial_he": ("He", lambda x: x, lambda n, x, p, q: x * p - (n - 1) * q),
    "legendre_polynomial_p": ("P", lambda x: x, lambda n, x, p, q: ((2 * n - 1) * x * p - (n - 1) * q) / n),
    "laguerre_polynomial_l": (
        "L",
        lambda x: 1 - x,
        lambda n, x, p, q: ((2 * n - 1 - x) * p - (n - 1) * q) / n,
    ),
}
"""The letter, the member of degree 1, and that of degree n from the two before it.

The tracer uses them too.
"""


def polynomial(family: str, degree: Term, argument: Term) -> Term:
    letter, first, step = FAMILIES[family]
    n, x = _N.term, _X.term
    members = Definition(letter, (_N, _X), ONE)
    members.body = by_cases(
        n, [(0, ONE), (1, first(x))], step(n, x, members.at(n - 1, x), members.at(n - 2, x))
    )
    return members.at(degree, argument)
