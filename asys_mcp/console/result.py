"""One evaluation, as `evaluate` and `show` print it."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from rich.console import Group, RenderableType
from rich.text import Text

from asys_mcp.console.style import STATUS_STYLES, counted, duration, facts, loss, plain, section
from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Progress, Result, Scoring
from asys_mcp.expression import Formula
from asys_mcp.problem import Problem

_SHOWN_VALUES = 60
_SHOWN_LINES = 60


def describe_progress(progress: Progress) -> str:
    if progress.stage != "fit":
        return {"trace": "tracing", "score": "scoring"}[progress.stage]
    steps = counted(progress.evaluations, "evaluation")
    return f"fitting: {duration(progress.seconds)}, {steps}, loss {loss(progress.loss)}"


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
        f"{counted(size.numbers, 'fitted number')} ({counted(size.parameters, 'parameter')}), "
        f"{counted(size.operations, 'operation')}",
    )
    effort = f" ({counted(fit.evaluations, 'evaluation')}, {duration(fit.seconds)})"
    yield "fit", fit.stop_reason + (effort if fit.evaluations else "")
    for note in fit.notes:
        yield "", note
    yield "scoring", scoring
    for name, value in result.scores.get(scoring, {}).items():
        yield name, plain(loss(value), "bold")
    for name, value in result.unknowns.items():
        yield f"unknown {name}", f"{value:.10g}"


def formula_text(result: Result, problem: Problem) -> str:
    from asys_mcp.expression.printing import export

    assert result.formula is not None
    try:
        text = export(Formula.from_data(result.formula), "text", problem.coordinates, problem.fields)
    except AsysError as error:
        return str(error)
    lines = text.rstrip().splitlines()
    if len(lines) > _SHOWN_LINES:
        left_out = f"... {len(lines) - _SHOWN_LINES:,} more lines; `asys-mcp export` prints them all ..."
        lines[_SHOWN_LINES // 2 : -_SHOWN_LINES // 2] = [left_out]
    return "\n".join(lines)


def details(result: Result, problem: Problem) -> Group:
    """The formula, its fitted values, the diagnostics and what the candidate printed."""
    parts: list[RenderableType] = []
    if result.status == "scored" and result.formula is not None:
        parts.append(section("Formula", plain(formula_text(result, problem))))
        if values := Formula.from_data(result.formula).named_values():
            parts.append(section("Fitted values", facts((name, _value(v)) for name, v in values.items())))
    parts += [
        section(title[:1].upper() + title[1:], plain(text.rstrip()))
        for title, text in result.diagnostics.items()
    ]
    if result.output.strip():
        parts.append(section("Printed by the candidate", plain(result.output.rstrip())))
    return Group(*parts)


def validation_section(validation: Mapping[str, Any]) -> Group:
    rows = (
        (name, f"{value:.4g}" if isinstance(value, float) else str(value))
        for name, value in validation.items()
        if isinstance(value, str | int | float)
    )
    return section("Against the reference", facts(rows))


def _value(value: Any) -> str:
    array = np.asarray(value)
    if array.size > _SHOWN_VALUES:
        return f"{array.size:,} values of shape {array.shape}"
    return " ".join(f"{number:.7g}" for number in array.ravel())
