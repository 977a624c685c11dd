"""Formulas as graphs: tracing, derivatives, engines and printing. This part knows no PDE."""

from asys_mcp.expression.derivatives import differentiate
from asys_mcp.expression.formula import Formula, FormulaData, Parameter
from asys_mcp.expression.functions import FUNCTIONS, NON_SMOOTH, STEPWISE
from asys_mcp.expression.graph import Graph, Node
from asys_mcp.expression.interpreter import interpret
from asys_mcp.expression.operations import Array

__all__ = [
    "FUNCTIONS",
    "NON_SMOOTH",
    "STEPWISE",
    "Array",
    "Formula",
    "FormulaData",
    "Graph",
    "Node",
    "Parameter",
    "differentiate",
    "interpret",
]
