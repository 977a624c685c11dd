"""The body of a loop, read with a symbol for its index, and what it carries from one pass to the next."""

import ast
from dataclasses import dataclass, replace
from typing import Any

from asys_mcp.expression.tracing.reading.entries import (
    AXES,
    KINDS,
    Entries,
    Unreadable,
    as_entries,
    broadcast,
    number,
)
from asys_mcp.expression.tracing.reading.lists import (
    Growing,
    Members,
    Parts,
    Run,
    Single,
    by_rule,
    length_of,
    member_at,
    parts_of,
    put,
)
from asys_mcp.expression.tracing.reading.naming import MEMBERS, named, named_parts
from asys_mcp.expression.tracing.reading.scopes import UNSET, Dictionary, Jump, Mark, Reader, Scope, Slot
from asys_mcp.expression.written.recurrences import Carried, Loop, filled_in, solve, taken_over
from asys_mcp.expression.written.terms import ONE, ZERO, Definition, Term, Variable, apply, in_order, lift
from asys_mcp.expression.written.walks import definitions_of, everything, substituted

_READINGS = 8
_MEMBER = MEMBERS(-1)


@dataclass
class _State:
    """A variable that one pass leaves to the next, or a list to which each pass appends."""

    old: Any
    like: Entries
    """A member's shape and kind. Its term is the one before the loop."""
    sequence: Definition
    length: Term | None = None
    """If the variable holds a list."""

    def holding(self, term: Term) -> Any:
        value = replace(self.like, term=term, array=None)
        return value if self.length is None else Members([by_rule(_MEMBER, ZERO, self.length, value)])

    def widen(self, new: Entries, index: Variable) -> bool:
        """Make room for what a pass gives. Returns whether that changed anything."""
        if any(index in size.free for size in new.shape):
            raise Unreadable(index)
        like = replace(
            self.like,
            shape=broadcast([self.like.shape, new.shape]),
            kind=max(self.like.kind, new.kind, key=KINDS.index),
            plain=self.like.plain and new.plain,
        )
        variables = in_order(new.term.free.union(self.sequence.variables))
        before = self.like.shape, self.like.kind, self.like.plain, self.sequence.variables
        self.like, self.sequence.variables = like, variables
        return before != (like.shape, like.kind, like.plain, variables)


def _integer(value: Any) -> Term | None:
    is_number = isinstance(value, int) or (isinstance(value, Entries) and value.plain and not value.shape)
    return as_entries(value).term if is_number and as_entries(value).term.whole else None


class Passes:
    """The body is read again until it is known what it carries, and on which variables that depends."""

    def __init__(
        self,
        reader: Reader,
        target: ast.expr | None,
        body: list[ast.stmt],
        scope: Scope,
        run: Run,
        index: Variable,
    ) -> None:
        self._reader, self._target, self._body, self._scope, self._run = reader, target, body, scope, run
        self._counters: dict[Slot, tuple[Term, Term]] = {}
        """The first value and the step of each integer that is taken to grow evenly."""
        self._loop = Loop(index, run.start, run.stop, run.descending)
        self._states: dict[Slot, _State] = {}

    def read(self) -> None:
        journal = self._reader.journal
        for _ in range(_READINGS):
            start = journal.mark()
            growing = {slot: self._install(slot, state) for slot, state in self._states.items()}
            self._count(self._run.position(self._loop.index.term))
            mark = journal.mark()._replace(time=start.time)
            if self._target:
                self._reader.assign(
                    self._target, self._run.at(self._loop.index.term), self._scope, naming=False
                )
            if self._reader.execute([*self._body, ast.Continue()], self._scope) != Jump("continue"):
                raise Unreadable
            written = journal.written(mark)
            if any(isinstance(owner, Dictionary) for owner, _ in written):
                raise Unreadable
            news = {slot: self._new(slot, growing[slot]) for slot in self._states}
            fresh = [
                slot
                for slot, was_read in written.items()
                if slot not in news and was_read and not self._counts(slot)
            ]
            fresh += [s for s in written if isinstance(s[0], Members) and s not in news]
            grown = [
                self._states[slot].widen(as_entries(new), self._loop.index)
                for slot, new in news.items()
                if isinstance(new, Entries | int | float | complex)
            ]
            if not fresh and not any(grown):
                self._finish(news, [slot for slot in written if slot not in news])
                return self._count(self._run.length)
            self._start_over(start, fresh)
        raise Unreadable

    def _count(self, passes: Term) -> None:
        for slot, (first, step) in self._counters.items():
            self._reader.journal.read(self._scope, slot[1])
            self._reader.journal.write(slot, number(first + step * passes))

    def _counts(self, slot: Slot) -> bool:
        """Whether the pass has added to a counter what was expected."""
        if slot not in self._counters:
            return False
        first, step = self._counters[slot]
        expected = first + step * (self._run.position(self._loop.index.term) + 1)
        return (found := _integer(slot[0].slots[slot[1]])) is not None and found - expected is ZERO

    def _start_over(self, start: Mark, fresh: list[Slot]) -> None:
        values = (slot[0].slots[slot[1]] for slot in fresh)
        if any(t.op == "derivative" for x in values if isinstance(x, Entries) for t in everything([x.term])):
            raise Unreadable  # Repeated derivatives are no recurrence of values.
        reached = {slot: _integer(slot[0].slots[slot[1]]) for slot in fresh}
        self._reader.journal.undo(start)
        bounds = {self._loop.index, *self._run.start.free, *self._run.stop.free}
        for owner, name in fresh:
            old, length = owner.slots[name], None
            first, new = _integer(old), reached[owner, name]
            was_counter = self._counters.pop((owner, name), None)
            if first and new and not was_counter and self._loop.index not in new.free:
                self._counters[owner, name] = first, new - first
                continue
            if isinstance(owner, Members):
                name = next((key for key, value in self._scope.slots.items() if value is owner), "v")
                bounds |= length_of(old).free
                member = member_at(owner, self._loop.index.term) if old else 0
                like = as_entries(member if isinstance(member, Entries | float | int | complex) else 0)
                key = "parts"
            else:
                length = length_of(parts_of(old)) if isinstance(old, Members | tuple) else None
                like, key = as_entries(old if length is None else member_at(old, _MEMBER.term) or 0), name
            sequence = Definition(name.strip("_") or "v", in_order(like.term.free | bounds), ZERO)
            self._states[owner, key] = _State(old, like, sequence, length)

    def _install(self, slot: Slot, state: _State) -> Growing | None:
        if not isinstance(slot[0], Members):
            self._reader.journal.read(self._scope, slot[1])
            self._reader.journal.write(slot, state.holding(self._loop.before(state.sequence)))
            return None
        length = length_of(state.old) + self._run.position(self._loop.index.term)
        growing = Growing(ZERO, length, lambda k: state.holding(self._loop.member(state.sequence, k)))
        self._reader.journal.write(slot, (growing,))
        return growing

    def _new(self, slot: Slot, growing: Growing | None) -> Any:
        """What the pass has made of a variable, or has appended to a list."""
        value, length = slot[0].slots[slot[1]], self._states[slot].length
        if growing:
            if len(value) != 1 or not isinstance(value[0], Growing) or len(growing.appended) != 1:
                raise Unreadable
            return growing.appended[0]
        if length is not None and length_of(parts_of(value)) is not length:
            raise Unreadable
        return as_entries(value if length is None else member_at(value, _MEMBER.term))

    def _finish(self, news: dict[Slot, Any], others: list[Slot]) -> None:
        journal, loop, run = self._reader.journal, self._loop, self._run
        lists = [slot for slot in news if isinstance(slot[0], Members)]
        carried = {slot: self._states[slot] for slot in news if slot not in lists}
        for slot in lists:
            self._define_members(self._states[slot], news[slot])
        for slot, state in list(carried.items()):
            sizes = dict(zip(AXES, reversed(state.like.shape), strict=False)) | {_MEMBER: state.length or ONE}
            if filled_in(loop, Carried(state.sequence, state.like.term, news[slot].term), sizes):
                journal.write(slot, carried.pop(slot).holding(loop.member(state.sequence, ZERO)))
        finals = solve(
            loop, [Carried(s.sequence, s.like.term, news[slot].term) for slot, s in carried.items()]
        )
        for slot in lists:
            journal.write(slot, self._grown(self._states[slot], news[slot]))
        for (slot, state), final in zip(carried.items(), finals, strict=True):
            value = state.holding(final)
            journal.write(
                slot, value if final.op == "use" else named(slot[1], value, not self._scope.is_authors)
            )
        for owner, name in others:
            try:
                last = put(owner.slots[name], {loop.index: run.start if run.descending else run.stop - 1})
            except Unreadable:
                last = UNSET
            journal.write((owner, name), last)

    def _define_members(self, state: _State, new: Any) -> None:
        if not isinstance(new, Entries | int | float | complex):
            state.sequence.body = lift(float("nan"))  # If the loop read it, the reading will not agree.
            return
        k, run, count = self._loop.index.term, self._run, length_of(state.old)
        index = run.stop - 1 - (k - count) if run.descending else run.start + (k - count)
        body = substituted(as_entries(new).term, {self._loop.index: index})
        is_recursive = state.sequence in definitions_of([body])
        if all(isinstance(part, Single) for part in state.old):
            for position, part in reversed(list(enumerate(state.old))):
                start = as_entries(part.member).term
                if (
                    is_recursive
                    and start.op == "use"
                    and start.data.name == f"{state.sequence.name}_{position}"
                ):
                    start = taken_over(start, self._loop.member(state.sequence, lift(position)))
                body = apply("where", apply("eq", k, lift(position)), start, body)
        else:
            body = apply("where", apply("lt", k, count), state.like.term, body)
        state.sequence.body = body

    def _grown(self, state: _State, new: Any) -> Parts:
        run, sequence = self._run, state.sequence
        if isinstance(new, Entries) and sequence in definitions_of([new.term]):
            whole = state.holding(sequence.at())
            return (by_rule(self._loop.index, ZERO, length_of(state.old) + run.length, whole),)
        added = by_rule(self._loop.index, run.start, run.stop, new, run.descending)
        return (*state.old, *named_parts(sequence.name, (added,), incidental=bool(state.old)))
