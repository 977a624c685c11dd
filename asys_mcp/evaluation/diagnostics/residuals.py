"""Where the residual sits, and which terms make it."""

import numpy as np

from asys_mcp.evaluation.diagnostics.survey import Survey
from asys_mcp.evaluation.sight import spread
from asys_mcp.expression import Array
from asys_mcp.problem import Problem

BINS = 8


def _relative(survey: Survey) -> Array:
    """Residuals over the summed size of the terms at the same time, so that no one time hides the others."""
    return survey.residuals / survey.term_sizes


def by_time(survey: Survey) -> str:
    if survey.problem.domain.time is None:
        return ""
    rows = [
        ("t", survey.times, ".3g"),
        ("residual", np.linalg.norm(survey.slice_rms(survey.residuals), axis=0), ".1e"),
        ("relative", np.linalg.norm(survey.slice_rms(_relative(survey)), axis=0), ".1e"),
        ("peak", np.linalg.norm(survey.field, axis=0).max(axis=-1), ".3g"),
    ]
    shown = np.linspace(0, len(survey.times) - 1, BINS).round().astype(int)
    shown = np.union1d(shown, np.nan_to_num(rows[2][1]).argmax())  # The worst time may lie between them.
    heading = "Root mean square in space, the same over the size of the terms, and max |field|."
    if not survey.problem.domain.dimension:  # Single times would miss what happens between them.
        heading = "The largest residual, relative residual and |field| in the eighth that ends at each time."
        starts = np.arange(BINS) * len(survey.times) // BINS
        rows = [(name, np.maximum.reduceat(row, starts), form) for name, row, form in rows]
        shown = np.arange(BINS)
    lines = [f"{name:<8}" + "".join(f" {v:>8{form}}" for v in row[shown]) for name, row, form in rows]
    return "\n".join([heading, *lines])


def by_region(survey: Survey) -> str:
    energy = ((_relative(survey) ** 2).sum(axis=0) * survey.weights).ravel()
    if not (energy.sum() > 0 and survey.problem.domain.dimension):
        return ""
    shares = shares_by_region(survey.problem, survey.points.coordinates, energy)
    return f"Share of the squared relative residual.\n{shares}"


def shares_by_region(problem: Problem, coordinates: Array, energy: Array) -> str:
    lines = []
    for axis, coordinate in zip(problem.axes, coordinates, strict=False):
        edges = spread(axis, np.linspace(0, 1, 13))
        shares = np.histogram(coordinate, edges, weights=energy)[0] / energy.sum()
        parts = (
            f"[{a:.3g}, {b:.3g}] {s:.0%}"
            for a, b, s in zip(edges, edges[1:], shares, strict=False)
            if s > 0.02
        )
        lines.append(f"{axis.name}: {', '.join(parts)}")
    return "\n".join(lines)


def worst_points(survey: Survey) -> str:
    """The largest relative residuals, each some way from the others."""
    size = np.nan_to_num(np.abs(_relative(survey)).max(axis=0)).ravel()
    size *= np.sqrt(survey.problem.domain.window(survey.points.coordinates))
    shape = np.array(survey.points.shape)[:, None]
    position = np.indices(survey.points.shape).reshape(len(shape), -1) / shape
    residuals, field = (array.reshape(len(array), -1) for array in (survey.residuals, survey.field))
    lines: list[str] = []
    while len(lines) < 3 and size.max() > 0:
        index = int(size.argmax())
        lines.append(
            f"{survey.place(index)}: residual {_listed(residuals[:, index])}, "
            f"field {_listed(field[:, index])}"
        )
        size[np.abs(position - position[:, [index]]).max(axis=0) < 0.2] = 0
    return "\n".join(lines)


def term_sizes(survey: Survey) -> str:
    """Each term's size, and how far the residual looks like it: the mark of a term that is out of balance."""
    terms, lines = iter(survey.terms), []
    for equation, residual in zip(survey.problem.equations, survey.residuals, strict=True):
        size = np.sqrt((residual**2 * survey.weights).sum())
        parts = []
        for term, values in zip(equation.terms, terms, strict=False):
            rms = np.sqrt((values**2 * survey.weights).sum())
            likeness = (values * residual * survey.weights).sum() / (rms * size + 1e-300)
            parts.append(f"{term.text}: {rms:.3g} ({likeness:+.2f})")
        lines.append(f"{equation.name}, residual {size:.3g}. " + "; ".join(parts))
    return "Root mean square, with the correlation to the residual in brackets.\n" + "\n".join(lines)


def _listed(values: Array) -> str:
    return " / ".join(f"{value:.3g}" for value in values)
