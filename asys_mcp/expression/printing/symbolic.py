"""The export as a SymPy module.

Its statements run with SymPy's evaluation off. That algebra can take minutes on a formula of twenty lines,
and turns exp(k (x - c)) into a product of 0 and infinity. `standalone` then tidies the tree by safer rules.
"""

import hashlib
import re
import textwrap
from typing import Any

from asys_mcp.expression.formula import Formula
from asys_mcp.expression.printing import programs
from asys_mcp.expression.printing.outline import Outline
from asys_mcp.expression.printing.programs import STEP
from asys_mcp.expression.printing.python import SymPy
from asys_mcp.expression.printing.standalone import needed_by
from asys_mcp.expression.printing.tree_size import tree_size

_LARGEST_TREE = 20_000
"""Nodes. `lambdify` takes about a second for these."""

_DOCSTRING = '''"""A fitted formula. `sympy.lambdify(symbols, expression)` evaluates it.

`expression` has the fitted values in it. `u` has a symbol for each of them, and `values` holds them.
Take numbers from `expression`. `u.subs(values)` and `simplify` let SymPy rearrange the formula, and a
high power such as (x/0.4)**900 may then overflow in `lambdify`.
"""'''

_LAYERS = '''layers = {}  # Each network unit's expression, in order of evaluation.


def layer(name, entries):
    """Stand-ins for a layer's units, since a network written out in full is too large for SymPy."""
    units = [sp.Function(f"{name}[{i}]", real=True)(*symbols) for i in range(len(entries))]
    layers.update(zip(units, map(sp.sympify, entries)))
    return units'''


def sympy_module(formula: Formula, outline: Outline, numeric: str = "", overflows: bool = False) -> str:
    """`numeric` is a NumPy module whose values the expression must have, since its own would differ.

    `overflows` says that this is because the formula as written overflows.
    """
    notation, has_layers = SymPy(outline), any(outline.rows.values())
    body = programs.statements(notation, STEP, "sp.sympify({value})")
    if (result := programs.result(outline, "{} + sp.I * {}")) != "u":
        body.append(f"{STEP}u = {result}")
    is_large = tree_size(formula, outline) > _LARGEST_TREE
    stand_ins = "layers" if has_layers else "()"
    if numeric or is_large:
        ready = _as_functions(outline, numeric or programs.numpy_module(outline), stand_ins, overflows)
    else:
        tidied = f"_tidied(u, values{', layers' * has_layers})"
        ready = [f"expression = {tidied if len(outline.fields) == 1 else f'sp.Tuple(*{tidied})'}"]
    ready[-1] += "\nu = _tidied(u, {}, unfitted=True)"
    *blocks, last = programs.with_support(notation, "\n".join(["with sp.evaluate(False):", *body]).rstrip())
    blocks = [_LAYERS * has_layers, *blocks, last]
    blocks = [*needed_by("\n".join([*blocks, ready[-1]])), *blocks]
    uses_mpmath = any("mpmath." in block for block in blocks)
    imports = "import functools\nimport math\nfrom typing import Any\n\n" + "import mpmath\n" * uses_mpmath
    imports += "import sympy as sp"
    return programs.module("\n\n".join([_DOCSTRING, imports, _symbols_and_values(notation)]), *blocks, *ready)


def _as_functions(outline: Outline, numeric: str, stand_ins: str, overflows: bool) -> list[str]:
    """Each field as one function. Each formula has another name, since `lambdify` goes by names."""
    mark, several = hashlib.sha256(numeric.encode()).hexdigest()[:6], len(outline.fields) > 1
    lines = []
    for k, field in enumerate(outline.fields):
        index = f"[{k}]" * several
        lines += [
            f"_field_{k} = _whole(",
            f'{STEP}"{field.symbol.identifier}_{mark}", u{index}, symbols, values, {stand_ins},',
            f"{STEP}lambda *args: _on_arrays()(*args){index},",
            f"{STEP}real={not field.is_complex}, overflows={overflows},",
            ")",
        ]
    calls = ", ".join(f"_field_{k}(*symbols)" for k in range(len(outline.fields)))
    lines.append(f"expression = {f'sp.Tuple({calls})' if several else calls}")
    code = re.sub(
        r'\A""".*"""', '"""The NumPy export, by which `lambdify` evaluates `expression`."""', numeric
    )
    return [
        f"@functools.cache\ndef _on_arrays():\n{textwrap.indent(code, STEP)}\n{STEP}return u",
        "\n".join(lines),
    ]


def _symbols_and_values(notation: SymPy) -> str:
    outline, values = notation.outline, []
    names = [symbol.identifier for symbol in outline.coordinates]
    head = [f'{name} = sp.Symbol("{name}", real=True)' for name in names]
    head.append(f"symbols = ({', '.join(names)}{',' * (len(names) == 1)})")
    for fitted in outline.fitted:
        table, name = fitted.table, outline.symbols[fitted.table].identifier
        if table.layer or not table.fitted:
            head.append(programs.assign_values(notation, fitted, "{}"))
            continue
        head.append(f'{name} = sp.{"IndexedBase" if fitted.shape else "Symbol"}("{name}", real=True)')
        if table in notation.in_rows:
            head.append(programs.wrapped(f"{name} = ", "{}", _entries(name, fitted.values, ()), ""))
        for index, entry in fitted.entries.items():
            place = "][".join(map(str, index)) if table in notation.in_rows else ", ".join(map(str, index))
            values.append(f"{STEP}{name}{f'[{place}]' * bool(index)}: {entry.value!r},")
    return "\n".join([*head, "", "values = {", *values, "}"])


def _entries(name: str, rows: Any, index: tuple[int, ...]) -> str:
    if not isinstance(rows, list):
        return f"{name}[{','.join(map(str, index))}]"
    return f"[{', '.join(_entries(name, row, (*index, k)) for k, row in enumerate(rows))}]"
