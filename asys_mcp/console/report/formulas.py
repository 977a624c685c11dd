"""The report's first section: the short formula, what it says, and the most accurate beside it."""

from collections.abc import Iterator, Mapping

from asys_mcp.console.markup import Markup, equation_rows, folded, join, scientific, table, tag, value_math
from asys_mcp.console.report.cells import error_cell, loss_cell
from asys_mcp.console.report.certificate import certificate_section
from asys_mcp.console.report.content import Report
from asys_mcp.console.report.explanation import explanation_section
from asys_mcp.console.report.statement import symbol
from asys_mcp.console.style import counted
from asys_mcp.evaluation.exports import exported
from asys_mcp.evaluation.records import INTERVALS_ASSUME, Result
from asys_mcp.evaluation.sources import FILES
from asys_mcp.expression import Formula
from asys_mcp.expression.printing.mathml import MathML
from asys_mcp.expression.printing.outline import Outline
from asys_mcp.expression.printing.typeset import Equation
from asys_mcp.population import Candidate
from asys_mcp.population.remarks import caveat, warning
from asys_mcp.validation import Validation

_OPEN_ROWS = 100
_MOST_ROWS = 600
_ROLES = {
    ("short",): ", the knee of the search's front,",
    ("best",): ", the search's most accurate by scores,",
    ("short", "best"): ", both the search's short and its best by scores,",
}


def formulas(report: Report, subject: Candidate) -> Iterator[Markup]:
    is_short = report.beside and "short" in report.result.titles(subject.id)
    yield tag("h2", "The short formula" if is_short else "The formula")
    yield from _headline(report, subject)
    if report.beside and (best := report.by_scores):
        size = f"length {best.length:,}, {counted(best.numbers, 'fitted number')}"
        beside = f"The most accurate has {size} and a physics loss of "
        yield tag("p", beside, loss_cell(report, best, "physics"), ". It follows below.", css="aside")
    yield from _formula(report, subject)
    if certificate := report.certificates.get(subject.id):
        yield from certificate_section(certificate, "h2")
    if report.explanation:
        yield from explanation_section(report.explanation, subject.id)
    if report.beside:
        yield tag("h2", "The most accurate formula")
        yield from _headline(report, report.beside)
        yield folded(f"The formula of {report.beside.id}", *_formula(report, report.beside))
        if certificate := report.certificates.get(report.beside.id):
            yield from certificate_section(certificate, "h3")


def _headline(report: Report, candidate: Candidate) -> Iterator[Markup]:
    entry, result = next(entry for entry in report.scored if entry.id == candidate.id), candidate.result
    assert result
    role = _ROLES.get(tuple(report.result.titles(entry.id)), "")
    size = f"length {result.size.length:,} and {counted(entry.numbers, 'fitted number')}"
    accuracy = ["physics loss is ", tag("strong", scientific(entry.losses["physics"]))]
    accuracy.append(caveat(entry, report.run.settings))
    if entry.id in report.errors:
        accuracy = ["relative L2 error is ", tag("strong", error_cell(report, entry.id))]
    yield tag("p", f"Candidate {entry.id}{role} has {size}. Its ", *accuracy, ".")
    if (validation := report.validations.get(entry.id)) and validation.norm and candidate is report.subject:
        yield tag("p", validation.norm, css="aside")
    for flag in result.flags:
        yield tag("p", f"This formula failed an audit. {flag}", css="warning")
    if not result.trusted:
        yield tag("p", warning(result, report.run.settings.scoring), css="warning")
    if result.unknowns:
        yield from _unknowns(result, validation)


def _unknowns(result: Result, validation: Validation | None) -> Iterator[Markup]:
    known = validation.unknowns if validation else {}
    columns: dict[str, Mapping[str, str]] = {
        "Unknown": {name: symbol(name) for name in result.unknowns},
        "Fitted": {name: f"{value:.10g}" for name, value in result.unknowns.items()},
        "Confidence": {
            name: tag("span", interval.describe(), css="" if interval.trusted else "warning")
            for name, interval in result.intervals.items()
        },
        "Reference": {name: f"{found.true:.10g}" for name, found in known.items()},
    }
    filled = {title: cells for title, cells in columns.items() if cells}
    yield table(
        list(filled), ([c.get(name, "–") for c in filled.values()] for name in result.unknowns), "rows"
    )
    if any(interval.lower is not None for interval in result.intervals.values()):
        yield tag("p", INTERVALS_ASSUME, css="aside")


def _equations(equations: list[Equation]) -> Markup:
    return table([], equation_rows(equations), "equations")


def _formula(report: Report, candidate: Candidate) -> Iterator[Markup]:
    if not (candidate.result and candidate.result.formula):
        return
    problem, formula = report.problem, Formula.from_data(candidate.result.formula)
    notation = MathML(Outline(formula, problem.coordinates, problem.fields))
    fields, definitions = notation.equations()
    values = [
        tag(
            "div",
            value_math(value),
            tag("span", value.origin or "fixed", css="aside"),
        )
        for value in notation.values()
    ]
    yield _equations(fields)
    for word, rows, markup in (
        ("where", len(definitions), _equations(definitions[:_MOST_ROWS])),
        ("with", len(values), tag("div", *values[:_MOST_ROWS], css="values")),
    ):
        if rows > _OPEN_ROWS:
            cut = f", of which the first {_MOST_ROWS} are shown; the exports have all" * (rows > _MOST_ROWS)
            yield folded(f"{word} … ({rows:,} definitions{cut})", markup)
        elif rows:
            yield join([tag("p", word), markup])
    yield tag("p")
    yield folded("As LaTeX", tag("pre", exported(problem, formula, "latex")))
    yield folded("As a NumPy module", tag("pre", exported(problem, formula, "numpy")))
    for field, name in FILES.items():
        if source := getattr(candidate.sources, field):
            yield folded(f"The worker's {name}", tag("pre", source))
