"""A loss or an error in the report, with what must be said beside it."""

from asys_mcp.console.markup import Markup, join, scientific
from asys_mcp.console.report.content import Report
from asys_mcp.population import Entry
from asys_mcp.population.remarks import caveat


def loss_cell(report: Report, entry: Entry, name: str) -> Markup:
    remark = caveat(entry, report.run.settings) if name == "physics" and entry.losses else ""
    return join([scientific(entry.losses.get(name)), remark])


def error_cell(report: Report, candidate_id: str, figure: str = "rel_l2") -> Markup:
    validation = report.validations.get(candidate_id)
    value = getattr(validation, figure, None)
    if validation and figure in validation.bounded:
        return join(["below ", scientific(value, 1)])
    return scientific(value)
