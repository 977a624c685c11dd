"""The report's section on what the formula says."""

from collections.abc import Iterator

from asys_mcp.console.explanation import HEADER, Finding, opening, parts
from asys_mcp.console.markup import Markup, table, tag
from asys_mcp.evaluation.explain import Explanation

SECONDS = 10.0
"""The report's budget for an explanation."""


def explanation_section(explanation: Explanation, candidate_id: str) -> Iterator[Markup]:
    yield tag("h2", "What the formula says")
    yield tag("p", opening(explanation), css="warning" if explanation.doubt else "aside")
    for part in parts(explanation):
        yield tag("h3", part.title)
        if part.rows:
            yield table(HEADER, ([tag("code", name), *rest] for name, *rest in part.rows), "rows")
        if part.findings:
            yield tag("ul", *map(_finding, part.findings))
        if part.notes:
            yield tag("p", " ".join(part.notes), css="aside")
    if explanation.ran_out_of_time:
        yield tag("p", tag("code", f"asys-mcp explain {candidate_id}"), " allows more time.", css="aside")


def _finding(finding: Finding) -> Markup:
    words = [finding.text, tag("sup", finding.power.replace("-", "−")) if finding.power else "", finding.rest]
    details = tag("div", " ".join(finding.details), css="aside")
    return tag("li", tag("i" if finding.is_doubted else "strong", *words), details)
