"""The rules that a formula must obey before it is worth fitting."""

import numpy as np

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.audit.finiteness import non_finite
from asys_mcp.evaluation.audit.inspection import Inspection
from asys_mcp.evaluation.audit.marching import unrolled_steps
from asys_mcp.evaluation.audit.networks import network
from asys_mcp.evaluation.audit.parity import wrong_parity
from asys_mcp.evaluation.audit.stored import stored_solution
from asys_mcp.evaluation.audit.tables import table
from asys_mcp.expression import Formula
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound


class Rejected(AsysError):
    """The candidate breaks a rule. The message says which, where, and what to do."""


def admit(problem: Problem, formula: Formula) -> Bound:
    """Raise Rejected unless the formula, at its starting values, meets every rule.

    What is returned holds the derivatives that the rules took.
    """
    inspection = Inspection(Bound(problem, formula))
    with np.errstate(all="ignore"):
        for rule in (non_finite, _idle, wrong_parity, network, unrolled_steps, table, stored_solution):
            if reason := rule(inspection):
                raise Rejected(reason)
    return inspection.bound


def _idle(inspection: Inspection) -> str | None:
    """Parameters that cancel, as in `a - a`, or that are scaled down to rounding, do not count."""
    formula = inspection.formula
    read = formula.graph.leaves(formula.outputs, "param")
    if formula.fixed and formula.fixed >= read:  # An exact formula may have nothing left to fit.
        return None
    if read:
        points = inspection.sample(512)
        values = inspection.bound.field(points)
        random = np.random.default_rng(0)
        rounding = 1e-13 * np.abs(values).max(where=np.isfinite(values), initial=1e-280)
        sizes = np.abs(formula.values)
        # The first move keeps every sign, since the others may all leave the domain of a root.
        for reach in (0.01 * sizes, *(share * (1 + sizes) for share in (0.3, 1, 3))):
            step = reach * random.uniform(0.5, 1, len(formula.values))
            step *= random.choice([-1, 1], len(step))
            for moved in (formula.values + step, formula.values - step):
                if (np.abs(inspection.bound.at(moved).field(points) - values) > rounding).any():
                    return None
    return (
        "The result does not depend on any trainable parameter. Give the model a `torch.nn.Parameter` that "
        "changes its value; an exact solution may be multiplied by one that starts at 1."
    )
