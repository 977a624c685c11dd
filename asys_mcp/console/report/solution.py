"""Figures of the presented formula, beside the reference if there is one."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter

from asys_mcp.console.report.content import Report
from asys_mcp.console.report.snapshots import Shown, shown, snapshots
from asys_mcp.evaluation import drawing
from asys_mcp.evaluation.diagnostics.window import core_of
from asys_mcp.evaluation.sight import in_core
from asys_mcp.expression import Array, Formula
from asys_mcp.expression.printing.symbols import GREEK
from asys_mcp.problem.binding import Bound

WIDTH = 9.0
_PROFILE_TIMES = (0, 0.25, 0.5, 0.75, 0.9, 1)
_CONTOUR_TIMES = (0, 1 / 3, 2 / 3, 1)
_HISTORY = np.linspace(0, 1, 4097)


def profiles(report: Report, formula: Formula) -> Figure:
    return _stacked(
        shown(report, formula), (_history, _curves, _contours, _contours)[report.problem.domain.dimension]
    )


def _stacked(views: Sequence[Shown], draw: Callable[[Shown, SubFigure], float]) -> Figure:
    """One part for each member of a family. `draw` fills a part, and says how high it should be."""
    figure, height = Figure(layout="constrained"), 0.0
    for view, part in zip(views, figure.subfigures(len(views), squeeze=False)[:, 0], strict=True):
        height += draw(view, part)
        if view.label:
            part.supylabel(view.label, fontweight="bold")
    figure.set_size_inches(WIDTH, height)
    return figure


def _legend(part: SubFigure, handles: list, is_compared: bool) -> None:
    handles = handles + [Line2D([], [], color="k", ls="--", lw=0.8, label="reference")] * is_compared
    part.legend(handles=handles, loc="outside upper center", ncols=len(handles), frameon=False)


def _history(view: Shown, part: SubFigure) -> float:
    """The fields of an ODE against time."""
    dense, stored = snapshots(view, _HISTORY, compared=False), snapshots(view, _HISTORY)
    panels = part.subplots(len(dense.fields), 2 if view.on_grid else 1, squeeze=False, sharex=True)
    for row, own, field in zip(panels, dense.fields, stored.fields, strict=True):
        handles = row[0].plot(dense.times, own.ours, lw=2, label="formula")
        row[0].set_ylabel(own.label)
        if field.error is not None:
            row[0].plot(stored.times, field.exact, "k--", lw=0.8)
            row[1].plot(stored.times, field.error, lw=1)
            row[1].set_ylabel("absolute error")
            _logarithmic(row[1], field.error, 6)
    for panel in panels[-1]:
        panel.set_xlabel(view.problem.domain.evolving.name)
    _legend(part, handles, bool(view.on_grid))
    return 0.8 + 2.3 * len(panels)


def _curves(view: Shown, part: SubFigure) -> float:
    problem, shots = view.problem, snapshots(view, _PROFILE_TIMES)
    inside = core_of(problem.axes[0], shots.axes[0], np.array([field.ours for field in shots.fields]))
    core = partial(drawing.core_curve, problem.domain, shots.axes[0], inside)
    panels = part.subplots(len(shots.fields), 2 if view.on_grid else 1, squeeze=False)
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(shots.times)))
    for row, (label, whole, exact, error, parity) in zip(panels, shots.fields, strict=True):
        x, ours = core(whole, parity)
        for n, colour in enumerate(colours):
            row[0].plot(x, ours[n], color=colour, lw=2, label=f"t = {shots.times[n]:.3g}")
            if exact is not None and error is not None:
                row[0].plot(*core(exact[n], parity), "k--", lw=0.8)
                row[1].plot(*core(error[n], abs(parity)), color=colour, lw=1)
        row[0].set_ylabel(label)
        if problem.axes[0].finest and x[0] > 0 and x[-1] > 1e4 * x[0]:  # A geometric grid.
            for panel in row:
                panel.set(xscale="log", xlim=(max(x[0], 1e-4 * x[-1]), x[-1]))
            if (np.nan_to_num(ours) >= 0).all():
                _logarithmic(row[0], ours, 7)
        elif problem.singular_time is not None:
            first, last = np.abs(np.nan_to_num(ours[[0, -1]])).max(axis=1)
            if last > 20 * first > 0:  # On a linear axis the last profile would flatten the others.
                row[0].set_yscale("symlog", linthresh=10 ** np.round(np.log10(first)))
        if error is not None:
            row[1].set_ylabel("absolute error")
            _logarithmic(row[1], core(error, 0)[1], 6)
        for panel in row:
            panel.set_xlabel(problem.axes[0].name)
    handles = panels[0, 0].get_legend_handles_labels()[0]
    if problem.domain.time is None:
        handles[0].set_label("formula")
    _legend(part, handles, bool(view.on_grid))
    return 0.4 + (2.4 if view.label else 3.2) * len(panels)


def tails(report: Report, formula: Formula) -> Figure | None:
    return None if report.problem.domain.is_bounded else _stacked(shown(report, formula), _tails)


def _tails(view: Shown, part: SubFigure) -> float:
    """At the last time, the largest size at each distance, within the core of the other axis."""
    shots = snapshots(view, (1,))
    cores = [in_core(axis, places) for axis, places in zip(view.problem.axes[:2], shots.axes, strict=False)]
    found = [
        (column, *tail)
        for column, (axis, places) in enumerate(zip(view.problem.axes[:2], shots.axes, strict=False))
        for tail in drawing.tails(axis, places)
    ]
    panels = part.subplots(len(shots.fields), max(len(found), 1), squeeze=False)
    for row, field in zip(panels, shots.fields, strict=True):
        for panel, (column, label, chosen, distances) in zip(row, found, strict=False):
            curves = (
                (field.ours, "C0-", 2, "formula"),
                (field.exact, "k--", 0.8, "reference"),
                (field.error, "C3-", 1, "absolute error"),
            )
            for values, style, width, name in curves:
                if values is not None:
                    across = [chosen if k == column else core for k, core in enumerate(cores)]
                    sizes = np.abs(np.moveaxis(values[0][np.ix_(*across)], column, 0)).reshape(
                        len(chosen), -1
                    )
                    panel.plot(distances, sizes.max(axis=1), style, lw=width, label=name)
            panel.set(xlabel=label, ylabel=f"|{field.label.strip('|')}|")
            drawing.log_log(panel)
    _legend(part, panels[0, 0].get_legend_handles_labels()[0], False)
    return 0.4 + 2.6 * len(panels)


def flow(report: Report, formula: Formula) -> Figure | None:
    views, time = shown(report, formula), report.problem.domain.time
    if not drawing.velocity_of(views[0].problem):
        return None
    times = time.after(time.length * np.array([0, 0.5, 1])) if time else [0.0]
    rows = [
        [
            partial(
                drawing.noted,
                ", ".join(filter(None, [view.label, f"t = {t:.3g}" * bool(time)])),
                partial(drawing.streamlines, bound=view.bound, time=t),
            )
            for t in times
        ]
        for view in views
    ]
    rows = rows if time else [[row[0] for row in rows]]
    return drawing.paint(rows, WIDTH, 4.5 if len(rows[0]) == 1 else 2.6)


def whole_decades(panel: Axes) -> None:
    """Widen a logarithmic y-axis, so that its labels are powers of ten."""
    low, high = np.log10(panel.dataLim.intervaly)
    if high - low < 3:
        panel.set_ylim(10 ** (np.floor(low) - 0.05), 10 ** (np.ceil(high) + 0.05))
        panel.yaxis.set_minor_formatter(NullFormatter())


def _logarithmic(panel: Axes, values: Array, decades: int) -> None:
    if top := np.nan_to_num(values).max():
        panel.set(yscale="log", ylim=(top * 10.0**-decades, 3 * top))


def _contours(view: Shown, part: SubFigure) -> float:
    domain, shots = view.problem.domain, snapshots(view, _CONTOUR_TIMES)
    (x, y, *cut), fields = shots.axes, shots.fields
    plane = partial(drawing.plane, domain, x, y)
    per_field, count = 2 if view.on_grid else 1, len(shots.times)
    shape = (per_field * len(fields), count) if count > 1 else (len(fields), per_field)
    panels = part.subplots(*shape, sharex=True, sharey=True, squeeze=False)
    style = {"shading": "gouraud", "rasterized": True}
    for rows, field in zip(panels.reshape(len(fields), per_field, count), fields, strict=True):
        grounds = [plane(values) for values in (field.ours if field.exact is None else field.exact)]
        low, high = _range([values for *_, values in grounds], bool(view.problem.point_sources))
        errors = [plane(values) for values in (() if field.error is None else field.error)]
        for n, time in enumerate(shots.times):
            image = rows[0, n].pcolormesh(*grounds[n], vmin=low, vmax=high, cmap="coolwarm", **style)
            if high - low > 1e-9 * abs(high) and min(len(x), len(y)) > 1:
                levels = np.linspace(low, high, 5)[1:-1]
                rows[0, n].contour(*plane(field.ours[n]), levels, colors="k", linewidths=0.7, linestyles="-")
            where = [f"t = {time:.3g}"] * (domain.time is not None)
            where += [f"{domain.names[2]} = {z[0]:.3g}" for z in cut]
            rows[0, n].set_title(", ".join(where), fontsize="medium")
            if errors:
                top = _range([values for *_, values in errors], bool(view.problem.point_sources))[1]
                reds = rows[1, n].pcolormesh(*errors[n], vmin=0, vmax=top, cmap="Reds", **style)
        part.colorbar(image, ax=rows[0], label=field.label)
        if errors:
            part.colorbar(reds, ax=rows[1], label="absolute error")
    across, up, _ = grounds[0]
    for panel in panels.flat:
        drawing.label_plane(panel, domain)
        if not domain.is_polar:
            panel.set_box_aspect(np.clip(np.ptp(up) / np.ptp(across), 0.4, 1.5))
        panel.label_outer()
    return 0.5 + shape[0] * (1.9 if count > 1 else 3.6 if len(fields) == 1 else 2.8)


def _range(planes: Sequence[Array], has_poles: bool) -> tuple[float, float]:
    """A pole at a point source must not set the colours."""
    values = np.nan_to_num(np.array(planes), posinf=0, neginf=0)
    low, high = np.quantile(values, [0.02, 0.98] if has_poles else [0, 1])
    return float(low), float(high)


def parity(report: Report, formula: Formula) -> Figure | None:
    """Scattered data have no profiles, so each is set against the formula's value at its point."""
    reference = report.reference
    if reference is None or reference.scattered is None:
        return None
    figure = Figure((WIDTH / 2, 4), layout="constrained")
    panel = figure.subplots()
    for name, data, ours in zip(
        report.problem.components,
        reference.values,
        Bound(report.problem, formula).field(reference.points),
        strict=True,
    ):
        panel.plot(data, ours, ".", ms=3, label=name, rasterized=True)
    panel.axline((float(np.nanmean(reference.values)),) * 2, slope=1, color="k", lw=0.8)
    panel.set(xlabel="data", ylabel="formula")
    panel.legend(frameon=False)
    return figure


def error_in_time(report: Report) -> Figure | None:
    validation = report.validations.get(report.subject.id) if report.subject else None
    slices = [pair for pair in (validation.slices if validation else []) if pair[1] > 1e-12]
    if len(slices) < 2:
        return None
    figure = Figure((WIDTH, 2.6), layout="constrained")
    panel = figure.subplots()
    panel.semilogy(*np.array(slices).T)
    is_bound = validation and {"rel_l2", "worst_slice"} & set(validation.bounded)
    panel.set(xlabel="t", ylabel="the relative L2 is below" if is_bound else "relative L2")
    whole_decades(panel)
    return figure


def error_by_member(report: Report) -> Figure | None:
    """A family's error against each of its parameters."""
    validation = report.validations.get(report.subject.id) if report.subject else None
    members = [each for each in (validation.members if validation else []) if each.rel_l2]
    if not members:
        return None
    figure = Figure((WIDTH, 2.8), layout="constrained")
    axes = report.problem.parameters
    for panel, axis in zip(figure.subplots(1, len(axes), sharey=True, squeeze=False)[0], axes, strict=True):
        for is_bound, marker, label in ((False, "o", "measured"), (True, "v", "upper bound")):
            if chosen := [each for each in members if each.is_bound == is_bound]:
                places = [each.values[axis.name] for each in chosen]
                panel.semilogy(places, [each.rel_l2 for each in chosen], marker, color="C0", label=label)
        first, middle, last = axis.map(np.array([0, 0.5, 1]))
        is_geometric = first > 0 and middle < 0.3 * (first + last)
        panel.set(
            xlabel=GREEK.get(axis.name, axis.name),
            ylabel="relative L2",
            xscale="log" if is_geometric else "linear",
        )
        whole_decades(panel)
        panel.label_outer()
    if any(each.is_bound for each in members):
        panel.legend(frameon=False)
    return figure
