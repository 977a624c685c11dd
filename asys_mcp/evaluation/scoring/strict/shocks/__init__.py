"""The error of a candidate for a hyperbolic problem in one space dimension, whose solution may jump."""

from asys_mcp.evaluation.scoring.strict.shocks.error_map import ShockErrorMap
from asys_mcp.evaluation.scoring.strict.shocks.estimate import applies, has_fronts, shock_estimate

__all__ = ["ShockErrorMap", "applies", "has_fronts", "shock_estimate"]
