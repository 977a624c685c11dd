"""Bounds on the error of an initial value problem for ODEs, by a tube of ellipsoids."""

from asys_mcp.proof.ode.flow import Flow
from asys_mcp.proof.ode.theorem import by_ellipsoids

__all__ = ["Flow", "by_ellipsoids"]
