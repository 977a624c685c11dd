"""A tensor as one term, in which a variable stands for the position along each axis."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import torch

from asys_mcp.expression.written.evaluation import Unevaluable, evaluate
from asys_mcp.expression.written.progressions import progression
from asys_mcp.expression.written.terms import (
    IMAGINARY,
    ONE,
    ZERO,
    Table,
    Term,
    Variable,
    apply,
    as_rows,
    lift,
)
from asys_mcp.expression.written.walks import everything, substituted

BATCH = lift(59)
"""The number of points. An axis of this length is taken for theirs, so it is one that nobody would choose."""
AXES = [Variable("", rank=10**9 - k) for k in range(12)]
"""Counted from the last, as broadcasting does."""
MOST_ENTRIES = 4096

Kind = Literal["bool", "real", "complex"]
KINDS: tuple[Kind, ...] = ("bool", "real", "complex")


class Unreadable(Exception):
    """This cannot be read, or not while these variables are symbols."""

    def __init__(self, *culprits: Variable, test: Term | None = None) -> None:
        super().__init__()
        self.culprits = frozenset(culprits) | (test.free if test else frozenset())
        self.test = test
        """A test of indices whose branches could not be read together."""


@dataclass(frozen=True, eq=False)
class Index(Variable):
    """That of a loop."""

    values: list[Term] = field(default_factory=list)
    """Those that it takes in the present reading, if they are known."""


@dataclass(frozen=True, eq=False)
class Argument(Variable):
    """One entry of a helper's argument."""

    axes: set[Variable] = field(default_factory=set)
    """Those along which the argument of the present call varies. The helper may not move them."""


@dataclass(frozen=True, eq=False)
class Entries:
    shape: tuple[Term, ...]
    term: Term
    kind: Kind = "real"
    plain: bool = False
    """Whether it is a number of Python's or an array of NumPy's, and no tensor."""
    array: Term | None = None
    """The table, the row or the vector argument that it is as a whole."""

    def at(self, indices: Sequence[Term]) -> Term:
        moves = {axis: k for axis, k in zip(AXES, reversed(indices), strict=False) if k is not axis.term}
        if stuck := [v for v in self.term.free if isinstance(v, Argument) and not v.axes.isdisjoint(moves)]:
            raise Unreadable(*stuck)
        return substituted(self.term, moves)

    def remade(self, shape: Sequence[Term], entry: Callable[[list[Term]], Term]) -> "Entries":
        """Another of its kind, from the entry at each position."""
        return replace(self, shape=tuple(shape), term=entry(positions(shape)), array=None)

    def substituted(self, values: dict[Variable, Term]) -> "Entries":
        shape = tuple(substituted(size, values) for size in self.shape)
        array = self.array and substituted(self.array, values)
        return replace(self, shape=shape, term=substituted(self.term, values), array=array)

    def axis(self, dim: Any) -> int:
        return int(integer(dim) % max(len(self.shape), 1))


def positions(shape: Sequence[Term]) -> list[Term]:
    return [ZERO if size is ONE else axis.term for size, axis in zip(reversed(shape), AXES, strict=False)][
        ::-1
    ]


def broadcast(shapes: Iterable[Sequence[Term]]) -> tuple[Term, ...]:
    sizes: list[Term] = []
    for shape in shapes:
        for k, size in enumerate(reversed(shape)):
            if k == len(sizes):
                sizes.append(size)
            elif sizes[k] is ONE or (size is not ONE and sizes[k].op != "const"):
                sizes[k] = size
    return tuple(sizes[::-1])


def of_array(array: Term, depth: int, plain: bool = False) -> Entries:
    shape, first = [], array
    for _ in range(depth):
        shape.append(apply("length", first))
        first = apply("item", first, ZERO)
    term = array
    for position in positions(shape):
        term = apply("item", term, position)
    return Entries(tuple(shape), term, plain=plain, array=array if depth else None)


def as_entries(value: Any) -> Entries:
    if isinstance(value, Entries):
        return value
    if isinstance(value, complex):
        term = value.real + value.imag * IMAGINARY if value.imag else apply("complex", lift(value.real))
        return Entries((), term, "complex", plain=True)
    if isinstance(value, int | float):
        return Entries((), lift(value), "bool" if isinstance(value, bool) else "real", plain=True)
    raise Unreadable


def number(term: Term) -> Any:
    """A length or an index, as the program sees it."""
    return int(term.data) if term.op == "const" and term.whole else Entries((), term, plain=True)


def index_term(value: Any) -> Term:
    entries = as_entries(value)
    if entries.term.whole and not entries.term.free & set(AXES):
        return entries.term
    return lift(integer(value))


def integer(value: Any) -> int:
    if isinstance(value, Term):
        value = number(value)
    return value if isinstance(value, int) else int(constant(as_entries(value)))


def of_numbers(numbers: np.ndarray, name: str, plain: bool) -> Entries:
    """Constants, by their law if they follow a simple one, and else as a table."""
    if numbers.size > MOST_ENTRIES or not numbers.size or numbers.dtype.kind not in "biufc":
        raise Unreadable
    shape = tuple(map(lift, numbers.shape))
    if np.iscomplexobj(numbers):
        re, im = (
            of_numbers(part, name and f"{name}_{s}", plain)
            for part, s in ((numbers.real, "re"), (numbers.imag, "im"))
        )
        return Entries(
            shape,
            apply("complex", re.term) if im.term is ZERO else re.term + IMAGINARY * im.term,
            "complex",
            plain,
        )
    kind: Kind = "bool" if numbers.dtype.kind == "b" else "real"
    moving = [k for k in range(numbers.ndim) if (numbers != numbers.take([0], k)).any()]
    lean = numbers[tuple(slice(None) if k in moving else 0 for k in range(numbers.ndim))].astype(float)
    indices = [positions(shape)[k] for k in moving]
    if not moving:
        return Entries(shape, lift(float(lean)), kind, plain)
    if len(moving) == 1 and len(lean) > 2 and (law := progression(lean.tolist(), indices[0])):
        return Entries(shape, law, kind, plain)
    if not np.isfinite(lean).all():
        raise Unreadable
    is_whole = bool((lean == np.round(lean)).all() and np.abs(lean).max() < 1e9)
    table = of_array(Table(name, as_rows(lean.astype(int) if is_whole else lean)).term, lean.ndim)
    return Entries(
        shape, table.at(indices), kind, plain, table.array if lean.shape == numbers.shape else None
    )


def constant(entries: Entries) -> Any:
    """The number, array or tensor itself, if it depends on no point, parameter or symbol."""
    if free := entries.term.free.union(*(size.free for size in entries.shape)) - set(AXES):
        raise Unreadable(*free)
    if any(t.op == "input" or (t.op == "table" and t.data.fitted) for t in everything([entries.term])):
        raise Unreadable
    shape = [integer(size) for size in entries.shape]
    lean = [
        size if p.free & entries.term.free else 1
        for size, p in zip(shape, positions(entries.shape), strict=True)
    ]
    if np.prod(lean) > MOST_ENTRIES:
        raise Unreadable
    try:
        found = evaluate([entries.at([*map(lift, k)]) for k in np.ndindex(*lean)], np.empty(0), np.empty(0))
    except Unevaluable:
        raise Unreadable from None
    dtype = {"bool": bool, "complex": complex, "real": int if entries.term.whole else float}[entries.kind]
    numbers: np.ndarray = np.array(np.broadcast_to(np.reshape(found, lean), shape), dtype=dtype)
    return torch.as_tensor(numbers) if not entries.plain else numbers if shape else numbers.item()
