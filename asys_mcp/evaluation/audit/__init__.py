"""Checks of a fitted formula, from the equation alone."""

from asys_mcp.evaluation.admission import Rejected, admit
from asys_mcp.expression.formula import Formula
from asys_mcp.problem.model import Problem


def audit(problem: Problem, formula: Formula, held_out_seed: int) -> list[str]:
    """The failed checks, each as `name: where and why`."""
    try:
        admit(problem, formula)
    except Rejected as error:
        return [f"admission: {error}"]
    return []
