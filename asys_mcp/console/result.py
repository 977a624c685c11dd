"""One evaluation, as `evaluate` and `show` print it."""

import re
import textwrap
from collections.abc import Iterator

from rich.console import Group, RenderableType
from rich.text import Text

from asys_mcp.console.style import STATUS_STYLES, counted, duration, loss, plain, section
from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import INTERVALS_ASSUME, Progress, Result, Scoring
from asys_mcp.expression import Formula
from asys_mcp.population import LiveFits
from asys_mcp.population.remarks import caveat_of, warning
from asys_mcp.problem import Problem

_SHOWN_LINES = 60
_LONG_LINE = 1000


def describe_progress(progress: Progress) -> str:
    if progress.stage != "fit":
        return {"trace": "tracing", "score": "scoring"}[progress.stage]
    steps = counted(progress.evaluations, "evaluation")
    return f"fitting: {duration(progress.seconds)}, {steps}, loss {loss(progress.loss)}"


def describe_fit(live: LiveFits, candidate_id: str | None = None) -> str:
    """How far a stored candidate's fit is. With no id, any fit of the home."""
    fits = (fit.progress for fit in live.running() if candidate_id in (None, fit.candidate))
    return next(map(describe_progress, fits), "waiting for the evaluator")


def outcome_rows(result: Result, scoring: Scoring) -> Iterator[tuple[str, str | Text]]:
    yield "status", plain(result.status, STATUS_STYLES[result.status])
    if result.reason:
        yield "reason", result.reason
    for flag in result.flags:
        yield "flag", plain(flag, "yellow")
    if result.status != "scored":
        return
    size, fit = result.size, result.fit
    yield (
        "size",
        f"length {size.length:,}, {counted(size.numbers, 'fitted number')} "
        f"({counted(size.parameters, 'parameter')}), {counted(size.operations, 'operation')}",
    )
    effort = f" ({counted(fit.evaluations, 'evaluation')}, {duration(fit.seconds)})"
    yield "fit", fit.stop_reason + (effort if fit.evaluations else "")
    for note in fit.notes:
        yield "", note
    yield "scoring", scoring
    for name, value in result.scores.get(scoring, {}).items():
        remark = caveat_of(result, scoring) if name == "physics" else ""
        yield name, plain(loss(value), "bold") + plain(remark, "yellow")
    if doubt := warning(result, scoring):
        yield "warning", plain(doubt, "yellow")
    for name, value in result.unknowns.items():
        shown = plain(f"{value:.10g}")
        if interval := result.intervals.get(name):
            shown += plain(f"  {interval.describe()}", "" if interval.trusted else "yellow")
        yield f"unknown {name}", shown
    if any(interval.lower is not None for interval in result.intervals.values()):
        yield "", INTERVALS_ASSUME


def formula_text(formula: Formula, problem: Problem) -> str:
    from asys_mcp.expression.printing import export

    try:
        return export(formula, "text", problem.coordinates, problem.fields).rstrip()
    except AsysError as error:
        return str(error)


def formula_section(formula: Formula, problem: Problem, title: str = "Formula") -> Group:
    # The fitted values come broken for another width than the terminal's.
    lines = re.sub(r",\n +", ", ", formula_text(formula, problem)).splitlines()
    lines = [part for line in lines for part in textwrap.wrap(line, _LONG_LINE, subsequent_indent="    ")]
    if len(lines) > _SHOWN_LINES:
        left_out = f"... {len(lines) - _SHOWN_LINES:,} more lines; `asys-mcp export` prints them all ..."
        lines[_SHOWN_LINES // 2 : -_SHOWN_LINES // 2] = [left_out]
    return section(title, plain("\n".join(lines)))


def details(result: Result, problem: Problem) -> Group:
    """The formula, its fitted values, the diagnostics and what the candidate printed."""
    parts: list[RenderableType] = []
    if result.status == "scored" and result.formula is not None:
        parts.append(formula_section(Formula.from_data(result.formula), problem))
    parts += [
        section(title[:1].upper() + title[1:], plain(text.rstrip()))
        for title, text in result.diagnostics.items()
    ]
    if result.output.strip():
        parts.append(section("Printed by the candidate", plain(result.output.rstrip())))
    return Group(*parts)
