"""A reference from the user's own file."""

import math
from dataclasses import replace
from functools import reduce
from pathlib import Path

import numpy as np

from asys_mcp.datafiles import DataFile
from asys_mcp.errors import AsysError
from asys_mcp.expression import Array
from asys_mcp.problem import Problem
from asys_mcp.problem.data import ROUNDING, read_values, sentences
from asys_mcp.validation import fronts
from asys_mcp.validation.grid import MAX_VALUES, norm_weight
from asys_mcp.validation.records import Reference
from asys_mcp.validation.settings import Settings

_AT_ODDS = 1e-6  # The share of the values' range by which two at one point may differ unremarked.


def read_data(folder: Path, keys: DataFile, problem: Problem, settings: Settings) -> Reference:
    path, samples = (
        folder / keys.file,
        read_values(folder, "data", keys, problem, MAX_VALUES, settings.unknowns),
    )
    if (np.abs(samples.values) > 1e100).any():
        raise AsysError(f"{path} holds a value that is as good as not finite. Remove it.")
    points, values = _brought_in(problem, samples.points, samples.values)
    rows_of = zip(problem.domain.axes, points, strict=True)
    inside = np.all([axis.contains(row, ROUNDING) for axis, row in rows_of], axis=0)
    points, values = problem.domain.clip(points[:, inside]), values[:, inside]
    absent = [name for name, row in zip(problem.components, values, strict=True) if np.isnan(row).all()]
    if len(absent) == len(values):
        cause = f"{path} has no value inside the problem's domain. Check its units and its names."
        raise AsysError(" ".join([cause, *sentences(keys, samples.notes)]))
    made, spread = _arrange(problem, points, values)
    notes = samples.notes + [f"there are no values of {', '.join(absent)} to measure against"] * bool(absent)
    if spread > _AT_ODDS * (np.nanmax(values) - np.nanmin(values)):
        notes.append(f"some points have several values, up to {spread:.2g} apart, and the last was kept")
    method = f"the data in {path.name}"
    if not inside.all():
        method += f", without the {np.sum(~inside):,} points outside the domain"
    method += f" ({'; '.join(notes)})" * bool(notes)
    made = replace(made, method=method, notes=tuple(sentences(keys, notes)))
    if made.scattered is None and settings.front and settings.front.fit_from is not None:
        late = made.t >= settings.front.fit_from
        profiles = fronts.first_field(problem, made.values)[late]
        return replace(
            made, front=np.array([made.t[late], fronts.positions(made.axes[0], profiles, settings.front)])
        )
    return made


def _brought_in(problem: Problem, points: Array, values: Array) -> tuple[Array, Array]:
    """The negative half of a folded axis is mirrored, and an angle may begin anywhere."""
    domain, points = problem.domain, points.copy()
    if problem.is_folded:
        values = values * np.where(points[0] < 0, np.array(problem.parity)[:, None], 1)
        points[0] = np.abs(points[0])
    if domain.is_polar and (angle := domain.space[1]).periodic:
        points[1] = np.where(
            angle.contains(points[1], ROUNDING), points[1], angle.linear(angle.share(points[1]) % 1)
        )
    return points, values


def _arrange(problem: Problem, points: Array, values: Array) -> tuple[Reference, float]:
    """On a grid if the points fill at least half of one, and else scattered.

    A grid holds one value at a point. The number is the most by which another at that point differs.
    """
    distinct, places = zip(*(np.unique(row, return_inverse=True) for row in points), strict=True)
    domain, shape = problem.domain, tuple(map(len, distinct))
    axes = tuple(distinct[column] for column in domain.columns("space"))
    if math.prod(shape) > 2 * points.shape[1] or min(map(len, axes), default=2) < 2:
        weights = domain.window(points) * (domain.density(points) if problem.weighted_norm else 1)
        return Reference(problem, "", None, np.empty(0), (), values, weights, scattered=points), 0.0
    grid, spread = np.full((len(values), *shape), np.nan), 0.0
    for row, component in zip(grid, values, strict=True):
        known = ~np.isnan(component)
        at = tuple(place[known] for place in places)
        row[at] = component[known]
        spread = max(spread, np.abs(row[at] - component[known]).max(initial=0))
    along = (
        np.gradient(x) * norm_weight(problem, axis, x) for axis, x in zip(problem.axes, axes, strict=True)
    )
    weights = reduce(np.multiply.outer, along, np.ones(()))
    if (time := domain.time_column) is None:
        return Reference(problem, "", None, np.zeros(1), axes, grid[:, None], weights), spread
    return Reference(problem, "", None, distinct[time], axes, np.moveaxis(grid, 1 + time, 1), weights), spread
