"""How much rounding a graph's values carry, by evaluating it with random errors in every operation.

This is stochastic arithmetic, as in Vignes's CESTAC. A rounded result is off by up to half a unit of its last
place, which is a relative error of about eps/5 in the root mean square. Here each result is multiplied by
1 + 8 eps z instead, with z normal, and the scatter of the outputs is divided by 40. So a shared subexpression
carries one error into all its uses, as it really does, and no function needs a rule or a longer type.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from asys_mcp.expression.graph import Graph
from asys_mcp.expression.operations import OPERATIONS, Array

ROUNDING = float(np.finfo(float).eps) / 5
GAIN = 40
SWITCHES = frozenset({"lt", "le", "eq", "sign", "floor"})
"""They keep the value that they have without jitter. A point beside a jump has lost no digits."""
EXACT = frozenset({"neg", "abs", "min", "max", "where"})
KEEP_WHOLE = EXACT | {"add", "sub", "mul", "mul0"}
LARGEST_WHOLE = 2**20
_PATTERNS = 4093


def scatter(values: Array) -> Array:
    """The rounding in values `[..., copy, point]`. Copy 0 has no jitter."""
    changes = (values[..., 1:, :] - values[..., :1, :]) / GAIN
    changes = np.where(np.isfinite(changes), changes, 0)
    return np.asarray(np.hypot.reduce(changes, axis=-2) / np.sqrt(changes.shape[-2]))


def _saturated(op: str, given: Sequence[Any], value: Any) -> Any:
    """Where a step such as tanh has long reached 1 or -1, or two such values are multiplied.

    Its slope 1 - y*y is then 0, and rightly so. Jitter there would be multiplied by a huge inner slope.
    """
    if not (op == "mul" or len(given) == 1) or not (is_one := np.abs(value) == 1).any():
        return False
    if op == "mul":
        return is_one & (np.abs(given[0]) == 1)
    return is_one & (np.abs(given[0]) > 1) & (OPERATIONS[op].function(given[0] / 2) == value)


def jittered(
    graph: Graph, outputs: Sequence[int], points: Array, theta: Array, copies: int
) -> dict[int, Array]:
    """Each output's values `[1 + copies, point]`."""
    order, shape = graph.reachable(outputs), (1 + copies, points.shape[1])
    last_use = {arg: node for node in order for arg in graph.nodes[node].args}
    expired: dict[int, list[int]] = {}
    for node in last_use.keys() - set(outputs):
        expired.setdefault(last_use[node], []).append(node)
    random = np.random.default_rng(0)
    factors = 1 + GAIN * ROUNDING * random.standard_normal((shape[0], _PATTERNS + shape[1]))
    factors[0] = 1
    starts = random.integers(_PATTERNS, size=len(graph.nodes)).tolist()

    values: dict[int, Any] = {}
    whole: set[int] = set()  # Whole numbers are added and multiplied exactly.
    for node in order:
        op, args, data = graph.nodes[node]
        if op in OPERATIONS:
            given = [values[arg] for arg in args]
            value = OPERATIONS[op].function(*given)
            if op in SWITCHES or (op in KEEP_WHOLE and whole.issuperset(args[op == "where" :])):
                whole.add(node)
                value = value[:1] if op in SWITCHES and np.ndim(value) else value
            elif op not in EXACT:
                moved = value * factors[:, starts[node] : starts[node] + shape[1]]
                is_exact = _saturated(op, given, value)
                value = np.where(is_exact, value, moved) if np.any(is_exact) else moved
        elif op == "pick":
            value = values[args[0]][int(data)] * factors[:, starts[node] : starts[node] + shape[1]]
        elif op == "dense":
            rows = np.stack([np.broadcast_to(values[arg], shape) for arg in args])
            value = np.tensordot(theta[graph.matrices[int(data)]], rows, 1)
        elif op == "input":
            value = points[None, int(data)]
        else:
            value = np.float64(data) if op == "const" else theta[int(data)]
            whole.update([node] * (op == "const" and float(data).is_integer() and abs(data) < LARGEST_WHOLE))
        values[node] = value
        for done in expired.get(node, ()):
            del values[done]
    return {node: np.broadcast_to(values[node], shape) for node in outputs if graph.nodes[node].op != "dense"}
