"""A candidate as data: a graph, its outputs and its named parameters, and its stored format."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, Field, FiniteFloat, NonNegativeInt, model_validator

from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.graph import Graph
from asys_mcp.expression.interpreter import interpret
from asys_mcp.expression.operations import COMMUTATIVE, Array
from asys_mcp.expression.written.stored import Written

MAX_NODES = 40_000
MAX_PARAMETERS = 60_000

_ARITIES = {name: function.arity for name, function in FUNCTIONS.items() if function.orders is None}
_Name = Annotated[str, Field(pattern=r"^\w[\w.\[\], ]{0,119}$")]
_Index = Annotated[int, Field(ge=0, le=1_000_000)]


@dataclass(frozen=True)
class Parameter:
    """A named tensor within the flat vector of parameters."""

    name: str
    shape: tuple[int, ...]
    offset: int

    @property
    def span(self) -> slice:
        return slice(self.offset, self.offset + math.prod(self.shape))

    @property
    def indices(self) -> range:
        return range(self.span.start, self.span.stop)

    @property
    def index_array(self) -> NDArray[np.int_]:
        """The indices, in the tensor's shape."""
        return np.arange(self.span.start, self.span.stop).reshape(self.shape)


class FormulaData(BaseModel, frozen=True):
    """Graph format 1, in strict JSON. Validation makes data from the sandbox safe to evaluate."""

    format: Literal[1] = 1
    n_inputs: Annotated[int, Field(ge=1, le=7)]
    nodes: Annotated[
        list[tuple[str, list[NonNegativeInt], FiniteFloat | Literal["inf", "-inf", "nan"]]],
        Field(max_length=MAX_NODES),
    ]
    matrices: Annotated[list[list[list[NonNegativeInt]]], Field(max_length=64)] = []
    outputs: Annotated[list[NonNegativeInt], Field(min_length=1, max_length=64)]
    parameters: list[tuple[_Name, Annotated[list[_Index], Field(max_length=8)]]]
    values: Annotated[list[FiniteFloat], Field(max_length=MAX_PARAMETERS)]
    names: dict[int, _Name] = {}
    lines: dict[int, _Index] = {}
    fixed: Annotated[list[NonNegativeInt], Field(max_length=MAX_PARAMETERS)] = []
    written: Written | None = None
    precision: Annotated[list[Annotated[FiniteFloat, Field(ge=0)]], Field(max_length=MAX_PARAMETERS)] = []

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if sum(math.prod(shape) for _, shape in self.parameters) != len(self.values):
            raise ValueError("the parameters' shapes do not match the number of values")
        if len(self.precision) not in (0, len(self.values)):
            raise ValueError("the values and their precisions differ in number")
        if any(index >= len(self.values) for index in self.fixed):
            raise ValueError("a fixed value is no parameter's")
        if len({name for name, _ in self.parameters}) != len(self.parameters):
            raise ValueError("two parameters have one name")
        for matrix in self.matrices:
            rectangular = matrix and matrix[0] and all(len(row) == len(matrix[0]) for row in matrix)
            if not rectangular or max(map(max, matrix)) >= len(self.values):
                raise ValueError("a layer's weights are not a matrix of parameters")
        rows = 0
        arities = {} if self.matrices else _ARITIES  # Without layers, most nodes need no further look.
        for position, (op, args, data) in enumerate(self.nodes):
            if (args and max(args) >= position) or not (
                arities.get(op) == len(args) or self._is_well_formed(op, args, data)
            ):
                raise ValueError(f"node {position} is malformed")
            if op == "dense":
                rows += len(self.matrices[int(data)])
        if rows > MAX_NODES:
            raise ValueError(f"the layers have more than {MAX_NODES} rows in all")
        if any(node >= len(self.nodes) or self.nodes[node][0] == "dense" for node in self.outputs):
            raise ValueError("an output is not a scalar node")
        return self

    def _is_well_formed(self, op: str, args: list[int], data: float | str) -> bool:
        def indexes(count: int) -> bool:
            return not isinstance(data, str) and data == int(data) and 0 <= data < count

        layers = [self.nodes[arg] for arg in args if self.nodes[arg][0] == "dense"]
        if op == "pick":
            return len(args) == len(layers) == 1 and indexes(len(self.matrices[int(layers[0][2])]))
        if layers:
            return False
        if op == "dense":
            return indexes(len(self.matrices)) and len(args) == len(self.matrices[int(data)][0])
        if function := FUNCTIONS.get(op):
            if len(args) != function.arity:
                return False
            kind, _, order = self.nodes[args[0]]
            return function.orders is None or (kind == "const" and order in function.orders)
        counts = {"input": self.n_inputs, "param": len(self.values)}
        return not args and (op == "const" or (op in counts and indexes(counts[op])))


@dataclass(frozen=True, eq=False)
class Formula:
    """Real outputs as functions of `n_inputs` coordinates (space first, time last) and of the parameters."""

    graph: Graph
    outputs: tuple[int, ...]
    n_inputs: int
    parameters: tuple[Parameter, ...]
    values: Array
    names: Mapping[int, str] = field(default_factory=dict)
    """The variable of `model.py` that held a node, such as `width` or `centre[1]`."""
    lines: Mapping[int, int] = field(default_factory=dict)
    """The line of `model.py` that first made a node."""
    fixed: frozenset[int] = frozenset()
    """The entries of `values` that no fit may move. They count as constants, not as parameters."""
    written: Written | None = None
    """The same outputs as `model.py` wrote them, if that could be read. Printing prefers it to the graph."""
    precision: tuple[float, ...] = ()
    """If known, how far each value may be rounded in print."""

    def __call__(self, coordinates: Array) -> Array:
        """The outputs `[K, N]` at coordinates `[n_inputs, N]`."""
        return interpret(self.graph, self.outputs, coordinates, self.values)

    def with_values(self, values: Array) -> "Formula":
        return replace(self, values=np.array(values, dtype=np.float64), precision=())

    def with_fixed(self, held: Mapping[int, float]) -> "Formula":
        """Fix these entries of `values`. Names and shapes stay, and the terms that a zero removes go."""
        values, graph = self.values.copy(), Graph()
        values[list(held)] = list(held.values())

        def zero(node: int) -> int | None:
            op, _, index = self.graph.nodes[node]
            return graph.zero if op == "param" and held.get(int(index)) == 0 else None

        edited = self.rebuilt(graph, graph.copy(self.graph, self.outputs, zero))
        return replace(edited.with_values(values), fixed=self.fixed.union(held))

    def rebuilt(self, graph: Graph, copies: Mapping[int, int]) -> "Formula":
        """The same formula in another graph, into which `copies` maps its nodes."""
        computed = [node for node in reversed(copies) if graph.nodes[copies[node]].args]
        return replace(
            self,
            graph=graph,
            outputs=tuple(copies[node] for node in self.outputs),
            names={copies[node]: self.names[node] for node in computed if node in self.names},
            lines={copies[node]: self.lines[node] for node in computed if node in self.lines},
        )

    def with_scalars(self, guesses: Mapping[str, float]) -> "Formula":
        """Append scalar parameters, except those whose name is already a parameter's."""
        missing = [name for name in guesses if all(name != known.name for known in self.parameters)]
        added = (Parameter(name, (), len(self.values) + i) for i, name in enumerate(missing))
        values = np.append(self.values, [guesses[name] for name in missing])
        return replace(self.with_values(values), parameters=(*self.parameters, *added))

    def named_values(self) -> dict[str, Any]:
        """Each parameter's value, as a number or as nested lists."""
        return {p.name: self.values[p.span].reshape(p.shape).tolist() for p in self.parameters}

    def labels(self) -> list[str]:
        """A label for each entry of `values`, such as `rate` or `weights[0, 2]`."""
        return [
            f"{p.name}{list(index)}" if math.prod(p.shape) > 1 else p.name
            for p in self.parameters
            for index in np.ndindex(p.shape)
        ]

    def digest(self) -> str:
        """A hash of the structure that ignores names, values and the order in which nodes were made."""
        hashes: dict[int, str] = {}
        for position in self.graph.reachable(self.outputs):
            op, args, data = self.graph.nodes[position]
            parts = [hashes[arg] for arg in args]
            payload = self.graph.matrices[int(data)].tolist() if op == "dense" else float(data)
            key = (op, payload, sorted(parts) if op in COMMUTATIVE else parts)
            hashes[position] = hashlib.sha256(repr(key).encode()).hexdigest()
        return hashlib.sha256("".join(hashes[node] for node in self.outputs).encode()).hexdigest()

    def to_data(self) -> FormulaData:
        """The stored form, without the nodes that no output needs."""
        index = {node: i for i, node in enumerate(self.graph.reachable(self.outputs))}
        place = index.__getitem__
        nodes = [
            (op, [*map(place, args)], data if math.isfinite(data) else repr(data))
            for op, args, data in map(self.graph.nodes.__getitem__, index)
        ]
        return FormulaData.model_validate(
            {
                "n_inputs": self.n_inputs,
                "nodes": nodes,
                "matrices": [matrix.tolist() for matrix in self.graph.matrices],
                "outputs": [index[node] for node in self.outputs],
                "parameters": [(p.name, p.shape) for p in self.parameters],
                "values": self.values.tolist(),
                "names": {index[node]: name for node, name in self.names.items() if node in index},
                "lines": {index[node]: line for node, line in self.lines.items() if node in index},
                "fixed": sorted(self.fixed),
                "written": self.written,
                "precision": self.precision,
            }
        )

    @classmethod
    def from_data(cls, data: FormulaData) -> "Formula":
        graph = Graph()
        matrices = [graph.matrix(np.array(matrix, dtype=np.int64)) for matrix in data.matrices]
        built: dict[int, int] = {}
        layers: dict[int, list[int]] = {}
        for position, (op, args, payload) in enumerate(data.nodes):
            if op == "dense":
                layers[position] = graph.dense(matrices[int(payload)], [built[arg] for arg in args])
            elif op == "pick":
                built[position] = layers[args[0]][int(payload)]
            elif op == "const":
                built[position] = graph.const(float(payload))
            elif op in ("input", "param"):
                built[position] = (graph.input if op == "input" else graph.param)(int(payload))
            else:
                built[position] = graph.apply(op, *map(built.__getitem__, args))
        parameters: list[Parameter] = []
        for name, shape in data.parameters:
            parameters.append(Parameter(name, tuple(shape), parameters[-1].span.stop if parameters else 0))
        return cls(
            graph,
            tuple(built[node] for node in data.outputs),
            data.n_inputs,
            tuple(parameters),
            np.array(data.values, dtype=np.float64),
            {built[node]: name for node, name in data.names.items() if node in built},
            {built[node]: line for node, line in data.lines.items() if node in built},
            frozenset(data.fixed),
            data.written,
            tuple(data.precision),
        )
