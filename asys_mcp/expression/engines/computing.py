"""The values of a graph's nodes by the quickest means. What that takes is made once for each graph.

The choice depends on sizes alone, so that the same call always rounds alike.
"""

from collections.abc import Callable, Sequence

import numpy as np

from asys_mcp.expression.graph import Graph
from asys_mcp.expression.interpreter import interpret
from asys_mcp.expression.jitter import jittered
from asys_mcp.expression.operations import Array

_CALL = 1000
"""A call of NumPy costs about as much as so many points."""
_WORTH_A_TAPE, _WORTH_A_KERNEL = 1e6, 1e7
"""Nodes times points."""
_FEWEST_NODES, _FEWEST_JITTERED = 100, 3000


def compute(
    graph: Graph, outputs: Sequence[int], inputs: Array, theta: Array, *, often: bool = False
) -> Array:
    """What `interpret` gives, to rounding. Outputs that are asked for `often` are compiled however few."""
    size = max(outputs, default=0)
    work = size * (inputs.shape[1] + _CALL)
    if often or (size >= _FEWEST_NODES and work >= _WORTH_A_TAPE):
        from asys_mcp.expression.engines.native.compiled import compiled  # LLVM is slow to load.

        if made := compiled(graph):
            if tape := made.tape(tuple(outputs)):
                return tape(inputs, theta)
            if often or work >= _WORTH_A_KERNEL:
                return made.kernel(tuple(outputs), len(theta)).values(inputs, theta)
    return interpret(graph, outputs, inputs, theta)


def compute_jittered(
    graph: Graph, outputs: Sequence[int], points: Array, theta: Array, copies: int
) -> dict[int, Array]:
    """What `jittered` gives, with other random numbers if the graph is large."""
    if max(outputs) >= _FEWEST_JITTERED:
        from asys_mcp.expression.engines.native.compiled import compiled
        from asys_mcp.expression.engines.native.jitter import jittered_rows

        if (made := compiled(graph)) and (cut := made.cut(tuple(outputs))):
            return dict(zip(outputs, jittered_rows(cut, points, theta, copies), strict=True))
    return jittered(graph, outputs, points, theta, copies)


def repeated(graph: Graph, outputs: Sequence[int], inputs: Array, theta: Array) -> Callable[[], Array]:
    """For thousands of calls on few points. Each reads `inputs` anew, and may overwrite the last result."""
    from asys_mcp.expression.engines.native.compiled import compiled

    is_plain = inputs.flags.c_contiguous and inputs.dtype == np.float64 and inputs.size
    if not (is_plain and (made := compiled(graph)) and (tape := made.tape(tuple(outputs)))):
        return lambda: interpret(graph, outputs, inputs, theta)
    values = np.empty((len(outputs), inputs.shape[1]))
    run = tape.between(inputs, theta, values)

    def call() -> Array:
        run()
        return values

    return call
