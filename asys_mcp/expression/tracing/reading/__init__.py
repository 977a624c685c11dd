"""Read a model's source as mathematics, to find the form in which it was written.

The tracer runs `forward` and sees only arithmetic. This follows the syntax tree instead, with a symbol for
the index of each loop and for the arguments of each helper. A loop that cannot be read so is unrolled, a
helper is written out, and an operation without a rule is traced. Nothing here is trusted: see
`written/agreement.py`.
"""

from asys_mcp.expression.tracing.reading.model import with_written_form

__all__ = ["with_written_form"]
