"""Deterministic minimizers over NumPy arrays. A numerical failure is a Stop, not an exception."""

from asys_mcp.evaluation.optimizers.adam import adam
from asys_mcp.evaluation.optimizers.base import Minimizer, Objective, Settings, Stop
from asys_mcp.evaluation.optimizers.endings import ending_of
from asys_mcp.evaluation.optimizers.levenberg_marquardt import levenberg_marquardt
from asys_mcp.evaluation.optimizers.limits import within_limits
from asys_mcp.evaluation.optimizers.quasi_newton import bfgs, lbfgs
from asys_mcp.evaluation.optimizers.verdict import judged

MINIMIZERS: dict[str, Minimizer] = {
    "lbfgs": judged(lbfgs, has_residuals=False),
    "bfgs": judged(bfgs, has_residuals=False),
    "lm": judged(levenberg_marquardt, has_residuals=True),
    "adam": judged(adam, has_residuals=False),
}

__all__ = ["MINIMIZERS", "Minimizer", "Objective", "Settings", "Stop", "ending_of", "within_limits"]
