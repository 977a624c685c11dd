"""Geometry: axes, boundaries, points and the operators along an axis. This part knows no equation."""

from asys_mcp.domain.axes import Axis, Interval, Periodic, Radius, Time
from asys_mcp.domain.coordinates import Domain

__all__ = ["Axis", "Domain", "Interval", "Periodic", "Radius", "Time"]
