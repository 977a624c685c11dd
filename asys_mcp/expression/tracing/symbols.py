"""Arrays of graph nodes, with NumPy's broadcasting.

An entry is a code: a node, and the row of the batch whose coordinates it reads (0 for none). All rows share
their nodes, so a batch costs no more than a point, and an operation that meets two rows is seen to mix them.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from asys_mcp.expression.formula import MAX_NODES
from asys_mcp.expression.graph import Graph
from asys_mcp.expression.operations import Array
from asys_mcp.expression.tracing.refusals import MIXES_POINTS, TraceError
from asys_mcp.expression.tracing.rows import NO_ROW, Rows, common, joined, rows_of

Codes: TypeAlias = NDArray[np.int64]

ROW_BITS = 4
ROW_MASK = (1 << ROW_BITS) - 1
CONSTANT, PARAMETRIC, POINTWISE = range(3)
MAX_ENTRIES = 2_000_000
_MAX_WORKING_NODES = 4 * MAX_NODES  # Some of what a module computes never reaches its output.
_STRIDE = MAX_NODES // 4
"""Past the limit, the newest value is measured each time that so many nodes have been added."""
_NODE_BITS = 21  # Enough for a node while an operation is under way, and three fit into one integer.
_FEW = 64  # Entries of an array that plain Python looks through faster than NumPy does.
_FIRST_FAULT = 100  # Inputs from this index on stand for values that have no formula.
TOO_LARGE = (
    f"makes the formula larger than the limit of {MAX_NODES:,} scalar operations. Use fewer terms or "
    "quadrature nodes, and no loop over time steps. Each distinct constant and parameter counts as one."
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
        self._kinds = bytearray(_MAX_WORKING_NODES)
        self._kind_array = np.frombuffer(self._kinds, dtype=np.int8)
        self._next_measure = MAX_NODES + _STRIDE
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
        return self._kind_array[codes >> ROW_BITS]

    def kind(self, node: int) -> int:
        if node >= self._seen:
            self.catch_up()
        return self._kinds[node]

    def catch_up(self) -> None:
        """Note the kind and the line of the nodes made since the last call."""
        nodes, kinds = self.graph.nodes, self._kinds
        count = len(nodes)
        if count == self._seen:
            return
        if count > self._next_measure:
            self._measure()
        for position in range(self._seen, count):
            op, args, _ = nodes[position]
            if args:
                kind = PARAMETRIC
                for arg in args:
                    if kinds[arg] == POINTWISE:
                        kind = POINTWISE
                kinds[position] = kind
                if self.line:
                    self.lines[position] = self.line
            elif op != "const":
                kinds[position] = POINTWISE if op == "input" else PARAMETRIC
        self._seen = count

    def _measure(self) -> None:
        """Refuse a loop that has gone well past the limit, without waiting for its end."""
        count = len(self.graph.nodes)
        self._require_room(count)
        self._next_measure = min(count + _STRIDE, _MAX_WORKING_NODES)
        if len(self.graph.reachable(range(count - _FEW, count))) > MAX_NODES + _STRIDE:
            raise TraceError(self.explain(TOO_LARGE))

    def _require_room(self, nodes: int, entries: int = 0) -> None:
        if nodes > _MAX_WORKING_NODES or entries > MAX_ENTRIES:
            raise TraceError(self.explain(TOO_LARGE))

    def constants(self, values: Any) -> "Real":
        if isinstance(values, (int, float)) or np.ndim(values) == 0:
            return Uniform(self, self.graph.const(values), NO_ROW)
        distinct, inverse = np.unique(values, return_inverse=True)
        self._require_room(len(distinct), inverse.size)
        nodes = np.array([self.graph.const(value) for value in distinct.tolist()], dtype=np.int64)
        return Real(self, nodes[inverse].reshape(np.shape(values)) << ROW_BITS)

    def apply(self, op: str, *operands: "Real") -> "Real":
        """A Python loop over scalars takes only the first way, which is spared NumPy's cost for a call."""
        args, patterns = [], []
        for operand in operands:
            if not isinstance(operand := operand.compact(), Uniform):
                break
            args.append(operand.node)
            patterns.append(operand.rows)
        else:
            if rows := joined(_FEW, *patterns):
                node = self._node(op, args)
                return Uniform(self, node, rows if self.kind(node) == POINTWISE else rows.unread)
        return Real(self, self._apply_to_each(op, [operand.codes for operand in operands]))

    def _apply_to_each(self, op: str, operands: list[Codes]) -> Codes:
        whole = np.broadcast(*operands)
        self._require_room(0, whole.size)
        stacked = np.empty((len(operands), *whole.shape), np.int64)
        for k, codes in enumerate(operands):
            stacked[k] = codes
        flat = stacked.reshape(len(operands), -1)
        shifts = range(0, len(operands) * _NODE_BITS, _NODE_BITS)
        keys = np.dot([1 << shift for shift in shifts], flat >> ROW_BITS).tolist()
        made = dict.fromkeys(keys, 0)
        self._require_room(len(made))
        for key in made:
            made[key] = self._node(op, [key >> shift & (1 << _NODE_BITS) - 1 for shift in shifts]) << ROW_BITS
        codes = np.fromiter(map(made.__getitem__, keys), np.int64, len(keys))
        return self.with_rows(codes, flat & ROW_MASK).reshape(whole.shape)

    def with_rows(self, codes: Codes, rows: Codes) -> Codes:
        """Give each code the row that its operands, along the first axis of `rows`, have in common."""
        row, mixed = common(rows)
        varies = self.kinds(codes) == POINTWISE
        mixed = mixed & varies
        codes = codes | row * varies
        return np.where(mixed, self.fault(MIXES_POINTS), codes) if mixed.any() else codes

    def _node(self, op: str, args: list[int]) -> int:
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


class Real:
    """A real array. Truth values are 0 and 1. Arithmetic with a complex operand is left to that operand."""

    __slots__ = ("_codes", "builder")

    def __init__(self, builder: Builder, codes: Codes) -> None:
        self.builder, self._codes = builder, codes

    @property
    def codes(self) -> Codes:
        return self._codes

    @property
    def shape(self) -> tuple[int, ...]:
        return self._codes.shape

    def compact(self) -> "Real":
        """The same array, as a `Uniform` if it is one."""
        codes = self._codes
        if 0 < codes.size <= _FEW and (node := codes.item(0) >> ROW_BITS) == codes.item(-1) >> ROW_BITS:
            entries = codes.ravel().tolist()
            if min(entries) >> ROW_BITS == node == max(entries) >> ROW_BITS:
                return Uniform(self.builder, node, rows_of(codes & ROW_MASK))
        return self

    def varies(self) -> bool:
        """Whether any entry depends on a point or a parameter."""
        codes = self._codes
        first = codes.size and self.builder.kind(codes.item(0) >> ROW_BITS)
        return bool(first or self.builder.kinds(codes).any())

    def rearrange(self, move: Callable[[Codes], Any]) -> "Real":
        return Real(self.builder, np.asarray(move(self.codes)))

    def __getitem__(self, index: Any) -> "Real":
        return self.rearrange(lambda codes: codes[index])

    def constant(self) -> Array | None:
        """The numbers, if every entry is a constant."""
        if self.varies():
            return None
        values = [self.builder.graph.value(node) for node in (self.codes >> ROW_BITS).ravel().tolist()]
        return np.array(values, dtype=np.float64).reshape(self.shape)

    def lift(self, other: Any) -> "Real":
        return other if isinstance(other, Real) else self.builder.constants(other)

    def apply(self, op: str, *others: Any) -> "Real":
        return self.builder.apply(op, self, *map(self.lift, others))

    def _binary(self, op: str, other: Any) -> Any:
        if isinstance(other, (Real, int, float)):
            return self.builder.apply(op, self, self.lift(other))
        return NotImplemented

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
        return self.lift(other).apply("lt", self)

    def __ge__(self, other: Any) -> "Real":
        return self.lift(other).apply("le", self)


class Uniform(Real):
    """A small array whose entries are all one node, as is a column of the batch, or a number."""

    __slots__ = ("node", "rows")

    def __init__(self, builder: Builder, node: int, rows: Rows) -> None:
        self.builder, self.node, self.rows = builder, node, rows

    @property
    def codes(self) -> Codes:
        return np.asarray(self.rows.array | self.node << ROW_BITS)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.rows.array.shape

    def compact(self) -> Real:
        return self

    def varies(self) -> bool:
        return self.builder.kind(self.node) != CONSTANT
