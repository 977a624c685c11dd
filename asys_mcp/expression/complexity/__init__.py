"""How much a formula holds, counted so that pasting fitted values into constants hides nothing."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from asys_mcp.expression.complexity.families import in_families
from asys_mcp.expression.complexity.plain import is_derived, is_plain
from asys_mcp.expression.complexity.small import MOST, is_small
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
    small_in_table: int = 0
    """How many of them would be free if there were fewer of their kind."""


def measure(
    formula: Formula,
    known: Sequence[float],
    read_elsewhere: Iterable[int] = (),
    determined: Callable[[list[float]], set[float]] = lambda _: set(),
) -> Complexity:
    """`known` are the numbers that the problem states. A layer costs its products and sums.

    A fixed entry of the values is a constant, if the graph reads it or it is among those `read_elsewhere`.
    `determined` picks, from magnitudes that nothing else explains, those that follow from the problem.
    """
    graph = formula.graph
    nodes = [graph.nodes[position] for position in graph.reachable(formula.outputs)]
    fixed = sorted(formula.fixed & graph.leaves(formula.outputs, "param").union(read_elsewhere))
    values = _merged([node.data for node in nodes if node.op == "const"] + formula.values[fixed].tolist())
    layers = [graph.matrices[int(node.data)] for node in nodes if node.op == "dense"]
    operations = sum(node.op in OPERATIONS for node in nodes) + sum(2 * w.size - len(w) for w in layers)
    stated = _magnitudes(known)
    doubtful = {size for size in map(abs, values) if not is_plain(size, stated)}
    doubtful -= bessel_zeros(graph, nodes, doubtful, stated)
    left = _unexplained(values, doubtful, stated)
    left -= determined(sorted(left))
    small = {size for size in doubtful if is_small(size, stated)}
    if (
        left and small and len(small & left) <= MOST
    ):  # A grid's ends may be among them, which frees the rest of it.
        left &= _unexplained(values, doubtful - small, stated)
    signed = {abs(value): value for value in reversed(values)}
    fitted = tuple(signed[size] for size in dict.fromkeys(map(abs, values)) if size in left)
    parameters = len(formula.values) - len(formula.fixed)
    return Complexity(parameters, len(signed), operations, fitted, len(small & left))


def prepare(known: Sequence[float]) -> None:
    """Make the tables that `measure` looks numbers up in, by looking up one that is in none."""
    stated, number = _magnitudes(known), math.e / 7 + 0.01
    _unexplained([number], {number}, stated)
    is_plain(number, stated)
    is_small(number, stated)


def _magnitudes(known: Sequence[float]) -> tuple[float, ...]:
    return tuple(sorted({abs(float(k)) for k in known if k and math.isfinite(k)}))


def _merged(values: list[float]) -> list[float]:
    """Magnitudes that differ by round-off alone become one."""
    same, last = {}, 0.0
    for size in sorted({abs(value) for value in values if math.isfinite(value)}):
        last = same[size] = last if size - last < 1e-14 * size else size
    return [math.copysign(same.get(abs(value), value), value) for value in values]


def _unexplained(values: list[float], doubtful: set[float], stated: tuple[float, ...]) -> set[float]:
    """The doubtful magnitudes that are in no family and not derived."""
    if not doubtful:
        return set()
    left = doubtful - in_families(np.array([v for v in values if math.isfinite(v)]), doubtful, stated)
    # So many numbers can be derived that one lies near any value. Hence only a few of them are free.
    return left - set(sorted(size for size in left if is_derived(size, stated))[: len(stated)])
