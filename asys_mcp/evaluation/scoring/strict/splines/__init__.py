"""The error of a candidate, from its error equation solved on splines. `equation.py` states the method."""

from asys_mcp.evaluation.scoring.strict.splines.error_map import SplineErrorMaps
from asys_mcp.evaluation.scoring.strict.splines.estimate import spline_estimate

__all__ = ["SplineErrorMaps", "spline_estimate"]
