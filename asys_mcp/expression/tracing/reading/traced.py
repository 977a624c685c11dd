"""An operation that has no rule is handed to the tracer, alone."""

from collections.abc import Callable
from typing import Any

import numpy as np
import torch
from torch.utils._pytree import tree_map

from asys_mcp.expression.tracing.complex_numbers import Complex
from asys_mcp.expression.tracing.reading.entries import (
    BATCH,
    Entries,
    Kind,
    Unreadable,
    broadcast,
    constant,
    integer,
    positions,
)
from asys_mcp.expression.tracing.reading.lists import Members, one_by_one
from asys_mcp.expression.tracing.recorder import Recorder
from asys_mcp.expression.tracing.symbols import ROW_BITS, Builder, Real
from asys_mcp.expression.written.terms import IMAGINARY, Term, apply, by_cases, lift

_MOST_ENTRIES = 256
_DTYPES = {"bool": torch.bool, "real": torch.float64, "complex": torch.complex128}


def actual(value: Any, convert: Callable[[Entries], Any] = constant) -> Any:
    """The value as Python has it."""
    if isinstance(value, Members):
        return [actual(member, convert) for member in one_by_one(value)]
    if isinstance(value, dict):
        return {key: actual(member, convert) for key, member in value.items()}
    if isinstance(value, tuple):
        return tuple(actual(member, convert) for member in value)
    return convert(value) if isinstance(value, Entries) else value


class _Trace:
    """Each entry of an operand is a parameter of a graph of its own."""

    def __init__(self) -> None:
        self.builder = Builder(layers=False)
        self._recorder = Recorder(self.builder, "", set())
        self.leaves: list[Term] = []

    def tensor(self, terms: list[Term], lean: list[int], shape: list[int], kind: Kind) -> torch.Tensor:
        def part(op: str) -> Real:
            first = len(self.leaves)
            self.leaves += [apply(op, term) if op else term for term in terms]
            nodes = np.array([self.builder.graph.param(k) for k in range(first, len(self.leaves))])
            return Real(self.builder, nodes.reshape(lean) << ROW_BITS)

        tensor = (0.5 + 0.4 * torch.rand(shape)).to(_DTYPES[kind])
        self._recorder.shadows.write(
            tensor, Complex(part("re"), part("im")) if kind == "complex" else part("")
        )
        return tensor

    def run(self, function: Callable[..., Any], args: Any, kwargs: Any) -> Any:
        try:
            with self._recorder:
                return function(*args, **kwargs)
        except Exception:
            raise Unreadable from None

    def nodes(self, result: torch.Tensor) -> list[np.ndarray]:
        value = self._recorder.shadows.read(result)
        parts = [value.re, value.im] if isinstance(value, Complex) else [value]
        if any(self.builder.first_fault(part.codes) for part in parts):
            raise Unreadable
        return [np.broadcast_to(part.codes >> ROW_BITS, result.shape) for part in parts]

    def term(self, *parts: int) -> Term:
        graph, terms = self.builder.graph, dict[int, Term]()
        for node in graph.reachable(parts):
            op, args, data = graph.nodes[node]
            leaf = self.leaves[int(data)] if op == "param" else lift(data)
            terms[node] = apply(op, *(terms[arg] for arg in args)) if args else leaf
        return terms[parts[0]] if len(parts) == 1 else terms[parts[0]] + IMAGINARY * terms[parts[1]]


def _kind(result: torch.Tensor) -> Kind:
    return "complex" if result.is_complex() else "bool" if result.dtype == torch.bool else "real"


def for_each_entry(function: Callable[..., Any], args: Any, kwargs: Any) -> Entries:
    """It must treat each entry by itself. A trial with two entries shows that."""
    trace, operands = _Trace(), []

    def convert(x: Entries) -> Any:
        if x.plain and not x.shape and not x.term.free:
            return constant(x)
        operands.append(x)
        return trace.tensor([x.term, x.term], [2], [2], x.kind)

    result = trace.run(function, actual(args, convert), actual(kwargs, convert))
    if not operands or not isinstance(result, torch.Tensor) or result.shape != (2,):
        raise Unreadable
    parts = trace.nodes(result)
    read = [trace.builder.graph.leaves([int(part[k]) for part in parts], "param") for k in (0, 1)]
    if not read[0] or any(leaf % 2 for leaf in read[0]) or {leaf + 1 for leaf in read[0]} != read[1]:
        raise Unreadable
    term = trace.term(*(int(part[0]) for part in parts))
    if term is not trace.term(*(int(part[1]) for part in parts)):
        raise Unreadable
    return Entries(broadcast(x.shape for x in operands), term, _kind(result))


def entry_by_entry(function: Callable[..., Any], args: Any, kwargs: Any) -> Any:
    trace = _Trace()

    def convert(x: Entries) -> Any:
        try:
            return constant(x)
        except Unreadable:
            shape = [integer(size) for size in x.shape]
        lean = [1 if size is BATCH else integer(size) for size in x.shape]
        if np.prod(lean) > _MOST_ENTRIES:
            raise Unreadable
        return trace.tensor([x.at([*map(lift, k)]) for k in np.ndindex(*lean)], lean, shape, x.kind)

    def entries(result: Any) -> Any:
        if not isinstance(result, torch.Tensor):
            return result
        shape = tuple(map(lift, result.shape))
        return Entries(shape, cases(trace.nodes(result), positions(shape)), _kind(result))

    def cases(parts: list[np.ndarray], at: list[Term]) -> Term:
        if not at:
            return trace.term(*map(int, parts))
        count = 1 if all((part == part[:1]).all() for part in parts) else len(parts[0])
        *rows, last = (cases([part[k] for part in parts], at[1:]) for k in range(count))
        return by_cases(at[0], list(enumerate(rows)), last)

    result = trace.run(function, actual(args, convert), actual(kwargs, convert))
    if hasattr(result, "indices") and isinstance(result, tuple):  # Only the values have a formula.
        return Extremes(entries(result[0]))
    return tree_map(entries, result)


class Extremes(tuple[Entries, None]):
    """What `max`, `min` and `sort` return."""

    def __new__(cls, values: Entries) -> "Extremes":
        return super().__new__(cls, (values, None))

    @property
    def values(self) -> Entries:
        return self[0]
