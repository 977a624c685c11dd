"""One run as a page that works offline: the formula, its error, and how the search found it."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from asys_mcp.console.peers import explain_candidate
from asys_mcp.console.report.content import Report, gather
from asys_mcp.console.report.explanation import SECONDS
from asys_mcp.console.report.figures import draw
from asys_mcp.console.report.page import page
from asys_mcp.files import write_atomically
from asys_mcp.home import Home
from asys_mcp.population import Run, Store
from asys_mcp.population.remarks import edit_warning

_DPI = 200


class Written(NamedTuple):
    report: Report
    figures: list[Path]


def write_report(
    run: Run,
    home: Home,
    out: Path,
    *,
    candidate: str | None = None,
    validate: bool = True,
    figures: Path | None = None,
    figure_format: str = "png",
    remark: str = "",
    say: Callable[[str], None] = lambda _: None,
) -> Written:
    """Write the page to `out`, and each figure into the folder `figures` if there is one."""

    def save(path: Path, content: bytes) -> Path:
        write_atomically(path.resolve(), lambda file: file.write(content))
        return path

    report = gather(run, home, candidate, validate, say)
    report.remark = f"{remark} {edit_warning(run, home)}".strip()
    if report.subject and report.formula:
        report.explanation = explain_candidate(Store(home), report.subject, SECONDS, say)
    say("drawing")
    charts = draw(report)
    save(out, page(report, charts).encode())
    saved = [
        save(figures / f"{name}.{figure_format}", chart.encode(figure_format, _DPI))
        for name, chart in charts.items()
        if figures
    ]
    return Written(report, saved)
