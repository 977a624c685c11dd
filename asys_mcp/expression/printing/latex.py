"""A formula in LaTeX: as a document, or as one block that MathJax and KaTeX also set."""

import math
import re
from collections.abc import Sequence
from itertools import accumulate

from asys_mcp.expression.printing.outline import Outline
from asys_mcp.expression.printing.symbols import GREEK
from asys_mcp.expression.printing.typeset import GAP, Equation, Typeset

_SIGNS = {
    " ": r"\,",
    GAP: r"\quad ",
    "∂": r"\partial ",
    "≥": r" \ge ",
    "mod": r" \bmod ",
    "+": " + ",
    "−": " - ",
    "⋅": r" \cdot ",
    "×": r" \times ",
    "≤": r" \le ",
    "≠": r" \ne ",
    "′": r"\prime ",
    "∣": r" \mid ",
    "∞": r"\infty ",
    "ℝ": r"\mathbb{R}",
    "⌊": r"\lfloor ",
    "⌋": r"\rfloor ",
}
_LAYOUTS = {
    "fraction": r"\frac{{{}}}{{{}}}",
    "power": "{}^{{{}}}",
    "subscript": "{}_{{{}}}",
    "root": r"\sqrt{{{}}}",
    "tilde": r"\widetilde{{{}}}",
    "hat": r"\widehat{{{}}}",
    "bar": r"\overline{{{}}}",
    "binomial": r"\binom{{{}}}{{{}}}",
    "sum": r"\sum_{{{}}}^{{{}}} {}",
    "product": r"\prod_{{{}}}^{{{}}} {}",
    "function": r"{}\mathopen{{}}{}\mathclose{{}}",
}
_NEW_ROW = " \\\\\n"
_WIDEST_TABLE, _ACROSS = 8, 4
_TALLEST_COLUMN = 16
_EQUATIONS_PER_BLOCK = 100  # TeX holds a whole block in memory.
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,longtable}
\allowdisplaybreaks
\setcounter{LTchunksize}{600}
\setlength{\parindent}{0pt}
\begin{document}"""


class Latex(Typeset):
    def word(self, text: str, upright: bool = False) -> str:
        if text in GREEK:
            return r"\varepsilon " if text == "epsilon" else f"\\{text} "
        is_plain = (len(text) == 1 and not upright) or text.replace(".", "").isdigit()
        return text if is_plain else rf"\mathrm{{{text}}}"

    def operator(self, text: str) -> str:
        return _SIGNS.get(text, text)

    def fence(self, text: str, pair: str) -> str:
        return rf"\left{self.operator(pair[0])}{text}\right{self.operator(pair[1])}"

    def layout(self, kind: str, *parts: str) -> str:
        if kind == "cases":
            tests = [*(rf"\text{{if }} {test}" for test in parts[1::2]), r"\text{otherwise}"]
            rows = [f"{value} & {test}" for value, test in zip(parts[::2], tests, strict=True)]
            return r"\begin{cases} " + r" \\\relax ".join(rows) + r" \end{cases}"
        if kind == "lines":
            return r"\substack{" + r" \\ ".join(parts) + "}"
        if kind != "column":
            return _LAYOUTS[kind].format(*parts).replace("^{} ", " ")
        across = -(-len(parts) // _TALLEST_COLUMN)
        rows = [r",\ ".join(parts[n : n + across]) for n in range(0, len(parts), across)]
        return r"\begin{pmatrix} " + r" \\ {}".join(rows) + r" \end{pmatrix}"


def latex_document(outline: Outline) -> str:
    notation = Latex(outline)
    fields, definitions = notation.equations()
    parts = [_PREAMBLE, _aligned(fields), "where" * bool(definitions)]
    for start in range(0, len(definitions), _EQUATIONS_PER_BLOCK):
        parts.append(_aligned(definitions[start : start + _EQUATIONS_PER_BLOCK]))
    if meanings := [f"${function.meaning}$" for function in outline.functions() if function.meaning]:
        parts.append(f"Here {' and '.join(meanings)}.")
    rows = [[f"${v.symbol}$", f"${v.value}$", _origin(v.origin)] for v in notation.values(with_tables=True)]
    if rows:
        parts.append(_table("lll", [["Symbol", "Value", r"In \texttt{model.py}"], *rows]))
    for table in notation.tables(_WIDEST_TABLE):
        parts.append(_table("r" * len(table[0]), [[f"${cell}$" for cell in row] for row in table]))
    if any(fitted.table.layer for fitted in outline.fitted):
        parts.append("Functions act on each entry of a vector. The numeric exports hold the layers' values.")
    return "\n".join([*filter(None, parts), r"\end{document}", ""])


def latex_math(outline: Outline, remarks: Sequence[str] = (), limit: float = math.inf) -> str:
    """The equations, the values and some lines of plain words. It ends within `limit` characters."""
    notation = Latex(outline)
    fields, definitions = notation.equations()
    rows = _rows([*fields, *definitions])
    rows += [f"&{function.meaning}" for function in outline.functions() if function.meaning]
    values = [
        symbol + (r" \in " if value.startswith(_SIGNS["ℝ"]) else " = ") + value
        for symbol, value, _ in notation.values()
    ]
    rows += ["&" + r",\quad ".join(values[k : k + _ACROSS]) for k in range(0, len(values), _ACROSS)]
    rows = [row.replace(r"\\\relax ", r"\\ {}") for row in rows]  # MathJax has no \relax.
    words = [rf"&\text{{{remark}}}" for remark in remarks]
    room = limit - len(_NEW_ROW.join(words)) - 100
    count = sum(total <= room for total in accumulate(len(row + _NEW_ROW) for row in rows))
    if count < len(rows):
        rows[count:] = [rf"&\text{{... and {len(rows) - count:,} more lines}}"]
    return _block("aligned", rows + words)


def _rows(equations: list[Equation]) -> list[str]:
    return [
        rf"  &\quad {line}" if n else f"{left} &= {line}"
        for left, right in equations
        for n, line in enumerate(right)
    ]


def _block(environment: str, rows: list[str]) -> str:
    return f"\\begin{{{environment}}}\n{_NEW_ROW.join(rows)}\n\\end{{{environment}}}"


def _aligned(equations: list[Equation]) -> str:
    return _block("align*", _rows(equations))


def _table(columns: str, cells: list[list[str]]) -> str:
    head, *rows = (" & ".join(row) + r" \\" for row in cells)
    opening = [rf"\begin{{longtable}}{{{columns}}}", head + r" \hline \noalign{\smallskip}"]
    return "\n".join([*opening, *rows, r"\end{longtable}"])


def _origin(name: str) -> str:
    if not name:
        return "a fixed constant"
    return r"\texttt{" + re.sub(r"[^A-Za-z0-9_.,\[\]() ]", "?", name[:60]).replace("_", r"\_") + "}"
