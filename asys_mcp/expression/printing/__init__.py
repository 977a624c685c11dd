"""A formula as a short list of definitions, in the notation of a paper or of a program."""

from collections.abc import Sequence
from typing import Literal, get_args

from asys_mcp.expression.formula import Formula
from asys_mcp.expression.printing.latex import latex_document
from asys_mcp.expression.printing.outline import Outline, field_parts
from asys_mcp.expression.printing.programs import numpy_module, torch_module
from asys_mcp.expression.printing.shown import Style
from asys_mcp.expression.printing.symbolic import sympy_module
from asys_mcp.expression.printing.text import plain_text
from asys_mcp.expression.written.walks import length_of

Format = Literal["latex", "sympy", "numpy", "torch", "text"]
FORMATS = get_args(Format)

_WRITERS = {
    "latex": latex_document,
    "numpy": numpy_module,
    "torch": torch_module,
    "text": plain_text,
}


def export(
    formula: Formula, format: Format, coordinates: Sequence[str], fields: Sequence[tuple[str, bool]]
) -> str:
    """`fields` holds each field's name and whether it is complex, in which case it takes two outputs."""
    style: Style = "typeset" if format == "latex" else "text" if format == "text" else "program"
    outline = Outline(formula, coordinates, fields, style, for_autograd=format == "torch")
    return sympy_module(formula, outline) if format == "sympy" else _WRITERS[format](outline)


def printed_length(formula: Formula, coordinates: Sequence[str], fields: Sequence[tuple[str, bool]]) -> int:
    """The operations and symbols in the typeset formula, without its table of values."""
    parts = [part.at() for part in field_parts(formula, coordinates, fields)[1]]
    return length_of(parts) - 2 * len(parts)  # Those uses are not printed.


__all__ = ["FORMATS", "Format", "export", "printed_length"]
