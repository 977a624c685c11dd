"""Evaluate a graph with NumPy. This defines what a graph means; the engines are held equal to it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from asys_mcp.expression.graph import Graph
from asys_mcp.expression.operations import OPERATIONS, Array

_BLOCK = 8192  # Points at a time: enough to hide Python's overhead, few enough to stay in cache.


def interpret(graph: Graph, outputs: Sequence[int], inputs: Array, parameters: Array | None = None) -> Array:
    """The values `[len(outputs), N]` at `inputs`, which holds one row of N numbers for each input index."""
    theta = np.empty(0) if parameters is None else parameters
    order = graph.reachable(outputs)
    last_use = {arg: position for position in order for arg in graph.nodes[position].args}
    expired: dict[int, list[int]] = {}
    for node in last_use.keys() - set(outputs):
        expired.setdefault(last_use[node], []).append(node)

    result = np.empty((len(outputs), inputs.shape[1]))
    with np.errstate(all="ignore"):
        for start in range(0, inputs.shape[1], _BLOCK):
            block = np.ascontiguousarray(inputs[:, start : start + _BLOCK])
            values: dict[int, Any] = {}
            for position in order:
                op, args, data = graph.nodes[position]
                if op in OPERATIONS:
                    value = OPERATIONS[op].function(*[values[arg] for arg in args])
                elif op == "const":
                    value = np.float64(data)
                elif op == "input":
                    value = block[int(data)]
                elif op == "param":
                    value = theta[int(data)]
                elif op == "pick":
                    value = values[args[0]][int(data)]
                else:
                    rows = np.stack([np.broadcast_to(values[arg], block.shape[1]) for arg in args])
                    value = theta[graph.matrices[int(data)]] @ rows
                values[position] = value
                for node in expired.get(position, ()):
                    del values[node]
            for row, node in enumerate(outputs):
                result[row, start : start + _BLOCK] = values[node]
    return result
