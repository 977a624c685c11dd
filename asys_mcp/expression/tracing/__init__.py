"""Turn a torch module into a formula, by following the tensor operations of one call."""

from asys_mcp.expression.tracing.precision import double_precision
from asys_mcp.expression.tracing.refusals import OutOfTime, TraceError
from asys_mcp.expression.tracing.tracer import trace, warm_up

__all__ = ["OutOfTime", "TraceError", "double_precision", "trace", "warm_up"]
