"""A warning where a formula loses its digits to round-off: the place, the line of `model.py` and a remedy."""

from asys_mcp.evaluation.diagnostics.rounding.warning import round_off

__all__ = ["round_off"]
