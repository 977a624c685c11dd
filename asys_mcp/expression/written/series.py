"""Summands that were written out, or nested by Horner's rule, gathered into one sum over an index."""

from collections.abc import Sequence

from asys_mcp.expression.written.alike import Likeness
from asys_mcp.expression.written.sums import added, factors, multiplied, summands
from asys_mcp.expression.written.terms import (
    ONE,
    SUMS,
    ZERO,
    Term,
    Variable,
    apply,
    cases_of,
    lift,
    multiples,
    table_in,
)
from asys_mcp.expression.written.walks import (
    bodies_of,
    definitions_of,
    rewrite_all,
    rewritten,
    substituted,
    unfolded,
    walk,
)

_INTERLEAVED = 4
_FEWEST_FITTED, _FEWEST_FIXED = 3, 5
_HIGHEST_DEGREE = 100
_LARGEST_COEFFICIENT, _LARGEST_POLYNOMIAL = 12, 3000
_MOST_SUMMANDS = 8000
"""In all, that are compared. What comes after stays written out, so that printing ends in time."""


def with_series(roots: Sequence[Term]) -> list[Term]:
    """The bodies of definitions are changed in place."""
    gatherer = _Gatherer()
    for _ in range(2):  # The coefficients may be polynomials too.
        roots = gatherer.unnested(roots)
    ends = _ends(roots)
    roots = rewrite_all(roots, lambda old, new: gatherer.gathered(new) if old in ends else None)
    return rewrite_all(rewrite_all(roots, _double_series), _renumbered)


def _ends(roots: Sequence[Term]) -> dict[Term, None]:
    """The terms that are no mere beginning of a longer sum, the outermost first."""
    bodies = bodies_of(roots)
    terms = walk(*bodies)
    ends = {*bodies, *(arg for term in terms if term.op not in SUMS for arg in term.args)}
    return dict.fromkeys(term for term in reversed(terms) if term in ends)


def _renumbered(_: Term, term: Term) -> Term | None:
    """A sum is numbered as its parameters are, if that is shorter."""
    if term.op != "sum":
        return None
    k, start, stop, body = term.args
    for subscript in _subscripts(body, k.data)[:1]:
        slope = multiples(subscript).get(k, 0)
        shift = subscript - slope * k
        if abs(slope) == 1 and shift.op == "const":
            limits = (start + shift, stop + shift) if slope > 0 else (shift - stop + 1, shift - start + 1)
            other = apply("sum", k, *limits, substituted(body, {k.data: slope * (k - shift)}))
            return other if other.size < term.size + ((start.value or 0) < 0) else None
    return None


def _subscripts(body: Term, index: Variable) -> list[Term]:
    """Those of parameters that depend on the index."""
    items = (term for term in walk(body) if term.op == "item" and index in term.args[1].free)
    return [item.args[1] for item in items if (table := table_in(item)) is None or table.fitted]


def _double_series(_: Term, term: Term) -> Term | None:
    """The sum of f_j times that of c_jk g_k is one sum over j and k."""
    if term.op != "sum" or term.args[3].op != "mul":
        return None
    coefficient, powers = factors(term.args[3])
    inner = [base for base in powers if base.op == "sum"]
    if len(inner) != 1 or powers.pop(inner[0]) is not ONE:
        return None
    index, start, stop, body = inner[0].args
    outer = multiplied(coefficient, powers)
    is_double = any(t.op == "item" and {index.data, term.args[0].data} <= t.free for t in walk(body))
    if not is_double or index.data in outer.free:
        return None
    return apply("sum", *term.args[:3], apply("sum", index, start, stop, body * outer))


class _Gatherer:
    def __init__(self) -> None:
        self._summands = 0
        self._indices = [Variable(letter) for letter in "kjn"]
        self._likenesses: dict[tuple[Variable, int], Likeness] = {}

    def _likeness(self, index: Variable, start: int = 0) -> Likeness:
        return self._likenesses.setdefault((index, start), Likeness(index, start))

    def unnested(self, roots: Sequence[Term]) -> list[Term]:
        sums: dict[Term, Term] = {}
        within: set[Term] = set()
        for term in _ends(roots):
            is_likely = term.op in (*SUMS, "mul") and not term.whole and term.size < _LARGEST_POLYNOMIAL
            if is_likely and term not in within and (total := self._horner(term)):
                sums[term] = total
                within.update(walk(term))
        return rewrite_all(roots, lambda old, _: sums.get(old))

    def _horner(self, old: Term) -> Term | None:
        nested = summands(old)
        expanded = [each for part in nested for each in _expanded(part) or [part]]
        if len(expanded) == len(nested):
            return None
        total = added(self._gathered(expanded))
        is_one_sum = len(summands(total)) <= len(nested) and len(summands(total)) < len(expanded)
        return total if is_one_sum and total.size <= old.size + 3 else None

    def gathered(self, term: Term) -> Term | None:
        if term.op not in SUMS or term.whole:
            return None
        parts = summands(term)
        gathered = self._gathered(parts)
        return added(gathered) if len(gathered) < len(parts) else None

    def _gathered(self, parts: list[Term]) -> list[Term]:
        """Sums of sums are gathered in turn, each with an index of its own."""
        self._summands += len(parts)
        if self._summands > _MOST_SUMMANDS:
            return parts
        taken = {t.data for t in walk(*parts) if t.op == "variable"}
        probe = self._likeness(Variable("k"))
        for k, part in enumerate(parts):
            sign, total = (-1, part.args[0]) if part.op == "neg" else (1, part)
            if total.op == "sum" and total.args[1].op == total.args[2].op == "const":
                parts = _widened(parts, k, sign, total, probe)
        for index in (index for index in self._indices if index not in taken):
            before = parts = [part for part in parts if part is not ZERO]
            for run in self._runs(parts, index):
                parts = self._summed(parts, run, index, probe)
            if parts == before:
                break
        return [part for part in parts if part is not ZERO]

    def _runs(self, parts: list[Term], index: Variable) -> list[list[int]]:
        """They are sought from the end, since the first terms of a series are often special."""
        law = self._likeness(index).law
        runs: list[list[int]] = []
        for k in reversed(range(len(parts))):
            for run in runs[: -_INTERLEAVED - 1 : -1]:
                members = (parts[k], *(parts[j] for j in run[:3]))
                if parts[k] is not members[1] and law(members[:2]) and law(members):
                    run.insert(0, k)
                    break
            else:
                runs.append([k])
        return sorted((run for run in runs if len(run) > 1), key=len, reverse=True)

    def _summed(self, parts: list[Term], run: list[int], index: Variable, probe: Likeness) -> list[Term]:
        """The parts with one sum for the run, and zeros where its other members stood."""
        members = tuple(parts[k] for k in run if parts[k] is not ZERO)
        body = self._likeness(index).law(members) if len(members) > 1 else None
        if body is None:
            return parts
        bodies = [body, *(definition.body for definition in definitions_of([body]))]
        subscripts = [multiples(subscript) for each in bodies for subscript in _subscripts(each, index)]
        if not subscripts and any(t.op == "pow" and t.args[1].op == "item" for t in walk(body)):
            return parts
        if subscripts and subscripts[0].get(index.term, 0) < 0 and run[0] < run[-1]:
            return self._summed(parts, run[::-1], index, probe)
        start = int(subscripts[0].get(ONE, 0) // subscripts[0].get(index.term, 1)) if subscripts else 1
        if (body := self._likeness(index, max(start, 0)).law(members)) is None:
            return parts
        start = max(start, 0)
        sign, body = (-1, body.args[0]) if body.op == "neg" else (1, body)
        total = apply("sum", index.term, lift(start), lift(start + len(members)), body)
        others = [ZERO if k in run else part for k, part in enumerate(parts)]
        others = _widened(others, min(run), sign, total, probe)
        gone = [old for old, new in zip(parts, others, strict=True) if old is not new]
        is_shorter = total.size <= sum(1 + part.size for part in gone)
        return (
            others if is_shorter and len(gone) >= (_FEWEST_FITTED if subscripts else _FEWEST_FIXED) else parts
        )


def _widened(parts: list[Term], place: int, sign: int, total: Term, probe: Likeness) -> list[Term]:
    """Put the sum in its place, and let it take in the parts that continue it, which become zeros."""
    parts = [ZERO if k == place else part for k, part in enumerate(parts)]
    index, start, stop, body = total.args
    limits = [start, stop]
    for side in (0, 1):
        while True:
            beyond = sign * substituted(body, {index.data: limits[side] + (side - 1)})
            forms = {beyond, *rewritten([beyond], _starting_value)} - {ZERO}
            near = sorted(
                (k for k, part in enumerate(parts) if part is not ZERO), key=lambda k: abs(k - place)
            )
            found = next((k for k in near[:16] if any(probe.same(form, parts[k]) for form in forms)), None)
            if found is None:
                break
            parts[found] = ZERO
            limits[side] += 2 * side - 1
    parts[place] = sign * apply("sum", index, *limits, body)
    return parts


def _starting_value(_: Term, term: Term) -> Term | None:
    """T_1 as x, where a recurrence starts."""
    if term.op == "use" and term.data.body.is_case:
        values = dict(zip(term.data.variables, term.args, strict=True))
        if any(substituted(test, values) is ONE for test, _ in cases_of(term.data.body)[0]):
            return unfolded(term)
    return None


def _expanded(part: Term) -> list[Term]:
    """Multiply x (a + x (b + ...)) out, as far as the multiplier comes again and one summand nests."""
    done: list[Term] = []
    number, outer = 1.0, dict[Term, Term]()

    def scaled(term: Term) -> Term:
        coefficient, own = factors(term)
        return multiplied(
            lift(number * coefficient.data), own | {b: own.get(b, ZERO) + e for b, e in outer.items()}
        )

    while len(done) < _HIGHEST_DEGREE and (nesting := _nesting(part)):
        coefficient, multiplier, inner = nesting
        deeper = [each for each in inner if multiplier.keys() <= factors(each)[1].keys()]
        others = [*inner]
        others.remove(deeper[-1])
        if any(each.size > deeper[-1].size / 2 > _LARGEST_COEFFICIENT for each in others):
            return []  # As in a recurrence of three terms.
        number *= coefficient
        outer |= {base: outer.get(base, ZERO) + exponent for base, exponent in multiplier.items()}
        done += map(scaled, others)
        part = deeper[-1]
    return [*done, scaled(part)] if done else []


def _nesting(part: Term) -> tuple[float, dict[Term, Term], list[Term]] | None:
    """The number and the multiplier before a sum, and its summands by size, if the multiplier comes again."""
    coefficient, powers = factors(part)
    for inner in (base for base, exponent in powers.items() if base.op in SUMS and exponent is ONE):
        multiplier = {base: exponent for base, exponent in powers.items() if base is not inner}
        nested = sorted(summands(inner), key=lambda each: each.size)
        if multiplier and any(multiplier.keys() <= factors(each)[1].keys() for each in nested):
            return coefficient.data, multiplier, nested
    return None
