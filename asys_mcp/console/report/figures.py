"""Every figure that a run has the material for, with its caption."""

import io
from dataclasses import dataclass

import numpy as np
from matplotlib import style
from matplotlib.figure import Figure

from asys_mcp.console.report import history, singular, solution
from asys_mcp.console.report.content import Report
from asys_mcp.console.report.snapshots import shown
from asys_mcp.evaluation.picture import residual_figure

_STYLE = {
    "font.family": ["STIXGeneral", "DejaVu Serif"],
    "font.size": 12,
    "mathtext.fontset": "stix",
    "axes.linewidth": 0.6,
    "legend.columnspacing": 1.2,
    "legend.handlelength": 1.5,
    "pdf.fonttype": 42,  # Journals refuse Type 3.
}
_FAR_OUT = " The reference is accurate in the norm only, so a difference far out may be its own error."


@dataclass(frozen=True)
class Chart:
    name: str
    caption: str
    figure: Figure

    def encode(self, format: str, dpi: int) -> bytes:
        buffer = io.BytesIO()
        with style.context(["default", _STYLE]):
            self.figure.savefig(buffer, format=format, dpi=dpi)
        return buffer.getvalue()


def draw(report: Report) -> dict[str, Chart]:
    with style.context(["default", _STYLE]):
        return _charts(report)


def _charts(report: Report) -> dict[str, Chart]:
    figures: list[tuple[str, Figure | None, str]] = []
    with np.errstate(all="ignore"):
        if (formula := report.formula) is not None:
            views, result = shown(report, formula), report.subject and report.subject.result
            middle = views[len(views) // 2]
            which = f" Shown for {middle.label}." * bool(middle.label)
            when = " at the end of the time" * bool(report.problem.domain.time)
            far = _FAR_OUT * bool(report.reference and report.reference.error)
            figures += [
                ("profiles", solution.profiles(report, formula), _describe_profiles(report)),
                (
                    "tail",
                    solution.tails(report, formula),
                    f"The tail{when}. A straight line is a power.{far}",
                ),
                ("flow", solution.flow(report, formula), "The formula's streamlines, over its speed."),
                ("members", solution.error_by_member(report), "The error of each validated member."),
                (
                    "data",
                    solution.parity(report, formula),
                    "The formula against the data that serve as reference.",
                ),
                ("error", solution.error_in_time(report), "The error of each time slice."),
                (
                    "scales",
                    singular.scales(middle, report.front),
                    "Scales against the time left. Slopes are fitted to the later half of the axis." + which,
                ),
                (
                    "collapse",
                    singular.collapse(middle),
                    "Late profiles about their peak, in units of the two scales above. Curves that fall on "
                    "one another are self-similar." + which,
                ),
                (
                    "residual",
                    residual_figure(report.problem, formula, estimate=result.estimate if result else None),
                    "Where the formula fails the equation, and its error (formula minus solution) as "
                    "estimated from the equation alone. No reference is involved.",
                ),
            ]
    figures += [
        (
            "progress",
            history.progress(report),
            "Each dot is a candidate that failed no audit. Workers saw the losses, and never an error.",
        ),
        (
            "complexity",
            history.complexity(report),
            "Loss against length as printed. The figure beside a member of the front is its count of fitted "
            "numbers. A member above the line is there because it needs fewer numbers.",
        ),
        ("lineage", history.lineage(report), "A line joins each scored candidate to its parent."),
    ]
    return {name: Chart(name, caption, figure) for name, figure, caption in figures if figure is not None}


def _describe_profiles(report: Report) -> str:
    domain = report.problem.domain
    part = "" if domain.is_bounded else " Only the core of an unbounded axis is shown."
    if report.reference is None or report.reference.scattered is not None:
        return "The formula." + part
    if domain.dimension < 2:
        return "The formula (solid) against the reference (dashed), and their difference." + part
    return "The formula's contours over the reference's colours, and their difference." + part
