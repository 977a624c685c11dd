"""Symmetric matrices of nodes."""

from collections.abc import Sequence

from asys_mcp.expression import Graph


def pivots(graph: Graph, matrix: Sequence[Sequence[int]]) -> list[int]:
    """Those of Gaussian elimination. The matrix is positive definite exactly if all of them are positive."""
    f, rows = graph.apply, [list(row) for row in matrix]
    for k, pivot_row in enumerate(rows):
        for i in range(k + 1, len(rows)):
            factor = f("div", pivot_row[i], pivot_row[k])
            for j in range(i, len(rows)):
                rows[i][j] = f("sub", rows[i][j], f("mul", factor, pivot_row[j]))
    return [row[k] for k, row in enumerate(rows)]
