"""What an assignment names becomes a definition."""

from dataclasses import replace
from functools import cache
from typing import Any

from asys_mcp.expression.tracing.reading.entries import AXES, Entries, Unreadable, as_entries
from asys_mcp.expression.tracing.reading.lists import (
    Members,
    Parts,
    Run,
    Single,
    by_rule,
    length_of,
    member_at,
    parts_of,
)
from asys_mcp.expression.tracing.reading.scopes import Closure
from asys_mcp.expression.written.terms import ZERO, Term, Variable, apply, cases_of, define, table_in

MEMBERS = cache(lambda depth: Variable("", rank=10**8 + depth))
"""The index of a list's members, for each depth of nesting."""


def named(name: str, value: Any, incidental: bool = False, depth: int = 0) -> Any:
    name = name.strip("_") or "v"
    if isinstance(value, Closure):
        return value if value.name else replace(value, name=name)
    if type(value) is tuple:
        return tuple(named(f"{name}_{k}", member, True, depth) for k, member in enumerate(value))
    if isinstance(value, Members):
        return Members(named_parts(name, parts_of(value), incidental, depth))
    if isinstance(value, float) and value not in (0, 1):
        value = as_entries(value)
    elif not isinstance(value, Entries) or value.kind == "bool" or value.term.op in ("input", "variable"):
        return value
    if (table := table_in(value.term)) and not table.name:
        table.name = name
    if value.array or (value.term.whole and value.term.value in (None, 0, 1)):
        return value
    return replace(value, term=_defined(name, value, incidental))


def _defined(name: str, value: Entries, incidental: bool) -> Term:
    """Entries that were stacked one by one get a name each, so that a sum over them can be written out."""
    cases, term = cases_of(value.term)
    sizes = dict(zip((axis.term for axis in AXES), reversed(value.shape), strict=False))
    axes = {test.args[0] if test.op == "eq" else None for test, _ in cases}
    if len(axes) != 1 or (axis := axes.pop()) not in sizes or sizes[axis].value != len(cases) + 1:
        return define(name, value.term, incidental)
    term = define(f"{name}_{len(cases)}", term, True) if term.size > 1 else term
    for k, (test, branch) in reversed(list(enumerate(cases))):
        term = apply("where", test, define(f"{name}_{k}", branch, True) if branch.size > 1 else branch, term)
    return term


def named_parts(
    name: str, parts: Parts, incidental: bool = False, depth: int = 0, whole: bool = False
) -> Parts:
    """Members that are listed one by one get a name each, unless the list is wanted as a `whole`."""
    if not parts or (not whole and all(isinstance(part, Single) for part in parts)):
        return tuple(
            Single(p.member if isinstance(p.member, float) else named(f"{name}_{k}", p.member, True, depth))
            for k, p in enumerate(parts)
            if isinstance(p, Single)
        )
    index, first = MEMBERS(depth), parts[0]
    try:
        if len(parts) > 1 or isinstance(first, Single):
            first = Run(ZERO, length_of(parts), lambda k: member_at(Members(parts), k))
        member = named(name, first.at(index.term), incidental, depth + 1)
        return (by_rule(index, first.start, first.stop, member, first.descending),)
    except Unreadable:
        return parts
