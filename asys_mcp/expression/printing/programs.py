"""Whole exports as Python modules, which need no asys-mcp."""

import re
import textwrap
from typing import Any

from asys_mcp.expression.printing.outline import Outline
from asys_mcp.expression.printing.python import NumPy, Program, SymPy, Torch
from asys_mcp.expression.printing.runtime import runtime
from asys_mcp.expression.printing.support import support
from asys_mcp.expression.printing.text import COLUMNS, assignment
from asys_mcp.expression.printing.values import Fitted
from asys_mcp.expression.written.terms import BINDERS, Definition, cases_of
from asys_mcp.expression.written.walks import walk

_STEP = "    "


def numpy_module(outline: Outline) -> str:
    notation, names = NumPy(outline), _coordinates(outline)
    body = [
        '@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.',
        f"def u({names}):",
        f"    {_targets(outline)} = np.broadcast_arrays(*map(np.float64, [{names}]))",
        *_statements(notation, _STEP, "np.zeros_like({like}) + ({value})"),
        f"    return {_result(outline, '{} + 1j * {}')}",
    ]
    blocks = _with_support(notation, "\n".join(body))
    head = _imports(
        blocks, "import numpy as np" + "\nfrom scipy import special" * ("special." in "".join(blocks))
    )
    values = [
        _assign_values(notation, f, "np.array({})" if f.shape else "np.float64({})") for f in outline.fitted
    ]
    return _module(
        f'"""A fitted formula. {_signature(outline)}"""\n\n{head}\n\n' + "\n".join(values), *blocks
    )


def torch_module(outline: Outline) -> str:
    notation, names, indent = Torch(outline), _coordinates(outline), 2 * _STEP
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
            _assign_values(notation, fitted, "nn.Parameter(tensor({}))", indent)
            for fitted in outline.fitted
            if fitted.table.fitted
        ),
        "",
        "    def forward(self, points):",
        f"        {_targets(outline)} = points.unbind(-1)",
        *_statements(notation, indent, "torch.zeros_like({like}) + ({value})"),
        f"        return torch.stack([{', '.join(columns)}], -1)",
    ]
    function = [
        f"def u({names}):",
        f"    points = torch.stack(torch.broadcast_tensors(*map(tensor, [{names}])), -1)",
        "    values = Candidate().requires_grad_(False)(points).unbind(-1)",
        f"    return {', '.join(results)}",
    ]
    head = "import torch\nfrom torch import nn"
    if not all(function.in_torch for function in outline.functions()):
        head = "import numpy as np\nimport torch\nfrom scipy import special\nfrom torch import nn"
    constants = [
        _assign_values(notation, fitted, "tensor({})" if fitted.shape else "{}")
        for fitted in outline.fitted
        if not fitted.table.fitted
    ]
    is_complex = any(term.op in ("i", "complex") for term in outline.terms)
    blocks = _with_support(notation, "\n".join(model), "\n".join(function))
    return _module(
        f'"""A fitted formula, which also serves as a model.py. {_signature(outline)}"""\n\n'
        + _imports(blocks, head),
        _ANY_TENSOR if is_complex else _REAL_TENSOR,
        "\n".join(constants),
        *blocks,
    )


_REAL_TENSOR = """def tensor(value):
    return torch.as_tensor(value, dtype=torch.float64)"""

_ANY_TENSOR = """def tensor(value):
    is_complex = torch.as_tensor(value).is_complex()
    return torch.as_tensor(value, dtype=torch.complex128 if is_complex else torch.float64)"""

_SYMPY_LAYERS = '''layers = {}  # Each network unit's expression, in order of evaluation.


def dot(weights, inputs):
    return sp.Add(*(weight * entry for weight, entry in zip(weights, inputs)))


def layer(name, entries):
    """Stand-ins for a layer's units, since a network written out in full is too large for SymPy."""
    units = [sp.Function(f"{name}[{i}]", real=True)(COORDINATES) for i in range(len(entries))]
    layers.update(zip(units, map(sp.sympify, entries)))
    return units'''


def sympy_module(outline: Outline) -> str:
    notation = SymPy(outline)
    head = [f'{s.identifier} = sp.Symbol("{s.identifier}", real=True)' for s in outline.coordinates]
    values = []
    for fitted in outline.fitted:
        table, name = fitted.table, outline.symbols[fitted.table].identifier
        if table.layer or not table.fitted:
            head.append(_assign_values(notation, fitted, "{}"))
            continue
        head.append(f'{name} = sp.{"IndexedBase" if fitted.shape else "Symbol"}("{name}", real=True)')
        if table in notation.in_rows:
            head.append(_wrapped(f"{name} = ", "{}", _entries(name, fitted.values, ()), ""))
        for index, entry in fitted.entries.items():
            place = "][".join(map(str, index)) if table in notation.in_rows else ", ".join(map(str, index))
            values.append(f"    {name}{f'[{place}]' * bool(index)}: {entry.value!r},")
    body = _statements(notation, "", "sp.sympify({value})")
    if (result := _result(outline, "{} + sp.I * {}")) != "u":
        body.append(f"u = {result}")
    *blocks, last = _with_support(notation, "\n".join(body))
    imports = _imports(
        [*blocks, last], "import mpmath\n" * ("mpmath." in "".join(blocks)) + "import sympy as sp"
    )
    return _module(
        '"""A fitted formula. `u` has symbols for its parameters, and `u.subs(values)` has numbers."""\n\n'
        + "\n".join([imports, "", *head, "", "values = {", *values, "}"]),
        _SYMPY_LAYERS.replace("COORDINATES", _coordinates(outline)) * any(outline.rows.values()),
        *blocks,
        last,
    )


def _entries(name: str, rows: Any, index: tuple[int, ...]) -> str:
    if not isinstance(rows, list):
        return f"{name}[{','.join(map(str, index))}]"
    return f"[{', '.join(_entries(name, row, (*index, k)) for k, row in enumerate(rows))}]"


def _module(*blocks: str) -> str:
    return "\n\n\n".join(block.strip("\n") for block in blocks if block) + "\n"


def _imports(blocks: list[str], others: str) -> str:
    return "import math\n\n" * any(re.search(r"\bmath\.", block) for block in blocks) + others


def _with_support(notation: Program, *blocks: str) -> list[str]:
    """The blocks and what they need. SymPy's are run at once, so there they come last."""
    needed = support(
        notation.outline, notation.language, lambda inner: _statements(type(notation)(inner), _STEP)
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


def _result(outline: Outline, from_parts: str) -> str:
    return ", ".join(
        (from_parts if len(field.parts) == 2 else "{}").format(
            *(outline.symbols[p].identifier for p in field.parts)
        )
        for field in outline.fields
    )


def _assign_values(notation: Program, fitted: Fitted, template: str, indent: str = "") -> str:
    """`template` makes an array of a list. Integers that may serve as indices stay in lists."""
    table, start = fitted.table, f"{notation.entry(fitted.table.term, [])} = "
    if table.term.whole:
        return _wrapped(start, "{}", repr(_floats(fitted.values, int)), indent)
    if fitted.is_ragged and template != "{}":
        template = f"[{template.format('row')} for row in {{}}]"
        template = f"nn.ParameterList({template})" if "nn." in template else template
    return _wrapped(start, template, repr(_floats(fitted.values, float)), indent)


def _floats(rows: Any, kind: type) -> Any:
    return [_floats(row, kind) for row in rows] if isinstance(rows, list) else kind(rows)


def _wrapped(start: str, template: str, literal: str, indent: str) -> str:
    if len(literal) > COLUMNS // 2:
        inner = indent + _STEP
        rows = textwrap.fill(
            literal[1:-1], COLUMNS, initial_indent=inner, subsequent_indent=inner, break_on_hyphens=False
        )
        literal = f"[\n{rows}\n{indent}]"
    return indent + start + template.format(literal)


def _statements(notation: Program, indent: str, uniform: str = "{value}") -> list[str]:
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
            rows.append(f'{name} = layer("{name}", {entries})')
        else:
            rows += assignment(notation, f"{name} = ", body, indent)
    return rows


def _function(notation: Program, definition: Definition, indent: str) -> list[str]:
    """One that is asked for the same values again and again remembers them."""
    outline, inner = notation.outline, indent + _STEP
    uses = sum(
        count for term, count in outline.occurrences.items() if term.op == "use" and term.data is definition
    )
    if any(variable.is_index for variable in definition.variables):
        is_shared = uses > 1 or any(term.op in BINDERS for term in walk(definition.body))
    else:
        is_shared = outline.occurrences[definition.at()] > 1
    rows = [f"{indent}@remembered"] * is_shared + [
        f"{indent}def {notation.use(definition.at(), in_full=True)}:"
    ]
    for local in (each for each in outline.ordered if outline.owners.get(each) is definition):
        rows += assignment(notation, f"{outline.symbols[local].identifier} = ", local.body, inner)
    cases, otherwise = cases_of(definition.body)
    for test, branch in cases:
        rows += [
            f"{inner}if {notation.condition(test)}:",
            *assignment(notation, "return ", branch, inner + _STEP),
        ]
    return rows + assignment(notation, "return ", otherwise, inner)
