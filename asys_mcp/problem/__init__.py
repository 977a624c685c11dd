"""From `problem.yaml` to residuals, conditions and initial data. This part knows no problem by name."""

from asys_mcp.problem.build import build_problem, parse_expression
from asys_mcp.problem.folder import ProblemFolder, find_problem, list_problems
from asys_mcp.problem.model import Problem, ProblemSource

__all__ = [
    "Problem",
    "ProblemFolder",
    "ProblemSource",
    "build_problem",
    "find_problem",
    "list_problems",
    "parse_expression",
]
