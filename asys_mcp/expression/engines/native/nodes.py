"""The native engine's own copy of a graph: rows of integers, in the order in which they will run.

A *term* is a node's number, or minus that number for its negative. So signs pass through products into sums,
and cost no instruction. Node 0 is zero, and also stands for an absent operand.
"""

from array import array
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from asys_mcp.expression.engines.native.arithmetic import ABSORBING, ARITHMETIC
from asys_mcp.expression.engines.native.elementary import ELEMENTARY
from asys_mcp.expression.engines.native.order import in_turn
from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.graph import Graph

Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

_STRUCTURE = ("const", "param", "input", "seed", "stack", "place", "pick", "dense", "outer")
OPS = tuple(dict.fromkeys([*_STRUCTURE, "read", "add_to", "output", *FUNCTIONS, *ARITHMETIC, *ABSORBING]))
"""A `seed` is an input of a reverse sweep. A `stack` is a matrix for `dense` to multiply, whose rows a chain
of `place` nodes fills. `outer` adds to the gradient of a layer's weights."""
CODES = {name: code for code, name in enumerate(OPS)}
CONST, PARAM, INPUT, SEED, STACK, PLACE, PICK, DENSE, OUTER, READ, ADD_TO, OUTPUT = range(12)
ADD, SUB, NEG, MUL, MUL0, DIV = (CODES[name] for name in ("add", "sub", "neg", "mul", "mul0", "div"))
ONE = 1

FITTED, LOCAL = 1, 2
"""Bits of a node's mask: it depends on a parameter; it must be computed where it is used. The other bits name
the inputs that it depends on."""
_NAMED_INPUTS = 24

_NARROW = 4  # A layer with no more rows or columns than this is not worth a matrix product.
_LARGEST_EXPANDED_POWER = 24


def _cost(op: str) -> int:
    if op in _STRUCTURE:
        return 0
    if op in ELEMENTARY:
        return 80 if op == "pow" else 30
    if op in FUNCTIONS and FUNCTIONS[op].native != "vector":
        return 300 if FUNCTIONS[op].native == "libm" else 2000
    return 16 if op in ("div", "sqrt") else 1


_COSTS = np.array([*map(_cost, OPS)])


def is_expanded(exponent: float) -> bool:
    """Whether this power is computed by products and a root."""
    return abs(exponent) <= _LARGEST_EXPANDED_POWER and not exponent % 0.5


def bit_of(row: int) -> int:
    return 4 << row if row < _NAMED_INPUTS else LOCAL


def rows_in(mask: int) -> list[int]:
    return [row for row in range(_NAMED_INPUTS) if mask & bit_of(row)]


def among(names: Iterable[str]) -> Flags:
    """For each code, whether it is that of one of these operations."""
    return np.isin(OPS, list(names))


class Listing(NamedTuple):
    """Finished nodes. A row holds a code, three operands, and the index of a leaf, a matrix or a row."""

    rows: NDArray[np.int32]
    masks: NDArray[np.int32]
    constants: list[float]
    matrices: list[Integers]

    def costs(self) -> Integers:
        """Of each node at one point, roughly, in additions."""
        costs, layers = _COSTS[self.rows[:, 0]], np.isin(self.rows[:, 0], (DENSE, OUTER))
        costs[layers] = [self.matrices[matrix].size for matrix in self.rows[layers, 4]]
        return costs


_START = Listing(
    np.array([[CONST, 0, 0, 0, k] for k in (0, 1)], np.int32), np.zeros(2, np.int32), [0.0, 1.0], []
)
_IS_PLAIN = among(("add", "sub", "mul", "mul0", "div"))


class Nodes:
    """A listing under construction. Every rewriting here rounds as the graph does, but for whole powers."""

    def __init__(self, listing: Listing = _START) -> None:
        self.rows, self.masks = array("i", listing.rows.tobytes()), array("i", listing.masks.tobytes())
        self.constants, self.matrices = list(listing.constants), list(listing.matrices)
        # Rules of differentiation build on functions and constants, so other arithmetic is not sought again.
        ops = listing.rows[:, 0]
        is_plain = _IS_PLAIN[ops] & _IS_PLAIN[ops[listing.rows[:, 1]]] & _IS_PLAIN[ops[listing.rows[:, 2]]]
        sought = np.flatnonzero(~is_plain)
        self._known = dict(zip(map(tuple, listing.rows[sought].tolist()), sought.tolist(), strict=True))
        self._numbers = {value: index for index, value in enumerate(self.constants)}
        self._stacks: dict[tuple[int, ...], int] = {}

    def finished(self) -> Listing:
        rows, masks = (np.frombuffer(each, np.int32) for each in (self.rows, self.masks))
        return Listing(rows.reshape(-1, 5), masks, self.constants, self.matrices)

    def row(self, node: int) -> Sequence[int]:
        return self.rows[5 * node : 5 * node + 5]

    def new(self, op: int, a: int, b: int, c: int, data: int, mask: int) -> int:
        self.rows.fromlist([op, a, b, c, data])
        self.masks.append(mask)
        return len(self.masks) - 1

    def node(self, op: int, a: int = 0, b: int = 0, c: int = 0, data: int = 0, mask: int = 0) -> int:
        """As `new`, but equal nodes are one, and each depends on what its operands do."""
        masks = self.masks
        count = len(masks)
        node = self._known.setdefault((op, a, b, c, data), count)
        if node == count:
            self.rows.fromlist([op, a, b, c, data])
            masks.append(mask | masks[a] | masks[b] | masks[c])
        return node

    def const(self, value: float) -> int:
        index = self._numbers.setdefault(value, len(self.constants))
        if index == len(self.constants):
            self.constants.append(value)
        return self.node(CONST, data=index)

    def param(self, index: int) -> int:
        return self.node(PARAM, data=index, mask=FITTED)

    def value(self, node: int) -> float | None:
        return self.constants[self.rows[5 * node + 4]] if self.rows[5 * node] == CONST else None

    def plain(self, term: int) -> int:
        """A term as a node."""
        return term if term >= 0 else self.node(NEG, -term)

    def apply(self, op: str, *terms: int) -> int:
        return self.node(CODES[op], *map(self.plain, terms))

    def product(self, op: int, x: int, y: int) -> int:
        a, b = abs(x), abs(y)
        if a > b:
            a, b = b, a
        node = self.node(op, a, b) if a > ONE else a * b
        return node if (x < 0) == (y < 0) else -node

    def quotient(self, x: int, y: int) -> int:
        node = self.node(DIV, abs(x), abs(y))
        return node if (x < 0) == (y < 0) else -node

    def sum(self, x: int, y: int) -> int:
        """No sign is taken out of a sum, since that would turn 0 into -0, which a division can tell."""
        if x < y:
            x, y = y, x
        if y > 0:
            return self.node(ADD, y, x)
        return self.node(SUB, self.plain(x), -y) if x and y else x + y

    def power(self, base: int, n: float) -> int:
        """Small whole and half powers become products, which neighbouring powers share."""
        if not is_expanded(n):
            return self.apply("pow", base, self.const(n))
        if n < 0:
            return self.power(self.quotient(ONE, base), -n)
        if n in (0, 0.5, 1):
            return self.apply("sqrt", base) if n == 0.5 else base if n else ONE
        part = n % 1 or n % 2 or n / 2
        return self.product(MUL, self.power(base, part), self.power(base, n - part))

    def stack(self, terms: Sequence[int]) -> int:
        key = tuple(map(self.plain, terms))
        if key not in self._stacks:
            last = first = self.new(STACK, 0, 0, 0, len(key), LOCAL)
            for row, node in enumerate(key):
                last = self.new(PLACE, node, last, first, row, LOCAL)
            self._stacks[key] = last
        return self._stacks[key]

    def stacked(self, last: int) -> list[int]:
        """The nodes in a stack."""
        return [self.row(place)[1] for place in range(self.row(last)[3] + 1, last + 1)]

    def dense(self, matrix: int, terms: Sequence[int]) -> list[int]:
        weights = self.matrices[matrix]
        if min(weights.shape) <= _NARROW:
            sums = [0] * len(weights)
            for row, indices in enumerate(weights.tolist()):
                for index, term in zip(indices, terms, strict=True):
                    sums[row] = self.sum(sums[row], self.product(MUL, self.param(index), term))
            return sums
        stack, mask = self.stack(terms), FITTED
        for node in self.stacked(stack):
            mask |= self.masks[node]
        layer = self.new(DENSE, stack, 0, 0, matrix, mask if mask != FITTED else FITTED | LOCAL)
        return [self.node(PICK, layer, data=row) for row in range(len(weights))]

    def copy(self, graph: Graph, order: Iterable[int], terms: list[int]) -> None:
        """Build the graph's nodes in this order, and note each in `terms`."""
        nodes, product, add = graph.nodes, self.product, self.sum
        layers: dict[int, list[int]] = {}
        for position in order:
            op, args, data = nodes[position]
            if op == "mul" or op == "mul0":
                term = product(MUL if op == "mul" else MUL0, terms[args[0]], terms[args[1]])
            elif op == "add":
                term = add(terms[args[0]], terms[args[1]])
            elif op == "sub":
                term = add(terms[args[0]], -terms[args[1]])
            elif op == "neg":
                term = -terms[args[0]]
            elif op == "div":
                term = self.quotient(terms[args[0]], terms[args[1]])
            elif op == "const":
                term = self.const(data)
            elif op == "param":
                term = self.param(int(data))
            elif op == "input":
                term = self.node(INPUT, data=int(data), mask=bit_of(int(data)))
            elif op == "pick":
                term = layers[args[0]][int(data)]
            elif op == "dense":
                term, layers[position] = 0, self.dense(int(data), [terms[arg] for arg in args])
            elif op == "pow" and (exponent := graph.value(args[1])) is not None:
                term = self.power(terms[args[0]], exponent)
            else:
                term = self.apply(op, *[terms[arg] for arg in args])
            terms[position] = term


def listing_of(graph: Graph, outputs: Sequence[int]) -> tuple[Listing, list[int]]:
    """What the outputs need, ordered for the cache, and their nodes."""
    nodes, terms = Nodes(), [0] * len(graph.nodes)
    nodes.matrices += graph.matrices
    nodes.copy(graph, in_turn(graph, outputs), terms)
    roots = [nodes.plain(terms[output]) for output in outputs]
    return nodes.finished(), roots
