"""Sums and products: over an index, and as lists of summands and factors."""

import functools
import itertools
from collections.abc import Iterable

from asys_mcp.expression.written.terms import ONE, SUMS, ZERO, Term, Variable, apply, lift, multiples
from asys_mcp.expression.written.walks import replaced, substituted, walk

_MOST_PIECES = 64
_MOST_SUMMANDS = 5000
_MOST_TESTS = 8000
_LARGEST_PRODUCT = 10_000


def summands(term: Term) -> list[Term]:
    """Each with its sign."""
    found: list[Term] = []
    pending = [(term, False)]
    while pending:
        if len(found) > _MOST_SUMMANDS:  # Shared parts can double their number at every step.
            return [term]
        part, negative = pending.pop()
        if part.op in SUMS and not part.whole:
            pending += [(part.args[1], negative != (part.op == "sub")), (part.args[0], negative)]
        else:
            found.append(-part if negative else part)
    return found


def added(parts: Iterable[Term]) -> Term:
    return functools.reduce(lambda a, b: a - b.args[0] if b.op == "neg" else a + b, parts, ZERO)


def limits_of(binder: Term) -> tuple[list[tuple[Term, ...]], Term]:
    """The index, start and stop of a sum and of the sums directly within it, and the innermost body."""
    limits, body = [binder.args[:3]], binder.args[3]
    while body.op == binder.op != "logsumexp":
        limits, body = [*limits, body.args[:3]], body.args[3]
    return limits, body


def factors(term: Term) -> tuple[Term, dict[Term, Term]]:
    """The numerical coefficient, and the exponent of each other factor."""
    coefficient, powers = ONE, dict[Term, Term]()
    pending = [term]
    while pending:
        part = pending.pop()
        if part.op == "mul" and not part.whole and part.size < _LARGEST_PRODUCT:
            pending += part.args[::-1]
        elif part.op == "neg":
            coefficient = -coefficient
            pending.append(part.args[0])
        elif part.op == "const":
            coefficient = lift(coefficient.data * part.data)
        else:
            is_power = part.op == "pow" and (part.args[1].whole or part.args[1].op == "const")
            base, exponent = part.args if is_power else (part, ONE)
            powers[base] = powers.get(base, ZERO) + exponent
    return coefficient, powers


def multiplied(coefficient: Term, powers: dict[Term, Term]) -> Term:
    product = functools.reduce(Term.__mul__, (base**exponent for base, exponent in powers.items()), ONE)
    return coefficient * product


def times_power(term: Term, base: Term, exponent: Term) -> Term:
    """The product, in which x times x^k is x^(k + 1)."""
    coefficient, powers = factors(term)
    if base not in powers:
        return term * base**exponent
    return multiplied(coefficient, powers | {base: powers[base] + exponent})


def over(op: str, index: Variable, start: Term, stop: Term, body: Term) -> Term:
    """A `sum`, `product` or `logsumexp`, in pieces wherever the body chooses by the index."""
    if op == "sum" and body.is_case and (narrower := _narrowed(index, start, stop, body)):
        return over(op, index, *narrower)
    if op != "logsumexp" and index not in body.free:
        return (stop - start) * body if op == "sum" else body ** (stop - start)
    if (stop - start) is ONE:
        return substituted(body, {index: start})
    if op != "logsumexp" and start.value is not None and stop.value is not None:
        values = range(int(start.data), int(stop.data))
        body = _without_idle_limits(index, values, body)
        if found := _in_pieces(op, index, values, body) or _in_two(op, index, values, body):
            return found
    return apply(op, index.term, start, stop, body)


def _narrowed(index: Variable, start: Term, stop: Term, body: Term) -> tuple[Term, Term, Term] | None:
    """Limits in place of a test such as j + k <= n."""
    test, then, otherwise = body.args
    if test.op not in ("lt", "le") or ZERO not in (then, otherwise):
        return None
    margin = test.args[1] - test.args[0] - (test.op == "lt")  # The test holds where this is not negative.
    margin, body = (margin, then) if otherwise is ZERO else (-1 - margin, otherwise)
    slope = multiples(margin).get(index.term, 0)
    rest = margin - slope * index.term
    if abs(slope) != 1 or index in rest.free:
        return None
    return (
        (apply("max", start, -rest), stop, body) if slope > 0 else (start, apply("min", stop, rest + 1), body)
    )


def _without_idle_limits(index: Variable, values: range, body: Term) -> Term:
    """min(n, n - k) is n - k for every k from 0 on."""
    winners = {}
    for term in walk(body):
        if term.op in ("min", "max") and term.whole and term.free == {index} and len(values) < _MOST_TESTS:
            for arg in term.args:
                if all(substituted(term - arg, {index: lift(k)}) is ZERO for k in values):
                    winners[term] = arg
    return replaced(body, winners)


def _in_pieces(op: str, index: Variable, values: range, body: Term) -> Term | None:
    tests = list(dict.fromkeys(t.args[0] for t in walk(body) if t.is_case and t.args[0].free == {index}))
    if not tests or len(values) * len(tests) > _MOST_TESTS:
        return None
    outcomes = {k: tuple(substituted(test, {index: lift(k)}) for test in tests) for k in values}
    runs = [list(run) for _, run in itertools.groupby(values, outcomes.get)]
    if any(outcome.op != "const" for k in values for outcome in outcomes[k]):
        return None
    if len(runs) > min(len(tests) + 2, _MOST_PIECES):  # As with a test of parity.
        return None
    pieces = [
        over(
            op,
            index,
            lift(run[0]),
            lift(run[-1] + 1),
            replaced(body, dict(zip(tests, outcomes[run[0]], strict=True))),
        )
        for run in runs
    ]
    return added(pieces) if op == "sum" else functools.reduce(Term.__mul__, pieces, ONE)


def _in_two(op: str, index: Variable, values: range, body: Term) -> Term | None:
    """A sum over a flattened matrix is one over its rows and its columns."""
    for term in walk(body):
        width = term.args[1].value if term.op == "mod" and term.args[0] is index.term else None
        if width and width > 1 and not values.start and not values.stop % width:
            row, column = Variable("j"), Variable("k")
            parts = {
                term: column.term,
                apply("floordiv", *term.args): row.term,
                index.term: width * row.term + column.term,
            }
            inner = over(op, column, ZERO, lift(width), replaced(body, parts))
            return over(op, row, ZERO, lift(values.stop // width), inner)
    return None
