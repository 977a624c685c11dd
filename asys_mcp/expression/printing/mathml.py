"""A formula as MathML, which browsers typeset without scripts or downloads."""

from collections.abc import Sequence
from contextlib import suppress
from html import escape

import numpy as np

from asys_mcp.errors import AsysError
from asys_mcp.expression.formula import Formula
from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.functions.slopes import Expr
from asys_mcp.expression.functions.spellings import spell
from asys_mcp.expression.graph import Graph
from asys_mcp.expression.printing.outline import Outline
from asys_mcp.expression.printing.symbols import GREEK
from asys_mcp.expression.printing.typeset import GAP, Typeset

_LAYOUTS = {
    "fraction": "<mfrac>{}{}</mfrac>",
    "power": "<msup>{}{}</msup>",
    "subscript": "<msub>{}{}</msub>",
    "root": "<msqrt>{}</msqrt>",
    "tilde": '<mover accent="true">{}<mo stretchy="false">~</mo></mover>',
    "hat": '<mover accent="true">{}<mo stretchy="false">^</mo></mover>',
    "bar": '<mrow style="border-top:0.06em solid;padding-top:0.1em">{}</mrow>',
    "binomial": '<mo>(</mo><mfrac linethickness="0">{}{}</mfrac><mo>)</mo>',
    "sum": "<munderover><mo>∑</mo>{}{}</munderover>{}",
    "product": "<munderover><mo>∏</mo>{}{}</munderover>{}",
    "function": "{}{}",
}
_SPACES = {" ": 0.17, GAP: 1}


class MathML(Typeset):
    def word(self, text: str, upright: bool = False) -> str:
        if text[0].isdigit():
            return f"<mn>{text}</mn>"
        variant = ' mathvariant="normal"' if upright else ""
        return f"<mi{variant}>{GREEK.get(text, text)}</mi>"

    def operator(self, text: str) -> str:
        if text in "∞ℝ/":
            return f'<mi mathvariant="normal">{text}</mi>'
        return f'<mspace width="{_SPACES[text]}em"/>' if text in _SPACES else f"<mo>{escape(text)}</mo>"

    def fence(self, text: str, pair: str) -> str:
        stretchy = str(any(tag in text for tag in ("<mfrac", "<mtable", "<msqrt", "<munder"))).lower()
        left, right = (f'<mo stretchy="{stretchy}">{sign}</mo>' for sign in pair)
        return f"<mrow>{left}<mrow>{text}</mrow>{right}</mrow>"

    def layout(self, kind: str, *parts: str) -> str:
        if kind in ("column", "lines"):
            style = ' style="padding:0"' * (kind == "lines")
            table = f"<mtable>{''.join(f'<mtr><mtd{style}>{p}</mtd></mtr>' for p in parts)}</mtable>"
            return self.fence(table, "()") if kind == "column" else table
        if kind == "cases":
            tests = [*(f"<mtext>if&#160;</mtext>{test}" for test in parts[1::2]), "<mtext>otherwise</mtext>"]
            rows = (
                f"<mtr><mtd>{a}</mtd><mtd>{b}</mtd></mtr>" for a, b in zip(parts[::2], tests, strict=True)
            )
            return f"<mrow><mo>{{</mo><mtable>{''.join(rows)}</mtable></mrow>"
        return _LAYOUTS[kind].format(*(f"<mrow>{part}</mrow>" for part in parts))


def special_call(name: str, arguments: Sequence[str]) -> str:
    """A call of a special function as `problem.yaml` spells it, given its arguments in MathML."""
    graph = Graph()
    notation = MathML(Outline(Formula(graph, (), 0, (), np.empty(0)), (), (), "program"))
    texts = {graph.input(k): argument for k, argument in enumerate(arguments)}
    with suppress(AsysError):  # An argument that must be a number, as in LambertW(x, -1).
        op, args, _ = graph.nodes[spell(name, *(Expr(graph, node) for node in texts)).node]
        texts |= {graph.zero: notation.word("0"), graph.one: notation.word("1")}
        if texts.keys() >= set(args):
            return notation.call(FUNCTIONS[op].typeset or op, [texts[arg] for arg in args]).text
    return notation.call(escape(name), list(arguments)).text
