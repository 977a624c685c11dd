"""Variables and lists, with a journal by which an attempt to read something can be taken back."""

import ast
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Protocol

from asys_mcp.expression.tracing.reading.entries import Unreadable
from asys_mcp.expression.written.terms import Term, Variable

UNSET: Any = object()
now = itertools.count().__next__


class Mutable:
    def __init__(self, slots: dict[str, Any]) -> None:
        self.slots, self.born = slots, now()


Slot = tuple[Mutable, str]


class Dictionary(Mutable):
    """Stands for a `dict` while an entry of it is set."""

    def __init__(self, slots: dict[Any, Any]) -> None:
        self.slots, self.born = slots, -1


class Scope(Mutable):
    """The variables of one call. `outer` is the enclosing scope, or what looks a global name up."""

    def __init__(self, outer: "Scope | Callable[[str], Any]", is_authors: bool = True) -> None:
        super().__init__({})
        self.outer = outer
        self.is_authors: bool = is_authors and (not isinstance(outer, Scope) or outer.is_authors)
        """Whether its names are from `model.py`, and not from a library."""


class Journal:
    def __init__(self) -> None:
        self._events: list[tuple[Slot, bool, Any]] = []
        """The slot, whether it was written or only read, and what it held."""

    def read(self, scope: Scope, name: str) -> Any:
        while name not in scope.slots:
            if not isinstance(scope.outer, Scope):
                return scope.outer(name)
            scope = scope.outer
        self._events.append(((scope, name), False, None))
        return scope.slots[name]

    def write(self, slot: Slot, value: Any) -> None:
        self._events.append((slot, True, slot[0].slots.get(slot[1], UNSET)))
        _put(slot, value)

    def mark(self) -> "Mark":
        return Mark(len(self._events), now())

    def written(self, mark: "Mark") -> dict[Slot, bool]:
        """What existed at the mark and has changed since, and whether it was read before that."""
        first: dict[Slot, bool] = {}
        changed = {}
        for slot, is_write, _ in self._events[mark.events :]:
            was_read = first.setdefault(slot, not is_write)
            if is_write and slot[0].born < mark.time:
                changed[slot] = was_read
        return changed

    def undo(self, mark: "Mark") -> None:
        """What was read as it stood at the mark stays on record."""
        later = self._events[mark.events :]
        first = {event[0]: event for event in reversed(later)}
        self._events[mark.events :] = [event for event in first.values() if not event[1]]
        for slot, is_write, old in reversed(later):
            if is_write:
                _put(slot, old)

    @contextmanager
    def attempt(self) -> Iterator["Mark"]:
        mark = self.mark()
        try:
            yield mark
        except Unreadable:
            self.undo(mark)
            raise


class Mark(NamedTuple):
    events: int
    time: int


def _put(slot: Slot, value: Any) -> None:
    if value is UNSET:
        slot[0].slots.pop(slot[1], None)
    else:
        slot[0].slots[slot[1]] = value


@dataclass(frozen=True, eq=False)
class Closure:
    node: ast.FunctionDef | ast.Lambda
    scope: Scope
    name: str
    defaults: Mapping[str, Any]
    bound: tuple[Any, ...] = ()
    """The `self` of a method."""


class Jump(NamedTuple):
    kind: Literal["return", "continue", "break"]
    value: Any = None


class Reader(Protocol):
    """What loops and calls need of the interpreter."""

    journal: Journal

    def evaluate(self, node: ast.expr, scope: Scope) -> Any: ...

    def execute(self, statements: Sequence[ast.stmt], scope: Scope) -> Jump | None: ...

    def assign(self, target: ast.expr, value: Any, scope: Scope, naming: bool = True) -> None: ...

    def call(self, function: Any, /, *args: Any, **kwargs: Any) -> Any: ...

    def index(self, target: ast.expr, start: Term, stop: Term) -> AbstractContextManager[Variable]: ...
