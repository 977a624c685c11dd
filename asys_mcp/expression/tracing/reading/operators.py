"""Python's operators, and the methods of its lists and dictionaries."""

import ast
import operator
from collections.abc import Iterator
from typing import Any

from asys_mcp.expression.tracing.reading import lists, loops
from asys_mcp.expression.tracing.reading.entries import (
    Entries,
    integer,
)
from asys_mcp.expression.tracing.reading.lists import Members, Single, listing, one_by_one, parts_of
from asys_mcp.expression.tracing.reading.pointwise import OPERATORS
from asys_mcp.expression.tracing.reading.reductions import matmul
from asys_mcp.expression.tracing.reading.scopes import Journal
from asys_mcp.expression.tracing.reading.traced import actual
from asys_mcp.expression.written.terms import Term

_NUMBERS = (Entries, int, float, complex)
_ON_OBJECTS = {
    ast.Is: operator.is_,
    ast.IsNot: operator.is_not,
    ast.In: lambda a, b: actual(a) in actual(b),
    ast.NotIn: lambda a, b: actual(a) not in actual(b),
    ast.LShift: lambda a, b: integer(a) << integer(b),
    ast.RShift: lambda a, b: integer(a) >> integer(b),
    ast.MatMult: matmul,
}


def operate(op: ast.AST, *operands: Any) -> Any:
    if type(op) in _ON_OBJECTS:
        return _ON_OBJECTS[type(op)](*operands)
    plain, symbolic = OPERATORS[type(op)]
    if any(isinstance(operand, Members) for operand in operands):
        if isinstance(op, ast.Add):
            return Members([part for operand in operands for part in parts_of(operand)])
        if isinstance(op, ast.Mult):
            members, count = operands if isinstance(operands[0], Members) else operands[::-1]
            return Members(parts_of(members) * integer(count))
        return plain(*(loops.decided(each) if isinstance(op, ast.Not) else actual(each) for each in operands))
    is_exact = all(isinstance(each, int) for each in operands) and not isinstance(op, ast.Div)
    if not all(isinstance(each, _NUMBERS) for each in operands) or (
        len(operands) == 1 and not isinstance(operands[0], Entries)
    ):
        return plain(*operands)
    if is_exact and isinstance(result := plain(*operands), int):
        return result
    return symbolic(*operands)


def joined(needs_all: bool, operands: Iterator[Any]) -> Any:
    """`and` or `or`."""
    tests, last = [], next(operands)
    for operand in operands:
        if (test := loops.decided(last)) is (not needs_all):
            return last
        tests += [test] if isinstance(test, Term) else []
        last = operand
    for test in tests:
        last = lists.chosen(test, *((last, False) if needs_all else (True, last)))
    return last


def list_method(journal: Journal, members: Members, name: str, *args: Any) -> Any:
    parts = parts_of(members)
    if name == "copy":
        return Members(parts)
    if name == "append":
        parts = lists.appended(parts, *args)
    elif name == "extend" and len(added := parts_of(*args)) == 1 and isinstance(added[0], Single):
        parts = lists.appended(parts, added[0].member)
    elif name == "extend":
        parts += added
    else:
        plain = one_by_one(members)
        result = getattr(plain, name)(*args)
        journal.write((members, "parts"), tuple(map(Single, plain)))
        return result
    journal.write((members, "parts"), parts)
    return None


def dict_method(owner: dict[Any, Any], name: str, /, *args: Any) -> Any:
    result = getattr(owner, name)(*args)
    return listing(list(result)) if name in ("keys", "values", "items") else result
