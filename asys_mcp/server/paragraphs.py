"""The parts of a reply that follow from one result alone, whether or not it is stored."""

import math
from collections.abc import Collection
from typing import Any

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import FitSummary, Result, Scoring
from asys_mcp.expression import Formula
from asys_mcp.population import ROUND_OFF
from asys_mcp.population.remarks import warning
from asys_mcp.problem import ProblemSource, build_problem
from asys_mcp.server.pages import clip, fenced, join

WARNINGS = ("Round-off", "Noise")
"""The diagnostics that every reply carries, if they apply."""
_PLAIN_DIGITS = 6
_UNRESOLVED = (
    " The meshes have a fixed limit, and this error is finer than they can follow. Look at the worst points "
    "of the diagnostics for a kink, a cone, a thin layer or a fast wave that the solution does not have, and "
    "smooth it. A very small error may be beyond the meshes anyway."
)


def flags(result: Result, limit: int, opening: str = "It failed these audits, so it ranks") -> str:
    listed = "".join(f"\n- {flag}" for flag in result.flags)
    return listed and clip(f"{opening} below every candidate without a flag:{listed}", limit)


def doubt(result: Result, scoring: Scoring, limit: int) -> str:
    text = clip(warning(result, scoring), limit)
    if scoring == "strict" and not result.trusted:
        text += " So in physics it ranks below the trusted candidates." + _UNRESOLVED * is_unresolved(result)
    return text


def is_unresolved(result: Result) -> bool:
    """Whether the estimate is doubted for the sake of its meshes. Each such reason names them."""
    return bool(result.estimate and not result.trusted and "mesh" in result.estimate.why)


def diagnostics(result: Result, titles: Collection[str], limit: int | None = None) -> str:
    """Those of these titles that the result has, in its own order, each within the limit."""
    texts = {title: text for title, text in result.diagnostics.items() if title in titles}
    if limit:
        texts = {title: clip(text, limit, "get_diagnostics has the rest") for title, text in texts.items()}
    return join(*(f"## {title[:1].upper()}{title[1:]}\n{text}" for title, text in texts.items()))


def printed(result: Result) -> str:
    tail = result.output.encode()[-1000:].decode(errors="ignore")
    return tail and clip(f"## What its code printed\n{fenced(tail)}", 1500)


def fit(summary: FitSummary, in_full: bool) -> str:
    methods = ", then ".join(dict.fromkeys(stage.method.partition(" ")[0] for stage in summary.stages))
    lines = [
        f"Fit: {summary.evaluations:,} evaluations in {summary.seconds:.1f} s"
        f"{methods and f', by {methods}'}. Why it stopped: {summary.stop_reason}"
    ]
    lines += [f"- {note}" for note in summary.notes]
    if in_full:
        for stage in summary.stages:
            loss = "no finite loss" if stage.loss is None else f"loss {stage.loss:.3e}"
            ending = stage.stop_reason.partition(":")[0]
            lines.append(f"- Stage {stage.method}: {stage.evaluations:,} evaluations, {loss}, {ending}")
        if summary.history:
            lines.append(
                "- Training loss by evaluations: " + ", ".join(f"{n}: {x:.2e}" for n, x in summary.history)
            )
        if summary.parts:
            parts = ", ".join(f"{name} {loss:.2e}" for name, loss in summary.parts.items())
            lines.append(f"- Its parts at the end: {parts}")
    return clip("\n".join(lines), 2000)


def values(result: Result, digits: int, separator: str = ", ") -> str:
    def shown(value: Any) -> str:
        if isinstance(value, list):
            return f"[{', '.join(map(shown, value))}]"
        text = f"{value:.{digits}g}"
        return text if digits <= _PLAIN_DIGITS and "e+" in text else repr(float(text))

    texts = {}
    if result.formula:
        formula = Formula.from_data(result.formula)
        for parameter, value in zip(formula.parameters, formula.named_values().values(), strict=True):
            fixed = [index in formula.fixed for index in parameter.indices]
            texts[parameter.name] = shown(value) + f" ({'' if all(fixed) else 'partly '}fixed)" * any(fixed)
    texts |= {
        name: shown(x) if digits > _PLAIN_DIGITS else _unknown(result, name)
        for name, x in result.unknowns.items()
    }
    return separator.join(f"{name} = {text}" for name, text in texts.items()) or "none"


def unknowns(result: Result) -> str:
    """Each unknown constant, with how well it is determined."""
    lines = []
    for name in result.unknowns:
        if interval := result.intervals.get(name):
            verdict = interval.describe()
        elif (digits := _right_digits(result, name)) is None:
            verdict = "there is no trusted estimate of its error, so none of its digits is certain"
        else:
            off, least = abs(result.unknown_errors[name]), ROUND_OFF * abs(result.unknowns[name])
            verdict = (
                f"it seems off by {'less than ' * (off < least)}{max(off, least):.1e}. "
                f"Given the field's error, about {digits} digit{'s are' if digits != 1 else ' is'} determined"
            )
        lines.append(f"\n- {name} = {_unknown(result, name)}; {verdict}")
    source = ", from the observations that the fit saw" * bool(result.intervals)
    return clip(f"Unknown constants{source}:{''.join(lines)}", 1000) if lines else ""


def _unknown(result: Result, name: str) -> str:
    """With the digits that are determined, and two more."""
    digits = _right_digits(result, name)
    return f"{result.unknowns[name]:.{_PLAIN_DIGITS if digits is None else digits + 2}g}"


def _right_digits(result: Result, name: str) -> int | None:
    """The estimate of a constant's error may be small by chance, so a tenth of the field's is its floor."""
    value, interval = abs(result.unknowns[name]), result.intervals.get(name)
    if interval and interval.lower is not None and interval.upper is not None:
        error = (interval.upper - interval.lower) / 2
    elif not interval and result.estimate and result.trusted and name in result.unknown_errors:
        error = max(abs(result.unknown_errors[name]), 0.1 * result.estimate.relative * value)
    else:
        return None
    return max(0, math.floor(math.log10(value / max(error, ROUND_OFF * value)))) if value > 1e-290 else 0


def formula(result: Result, source: ProblemSource) -> str:
    """As text with its values, or nothing if it cannot be printed."""
    from asys_mcp.expression.printing import export

    assert result.formula
    problem = build_problem(source)
    try:
        return export(Formula.from_data(result.formula), "text", problem.coordinates, problem.fields)
    except AsysError:
        return ""
