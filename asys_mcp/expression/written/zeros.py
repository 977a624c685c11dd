"""Leave out what parameters that are fixed at 0 remove."""

from collections.abc import Sequence, Set

from asys_mcp.expression.written.sums import added, limits_of, over
from asys_mcp.expression.written.terms import ZERO, Term, lift, rows_of, table_in
from asys_mcp.expression.written.tidy import tidied
from asys_mcp.expression.written.walks import (
    copied,
    length_of,
    rewrite_all,
    rewritten,
    substituted,
    unfolded,
)

_MOST_STEPS, _DEEPEST = 5000, 40


def without_zeros(roots: Sequence[Term], zeros: Set[int]) -> list[Term]:
    """A copy, in which a sum with few terms left is written out if the formula is then no longer."""
    forms = [tidied(rewrite_all(copied(roots), _Pruner(zeros, always).change)) for always in (True, False)]
    return min([*forms, copied(roots)], key=length_of)


def _summed(limits: list[tuple[Term, ...]], body: Term) -> Term:
    for index, start, stop in reversed(limits):
        body = over("sum", index.data, start, stop, body)
    return body


class _Pruner:
    def __init__(self, zeros: Set[int], always: bool) -> None:
        self._zeros, self._always, self._steps = zeros, always, _MOST_STEPS
        self._known: dict[Term, Term | None] = {}
        self._depth = 0

    def change(self, _: Term, term: Term) -> Term | None:
        out = self._written_out(_, term)
        if out and (self._always or out.size <= term.size):
            return out
        return self._narrowed(term) if out and term.op == "sum" else None

    def _narrowed(self, total: Term) -> Term:
        """Without the zeros at the ends of each index's range."""
        limits, body = limits_of(total)
        if any(end.op != "const" for limit in limits for end in limit[1:]):
            return total
        for k, (index, start, stop) in enumerate(limits):
            rest = _summed([*limits[:k], *limits[k + 1 :]], body)
            members = (
                substituted(rest, {index.data: lift(n)}) for n in range(int(start.data), int(stop.data))
            )
            found = rewritten(list(members), self._written_out)
            kept = [start.data + n for n, member in enumerate(found) if member is not ZERO] or [start.data]
            limits[k] = index, lift(kept[0]), lift(kept[-1] + 1)
        return _summed(limits, body)

    def _written_out(self, _: Term, term: Term) -> Term | None:
        if table := table_in(term):
            return ZERO if table.fitted and rows_of(term) in self._zeros else None
        is_closed = term.op in ("sum", "use") and term.args and not term.free
        if not is_closed or self._steps < 0 or not self._meets_zeros(term):
            return None
        if term not in self._known:
            self._depth += 1
            self._known[term] = self._members(term) if self._depth < _DEEPEST else None
            self._depth -= 1
        return self._known[term]

    def _members(self, term: Term) -> Term | None:
        if term.op == "use":
            parts = [unfolded(term)]
        else:
            index, start, stop, body = term.args
            count = (stop - start).value or 0
            numbers = range(int(count)) if start.op == "const" and count <= self._steps else ()
            parts = [substituted(body, {index.data: lift(start.data + k)}) for k in numbers]
        self._steps -= len(parts)
        return added(rewritten(parts, self._written_out)) if parts else None

    def _meets_zeros(self, term: Term) -> bool:
        """By way of its own variables. A definition without any is pruned where it stands."""
        pending, seen = [term], {term}
        for each in pending:
            if (
                each.op == "table"
                and each.data.fitted
                and any(v in self._zeros for _, v in each.data.entries())
            ):
                return True
            inner = [*each.args, *([each.data.body] if each.op == "use" and each.args else [])]
            pending += [other for other in inner if other not in seen]
            seen.update(inner)
        return False
