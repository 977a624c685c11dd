"""Evaluate a graph with NumPy. This defines what a graph means; the engines are held equal to it."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any
from weakref import WeakKeyDictionary, proxy

import numpy as np

from asys_mcp.expression.graph import Graph
from asys_mcp.expression.operations import OPERATIONS, Array

_BLOCK = 8192  # Points at a time: enough to hide Python's overhead, few enough to stay in cache.
_SMALL, _KEPT = 2000, 64
"""Among a graph's first so many nodes, so many plans are kept. Equations are evaluated thousands of times."""


_Step = tuple[int, str, tuple[int, ...], float, Callable[..., Any] | None, list[int]]
"""A node's position and fields, its operation's function, and the nodes that nothing reads after it."""

_PLANS: WeakKeyDictionary[Graph, Callable[[tuple[int, ...]], list[_Step]]] = WeakKeyDictionary()


@np.errstate(all="ignore")
def interpret(graph: Graph, outputs: Sequence[int], inputs: Array, parameters: Array | None = None) -> Array:
    """The values `[len(outputs), N]` at `inputs`, which holds one row of N numbers for each input index."""
    theta = np.empty(0) if parameters is None else parameters
    plan, result = _plan_of(graph, tuple(outputs)), np.empty((len(outputs), inputs.shape[1]))
    for start in range(0, inputs.shape[1], _BLOCK):
        block = inputs[:, start : start + _BLOCK]
        values: dict[int, Any] = {}
        for position, op, args, data, function, expired in plan:
            if function:
                value = function(*map(values.__getitem__, args))
            elif op == "const":
                value = np.float64(data)
            elif op == "input":
                value = np.ascontiguousarray(block[int(data)])
            elif op == "param":
                value = theta[int(data)]
            elif op == "pick":
                value = values[args[0]][int(data)]
            else:
                rows = np.stack([np.broadcast_to(values[arg], block.shape[1]) for arg in args])
                value = theta[graph.matrices[int(data)]] @ rows
            values[position] = value
            for node in expired:
                del values[node]
        for row, node in enumerate(outputs):
            result[row, start : start + _BLOCK] = values[node]
    return result


def _plan_of(graph: Graph, outputs: tuple[int, ...]) -> list[_Step]:
    if max(outputs, default=0) > _SMALL:
        return _plan(graph, outputs)
    if (kept := _PLANS.get(graph)) is None:
        kept = _PLANS[graph] = lru_cache(_KEPT)(partial(_plan, proxy(graph)))
    return kept(outputs)


def _plan(graph: Graph, outputs: tuple[int, ...]) -> list[_Step]:
    plan, is_read = [], set(outputs)
    for position in reversed(graph.reachable(outputs)):
        op, args, data = graph.nodes[position]
        expired = [arg for arg in dict.fromkeys(args) if arg not in is_read]
        is_read.update(expired)
        plan.append(
            (position, op, args, data, OPERATIONS[op].function if op in OPERATIONS else None, expired)
        )
    return plan[::-1]
