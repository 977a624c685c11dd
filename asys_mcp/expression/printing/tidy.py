"""Take out of a formula what served only its computation, before it is shown to a reader."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from asys_mcp.expression.formula import Formula
from asys_mcp.expression.graph import Graph
from asys_mcp.expression.operations import OPERATIONS

_MOST_SHIFTS = 32
_CONSTRAINTS = ("exp", "sigmoid", "softplus")


def without_shifts(formula: Formula) -> Formula:
    """Drop the maximum that a softmax or a logsumexp subtracts to avoid overflow."""
    nodes, order = formula.graph.nodes, formula.graph.reachable(formula.outputs)
    exponents = (nodes[nodes[node].args[0]] for node in order if nodes[node].op == "exp")
    shifts = sorted({e.args[1] for e in exponents if e.op == "sub" and nodes[e.args[1]].op == "max"})
    for shift in shifts[:_MOST_SHIFTS]:
        if _cancels(formula, order, shift):
            graph = Graph()
            return without_shifts(_substituted(formula, graph, {shift: graph.zero}))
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


def without_constraints(formula: Formula) -> tuple[Formula, list[str]]:
    """Make `exp(log_width)` the parameter `width`. Also gives what each parameter is in `model.py`."""
    source, graph = formula.graph, Graph()
    users = defaultdict(set)
    for node in source.reachable(formula.outputs):
        op, args, data = source.nodes[node]
        direct = [int(source.nodes[arg].data) for arg in args if source.nodes[arg].op == "param"]
        for index in direct + (source.matrices[int(data)].ravel().tolist() if op == "dense" else []):
            users[index].add(node)
    outputs = {source.nodes[node].data for node in formula.outputs if source.nodes[node].op == "param"}
    taken = {name.partition("[")[0] for name in formula.names.values()} | {p.name for p in formula.parameters}
    values, parameters, origins = formula.values.copy(), [], []
    substitutes: dict[int, int] = {}
    for parameter in formula.parameters:
        span = range(parameter.span.start, parameter.span.stop)
        nodes = {node: index for index in span for node in users[index]}
        ops = {source.nodes[node].op for node in nodes}
        if len(ops) != 1 or (op := ops.pop()) not in _CONSTRAINTS or not outputs.isdisjoint(span):
            parameters.append(parameter)
            origins.append(parameter.name)
            continue
        with np.errstate(over="ignore"):
            values[parameter.span] = OPERATIONS[op].function(values[parameter.span])
        substitutes |= {node: graph.param(index) for node, index in nodes.items()}
        given = {formula.names.get(node, "").partition("[")[0] for node in nodes}
        bare = re.sub(r"^(log|raw|logit)_|_raw$", "", parameter.name)
        name = (
            given.pop() if len(given) == 1 and "" not in given else parameter.name if bare in taken else bare
        )
        parameters.append(replace(parameter, name=name))
        origins.append(f"{op}({parameter.name})")
    return replace(
        _substituted(formula, graph, substitutes), parameters=tuple(parameters), values=values
    ), origins


def _substituted(formula: Formula, graph: Graph, substitutes: dict[int, int]) -> Formula:
    copies = graph.copy(formula.graph, formula.outputs, substitutes.get)
    return replace(
        formula,
        graph=graph,
        outputs=tuple(copies[node] for node in formula.outputs),
        names={copies[node]: name for node, name in formula.names.items() if node in copies},
        lines={copies[node]: line for node, line in formula.lines.items() if node in copies},
    )
