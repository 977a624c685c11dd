"""A formula as plain text, in Python's syntax as far as that has a way to say it."""

import textwrap
from typing import Any

from asys_mcp.expression.printing.notation import lines, with_starts
from asys_mcp.expression.printing.outline import Outline
from asys_mcp.expression.printing.python import PLAIN_DIGITS, Plain
from asys_mcp.expression.printing.values import Entry, Fitted
from asys_mcp.expression.written.terms import Term

COLUMNS = 100
_LISTED = 64  # The most entries of one parameter that are spelt out.


def plain_text(outline: Outline) -> str:
    notation, rows = Plain(outline), []
    for definition in outline.ordered:
        (left, right), *starts = with_starts(definition, definition in outline.recurrences)
        own = assignment(notation, f"{notation.use(left, in_full=True)} = ", right, "")
        own[-1] += "".join(f";  {notation.use(a, in_full=True)} = {notation.write(b)}" for a, b in starts)
        rows += own
    if values := [text for fitted in outline.fitted for text in _values(notation, fitted)]:
        rows += textwrap.wrap(
            f"with {', '.join(values)}", COLUMNS, subsequent_indent="     ", break_on_hyphens=False
        )
    return "\n".join(rows) + "\n"


def assignment(notation: Plain, start: str, term: Term, indent: str) -> list[str]:
    """`start` is followed by the term, on as many lines as that needs."""
    if term.is_case:
        pieces = [f"{' ' * bool(k)}{text}" for k, text in enumerate(notation.cases(term))]
    else:
        pieces = [text for text, _ in notation.summands(term)]
    filled = lines([(text, len(text)) for text in pieces], COLUMNS - len(indent + start))
    if len(filled) == 1:
        return [indent + start + filled[0]]
    return [f"{indent}{start}(", *(f"{indent}    {line.strip()}" for line in filled), f"{indent})"]


def _values(notation: Plain, fitted: Fitted) -> list[str]:
    symbol = notation.outline.symbols[fitted.table]

    def number(entry: Entry) -> str:
        if entry.fixed and entry.origin:
            return "-" * (entry.value < 0) + notation.number(abs(entry.value)).text.replace(" ", "")
        return f"{entry.value:.{entry.digits or PLAIN_DIGITS}g}"

    def nested(rows: Any, index: tuple[int, ...]) -> str:
        if not isinstance(rows, list):
            return number(fitted.entries[index])
        return f"[{', '.join(nested(row, (*index, k)) for k, row in enumerate(rows))}]"

    if fitted.table.layer or len(fitted.nonzero) > _LISTED:
        shape = "x".join(map(str, fitted.shape))
        return [f"{symbol.identifier}=<{shape} values of {fitted.origin or 'fixed constants'}>"]
    if fitted.is_complete:
        return [f"{symbol.identifier}={nested(fitted.values, ())}"]
    listed = [
        f"{symbol.identifier}[{','.join(map(str, k))}]={number(each)}" for k, each in fitted.nonzero.items()
    ]
    return listed + [f"other {symbol.identifier}=0"] * (len(listed) < len(fitted.entries))
