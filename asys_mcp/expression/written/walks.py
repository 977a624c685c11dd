"""Going through terms and definitions, and building them anew. Nothing here recurses along a long term."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from operator import attrgetter
from typing import TypeVar

from asys_mcp.expression.written.ratios import is_short
from asys_mcp.expression.written.terms import BINDERS, Definition, Term, Variable, apply, make

_T = TypeVar("_T")
_ARGS = attrgetter("args")


def _post_order(roots: Iterable[_T], below: Callable[[_T], Iterable[_T]]) -> list[_T]:
    order: list[_T] = []
    seen: set[_T] = set()
    path: list[tuple[_T, Iterator[_T]]] = []
    members = iter(roots)
    while True:
        for item in members:
            if item not in seen:
                seen.add(item)
                if others := below(item):
                    path.append((item, members))
                    members = iter(others)
                    break
                order.append(item)
        else:
            if not path:
                return order
            item, members = path.pop()
            order.append(item)


def walk(*roots: Term) -> list[Term]:
    """Each term within these once, arguments first. It does not enter definitions."""
    return _post_order(roots, _ARGS)


def uses_in(*roots: Term) -> list[Term]:
    return [term for term in walk(*roots) if term.op == "use"]


def _named_in(body: Term) -> tuple[Definition, ...]:
    if body.named is None:
        body.named = tuple(dict.fromkeys(use.data for use in uses_in(body)))
    return body.named


def definitions_of(roots: Sequence[Term]) -> list[Definition]:
    """All that these need, each after those that it uses, as far as recurrences allow."""
    first = _named_in(roots[0]) if len(roots) == 1 else [use.data for use in uses_in(*roots)]
    return _post_order(first, lambda outer: _named_in(outer.body))


def bodies_of(roots: Sequence[Term]) -> list[Term]:
    """The bodies of the definitions that these need, and then these."""
    return [*(definition.body for definition in definitions_of(roots)), *roots]


def everything(roots: Sequence[Term]) -> list[Term]:
    """As `walk`, through the definitions too."""
    return walk(*bodies_of(roots))


def occurrences(roots: Sequence[Term]) -> Counter[Term]:
    """How many terms, definitions and roots hold each term."""
    bodies = bodies_of(roots)
    return Counter(chain(bodies, *map(_ARGS, walk(*bodies))))


def use_counts(counts: Counter[Term]) -> Counter[Definition]:
    """How often each definition is used, given the `occurrences`."""
    uses = Counter[Definition]()
    for term, count in counts.items():
        if term.op == "use":
            uses[term.data] += count
    return uses


def length_of(bodies: Sequence[Term]) -> int:
    """The operations and symbols of these and of the definitions that they use, each with its name.

    Short constants count in a table too, or they could spell a formula out at no cost.
    """
    tables = (term.data for term in everything(bodies) if term.op == "table" and not term.data.fitted)
    listed = sum(is_short(value) for table in tables for index, value in table.entries() if index)
    return listed + sum(1 + body.size for body in bodies_of(bodies))


def is_recurrence(definition: Definition) -> bool:
    return definition in definitions_of([definition.body])


def recurrences_in(roots: Sequence[Term]) -> list[Definition]:
    """Those of `definitions_of`. Each lies between a definition and a later one that it uses, so most are
    ruled out without a search."""
    places = {definition: k for k, definition in enumerate(definitions_of(roots))}
    found, reach = [], -1
    for definition, place in places.items():
        reach = max(reach, -1, *map(places.__getitem__, _named_in(definition.body)))
        if place <= reach and is_recurrence(definition):
            found.append(definition)
    return found


def rewritten(roots: Sequence[Term], change: Callable[[Term, Term], Term | None]) -> list[Term]:
    """Build the terms anew from the leaves up. `change` gets each as it was and as it now is."""
    new: dict[Term, Term] = {}
    for term in walk(*roots):
        args = tuple(map(new.__getitem__, term.args))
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
    if not values:
        return root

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
