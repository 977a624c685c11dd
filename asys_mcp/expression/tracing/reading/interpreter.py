"""Python's statements and expressions, on symbolic values."""

import ast
import inspect
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import torch

from asys_mcp.expression.formula import Parameter
from asys_mcp.expression.tracing.reading import lists, loops, moves
from asys_mcp.expression.tracing.reading.derivatives import Transformed
from asys_mcp.expression.tracing.reading.entries import (
    MOST_ENTRIES,
    Entries,
    Index,
    Unreadable,
    as_entries,
    index_term,
    integer,
)
from asys_mcp.expression.tracing.reading.helpers import Helpers
from asys_mcp.expression.tracing.reading.library import by_any_means, called
from asys_mcp.expression.tracing.reading.lists import Members, Single, listing, one_by_one, parts_of
from asys_mcp.expression.tracing.reading.naming import named, named_parts
from asys_mcp.expression.tracing.reading.objects import Objects
from asys_mcp.expression.tracing.reading.operators import dict_method, joined, list_method, operate
from asys_mcp.expression.tracing.reading.scopes import UNSET, Closure, Dictionary, Journal, Jump, Scope, Slot
from asys_mcp.expression.tracing.reading.tensors import ATTRIBUTES, RULES, tensor
from asys_mcp.expression.tracing.reading.traced import Extremes, actual
from asys_mcp.expression.written.terms import Term, Variable, lift

_MOST_STEPS = 100_000


class Exhausted(Exception):
    """Unlike `Unreadable`, this ends the reading at once."""


class Interpreter:
    def __init__(self, module: torch.nn.Module, parameters: Sequence[Parameter]) -> None:
        self.journal = Journal()
        self._objects, self._helpers = Objects(self, module, parameters), Helpers(self)
        self._indices: dict[tuple[ast.expr, int], Index] = {}
        self._open: Counter[ast.expr] = Counter()
        self._attributes = Scope(lambda _: UNSET)
        """What `forward` has assigned to attributes."""
        self._steps = _MOST_STEPS

    @contextmanager
    def index(self, target: ast.expr, start: Term, stop: Term) -> Iterator[Variable]:
        """The same each time that this loop is read, unless it is read within itself."""
        self._open[target] += 1
        letters = (node.id for node in ast.walk(target) if isinstance(node, ast.Name) and node.id in "ijklmn")
        index = self._indices.setdefault((target, self._open[target]), Index(next(letters, "")))
        if start.op == stop.op == "const" and stop.data - start.data <= MOST_ENTRIES:
            index.values[:] = map(lift, range(int(start.data), int(stop.data)))
        try:
            yield index
        finally:
            index.values.clear()
            self._open[target] -= 1

    # Statements

    def execute(self, statements: Sequence[ast.stmt], scope: Scope) -> Jump | None:
        for k, node in enumerate(statements):
            match node:  # These change no value, since the model ran.
                case ast.If(_, [ast.Raise()], []) | ast.Expr(ast.Call(ast.Name("print"))):
                    continue
            if isinstance(node, ast.If) and isinstance(
                test := loops.decided(self.evaluate(node.test, scope)), Term
            ):
                jumps = any(
                    isinstance(inner, ast.Return | ast.Continue | ast.Break) for inner in ast.walk(node)
                )
                rest = statements[k + 1 :] if jumps else []
                try:
                    jump = self._both(test, [*node.body, *rest], [*node.orelse, *rest], scope)
                except Unreadable as error:
                    raise Unreadable(*error.culprits, test=test) from None
                if jumps:
                    return jump
            elif isinstance(node, ast.If):
                if jump := self.execute(node.body if test else node.orelse, scope):
                    return jump
            elif jump := self._statement(node, scope):
                return jump
        return None

    def _both(self, test: Term, then: list[ast.stmt], otherwise: list[ast.stmt], scope: Scope) -> Jump | None:
        """Read each branch of a test of indices, and let the test choose between what they did."""
        outcomes: list[tuple[Jump | None, dict[Slot, Any]]] = []
        for branch in (then, otherwise):
            mark = self.journal.mark()
            jump = self.execute(branch, scope)
            outcomes.append((jump, {slot: slot[0].slots[slot[1]] for slot in self.journal.written(mark)}))
            self.journal.undo(mark)
        (first, a), (second, b) = outcomes
        if (first and first.kind) != (second and second.kind) or any(
            not isinstance(s[0], Scope) for s in a | b
        ):
            raise Unreadable(*test.free)
        for slot in a | b:
            old = slot[0].slots.get(slot[1], a.get(slot, b.get(slot)))
            self.journal.write(slot, lists.chosen(test, a.get(slot, old), b.get(slot, old)))
        return first and second and Jump(first.kind, lists.chosen(test, first.value, second.value))

    def _statement(self, node: ast.stmt, scope: Scope) -> Jump | None:
        match node:
            case ast.Assign(targets, value):
                result = self.evaluate(value, scope)
                for target in targets:
                    self.assign(target, result, scope)
            case ast.AnnAssign(target, _, value) if value:
                self.assign(target, self.evaluate(value, scope), scope)
            case ast.AugAssign(target, op, value):
                old, other = self.evaluate(target, scope), self.evaluate(value, scope)
                if isinstance(old, Members) and isinstance(op, ast.Add):
                    list_method(self.journal, old, "extend", other)
                else:
                    self.assign(target, operate(op, old, other), scope)
            case ast.Expr(ast.Call(ast.Attribute(ast.Name() as target, name)) as call) if name.endswith("_"):
                if isinstance(result := self.evaluate(call, scope), Entries) and name != "requires_grad_":
                    self.assign(target, result, scope)
            case ast.Expr(value):
                self.evaluate(value, scope)
            case ast.FunctionDef(name):  # A decorator, such as a cache, is taken to change no value.
                self.journal.write((scope, name), self._closure(node, name, scope))
            case ast.For():
                return loops.for_loop(self, node, scope)
            case ast.While():
                return loops.while_loop(self, node, scope)
            case ast.With(_, body):
                return self.execute(body, scope)
            case ast.Return(value):
                return Jump("return", value and self.evaluate(value, scope))
            case ast.Continue() | ast.Break():
                return Jump("continue" if isinstance(node, ast.Continue) else "break")
            case ast.Import() | ast.ImportFrom():
                found: dict[str, Any] = {}
                exec(compile(ast.Module([node], []), "model.py", "exec"), {}, found)
                scope.slots |= {name: self._objects.adopted(value, name) for name, value in found.items()}
            case ast.Pass() | ast.Assert() | ast.Delete() | ast.AnnAssign():
                pass
            case _:
                raise Unreadable
        return None

    def assign(self, target: ast.expr, value: Any, scope: Scope, naming: bool = True) -> None:
        match target:
            case ast.Name(name):
                if naming and isinstance(value, Members):
                    if not any(value is other for other in scope.slots.values()):
                        value.slots["parts"] = named_parts(name, parts_of(value), not scope.is_authors)
                elif naming:
                    value = named(name, value, not scope.is_authors)
                self.journal.write((scope, name), value)
            case ast.Tuple(targets) | ast.List(targets):
                members = one_by_one(value)
                for k, each in enumerate(targets):
                    if isinstance(each, ast.Starred):
                        end = len(members) - (len(targets) - k - 1)
                        members[k:end] = [listing(members[k:end])]
                for each, member in zip(targets, members, strict=True):
                    self.assign(each.value if isinstance(each, ast.Starred) else each, member, scope, naming)
            case ast.Attribute(owner, name):
                self.journal.write(
                    (self._attributes, f"{id(self.evaluate(owner, scope))}.{name}"), named(name, value)
                )
            case ast.Subscript(owner, index):
                whole, key = self.evaluate(owner, scope), self.evaluate(index, scope)
                if isinstance(whole, Entries):
                    self.assign(
                        owner, moves.assigned(whole, _key(key), as_entries(value)), scope, naming=False
                    )
                elif isinstance(whole, Members) and isinstance(key, Entries) and key.term.free:
                    self.assign(owner, lists.with_member(whole, index_term(key), value), scope, naming=False)
                elif isinstance(whole, Members):
                    members = one_by_one(whole)
                    members[integer(key)] = named(
                        f"{ast.unparse(owner)}_{integer(key)}", value, incidental=True
                    )
                    self.journal.write((whole, "parts"), tuple(map(Single, members)))
                else:
                    self.journal.write((Dictionary(whole), actual(key)), value)
            case _:
                raise Unreadable

    # Expressions

    def evaluate(self, node: ast.expr, scope: Scope) -> Any:
        self._steps -= 1
        if self._steps < 0:
            raise Exhausted
        value = partial(self.evaluate, scope=scope)
        match node:
            case ast.Constant():
                return node.value
            case ast.Name(name):
                return self.journal.read(scope, name)
            case ast.BinOp(left, op, right):
                return operate(op, value(left), value(right))
            case ast.UnaryOp(op, operand):
                return operate(op, value(operand))
            case ast.Compare(left, ops, others):
                operands = [value(each) for each in (left, *others)]
                return joined(True, (operate(op, *operands[k : k + 2]) for k, op in enumerate(ops)))
            case ast.BoolOp(op, operands):
                return joined(isinstance(op, ast.And), map(value, operands))
            case ast.IfExp(condition, then, otherwise):
                if isinstance(test := loops.decided(value(condition)), Term):
                    return lists.chosen(test, value(then), value(otherwise))
                return value(then if test else otherwise)
            case ast.Attribute(owner, name):
                return self._attribute(value(owner), name)
            case ast.Subscript(owner, key):
                return self._subscript(value(owner), value(key))
            case ast.Slice(start, stop, step):
                return slice(*(each and value(each) for each in (start, stop, step)))
            case ast.Tuple(members):
                return tuple(one_by_one(self._members(members, scope)))
            case ast.List(members):
                return self._members(members, scope)
            case ast.Dict(keys, values) if None not in keys:
                return {
                    actual(value(key)): value(each)
                    for key, each in zip(filter(None, keys), values, strict=True)
                }
            case ast.DictComp(key, each, clauses):
                pairs = loops.comprehension(self, ast.Tuple([key, each]), clauses, scope)
                return {actual(key): each for key, each in one_by_one(pairs)}
            case ast.ListComp(element, clauses) | ast.GeneratorExp(element, clauses):
                return loops.comprehension(self, element, clauses, scope)
            case ast.Lambda():
                return self._closure(node, "", scope)
            case ast.NamedExpr(target, inner):
                self.assign(target, value(inner), scope)
                return value(target)
            case ast.JoinedStr(pieces):
                return "".join(
                    str(actual(value(p.value if isinstance(p, ast.FormattedValue) else p))) for p in pieces
                )
            case ast.Call():
                return self._call(node, scope)
        raise Unreadable

    def _members(self, nodes: list[ast.expr], scope: Scope) -> Members:
        parts: list[Any] = []
        for node in nodes:
            is_starred = isinstance(node, ast.Starred)
            found = self.evaluate(node.value if isinstance(node, ast.Starred) else node, scope)
            parts += parts_of(found) if is_starred else [Single(found)]
        return Members(parts)

    def _closure(self, node: ast.FunctionDef | ast.Lambda, name: str, scope: Scope) -> Closure:
        signature = node.args
        positional = reversed([*signature.posonlyargs, *signature.args])
        pairs = [*zip(positional, reversed(signature.defaults), strict=False)]
        pairs += [(a, d) for a, d in zip(signature.kwonlyargs, signature.kw_defaults, strict=True) if d]
        return Closure(
            node, scope, name, {argument.arg: self.evaluate(given, scope) for argument, given in pairs}
        )

    def _attribute(self, owner: Any, name: str) -> Any:
        if isinstance(owner, Entries):
            return (
                ATTRIBUTES[name](owner)
                if name in ATTRIBUTES
                else Transformed(self._tensor_method, owner, name)
            )
        if isinstance(owner, Members):
            return Transformed(list_method, self.journal, owner, name)
        if isinstance(owner, dict):
            return Transformed(dict_method, owner, name)
        if isinstance(owner, Extremes):
            return getattr(owner, name)
        if (assigned := self.journal.read(self._attributes, f"{id(owner)}.{name}")) is not UNSET:
            return assigned
        found = inspect.getattr_static(owner, name, None)
        if isinstance(found, property) and isinstance(getter := self._objects.adopted(found.fget), Closure):
            return self.call(getter, owner)
        return self._objects.adopted(getattr(owner, name), "" if inspect.ismodule(owner) else name)

    def _subscript(self, owner: Any, key: Any) -> Any:
        if isinstance(owner, Entries):
            return moves.indexed(owner, _key(key))
        if not isinstance(owner, Members | tuple):
            return (
                self._objects.adopted(owner[actual(key)])
                if not isinstance(owner, dict)
                else owner[actual(key)]
            )
        if isinstance(key, slice):
            members = lists.sliced(owner, key)
            return tuple(one_by_one(members)) if isinstance(owner, tuple) else members
        return lists.member_at(owner, moves.from_front(index_term(key), lists.length_of(parts_of(owner))))

    # Calls

    def _call(self, node: ast.Call, scope: Scope) -> Any:
        function = self.evaluate(node.func, scope)
        match node.args:
            case [ast.GeneratorExp(element, clauses) | ast.ListComp(element, clauses)] if (
                function is sum or function is math.prod
            ):
                return loops.gathered(self, "sum" if function is sum else "product", element, clauses, scope)
        kwargs: dict[str, Any] = {}
        for keyword in node.keywords:
            value = self.evaluate(keyword.value, scope)
            kwargs |= {keyword.arg: value} if keyword.arg else value
        return self.call(function, *one_by_one(self._members(node.args, scope)), **kwargs)

    def call(self, function: Any, /, *args: Any, **kwargs: Any) -> Any:
        if isinstance(function, torch.nn.Sequential):
            (value,) = args
            for layer in function:
                value = self.call(layer, value)
            return value
        if isinstance(function, torch.nn.Module):
            forward = self._objects.adopted(type(function).forward)
            forward = forward if isinstance(forward, Closure) else self._objects.from_library(forward)
            function = replace(forward, bound=(function,))
        if isinstance(function, Closure):
            return self._helpers.call(function, args, kwargs)
        if isinstance(function, Transformed):
            return function(*args, **kwargs)
        if function is getattr:
            return self._attribute(*args[:2]) if hasattr(*args[:2]) else args[2]
        return called(self, self._objects, function, args, kwargs)

    def _tensor_method(self, x: Entries, name: str, /, *args: Any, **kwargs: Any) -> Any:
        name = name if name in RULES else name.removesuffix("_")
        args = (args[0], x, *args[1:]) if name == "where" else (x, *args)

        def method(owner: Any, *args: Any, **kwargs: Any) -> Any:
            return getattr(owner, name)(*args, **kwargs)

        return by_any_means(self._objects, RULES.get(name), method, args, kwargs)


def _key(key: Any) -> tuple[Any, ...]:
    return tuple(
        tensor(k) if isinstance(k, Members | tuple) else k
        for k in (key if isinstance(key, tuple) else (key,))
    )
