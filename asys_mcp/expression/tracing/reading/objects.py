"""What `forward` finds outside itself: parameters, buffers, globals and functions."""

import ast
import builtins
import inspect
import linecache
import math
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from types import FunctionType, MethodType
from typing import Any

import numpy as np
import torch

from asys_mcp.expression.formula import Parameter
from asys_mcp.expression.tracing.reading.entries import Entries, Unreadable, constant, of_array, of_numbers
from asys_mcp.expression.tracing.reading.lists import Members, Run, counted, listing
from asys_mcp.expression.tracing.reading.naming import named
from asys_mcp.expression.tracing.reading.scopes import Closure, Reader, Scope
from asys_mcp.expression.written.terms import IMAGINARY, ZERO, Table, apply, as_rows, lift

_SEQUENCES = (list, torch.nn.ModuleList, torch.nn.ParameterList, torch.nn.Sequential)
_LONGEST = 4096


class Objects:
    def __init__(self, reader: Reader, module: torch.nn.Module, parameters: Sequence[Parameter]) -> None:
        self._reader = reader
        trainable = (tensor for tensor in module.parameters() if tensor.requires_grad)
        self._parameters = {
            id(tensor): parameter for tensor, parameter in zip(trainable, parameters, strict=True)
        }
        self._filename = inspect.unwrap(type(module).forward).__code__.co_filename
        self._known: dict[tuple[int, str], tuple[Any, Any]] = {}
        """Each object, which is kept so that its address stays its own, and what it is here."""
        self._tree = cache(lambda: ast.parse("".join(linecache.getlines(self._filename))))

    def adopted(self, value: Any, name: str = "") -> Any:
        """The value as the reader holds it. The same object always gives the same."""
        key = id(value), name if isinstance(value, float) else ""
        if key not in self._known:
            self._known[key] = value, self._adopted(value, name)
        return self._known[key][1]

    def _adopted(self, value: Any, name: str) -> Any:
        if parameter := self._parameters.get(id(value)):
            return _fitted(parameter, value.is_complex())
        if isinstance(value, torch.Tensor):
            if value.requires_grad:
                raise Unreadable
            entries = of_numbers(value.numpy(force=True), name, plain=False)
            return named(name, entries, incidental=bool(entries.shape)) if name else entries
        if isinstance(value, np.ndarray):
            return of_numbers(value, name, plain=True)
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, float):
            return named(name, value) if name and value not in (math.pi, math.e) else value
        if isinstance(value, range):
            return counted(value.start, value.stop, value.step)
        if isinstance(value, (*_SEQUENCES, tuple)):
            return self._sequence(value, name)
        if isinstance(value, dict | torch.nn.ParameterDict | torch.nn.ModuleDict):
            return {key: self.adopted(member, str(key)) for key, member in value.items()}
        if isinstance(value, MethodType) and isinstance(
            function := self.adopted(value.__func__, name), Closure
        ):
            return replace(function, bound=(value.__self__,))
        inner = inspect.unwrap(value) if callable(value) else None
        if isinstance(inner, FunctionType) and inner.__code__.co_filename == self._filename:
            return self._closure(inner, name, self._tree())
        if inspect.isgenerator(value) or (hasattr(value, "__next__") and not callable(value)):
            return self._sequence([member for member, _ in zip(value, range(_LONGEST), strict=False)], name)
        return value

    def _sequence(self, value: Any, name: str) -> Any:
        if isinstance(value, torch.nn.Sequential) or hasattr(value, "_fields"):
            return value
        parameters = [self._parameters.get(id(member)) for member in value]
        if (
            parameters
            and all(parameters)
            and len({m.dim() for m in value}) == 1
            and not any(m.is_complex() for m in value)
        ):
            table = Table(name, tuple(as_rows(p.index_array) for p in filter(None, parameters)), fitted=True)
            depth = value[0].dim()
            return Members(
                [Run(ZERO, lift(len(value)), lambda k: of_array(apply("item", table.term, k), depth))]
            )
        if len(value) > 3 and all(isinstance(member, float) for member in value):
            return Members(
                [Run(ZERO, lift(len(value)), _taken(of_numbers(np.array(value), name, plain=True)))]
            )
        members = [self.adopted(member) for member in value]
        return tuple(members) if isinstance(value, tuple) else listing(members)

    def from_library(self, function: FunctionType) -> Closure:
        """Such as the `forward` of a layer."""
        tree = ast.parse(textwrap.dedent(inspect.getsource(function)))
        return self._closure(function, "", ast.increment_lineno(tree, function.__code__.co_firstlineno - 1))

    def _closure(self, function: FunctionType, name: str, tree: ast.AST) -> Closure:
        code = function.__code__
        cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))

        def outer(name: str) -> Any:
            if name in cells:
                return self.adopted(cells[name].cell_contents, name)
            if name not in function.__globals__:
                return getattr(builtins, name)
            value = function.__globals__[name]
            if isinstance(value, float) and (id(value), name) not in self._known:
                self._known[id(value), name] = value, self.adopted(value, name)
                self._known[id(value), name] = value, self._computed(name, value, tree, Scope(outer))
            return self.adopted(value, name)

        def starts_here(node: ast.FunctionDef | ast.Lambda) -> bool:
            first = min([node.lineno, *(each.lineno for each in getattr(node, "decorator_list", []))])
            if first != code.co_firstlineno or getattr(node, "name", "<lambda>") != code.co_name:
                return False
            places = {(line, column) for line, _, column, _ in code.co_positions()}
            return not isinstance(node, ast.Lambda) or (node.body.lineno, node.body.col_offset) in places

        nodes = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef | ast.Lambda))
        if (node := next(filter(starts_here, nodes), None)) is None:
            raise Unreadable
        given = inspect.signature(function).parameters.values()
        defaults = {each.name: self.adopted(each.default) for each in given if each.default is not each.empty}
        scope = Scope(outer, is_authors=code.co_filename == self._filename)
        return Closure(node, scope, name if isinstance(node, ast.Lambda) else node.name, defaults)

    def _computed(self, name: str, value: float, tree: ast.AST, scope: Scope) -> Any:
        """A global by the expression that it was given, such as sqrt(2) / L, if that is its value."""
        for node in getattr(tree, "body", []):
            if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == name:
                try:
                    found = self._reader.evaluate(node.value, scope)
                    if isinstance(found, Entries) and math.isclose(constant(found), value, rel_tol=1e-15):
                        return found if value in (math.pi, math.e) else named(name, found)
                except (Unreadable, TypeError):
                    continue
        return self.adopted(value, name)


def _taken(entries: Entries) -> Callable[..., Entries]:
    return lambda k: Entries((), entries.at([k]), plain=True)


def _fitted(parameter: Parameter, is_complex: bool) -> Entries:
    def table(name: str, indices: np.ndarray) -> Entries:
        return of_array(Table(name, as_rows(indices), fitted=True).term, indices.ndim)

    if not is_complex:
        return table(parameter.name, parameter.index_array)
    re, im = (
        table(f"{parameter.name}_{part}", parameter.index_array[..., k])
        for k, part in enumerate(("re", "im"))
    )
    return Entries(re.shape, re.term + IMAGINARY * im.term, "complex")
