"""Clenshaw's way of adding up a Chebyshev series, as the series that it is.

From b_n = b_(n+1) = 0 and b_k = c_k + 2 x b_(k+1) - b_(k+2), the sum of c_k T_k(x) over k >= 1 is
x b_1 - b_2, and that over k >= 0 is b_0 - x b_1.
"""

from collections.abc import Sequence

from asys_mcp.expression.written.alike import Likeness
from asys_mcp.expression.written.polynomials import polynomial
from asys_mcp.expression.written.sums import added, factors, multiplied, over, summands
from asys_mcp.expression.written.terms import ONE, SUMS, ZERO, Term, Variable, cases_of, lift, multiples
from asys_mcp.expression.written.walks import rewrite_all, substituted, uses_in


def with_chebyshev_sums(roots: Sequence[Term]) -> list[Term]:
    return rewrite_all(roots, lambda _, term: _series(term) if term.op in SUMS and not term.whole else None)


def _series(term: Term) -> Term | None:
    parts = summands(term) if term.size < 100 else []
    same = Likeness(Variable("k")).same
    for use in (use for use in uses_in(*parts) if use.args and use.args[0] is ONE):
        if (found := _clenshaw(use)) is None:
            continue
        index, stop, x, coefficient = found
        b = [use.data.at(lift(k), *use.args[1:]) for k in range(3)]
        for start, wanted in ((ONE, [x * b[1], -b[2]]), (ZERO, [b[0], -(x * b[1])])):
            rest = [part for part in parts if not any(same(part, each) for each in wanted)]
            if len(rest) == len(parts) - 2:
                body = coefficient * polynomial("chebyshev_polynomial_t", index.term, x)
                return added([*rest, over("sum", index, start, stop, body)])
    return None


def _clenshaw(use: Term) -> tuple[Variable, Term, Term, Term] | None:
    """The index, n, x and c_k, if this is such a recurrence."""
    sequence = use.data
    k = sequence.variables[0].term
    body = substituted(sequence.body, dict(zip(sequence.variables[1:], use.args[1:], strict=True)))
    starts, general = cases_of(body)
    if len(starts) != 2 or any(test.op != "eq" or value is not ZERO for test, value in starts):
        return None
    differences = [test.args[1] - test.args[0] for test, _ in starts]
    ends = [k + difference * multiples(-difference).get(k, 0) for difference in differences]
    if ends[0] - ends[1] is not ONE or k.data in ends[1].free:
        return None
    near, far = (sequence.at(k + step, *use.args[1:]) for step in (1, 2))
    parts = summands(general)
    linear = [factors(part) for part in parts if factors(part)[1].get(near) is ONE]
    rest = [part for part in parts if sequence not in {each.data for each in uses_in(part)}]
    if -far not in parts or len(linear) != 1 or len(rest) != len(parts) - 2:
        return None
    twice, powers = linear[0]
    x = multiplied(twice / 2, {base: exponent for base, exponent in powers.items() if base is not near})
    return None if k.data in x.free else (k.data, ends[1], x, added(rest))
