"""Figures of the presented formula, beside the reference if there is one."""

from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter

from asys_mcp.console.report.content import Report
from asys_mcp.domain.points import mesh, resolution
from asys_mcp.expression import Array, Formula
from asys_mcp.expression.printing.symbols import GREEK
from asys_mcp.problem import Problem
from asys_mcp.validation import fronts
from asys_mcp.validation.grid import axis_points, evaluate_nearby

WIDTH = 9.0
_PROFILE_TIMES = (0, 0.25, 0.5, 0.75, 0.9, 1)
_CONTOUR_TIMES = (0, 1 / 3, 2 / 3, 1)
_COLLAPSE_TIMES = (0.6, 0.8, 0.9, 0.96, 1)
_COLLAPSE_REACH = 12
_MOST_FIELDS = 4


@dataclass(frozen=True)
class _Snapshots:
    """Values `[component, time, *axes]` along the first two axes. A third axis is cut at its middle."""

    times: Array
    axes: tuple[Array, ...]
    formula: Array
    reference: Array | None


def _snapshots(report: Report, formula: Formula, shares: tuple[float, ...] | Array) -> _Snapshots:
    problem, reference = report.problem, report.reference
    exact = None
    if reference is not None and reference.scattered is None:
        rows = np.unique(np.rint(np.array(shares) * (len(reference.t) - 1)).astype(int))
        times, axes, exact = reference.t[rows], list(reference.axes), reference.values[:, rows]
    else:
        times = np.unique(problem.domain.slice_times(shares))
        axes = [axis_points(problem, axis, resolution(problem.domain, "report"))[0] for axis in problem.axes]
    if len(axes) == 3:
        middle = len(axes[2]) // 2
        axes[2], exact = axes[2][middle : middle + 1], None if exact is None else exact[..., middle]
    values = evaluate_nearby(formula, mesh(problem.domain, axes, times), problem)
    values = np.where(np.abs(values) < 1e100, values, np.nan)
    return _Snapshots(times, tuple(axes), values.reshape(-1, len(times), *map(len, axes[:2])), exact)


def _fields(problem: Problem, shots: _Snapshots) -> list[tuple[str, Array, Array | None, Array | None]]:
    """Each field's label, its values by the formula and by the reference, and their distance."""
    found, row = [], 0
    for name, is_complex in problem.fields[:_MOST_FIELDS]:
        rows = slice(row, row + 1 + is_complex)
        row = rows.stop
        ours, exact, error = shots.formula[rows], None, None
        if shots.reference is not None:
            theirs = shots.reference[rows]
            exact, error = (
                np.hypot(*theirs) if is_complex else theirs[0],
                np.linalg.norm(ours - theirs, axis=0),
            )
        letter = GREEK.get(name, name)
        found.append(
            (
                f"|{letter}|" if is_complex else letter,
                np.hypot(*ours) if is_complex else ours[0],
                exact,
                error,
            )
        )
    return found


def profiles(report: Report, formula: Formula) -> Figure:
    return (_curves if len(report.problem.axes) == 1 else _contours)(report, formula)


def _curves(report: Report, formula: Formula) -> Figure:
    problem = report.problem
    shots = _snapshots(report, formula, _PROFILE_TIMES)
    fields, (x,) = _fields(problem, shots), shots.axes
    figure = Figure((WIDTH, 0.4 + 3.2 * len(fields)), layout="constrained")
    panels = figure.subplots(len(fields), 1 if shots.reference is None else 2, squeeze=False)
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(shots.times)))
    for row, (label, ours, exact, error) in zip(panels, fields, strict=True):
        for n, colour in enumerate(colours):
            row[0].plot(x, ours[n], color=colour, lw=2, label=f"t = {shots.times[n]:.3g}")
            if exact is not None and error is not None:
                row[0].plot(x, exact[n], "k--", lw=0.8)
                row[1].plot(x, error[n], color=colour, lw=1)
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
            _logarithmic(row[1], error, 6)
        for panel in row:
            panel.set_xlabel(problem.axes[0].name)
    handles = panels[0, 0].get_legend_handles_labels()[0]
    if problem.domain.time is None:
        handles[0].set_label("formula")
    if shots.reference is not None:
        handles.append(Line2D([], [], color="k", ls="--", lw=0.8, label="reference"))
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles), frameon=False)
    return figure


def whole_decades(panel: Axes) -> None:
    """Widen a logarithmic y-axis, so that its labels are powers of ten."""
    low, high = np.log10(panel.dataLim.intervaly)
    if high - low < 3:
        panel.set_ylim(10 ** (np.floor(low) - 0.05), 10 ** (np.ceil(high) + 0.05))
        panel.yaxis.set_minor_formatter(NullFormatter())


def _logarithmic(panel: Axes, values: Array, decades: int) -> None:
    if top := np.nan_to_num(values).max():
        panel.set(yscale="log", ylim=(top * 10.0**-decades, 3 * top))


def _contours(report: Report, formula: Formula) -> Figure:
    problem = report.problem
    shots = _snapshots(report, formula, _CONTOUR_TIMES)
    fields, (x, y, *cut) = _fields(problem, shots), shots.axes
    per_field, count = 1 if shots.reference is None else 2, len(shots.times)
    shape = (per_field * len(fields), count) if count > 1 else (len(fields), per_field)
    figure = Figure((WIDTH, 0.5 + shape[0] * (1.9 if count > 1 else 3.6)), layout="constrained")
    panels = figure.subplots(*shape, sharex=True, sharey=True, squeeze=False).reshape(
        len(fields), per_field, count
    )
    for rows, (label, ours, exact, error) in zip(panels, fields, strict=True):
        ground = ours if exact is None else exact
        low, high = np.nan_to_num(ground).min(), np.nan_to_num(ground).max()
        for n, time in enumerate(shots.times):
            image = rows[0, n].pcolormesh(
                x, y, ground[n].T, vmin=low, vmax=high, cmap="coolwarm", rasterized=True
            )
            if high - low > 1e-9 * abs(high) and min(len(x), len(y)) > 1:
                rows[0, n].contour(
                    x,
                    y,
                    ours[n].T,
                    np.linspace(low, high, 5)[1:-1],
                    colors="k",
                    linewidths=0.7,
                    linestyles="-",
                )
            where = [f"t = {time:.3g}"] * (problem.domain.time is not None)
            where += [f"{problem.axes[2].name} = {z[0]:.3g}" for z in cut]
            rows[0, n].set_title(", ".join(where), fontsize="medium")
            if error is not None:
                top = np.nan_to_num(error).max()
                errors = rows[1, n].pcolormesh(
                    x, y, error[n].T, vmin=0, vmax=top, cmap="Reds", rasterized=True
                )
        figure.colorbar(image, ax=rows[0], label=label)
        if error is not None:
            figure.colorbar(errors, ax=rows[1], label="absolute error")
    for panel in panels.flat:
        panel.set(xlabel=problem.axes[0].name, ylabel=problem.axes[1].name)
        panel.set_box_aspect(np.clip((y[-1] - y[0]) / (x[-1] - x[0]), 0.4, 1.5))
        panel.label_outer()
    return figure


def parity(report: Report, formula: Formula) -> Figure | None:
    """Scattered data have no profiles, so each is set against the formula's value at its point."""
    reference = report.reference
    if reference is None or reference.scattered is None:
        return None
    figure = Figure((WIDTH / 2, 4), layout="constrained")
    panel = figure.subplots()
    for name, data, ours in zip(
        report.problem.components, reference.values, formula(reference.points), strict=True
    ):
        panel.plot(data, ours, ".", ms=3, label=name, rasterized=True)
    panel.axline((float(np.nanmean(reference.values)),) * 2, slope=1, color="k", lw=0.8)
    panel.set(xlabel="data", ylabel="formula")
    panel.legend(frameon=False)
    return figure


def error_in_time(report: Report, _: Formula) -> Figure | None:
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


def scales(report: Report, formula: Formula) -> Figure | None:
    """Against the time left until the singularity: a front's position, or else the peak and its width."""
    problem, reference = report.problem, report.reference
    if problem.singular_time is None or len(problem.axes) != 1:
        return None
    curves: dict[str, dict[str, Array]] = {}
    if reference is not None and reference.front is not None:
        times = reference.front[0]
        path = fronts.trace(formula, problem, report.front, times)
        curves["position of the front"] = {"reference": reference.front[1]}
        if path is not None:
            curves["position of the front"]["formula"] = path[1]
    else:
        shots = _snapshots(report, formula, 1 - np.linspace(0, 1, 60) ** 2)
        times = shots.times
        label, ours, exact, _ = _fields(problem, shots)[0]
        for name, values in (("reference", exact), ("formula", ours)):
            if values is not None:
                peak, length = _peak_and_length(values, shots.axes[0])
                curves.setdefault(f"peak of {label}", {})[name] = peak
                curves.setdefault("length scale: peak / steepest slope", {})[name] = length
    figure = Figure((WIDTH, 3.4), layout="constrained")
    left = problem.singular_time - times
    for panel, (title, pair) in zip(
        figure.subplots(1, len(curves), squeeze=False)[0], curves.items(), strict=True
    ):
        for name, sizes in pair.items():
            usable = np.isfinite(sizes) & (sizes > 0) & (left > 0)
            late = usable & (left <= np.sqrt(left.min() * left.max()))
            power = np.polyfit(np.log(left[late]), np.log(sizes[late]), 1)[0] if late.sum() > 2 else None
            style = "k--" if name == "reference" else "C0-"
            panel.plot(
                left[usable],
                sizes[usable],
                style,
                zorder=3 if name == "reference" else 2,
                lw=1 if name == "reference" else 2.5,
                label=name if power is None else f"{name}, late slope {round(power, 3) + 0.0:.3f}",
            )
        panel.set(xscale="log", yscale="log", xlabel=f"{problem.singular_time:.6g} − t", ylabel=title)
        panel.invert_xaxis()
        panel.legend(frameon=False)
    return figure


def _peak_and_length(values: Array, x: Array) -> tuple[Array, Array]:
    peak = np.abs(values).max(axis=1)
    return peak, peak / np.abs(np.gradient(values, x, axis=1)).max(axis=1)


def collapse(report: Report, formula: Formula) -> Figure | None:
    """The approach to a blow-up, rescaled by the reference's peak and length, or else by the formula's."""
    problem = report.problem
    if problem.singular_time is None or len(problem.axes) != 1:
        return None
    shots = _snapshots(report, formula, _COLLAPSE_TIMES)
    (label, ours, exact, _), (x,), (axis,) = _fields(problem, shots)[0], shots.axes, problem.axes
    ground = np.nan_to_num(ours if exact is None else exact)
    peaks, lengths = _peak_and_length(ground, x)
    if not (peaks[-1] > 2 * peaks[0] > 0 and np.isfinite(lengths).all()):
        return None
    # An odd profile has two peaks of one size, and rounding must not choose between them.
    sign = 1 if ground[-1].max() > 0.99 * peaks[-1] else -1
    figure = Figure((WIDTH, 3.4), layout="constrained")
    panel = figure.subplots()
    for n, colour in enumerate(colormaps["viridis"](np.linspace(0, 0.85, len(shots.times)))):
        offset = axis.offset(x, x[np.argmax(sign * ground[n])])
        near = np.argsort(offset)
        near = near[np.abs(offset[near]) < _COLLAPSE_REACH * lengths[n]]
        scaled = offset[near] / lengths[n]
        panel.plot(scaled, ours[n, near] / peaks[n], color=colour, lw=2, label=f"t = {shots.times[n]:.4g}")
        if exact is not None:
            panel.plot(
                scaled, exact[n, near] / peaks[n], "k--", lw=0.8, label="reference" * (n == len(peaks) - 1)
            )
    panel.set(xlabel=f"({axis.name} − place of the peak) / length scale", ylabel=f"{label} / peak")
    panel.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    return figure
