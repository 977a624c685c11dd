"""Numerical solvers. Each reads a problem's graph, and none knows a problem by name."""
