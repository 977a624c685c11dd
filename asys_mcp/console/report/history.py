"""Figures of the search as a whole."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, LogLocator, MaxNLocator, NullFormatter
from numpy.typing import NDArray

from asys_mcp.console.report.content import Report
from asys_mcp.console.report.solution import WIDTH, whole_decades
from asys_mcp.population import Entry, Front

_SHOWN_RANGE = (1e-32, 1e32)  # A logarithmic axis has no place for 0.
_LABEL = (16, 10)  # Its width and height, in points.
_DOTS = {"marker": "o", "ms": 4, "mew": 0, "ls": "", "alpha": 0.4, "rasterized": True}


def _physics(entries: Sequence[Entry]) -> list[float]:
    return np.clip([entry.losses["physics"] for entry in entries], *_SHOWN_RANGE).tolist()


def _start(xlabel: str) -> tuple[Figure, Axes]:
    figure = Figure((WIDTH, 3.6), layout="constrained")
    panel = figure.subplots()
    panel.set(yscale="log", xlabel=xlabel, ylabel="physics loss")
    panel.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return figure, panel


def _finish(figure: Figure) -> Figure:
    for panel in figure.axes:
        whole_decades(panel)
    figure.legend(loc="outside upper center", ncols=5, frameon=False)
    return figure


def progress(report: Report) -> Figure | None:
    entries, errors = report.clean, report.errors
    if len(entries) < 2:
        return None
    if len({entry.iteration for entry in entries}) > 2:
        (figure, left), steps = _start("iteration"), {entry.id: entry.iteration for entry in entries}
    else:  # One long assignment has no iterations to speak of.
        (figure, left), steps = _start("submission"), {entry.id: n for n, entry in enumerate(report.entries)}
    entries = sorted(entries, key=lambda entry: steps[entry.id])

    def trend(panel: Axes, values: dict[str, float], colour: str, label: str) -> None:
        x, y = [steps[key] for key in values], np.clip(list(values.values()), *_SHOWN_RANGE)
        lowest = dict(zip(x, np.minimum.accumulate(y), strict=True))
        panel.plot(x, y, color=colour, **_DOTS)  # type: ignore[arg-type]
        panel.step(list(lowest), list(lowest.values()), where="post", color=colour, label=label)
        panel.yaxis.label.set_color(colour)

    doubted = {entry.id for entry in report.doubted}
    trusted = [entry for entry in entries if entry.id not in doubted] or entries
    trend(left, {entry.id: entry.losses["physics"] for entry in trusted}, "C0", "lowest physics loss so far")
    _mark_doubts(left, report, {entry.id: steps[entry.id] for entry in entries})
    if measured := {entry.id: errors[entry.id] for entry in entries if entry.id in errors}:
        right = left.twinx()
        right.set(yscale="log", ylabel="relative L2")
        trend(right, measured, "C3", "lowest relative L2 so far")
        if bounds := [key for key in measured if report.validations[key].below]:
            places = [steps[key] for key in bounds], [measured[key] for key in bounds]
            right.plot(*places, "C3v", ms=6, label="the error is below this")
    return _finish(figure)


def complexity(report: Report) -> Figure | None:
    if len(entries := [entry for entry in report.clean if entry.length]) < 2:
        return None
    figure, panel = _start("length as printed")
    figure.set_figheight(4.2)
    panel.set_xscale("log")
    lengths = {entry.id: entry.length for entry in report.scored if entry.length}
    span = np.log10(max(lengths.values()) / min(lengths.values()))
    panel.xaxis.set_major_locator(
        LogLocator(subs=(1, 2, 5) if span < 3 else (1,)) if span > 0.7 else AutoLocator()
    )
    panel.xaxis.set(major_formatter="{x:,g}", minor_formatter=NullFormatter())
    panel.margins(0.07, 0.1)
    members = [entry for entry in report.result.members if entry.length]
    others = [entry for entry in entries if entry.id not in report.result.ids]
    panel.plot([entry.length for entry in others], _physics(others), color="grey", **_DOTS)  # type: ignore[arg-type]
    x, y = [entry.length for entry in members], _physics(members)
    panel.step(x, np.minimum.accumulate(y), "C0", where="post", lw=1)
    panel.plot(x, y, "C0o", ms=5, label="front")
    _mark_doubts(panel, report, {entry.id: entry.length for entry in entries})
    _mark_picks(panel, report, lengths)
    _finish(figure)
    _mark_numbers(figure, panel, report.result)
    return figure


def _mark_numbers(figure: Figure, panel: Axes, front: Front) -> None:
    """Below and to the left, where a front is empty. A label that would cover an earlier one is left out."""
    members = sorted((e for e in front.members if e.length), key=lambda e: not front.titles(e.id))
    figure.draw_without_rendering()
    taken: list[NDArray[np.float64]] = []
    for entry, loss in zip(members, _physics(members), strict=True):
        points = panel.transData.transform((entry.length, loss)) * 72 / figure.dpi
        if all((abs(points - other) > _LABEL).any() for other in taken):
            taken.append(points)
            offset = (-9, -5) if front.titles(entry.id) else (-4, -3)
            style: dict[str, Any] = {"ha": "right", "va": "top", "fontsize": 10, "color": "C0"}
            panel.annotate(
                f"{entry.numbers:,}", (entry.length, loss), offset, textcoords="offset points", **style
            )


def lineage(report: Report) -> Figure | None:
    if len(report.scored) < 2:
        return None
    figure, panel = _start("submission")
    order = {entry.id: n for n, entry in enumerate(report.entries)}
    places = {
        e.id: (order[e.id], loss) for e, loss in zip(report.scored, _physics(report.scored), strict=True)
    }
    links = [(places[e.parent], places[e.id]) for e in report.scored if e.parent in places]
    panel.add_collection(LineCollection(links, colors="grey", linewidths=0.6, alpha=0.5, rasterized=True))
    panel.plot(*zip(*places.values(), strict=True), color="grey", **_DOTS)  # type: ignore[arg-type]
    if line := [places[candidate.id] for candidate in report.ancestors if candidate.id in places]:
        panel.plot(*zip(*line, strict=True), "C0o-", ms=5, label=f"ancestors of {report.ancestors[-1].id}")
    _mark_doubts(panel, report, order)
    _mark_picks(panel, report, order)
    return _finish(figure) if line or report.by_validation or report.doubted else figure


def _mark_doubts(panel: Axes, report: Report, x: dict[str, int]) -> None:
    if shown := [entry for entry in report.doubted if entry.id in x]:
        panel.plot([x[entry.id] for entry in shown], _physics(shown), "C1x", ms=6, label="not trusted")


def _mark_picks(panel: Axes, report: Report, x: dict[str, int]) -> None:
    for entry, style, size, label in (
        (report.result.short, "C2o", 13, "short"),
        (report.by_scores, "k*", 14, "best"),
        (report.by_validation, "C3s", 12, "picked by validation"),
    ):
        if entry and entry.id in x:
            panel.plot(x[entry.id], _physics([entry]), style, ms=size, mfc="none", label=label)
