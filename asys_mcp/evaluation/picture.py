"""A picture of a candidate's field and residual, for a worker that can see."""

import io

import numpy as np
from matplotlib.figure import Figure

from asys_mcp.domain.points import grid, resolution
from asys_mcp.evaluation.diagnostics.survey import Survey
from asys_mcp.expression import Array, Formula
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound


def residual_picture(problem: Problem, formula: Formula) -> bytes:
    """`residual_figure` as a PNG."""
    buffer = io.BytesIO()
    residual_figure(problem, formula).savefig(buffer, format="png", dpi=80)
    return buffer.getvalue()


def residual_figure(problem: Problem, formula: Formula) -> Figure:
    """The field and the signed residual, over space and time or in planes at four times."""
    domain = problem.domain
    shares = np.linspace(0, 1, 65)[1:] if domain.dimension == 1 else np.array([0.03, 0.15, 0.5, 1.0])
    points = grid(domain, resolution(domain, "picture"), domain.time.map(shares) if domain.time else ())
    with np.errstate(all="ignore"):
        survey = Survey.of(Bound(problem, formula), points)
        return _over_time(survey) if domain.dimension == 1 else _planes(survey)


def _over_time(survey: Survey) -> Figure:
    problem, x = survey.problem, survey.points.lines[0].nodes
    (axis,) = problem.domain.space
    figure = Figure(figsize=(4.5 * (1 + len(survey.residuals)), 3.8), layout="constrained")
    profiles, *maps = figure.subplots(1, 1 + len(survey.residuals), sharex=True)
    field = survey.field[0] if len(survey.field) == 1 else np.linalg.norm(survey.field, axis=0)
    for index in np.unique(np.linspace(0, len(field) - 1, 5).astype(int)):
        profiles.plot(
            x, field[index], label=f"t = {survey.times[index]:.3g}" if problem.domain.time else "field"
        )
    profiles.set(title="field" if len(survey.field) == 1 else "|field|", xlabel=axis.name)
    profiles.legend()
    if axis.finest is not None and x[0] > 0:
        profiles.set(xscale="log", xlim=(max(x[0], axis.finest / 4), x[-1]))
    sizes = survey.slice_rms(survey.terms).sum(axis=0)[:, None] + 1e-300
    for panel, equation, residual in zip(maps, problem.equations, survey.residuals, strict=True):
        if problem.domain.time is None:
            panel.plot(x, residual[0])
            panel.set_title(f"residual: {equation.name}")
        else:
            figure.colorbar(
                panel.pcolormesh(x, survey.times, residual / sizes, **_diverging(residual / sizes))
            )
            panel.set(title=f"residual / rms of terms: {equation.name}", ylabel="t")
        panel.set_xlabel(axis.name)
    return figure


def _planes(survey: Survey) -> Figure:
    """In three dimensions, the plane through the middle of the last axis."""
    x, y = (line.nodes for line in survey.points.lines[:2])
    slices = survey.points.shape[0]
    figure = Figure(figsize=(3.3 * slices + 0.5, 5.4), layout="constrained")
    panels = figure.subplots(2, slices, sharex=True, sharey=True, squeeze=False)
    for row, name, values in zip(
        panels, ("field", "residual"), (survey.field, survey.residuals), strict=True
    ):
        blocks = values[0].reshape(slices, len(x), len(y), -1)
        for panel, time, plane in zip(row, survey.times, blocks[..., blocks.shape[-1] // 2], strict=True):
            figure.colorbar(panel.pcolormesh(x, y, plane.T, **_diverging(plane)))
            panel.set_title(name + (f", t = {time:.3g}" if survey.problem.domain.time else ""))
    energy = np.nan_to_num(survey.residuals**2, posinf=0.0).reshape(-1, len(x), len(y), blocks.shape[-1])
    panels[0, 0].set(xlim=_active(x, energy.sum(axis=(0, 2, 3))), ylim=_active(y, energy.sum(axis=(0, 1, 3))))
    return figure


def _active(nodes: Array, energy: Array) -> tuple[float, float]:
    """The stretch of an axis that holds nearly all of the residual, with a margin."""
    held = np.flatnonzero(energy >= 1e-3 * energy.max())
    return nodes[max(held[0] - 5, 0)], nodes[min(held[-1] + 5, len(nodes) - 1)]


def _diverging(values: Array) -> dict:
    limit = float(np.quantile(np.abs(np.nan_to_num(values, posinf=0.0, neginf=0.0)), 0.998)) or 1.0
    return {"cmap": "RdBu_r", "vmin": -limit, "vmax": limit, "shading": "nearest"}
