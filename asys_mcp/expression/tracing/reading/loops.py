"""Loops and comprehensions. The body is read once, with a symbol for the index, or else for each member."""

import ast
from collections.abc import Callable, Sequence
from typing import Any

from asys_mcp.expression.tracing.reading.entries import (
    Entries,
    Unreadable,
    as_entries,
    constant,
    number,
)
from asys_mcp.expression.tracing.reading.lists import (
    Members,
    Parts,
    Run,
    Single,
    as_run,
    by_rule,
    length_of,
    one_by_one,
    parts_of,
)
from asys_mcp.expression.tracing.reading.passes import Passes
from asys_mcp.expression.tracing.reading.pointwise import each, where
from asys_mcp.expression.tracing.reading.scopes import Jump, Reader, Scope
from asys_mcp.expression.written.sums import over
from asys_mcp.expression.written.terms import ZERO, Term, Variable, lift


def decided(value: Any) -> bool | Term:
    """A condition's truth, or its term if it is a test of indices."""
    if isinstance(value, Members):
        value = Entries((), length_of(parts_of(value)), plain=True)
    if not isinstance(value, Entries):
        return bool(value)
    if value.term.whole and value.term.free and not value.shape:
        return value.term
    return bool(constant(value))


def _rolled(part: Run | Single, read: Callable[[Run], Any], otherwise: Callable[[list[Any]], Any]) -> Any:
    """What `read` makes of a run, and failing that, what `otherwise` makes of its members."""
    culprits: frozenset[Variable] = frozenset()
    if isinstance(part, Run) and part.length.value not in (0, 1):
        try:
            return read(part)
        except Unreadable as error:
            culprits = error.culprits
    try:
        return otherwise(one_by_one(Members([part])))
    except Unreadable as error:
        raise Unreadable(*error.culprits, *culprits) from None


def _parts(value: Any) -> Parts:
    return (run,) if (run := as_run(value)) else parts_of(value)


def _member(
    reader: Reader, clause: ast.comprehension, member: Any, scope: Scope
) -> tuple[Scope, list[Term] | None]:
    """The scope of one member, and the tests of indices that it must pass. None if it is left out."""
    inner, tests = Scope(scope), []
    reader.assign(clause.target, member, inner, naming=False)
    for condition in clause.ifs:
        if (test := decided(reader.evaluate(condition, inner))) is False:
            return inner, None
        tests += [test] if isinstance(test, Term) else []
    return inner, tests


def comprehension(
    reader: Reader, element: ast.expr, clauses: Sequence[ast.comprehension], scope: Scope
) -> Members:
    clause, later = clauses[0], clauses[1:]

    def members(given: list[Any]) -> list[Run | Single]:
        parts: list[Run | Single] = []
        for inner, tests in (_member(reader, clause, member, scope) for member in given):
            if tests:
                raise Unreadable(*(variable for test in tests for variable in test.free))
            if tests is not None and later:
                parts += parts_of(comprehension(reader, element, later, inner))
            elif tests is not None:
                parts.append(Single(reader.evaluate(element, inner)))
        return parts

    def rule(run: Run) -> list[Run | Single]:
        with reader.journal.attempt() as mark, reader.index(clause.target) as index:
            found = [] if later else members([run.at(index.term)])
            if len(found) != 1 or not isinstance(found[0], Single) or reader.journal.written(mark):
                raise Unreadable
            return [by_rule(index, run.start, run.stop, found[0].member, run.descending)]

    parts = _parts(reader.evaluate(clause.iter, scope))
    return Members([each for part in parts for each in _rolled(part, rule, members)])


def gathered(
    reader: Reader, op: str, element: ast.expr, clauses: Sequence[ast.comprehension], scope: Scope
) -> Any:
    """The `sum` or `product` of a comprehension."""
    if not clauses:
        return reader.evaluate(element, scope)
    clause, neutral = clauses[0], int(op == "product")

    def members(given: list[Any]) -> list[Any]:
        found = []
        for inner, tests in (_member(reader, clause, member, scope) for member in given):
            if tests is not None:
                value = gathered(reader, op, element, clauses[1:], inner)
                for test in tests:
                    value = where(Entries((), test, plain=True), value, neutral)
                found.append(value)
        return found

    def rule(run: Run) -> list[Any]:
        with reader.journal.attempt() as mark, reader.index(clause.target) as index:
            found = members([run.at(index.term)])
            if reader.journal.written(mark):
                raise Unreadable
            return [_over(op, index, run, value) for value in found]

    parts = _parts(reader.evaluate(clause.iter, scope))
    return _combined(op, [value for part in parts for value in _rolled(part, rule, members)])


def total(op: str, value: Any, start: Any = None) -> Any:
    """The `sum` or `product` of a list."""
    found = [] if start is None else [start]
    for part in parts_of(value):
        index = Variable("k")
        found += _rolled(part, lambda run, k=index: [_over(op, k, run, run.at(k.term))], list)  # type: ignore[misc]
    return _combined(op, found)


def _over(op: str, index: Variable, run: Run, value: Any) -> Entries:
    entries = as_entries(value)
    if any(index in size.free for size in entries.shape):
        raise Unreadable(index)
    return each(lambda body: over(op, index, run.start, run.stop, body), entries)


def _combined(op: str, values: list[Any]) -> Any:
    result: Any = int(op == "product")
    for value in values:
        if isinstance(result, int) and isinstance(value, int):
            result = result + value if op == "sum" else result * value
        else:
            result = each(Term.__add__ if op == "sum" else Term.__mul__, result, value)
    return result


def for_loop(reader: Reader, node: ast.For, scope: Scope) -> Jump | None:
    def passes(members: list[Any]) -> Jump | None:
        for member in members:
            reader.assign(node.target, member, scope, naming=False)
            if (jump := reader.execute(node.body, scope)) and jump.kind != "continue":
                return jump
        return None

    def rule(run: Run) -> None:
        with reader.journal.attempt(), reader.index(node.target) as index:
            Passes(reader, node.target, node.body, scope, run, index).read()

    for part in _parts(reader.evaluate(node.iter, scope)):
        if jump := _rolled(part, rule, passes):
            return jump if jump.kind == "return" else None
    return reader.execute(node.orelse, scope)


def while_loop(reader: Reader, node: ast.While, scope: Scope) -> Jump | None:
    """It is followed pass by pass, to count them, and then read as a loop over that many."""

    def follow() -> tuple[int, Jump | None]:
        count = 0
        while (going := decided(reader.evaluate(node.test, scope))) is True:
            if (jump := reader.execute(node.body, scope)) and jump.kind != "continue":
                return 0, jump if jump.kind == "return" else None
            count += 1
        if going:
            raise Unreadable(*going.free)
        return count, None

    mark = reader.journal.mark()
    count, jump = follow()
    if count < 2:
        return jump
    reader.journal.undo(mark)
    try:
        with reader.journal.attempt(), reader.index(node.test) as index:
            Passes(reader, None, node.body, scope, Run(ZERO, lift(count), number), index).read()
    except Unreadable:
        follow()
    return None
