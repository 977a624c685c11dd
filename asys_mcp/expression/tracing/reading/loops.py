"""Loops and comprehensions. The body is read once, with a symbol for the index, or else for each member."""

import ast
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby
from typing import Any

from asys_mcp.expression.tracing.reading.entries import (
    Entries,
    Index,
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
from asys_mcp.expression.written.walks import substituted

_MOST_PIECES = 3


def decided(value: Any) -> bool | Term:
    """A condition's truth, or its term if it is a test of indices."""
    if isinstance(value, Members):
        value = Entries((), length_of(parts_of(value)), plain=True)
    if not isinstance(value, Entries):
        return bool(value)
    if value.term.whole and value.term.free and not value.shape:
        outcomes = _outcomes(value.term)
        return True in outcomes if outcomes in ({True}, {False}) else value.term
    return bool(constant(value))


def _outcomes(test: Term) -> set[bool | None]:
    """For the values of its one index. None stands for one that is not known."""
    index, *others = test.free
    values = index.values if isinstance(index, Index) and not others else []
    found = (substituted(test, {index: k}).value for k in values)
    return {None if value is None else bool(value) for value in found} or {None}


def _rolled(parts: Parts, read: Callable[[Run], Any], otherwise: Callable[[list[Any]], Any]) -> Iterator[Any]:
    """What `read` makes of each run, and failing that, what `otherwise` makes of its members.

    A run whose first or last members are special, as after `if k < 2:`, is read in pieces.
    """
    for part in parts:
        culprits: frozenset[Variable] = frozenset()
        if isinstance(part, Run) and part.length.value not in (0, 1):
            try:
                yield read(part)
                continue
            except Unreadable as error:
                if pieces := _pieces(part, error.test):
                    yield from _rolled(pieces, read, otherwise)
                    continue
                culprits = error.culprits
        try:
            yield otherwise(one_by_one(Members([part])))
        except Unreadable as error:
            raise Unreadable(*error.culprits, *culprits, test=error.test) from None


def _pieces(run: Run, test: Term | None) -> Parts:
    """The stretches on which the test has one outcome, if they are few."""
    if test is None or len(test.free) != 1 or run.length.op != "const" or run.start.op != "const":
        return ()
    (index,) = test.free
    if not isinstance(index, Index) or index.values:  # It is that of an enclosing loop.
        return ()
    values = range(int(run.start.data), int(run.stop.data))
    stretches = [
        list(same) for _, same in groupby(values, lambda k: substituted(test, {index: lift(k)}) is ZERO)
    ]
    pieces = [replace(run, start=lift(each[0]), stop=lift(each[-1] + 1)) for each in stretches]
    return tuple(pieces[:: -1 if run.descending else 1]) if 1 < len(pieces) <= _MOST_PIECES else ()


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
                raise Unreadable(test=tests[0])
            if tests is not None and later:
                parts += parts_of(comprehension(reader, element, later, inner))
            elif tests is not None:
                parts.append(Single(reader.evaluate(element, inner)))
        return parts

    def rule(run: Run) -> list[Run | Single]:
        with reader.journal.attempt() as mark, reader.index(clause.target, run.start, run.stop) as index:
            found = [] if later else members([run.at(index.term)])
            if len(found) != 1 or not isinstance(found[0], Single) or reader.journal.written(mark):
                raise Unreadable
            return [by_rule(index, run.start, run.stop, found[0].member, run.descending)]

    parts = _parts(reader.evaluate(clause.iter, scope))
    return Members(list(chain(*_rolled(parts, rule, members))))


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
        with reader.journal.attempt() as mark, reader.index(clause.target, run.start, run.stop) as index:
            found = members([run.at(index.term)])
            if reader.journal.written(mark):
                raise Unreadable
            return [_over(op, index, run, value) for value in found]

    parts = _parts(reader.evaluate(clause.iter, scope))
    return _combined(op, list(chain(*_rolled(parts, rule, members))))


def total(op: str, value: Any, start: Any = None) -> Any:
    """The `sum` or `product` of a list."""
    index = Variable("k")
    found = _rolled(parts_of(value), lambda run: [_over(op, index, run, run.at(index.term))], list)
    return _combined(op, [start] * (start is not None) + list(chain(*found)))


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
        with reader.journal.attempt(), reader.index(node.target, run.start, run.stop) as index:
            Passes(reader, node.target, node.body, scope, run, index).read()

    for jump in _rolled(_parts(reader.evaluate(node.iter, scope)), rule, passes):
        if jump:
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
        with reader.journal.attempt(), reader.index(node.test, ZERO, lift(count)) as index:
            Passes(reader, None, node.body, scope, Run(ZERO, lift(count), number), index).read()
    except Unreadable:
        follow()
    return None
