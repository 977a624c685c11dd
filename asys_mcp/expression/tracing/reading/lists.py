"""Lists, some of whose members are given by a rule for their index."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from asys_mcp.expression.tracing.reading.entries import (
    KINDS,
    MOST_ENTRIES,
    Entries,
    Unreadable,
    as_entries,
    broadcast,
    index_term,
    integer,
    number,
    of_numbers,
)
from asys_mcp.expression.tracing.reading.moves import indexed, limits
from asys_mcp.expression.tracing.reading.scopes import Closure, Mutable
from asys_mcp.expression.written.terms import ONE, ZERO, Term, Variable, apply, lift
from asys_mcp.expression.written.walks import substituted

_FEWEST_TABLED = 4


@dataclass(frozen=True)
class Run:
    """The members for the indices in `range(start, stop)`, or in its reverse."""

    start: Term
    stop: Term
    at: Callable[[Term], Any]
    descending: bool = False

    @property
    def length(self) -> Term:
        return self.stop - self.start

    def nth(self, position: Term) -> Any:
        return self.at(self.stop - 1 - position if self.descending else self.start + position)

    def position(self, index: Term) -> Term:
        return self.stop - 1 - index if self.descending else index - self.start

    def mapped(self, member: Callable[[Term], Any]) -> "Run":
        return Run(self.start, self.stop, member, self.descending)


@dataclass(frozen=True)
class Growing(Run):
    """A list during a loop that appends to it."""

    appended: list[Any] = field(default_factory=list)


@dataclass(frozen=True)
class Single:
    member: Any
    length: Term = ONE


Parts = tuple[Run | Single, ...]


class Members(Mutable):
    """A list. Only the journal changes its slot."""

    def __init__(self, parts: Sequence[Run | Single]) -> None:
        super().__init__({"parts": tuple(parts)})


def listing(members: Sequence[Any]) -> Members:
    return Members([Single(member) for member in members])


def parts_of(value: Any) -> Parts:
    if isinstance(value, Members):
        return value.slots["parts"]
    if isinstance(value, Entries) and value.shape:
        return (Run(ZERO, value.shape[0], lambda k: indexed(value, (number(k),))),)
    if isinstance(value, tuple | str | dict):
        return tuple(map(Single, value))
    raise Unreadable


def appended(parts: Parts, member: Any) -> Parts:
    if parts and isinstance(last := parts[-1], Growing):
        last.appended.append(member)
        return (*parts[:-1], replace(last, stop=last.stop + 1))
    return (*parts, Single(member))


def length_of(parts: Parts) -> Term:
    return sum((part.length for part in parts), ZERO)


def one_by_one(value: Any) -> list[Any]:
    members = []
    for part in parts_of(value):
        if isinstance(part, Single):
            members.append(part.member)
        elif integer(part.length) > MOST_ENTRIES:
            raise Unreadable
        else:
            members += [part.nth(lift(k)) for k in range(integer(part.length))]
    return members


def as_run(value: Any) -> Run | None:
    """The whole as one run, if it has one rule or is a list of numbers."""
    parts = parts_of(value)
    if len(parts) == 1 and isinstance(parts[0], Run):
        return parts[0]
    numbers = [
        part.member for part in parts if isinstance(part, Single) and type(part.member) in (int, float)
    ]
    if len(numbers) == len(parts) >= _FEWEST_TABLED:
        return as_run(of_numbers(np.array(numbers), "", plain=True))
    return None


def member_at(value: Any, position: Term) -> Any:
    parts = parts_of(value)
    if position.free and (run := as_run(value)):
        return run.nth(position)
    branches, start = [], ZERO
    for k, part in enumerate(parts):
        stop = start + part.length
        test = apply("eq", position, start) if part.length is ONE else apply("lt", position, stop)
        if test is not ZERO or k == len(parts) - 1:
            branches.append((test, part.member if isinstance(part, Single) else part.nth(position - start)))
        if test is ONE:
            break
        start = stop
    _, result = branches.pop()
    for test, member in reversed(branches):
        result = chosen(test, member, result)
    return result


def chosen(test: Term, then: Any, otherwise: Any) -> Any:
    """One of two values of like structure, by a test of indices."""
    if then is otherwise or None in (then, otherwise):  # None holds a place in a list, and is never read.
        return otherwise if then is None else then
    if isinstance(then, tuple) and isinstance(otherwise, tuple) and len(then) == len(otherwise):
        return tuple(chosen(test, a, b) for a, b in zip(then, otherwise, strict=True))
    if isinstance(then, Members) and isinstance(otherwise, Members):
        pair = then.slots["parts"], otherwise.slots["parts"]
        length = apply("where", test, *map(length_of, pair))
        return Members([Run(ZERO, length, lambda k: chosen(test, *(member_at(Members(p), k) for p in pair)))])
    if not all(isinstance(value, Entries | int | float | complex) for value in (then, otherwise)):
        raise Unreadable(*test.free)
    a, b = as_entries(then), as_entries(otherwise)
    shape = broadcast([a.shape, b.shape])
    if len(a.shape) == len(b.shape):
        shape = tuple(
            apply("where", test, m, n) if ONE not in (m, n) else s
            for m, n, s in zip(a.shape, b.shape, shape, strict=True)
        )
    kind = max(a.kind, b.kind, key=KINDS.index)
    return Entries(shape, apply("where", test, a.term, b.term), kind, a.plain and b.plain)


def with_member(members: Members, position: Term, value: Any) -> Members:
    old = Members(parts_of(members))
    return Members(
        [
            Run(
                ZERO,
                length_of(parts_of(old)),
                lambda k: chosen(apply("eq", k, position), value, member_at(old, k)),
            )
        ]
    )


def sliced(value: Any, cut: slice) -> Members:
    parts = parts_of(value)
    length = length_of(parts)
    run = parts[0] if len(parts) == 1 and isinstance(parts[0], Run) else None
    ends = list(itertools.accumulate((part.length for part in parts), initial=ZERO))
    if run is None and cut.stop is cut.step is None and index_term(cut.start or 0) in ends:
        return Members(parts[ends.index(index_term(cut.start or 0)) :])
    if run is None or run.descending:
        return listing(
            one_by_one(value)[
                slice(*(x if x is None else integer(x) for x in (cut.start, cut.stop, cut.step)))
            ]
        )
    start, stop, step = limits(cut, length)
    if abs(step) == 1:
        return Members([Run(run.start + start, run.start + stop, run.at, step < 0)])
    first, count = (
        start if step > 0 else stop - 1,
        apply("floordiv", stop - start + (abs(step) - 1), lift(abs(step))),
    )
    return Members([Run(ZERO, count, lambda k: run.nth(first + step * k))])


def backwards(value: Any) -> Members:
    parts = reversed(parts_of(value))
    return Members(
        [p if isinstance(p, Single) else Run(p.start, p.stop, p.at, not p.descending) for p in parts]
    )


def counted(*arguments: Any) -> Members:
    """Python's `range`."""
    start, stop = (ZERO, index_term(arguments[0])) if len(arguments) == 1 else map(index_term, arguments[:2])
    step = integer(arguments[2]) if len(arguments) > 2 else 1
    count = apply("floordiv", (stop - start) * (1 if step > 0 else -1) + (abs(step) - 1), lift(abs(step)))
    if count.op == "const" and count.data <= 0:
        return Members([])
    if abs(step) == 1:
        return Members([Run(start, stop, number) if step > 0 else Run(stop + 1, start + 1, number, True)])
    return Members([Run(ZERO, count, lambda k: number(start + step * k))])


def zipped(*values: Any, strict: bool = False) -> Members:
    runs = [as_run(value) for value in values]
    if (first := runs[0]) is None or None in runs:
        return listing(list(zip(*map(one_by_one, values), strict=False)))
    lengths = [run.length for run in filter(None, runs)]
    length = min(lengths, key=lambda size: size.value if size.value is not None else np.inf)
    start, stop = (
        (first.stop - length, first.stop) if first.descending else (first.start, first.start + length)
    )
    return Members(
        [
            Run(
                start,
                stop,
                lambda k: tuple(r.nth(first.position(k)) for r in filter(None, runs)),
                first.descending,
            )
        ]
    )


def numbered(value: Any, start: Any = 0) -> Members:
    """Python's `enumerate`."""
    if (run := as_run(value)) is None:
        return listing(list(enumerate(one_by_one(value), integer(start))))
    return Members([run.mapped(lambda k: (number(run.position(k) + index_term(start)), run.at(k)))])


def put(value: Any, values: dict[Variable, Term]) -> Any:
    """Substitute within any value."""
    if isinstance(value, Entries):
        entries = value.substituted(values)
        is_index = entries.plain and not entries.shape and value.term.whole and value.term.free
        return number(entries.term) if is_index and entries.kind == "real" else entries
    if isinstance(value, tuple):
        return tuple(put(member, values) for member in value)
    if isinstance(value, Members):
        return Members([_put_in(part, values) for part in parts_of(value)])
    if isinstance(value, Closure | dict):
        raise Unreadable(*values)
    return value


def _put_in(part: Run | Single, values: dict[Variable, Term]) -> Run | Single:
    if isinstance(part, Single):
        return Single(put(part.member, values))
    index = Variable("k")
    member = put(part.at(index.term), values)
    return by_rule(
        index, substituted(part.start, values), substituted(part.stop, values), member, part.descending
    )


def by_rule(index: Variable, start: Term, stop: Term, member: Any, descending: bool = False) -> Run:
    """The run whose members are this one, for each value of the index in it."""
    put(member, {index: start})  # To fail now, if at all.
    return Run(start, stop, lambda k: put(member, {index: k}), descending)
