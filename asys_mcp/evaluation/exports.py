"""A candidate's export, with what its problem adds: a family's range, and an unbounded axis's far field."""

from dataclasses import replace

import numpy as np

from asys_mcp.expression import Formula, Graph
from asys_mcp.expression.overflow import without_overflow
from asys_mcp.expression.printing import Format, export
from asys_mcp.expression.printing.shown import shown
from asys_mcp.expression.written.agreement import largest_gap
from asys_mcp.problem import Problem
from asys_mcp.problem.family import scattered

_PROBES = 1024
_CLOSE = 3e-13
"""Exports promise 1e-12. The rest is for other points, and for another library's functions."""


def exported(problem: Problem, formula: Formula, format: Format) -> str:
    remarks = []
    if problem.is_family:
        ranges = " and ".join(f"{axis.name} in {axis.describe()}" for axis in problem.parameters)
        remarks.append(f"This formula was fitted and scored for {ranges} only.")
    if format in ("numpy", "torch", "sympy"):
        safe = _rewritten(problem, formula)
        if safe and format != "sympy":
            remarks.append("As written, the formula overflows far out. The steps with `floor` prevent that.")
            formula = safe
        elif formula.written and _rounds_otherwise(problem, formula):
            remarks.append("In its short form this formula would round differently, so here is every step.")
            formula = replace(formula, written=None)
        if safe and format == "sympy":
            remarks.append("In doubles this overflows far out. There use `evalf`, or the NumPy export.")
    mark = "%" if format == "latex" else "#"
    head = "".join(f"{mark} {remark}\n" for remark in remarks)
    return head + export(formula, format, problem.coordinates, problem.fields)


def _rounds_otherwise(problem: Problem, formula: Formula) -> bool:
    """As a sum of powers does, in place of Horner's rule, if its terms nearly cancel."""
    return largest_gap(shown(formula, "program"), formula, scattered(problem, _PROBES, 0)) > _CLOSE


def _rewritten(problem: Problem, formula: Formula) -> Formula | None:
    """The formula as it was scored on an unbounded domain, if its values as written differ from those."""
    if problem.domain.is_bounded:
        return None
    graph = Graph()
    outputs = without_overflow(graph, formula.graph, formula.outputs, problem.domain.far_columns)
    safe = replace(formula, graph=graph, outputs=tuple(outputs), names={}, lines={}, written=None)
    points = scattered(problem, _PROBES, 0)
    written, scored = formula(points), safe(points)
    sizes = np.abs(scored[np.isfinite(scored)])
    floor = 1e-13 * min(sizes.max(initial=0.0), 1.0)
    return None if np.allclose(written, scored, rtol=1e-12, atol=floor, equal_nan=True) else safe
