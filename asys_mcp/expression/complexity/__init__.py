"""How much a formula holds, counted so that pasting fitted values into constants hides nothing."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from asys_mcp.expression.complexity.families import in_families
from asys_mcp.expression.complexity.plain import is_derived, is_plain
from asys_mcp.expression.complexity.zeros import bessel_zeros
from asys_mcp.expression.formula import Formula
from asys_mcp.expression.operations import OPERATIONS


@dataclass(frozen=True)
class Complexity:
    parameters: int
    constants: int
    """Distinct magnitudes."""
    operations: int
    fitted_constants: tuple[float, ...]
    """The constants that nothing explains, and so may have been fitted elsewhere."""


def measure(formula: Formula, known: Sequence[float], read_elsewhere: Iterable[int] = ()) -> Complexity:
    """`known` are the numbers that the problem states. A layer costs its products and sums.

    A fixed entry of the values is a constant, if the graph reads it or it is among those `read_elsewhere`.
    """
    graph = formula.graph
    nodes = [graph.nodes[position] for position in graph.reachable(formula.outputs)]
    fixed = sorted(formula.fixed & graph.leaves(formula.outputs, "param").union(read_elsewhere))
    values = _merged([node.data for node in nodes if node.op == "const"] + formula.values[fixed].tolist())
    layers = [graph.matrices[int(node.data)] for node in nodes if node.op == "dense"]
    operations = sum(node.op in OPERATIONS for node in nodes) + sum(2 * w.size - len(w) for w in layers)
    stated = tuple(sorted({abs(float(k)) for k in known if k and math.isfinite(k)}))
    left = {size for size in map(abs, values) if not is_plain(size, stated)}
    fitted = _fitted(values, left - bessel_zeros(graph, nodes, left, stated), stated)
    return Complexity(
        len(formula.values) - len(formula.fixed), len(set(map(abs, values))), operations, fitted
    )


def _merged(values: list[float]) -> list[float]:
    """Magnitudes that differ by round-off alone become one."""
    same, last = {}, 0.0
    for size in sorted({abs(value) for value in values if math.isfinite(value)}):
        last = same[size] = last if size - last < 1e-14 * size else size
    return [math.copysign(same.get(abs(value), value), value) for value in values]


def _fitted(values: list[float], left: set[float], stated: tuple[float, ...]) -> tuple[float, ...]:
    """Of the magnitudes that are `left` unexplained, those that are in no family and not derived."""
    sizes = {abs(value): value for value in reversed(values)}
    if left:
        left -= in_families(np.array([v for v in values if math.isfinite(v)]), left, stated)
    # So many numbers can be derived that one lies near any value. Hence only a few of them are free.
    left -= set(sorted(size for size in left if is_derived(size, stated))[: len(stated)])
    return tuple(sizes[size] for size in dict.fromkeys(map(abs, values)) if size in left)
