"""What printing needs to know of a problem: whether a written form may be shown, and which digits matter."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from asys_mcp.evaluation.field_sample import MOST_STUDIED, sample_of
from asys_mcp.expression import Array, Formula
from asys_mcp.expression.printing import Format, export
from asys_mcp.expression.printing.shown import note_agreement
from asys_mcp.expression.written.agreement import agrees
from asys_mcp.expression.written.evaluation import Unevaluable
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.family import scattered

OPEN_SEED = 1
"""For a check that comes before a fit, which must learn nothing of the held-out points."""
_PROBES = 512
_TRIED: tuple[Format, ...] = ("latex", "numpy")
_SHARE, _FINEST = 0.1, 1e-12
"""Rounding may change the formula by this share of its error, and always by the second."""


def vetted(problem: Problem, formula: Formula, seed: int, *, was_printed: bool = False) -> Formula:
    """The formula, without a written form that differs from its graph or cannot be printed.

    That form comes from the sandbox, where a worker's code may have made it up. One that `was_printed` at
    other values is only compared.
    """
    if formula.written is None:
        return formula
    try:
        if agrees(formula, scattered(problem, _PROBES, seed)):
            note_agreement(formula)
            for format in () if was_printed else _TRIED:
                export(formula, format, problem.coordinates, problem.fields)
            return formula
    except (Unevaluable, RecursionError, LookupError, AttributeError, TypeError, ValueError):
        pass
    return replace(formula, written=None)


def precision_of(bound: Bound, error: float, shifts: Mapping[str, float]) -> tuple[float, ...]:
    """How far each value may move, so that all together add about a tenth to the relative `error`.

    Roundings are independent, so moving each value by up to d_k changes the field by less than the root of
    the sum of (d_k |du/dθ_k|)^2, as a rule. Each gets an equal part of that. An unknown constant also keeps a
    tenth of its own error, in `shifts`.
    """
    formula = bound.formula
    if len(formula.values) > MOST_STUDIED:
        return ()
    allowed = max(_SHARE * error, _FINEST)
    sensitivity = np.linalg.norm(sample_of(bound).jacobian(formula.values)[1], axis=1)
    precision: Array = allowed / (np.sqrt(len(formula.values)) * sensitivity + 1e-300)
    for parameter in formula.parameters:
        if parameter.name in bound.problem.unknowns:
            size, shift = abs(formula.values[parameter.offset]), abs(shifts.get(parameter.name, np.inf))
            own = np.fmin(allowed * size, max(_SHARE * shift, _FINEST * size))
            precision[parameter.offset] = min(precision[parameter.offset], own)
    return tuple(np.nan_to_num(np.minimum(precision, 1 + np.abs(formula.values))).tolist())
