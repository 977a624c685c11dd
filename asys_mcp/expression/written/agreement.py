"""Whether a written form is the graph that it came with."""

from collections.abc import Sequence

import numpy as np

from asys_mcp.expression.formula import Formula
from asys_mcp.expression.operations import Array
from asys_mcp.expression.written.evaluation import MOST_STEPS, Unevaluable, evaluate
from asys_mcp.expression.written.slopes import without_derivatives
from asys_mcp.expression.written.stored import restored
from asys_mcp.expression.written.terms import Term

_BLOCK = 256  # Points at a time, since the evaluation keeps every step.
_STEPS_FOR_A_NODE = 40
_CLOSE, _NUDGE = 1e-11, 1e-14


def agrees(formula: Formula, points: Array) -> bool:
    """Up to round-off: at half of the points with its own values, and at the rest with others."""
    rng = np.random.default_rng(0)
    shifts = rng.uniform(-0.05, 0.05, len(formula.values)) * (np.abs(formula.values) + 0.1)
    shifts[sorted(formula.fixed)] = 0
    try:
        assert formula.written
        roots = without_derivatives(restored(formula.written, formula.n_inputs, len(formula.values)))
        trials = (formula, formula.with_values(formula.values + shifts))
        return all(matches(roots, trial, points[:, k::2], rng) for k, trial in enumerate(trials))
    except (ValueError, Unevaluable, RecursionError):
        return False


def matches(
    roots: Sequence[Term], formula: Formula, points: Array, rng: np.random.Generator, share: float = 0.9
) -> bool:
    """`share` of the graph's finite values, at the least, must be finite in these terms too."""
    found, expected = _values(roots, formula, points), formula(points)
    known = np.isfinite(expected) & np.isfinite(found)
    if known.sum() < share * np.isfinite(expected).sum():
        return False
    sizes = np.abs(expected[known]) if known.any() else np.zeros(1)
    with np.errstate(all="ignore"):
        gap = np.where(known, np.abs(found - expected), 0.0)
        allowed = _CLOSE * (np.abs(expected) + np.median(sizes))
        for _ in range(3):  # Cancellation amplifies rounding. Measure by how much.
            if not (gap > allowed).any():
                break
            near, values = (x * (1 + _NUDGE * rng.normal(size=x.shape)) for x in (points, formula.values))
            allowed += 100 * np.nan_to_num(np.abs(formula.with_values(values)(near) - expected), nan=np.inf)
    return not (gap > allowed).any()


def largest_gap(roots: Sequence[Term], formula: Formula, points: Array) -> float:
    """Between these terms and the graph, as a share of the graph's largest value."""
    expected = formula(points)
    known = np.isfinite(expected)
    try:
        with np.errstate(all="ignore"):
            gaps = np.nan_to_num(np.abs(_values(roots, formula, points) - expected), nan=np.inf)
    except Unevaluable:
        return np.inf
    return float(gaps.max(where=known, initial=0.0) / np.abs(expected).max(where=known, initial=1e-300))


def _values(roots: Sequence[Term], formula: Formula, points: Array) -> Array:
    size = len(formula.graph.nodes) + len(formula.values)
    blocks = []
    for start in range(0, points.shape[1], _BLOCK):
        block = points[:, start : start + _BLOCK]
        found = evaluate(roots, block, formula.values, min(MOST_STEPS, 5000 + _STEPS_FOR_A_NODE * size))
        if len(found) != len(formula.outputs) or any(
            isinstance(x, list) or np.iscomplexobj(x) for x in found
        ):
            raise Unevaluable("the outputs are not those of the graph")
        blocks.append([np.broadcast_to(value, block[0].shape) for value in found])
    return np.concatenate(blocks, axis=1)
