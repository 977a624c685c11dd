"""sin(z)/z as a graph holds it: a series near 0, so that it and its derivatives are finite there."""

from typing import Any

from asys_mcp.expression.functions.slopes import Expr
from asys_mcp.expression.graph import Graph

SERIES_REACH = 0.2
"""Within it the series errs by less than 1e-18."""


def sinc_series(z: Any) -> Any:
    square = z * z
    series = 1 - square / 110
    for divisor in (72, 42, 20, 6):
        series = 1 - square / divisor * series
    return series


def sinc_argument(graph: Graph, node: int) -> int | None:
    """The z of a node that was traced from sin(z)/z, and None for any other."""
    op, args, _ = graph.nodes[node]
    if op != "where" or graph.nodes[args[2]].op != "div":
        return None
    z = Expr(graph, graph.nodes[args[2]].args[1])
    parts = z.apply("abs").apply("lt", SERIES_REACH), sinc_series(z), z.apply("sin") / z
    return z.node if tuple(part.node for part in parts) == args else None
