"""The terms of a written formula. Equal terms are one object, so `is` and sets compare them.

Besides the pointwise functions of a graph, a term is one of these:

| `op` | Arguments | Meaning | |---|---|---| | `const`, `input`, `i` | | a number, a coordinate, the imaginary
unit | | `variable`, `table` | | a `Variable`, a whole `Table` | | `item`, `length` | an array, and an index |
an entry or a row of a table or of a vector argument; its length | | `use` | a value for each variable | a
`Definition` | | `sum`, `product`, `logsumexp` | an index, its start and stop, a body | as in Python, without
the stop | | `derivative` | a term, and what it is taken by | the latter is a coordinate, an argument or a
`use` | | `re`, `im`, `conj`, `arg`, `complex` | a number | the last only makes it complex, and so picks
branches | | `mod`, `floordiv`, `factorial`, `binomial` | integers | | | `stack`, `matmul`, `spread`, `row` |
| the vectors of a network, which only `from_graph` makes |
"""

import itertools
import math
import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

import numpy as np

from asys_mcp.expression.functions.record import special
from asys_mcp.expression.operations import OPERATIONS, Operation
from asys_mcp.expression.written.ratios import as_ratio, is_decimal, is_short

POINTWISE = OPERATIONS | {
    "re": Operation(1, np.real),
    "im": Operation(1, np.imag),
    "conj": Operation(1, np.conj),
    "arg": Operation(1, np.angle),
    "complex": Operation(1, lambda a: a + 0j),
    "mod": Operation(2, np.mod),
    "floordiv": Operation(2, np.floor_divide),
    "factorial": Operation(1, lambda n: special.gamma(n + 1)),
    "binomial": Operation(2, lambda n, k: np.round(special.binom(n, k))),
}
BINDERS = ("sum", "product", "logsumexp")
COMPARISONS = ("lt", "le", "eq")
SUMS = ("add", "sub")
_OF_INDICES = frozenset([*SUMS, *COMPARISONS, "neg", "mul"])
_KEEP_WHOLE = _OF_INDICES | {"mod", "floordiv", "min", "max", "abs", "where", "item"}
_NO_VARIABLES: frozenset[Any] = frozenset()
_LARGEST_WHOLE = 1e9

Rows: TypeAlias = float | tuple["Rows", ...]


@dataclass(frozen=True, eq=False)
class Variable:
    """An index, or an argument of a function. A definition lists its variables in the order of `rank`."""

    name: str
    is_index: bool = True
    rank: int = field(default_factory=itertools.count().__next__)

    @property
    def term(self) -> "Term":
        return make("variable", data=self)


@dataclass(eq=False)
class Table:
    """A number, or rows of them that may differ in length. If `fitted`, they index the formula's values."""

    name: str
    rows: Rows
    fitted: bool = False
    through: str = ""
    """A function, such as `exp`, that is applied to each fitted value."""
    layer: bool = False
    """Whether these are a network's weights or biases."""

    @property
    def term(self) -> "Term":
        return make("table", data=self)

    @property
    def depth(self) -> int:
        return len(next(self.entries())[0])

    def entries(self) -> Iterator[tuple[tuple[int, ...], float]]:
        pending: list[tuple[tuple[int, ...], Rows]] = [((), self.rows)]
        while pending:
            index, rows = pending.pop()
            if isinstance(rows, tuple):
                pending += reversed([((*index, k), row) for k, row in enumerate(rows)])
            else:
                yield index, rows


def as_rows(values: Any) -> Rows:
    values = values.tolist() if isinstance(values, np.ndarray | np.generic) else values
    return tuple(map(as_rows, values)) if isinstance(values, list | tuple) else values


@dataclass(eq=False)
class Definition:
    """A named term. If its body uses it, it is a recurrence."""

    name: str
    variables: tuple[Variable, ...]
    body: "Term"
    incidental: bool = False
    """Whether the name may go if that costs nothing."""
    rank: int = field(default_factory=itertools.count().__next__)
    """Definitions are printed in this order, as far as their uses allow."""

    def at(self, *values: "Term") -> "Term":
        """Its use, by default at its own variables."""
        return make("use", values or tuple(variable.term for variable in self.variables), self)


def in_order(variables: Iterable[Variable]) -> tuple[Variable, ...]:
    return tuple(sorted(variables, key=lambda variable: (not variable.is_index, variable.rank)))


def define(name: str, body: "Term", incidental: bool = False) -> "Term":
    return Definition(name, in_order(body.free), body, incidental).at()


class Term:
    __slots__ = ("__weakref__", "args", "data", "free", "named", "op", "size", "whole")

    def __init__(self, op: str, args: tuple["Term", ...], data: Any) -> None:
        self.op, self.args, self.data = op, args, data
        free: frozenset[Variable] = frozenset([data]) if op == "variable" else _NO_VARIABLES
        for arg in args:
            if arg.free:
                free = free | arg.free if free else arg.free
        self.free: frozenset[Variable] = free - args[0].free if op in BINDERS else free
        self.named: tuple[Definition, ...] | None = None
        """The definitions that it uses itself, once a walk has looked for them."""
        self.whole: bool = self._is_whole()
        """Whether it is an integer that depends on no point and no parameter."""
        shown: Iterable[Term] = args
        if args and op in ("item", "use"):
            # A plain subscript is part of its symbol, as is an argument handed on.
            plain = [a.op == "variable" or (a.op == "const" and a.whole) for a in args]
            indices = [False, True] if op == "item" else [variable.is_index for variable in data.variables]
            own = [a.op == "variable" and a.data in data.variables for a in args] if op == "use" else [0, 0]
            shown = [a for a, p, i, o in zip(args, plain, indices, own, strict=True) if not (p and (i or o))]
        size = int(op not in ("item", "complex", "spread"))
        for arg in shown:
            size += arg.size
        self.size: int = min(size, 10**9)
        """Its operations and symbols, when it is written out."""

    def _is_whole(self) -> bool:
        op, args = self.op, self.args
        if op == "const":
            return abs(self.data) < _LARGEST_WHOLE and self.data.is_integer()
        if op == "variable":
            return self.data.is_index
        if op == "table":
            return not self.data.fitted and all(isinstance(value, int) for _, value in self.data.entries())
        if op == "pow":
            return args[0].whole and args[1].value in (2, 3)
        return op == "length" or (op in _KEEP_WHOLE and args[0].whole and all(arg.whole for arg in args))

    @property
    def value(self) -> float | None:
        return self.data if self.op == "const" else None

    @property
    def is_case(self) -> bool:
        """Whether it chooses by an index. Only the branch that is taken has a meaning."""
        return self.op == "where" and self.args[0].whole

    def __add__(self, other: "Term | float") -> "Term":
        return apply("add", self, lift(other))

    def __radd__(self, other: float) -> "Term":
        return lift(other) + self

    def __sub__(self, other: "Term | float") -> "Term":
        return apply("sub", self, lift(other))

    def __rsub__(self, other: float) -> "Term":
        return lift(other) - self

    def __mul__(self, other: "Term | float") -> "Term":
        return apply("mul", self, lift(other))

    def __rmul__(self, other: float) -> "Term":
        return lift(other) * self

    def __truediv__(self, other: "Term | float") -> "Term":
        return apply("div", self, lift(other))

    def __pow__(self, other: "Term | float") -> "Term":
        return apply("pow", self, lift(other))

    def __neg__(self) -> "Term":
        return apply("neg", self)


# The keys hold no term alive, or a recurrence would never be freed. A term holds all that its key names.
_KNOWN: WeakValueDictionary[object, Term] = WeakValueDictionary()
_LOCK = threading.Lock()


def make(op: str, args: tuple[Term, ...] = (), data: Any = None) -> Term:
    """The term as it stands, without the simplifications of `apply`."""
    key = (op, *map(id, args), repr(data) if isinstance(data, (int, float)) else id(data))
    with _LOCK:
        if (term := _KNOWN.get(key)) is None:
            term = _KNOWN[key] = Term(op, args, data)
    return term


def lift(value: Term | float) -> Term:
    return value if isinstance(value, Term) else make("const", data=float(value) + 0.0)


ZERO, ONE, IMAGINARY = lift(0), lift(1), make("i")


def apply(op: str, *args: Term, data: Any = None) -> Term:
    """Drops neutral operands, and folds constants if the result is short: 1 + 1 is 2, but sqrt(2) stays."""
    if (
        op in POINTWISE
        and op != "complex"
        and args[0].op == "const"
        and all(arg.op == "const" for arg in args)
    ):
        with np.errstate(all="ignore"):
            value = float(POINTWISE[op].function(*(np.float64(arg.data) for arg in args)))
        exact = all(arg.whole or as_ratio(abs(arg.data)) for arg in args)
        if op == "neg" or not math.isfinite(value) or is_decimal(value) or (exact and is_short(value)):
            return lift(value)
    elif op in _OF_INDICES and args[0].whole and all(arg.whole for arg in args):
        return _of_integers(op, args)
    return _simpler(op, args) or make(op, args, data)


def _simpler(op: str, args: tuple[Term, ...]) -> Term | None:
    if op == "length":
        rows = rows_of(args[0])
        return lift(len(rows)) if isinstance(rows, tuple) else _common_length(args[0])
    if op not in POINTWISE and op not in ("item", *BINDERS):
        return None
    first, last = args[0], args[-1]
    if op in SUMS:
        if last.op == "complex" and last.args[0] is ZERO:
            return apply("complex", first)
        return first if last is ZERO else None if first is not ZERO else last if op == "add" else -last
    if op in ("mul", "mul0"):
        for factor, other in (args, args[::-1]):
            if factor.value in (0, 1, -1):
                return ZERO if factor is ZERO else other if factor is ONE else -other
    elif (op in ("div", "pow", "floordiv") and last is ONE) or (op == "div" and first is ZERO):
        return first
    elif op in ("floordiv", "mod") and first.whole and last.whole and last.value:
        parts = multiples(first)
        even = {part: factor / last.data for part, factor in parts.items() if not factor % last.data}
        rest = apply(op, first - last * _added(even), last) if even.keys() - {ONE} else None
        return rest if op == "mod" else rest and _added(even) + rest
    elif op == "pow" and (last is ZERO or first is ONE):
        return ONE
    elif op in ("neg", "conj") and first.op == op:
        return first.args[0]
    elif op == "item":
        rows = rows_of(make(op, args))
        return lift(rows) if isinstance(rows, int) and first.whole else None
    elif op == "where":
        if first.op == "const" or args[1] is last:
            return last if first is ZERO else args[1]
        if first.op == "sub" and first.args[0] is ONE and first.args[1].op in COMPARISONS:
            return apply(op, first.args[1], last, args[1])
    elif op in ("sum", "product"):
        count, neutral = (args[2] - args[1]).value, ZERO if op == "sum" else ONE
        return neutral if last is neutral or (count is not None and count <= 0) else None
    return None


def rows_of(array: Term) -> Rows | None:
    """What a table holds at constant indices, and None for any other term."""
    if array.op == "table":
        return array.data.rows
    if array.op == "item" and (index := array.args[1].value) is not None:
        rows = rows_of(array.args[0])
        return rows[int(index)] if isinstance(rows, tuple) and 0 <= index < len(rows) else None
    return None


def table_in(term: Term) -> Table | None:
    """The table that the term is, or is a row or an entry of."""
    while term.op == "item":
        term = term.args[0]
    return term.data if term.op == "table" else None


def _common_length(row: Term) -> Term | None:
    rows = rows_of(row.args[0]) if row.op == "item" else None
    lengths = (
        {len(each) if isinstance(each, tuple) else 0 for each in rows} if isinstance(rows, tuple) else ()
    )
    return lift(*lengths) if len(lengths) == 1 else None


def multiples(term: Term) -> dict[Term, float]:
    """An integer as a sum of multiples of other terms. The constant is a multiple of ONE."""
    found: dict[Term, float] = {}
    pending = [(term, 1.0)]
    while pending:
        part, factor = pending.pop()
        if part.op in SUMS:
            pending += [(part.args[1], factor if part.op == "add" else -factor), (part.args[0], factor)]
        elif part.op == "neg":
            pending.append((part.args[0], -factor))
        elif part.op == "mul" and "const" in (part.args[0].op, part.args[1].op):
            number, other = part.args if part.args[0].op == "const" else part.args[::-1]
            pending.append((other, factor * number.data))
        else:
            part, factor = (ONE, factor * part.data) if part.op == "const" else (part, factor)
            found[part] = found.get(part, 0) + factor
    return {part: factor for part, factor in found.items() if factor}


def _of_integers(op: str, args: tuple[Term, ...]) -> Term:
    """Arithmetic on indices is brought to one form, so that (k + 1) - 1 is k."""
    if op not in COMPARISONS:
        return _added(multiples(make(op, args)))
    difference = multiples(make("sub", args))
    offset = lift(-difference.pop(ONE, 0))
    if not difference:
        return apply(op, ZERO, offset)
    if all(factor < 0 for factor in difference.values()):
        left, right = -offset, _added({part: -factor for part, factor in difference.items()})
        return make(op, (right, left) if op == "eq" else (left, right))
    return make(op, (_added(difference), offset) if len(difference) == 1 else args)


def _added(parts: dict[Term, float]) -> Term:
    total = ZERO
    for part, factor in sorted(parts.items(), key=lambda pair: (pair[1] < 0, pair[0] is ONE)):
        size = lift(abs(factor))
        piece = size if part is ONE else part if size is ONE else make("mul", (size, part))
        if total is not ZERO:
            total = make("add" if factor > 0 else "sub", (total, piece))
        else:
            total = piece if factor > 0 else lift(factor) if part is ONE else make("neg", (piece,))
    return total


def by_cases(index: Term, branches: list[tuple[Term | float, Term]], otherwise: Term) -> Term:
    """The branch whose number the index equals."""
    for number, branch in reversed(branches):
        otherwise = apply("where", apply("eq", index, lift(number)), branch, otherwise)
    return otherwise


def cases_of(term: Term) -> tuple[list[tuple[Term, Term]], Term]:
    """The conditions on indices with their branches, and what holds otherwise."""
    found = []
    while term.is_case:
        found.append((term.args[0], term.args[1]))
        term = term.args[2]
    return found, term


class TermBuilder:
    """Lets the rules in the records of functions, which are written for graphs, build terms."""

    def const(self, value: float) -> Any:
        return lift(value)

    def value(self, node: Any) -> float | None:
        return node.value

    def apply(self, op: str, *args: Any) -> Any:
        return apply(op, *args)
