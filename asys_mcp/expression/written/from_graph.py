"""Terms for a bare graph: the nodes with their names, and a network's layers as vectors and matrices."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from asys_mcp.expression.formula import Formula, Parameter
from asys_mcp.expression.operations import COMMUTATIVE, OPERATIONS
from asys_mcp.expression.written.terms import Table, Term, apply, as_rows, define, lift, make
from asys_mcp.expression.written.walks import everything

_DEEPEST_ACTIVATION = 24
_LARGEST_SHARED, _FEW_NODES = 200, 600
"""A larger term that is used twice gets a definition, unless the graph is small. Otherwise each walk of each
definition would go through it again, in a time that is quadratic in the length of a loop."""


def table_of(parameter: Parameter) -> Table:
    return Table(parameter.name, as_rows(parameter.index_array), fitted=True)


def from_graph(formula: Formula) -> list[Term]:
    """The outputs. They do the graph's arithmetic, in its order."""
    converter = _Converter(formula)
    return [converter.terms[node] for node in formula.outputs]


class _Converter:
    def __init__(self, formula: Formula) -> None:
        self.terms: dict[int, Term] = {}
        self._graph = graph = formula.graph
        self._tables: dict[Parameter, Table] = {}
        self._parameters = formula.parameters
        self._arrays: dict[object, Term] = {}
        self._vectors: dict[tuple[int, ...], Term | None] = {}
        self._shapes: dict[int, int] = {}
        self._weighted: dict[int, int] = {}
        """For each sum in which every summand has a parameter as a factor, their number."""
        order = graph.reachable(formula.outputs)
        is_cut = len(order) > _FEW_NODES and not graph.matrices
        uses = Counter(arg for node in order if is_cut for arg in graph.nodes[node].args)
        for node in order:
            op, args, _ = graph.nodes[node]
            if graph.matrices:
                shapes = [self._shapes[arg] for arg in args]
                self._shapes[node] = hash((op, *(sorted(shapes) if op in COMMUTATIVE else shapes)))
            term, name = self._term(node), formula.names.get(node)
            if name and args and op != "dense":
                term = define(name, term)
            elif term.size > _LARGEST_SHARED and uses[node] > 1:
                term = define("w", term, incidental=True)
            self.terms[node] = term

    def _term(self, node: int) -> Term:
        op, args, data = self._graph.nodes[node]
        if op == "dense":
            weights = self._graph.matrices[int(data)]
            vector = self._vector(args, 0) if len(set(args)) > 1 else None
            vector = vector or make("stack", tuple(self.terms[arg] for arg in args), len(args))
            return make("matmul", (self._array(weights), vector), len(weights))
        if self._graph.matrices and (last_layer := self._weighted_sum(node)):
            return make("row", (last_layer,), 0)
        if op == "param":
            return self._entry(int(data))
        if op == "const":
            return lift(data)
        inner = tuple(map(self.terms.__getitem__, args))
        return make(op, inner) if op in OPERATIONS else make(op.replace("pick", "row"), inner, int(data))

    def _entry(self, flat: int) -> Term:
        owner = next(parameter for parameter in self._parameters if flat < parameter.span.stop)
        if owner not in self._tables:
            self._tables[owner] = table_of(owner)
        term = self._tables[owner].term
        for index in np.unravel_index(flat - owner.offset, owner.shape):
            term = apply("item", term, lift(int(index)))
        return term

    def _array(self, indices: NDArray[np.int64]) -> Term:
        rows = as_rows(indices)
        table = Table("W" if indices.ndim == 2 else "b", rows, fitted=True, layer=True)
        return self._arrays.setdefault(rows, table.term)

    def _weighted_sum(self, node: int) -> Term | None:
        """A layer of one row is traced as a sum over the layer before it. Make it a product again."""
        nodes = self._graph.nodes
        op, args, _ = nodes[node]
        if op == "mul" and any(nodes[arg].op == "param" for arg in args):
            self._weighted[node] = 1
        if op != "add" or not all(arg in self._weighted for arg in args):
            return None
        count = self._weighted[node] = sum(self._weighted[arg] for arg in args)
        if all(len(matrix) != count for matrix in self._graph.matrices):
            return None
        pairs, pending = [], [node]
        while pending:
            op, args, _ = nodes[pending.pop()]
            if op == "add":
                pending += args
            else:
                weight, unit = args if nodes[args[0]].op == "param" else args[::-1]
                pairs.append((int(nodes[weight].data), unit))
        weights, units = zip(*sorted(pairs), strict=True)
        vector = self._vector(units, 0) if len(set(units)) > 1 else None
        if vector is None or all(term.op != "matmul" for term in everything([vector])):
            return None
        return make("matmul", (self._array(np.array([weights])), vector), 1)

    def _vector(self, nodes: tuple[int, ...], depth: int) -> Term | None:
        """One term for nodes that do the same to each row of a layer, and None if they do not."""
        if nodes not in self._vectors:
            self._vectors[nodes] = self._gather(nodes, depth) if depth < _DEEPEST_ACTIVATION else None
        return self._vectors[nodes]

    def _gather(self, nodes: tuple[int, ...], depth: int) -> Term | None:
        rows = [self._graph.nodes[node] for node in nodes]
        op = rows[0].op
        if len(set(nodes)) == 1:
            scalar = self.terms[nodes[0]]
            return scalar if op == "const" else make("spread", (scalar,), len(nodes))
        if any(row.op != op for row in rows):
            return None
        if op == "param":
            return self._array(np.array([int(row.data) for row in rows]))
        if op == "pick":
            layer = self.terms[rows[0].args[0]]
            whole = [(rows[0].args, row) for row in range(layer.data)]
            return layer if [(row.args, row.data) for row in rows] == whole else None
        if op not in OPERATIONS:
            return None
        columns = zip(*(self._aligned(row.args, rows[0].args, op) for row in rows), strict=True)
        args = [self._vector(column, depth + 1) for column in columns]
        return None if None in args else make(op, tuple(filter(None, args)))

    def _aligned(self, args: Sequence[int], model: Sequence[int], op: str) -> Sequence[int]:
        swapped = op in COMMUTATIVE and self._shapes[args[0]] != self._shapes[model[0]]
        return args[::-1] if swapped else args
