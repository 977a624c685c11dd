"""HTML in which every string is escaped unless it is marked as markup."""

from collections.abc import Iterable, Sequence
from html import escape

from asys_mcp.expression.printing.typeset import Equation, Value
from asys_mcp.text import printable


class Markup(str):
    """Text that is HTML already."""


def join(parts: Iterable[str]) -> Markup:
    return Markup("".join(part if isinstance(part, Markup) else escape(printable(part)) for part in parts))


def tag(name: str, *content: str, css: str = "") -> Markup:
    return Markup(f"<{name}{f' class={css!r}' if css else ''}>{join(content)}</{name}>")


def table(header: Sequence[str], rows: Iterable[Sequence[str]], css: str = "") -> Markup:
    head = tag("tr", *(tag("th", cell) for cell in header)) if header else ""
    body = (tag("tr", *(tag("td", cell) for cell in row)) for row in rows)
    return tag("div", tag("table", head, *body, css=css), css="scroll")


def folded(summary: str, *content: str) -> Markup:
    return tag("details", tag("summary", summary), *content)


def math(content: str) -> Markup:
    return Markup(f"<math>{content}</math>")


def equation_rows(equations: Iterable[Equation]) -> list[tuple[str, str]]:
    """Left and right sides from equations in MathML. The further lines of a long sum have no left side."""
    return [
        (math(f"{left}<mo>=</mo>"), math(line)) if n == 0 else ("", math(f"<mrow/>{line}"))
        for left, right in equations
        for n, line in enumerate(right)
    ]


def value_math(value: Value) -> Markup:
    return math(f"{value.symbol}<mo>{'∈' if 'ℝ' in value.value else '='}</mo>{value.value}")


def scientific(value: float | None, decimals: int = 2) -> Markup:
    if not value:
        return Markup("–" if value is None else "0")
    digits, _, exponent = f"{value:.{decimals}e}".partition("e")
    power = str(int(exponent or 0)).replace("-", "−")
    return Markup(digits if power == "0" else f"{digits}×10<sup>{power}</sup>")
