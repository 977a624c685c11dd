"""Take from definitions the variables that they do not need, and merge those that say the same."""

from collections.abc import Sequence
from dataclasses import replace

from asys_mcp.expression.written.terms import BINDERS, Definition, Term, Variable, define, make
from asys_mcp.expression.written.walks import definitions_of, everything, rewrite_all, substituted, walk

_VARIES = make("varies")


def merged(roots: Sequence[Term]) -> list[Term]:
    """Each call of a helper made definitions of its own. Two are one if nothing tells them apart."""
    definitions = definitions_of(roots)
    numbers: dict[object, int] = {}
    kinds = {d: numbers.setdefault((d.name, d.variables), len(numbers)) for d in definitions}
    count = 0
    while count < (count := len(set(kinds.values()))) < len(definitions):
        shapes: dict[Term, int] = {}
        for definition in definitions:
            for term in (term for term in walk(definition.body) if term not in shapes):
                data = kinds[term.data] if term.op == "use" else term.data
                shapes[term] = numbers.setdefault((term.op, data, *map(shapes.get, term.args)), len(numbers))
            kinds[definition] = numbers.setdefault((kinds[definition], shapes[definition.body]), len(numbers))
    first = {kinds[definition]: definition for definition in sorted(definitions, key=lambda d: -d.rank)}
    return rewrite_all(
        roots, lambda _, t: make("use", t.args, first[kinds[t.data]]) if t.op == "use" else None
    )


def with_sole_values(roots: Sequence[Term]) -> list[Term]:
    """A variable that always gets the same value is replaced by it, so a helper used once is no function."""
    definitions = definitions_of(roots)
    bodies = [*((d, walk(d.body)) for d in reversed(definitions)), (None, walk(*roots))]
    values: dict[tuple[Definition | None, Variable], Term] = {}
    before = None
    while values != before:
        before = dict(values)
        for owner, terms in bodies:
            bound = {term.args[0] for term in terms if term.op in BINDERS}
            for use in (term for term in terms if term.op == "use"):
                for variable, arg in zip(use.data.variables, use.args, strict=True):
                    handed_on = arg.op == "variable" and arg not in bound
                    value = values.get((owner, arg.data)) if handed_on else _VARIES if arg.free else arg
                    if value is not None and values.setdefault((use.data, variable), value) is not value:
                        values[use.data, variable] = _VARIES
    slopes_by = {term.args[1] for term in everything(roots) if term.op == "derivative"}
    named: dict[tuple[Variable, Term], Term] = {}
    for (definition, variable), value in values.items():
        if definition and value is not _VARIES and variable in definition.body.free:
            if variable.term in slopes_by and value.op != "input":
                continue
            if value.size > 1 and not value.whole:
                value = named.setdefault((variable, value), define(variable.name, value))
            definition.body = substituted(definition.body, {variable: value})
    return _without_idle(roots)


def _without_idle(roots: Sequence[Term]) -> list[Term]:
    definitions = definitions_of(roots)
    needed: dict[Definition, frozenset[Variable]] = dict.fromkeys(definitions, frozenset())
    before = None
    while needed != before:
        before = dict(needed)
        for definition in (d for d in definitions if d.variables):
            free: dict[Term, frozenset[Variable]] = {}
            for term in walk(definition.body):
                args = term.args
                if term.op == "use":
                    args = tuple(
                        a for v, a in zip(term.data.variables, args, strict=True) if v in needed[term.data]
                    )
                free[term] = (
                    term.free
                    if not term.args
                    else term.free & frozenset().union(*map(free.__getitem__, args))
                )
            needed[definition] = free[definition.body]
    lean = {
        d: replace(d, variables=tuple(v for v in d.variables if v in needed[d]))
        for d in definitions
        if len(needed[d]) < len(d.variables)
    }

    def change(_: Term, term: Term) -> Term | None:
        if term.op != "use" or term.data not in lean:
            return None
        kept = (arg for v, arg in zip(term.data.variables, term.args, strict=True) if v in needed[term.data])
        return make("use", tuple(kept), lean[term.data])

    roots = rewrite_all(roots, change)
    for old, new in lean.items():
        new.body = old.body
    return list(roots)
