"""The report's HTML. It has no scripts, and its policy forbids scripts and any download."""

import base64
from collections import Counter
from collections.abc import Iterator, Mapping
from importlib.resources import files
from itertools import count

import yaml

from asys_mcp.console.listing import size_cells
from asys_mcp.console.markup import Markup, folded, join, scientific, table, tag
from asys_mcp.console.report.cells import error_cell, loss_cell
from asys_mcp.console.report.content import MOST_MEMBERS, Report
from asys_mcp.console.report.figures import Chart
from asys_mcp.console.report.formulas import formulas
from asys_mcp.console.report.statement import statement
from asys_mcp.console.style import counted
from asys_mcp.population import Entry, rank
from asys_mcp.population.remarks import reasons, run_warnings
from asys_mcp.population.thinning import thinned

_HEAD = Markup(
    '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
    '<meta name="viewport" content="width=device-width, initial-scale=1">'
    '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; img-src data:; '
    "style-src 'unsafe-inline'\">"
)
_DPI = 150
_LEADERS = 10
_STRATEGIES = 20


def page(report: Report, charts: Mapping[str, Chart]) -> str:
    numbers = count(1)

    def figures(*names: str) -> Iterator[Markup]:
        for chart in (charts[name] for name in names if name in charts):
            data = base64.b64encode(chart.encode("png", _DPI)).decode()
            image = Markup(f'<img alt="{chart.name}" src="data:image/png;base64,{data}">')
            yield tag(
                "figure", image, tag("figcaption", tag("b", f"Figure {next(numbers)}. "), chart.caption)
            )

    title = report.problem.title or report.problem.name
    parts = [tag("h1", title), *_overview(report)]
    if report.subject and report.formula:
        parts += formulas(report, report.subject)
    if has_front := len(report.result.members) > 1:
        parts += [tag("h2", "The front"), *figures("complexity"), *_front(report)]
    if report.scored:
        parts.append(tag("h2", "Accuracy"))
        if report.subject and report.beside:
            own = f"The figures of this section show {report.subject.id}."
            parts.append(tag("p", f"{own} `--candidate best` draws {report.beside.id} instead.", css="aside"))
        parts += [*figures("profiles", "tail", "flow", "data"), *_result(report)]
        parts += figures("error", "members", "scales", "collapse", "residual")
        parts += [tag("h2", "The search"), *figures("progress", *["complexity"] * (not has_front))]
        parts += _leaders(report)
    if lineage := [*figures("lineage"), *_ancestors(report)]:
        parts += [tag("h2", "Lineage"), *lineage]
    if report.strategies:
        parts += [tag("h2", "Strategies"), *_strategies(report)]
    style = Markup(files(__package__).joinpath("page.css").read_text("utf-8"))
    body = tag("body", Markup("\n".join(parts)))
    return join(
        [_HEAD, tag("title", f"{title}: {report.run.name}"), tag("style", style), body, Markup("</html>\n")]
    )


def _overview(report: Report) -> Iterator[Markup]:
    settings = report.run.settings
    statuses = Counter(entry.status for entry in report.entries)
    tally = ", ".join(f"{many:,} {status}" for status, many in statuses.most_common() if status != "scored")
    limit = f", at most {counted(settings.max_numbers, 'fitted number')}" if settings.max_numbers else ""
    yield tag(
        "p",
        f"Run {report.run.name} of {report.run.problem}: {counted(len(report.entries), 'candidate')}"
        f"{f' ({tally})' if tally else ''}; {settings.scoring} scoring, {settings.guidance} guidance{limit}.",
        css="aside",
    )
    if report.remark:
        yield tag("p", report.remark, css="warning")
    for text in run_warnings(report.entries, settings, report.by_scores):
        yield tag("p", text, css="warning")
    yield statement(report.problem)
    written = yaml.safe_dump(report.run.source.spec, sort_keys=False, allow_unicode=True, width=100)
    yield folded("As problem.yaml", tag("pre", written))
    if not report.scored:
        yield tag("p", "No candidate has been scored yet, so there is no formula.", css="warning")


def _front(report: Report) -> Iterator[Markup]:
    front = report.result
    shown = thinned(front, MOST_MEMBERS)
    rows = (
        [
            tag("strong", ", ".join(front.titles(e.id))),
            e.id,
            *size_cells(e),
            loss_cell(report, e, "physics"),
            error_cell(report, e.id),
            e.worker,
        ]
        for e in shown
    )
    some = f" Of its {len(front.members):,} members, {len(shown)} are listed." * (
        len(shown) < len(front.members)
    )
    yield tag(
        "p",
        "No candidate beats one of these in physics loss, length and fitted numbers at once. The length "
        f"counts the operations and symbols in the formula as printed.{some}",
    )
    yield table(["", "Candidate", "Length", "Numbers", "physics", "Relative L2", "Worker"], rows, "rows")
    yield from _reasons(report, shown)


def _result(report: Report) -> Iterator[Markup]:
    picks = {"Picked by scores": report.by_scores}
    if report.result.short is not report.by_scores:
        picks = {"By scores: short": report.result.short, "By scores: best": report.by_scores}
    picks["Picked by validation"] = report.by_validation
    if report.subject and all(report.subject.id != entry.id for entry in picks.values() if entry):
        picks["Shown here"] = next(entry for entry in report.scored if entry.id == report.subject.id)
    if columns := {title: _facts(report, entry) for title, entry in picks.items() if entry}:
        labels = dict.fromkeys(label for facts in columns.values() for label in facts)
        yield table(
            ["", *columns],
            ([label, *(c.get(label, "-") for c in columns.values())] for label in labels),
            "facts",
        )
    yield from _reasons(report, [entry for entry in picks.values() if entry])
    if report.by_scores is None:
        yield tag(
            "p",
            "No candidate qualifies as a pick. `--candidate ID` presents one all the same.",
            css="warning",
        )
    if report.subject and (validation := report.validations.get(report.subject.id)) and validation.note:
        yield tag("p", validation.note, css="warning")
    if report.reference is None or report.no_reference:
        yield tag("p", f"{report.no_reference} A small loss need not mean a small error.", css="warning")
        return
    own_error = report.reference.error
    accuracy = ["; its own error is about ", scientific(own_error, 1)] if own_error else []
    share = ""
    if len(report.validations) < len(report.scored):
        share = (
            f" Only {len(report.validations):,} were validated: the front, the leaders and an even sample."
        )
    yield tag(
        "p",
        "What is picked by scores is the search's result, and comes from the equation alone. The pick by "
        f"validation is made afterwards with the reference, which no worker saw.{share} "
        f"Reference: {report.reference.method}",
        *accuracy,
        ".",
        css="aside",
    )


def _facts(report: Report, entry: Entry) -> dict[str, str]:
    facts: dict[str, str] = {"Candidate": entry.id + (" (failed an audit)" if entry.flagged else "")}
    if (validation := report.validations.get(entry.id)) and validation.rel_l2 is not None:
        facts["Relative L2"] = tag("strong", error_cell(report, entry.id))
        if validation.worst_slice is not None:
            facts["Worst time slice"] = join(
                [error_cell(report, entry.id, "worst_slice"), f" at t = {validation.worst_time:.3g}"]
            )
        if validation.front_error is not None:
            facts[f"Relative L2 ({validation.front_region})"] = error_cell(report, entry.id, "front_error")
        if validation.front_exponent is not None and validation.reference_exponent is not None:
            facts["Front exponent"] = (
                f"{validation.front_exponent:.3f} (reference: {validation.reference_exponent:.3f})"
            )
    facts |= {f"Loss: {name}": loss_cell(report, entry, name) for name in entry.losses}
    facts["Length"], facts["Fitted numbers"] = size_cells(entry)
    if entry.parameters != entry.numbers:
        facts["Declared parameters"] = f"{entry.parameters:,}"
    return facts | {"Operations": f"{entry.operations:,}", "Iteration": str(entry.iteration)}


def _leaders(report: Report) -> Iterator[Markup]:
    leaders = rank(report.clean, report.run.settings).ordered("physics")[:_LEADERS]
    if leaders:
        names = list(leaders[0].losses)
        rows = (
            [
                e.id,
                str(e.iteration),
                *size_cells(e),
                *(loss_cell(report, e, n) for n in names),
                error_cell(report, e.id),
                e.worker,
            ]
            for e in leaders
        )
        yield tag("p", "The candidates of lowest physics loss:")
        yield table(
            ["Candidate", "Iteration", "Length", "Numbers", *names, "Relative L2", "Worker"], rows, "rows"
        )
        yield from _reasons(report, leaders)


def _reasons(report: Report, shown: list[Entry]) -> Iterator[Markup]:
    """The pick's reason stands at the top of the page."""
    for text in reasons((entry for entry in shown if entry is not report.by_scores), report.run.settings):
        yield tag("p", text, css="warning")


def _ancestors(report: Report) -> Iterator[Markup]:
    entries = {entry.id: entry for entry in report.entries}
    rows = [
        [
            c.id,
            str(c.iteration),
            *size_cells(entries[c.id]),
            loss_cell(report, entries[c.id], "physics"),
            error_cell(report, c.id),
            c.note,
        ]
        for c in report.ancestors
    ]
    if rows:
        header = ["Ancestor", "Iteration", "Length", "Numbers", "physics", "Relative L2", "The worker's note"]
        yield table(header, rows, "rows")
        yield from _reasons(report, [entries[c.id] for c in report.ancestors])


def _strategies(report: Report) -> Iterator[Markup]:
    def text(whole: str) -> str:
        first = whole.strip().partition("\n")[0].lstrip("# ")[:90]
        return first if first == whole.strip() else folded(first, tag("pre", whole))

    ranked = sorted(report.strategies, key=lambda strategy: -strategy.rating)
    if len(ranked) > _STRATEGIES:
        yield tag("p", f"The {_STRATEGIES} of highest rating, out of {len(ranked):,}:")
    rows = (
        [s.id, f"{s.rating:.0f}", str(s.games), s.parent or "-", text(s.text)] for s in ranked[:_STRATEGIES]
    )
    yield table(["Strategy", "Rating", "Games", "Revises", "Text"], rows, "rows")
