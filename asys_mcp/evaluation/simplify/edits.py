"""Edits of `model.py` for what no fixed value can remove: a pasted constant, or a term with no coefficient.

Each replaces one span of the text, so the rest stays as its author wrote it. They are only proposals: the
edited file is traced, and judged like any other candidate.
"""

import ast
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from asys_mcp.evaluation.costs import snapped
from asys_mcp.evaluation.simplify.removable import in_networks, removable
from asys_mcp.evaluation.size import fitted_constants
from asys_mcp.expression import Array, Formula, interpret
from asys_mcp.problem import Problem
from asys_mcp.problem.family import scattered

_SLIGHT = 0.05
"""The largest share of a sum that may be dropped."""


@dataclass(frozen=True)
class Edit:
    model_py: str
    text: str


def proposals(problem: Problem, formula: Formula, model_py: str) -> Iterator[Edit]:
    nodes, pasted = list(ast.walk(ast.parse(model_py))), fitted_constants(problem, formula)
    lines = _lines_with_slight_terms(problem, formula, pasted)

    def is_pasted(node: ast.AST) -> bool:
        value = node.value if isinstance(node, ast.Constant) else None
        return isinstance(value, float) and any(math.isclose(value, abs(c), rel_tol=1e-7) for c in pasted)

    for node in nodes:
        if not (isinstance(node, ast.BinOp | ast.AugAssign) and isinstance(node.op, ast.Add | ast.Sub)):
            continue
        if not lines.isdisjoint(range(node.lineno, (node.end_lineno or 0) + 1)):
            for term, rest in _without_a_term(node, model_py):
                if is_pasted(term) or not isinstance(term, ast.Constant):  # A guard, as + 1e-12, stays.
                    text = f"drop `{ast.unparse(term):.60}` from line {node.lineno} of model.py"
                    yield Edit(_replaced(model_py, [node], rest), text)
    literals: dict[float, list[ast.expr]] = {}
    for node in nodes:
        if isinstance(node, ast.Constant) and is_pasted(node):
            literals.setdefault(float(str(node.value)), []).append(node)
    for value, places in literals.items():
        if ratio := snapped(value):
            written = f"{ratio}.0" if ratio.denominator == 1 else f"({ratio.numerator} / {ratio.denominator})"
            text = f"set the constant {value:.10g} in model.py to {ratio}"
            yield Edit(_replaced(model_py, places, written), text)


def _without_a_term(node: ast.BinOp | ast.AugAssign, source: str) -> Iterator[tuple[ast.expr, str]]:
    """Each term of a sum, and the text that stands for the sum without it."""
    if isinstance(node, ast.AugAssign):
        yield node.value, "pass"
        return
    left, right = (ast.get_source_segment(source, side) or "" for side in (node.left, node.right))
    yield node.right, f"({left})" if "\n" in left or not _binds(node.left) else left
    if isinstance(node.op, ast.Sub):
        yield node.left, f"-({right})"
    else:
        yield node.left, f"({right})" if "\n" in right or not _binds(node.right) else right


def _binds(node: ast.expr) -> bool:
    """Whether it holds together without brackets wherever a sum did."""
    if isinstance(node, ast.BinOp):
        return not isinstance(node.op, ast.BitAnd | ast.BitOr | ast.BitXor | ast.LShift | ast.RShift)
    return isinstance(node, ast.Name | ast.Attribute | ast.Subscript | ast.Call | ast.Constant)


def _replaced(source: str, nodes: Sequence[ast.expr | ast.stmt], text: str) -> str:
    data = source.encode()  # Columns count bytes.
    starts = np.cumsum([0, *map(len, data.splitlines(keepends=True))])
    for node in sorted(nodes, key=lambda node: (node.lineno, node.col_offset), reverse=True):
        assert node.end_lineno is not None and node.end_col_offset is not None
        first, last = (
            starts[node.lineno - 1] + node.col_offset,
            starts[node.end_lineno - 1] + node.end_col_offset,
        )
        data = data[:first] + text.encode() + data[last:]
    return data.decode()


def _lines_with_slight_terms(problem: Problem, formula: Formula, pasted: list[float]) -> set[int]:
    """Those of sums with a term that is slight, and that stays when every removable value is 0."""
    graph = formula.graph
    if in_networks(formula):
        return set()
    order, points = graph.reachable(formula.outputs), scattered(problem, 256, 0)
    zeroed = formula.values.copy()
    zeroed[sorted(removable(problem, formula))] = 0

    def mean_sizes(theta: Array) -> dict[int, float]:
        values = np.nan_to_num(interpret(graph, order, points, theta), posinf=0, neginf=0)
        return dict(zip(order, np.abs(values).mean(axis=1), strict=True))

    sizes, stays = mean_sizes(formula.values), mean_sizes(zeroed)
    return {
        formula.lines[node]
        for node in order
        if graph.nodes[node].op in ("add", "sub") and node in formula.lines
        for term in graph.nodes[node].args
        if sizes[term] <= _SLIGHT * sizes[node] and stays[term] and graph.value(term) in (None, *pasted)
    }
