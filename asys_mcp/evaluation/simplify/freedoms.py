"""Bring a formula to its optimum, and fix the values that the equation leaves open.

An eigenfunction's amplitude, or the place of a profile that may be shifted, changes the field and not the
error. A search that keeps to the parent's field would never touch such a value. It shows as one whose cost
by the Jacobian of the error is far below its cost by that of the field.
"""

import math

import numpy as np

from asys_mcp.evaluation.costs import Costs, simple_values
from asys_mcp.evaluation.field_sample import FieldSample
from asys_mcp.evaluation.refit import Refitter
from asys_mcp.evaluation.simplify.children import Parent
from asys_mcp.evaluation.simplify.removable import removable
from asys_mcp.expression import Formula
from asys_mcp.problem.binding import Bound

_MOST_VALUES = 200
_TRIALS = 6
_MESHES = 1.1
"""Two meshes of a fit may differ by this factor in the error."""


def settled(parent: Parent, formula: Formula) -> tuple[Formula, float]:
    """With its error. It stays as it is if it is large, or if the estimate cannot guide a fit."""
    if len(formula.values) > _MOST_VALUES or not parent.result.trusted:
        return formula, parent.error
    problem, seconds = parent.problem, parent.seconds
    refitter = Refitter(problem, formula, parent.job.held_out_seed)
    fit = refitter.fit(steps=8, seconds=seconds, tolerance=1e-2)
    if not fit.is_estimate:
        return formula, parent.error
    held: dict[int, float] = {}
    tried: set[tuple[int, float]] = set()
    sample = FieldSample(Bound(problem, formula.with_values(fit.values)), 4096)
    while len(tried) < _TRIALS and (free := sorted(removable(problem, formula) - held.keys())):
        error = max(fit.error, parent.floor)
        slopes = refitter.linearized(fit.values)[1]
        movable = [i for i in np.flatnonzero(refitter.free).tolist() if i not in held]
        by_error = Costs(np.nan_to_num(slopes[movable], posinf=0, neginf=0), fit.values, movable, error)
        by_field = Costs(sample.jacobian(fit.values)[1][movable], fit.values, movable, error)
        moves = [
            (index, target)
            for index in free
            for target in simple_values(fit.values[index])
            if by_field.of(index, target) > 30 * (cost := max(by_error.of(index, target), error))
            and cost < 10 * error
            and (index, target) not in tried
            # Zero solves a homogeneous equation too.
            and 0.01 < np.linalg.norm(sample.values(by_error.moved(index, target))) < math.inf
        ]
        if not moves:
            break
        index, target = min(moves, key=lambda move: (abs(move[1]) not in (0, 1), abs(move[1])))
        tried.add((index, target))
        trial = refitter.fit(held | {index: target}, by_error.moved(index, target), steps=20, seconds=seconds)
        if trial.is_estimate and trial.error <= _MESHES * error:
            fit, held[index] = trial, target
    return formula.with_values(fit.values).with_fixed(held), max(fit.error, parent.floor)
