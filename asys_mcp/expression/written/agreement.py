"""Whether a written form is the graph that it came with."""

from collections.abc import Sequence

import numpy as np

from asys_mcp.expression.formula import Formula
from asys_mcp.expression.interpreter import interpret
from asys_mcp.expression.operations import Array
from asys_mcp.expression.written.evaluation import MOST_STEPS, Unevaluable, evaluate
from asys_mcp.expression.written.slopes import without_derivatives
from asys_mcp.expression.written.stored import restored
from asys_mcp.expression.written.terms import Term

_BLOCK = 256  # Points at a time, since the evaluation keeps every step.
_STEPS_FOR_A_NODE = 40
_NUDGE = 1e-14


def _values(roots: Sequence[Term], formula: Formula, points: Array, values: Array) -> Array:
    steps = min(MOST_STEPS, 5000 + _STEPS_FOR_A_NODE * len(formula.graph.nodes))
    blocks = []
    for start in range(0, points.shape[1], _BLOCK):
        block = slice(start, start + _BLOCK)
        found = evaluate(roots, points[:, block], values[:, block], steps)
        if any(isinstance(value, list) or np.iscomplexobj(value) for value in found):
            raise Unevaluable("an output is no real number")
        blocks.append([np.broadcast_to(value, points[0, block].shape) for value in found])
    return np.concatenate(blocks, axis=1)


def agrees(formula: Formula, points: Array) -> bool:
    """As far as round-off lets one tell, at its own values and, at every other point, at others."""
    if formula.written is None or formula.graph.matrices:
        return False
    rng = np.random.default_rng(0)
    values = np.repeat(formula.values[:, None], points.shape[1], axis=1)
    shifts = rng.uniform(-0.05, 0.05, values.shape) * (np.abs(values) + 0.1)
    shifts[sorted(formula.fixed)] = shifts[:, ::2] = 0
    values += shifts
    try:
        roots = restored(formula.written, formula.n_inputs, len(formula.values))
        found = _values(without_derivatives(roots), formula, points, values)
    except (ValueError, Unevaluable, RecursionError):
        return False
    expected = interpret(formula.graph, formula.outputs, points, values)
    if found.shape != expected.shape:
        return False
    known = np.isfinite(expected) & np.isfinite(found)
    if known.sum() < 0.9 * max(np.isfinite(expected).sum(), 1):
        return False
    with np.errstate(all="ignore"):
        gap = np.abs(found - expected)
        allowed = 1e-11 * (np.abs(expected) + np.median(np.abs(expected[known]))) + 1e-15 * np.abs(expected[known]).max()
        for _ in range(3):  # Cancellation amplifies rounding. Measure by how much.
            if not (gap > allowed)[known].any():
                return True
            nudged = (each * (1 + _NUDGE * rng.normal(size=each.shape)) for each in (points, values))
            noise = np.abs(interpret(formula.graph, formula.outputs, *nudged) - expected)
            allowed += 100 * np.nan_to_num(noise, nan=np.inf)
    return not (gap > allowed)[known].any()


def largest_gap(roots: Sequence[Term], formula: Formula, points: Array) -> float:
    """Between these terms and the graph, as a share of each output's largest value."""
    values = np.repeat(formula.values[:, None], points.shape[1], axis=1)
    try:
        found = _values(roots, formula, points, values)
    except Unevaluable:
        return np.inf
    expected = formula(points)
    known = np.isfinite(expected)
    with np.errstate(all="ignore"):
        gaps = np.nan_to_num(np.abs(found - expected), nan=np.inf).max(axis=1, where=known, initial=0.0)
    return float(gaps.max() / np.abs(expected).max(where=known, initial=1e-300))
