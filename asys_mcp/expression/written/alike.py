"""One term with an index, for several that differ only in their numbers and subscripts."""

import re
from collections import Counter
from collections.abc import Sequence

from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.written.progressions import listed, progression
from asys_mcp.expression.written.sums import added, factors, multiplied, summands
from asys_mcp.expression.written.terms import (
    BINDERS,
    ONE,
    POINTWISE,
    SUMS,
    ZERO,
    Term,
    Variable,
    apply,
    define,
    lift,
    multiples,
)
from asys_mcp.expression.written.walks import substituted

_DEEPEST = 40

Members = tuple[Term, ...]
"""The terms that stand in one place of each summand."""


def stem(name: str) -> str:
    """A name without the number or the index that tells it from its like."""
    return re.sub(r"_\d+$|\[.*", "", name)


class Likeness:
    def __init__(self, index: Variable, start: int = 0) -> None:
        self.index, self._start = index, start
        self._laws: dict[Members, Term | None] = {}
        self._depth = 0

    def same(self, a: Term, b: Term) -> bool:
        """But for the order of factors and summands."""
        law = self.law((a, b))
        return law is not None and self.index not in law.free

    def law(self, members: Members) -> Term | None:
        if len(set(members)) == 1:
            return members[0]
        if members not in self._laws:
            self._depth += 1
            self._laws[members] = self._find(members) if self._depth < _DEEPEST else None
            self._depth -= 1
        return self._laws[members]

    def _laws_of(self, rows: Sequence[Sequence[Term]]) -> list[Term] | None:
        """One for each column."""
        if len({len(row) for row in rows}) > 1:
            return None
        laws = []
        for column in zip(*rows, strict=True):
            if (law := self.law(column)) is None:
                return None
            laws.append(law)
        return laws

    def _find(self, members: Members) -> Term | None:
        ops = {member.op for member in members}
        if ops == {"const"}:
            numbers = [member.data for member in members]
            law = progression(numbers, self.index.term, self._start)
            if law or all(abs(number) in (0, 1) for number in numbers):
                return law
            return listed("kappa", [0] * self._start + numbers, self.index.term)
        if all(member.whole for member in members):
            return self._integers(members)
        if "div" in ops:
            parts = self._laws_of([m.args if m.op == "div" else (m, ONE) for m in members])
            if parts or "neg" not in ops:
                return (parts and apply("div", *parts)) or None
        products = [factors(member) for member in members]
        if any(list(powers) != [member] for member, (_, powers) in zip(members, products, strict=True)):
            return self._products(products)
        if not ops.isdisjoint(SUMS) and (found := self._sums(members)):
            return found
        return self._alike(members) if len(ops) == 1 else None

    def _integers(self, members: Members) -> Term | None:
        rows, total = [multiples(member) for member in members], ZERO
        for part in dict.fromkeys(part for row in rows for part in row):
            law = progression([row.get(part, 0) for row in rows], self.index.term, self._start)
            if law is None:
                return None
            total += law * part
        return total

    def _products(self, products: list[tuple[Term, dict[Term, Term]]]) -> Term | None:
        """A factor that several share may be missing from some: it has the exponent 0 there."""
        counts = Counter(base for _, powers in products for base in powers)
        shared = {base for base, count in counts.items() if 2 * count > len(products)}
        rows = [sorted((base for base in powers if base not in shared), key=_kind) for _, powers in products]
        coefficient, bases = self.law(tuple(c for c, _ in products)), self._laws_of(rows)
        if coefficient is None or bases is None:
            return None
        laws = dict(zip(rows[-1], bases, strict=True))
        powers: dict[Term, Term] = {}
        for base in dict.fromkeys([*products[-1][1], *(base for base in counts if base in shared)]):
            own = [base] * len(rows) if base in shared else [row[rows[-1].index(base)] for row in rows]
            exponent = self.law(tuple(p.get(each, ZERO) for (_, p), each in zip(products, own, strict=True)))
            if exponent is None or (exponent.op == "item" and counts[base] < len(rows) and base in shared):
                return None
            powers[laws.get(base, base)] = powers.get(laws.get(base, base), ZERO) + exponent
        return multiplied(coefficient, powers)

    def _sums(self, members: Members) -> Term | None:
        rows = [summands(member) for member in members]
        if any(member.op in SUMS and row == [member] for member, row in zip(members, rows, strict=True)):
            return None
        offset = self.law(tuple(lift(sum(part.value or 0 for part in row)) for row in rows))
        rows = [[part for part in row if part.op != "const"] for row in rows]
        parts = self._laws_of(rows) or self._laws_of([sorted(row, key=_kind) for row in rows])
        if offset is None or not parts:
            return None
        return added([offset, *parts] if offset is ONE else [*parts, offset])

    def _alike(self, members: Members) -> Term | None:
        first = members[0]
        rows = [member.args for member in members]
        if first.op in BINDERS:
            rows = [
                (first.args[0], *row[1:3], substituted(row[3], {row[0].data: first.args[0]})) for row in rows
            ]
        elif first.op == "use" and len({member.data for member in members}) > 1:
            names = {stem(member.data.name) for member in members}
            body = None if any(rows) or len(names) > 1 else self.law(tuple(m.data.body for m in members))
            return body and define(names.pop(), body, first.data.incidental)
        elif first.op not in (*POINTWISE, "item", "use"):
            return None
        args = self._laws_of(rows)
        if args is None:
            return None
        indices = args[1:] if first.op == "item" else args[:3] if first.op in BINDERS else []
        if first.op == "use":
            indices = [arg for arg, v in zip(args, first.data.variables, strict=True) if v.is_index]
        if first.op in FUNCTIONS and FUNCTIONS[first.op].orders and args[0].op != "const":
            return None
        if any(not index.whole or "item" in {p.op for p in multiples(index)} for index in indices):
            return None
        return apply(first.op, *args, data=first.data)


def _kind(term: Term) -> tuple[str, str]:
    while term.op in ("item", "neg"):
        term = term.args[0]
    return term.op, stem(getattr(term.data, "name", ""))
