"""Summands that differ only in an index, gathered into one sum over that index.

This adds four kinds of term. `index` is the index, `entries` runs along one axis of a parameter, `column`
is a list of constants, and `sum` adds its argument up.
"""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from asys_mcp.expression.formula import Formula
from asys_mcp.expression.operations import COMMUTATIVE, OPERATIONS
from asys_mcp.expression.printing.terms import Term, Terms

_DEEPEST = 40
_INTERLEAVED = 4
_FEWEST_FITTED, _FEWEST_FIXED = 3, 5
_NEUTRAL = {
    ("mul", 0): 1,
    ("mul", 1): 1,
    ("add", 0): 0,
    ("add", 1): 0,
    ("sub", 1): 0,
    ("div", 1): 1,
    ("pow", 1): 1,
}

Members = tuple[int, ...]
"""The terms that stand in one place of each summand."""


def gather_series(terms: Terms, formula: Formula) -> None:
    _Gatherer(terms, formula).run([terms.of_node[node] for node in formula.outputs])
    terms.sort()


class _Gatherer:
    def __init__(self, terms: Terms, formula: Formula) -> None:
        self.terms = terms
        self.original = list(terms.all)
        self.places = [(p.name, index) for p in formula.parameters for index in np.ndindex(p.shape)]
        self.shapes: dict[int, int] = {}
        self.sizes: dict[int, int] = {}
        for position in range(len(terms.all)):
            self._describe(position)
        self._starts: dict[Members, frozenset[int] | None] = {}
        self._built: dict[tuple[Members, range], int] = {}

    def _describe(self, position: int) -> int:
        op, args, _, _ = self.terms.all[position]
        shapes = [self.shapes[arg] for arg in args]
        self.shapes[position] = hash((op, *(sorted(shapes) if op in COMMUTATIVE else shapes)))
        self.sizes[position] = min(1 + sum(self.sizes[arg] for arg in args), 10**9)
        return position

    def run(self, roots: list[int]) -> None:
        """Outer sums come first, so a sum within a summand is written out with the outer index."""
        terms = self.terms
        uses = Counter([*roots, *(arg for p in terms.reachable(roots) for arg in terms.all[p].args)])
        pending, seen = list(roots), set(roots)
        while pending:
            position = pending.pop()
            op, below, _, rows = terms.all[position]
            if op in ("add", "sub") and not rows and position < len(self.original):
                below = self._rewrite(position, sorted(self._summands(position, uses)))
            pending += set(below) - seen
            seen.update(below)

    def _summands(self, root: int, uses: Counter[int]) -> Iterator[tuple[int, bool]]:
        """Each with whether it is subtracted."""
        pending = [(root, False)]
        while pending:
            position, negative = pending.pop()
            op, args, _, _ = self.original[position]
            if op in ("add", "sub") and (
                position == root or (uses[position] == 1 and position not in self.terms.names)
            ):
                pending += [(args[1], negative != (op == "sub")), (args[0], negative)]
            else:
                yield position, negative

    def _rewrite(self, root: int, summands: list[tuple[int, bool]]) -> tuple[int, ...]:
        """Gather what can be, and return the summands that then remain."""
        runs: list[tuple[list[int], bool]] = []
        for position, negative in summands:
            recent = (run for run, sign in runs[: -_INTERLEAVED - 1 : -1] if sign == negative)
            run = next((run for run in recent if self._starts_of((run[-1], position), 0) is not None), None)
            if run is None:
                runs.append(([position], negative))
            else:
                run.append(position)
        parts = [(part, negative) for run, negative in runs for part in self._summed(tuple(run))]
        if len(parts) < len(summands):
            total, negative = parts[0]
            total = self.terms.append(Term("neg", (total,))) if negative else total
            for part, negative in parts[1:]:
                total = self.terms.append(Term("sub" if negative else "add", (total, part)))
            self.terms.all[root] = self.terms.all[total]
        return tuple(part for part, _ in parts)

    def _summed(self, run: Members) -> Members:
        for skipped in (0, 1, 2):  # The first summands of a series are often special.
            members = run[skipped:]
            starts = self._starts_of(members, 0) if len(set(members)) > 1 else None
            if starts is not None and len(members) >= (_FEWEST_FITTED if starts else _FEWEST_FIXED):
                start = min(starts, default=1)
                body = self._build(members, range(start, start + len(members)))
                return (*run[:skipped], self.terms.append(Term("sum", (body,))))
        return run

    def _starts_of(self, members: Members, depth: int) -> frozenset[int] | None:
        """The index at which their parameters start, if they have any. None if they are not of one form."""
        if members not in self._starts:
            self._starts[members] = self._find_starts(members, depth) if depth < _DEEPEST else None
        return self._starts[members]

    def _find_starts(self, members: Members, depth: int) -> frozenset[int] | None:
        rows = [self._term(member) for member in members]
        if len(set(members)) == 1 or all(row.op == "const" for row in rows):
            return frozenset()
        if all(row.op == "param" for row in rows):
            names, indices = zip(*(self.places[int(row.data)] for row in rows), strict=True)
            steps = np.unique(np.diff(indices, axis=0), axis=0) if len(set(names)) == 1 else np.empty(0)
            if len(steps) != 1 or np.abs(steps).sum() != 1 or steps.sum() != 1:
                return None
            return frozenset([indices[0][int(steps.argmax())]])
        if (split := self._split(members)) is None:
            return None
        starts: frozenset[int] = frozenset()
        for column in split[1]:
            if (found := self._starts_of(column, depth + 1)) is None:
                return None
            starts |= found
        return starts if len(starts) < 2 else None

    def _split(self, members: Members) -> tuple[str, list[Members]] | None:
        """Their common operation, and its arguments. A factor 1 that the graph has dropped is put back."""
        op, model, _, rows = self._term(max(members, key=self.sizes.__getitem__))
        if op not in OPERATIONS or rows:
            return None
        fixed = next((n for n, arg in enumerate(model) if self._term(arg).op == "const"), 0)
        neutral = _NEUTRAL.get((op, fixed)) if self._term(model[fixed]).op == "const" else None
        aligned: list[tuple[int, ...]] = []
        for member in members:
            row = self._term(member)
            if neutral is not None and (row.op != op or self.shapes[member] == self.shapes[model[1 - fixed]]):
                constant = self._describe(self.terms.intern(Term("const", data=float(neutral))))
                aligned.append((member, constant) if fixed else (constant, member))
            elif row.op != op:
                return None
            else:
                orders = (row.args, row.args[::-1]) if op in COMMUTATIVE else (row.args,)
                aligned.append(max(orders, key=lambda args: self._likeness(args, model)))
        return op, list(zip(*aligned, strict=True))

    def _term(self, position: int) -> Term:
        """As it was before any sum was gathered."""
        return (self.original if position < len(self.original) else self.terms.all)[position]

    def _likeness(self, args: tuple[int, ...], model: tuple[int, ...]) -> int:
        def owner(position: int) -> object:
            op, _, data, _ = self._term(position)
            return self.places[int(data)][0] if op == "param" else op

        pairs = zip(args, model, strict=True)
        return sum((a == b) + (self.shapes[a] == self.shapes[b]) + (owner(a) == owner(b)) for a, b in pairs)

    def _build(self, members: Members, span: range) -> int:
        terms, rows = self.terms, [self._term(member) for member in members]
        if len(set(members)) == 1:
            return members[0]
        if (members, span) not in self._built:
            if all(row.op == "const" for row in rows):
                built = self._constants([row.data for row in rows], span)
            elif all(row.op == "param" for row in rows):
                built = terms.append(Term("entries"), span, [row.data for row in rows])
            else:
                split = self._split(members)
                assert split
                built = terms.append(Term(split[0], tuple(self._build(c, span) for c in split[1])), span)
                if members[-1] in terms.names:
                    terms.names[built] = re.sub(r"_\d+$|\[.*", "", terms.names[members[-1]])
            self._built[members, span] = built
        return self._built[members, span]

    def _constants(self, values: list[float], span: range) -> int:
        """As a k + b or as a (k + b), with whole numbers where that can be, and else as a column."""
        terms = self.terms

        def apply(op: str, term: int, value: float) -> int:
            if value == _NEUTRAL[op, 1]:
                return term
            return terms.append(Term(op, (term, terms.intern(Term("const", data=value)))), span)

        with np.errstate(all="ignore"):
            slope = (np.float64(values[-1]) - values[0]) / (len(span) - 1)
            halves = np.round(2 * (values[0] / slope - span.start))
            evenly = np.allclose(values, slope * (np.array(span) + halves / 2), rtol=1e-14, atol=0)
        if not evenly or not abs(halves) < 20:
            return terms.append(Term("column"), span, values)
        index = terms.append(Term("index"), span)
        if halves % 2:
            return apply("mul", apply("add", apply("mul", index, 2.0), float(halves)), float(slope) / 2)
        return apply("mul", apply("add", index, float(halves) / 2), float(slope))
