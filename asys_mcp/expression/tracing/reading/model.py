"""A traced module's written form."""

import torch

from asys_mcp.expression.formula import Formula
from asys_mcp.expression.tracing.reading.entries import AXES, BATCH, Entries
from asys_mcp.expression.tracing.reading.interpreter import Interpreter
from asys_mcp.expression.tracing.reading.moves import reshaped
from asys_mcp.expression.tracing.reading.tensors import RULES
from asys_mcp.expression.tracing import double_precision
from asys_mcp.expression.written.stored import Written, stored
from asys_mcp.expression.written.terms import ZERO, by_cases, lift, make
from asys_mcp.expression.written.tidy import tidied


def read(module: torch.nn.Module, formula: Formula) -> Written:
    """`formula` is the module's trace. Any exception means that the source could not be read."""
    *first, last = (make("input", data=k) for k in range(formula.n_inputs))
    points = Entries((BATCH, lift(formula.n_inputs)), by_cases(AXES[0].term, list(enumerate(first)), last))
    with double_precision():
        result = Interpreter(module, formula.parameters).call(module, points)
    if result.kind == "complex":
        result = RULES["view_as_real"](result)
    columns = reshaped(result, [BATCH, lift(len(formula.outputs))])
    return stored(tidied([columns.at([ZERO, lift(k)]) for k in range(len(formula.outputs))]))
