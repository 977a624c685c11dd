"""Exports as Python modules that need no asys-mcp: those for NumPy and torch, and what SymPy's shares."""

import re
import textwrap
from typing import Any

from asys_mcp.expression.printing.outline import Outline
from asys_mcp.expression.printing.python import NumPy, Program, Torch
from asys_mcp.expression.printing.runtime import runtime
from asys_mcp.expression.printing.support import support
from asys_mcp.expression.printing.text import COLUMNS, assignment
from asys_mcp.expression.printing.values import Fitted
from asys_mcp.expression.written.terms import BINDERS, Definition, cases_of
from asys_mcp.expression.written.walks import walk

STEP = "    "


def numpy_module(outline: Outline) -> str:
    notation, names = NumPy(outline), _coordinates(outline)
    body = [
        '@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.',
        f"def u({names}):",
        f"    {_targets(outline)} = np.broadcast_arrays(*map(np.float64, [{names}]))",
        *statements(notation, STEP, "np.zeros_like({like}) + ({value})"),
        f"    return {result(outline, '{} + 1j * {}')}",
    ]
    blocks = with_support(notation, "\n".join(body))
    head = _imports(
        blocks, "import numpy as np" + "\nfrom scipy import special" * ("special." in "".join(blocks))
    )
    values = [
        assign_values(notation, f, "np.array({})" if f.shape else "np.float64({})") for f in outline.fitted
    ]
    return module(f'"""A fitted formula. {_signature(outline)}"""\n\n{head}\n\n' + "\n".join(values), *blocks)


def torch_module(outline: Outline) -> str:
    notation, names, indent = Torch(outline), _coordinates(outline), 2 * STEP
    columns: list[str] = []
    results = []
    for field in outline.fields:
        k, parts = len(columns), [outline.symbols[part].identifier for part in field.parts]
        is_whole = field.is_complex and len(parts) == 1
        columns += [f"torch.real({parts[0]})", f"imag({parts[0]})"] if is_whole else parts
        results.append(f"torch.complex(values[{k}], values[{k + 1}])" if field.is_complex else f"values[{k}]")
    model = [
        "class Candidate(nn.Module):",
        "    def __init__(self):",
        "        super().__init__()",
        *(
            assign_values(notation, fitted, "nn.Parameter(tensor({}))", indent)
            for fitted in outline.fitted
            if fitted.table.fitted
        ),
        "",
        "    def forward(self, points):",
        f"        {_targets(outline)} = points.unbind(-1)",
        *statements(notation, indent, "torch.zeros_like({like}) + ({value})"),
        f"        return torch.stack([{', '.join(columns)}], -1)",
    ]
    function = [
        f"def u({names}):",
        f"    points = torch.stack(torch.broadcast_tensors(*map(_argument, [{names}])), -1)",
        "    values = Candidate().requires_grad_(False)(points).unbind(-1)",
        f"    return {', '.join(results)}",
    ]
    head = "import torch\nfrom torch import nn"
    if not all(function.in_torch for function in outline.functions()):
        head = "import numpy as np\nimport torch\nfrom scipy import special\nfrom torch import nn"
    constants = [
        assign_values(notation, fitted, "tensor({})" if fitted.shape else "{}")
        for fitted in outline.fitted
        if not fitted.table.fitted
    ]
    is_complex = any(term.op in ("i", "complex") for term in outline.terms)
    blocks = with_support(notation, "\n".join(model), "\n".join(function))
    return module(
        f'"""A fitted formula, which also serves as a model.py. {_signature(outline)}"""\n\n'
        + _imports(blocks, head),
        _ANY_TENSOR if is_complex else _REAL_TENSOR,
        _ARGUMENT,
        "\n".join(constants),
        *blocks,
    )


_REAL_TENSOR = """def tensor(value):
    return torch.as_tensor(value, dtype=torch.float64)"""

_ANY_TENSOR = """def tensor(value):
    is_complex = torch.as_tensor(value).is_complex()
    return torch.as_tensor(value, dtype=torch.complex128 if is_complex else torch.float64)"""

_ARGUMENT = '''def _argument(value):
    """torch takes no array that is reversed or in another byte order, so an array is copied first."""
    if hasattr(value, "__array__") and not isinstance(value, torch.Tensor):
        value = value.__array__()
        value = value.astype(complex if value.dtype.kind == "c" else float, order="C")
    return tensor(value)'''


def module(*blocks: str) -> str:
    return "\n\n\n".join(block.strip("\n") for block in blocks if block) + "\n"


def _imports(blocks: list[str], others: str) -> str:
    return "import math\n\n" * any(re.search(r"\bmath\.", block) for block in blocks) + others


def with_support(notation: Program, *blocks: str) -> list[str]:
    """The blocks and what they need. SymPy's are run at once, so there they come last."""
    needed = support(
        notation.outline, notation.language, lambda inner: statements(type(notation)(inner), STEP)
    )
    needed += runtime("\n".join(blocks), notation.language)
    return [*needed, *blocks] if notation.language == "sympy" else [*blocks, *needed]


def _coordinates(outline: Outline) -> str:
    return ", ".join(symbol.identifier for symbol in outline.coordinates)


def _targets(outline: Outline) -> str:
    return _coordinates(outline) if len(outline.coordinates) > 1 else f"[{_coordinates(outline)}]"


def _signature(outline: Outline) -> str:
    fields = ", ".join(field.symbol.identifier for field in outline.fields)
    return f"u({_coordinates(outline)}) broadcasts its arguments and returns {fields}."


def result(outline: Outline, from_parts: str) -> str:
    return ", ".join(
        (from_parts if len(field.parts) == 2 else "{}").format(
            *(outline.symbols[p].identifier for p in field.parts)
        )
        for field in outline.fields
    )


def assign_values(notation: Program, fitted: Fitted, template: str, indent: str = "") -> str:
    """`template` makes an array of a list. Integers that may serve as indices stay in lists."""
    table, start = fitted.table, f"{notation.entry(fitted.table.term, [])} = "
    if table.term.whole:
        return wrapped(start, "{}", repr(_floats(fitted.values, int)), indent)
    if fitted.is_ragged and template != "{}":
        template = f"[{template.format('row')} for row in {{}}]"
        template = f"nn.ParameterList({template})" if "nn." in template else template
    return wrapped(start, template, repr(_floats(fitted.values, float)), indent)


def _floats(rows: Any, kind: type) -> Any:
    return [_floats(row, kind) for row in rows] if isinstance(rows, list) else kind(rows)


def wrapped(start: str, template: str, literal: str, indent: str) -> str:
    if len(literal) > COLUMNS // 2:
        inner = indent + STEP
        rows = textwrap.fill(
            literal[1:-1], COLUMNS, initial_indent=inner, subsequent_indent=inner, break_on_hyphens=False
        )
        literal = f"[\n{rows}\n{indent}]"
    return indent + start + template.format(literal)


def statements(notation: Program, indent: str, uniform: str = "{value}") -> list[str]:
    """`uniform` spreads a field that depends on no coordinate over the points."""
    outline, rows = notation.outline, list[str]()
    parts = {part for field in outline.fields for part in field.parts}
    for definition in (each for each in outline.ordered if each not in outline.owners):
        name, body = outline.symbols[definition].identifier, definition.body
        if definition.variables:
            rows += [""] * bool(rows and rows[-1]) + _function(notation, definition, indent) + [""]
        elif definition in parts and not outline.reads[body]:
            value = uniform.format(like=outline.coordinates[0].identifier, value=notation.write(body))
            rows.append(f"{indent}{name} = {value}")
        elif outline.rows[body] and notation.language == "sympy":
            entry = "".join(text for text, _ in notation.summands(body))
            entries = entry if body.op == "stack" else f"[{entry} for i in range({outline.rows[body]})]"
            rows.append(f'{indent}{name} = layer("{name}", {entries})')
        else:
            rows += assignment(notation, f"{name} = ", body, indent)
    return rows


def _function(notation: Program, definition: Definition, indent: str) -> list[str]:
    """One that is asked for the same values again and again remembers them."""
    outline, inner = notation.outline, indent + STEP
    if any(variable.is_index for variable in definition.variables):
        is_shared = outline.uses[definition] > 1 or any(term.op in BINDERS for term in walk(definition.body))
    else:
        is_shared = outline.occurrences[definition.at()] > 1
    rows = [f"{indent}@remembered"] * is_shared + [
        f"{indent}def {notation.use(definition.at(), in_full=True)}:"
    ]
    for local in outline.locals[definition]:
        rows += assignment(notation, f"{outline.symbols[local].identifier} = ", local.body, inner)
    cases, otherwise = cases_of(definition.body)
    for test, branch in cases:
        rows += [
            f"{inner}if {notation.condition(test)}:",
            *assignment(notation, "return ", branch, inner + STEP),
        ]
    return rows + assignment(notation, "return ", otherwise, inner)
