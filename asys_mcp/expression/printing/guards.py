"""Keeping autograd out of a branch that is not taken.

`torch.where` sends a gradient of 0 into that branch, and 0 times an infinite slope is NaN, as for sin(z)/z
at 0. So what enters a branch passes through `only`, which keeps its value and drops the gradient at the
points where the branch is not taken. That holds for derivatives of every order.
"""

from collections.abc import Sequence

from asys_mcp.expression.written.terms import COMPARISONS, POINTWISE, SUMS, Term, make
from asys_mcp.expression.written.walks import rewrite_all, walk

_HARMLESS = (*SUMS, *COMPARISONS, "neg", "mul", "abs", "sign", "floor", "min", "max", "sin", "cos", "tanh")
"""Their slopes are finite wherever their arguments are."""


def guarded(roots: Sequence[Term]) -> list[Term]:
    def change(_: Term, term: Term) -> Term | None:
        if term.op != "where" or term.is_case:
            return None
        test, then, otherwise = term.args
        return make("where", (test, _branch(then, test, True), _branch(otherwise, test, False)))

    return rewrite_all(roots, change)


def _branch(root: Term, test: Term, taken_if: bool) -> Term:
    """What the test needs is computed at every point anyway, and an inner `where` has guards of its own."""
    outside, risky = set(walk(test)), dict[Term, Term]()

    def entering(term: Term) -> Term:
        is_fixed = term.whole or term.op in ("const", "i")
        return risky.get(term) or (term if is_fixed else make("only", (test, term), taken_if))

    for term in walk(root):
        if term.op not in POINTWISE or term.op == "where" or term.whole or term in outside:
            continue
        last = term.args[-1]
        is_polynomial = (term.op == "div" and last.value) or (term.op == "pow" and last.value in range(100))
        if not (term.op in _HARMLESS or is_polynomial) or any(arg in risky for arg in term.args):
            risky[term] = make(term.op, tuple(map(entering, term.args)))
    return risky.get(root, root)
