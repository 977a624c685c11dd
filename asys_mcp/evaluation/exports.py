"""A candidate's export, with what its problem adds: a family's range, and an unbounded axis's far field."""

import math
from dataclasses import replace
from functools import reduce

import numpy as np

from asys_mcp.domain.boundary import corners
from asys_mcp.expression import Formula, Graph
from asys_mcp.expression.jitter import jittered, scatter
from asys_mcp.expression.overflow import without_overflow
from asys_mcp.expression.printing import Format, export
from asys_mcp.expression.printing.outline import Outline
from asys_mcp.expression.printing.shown import shown
from asys_mcp.expression.printing.symbolic import sympy_module
from asys_mcp.expression.written.agreement import largest_gap
from asys_mcp.problem import Problem
from asys_mcp.problem.family import scattered, shown_members

_PROBES, _ON_A_FACE, _JITTERS = 1024, 8, 8
_CLOSE = 3e-13
"""Exports promise 1e-12. The rest is for other points, and for another library's functions."""


def exported(problem: Problem, formula: Formula, format: Format) -> str:
    remarks = []
    if problem.is_family:
        ranges = " and ".join(f"{axis.name} in {axis.describe()}" for axis in problem.parameters)
        remarks.append(f"This formula was fitted and scored for {ranges} only.")
    mark = "%" if format == "latex" else "#"
    names, stepwise, safe = (problem.coordinates, problem.fields), formula, None
    if format in ("numpy", "torch", "sympy"):
        safe = _rewritten(problem, formula)
        if safe:
            remarks.append("As written, the formula overflows far out. The steps with `floor` prevent that.")
        elif formula.written and _rounds_otherwise(problem, formula):
            remarks.append("In its short form this formula would round differently, so here is every step.")
            stepwise = replace(formula, written=None)
    head = "".join(f"{mark} {remark}\n" for remark in remarks)
    if format == "sympy" and (safe or _minds_the_order(problem, formula)):
        numeric = export(safe or stepwise, "numpy", *names)
        return head + sympy_module(stepwise, Outline(stepwise, *names, "program"), numeric, bool(safe))
    return head + export(safe or stepwise, format, *names)


def _minds_the_order(problem: Problem, formula: Formula) -> bool:
    """Whether a last bit matters, as in sqrt(1 - x^2/L^2) at x = L. SymPy reorders sums and products."""
    points = [scattered(problem, _PROBES // 4, 0)]
    for member in shown_members(problem):
        domain = member.problem.domain
        inner = scattered(member.problem, _ON_A_FACE, 0)
        for faces in corners(domain):
            if all(math.isfinite(face.at) for face in faces):
                points.append(member.points(reduce(lambda at, face: face.project(at), faces, inner)))
    with np.errstate(all="ignore"):
        found = jittered(formula.graph, formula.outputs, np.hstack(points), formula.values, _JITTERS)
        values = np.array(list(found.values()))
        known = np.isfinite(values[:, 0])
        is_lost = (known & ~np.isfinite(values).all(axis=1)).any()
        return bool(is_lost or scatter(values).max() > _CLOSE * np.abs(values[:, 0][known]).max(initial=0))


def _rounds_otherwise(problem: Problem, formula: Formula) -> bool:
    """As a sum of powers does, in place of Horner's rule, if its terms nearly cancel."""
    return largest_gap(shown(formula, "program"), formula, scattered(problem, _PROBES, 0)) > _CLOSE


def as_scored(problem: Problem, formula: Formula) -> Formula:
    """On an unbounded domain, that is in a form in which nothing overflows on the way."""
    if problem.domain.is_bounded:
        return formula
    graph = Graph()
    outputs = without_overflow(graph, formula.graph, formula.outputs, problem.domain.far_columns)
    return replace(formula, graph=graph, outputs=tuple(outputs), names={}, lines={}, written=None)


def _rewritten(problem: Problem, formula: Formula) -> Formula | None:
    """The formula as it was scored, if its values as written differ from those."""
    if (safe := as_scored(problem, formula)) is formula:
        return None
    points = scattered(problem, _PROBES, 0)
    written, scored = formula(points), safe(points)
    sizes = np.abs(scored[np.isfinite(scored)])
    floor = 1e-13 * min(sizes.max(initial=0.0), 1.0)
    return None if np.allclose(written, scored, rtol=1e-12, atol=floor, equal_nan=True) else safe
