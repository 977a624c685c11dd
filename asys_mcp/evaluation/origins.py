"""Where in a candidate's files each of its counted constants comes from. The source is parsed, never run."""

import ast
import math
import warnings
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asys_mcp.evaluation.records import CountedConstant
from asys_mcp.expression import Formula


class _Literal(NamedTuple):
    line: int
    size: float
    starts_parameter: bool


def located(constants: Sequence[float], formula: Formula, model_py: str | None) -> list[CountedConstant]:
    """Without the source, each has the line that uses it."""
    if not constants:
        return []
    literals, uses, labels = _literals(model_py or ""), _uses(formula), formula.labels()
    sizes = np.array([literal.size for literal in literals])
    with np.errstate(over="ignore"):
        singles = sizes.astype(np.float32).astype(np.float64)
    found = []
    for value in constants:
        size = abs(value)
        using = sorted(line for other, lines in uses.items() if _same(other, size) for line in lines)
        written = [
            literals[k] for k in np.flatnonzero((abs(sizes - size) <= 1e-13 * size) | (singles == size))
        ]
        fixed = [index for index in sorted(formula.fixed) if _same(abs(formula.values[index]), size)]
        if fixed and not using:
            found.append(CountedConstant(value=value, origin="fixed", name=labels[fixed[0]]))
        elif written:
            first = min(written, key=lambda each: (each.starts_parameter, each.line not in using, each.line))
            found.append(CountedConstant(value=value, origin="written", line=first.line))
        else:
            line = using[0] if using else None
            found.append(CountedConstant(value=value, origin="computed" if model_py else "used", line=line))
    return found


def _same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-13)


def _uses(formula: Formula) -> dict[float, set[int]]:
    """For each magnitude, the lines of the operations that read it."""
    graph, uses = formula.graph, defaultdict(set)
    for node in graph.reachable(formula.outputs):
        for arg in graph.nodes[node].args:
            if (value := graph.value(arg)) is not None and node in formula.lines:
                uses[abs(value)].add(formula.lines[node])
    return uses


def _literals(source: str) -> list[_Literal]:
    try:
        with warnings.catch_warnings(action="ignore"):
            nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return []
    starting = {
        inner
        for node in nodes
        if isinstance(node, ast.Call)
        and "Parameter" in (getattr(node.func, "attr", None), getattr(node.func, "id", None))
        for inner in ast.walk(node)
    }
    return [
        _Literal(node.lineno, float(abs(node.value)), node in starting)
        for node in nodes
        if isinstance(node, ast.Constant)
        and isinstance(node.value, int | float | complex)
        and abs(node.value) < 1e308
    ]
