"""Going through terms and definitions, and building them anew. Nothing here recurses along a long term."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from asys_mcp.expression.written.ratios import is_short
from asys_mcp.expression.written.terms import BINDERS, Definition, Term, Variable, apply, make

_T = TypeVar("_T")


def _post_order(roots: Iterable[_T], below: Callable[[_T], Iterable[_T]]) -> list[_T]:
    order: list[_T] = []
    seen: set[_T] = set()
    pending = [(root, False) for root in reversed(list(roots))]
    while pending:
        item, is_done = pending.pop()
        if is_done:
            order.append(item)
        elif item not in seen:
            seen.add(item)
            pending += [(item, True), *((other, False) for other in reversed(list(below(item))))]
    return order


def walk(*roots: Term) -> list[Term]:
    """Each term within these once, arguments first. It does not enter definitions."""
    return _post_order(roots, lambda term: term.args)


def uses_in(*roots: Term) -> list[Term]:
    return [term for term in walk(*roots) if term.op == "use"]


def definitions_of(roots: Sequence[Term]) -> list[Definition]:
    """All that these need, each after those that it uses, as far as recurrences allow."""
    return _post_order(
        (use.data for use in uses_in(*roots)), lambda outer: (use.data for use in uses_in(outer.body))
    )


def bodies_of(roots: Sequence[Term]) -> list[Term]:
    """The bodies of the definitions that these need, and then these."""
    return [*(definition.body for definition in definitions_of(roots)), *roots]


def everything(roots: Sequence[Term]) -> list[Term]:
    """As `walk`, through the definitions too."""
    return walk(*bodies_of(roots))


def occurrences(roots: Sequence[Term]) -> Counter[Term]:
    """How many terms, definitions and roots hold each term."""
    bodies = bodies_of(roots)
    return Counter([*bodies, *(arg for term in walk(*bodies) for arg in term.args)])


def length_of(bodies: Sequence[Term]) -> int:
    """The operations and symbols of these and of the definitions that they use, each with its name.

    Short constants count in a table too, or they could spell a formula out at no cost.
    """
    tables = (term.data for term in everything(bodies) if term.op == "table" and not term.data.fitted)
    listed = sum(is_short(value) for table in tables for index, value in table.entries() if index)
    return listed + sum(1 + body.size for body in bodies_of(bodies))


def is_recurrence(definition: Definition) -> bool:
    return definition in definitions_of([definition.body])


def rewritten(roots: Sequence[Term], change: Callable[[Term, Term], Term | None]) -> list[Term]:
    """Build the terms anew from the leaves up. `change` gets each as it was and as it now is."""
    new: dict[Term, Term] = {}
    for term in walk(*roots):
        args = tuple(new[arg] for arg in term.args)
        rebuilt = term if args == term.args else apply(term.op, *args, data=term.data)
        new[term] = change(term, rebuilt) or rebuilt
    return [new[root] for root in roots]


def rewrite_all(roots: Sequence[Term], change: Callable[[Term, Term], Term | None]) -> list[Term]:
    """As `rewritten`, and likewise the bodies of their definitions, in place."""
    definitions = definitions_of(roots)
    new = rewritten([*(definition.body for definition in definitions), *roots], change)
    for definition, body in zip(definitions, new, strict=False):
        definition.body = body
    return new[len(definitions) :]


def copied(roots: Sequence[Term]) -> list[Term]:
    """The same, with definitions of their own."""
    copies = {definition: replace(definition) for definition in definitions_of(roots)}
    bodies = [*(definition.body for definition in copies), *roots]
    new = rewritten(
        bodies, lambda _, term: make("use", term.args, copies[term.data]) if term.op == "use" else None
    )
    for copy, body in zip(copies.values(), new, strict=False):
        copy.body = body
    return new[len(copies) :]


def replaced(term: Term, others: Mapping[Term, Term]) -> Term:
    return rewritten([term], lambda old, _: others.get(old))[0]


def substituted(root: Term, values: Mapping[Variable, Term]) -> Term:
    """Put terms for free variables, all at once."""
    values = {v: value for v, value in values.items() if v in root.free and value is not v.term}

    def below(term: Term) -> Iterable[Term]:
        return () if term.op in BINDERS or term.free.isdisjoint(values) else term.args

    new: dict[Term, Term] = {}
    for term in _post_order([root], below):
        if term.free.isdisjoint(values):
            new[term] = term
        elif term.op == "variable":
            new[term] = values[term.data]
        elif term.op in BINDERS:
            index, start, stop, body = term.args
            if any(index.data in value.free for value in values.values()):
                index = Variable(index.data.name).term
            body = substituted(body, {**values, term.args[0].data: index})
            new[term] = apply(term.op, index, substituted(start, values), substituted(stop, values), body)
        else:
            new[term] = apply(term.op, *(new[arg] for arg in term.args), data=term.data)
    return new[root]


def unfolded(use: Term) -> Term:
    """The body of a definition, at the values of this use."""
    return substituted(use.data.body, dict(zip(use.data.variables, use.args, strict=True)))
