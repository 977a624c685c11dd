"""Which unnamed terms get a definition: large shared ones, vectors, and parts of long ones."""

import math
from collections.abc import Sequence
from functools import partial

from asys_mcp.expression.printing.shown import Style
from asys_mcp.expression.written.terms import BINDERS, SUMS, Definition, Term, cases_of, define
from asys_mcp.expression.written.walks import (
    definitions_of,
    everything,
    occurrences,
    recurrences_in,
    rewrite_all,
    unfolded,
)

# Widths are rough counts of printed characters.
LINE = 72
_WORTH_SHARING = 18
_MOST_SUMMANDS = 16
_STAND_IN = 3
_LONGEST_NAME = 16

_OWN_WIDTH = {"add": 3, "sub": 3, "mul": 2, "div": 3, "neg": 1, "pow": 2, "spread": 1, "where": 14}
_OWN_WIDTH |= {"complex": 0, "item": 0, "i": 1, "input": 1, "conj": 0} | dict.fromkeys(BINDERS, 6)


def width_of(term: Term, parts: list[int], style: Style) -> int:
    """`parts` are those of its arguments. In type, a fraction is as wide as its wider half."""
    op = term.op
    if op == "const":
        return min(len(f"{term.data:g}"), 8) if math.isfinite(term.data) else 3
    if op in ("table", "variable", "use"):
        return min(len(term.data.name) or 1, _LONGEST_NAME) + sum(part + 1 for part in parts)
    if style != "program":
        if op == "div":
            return max(parts) + 2
        if op == "where":
            return max(parts[1:]) + (0 if term.args[2].is_case else parts[0] + 8)
        if op in BINDERS or op == "mul":
            return parts[-1] + (parts[0] + 1 if op == "mul" else 4)
    return _OWN_WIDTH.get(op, len(op) + 2) + sum(parts)


def broken_up(roots: Sequence[Term], style: Style) -> list[Term]:
    chosen = _chosen(roots, style)
    made: dict[Term, Term] = {}
    rows = vector_lengths(roots)

    def change(old: Term, new: Term) -> Term | None:
        if old not in chosen:
            return None
        stem = "z" if old.op == "stack" else "h" if rows[old] else "w"
        return made.setdefault(new, define(stem, new, incidental=True))

    roots = rewrite_all(roots, change)
    # What a recurrence needs cannot be computed before it, if it needs the recurrence in turn.
    sequences = [d for d in recurrences_in(roots) if d.body.is_case]
    parts = (d for each in sequences for d in definitions_of([each.body]) if each in definitions_of([d.body]))
    for part in [d for d in parts if not any(variable.is_index for variable in d.variables)]:
        roots = rewrite_all(roots, partial(_unfolding, part))
    return roots


def _unfolding(definition: Definition, _: Term, term: Term) -> Term | None:
    return unfolded(term) if term.data is definition else None


def vector_lengths(roots: Sequence[Term]) -> dict[Term, int]:
    """Of a network's vectors. Any other term has 0."""
    rows: dict[Term, int] = {}
    for term in everything(roots):
        if term.op in ("stack", "matmul", "spread"):
            rows[term] = term.data
        elif term.op == "use":
            rows[term] = rows.get(term.data.body, 0)
        elif term.op == "table":
            rows[term] = len(term.data.rows) if term.data.layer else 0
        else:
            rows[term] = 0 if term.op == "row" else max((rows[arg] for arg in term.args), default=0)
    return rows


def _is_atom(term: Term) -> bool:
    return not term.args or term.whole or term.op == "item" or (term.op == "use" and term.size == 1)


def _chosen(roots: Sequence[Term], style: Style) -> set[Term]:
    uses = occurrences(roots)
    chosen: set[Term] = set()
    recurrences = {d.body for d in recurrences_in(roots) if d.body.is_case}
    on_own_lines = {
        branch for cases, general in map(cases_of, recurrences) for _, branch in [*cases, (None, general)]
    }
    widths: dict[Term, int] = {}
    summands: dict[Term, int] = {}

    def width(term: Term) -> int:
        return _STAND_IN if term in chosen else widths[term]

    for term in everything(roots):
        op, args = term.op, term.args
        inner = [arg for arg in args if not _is_atom(arg) and not (term.is_case and arg in on_own_lines)]
        if op in ("matmul", "row"):
            chosen.update(inner)
        elif op == "use" and style == "program" and any(v.is_index for v in term.data.variables):
            # A sequence knows its members by the address of their arguments, so those must be held.
            chosen.update(arg for arg in args if arg.args and not arg.whole and arg.op != "use")
        elif op in SUMS:
            chain = [arg for arg in inner if arg.op in SUMS and arg not in chosen]
            chosen.update(arg for arg in chain if summands[arg] >= _MOST_SUMMANDS)
            if (
                args[1] in chain
                and (op == "sub" or (style == "program" and len(chain) == 2))
                and width(args[1]) > LINE
            ):
                chosen.add(args[1])  # It would stand in parentheses, where no line may end.
            summands[term] = sum(1 if arg in chosen else summands.get(arg, 1) for arg in args)
        for arg in sorted(inner, key=width, reverse=True):
            overfull = op not in SUMS and width_of(term, [*map(width, args)], style) > LINE and width(arg) > 8
            if (width(arg) > LINE // 2 if op == "stack" else overfull) and not (term.is_case and arg.is_case):
                chosen.add(arg)
        widths[term] = width_of(term, [*map(width, args)], style)
        if uses[term] > 1 and op != "spread" and not _is_atom(term) and widths[term] > _WORTH_SHARING:
            chosen.add(term)
    return chosen
