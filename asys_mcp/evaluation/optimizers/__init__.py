"""Deterministic minimizers over NumPy arrays. A numerical failure is a Stop, not an exception."""

from collections.abc import Callable

from asys_mcp.evaluation.optimizers.adam import adam
from asys_mcp.evaluation.optimizers.base import Objective, Settings, Stop
from asys_mcp.evaluation.optimizers.levenberg_marquardt import levenberg_marquardt
from asys_mcp.evaluation.optimizers.quasi_newton import bfgs, lbfgs
from asys_mcp.expression import Array

MINIMIZERS: dict[str, Callable[[Objective, Array, Settings], Stop]] = {
    "lbfgs": lbfgs,
    "bfgs": bfgs,
    "lm": levenberg_marquardt,
    "adam": adam,
}

__all__ = ["MINIMIZERS", "Objective", "Settings", "Stop"]
