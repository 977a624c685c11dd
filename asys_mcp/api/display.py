"""How problems, candidates and runs show themselves, at a prompt and in a notebook.

Every view is bounded, and puts the estimate's doubts beside its figures. Text from outside stays text.
"""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate

from asys_mcp.console.markup import Markup, equation_rows, join, tag, value_math
from asys_mcp.console.style import counted
from asys_mcp.evaluation.records import Result
from asys_mcp.expression.printing.latex import latex_math
from asys_mcp.expression.printing.mathml import MathML
from asys_mcp.expression.printing.outline import Outline
from asys_mcp.population import Entry, Front
from asys_mcp.population.remarks import brief, caveat, other_version, reasons, why_no_pick
from asys_mcp.population.thinning import thinned
from asys_mcp.text import printable

_MOST_ROWS, _MOST_VALUES, _MOST_REMARKS, _LONGEST_REMARK = 30, 60, 6, 300
_MOST_MATHML = 60_000
_MOST_LATEX = 4800
"""Characters. MathJax refuses to expand a macro in more than 5,120."""
_TEXT_WIDTH = 90
_LEFT_CELL = '<td style="text-align:left">{}</td>'
_HEADER = ("id", "length", "numbers", "physics", "", "worker")


def bracketed(text: str) -> str:
    return f"<{printable(text)}>"


def verdict(result: Result | None) -> list[str]:
    """Sentences on how far a candidate can be believed."""
    if result is None:
        return ["It is still waiting for its fit."]
    if result.status != "scored":
        return [f"{result.status.capitalize()}: {_shortened(result.reason)}"]
    size = f"Length {result.size.length:,}, {counted(result.size.numbers, 'fitted number')}."
    if (estimate := result.estimate) is None:
        lines = [f"An earlier release stored it, without an estimate of its error. {size}"]
    else:
        trust = "trusted" if estimate.trusted else f"not trusted: {_shortened(estimate.why).rstrip('.')}"
        lines = [f"Estimated relative error {estimate.relative:.2e}, {trust}. {size}"]
        lines += filter(None, [other_version(result.estimate_version, "strict")])
    remarks = [f"It failed an audit. {flag}" for flag in result.flags]
    for name, value in result.unknowns.items():
        interval = result.intervals.get(name)
        remarks.append(f"Unknown {name} = {value:.10g}{f', {interval.describe()}' if interval else ''}.")
    more = [f"And {len(remarks) - _MOST_REMARKS} more."] * (len(remarks) > _MOST_REMARKS)
    return [*lines, *map(_shortened, remarks[:_MOST_REMARKS]), *more]


def _shortened(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_REMARK else f"{text[:_LONGEST_REMARK]}..."


def formula_latex(outline: Outline, lines: Sequence[str]) -> str:
    """MathJax reads no escapes within text, and KaTeX needs them. So special signs are left out."""
    words = (re.sub(r"[^A-Za-z0-9 .,:;()\[\]=+*/'?!|-]", " ", _spelt(line)) for line in lines)
    remarks = [part for line in words for part in textwrap.wrap(line, _TEXT_WIDTH)]
    return f"$$\n{latex_math(outline, remarks, _MOST_LATEX)}\n$$"


def _spelt(text: str) -> str:
    for sign, words in (("%", " percent"), ("^", "**"), ("<", " below "), (">", " above ")):
        text = text.replace(sign, words)
    return text


def candidate_html(title: str, outline: Outline | None, lines: Sequence[str]) -> str:
    formula = _formula_html(outline) if outline else ()
    return _block(tag("p", tag("strong", title)), *formula, *(tag("p", line) for line in lines))


def _formula_html(outline: Outline) -> Iterator[Markup]:
    notation = MathML(outline)
    fields, definitions = notation.equations()
    rows, values = equation_rows([*fields, *definitions]), list(map(value_math, notation.values()))
    count = sum(total <= _MOST_MATHML for total in accumulate(len("".join(row)) for row in rows[:_MOST_ROWS]))
    row = f'<tr style="background:none"><td style="text-align:right">{{}}</td>{_LEFT_CELL}</tr>'
    table = tag("table", *(Markup(row.format(*sides)) for sides in rows[:count]))
    yield Markup(table.replace("<math>", '<math displaystyle="true">'))
    if values:
        yield tag("p", "with ", Markup(", &#8195;".join(values[:_MOST_VALUES])))
    if (left_out := len(rows) - count + len(values[_MOST_VALUES:])) > 0:
        yield tag("p", f"{left_out:,} more lines and values are left out. latex() and export() have all.")


def statement_html(parts: Mapping[str, Sequence[str]]) -> str:
    rows = (
        tag("tr", tag("th", heading), Markup(_LEFT_CELL.format(_code(lines))))
        for heading, lines in parts.items()
    )
    return _block(tag("table", *rows))


def _code(lines: Sequence[str]) -> Markup:
    shown = [*map(_shortened, lines[:_MOST_ROWS]), *["..."] * (len(lines) > _MOST_ROWS)]
    return Markup("<br>".join(tag("code", line) for line in shown))


def _block(*content: str) -> str:
    """Notebooks look for dollar signs in HTML, except within these classes."""
    return str(tag("div", *content, css="tex2jax_ignore mathjax_ignore"))


def _table(entries: Sequence[Entry], front: Front) -> tuple[list[tuple[str, ...]], list[str]]:
    """The cells of the first and the last few, and the remarks beneath them."""
    half = _MOST_ROWS // 2
    shown = entries if len(entries) <= _MOST_ROWS else [*entries[:half], *entries[-half:]]
    remarks = [f"These are the first and the last {half} of {len(entries):,}."] * (len(shown) < len(entries))
    remarks += map(_shortened, reasons(shown, front.settings))
    return [_cells(entry, front) for entry in shown], remarks


def _cells(entry: Entry, front: Front) -> tuple[str, ...]:
    if entry.status != "scored":
        return entry.id, "", "", "", entry.status, entry.worker
    physics = f"{entry.losses['physics']:.2e}{caveat(entry, front.settings)}"
    marks = ", ".join([*front.titles(entry.id), *["failed an audit"] * entry.flagged])
    return entry.id, f"{entry.length or '?'}", str(entry.numbers), physics, marks, entry.worker


def entries_text(entries: Sequence[Entry], front: Front) -> str:
    if not entries:
        return "[]"
    cells, remarks = _table(entries, front)
    widths = [max(map(len, column)) for column in zip(_HEADER, *cells, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in (_HEADER, *cells)]
    return printable("\n".join([*lines, *remarks]))


def entries_html(entries: Sequence[Entry], front: Front) -> str:
    cells, remarks = _table(entries, front)
    head = tag("tr", *(tag("th", name) for name in _HEADER))
    rows = (tag("tr", *(tag("td", cell) for cell in row)) for row in cells)
    return _block(tag("table", head, *rows), join(tag("p", remark) for remark in remarks))


def _summary(title: str, entries: Sequence[Entry], front: Front, warnings: list[str]) -> list[str]:
    lines = [f"{title}: {counted(len(entries), 'candidate')}, {len(front.members):,} on the front."]
    lines += [f"{name}: {entry.id}, {brief(entry, front.settings)}" for name, entry in front.picks.items()]
    return lines + (warnings if warnings or front.picks else [why_no_pick(entries, front.settings)])


def run_text(title: str, entries: Sequence[Entry], front: Front, warnings: list[str]) -> str:
    return bracketed("\n ".join(_summary(title, entries, front, warnings)))


def run_html(title: str, entries: Sequence[Entry], front: Front, warnings: list[str]) -> str:
    first, *others = _summary(title, entries, front, warnings)
    members = [Markup(entries_html(thinned(front, _MOST_ROWS), front))] if front.members else []
    return _block(tag("p", tag("strong", first)), *(tag("p", line) for line in others), *members)
