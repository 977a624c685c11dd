"""Bounds on the error of a scalar parabolic or elliptic problem, by a super- and a subsolution."""

from asys_mcp.proof.comparison.equation import ScalarEquation
from asys_mcp.proof.comparison.form import check_form
from asys_mcp.proof.comparison.theorem import by_comparison

__all__ = ["ScalarEquation", "by_comparison", "check_form"]
