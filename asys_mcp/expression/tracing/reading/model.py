"""A traced module's written form."""

from dataclasses import replace

import torch

from asys_mcp.expression.formula import Formula
from asys_mcp.expression.operations import Array
from asys_mcp.expression.tracing.precision import double_precision
from asys_mcp.expression.tracing.reading.entries import AXES, BATCH, Entries
from asys_mcp.expression.tracing.reading.interpreter import Interpreter
from asys_mcp.expression.tracing.reading.moves import reshaped
from asys_mcp.expression.tracing.reading.tensors import RULES
from asys_mcp.expression.written.agreement import agrees
from asys_mcp.expression.written.stored import Written, stored
from asys_mcp.expression.written.terms import ZERO, by_cases, lift, make
from asys_mcp.expression.written.tidy import tidied


def with_written_form(module: torch.nn.Module, formula: Formula, points: Array | None) -> Formula:
    """`formula` is the module's trace. It comes back unchanged if no reading agrees with it at the points.

    Without points, that comparison is left to the caller.
    """
    graph = formula.graph
    inputs = [arg for node in graph.nodes if node.op == "dense" for arg in node.args]
    if any(graph.nodes[node].op == "dense" for node in graph.reachable(inputs)):
        return formula  # A deep network reads best as the graph has it, in matrices.
    try:
        found = replace(formula, written=read(module, formula))
    except (
        Exception
    ):  # Python has more ways to say a thing than the reader knows, and none of them is an error.
        return formula
    return found if points is None or agrees(found, points) else formula


def read(module: torch.nn.Module, formula: Formula) -> Written:
    *first, last = (make("input", data=k) for k in range(formula.n_inputs))
    points = Entries((BATCH, lift(formula.n_inputs)), by_cases(AXES[0].term, list(enumerate(first)), last))
    with double_precision():
        result = Interpreter(module, formula.parameters).call(module, points)
    if result.kind == "complex":
        result = RULES["view_as_real"](result)
    columns = reshaped(result, [BATCH, lift(len(formula.outputs))])
    return stored(tidied([columns.at([ZERO, lift(k)]) for k in range(len(formula.outputs))]))
