"""The values of a written formula, by NumPy. This defines what it means."""

from collections.abc import Generator, Sequence
from typing import Any

import numpy as np

from asys_mcp.expression.operations import Array
from asys_mcp.expression.written.terms import BINDERS, POINTWISE, Rows, Table, Term, Variable

MOST_STEPS = 200_000
_DEEPEST = 250
"""Uses within uses. An exported recurrence calls itself so often, and Python's stack must hold that."""

_Scope = dict[Variable, Any]
_Steps = Generator[tuple[Term, _Scope], Any, Any]


class Unevaluable(Exception):
    """The term is malformed, or costs too much."""


def evaluate(roots: Sequence[Term], inputs: Array, values: Array, steps: int = MOST_STEPS) -> list[Any]:
    """Derivatives must have been expanded."""
    return Evaluator(inputs, values, steps).values(roots)


def table_values(table: Table, values: Array) -> Any:
    """Its numbers, in nested lists."""

    def read(rows: Rows) -> Any:
        if isinstance(rows, tuple):
            return [read(row) for row in rows]
        value = values[int(rows)] if table.fitted else np.float64(rows)
        return POINTWISE[table.through].function(value) if table.through else value

    with np.errstate(all="ignore"):
        return read(table.rows)


class Evaluator:
    """Each term is a generator that asks for the values of others, so that Python's stack stays shallow."""

    def __init__(self, inputs: Array | Sequence[Any], values: Array, steps: int = MOST_STEPS) -> None:
        self._inputs, self._values, self._steps = inputs, values, steps
        self._known: dict[object, Any] = {}
        self._depth = 0

    def values(self, roots: Sequence[Term]) -> list[Any]:
        try:
            with np.errstate(all="ignore"):
                return [self._run(root) for root in roots]
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            raise Unevaluable(str(error)) from None

    def applied(self, op: str, args: list[Any]) -> Any:
        """A pointwise function, or a sum or the like of these parts."""
        return _combined(op, args) if op in BINDERS else POINTWISE[op].function(*args)

    def _run(self, root: Term) -> Any:
        known, steps = self._known, self._value(root, {})
        stack: list[tuple[Any, _Steps]] = []
        key: Any = root
        value = None
        while True:
            try:
                term, scope = steps.send(value)
            except StopIteration as stop:
                value = known[key] = stop.value
                if not stack:
                    return value
                key, steps = stack.pop()
                continue
            # Every value is kept, so the address of an argument names it.
            asked = (
                (term, *[scope[v] if v.is_index else id(scope[v]) for v in term.free]) if term.free else term
            )
            if (value := known.get(asked)) is None:
                stack.append((key, steps))
                key, steps = asked, self._value(term, scope)
            self._steps -= 1
            if self._steps < 0:
                raise Unevaluable("too many steps")

    def _value(self, term: Term, scope: _Scope) -> _Steps:
        op, args, data = term.op, term.args, term.data
        if op == "where" and term.is_case:
            return (yield args[1 if (yield args[0], scope) else 2], scope)
        if op in BINDERS:
            parts = []
            for k in range(_integer((yield args[1], scope)), _integer((yield args[2], scope))):
                parts.append((yield args[3], scope | {args[0].data: np.float64(k)}))
            return self.applied(op, parts)
        found = []
        for arg in args:
            # A variable's value is at hand, and asking for it is half of the work in a sum over modes.
            found.append(scope[arg.data] if arg.op == "variable" else (yield arg, scope))
        if op == "use":
            self._depth += 1
            if self._depth > _DEEPEST:
                raise Unevaluable("too deep")
            value = yield data.body, dict(zip(data.variables, found, strict=True))
            self._depth -= 1
            return value
        if op == "item":
            if not isinstance(found[0], list) or found[1] < 0:
                raise IndexError("no such entry")
            return found[0][_integer(found[1])]
        if op in POINTWISE:
            if list in map(type, found):
                raise TypeError("a table stands for a number")
            return self.applied(op, found)
        if op == "table":
            return table_values(data, self._values)
        if op == "length":
            return np.float64(list.__len__(found[0]))
        if op == "input":
            return self._inputs[data]
        return scope[data] if op == "variable" else np.complex128(1j) if op == "i" else np.float64(data + 0)


def _integer(value: Any) -> int:
    if value != int(value):
        raise ValueError("an index is no integer")
    return int(value)


def _combined(op: str, parts: list[Any]) -> Any:
    if op == "logsumexp":
        return np.logaddexp.reduce(np.broadcast_arrays(*parts))
    result = np.float64(op == "product")
    for part in parts:
        result = result + part if op == "sum" else result * part
    return result
