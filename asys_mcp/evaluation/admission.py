"""The rules that a formula must meet before it is worth fitting."""

import numpy as np

from asys_mcp.errors import AsysError
from asys_mcp.expression.formula import Formula
from asys_mcp.problem.model import Problem


class Rejected(AsysError):
    """The candidate breaks a rule. The message says which, where, and what to do."""


def admit(problem: Problem, formula: Formula) -> None:
    """Raise Rejected unless the formula is finite and depends on its parameters."""
    if not formula.graph.leaves(formula.outputs, "param"):
        raise Rejected("The result depends on no trainable parameter. Add a `torch.nn.Parameter` and use it.")
    low, high = np.array(problem.bounds).T[:, :, None]
    points = np.random.default_rng(0).uniform(low, high, (len(low), 512))
    if not np.isfinite(formula(points)).all():
        raise Rejected("The formula is not finite in the domain. Guard its roots, logarithms and divisions.")
