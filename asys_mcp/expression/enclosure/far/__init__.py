"""Rigorous ranges over a box that reaches to infinity, by expansions in powers and exponentials."""

from asys_mcp.expression.enclosure.far.ranges import far_ranges

__all__ = ["far_ranges"]
