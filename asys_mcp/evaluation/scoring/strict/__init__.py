"""Strict scoring: `physics` estimates the relative error, and the other losses are plain mean squares."""

from asys_mcp.evaluation.scoring.strict.losses import StrictScores, strict_scores
from asys_mcp.evaluation.scoring.strict.result import ErrorEstimate, SignedError

__all__ = ["ErrorEstimate", "SignedError", "StrictScores", "strict_scores"]
