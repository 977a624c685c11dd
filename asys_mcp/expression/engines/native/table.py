"""A graph as arrays, from which a tape for any of its nodes is cut without a loop in Python.

Each node is read once. A graph only grows, so the table only adds the rows of the new nodes.
"""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from asys_mcp.expression.engines.native.nodes import is_expanded
from asys_mcp.expression.engines.native.order import take_turns
from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.graph import Graph, Node

_FUSED = [f"{kind}{zero}" for kind in ("muladd", "mulsub", "submul") for zero in ("", "0")]
NAMES = ["const", "param", "input", *(n for n, f in FUNCTIONS.items() if f.native != "value"), *_FUSED]
CODES = {name: code for code, name in enumerate(NAMES)}
FOREIGN = len(NAMES)
"""The code of layers and of special functions, which have no instruction on single values."""
_ROW = np.dtype([("code", "u1"), ("args", "i4", 3), ("data", "f8"), ("varies", "?"), ("node", "i4")])
"""An operand that is not read is row 0, the constant zero."""


class Cut(NamedTuple):
    """Rows in the order in which to compute them. Operands and outputs are places among them."""

    rows: np.ndarray
    outputs: np.ndarray


class Table:
    def __init__(self) -> None:
        self._rows = np.empty(0, _ROW)
        """Each comes after its operands. A node has one, or several if it is a small power."""
        self._row_of = np.empty(0, np.int32)
        self._turns = np.empty(0, np.int32)
        """For each node, the node beside which it is best computed."""
        self._varies: list[bool] = []
        self._edges = sparse.csr_array((0, 0))

    def update(self, graph: Graph) -> None:
        first, new = len(self._row_of), graph.nodes[len(self._row_of) :]
        if not new:
            return
        rows = self._read(new)
        self._turns, is_derived = take_turns(graph, self._turns)
        _contract(rows, is_derived)
        self._append(graph, rows)
        self._hasten(np.arange(self._row_of[first - 1] + 1 if first else 0, len(self._rows)))
        count = len(self._rows)
        entries = np.broadcast_to(1.0, 3 * count), self._rows["args"].ravel()
        self._edges = sparse.csr_array((*entries, np.arange(count + 1, dtype=np.int32) * 3), (count, count))

    def cut(self, outputs: Sequence[int]) -> Cut:
        """What these nodes need."""
        count, edges, roots = len(self._rows) + 1, self._edges, self._row_of[list(outputs)]
        starts = np.append(edges.indptr, edges.indptr[-1] + len(roots)).astype(np.int32)
        ends = np.append(edges.indices, roots)
        rooted = sparse.csr_array((np.ones(len(ends)), ends, starts), (count, count))
        found = np.sort(breadth_first_order(rooted, count - 1, return_predecessors=False)[1:])
        order = found[np.argsort(self._turns[self._rows["node"][found]], kind="stable")]
        rows, places = self._rows[order], np.zeros(count, np.int32)
        places[order] = np.arange(len(order))
        rows["args"] = places[rows["args"]]
        return Cut(rows, places[roots])

    def _read(self, nodes: list[Node]) -> np.ndarray:
        """Rows whose operands are still nodes."""
        varies, first = self._varies, len(self._varies)
        for op, args, _ in nodes:
            varies.append(True in map(varies.__getitem__, args) if args else op == "input")
        ops, operands, data = zip(*nodes, strict=True)
        rows = np.zeros(len(nodes), _ROW)
        rows["code"] = [CODES.get(op, FOREIGN) for op in ops]
        rows["data"], rows["varies"], rows["node"] = data, varies[first:], np.arange(first, len(varies))
        counts = np.fromiter(map(len, operands), np.int32)
        flat, starts = np.fromiter(chain.from_iterable(operands), np.int32), np.cumsum(counts) - counts
        for place in range(3):
            rows["args"][counts > place, place] = flat[starts[counts > place] + place]
        return rows

    def _append(self, graph: Graph, rows: np.ndarray) -> None:
        powers = {
            index: steps
            for index in np.flatnonzero(rows["code"] == CODES["pow"]).tolist()
            if (steps := _power_steps(graph.value(int(rows["args"][index, 1]))))
        }
        counts = np.ones(len(rows), np.int32)
        counts[list(powers)] = [*map(len, powers.values())]
        lasts = np.cumsum(counts, dtype=np.int32) - 1
        self._row_of = np.append(self._row_of, len(self._rows) + lasts)
        rows["args"] = self._row_of[rows["args"]]
        rows = np.repeat(rows, counts)
        codes, args = rows["code"], rows["args"]
        for index, steps in powers.items():
            start = int(lasts[index]) + 1 - len(steps)
            operands = [
                self._row_of[graph.one],
                args[start, 0],
                *(len(self._rows) + start + np.arange(len(steps))),
            ]
            for row, (op, a, b) in enumerate(steps, start):
                codes[row], args[row, :2] = CODES[op], (operands[a], operands[b])
        self._rows = np.append(self._rows, rows)

    def _hasten(self, users: np.ndarray) -> None:
        """An operand that two nodes share takes the earlier one's turn."""
        turns, nodes, args = self._turns, self._rows["node"], self._rows["args"]
        while len(users):
            operands = nodes[args[users]]
            wanted = np.broadcast_to(turns[nodes[users], None], operands.shape)
            is_late = (turns[operands] > wanted) & (operands > 0)
            np.minimum.at(turns, operands[is_late], wanted[is_late])
            users = self._row_of[np.unique(operands[is_late]) - 1] + 1  # A node's first row has its operands.


def _contract(rows: np.ndarray, is_derived: NDArray[np.bool_]) -> None:
    """In a derivative, a sum takes in the product that was made just before it, and rounds once.

    A formula's own nodes round as written. No choice depends on which outputs are asked for.
    """
    codes, args, before = rows["code"], rows["args"], rows["node"] - 1
    is_sum = is_derived & ((codes == CODES["add"]) | (codes == CODES["sub"])) & (args[:, 0] != args[:, 1])
    is_sum[0] = False
    earlier = np.roll(codes, 1)
    is_product = np.roll(is_derived & rows["varies"], 1) & np.isin(earlier, [CODES["mul"], CODES["mul0"]])
    sums = np.flatnonzero(is_sum & is_product & (args[:, :2].max(axis=1) == before))
    is_first = args[sums, 0] == before[sums]
    kinds = np.where(codes[sums] == CODES["add"], 0, np.where(is_first, 2, 4))
    codes[sums] = CODES[_FUSED[0]] + kinds + (earlier[sums] == CODES["mul0"])
    args[sums] = np.column_stack([args[sums - 1, :2], args[sums, 1 * is_first]])


def _power_steps(exponent: float | None) -> list[tuple[str, int, int]]:
    """A small whole or half power as products. Operand 0 is one, 1 is the base, and 2 the first step."""
    if not exponent or not is_expanded(exponent):
        return []
    steps = [("div", 0, 1)] if exponent < 0 else []
    base = 1 + len(steps)
    for digit in f"{int(abs(exponent)):b}"[1:]:
        steps.append(("mul", 1 + len(steps), 1 + len(steps)))
        steps += [("mul", 1 + len(steps), base)] * int(digit)
    if exponent % 1:
        steps.append(("sqrt", base, 0))
        steps += [("mul", len(steps), 1 + len(steps))] * (abs(exponent) > 1)
    return steps
