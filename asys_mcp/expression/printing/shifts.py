"""Take the shifts that only prevent overflow out of a graph, before it is shown to a reader."""

from asys_mcp.expression.formula import Formula
from asys_mcp.expression.graph import Graph

_MOST_SHIFTS = 32


def without_shifts(formula: Formula) -> Formula:
    """Drop the maximum that a softmax or a logsumexp subtracts to avoid overflow."""
    nodes, order = formula.graph.nodes, formula.graph.reachable(formula.outputs)
    exponents = (nodes[nodes[node].args[0]] for node in order if nodes[node].op == "exp")
    shifts = sorted({e.args[1] for e in exponents if e.op == "sub" and nodes[e.args[1]].op == "max"})
    for shift in shifts[:_MOST_SHIFTS]:
        if _cancels(formula, order, shift):
            graph = Graph()
            copies = graph.copy(formula.graph, formula.outputs, {shift: graph.zero}.get)
            return without_shifts(formula.rebuilt(graph, copies))
    return formula


def _cancels(formula: Formula, order: list[int], shift: int) -> bool:
    """Follow a change d of the shift, which adds a d to some nodes and multiplies others by exp(m d)."""
    changes = {shift: (1, 0)}
    for node in order:
        op, args, _ = formula.graph.nodes[node]
        if node == shift or changes.keys().isdisjoint(args):
            continue
        (a, m), (b, n) = (changes.get(arg, (0, 0)) for arg in (args[0], args[-1]))
        sign = -1 if op in ("sub", "div") else 1
        if op in ("add", "sub") and m == n:
            change = (a + sign * b, m)
        elif op in ("mul", "div") and a == b == 0:
            change = (0, m + sign * n)
        elif (op == "exp" and m == 0) or (op == "log" and a == 0):
            change = (m, a)
        else:
            return False
        if any(change):
            changes[node] = change
    return changes.keys().isdisjoint(formula.outputs)
