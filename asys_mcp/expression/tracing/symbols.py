"""Arrays of graph nodes, with NumPy's broadcasting.

An entry is a code: a node, and the row of the batch whose coordinates it reads (0 for none). All rows share
their nodes, so a batch costs no more than a point, and an operation that meets two rows is seen to mix them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from asys_mcp.expression.formula import MAX_NODES
from asys_mcp.expression.graph import Graph
from asys_mcp.expression.operations import Array
from asys_mcp.expression.tracing.refusals import MIXES_POINTS, TraceError

Codes: TypeAlias = NDArray[np.int64]

ROW_BITS = 4
ROW_MASK = (1 << ROW_BITS) - 1
CONSTANT, PARAMETRIC, POINTWISE = range(3)
MAX_ENTRIES = 2_000_000
_MAX_WORKING_NODES = 3 * MAX_NODES  # Some of what a module computes never reaches its output.
_FEW = 64  # Entries of an array that plain Python looks through faster than NumPy does.
_FIRST_FAULT = 100  # Inputs from this index on stand for values that have no formula.
TOO_LARGE = (
    f"makes the formula larger than the limit of {MAX_NODES:,} scalar operations. Use fewer terms or "
    "quadrature nodes, and no loop over time steps."
)


class Builder:
    """The graph under construction, and the place in the source that is adding to it."""

    def __init__(self, *, layers: bool) -> None:
        self.graph = Graph()
        self.layers = layers
        """Whether a product with a matrix of parameters becomes a `dense` node."""
        self.line = 0
        self.operation = ""
        self.lines: dict[int, int] = {}
        self._faults: list[str] = []
        self._kinds = np.zeros(_MAX_WORKING_NODES, dtype=np.int8)
        self._seen = len(self.graph.nodes)

    def explain(self, reason: str) -> str:
        place = f"model.py, line {self.line}" if self.line else "model.py"
        return f"{place}: `{self.operation}` {reason}"

    def fault(self, reason: str) -> int:
        """The code of a value that has no formula."""
        message = self.explain(reason)
        if message not in self._faults:
            self._faults.append(message)
        return self.graph.input(_FIRST_FAULT + self._faults.index(message)) << ROW_BITS

    def first_fault(self, codes: Codes) -> str | None:
        inputs = self.graph.leaves(np.unique(codes >> ROW_BITS).tolist(), "input")
        faults = [index - _FIRST_FAULT for index in inputs if index >= _FIRST_FAULT]
        return self._faults[min(faults)] if faults else None

    def kinds(self, codes: Codes) -> NDArray[np.int8]:
        """Whether each entry is CONSTANT, PARAMETRIC or POINTWISE."""
        self.catch_up()
        return self._kinds[codes >> ROW_BITS]

    def catch_up(self) -> None:
        """Note the kind and the line of the nodes made since the last call."""
        nodes, kinds = self.graph.nodes, self._kinds
        self._require_room(len(nodes))
        for position in range(self._seen, len(nodes)):
            op, args, _ = nodes[position]
            if args:
                kinds[position] = max(PARAMETRIC, *map(kinds.item, args))
                if self.line:
                    self.lines[position] = self.line
            elif op != "const":
                kinds[position] = POINTWISE if op == "input" else PARAMETRIC
        self._seen = len(nodes)

    def _require_room(self, nodes: int, entries: int = 0) -> None:
        if nodes > _MAX_WORKING_NODES or entries > MAX_ENTRIES:
            raise TraceError(self.explain(TOO_LARGE))

    def constants(self, values: Any) -> "Real":
        if isinstance(values, int | float) or np.ndim(values) == 0:
            return Real(self, np.asarray(self.graph.const(values) << ROW_BITS))
        distinct, inverse = np.unique(values, return_inverse=True)
        self._require_room(len(distinct), inverse.size)
        nodes = np.array([self.graph.const(value) for value in distinct.tolist()], dtype=np.int64)
        return Real(self, nodes[inverse].reshape(np.shape(values)) << ROW_BITS)

    def apply(self, op: str, *operands: Codes) -> Codes:
        whole = np.broadcast(*operands)
        self._require_room(0, whole.size)
        if 0 < whole.size <= _FEW and (single := self._apply_once(op, operands, whole.shape)) is not None:
            return single
        stacked = np.stack(np.broadcast_arrays(*operands))
        flat = stacked.reshape(len(operands), -1)
        keys = list(zip(*(flat >> ROW_BITS).tolist(), strict=True))
        distinct = dict.fromkeys(keys)
        self._require_room(len(distinct))
        made = {key: self._node(op, key) for key in distinct}
        codes = np.array([made[key] for key in keys], dtype=np.int64) << ROW_BITS
        return self.with_rows(codes, flat & ROW_MASK).reshape(stacked.shape[1:])

    def _apply_once(self, op: str, operands: tuple[Codes, ...], shape: tuple[int, ...]) -> Codes | None:
        """`apply`, if each operand is one node and those that read rows read the same; otherwise None.

        A Python loop over scalars does nothing else, and NumPy's cost for each call would rule its time.
        """
        args, rows = [], None
        for codes in operands:
            entries = codes.ravel().tolist()
            node, last = min(entries) >> ROW_BITS, max(entries)
            if last >> ROW_BITS != node:
                return None
            args.append(node)
            if last & ROW_MASK:
                own = codes & ROW_MASK
                if codes.shape != shape or (rows is not None and rows.tobytes() != own.tobytes()):
                    return None
                rows = own
        node = self._node(op, tuple(args))
        self.catch_up()
        if rows is None or self._kinds.item(node) != POINTWISE:
            rows = np.zeros(shape, np.int64)
        return np.asarray(rows | node << ROW_BITS)

    def with_rows(self, codes: Codes, rows: Codes) -> Codes:
        """Give each code the row that its operands, along the first axis of `rows`, have in common."""
        row = rows.max(axis=0)
        varies = self.kinds(codes) == POINTWISE
        mixed = ((rows != 0) & (rows != row)).any(axis=0) & varies
        codes = codes | row * varies
        return np.where(mixed, self.fault(MIXES_POINTS), codes) if mixed.any() else codes

    def _node(self, op: str, args: tuple[int, ...]) -> int:
        graph = self.graph
        if op == "mul":  # torch writes c / x as (1 / x) * c.
            inner = graph.nodes[args[0]]
            if inner.op == "div" and inner.args[0] == graph.one and graph.value(args[1]) is not None:
                return graph.apply("div", args[1], inner.args[1])
        elif op == "pow" and graph.nodes[args[0]].op == "sqrt" and graph.value(args[1]) in (2, 4):
            square = graph.nodes[args[0]].args[0]  # |z|^2 is smooth at 0, though |z| is not.
            if self._is_sum_of_squares(square):
                return square if graph.value(args[1]) == 2 else graph.apply("pow", square, graph.const(2))
        return graph.apply(op, *args)

    def _is_sum_of_squares(self, node: int) -> bool:
        pending = [node]
        while pending:
            op, args, _ = self.graph.nodes[pending.pop()]
            if op == "add":
                pending.extend(set(args))
            elif op != "pow" or self.graph.value(args[1]) != 2:
                return False
        return True


@dataclass(frozen=True, eq=False)
class Real:
    """A real array. Truth values are 0 and 1. Arithmetic with a complex operand is left to that operand."""

    builder: Builder
    codes: Codes

    @property
    def shape(self) -> tuple[int, ...]:
        return self.codes.shape

    def rearrange(self, move: Callable[[Codes], Any]) -> "Real":
        return Real(self.builder, np.asarray(move(self.codes)))

    def __getitem__(self, index: Any) -> "Real":
        return self.rearrange(lambda codes: codes[index])

    def constant(self) -> Array | None:
        """The numbers, if every entry is a constant."""
        if self.builder.kinds(self.codes).any():
            return None
        values = [self.builder.graph.value(node) for node in (self.codes >> ROW_BITS).ravel().tolist()]
        return np.array(values, dtype=np.float64).reshape(self.shape)

    def lift(self, other: Any) -> "Real":
        return other if isinstance(other, Real) else self.builder.constants(other)

    def apply(self, op: str, *others: Any) -> "Real":
        return Real(self.builder, self.builder.apply(op, self.codes, *[self.lift(o).codes for o in others]))

    def _binary(self, op: str, other: Any) -> Any:
        return self.apply(op, other) if isinstance(other, Real | int | float) else NotImplemented

    def __add__(self, other: Any) -> "Real":
        return self._binary("add", other)

    def __sub__(self, other: Any) -> "Real":
        return self._binary("sub", other)

    def __mul__(self, other: Any) -> "Real":
        return self._binary("mul", other)

    def __truediv__(self, other: Any) -> "Real":
        return self._binary("div", other)

    def __pow__(self, other: Any) -> "Real":
        return self._binary("pow", other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: float) -> "Real":
        return self.lift(other) - self

    def __rtruediv__(self, other: float) -> "Real":
        return self.lift(other) / self

    def __neg__(self) -> "Real":
        return self.apply("neg")

    def __abs__(self) -> "Real":
        return self.apply("abs")

    def __lt__(self, other: Any) -> "Real":
        return self.apply("lt", other)

    def __le__(self, other: Any) -> "Real":
        return self.apply("le", other)

    def __gt__(self, other: Any) -> "Real":
        return self.lift(other) < self

    def __ge__(self, other: Any) -> "Real":
        return self.lift(other) <= self
