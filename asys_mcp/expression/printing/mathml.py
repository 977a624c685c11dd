"""A formula as MathML, which browsers typeset without scripts or downloads."""

from html import escape

from asys_mcp.expression.printing.symbols import GREEK
from asys_mcp.expression.printing.typeset import Typeset

_LAYOUTS = {
    "fraction": "<mfrac>{}{}</mfrac>",
    "power": "<msup>{}{}</msup>",
    "subscript": "<msub>{}{}</msub>",
    "root": "<msqrt>{}</msqrt>",
    "tilde": '<mover accent="true">{}<mo stretchy="false">~</mo></mover>',
    "sum": "<munderover><mo>∑</mo>{}{}</munderover>{}",
    "function": "{}{}",
    "cases": "<mrow><mo>{{</mo><mtable><mtr><mtd>{}</mtd><mtd><mtext>if&#160;</mtext>{}</mtd></mtr>"
    "<mtr><mtd>{}</mtd><mtd><mtext>otherwise</mtext></mtd></mtr></mtable></mrow>",
}


class MathML(Typeset):
    def word(self, text: str, upright: bool = False) -> str:
        if text[0].isdigit():
            return f"<mn>{text}</mn>"
        variant = ' mathvariant="normal"' if upright else ""
        return f"<mi{variant}>{GREEK.get(text, text)}</mi>"

    def operator(self, text: str) -> str:
        if text in "∞ℝ/":
            return f'<mi mathvariant="normal">{text}</mi>'
        return '<mspace width="0.17em"/>' if text == " " else f"<mo>{escape(text)}</mo>"

    def fence(self, text: str, pair: str) -> str:
        stretchy = str(any(tag in text for tag in ("<mfrac", "<mtable", "<msqrt"))).lower()
        left, right = (f'<mo stretchy="{stretchy}">{sign}</mo>' for sign in pair)
        return f"<mrow>{left}<mrow>{text}</mrow>{right}</mrow>"

    def layout(self, kind: str, *parts: str) -> str:
        if kind == "column":
            return self.fence(
                f"<mtable>{''.join(f'<mtr><mtd>{p}</mtd></mtr>' for p in parts)}</mtable>", "()"
            )
        return _LAYOUTS[kind].format(*(f"<mrow>{part}</mrow>" for part in parts))
