"""Calls of the model's own functions. Each is read with symbols for its arguments, as far as it allows."""

import ast
from dataclasses import replace
from typing import Any

from asys_mcp.expression.tracing.reading.entries import (
    AXES,
    Argument,
    Entries,
    Unreadable,
    as_entries,
    of_array,
)
from asys_mcp.expression.tracing.reading.lists import Members, parts_of, put
from asys_mcp.expression.tracing.reading.moves import varies_along
from asys_mcp.expression.tracing.reading.naming import named, named_parts
from asys_mcp.expression.tracing.reading.scopes import Closure, Reader, Scope
from asys_mcp.expression.written.terms import Term, Variable

_DEEPEST = 60
_RANKS = 1000


class Helpers:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._variables: dict[tuple[ast.AST, str, str], Variable] = {}
        self._orders: dict[ast.AST, int] = {}
        self._running: list[ast.AST] = []

    def call(self, function: Closure, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        arguments = _bound(function, (*function.bound, *args), kwargs)
        is_own = function.scope.is_authors and function.node not in self._running and bool(self._running)
        forms = {name: _forms(value) if is_own else [] for name, value in arguments.items()}
        if len(self._running) > _DEEPEST:
            raise Unreadable
        self._running.append(function.node)
        try:
            while any(forms.values()):
                symbols = {n: self._variable(function, n, each[0]) for n, each in forms.items() if each}
                try:
                    return self._with_symbols(function, arguments, forms, symbols)
                except Unreadable as error:
                    culprits = [name for name, symbol in symbols.items() if symbol in error.culprits]
                    forms |= {name: forms[name][1:] for name in culprits} or {name: [] for name in forms}
            result = self._run(function, arguments)
            return _result(function, result, bool(arguments.keys() - {"self"})) if is_own else result
        finally:
            self._running.pop()

    def _variable(self, function: Closure, name: str, form: str) -> Variable:
        """Every call has the same, so that their definitions can be merged."""
        rank = [
            argument.arg for argument in ast.walk(function.node.args) if isinstance(argument, ast.arg)
        ].index(name)
        rank += _RANKS * self._orders.setdefault(function.node, len(self._orders) - _RANKS)
        make = Argument if form == "number" else Variable
        return self._variables.setdefault((function.node, name, form), make(name, form == "index", rank))

    def _with_symbols(
        self,
        function: Closure,
        arguments: dict[str, Any],
        forms: dict[str, list[str]],
        symbols: dict[str, Variable],
    ) -> Any:
        values: dict[Variable, Term] = {}
        symbolic = dict(arguments)
        for name, symbol in symbols.items():
            x = as_entries(arguments[name])
            if x.array and forms[name][0] == "vector":
                symbolic[name], values[symbol] = of_array(symbol.term, len(x.shape), x.plain), x.array
            else:
                symbolic[name], values[symbol] = replace(x, term=symbol.term, array=None), x.term
            if isinstance(symbol, Argument):
                symbol.axes.clear()
                symbol.axes.update(AXES[: len(x.shape)] if x.array else varies_along(x))
        with self._reader.journal.attempt() as mark:
            result = _result(function, self._run(function, symbolic), False)
            if self._reader.journal.written(mark):
                raise Unreadable
            return put(result, values)

    def _run(self, function: Closure, arguments: dict[str, Any]) -> Any:
        scope = Scope(function.scope)
        scope.slots |= arguments
        if isinstance(function.node, ast.Lambda):
            return self._reader.evaluate(function.node.body, scope)
        jump = self._reader.execute(function.node.body, scope)
        return jump and jump.value


def _forms(value: Any) -> list[str]:
    """The kinds of symbol that may stand for an argument, the most general first."""
    if isinstance(value, bool) or not isinstance(value, Entries | int | float | complex):
        return []
    x = as_entries(value)
    if x.array:
        return ["number", "vector"]
    return (
        ["number", "index"] if x.term.whole and not x.shape and not isinstance(value, float) else ["number"]
    )


def _result(function: Closure, value: Any, incidental: bool) -> Any:
    name = function.name if function.name not in ("", "forward") else "f"
    incidental |= not function.name
    if isinstance(value, Members):
        return Members(named_parts(name, parts_of(value), incidental, whole=not incidental))
    return value if isinstance(value, Closure | float) else named(name, value, incidental)


def _bound(function: Closure, args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, Any]:
    signature = function.node.args
    names = [argument.arg for argument in (*signature.posonlyargs, *signature.args)]
    known = [*names, *(argument.arg for argument in signature.kwonlyargs)]
    given = {**function.defaults, **dict(zip(names, args, strict=False)), **kwargs}
    if not given.keys() >= set(known):
        raise Unreadable
    arguments = {name: given[name] for name in known}
    if signature.vararg:
        arguments[signature.vararg.arg] = args[len(names) :]
    if signature.kwarg:
        arguments[signature.kwarg.arg] = {key: value for key, value in kwargs.items() if key not in known}
    return arguments
